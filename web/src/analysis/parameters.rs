//! The numbers of a scenario that a study can vary.

use leptos::prelude::*;
use nacre_editor::number::Dimension;
use nacre_memo::Memo;
use nacre_scene::{Parameter, Scenario};

use super::pane::Pane;

/// What a field for this number accepts.
pub fn dimension_of(parameter: &Parameter, scenario: &Scenario) -> Dimension {
    match parameter.unit(scenario) {
        "Hz" => Dimension::Frequency,
        "°" => Dimension::Angle,
        "S/m" => Dimension::Conductivity,
        unit if unit == scenario.unit.symbol() => Dimension::Length,
        _ => Dimension::Plain,
    }
}

/// The scenario's numbers with their labels, and any of `chosen` that a menu would not offer.
pub fn parameter_choices(
    pane: Pane,
    chosen: Signal<Vec<Parameter>>,
) -> Memo<Vec<(Parameter, String)>> {
    Memo::new(move |before: Option<&Vec<_>>| {
        // Listing the numbers is too slow for every frame of a drag, which changes none of them.
        if let (true, Some(before)) = (pane.state.in_gesture.get(), before) {
            return before.clone();
        }
        let scenario = pane.state.scenario.get();
        let mut parameters = Parameter::all(&scenario);
        for parameter in chosen.get() {
            if !parameters.contains(&parameter) {
                parameters.push(parameter);
            }
        }
        let labelled = |parameter: Parameter| (parameter.clone(), parameter.label(&scenario));
        parameters.into_iter().map(labelled).collect()
    })
}

/// A drop-down list of the scenario's numbers.
pub fn parameter_list(
    pane: Pane,
    label: &'static str,
    chosen: Memo<Parameter>,
    choose: Callback<Parameter>,
) -> AnyView {
    let choices = parameter_choices(pane, Signal::derive(move || vec![chosen.get()]));
    let options = move || {
        let option = |(parameter, label): (Parameter, String)| {
            let is_chosen = move || chosen.get() == parameter;
            view! { <option prop:selected=is_chosen>{label}</option> }
        };
        choices.get().into_iter().map(option).collect_view()
    };
    let on_change = move |event| {
        let index = event_target::<web_sys::HtmlSelectElement>(&event).selected_index();
        if let Some((parameter, _)) = choices.get_untracked().get(index as usize) {
            choose.run(parameter.clone());
        }
    };
    view! { <select aria-label=label on:change=on_change>{options}</select> }.into_any()
}
