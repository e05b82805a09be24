//! A modal dialog.

use leptos::html;
use leptos::prelude::*;

use super::Icon;

/// Opens when it is mounted, and calls `on_close` when the user dismisses it.
#[component]
pub fn Dialog(
    title: &'static str,
    class: &'static str,
    #[prop(into)] on_close: Callback<()>,
    children: Children,
) -> impl IntoView {
    let dialog = NodeRef::<html::Dialog>::new();
    Effect::new(move |_| dialog.get().map(|dialog| dialog.show_modal()));
    // Closing, unlike removal, hands the focus back to whatever opened the dialog.
    let close = move || dialog.get_untracked().map_or((), |dialog| dialog.close());
    let on_press = move |event: web_sys::PointerEvent| {
        if event.target() == event.current_target() {
            close();
        }
    };
    view! {
        <dialog
            class=class
            node_ref=dialog
            aria-label=title
            on:close=move |_: web_sys::Event| on_close.run(())
            on:pointerdown=on_press
        >
            <header>
                <h2>{title}</h2>
                <button class="quiet square" aria-label="Close" on:click=move |_| close()>
                    <Icon name="close" />
                </button>
            </header>
            <div class="dialog-body" tabindex="0">{children()}</div>
        </dialog>
    }
}
