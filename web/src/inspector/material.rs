//! The material of the selected bodies, the background or a layer of the ground.

use leptos::prelude::*;
use nacre_editor::number::format_digits;
use nacre_memo::Memo;
use nacre_scene::{LibraryMaterial, Material};

use super::models::{MODELS, Model};
use super::number::Number;
use super::permittivity_pad::PermittivityPad;
use super::slot::{MaterialOwner, Slot};
use crate::state::State;

#[component]
fn MaterialMenu(place: Slot, model: Memo<Option<Model>>) -> impl IntoView {
    let state = place.state;
    let mut models = MODELS.to_vec();
    models.retain(|(model, _)| match model {
        Model::Pec => place.owner != MaterialOwner::Background,
        Model::Impedance => place.owner == MaterialOwner::Selection,
        _ => true,
    });
    let mut groups = vec![("Your own", models)];
    for entries in LibraryMaterial::all().chunk_by(|a, b| a.group == b.group) {
        let options = entries
            .iter()
            .map(|entry| (Model::Library(&entry.name), entry.title.as_str()));
        groups.push((&entries[0].group, options.collect()));
    }
    let choices: Vec<_> = groups
        .iter()
        .flat_map(|(_, options)| options)
        .map(|option| option.0)
        .collect();
    let choose = move |event| {
        let index = event_target::<web_sys::HtmlSelectElement>(&event).selected_index();
        let Some(chosen) = choices.get(index as usize) else {
            return;
        };
        state.edit(|scenario| {
            if let Some(present) = untrack(|| place.material(scenario)) {
                let material = chosen.material(present, scenario.frequency());
                place.set(scenario, &material);
            }
        });
    };
    let option = move |(own, text): (Model, &'static str)| {
        view! { <option prop:selected=move || model.get() == Some(own)>{text}</option> }
    };
    let group = |(label, options): (&'static str, Vec<_>)| {
        view! { <optgroup label=label>{options.into_iter().map(option).collect_view()}</optgroup> }
    };
    view! {
        <div class="row wide spaced">
            <span class="symbol">"Material"</span>
            <select aria-label=place.label("Material") on:change=choose>
                {groups.into_iter().map(group).collect_view()}
                <option hidden disabled prop:selected=move || model.get() == Some(Model::Imported)>"Imported data"</option>
            </select>
        </div>
    }
}

/// The permittivity that a model gives at this frequency, with its source and range.
pub fn facts(material: &Material, frequency_hz: f64) -> Option<String> {
    let Material::Medium(medium) = material else {
        return None;
    };
    let eps = material.at(frequency_hz)?.eps;
    let mut facts = format!(
        "At this frequency ε′ = {} and ε″ = {}.",
        format_digits(eps.re, 4),
        format_digits(-eps.im, 4)
    );
    if let (Some(range), Some([low, high])) = (medium.valid_range_text(), medium.valid_range_hz()) {
        if (low..=high).contains(&frequency_hz) {
            facts += &format!(" Valid for {range}.");
        } else {
            facts = format!("Valid only for {range}, and not at this frequency.");
        }
    }
    let built_in = medium.library.as_deref().and_then(LibraryMaterial::named);
    if let Some(source) = &built_in.map_or(medium, |entry| &entry.medium).reference {
        facts += &format!(" Source: {source}");
    }
    Some(facts)
}

#[component]
pub fn MaterialEditor(owner: MaterialOwner) -> impl IntoView {
    let state = State::get();
    let slot = Slot { owner, state };
    let model = Memo::new(move |_| slot.material(&state.scenario.read()).map(Model::of));
    let parameters = Memo::new(move |_| match model.get() {
        Some(Model::Drude | Model::Debye | Model::Lorentz | Model::Sellmeier) => {
            slot.parameters(&state.scenario.read())
        }
        _ => Vec::new(),
    });
    let rows = |numbers: Vec<Number>| numbers.into_iter().map(Number::view).collect_view();
    let main = move || {
        let mut numbers = model
            .get()
            .map_or_else(Vec::new, |model| slot.numbers(model));
        let of_model = parameters.get().into_iter();
        numbers.extend(of_model.map(|parameter| slot.parameter_number(parameter)));
        rows(numbers)
    };
    let facts = move || {
        let scenario = state.scenario.read();
        facts(slot.material(&scenario)?, scenario.frequency())
    };
    let pad_or_facts = move || match model.get() {
        Some(Model::Permittivity) => view! { <PermittivityPad place=slot /> }.into_any(),
        _ => view! { <p class="note">{facts}</p> }.into_any(),
    };
    let is_conductor = Memo::new(move |_| model.get() == Some(Model::Conductor));
    let extra = move || {
        let mut extra = Vec::from(slot.permeability());
        extra.extend((!is_conductor.get()).then(|| slot.conductivity()));
        rows(extra)
    };
    let has_extra = Memo::new(move |_| {
        (slot.medium(&state.scenario.read())).is_some_and(|m| {
            m.mu.or(m.mu_loss)
                .or(m.sigma.filter(|_| !is_conductor.get()))
                .is_some()
        })
    });
    view! {
        <MaterialMenu place=slot model />
        {main}
        {pad_or_facts}
        <details class="more" open=move || has_extra.get() hidden=move || matches!(model.get(), Some(Model::Pec | Model::Impedance))>
            <summary>{move || if is_conductor.get() { "Permeability" } else { "Permeability and conductivity" }}</summary>
            {extra}
        </details>
    }
}
