//! The solver as a web worker. `static/solver-worker.js` starts it and passes its messages.

mod following;
mod workbench;

use std::cell::RefCell;

use nacre_scene::Error;
use nacre_worker::Reply;
use wasm_bindgen::prelude::*;

use workbench::Workbench;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = self, js_name = postMessage)]
    fn post_message(message: &JsValue);

    /// Milliseconds on a steady clock.
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
}

thread_local! {
    static WORKBENCH: RefCell<Workbench> = RefCell::default();
}

pub fn report_panics() {
    std::panic::set_hook(Box::new(|panic| {
        let payload = panic.payload();
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let cause = formatted
            .or(payload.downcast_ref::<&str>().copied())
            .unwrap_or("no cause was given");
        post(Reply::Crashed(format!(
            "an internal check failed ({cause})"
        )));
    }));
}

fn post(reply: Reply) {
    post_message(&serde_wasm_bindgen::to_value(&reply).expect("replies are plain data"));
}

/// Does a job, and posts its replies.
#[wasm_bindgen]
pub fn work(job: JsValue) {
    let outcome = serde_wasm_bindgen::from_value(job)
        .map_err(|error| Error::new(format!("the solver could not read its job: {error}")))
        .and_then(|job| WORKBENCH.with_borrow_mut(|workbench| workbench.run(job)));
    post(outcome.unwrap_or_else(Reply::Failed));
}
