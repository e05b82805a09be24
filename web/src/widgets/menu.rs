//! A button that opens a small panel.

use leptos::prelude::*;
use leptos::{ev, html};
use wasm_bindgen::JsCast;
use web_sys::{Element, Event, HtmlElement, KeyboardEvent};

use super::Icon;

/// Opens its children below a button. A click outside, Escape, or a click on a button that is a
/// direct child or has the class `closes`, shuts it.
#[component]
pub fn Menu(
    label: &'static str,
    #[prop(optional)] icon: Option<&'static str>,
    /// For opening and shutting it from elsewhere.
    #[prop(optional)]
    open: RwSignal<bool>,
    #[prop(into, default = false.into())] disabled: Signal<bool>,
    children: ChildrenFn,
) -> impl IntoView {
    let root = NodeRef::<html::Div>::new();
    let button = NodeRef::<html::Button>::new();
    let target = |event: &Event| event.target()?.dyn_into::<Element>().ok();
    let shut_if_outside = move |event: &Event| {
        let target = target(event);
        let inside = (root.get_untracked()).is_some_and(|root| root.contains(target.as_deref()));
        if open.get_untracked() && !inside {
            open.set(false);
        }
    };
    let listeners = [
        window_event_listener(ev::pointerdown, move |event| shut_if_outside(&event)),
        window_event_listener(ev::focusin, move |event| shut_if_outside(&event)),
    ];
    on_cleanup(move || listeners.into_iter().for_each(WindowListenerHandle::remove));
    let shut = move || {
        open.set(false);
        if let Some(button) = button.get_untracked() {
            let _ = HtmlElement::focus(&button);
        }
    };
    let on_key = move |event: KeyboardEvent| {
        if event.key() == "Escape" && open.get_untracked() {
            event.stop_propagation();
            shut();
        }
    };
    let on_click = move |event: ev::MouseEvent| {
        let chosen = target(&event).and_then(|t| t.closest(".popup > button, .closes").ok()?);
        if chosen.is_some() {
            shut();
        }
    };
    view! {
        <div class="menu" node_ref=root on:keydown=on_key on:click=on_click>
            <button
                class="quiet"
                node_ref=button
                title=label
                disabled=disabled
                aria-expanded=move || open.get().to_string()
                on:click=move |_| open.update(|open| *open = !*open)
            >
                {icon.map(|name| view! { <Icon name /> })}
                <span class="label">{label}</span>
                {icon.is_none().then(|| view! { <Icon name="down" /> })}
            </button>
            {move || open.get().then(|| view! { <div class="popup">{children()}</div> })}
        </div>
    }
}
