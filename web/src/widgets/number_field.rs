//! Typed values.

use leptos::prelude::*;
use nacre_editor::formula::is_formula;
use nacre_editor::number::{self, Dimension, nice_step, tidy};
use nacre_memo::Memo;
use web_sys::{Event, HtmlInputElement, KeyboardEvent};

use crate::state::State;

/// An arrow key changes a number by about this share of it, and ten times that with Shift.
const ARROW_SHARE: f64 = 0.005;

/// Selects a field's text when it gets the focus, so that typing replaces it.
fn select_all(event: web_sys::FocusEvent) {
    event_target::<HtmlInputElement>(&event).select();
}

/// A text field that hands over what was typed on Enter or on leaving it, and shows why it was
/// refused. Escape puts the value back.
#[component]
pub fn TextField(
    #[prop(into)] label: String,
    text: Signal<String>,
    on_enter: Callback<String, Result<(), String>>,
    /// Gives the text after a number of arrow-key steps.
    #[prop(optional)]
    stepped: Option<Callback<f64, String>>,
    #[prop(optional)] placeholder: &'static str,
) -> impl IntoView {
    let problem = RwSignal::new(None::<String>);
    let text = Memo::new(move |_| text.get());
    Effect::watch(
        move || text.track(),
        move |(), _, _| problem.set(None),
        false,
    );
    let submit = move |input: &HtmlInputElement| {
        // A field that is being removed still reports its last change.
        let Some(outcome) = on_enter.try_run(input.value()) else {
            return;
        };
        if outcome.is_ok() {
            input.set_value(&text.get_untracked());
        }
        problem.set(outcome.err());
    };
    let on_key = move |event: KeyboardEvent| {
        let input: HtmlInputElement = event_target(&event);
        let size = if event.shift_key() { 10.0 } else { 1.0 };
        match (event.key().as_str(), stepped) {
            ("Escape", _) => {
                input.set_value(&text.get_untracked());
                problem.set(None);
            }
            (key @ ("ArrowUp" | "ArrowDown"), Some(stepped)) => {
                event.prevent_default();
                input.set_value(&stepped.run(if key == "ArrowUp" { size } else { -size }));
                submit(&input);
            }
            _ => {}
        }
    };
    view! {
        <input
            type="text"
            aria-label=label
            placeholder=placeholder
            autocomplete="off"
            autocapitalize="off"
            spellcheck="false"
            aria-invalid=move || problem.read().is_some().to_string()
            prop:value=move || text.get()
            on:change=move |event: Event| submit(&event_target(&event))
            on:focus=select_all
            on:keydown=on_key
        />
        {move || problem.get().map(|text| view! { <p class="note problem" role="alert">{text}</p> })}
    }
}

/// A typed number, shown with its unit.
#[component]
pub fn NumberField(
    #[prop(into)] label: String,
    #[prop(into)] value: Signal<f64>,
    #[prop(default = Dimension::Plain)] dimension: Dimension,
    on_change: impl Fn(f64) + Send + Sync + 'static,
) -> impl IntoView {
    let accept = Callback::new(move |value| {
        on_change(value);
        Ok(())
    });
    checked_number_field(label, value, dimension, accept, None)
}

/// What a field of the scenario takes beside plain numbers.
#[derive(Clone, Copy)]
pub struct Notations {
    /// The formula that the number follows.
    pub formula: Signal<Option<String>>,
    pub accept_formula: Callback<String, Result<(), String>>,
    /// Takes a real part and a loss.
    pub accept_complex: Option<Callback<(f64, f64), Result<(), String>>>,
}

/// A typed number that `accept` may refuse.
pub fn checked_number_field(
    label: String,
    value: Signal<f64>,
    dimension: Dimension,
    accept: Callback<f64, Result<(), String>>,
    notations: Option<Notations>,
) -> AnyView {
    let State { scenario, view, .. } = State::get();
    let key = StoredValue::new(label.clone());
    let shown_unit = move || {
        let typed = view.read().typed_unit(&key.read_value());
        number::length_unit(value.get(), scenario.read().unit, typed)
    };
    let formula = move || notations?.formula.get();
    let accept_complex = notations.and_then(|it| it.accept_complex);
    let text = Signal::derive(move || match (formula(), dimension) {
        (Some(formula), _) => formula,
        (_, Dimension::Length) => {
            number::format_length(value.get(), scenario.read().unit, shown_unit())
        }
        _ => number::format_quantity(value.get(), dimension, scenario.read().unit),
    });
    let on_enter = Callback::new(move |typed: String| {
        if let (Some(accept), Some(complex)) = (accept_complex, number::parse_complex(&typed)) {
            return accept.run(complex);
        }
        let (current, scenario) = (value.get_untracked(), scenario.get_untracked());
        let number = number::parse(&typed, dimension, current, &scenario);
        if let Some(notations) = notations.filter(|_| number.is_err() && is_formula(&typed)) {
            return notations.accept_formula.run(typed);
        }
        if dimension != Dimension::Length {
            return accept.run(number?);
        }
        let (length, unit) = number::parse_length(&typed, untrack(shown_unit), &scenario)?;
        let (key, unit) = (key.get_value(), unit.filter(|&unit| unit != scenario.unit));
        accept.run(length)?;
        view.write().set_typed_unit(&key, unit);
        Ok(())
    });
    let stepped = Callback::new(move |steps: f64| {
        let mut value = value.get_untracked();
        if dimension == Dimension::Length {
            value *= untrack(|| scenario.read().unit.metres() / shown_unit().metres());
        }
        let step = match dimension {
            Dimension::Angle => 1.0,
            _ if value == 0.0 => 0.01,
            _ => nice_step(ARROW_SHARE * value.abs()),
        };
        format!("{:e}", tidy(value + steps * step))
    });
    view! { <TextField label text on_enter stepped /> }.into_any()
}
