//! Small wrappers around the browser's interfaces.

use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

use kurbo::Vec2;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{
    Blob, BlobPropertyBag, Element, Event, EventTarget, HtmlAnchorElement, HtmlCanvasElement,
    KeyboardEvent, PointerEvent, ResizeObserver, Url,
};

/// Long enough for the browser to have started any download.
const DOWNLOAD_LIFETIME: Duration = Duration::from_secs(60);

const EARLY_MOVE: &str = "pointerrawupdate";
/// The least time between early moves. Some mice report a thousand a second, and one for each frame
/// is enough.
const EARLY_MOVE_MS: f64 = 10.0;

/// Calls `handler` for as long as the page lives.
pub fn listen<E: JsCast>(target: &EventTarget, event: &str, mut handler: impl FnMut(E) + 'static) {
    let handler =
        Closure::<dyn FnMut(Event)>::new(move |event: Event| handler(event.unchecked_into()));
    let _ = target.add_event_listener_with_callback(event, handler.into_js_value().unchecked_ref());
}

/// How often a canvas has lost its GPU and come back empty.
pub fn restorations(canvas: NodeRef<leptos::html::Canvas>) -> RwSignal<u32> {
    let count = RwSignal::new(0);
    canvas.on_load(move |canvas| count_restorations(&canvas, count));
    count
}

pub fn count_restorations(canvas: &EventTarget, count: RwSignal<u32>) {
    listen(canvas, "contextrestored", move |_: Event| {
        count.try_update(|count| *count += 1);
    });
}

/// Calls `handler` once for each move of a pointer.
///
/// `pointermove` waits for the next frame, which leaves the solver no time to answer in that frame.
/// Some browsers also report each move at once. A pressed pointer's early reports are used, and the
/// `pointermove` that repeats one is dropped.
pub fn listen_to_moves(target: &EventTarget, handler: impl Fn(&PointerEvent) + 'static) {
    let last_early = Cell::new((f64::NEG_INFINITY, None));
    let filter = Rc::new(move |event: PointerEvent| {
        let (last_ms, last_place) = last_early.get();
        let keys = (event.shift_key(), event.alt_key());
        let place = Some((event.pointer_id(), event.client_x(), event.client_y(), keys));
        if !is_early(&event) {
            last_early.set((last_ms, None));
            if place != last_place {
                handler(&event);
            }
        } else if event.buttons() != 0 && event.time_stamp() - last_ms >= EARLY_MOVE_MS {
            last_early.set((event.time_stamp(), place));
            handler(&event);
        }
    });
    for name in [EARLY_MOVE, "pointermove"] {
        let filter = filter.clone();
        listen(target, name, move |event| filter(event));
    }
}

/// Whether a move was reported ahead of its frame.
pub fn is_early(event: &PointerEvent) -> bool {
    event.type_() == EARLY_MOVE
}

/// The direction of an arrow key, with y up.
pub fn arrow(event: &KeyboardEvent) -> Option<Vec2> {
    match event.key().as_str() {
        "ArrowLeft" => Some(Vec2::new(-1.0, 0.0)),
        "ArrowRight" => Some(Vec2::new(1.0, 0.0)),
        "ArrowUp" => Some(Vec2::new(0.0, 1.0)),
        "ArrowDown" => Some(Vec2::new(0.0, -1.0)),
        _ => None,
    }
}

/// For `touchmove`. Even where nothing scrolls, Chromium ends a quick drag with a fling, and takes
/// the next tap as stopping it instead of as a click.
pub fn prevent_fling(event: Event) {
    if event.cancelable() {
        event.prevent_default();
    }
}

/// Whether a CSS media query holds now.
pub fn matches(query: &str) -> bool {
    matches!(window().match_media(query), Ok(Some(list)) if list.matches())
}

/// Follows a CSS media query.
pub fn media_query(query: &str) -> Signal<bool> {
    let matches = RwSignal::new(false);
    if let Ok(Some(list)) = window().match_media(query) {
        matches.set(list.matches());
        listen(&list.clone(), "change", move |_: Event| {
            matches.set(list.matches());
        });
    }
    matches.into()
}

/// Whether the address has `?name` or `?name=...`.
pub fn has_query_flag(name: &str) -> bool {
    let query = window().location().search().unwrap_or_default();
    query
        .split(['?', '&'])
        .any(|pair| pair.split('=').next() == Some(name))
}

/// Calls `resized` with the element's size in CSS pixels, now and whenever it changes.
pub fn observe_size(element: &Element, resized: impl Fn(f64, f64) + 'static) {
    let observed = element.clone();
    let report = Closure::<dyn Fn()>::new(move || {
        resized(
            observed.client_width().into(),
            observed.client_height().into(),
        );
    });
    if let Ok(observer) = ResizeObserver::new(report.into_js_value().unchecked_ref()) {
        observer.observe(element);
    }
}

/// Milliseconds on a steady clock.
pub fn now() -> f64 {
    window().performance().map_or(0.0, |clock| clock.now())
}

/// Offers bytes to the user as a file.
pub fn download(name: &str, media_type: &str, bytes: &[u8]) {
    let options = BlobPropertyBag::new();
    options.set_type(media_type);
    let parts = js_sys::Array::of1(&js_sys::Uint8Array::from(bytes));
    if let Ok(blob) = Blob::new_with_u8_array_sequence_and_options(&parts, &options) {
        download_blob(name, &blob);
    }
}

/// Offers a canvas to the user as a PNG file.
pub fn download_canvas(name: &str, canvas: &HtmlCanvasElement) {
    let name = name.to_owned();
    let encoded = Closure::once_into_js(move |blob: Option<Blob>| {
        if let Some(blob) = blob {
            download_blob(&name, &blob);
        }
    });
    let _ = canvas.to_blob(encoded.unchecked_ref());
}

fn download_blob(name: &str, blob: &Blob) {
    let (Ok(url), Ok(link)) = (
        Url::create_object_url_with_blob(blob),
        document().create_element("a"),
    ) else {
        return;
    };
    let link: HtmlAnchorElement = link.unchecked_into();
    link.set_href(&url);
    link.set_download(name);
    link.click();
    set_timeout(
        move || drop(Url::revoke_object_url(&url)),
        DOWNLOAD_LIFETIME,
    );
}

/// Gives the keyboard to the first element that matches a selector.
pub fn focus(selector: &str) {
    if let Ok(Some(element)) = document().query_selector(selector) {
        let _ = element.unchecked_into::<web_sys::HtmlElement>().focus();
    }
}

/// Whether a modal dialog is open. Keys then belong to it, wherever the focus is.
pub fn is_dialog_open() -> bool {
    matches!(document().query_selector("dialog[open]"), Ok(Some(_)))
}

pub fn has_selected_text() -> bool {
    matches!(window().get_selection(), Ok(Some(selection)) if !selection.is_collapsed())
}

/// A message with a capital letter, quotation marks and a full stop.
pub fn sentence(message: &str) -> String {
    // A field's path, such as bodies[2].shape, must keep its spelling.
    let starts_with_word = (message.split(' ').next())
        .is_some_and(|word| word.chars().all(|c| c.is_ascii_alphabetic()));
    let mut text = message.to_owned();
    // Backticks are for terminals.
    while text.matches('`').count() >= 2 {
        text = text.replacen('`', "“", 1).replacen('`', "”", 1);
    }
    if let Some(first) = text.get_mut(..1).filter(|_| starts_with_word) {
        first.make_ascii_uppercase();
    }
    if !text.ends_with(['.', '?', '!']) {
        text.push('.');
    }
    text
}
