//! Choosing one of a few values.

use leptos::prelude::*;

/// A row of buttons, one of which is pressed.
#[component]
pub fn Segmented<T: Copy + PartialEq + Send + Sync + 'static>(
    label: &'static str,
    options: Vec<(T, &'static str)>,
    #[prop(into)] value: Signal<T>,
    on_change: impl Fn(T) + Send + Sync + 'static,
) -> impl IntoView {
    let (texts, chosen, choose) = by_index(options, value, on_change);
    buttons(label, texts, chosen, choose)
}

/// A drop-down list.
#[component]
pub fn Select<T: Copy + PartialEq + Send + Sync + 'static, Text: Into<String> + Send + 'static>(
    label: &'static str,
    options: Vec<(T, Text)>,
    #[prop(into)] value: Signal<T>,
    on_change: impl Fn(T) + Send + Sync + 'static,
) -> impl IntoView {
    let (texts, chosen, choose) = by_index(options, value, on_change);
    list(
        label,
        texts.into_iter().map(Text::into).collect(),
        chosen,
        choose,
    )
}

/// Hides the type of the values, so that the views are compiled once.
fn by_index<T: Copy + PartialEq + Send + Sync + 'static, Text>(
    options: Vec<(T, Text)>,
    value: Signal<T>,
    on_change: impl Fn(T) + Send + Sync + 'static,
) -> (Vec<Text>, Signal<Option<usize>>, Callback<usize>) {
    let (values, texts): (Vec<_>, Vec<_>) = options.into_iter().unzip();
    let known = values.clone();
    (
        texts,
        Signal::derive(move || known.iter().position(|known| *known == value.get())),
        Callback::new(move |index: usize| on_change(values[index])),
    )
}

fn buttons(
    label: &'static str,
    texts: Vec<&'static str>,
    chosen: Signal<Option<usize>>,
    choose: Callback<usize>,
) -> AnyView {
    let button = |(index, text)| {
        let pressed = move || (chosen.get() == Some(index)).to_string();
        view! { <button type="button" aria-pressed=pressed on:click=move |_| choose.run(index)>{text}</button> }
    };
    let buttons = texts.into_iter().enumerate().map(button).collect_view();
    view! { <div class="segmented" role="group" aria-label=label>{buttons}</div> }.into_any()
}

fn list(
    label: &'static str,
    texts: Vec<String>,
    chosen: Signal<Option<usize>>,
    choose: Callback<usize>,
) -> AnyView {
    let option = |(index, text)| {
        view! { <option prop:selected=move || chosen.get() == Some(index)>{text}</option> }
    };
    let options = texts.into_iter().enumerate().map(option).collect_view();
    let on_change = move |event| {
        let index = event_target::<web_sys::HtmlSelectElement>(&event).selected_index();
        if let Ok(index) = usize::try_from(index) {
            choose.run(index);
        }
    };
    view! { <select aria-label=label on:change=on_change>{options}</select> }.into_any()
}
