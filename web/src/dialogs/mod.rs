//! The modal dialogs, of which one shows at a time.

mod gallery;
mod help;
mod import;
mod long_link;

use leptos::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{FocusEvent, HtmlTextAreaElement};

use self::gallery::Gallery;
use self::help::Help;
use crate::state::State;
use crate::storage::Draft;
use crate::widgets::Dialog;

pub use import::Upload;

#[derive(Clone)]
pub enum Shown {
    Gallery,
    Help,
    /// Text that the browser would not put on the clipboard.
    Copy(String),
    /// A link, or embed code, that is too long to travel.
    LongLink(String),
    Import(Box<Upload>),
}

#[derive(Clone, Copy)]
pub struct Dialogs {
    shown: RwSignal<Option<Shown>>,
    /// Drawings deleted from the gallery, which can be put back until the page closes.
    deleted: RwSignal<Vec<Draft>>,
}

impl Dialogs {
    pub fn provide() -> Self {
        let dialogs = Self {
            shown: RwSignal::new(None),
            deleted: RwSignal::default(),
        };
        provide_context(dialogs);
        dialogs
    }

    pub fn get() -> Self {
        expect_context()
    }

    pub fn show(self, shown: Shown) {
        self.shown.set(Some(shown));
    }

    /// Puts text on the clipboard, or shows it for copying where the browser does not allow that.
    pub fn copy(self, text: String, done: &'static str, state: State) {
        leptos::task::spawn_local(async move {
            let copied = window().is_secure_context()
                && JsFuture::from(window().navigator().clipboard().write_text(&text))
                    .await
                    .is_ok();
            if copied {
                state.tell(done);
            } else {
                self.show(Shown::Copy(text));
            }
        });
    }

    /// Closes the dialog, and gives the keyboard to the drawing that it has changed.
    fn finish(self) {
        self.shown.set(None);
        request_animation_frame(|| crate::browser::focus(".drawing"));
    }

    pub fn view(self) -> impl IntoView {
        let on_close = move || self.shown.set(None);
        move || {
            let (title, class, body) = match self.shown.get()? {
                Shown::Gallery => ("Examples", "gallery", view! { <Gallery /> }.into_any()),
                Shown::Help => ("Help", "help", view! { <Help /> }.into_any()),
                Shown::Copy(text) => {
                    let select_all =
                        |event: FocusEvent| event_target::<HtmlTextAreaElement>(&event).select();
                    let field = view! { <textarea readonly autofocus rows="8" aria-label="Text to copy" on:focus=select_all>{text}</textarea> };
                    ("Copy this", "small", field.into_any())
                }
                Shown::LongLink(text) => ("Too long for a link", "small", long_link::view(text)),
                Shown::Import(upload) => ("Import", "small", import::view(*upload)),
            };
            Some(view! { <Dialog title class on_close>{body}</Dialog> })
        }
    }
}
