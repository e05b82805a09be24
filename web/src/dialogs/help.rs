//! A page of help, kept as plain HTML.

use leptos::prelude::*;

#[component]
pub fn Help() -> impl IntoView {
    view! { <div class="columns" inner_html=include_str!("help.html") /> }
}
