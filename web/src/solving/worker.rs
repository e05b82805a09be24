//! One web worker.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use js_sys::{Promise, WebAssembly};
use leptos::prelude::{document, window};
use nacre_worker::{Job, Reply};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, future_to_promise, spawn_local};
use web_sys::{ErrorEvent, Event, MessageEvent, Response, Worker};

const NOT_LOADED: &str = "its files could not be loaded; check the connection, or reload the page";

thread_local! {
    /// The code of the first worker and of the full one. Each is compiled once, so a new worker
    /// starts at once and at full speed.
    static MODULES: RefCell<[Option<Promise>; 2]> = const { RefCell::new([None, None]) };
}

/// A worker, which ends when this is dropped.
pub struct SolverWorker {
    worker: Result<Worker, JsValue>,
    is_full: bool,
    has_module: Rc<Cell<bool>>,
    on_reply: Rc<dyn Fn(Reply)>,
    _listener: Closure<dyn Fn(Event)>,
}

impl SolverWorker {
    /// Starts a worker. Failures, too, arrive at `on_reply`, and never during a call to `self`.
    pub fn start(is_full: bool, on_reply: impl Fn(Reply) + 'static) -> Self {
        let on_reply: Rc<dyn Fn(Reply)> = Rc::new(on_reply);
        let forward = on_reply.clone();
        let listener = Closure::<dyn Fn(Event)>::new(move |event| forward(read(&event)));
        let query = if is_full { "?full" } else { "" };
        let worker = Worker::new(&(solver_file("solver-worker.js") + query));
        if let Ok(worker) = &worker {
            worker.set_onmessage(Some(listener.as_ref().unchecked_ref()));
            worker.set_onerror(Some(listener.as_ref().unchecked_ref()));
        }
        Self {
            worker,
            is_full,
            has_module: Rc::default(),
            on_reply,
            _listener: listener,
        }
    }

    pub fn can_do(&self, job: &Job) -> bool {
        self.is_full || !job.needs_full_worker
    }

    pub fn send(&self, job: &Job) {
        let message = serde_wasm_bindgen::to_value(job);
        // Posting now lets the worker solve while the page is still painting the same edit.
        if let (Ok(worker), Ok(message), true) = (&self.worker, &message, self.has_module.get())
            && worker.post_message(message).is_ok()
        {
            return;
        }
        let (worker, has_module) = (self.worker.clone(), self.has_module.clone());
        let is_full = self.is_full;
        let deliver = async move {
            let worker = worker?;
            if !has_module.get() {
                worker.post_message(&module(is_full).await?)?;
                has_module.set(true);
            }
            worker.post_message(&message?)
        };
        let on_reply = self.on_reply.clone();
        spawn_local(async move {
            if deliver.await.is_err() {
                on_reply(Reply::Crashed(NOT_LOADED.into()));
            }
        });
    }
}

impl Drop for SolverWorker {
    fn drop(&mut self) {
        if let Ok(worker) = &self.worker {
            worker.set_onmessage(None);
            worker.set_onerror(None);
            worker.terminate();
        }
    }
}

fn read(event: &Event) -> Reply {
    if let Some(message) = event.dyn_ref::<MessageEvent>() {
        return serde_wasm_bindgen::from_value(message.data())
            .unwrap_or_else(|error| Reply::Crashed(format!("its reply was unreadable: {error}")));
    }
    event.prevent_default();
    let error = event.dyn_ref::<ErrorEvent>();
    Reply::Crashed(error.map_or(NOT_LOADED.into(), ErrorEvent::message))
}

/// The build names the solver's folder by its content, and writes that name into index.html.
pub fn solver_file(name: &str) -> String {
    let tag = document().query_selector("meta[name=solver-folder]");
    let folder = tag
        .ok()
        .flatten()
        .and_then(|tag| tag.get_attribute("content"));
    folder.unwrap_or_default() + name
}

async fn module(is_full: bool) -> Result<JsValue, JsValue> {
    let slot = usize::from(is_full);
    let file = ["nacre-worker_bg.wasm", "nacre-full-worker_bg.wasm"][slot];
    let promise = MODULES.with_borrow_mut(|modules| {
        let promise = modules[slot].get_or_insert_with(|| future_to_promise(compile(file)));
        promise.clone()
    });
    // A failed download is forgotten, so that the next worker tries again.
    let forget = |_: &JsValue| MODULES.with_borrow_mut(|modules| modules[slot] = None);
    JsFuture::from(promise).await.inspect_err(forget)
}

async fn compile(file: &str) -> Result<JsValue, JsValue> {
    let request = window().fetch_with_str(&solver_file(file));
    let response: Response = JsFuture::from(request).await?.unchecked_into();
    // Compiling while downloading needs the right media type, which not every host sends.
    let compiling = match response.headers().get("Content-Type")?.as_deref() {
        Some("application/wasm") => {
            WebAssembly::compile_streaming(&Promise::resolve(&JsValue::from(response)))
        }
        _ => WebAssembly::compile(&JsFuture::from(response.array_buffer()?).await?),
    };
    JsFuture::from(compiling).await
}
