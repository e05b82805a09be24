//! The material of the selected bodies, or of the background.

use leptos::prelude::*;
use nacre_editor::number::{Quantity, format_digits, nice_step};
use nacre_scene::{LibraryMaterial, Material, Medium, Parameter, Scenario};

use super::models::{MODELS, Model};
use super::number::{Number, around, checked_edit};
use super::permittivity_pad::PermittivityPad;
use crate::state::State;
use crate::widgets::Scale;

/// Whose material is being edited.
#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    Background,
    /// The first selected body is shown, and a change reaches them all.
    Selection,
}

/// A material in the scenario, found afresh at each use.
#[derive(Clone, Copy)]
pub struct Slot {
    pub owner: Owner,
    pub state: State,
}

type Field = fn(&mut Medium) -> &mut Option<f64>;

impl Slot {
    fn body(self) -> Option<usize> {
        (self.owner == Owner::Selection).then(|| self.state.selection.read().first().copied())?
    }

    pub fn material(self, scenario: &Scenario) -> Option<&Material> {
        match self.owner {
            Owner::Background => Some(&scenario.background),
            Owner::Selection => Some(&scenario.bodies.get(self.body()?)?.material),
        }
    }

    pub fn set(self, scenario: &mut Scenario, material: &Material) {
        match self.owner {
            Owner::Background => scenario.background = material.clone(),
            Owner::Selection => {
                for &body in self.state.selection.read_untracked().iter() {
                    scenario.bodies[body].material = material.clone();
                }
            }
        }
    }

    pub fn medium(self, scenario: &Scenario) -> Option<&Medium> {
        match self.material(scenario)? {
            Material::Medium(medium) => Some(medium),
            _ => None,
        }
    }

    pub fn change(self, scenario: &mut Scenario, change: impl FnOnce(&mut Medium)) {
        if let Some(mut medium) = untrack(|| self.medium(scenario).cloned()) {
            change(&mut medium);
            self.set(scenario, &Material::Medium(medium));
        }
    }

    pub fn label(self, words: &str) -> String {
        match self.owner {
            Owner::Background => format!("Background {}", words.to_lowercase()),
            Owner::Selection => words.into(),
        }
    }

    fn number(
        self,
        (symbol, words): (&str, &str),
        quantity: Quantity,
        scale: fn(&Scenario, f64) -> Scale,
        field: Field,
        default: f64,
    ) -> Number {
        let read = move |scenario: &Scenario| {
            Some(field(&mut self.medium(scenario)?.clone()).unwrap_or(default))
        };
        let write = move |scenario: &mut Scenario, value| {
            self.change(scenario, |medium| *field(medium) = Some(value))
        };
        Number::new((symbol, &self.label(words)), quantity, scale, read, write)
    }

    /// A real part and its loss. The first field also takes both at once, as in `4-0.1j`.
    fn pair(
        self,
        names: [(&str, &str); 2],
        [real, loss]: [Field; 2],
        scale: fn(&Scenario, f64) -> Scale,
    ) -> [Number; 2] {
        let both = Callback::new(move |(re, im)| {
            checked_edit(self.state, |scenario| {
                self.change(scenario, |medium| {
                    *real(medium) = Some(re);
                    *loss(medium) = Some(im);
                });
            })
        });
        let loss_scale = |_: &Scenario, value: f64| Scale::Cubic(nice_step(value.max(10.0)));
        [
            self.number(names[0], Quantity::Plain, scale, real, 1.0)
                .or_complex(both),
            self.number(names[1], Quantity::Plain, loss_scale, loss, 0.0),
        ]
    }

    /// The numbers of a dispersion model.
    fn parameters(self, scenario: &Scenario) -> Vec<Parameter> {
        let prefix = match self.body() {
            Some(body) => format!("bodies[{body}].material.dispersion"),
            None => "background.dispersion".into(),
        };
        let mut parameters = Parameter::all(scenario);
        parameters.retain(|parameter| parameter.to_string().starts_with(&prefix));
        parameters
    }

    fn parameter_number(self, parameter: Parameter) -> Number {
        let path = parameter.to_string();
        let (_, path) = path.rsplit_once("dispersion.").unwrap_or_default();
        let key = path
            .rsplit('.')
            .next()
            .and_then(|last| last.split('[').next());
        let (symbol, words, quantity) = match key.unwrap_or_default() {
            "eps_inf" => ("ε∞", "Permittivity at high frequency", Quantity::Plain),
            "delta_eps" => ("Δε", "Strength", Quantity::Plain),
            "plasma_hz" => ("Plasma", "Plasma frequency", Quantity::Frequency),
            "damping_hz" => ("Damping", "Damping", Quantity::Frequency),
            "resonance_hz" => ("f₀", "Resonance", Quantity::Frequency),
            "relaxation_s" => ("τ in s", "Relaxation time", Quantity::Plain),
            "c_um2" => ("C in µm²", "Sellmeier C", Quantity::Plain),
            _ => ("B", "Sellmeier B", Quantity::Plain),
        };
        let term = path
            .split(['[', ']'])
            .nth(1)
            .and_then(|index| index.parse::<usize>().ok());
        let term = term
            .filter(|&index| index > 0)
            .map_or_else(String::new, |index| format!(" ({})", index + 1));
        let written = parameter.clone();
        let write = move |scenario: &mut Scenario, value| {
            if written.set(scenario, value).is_ok() {
                self.change(scenario, |_| {});
            }
        };
        let names = (
            &*format!("{symbol}{term}"),
            &*self.label(&format!("{words}{term}")),
        );
        Number::new(
            names,
            quantity,
            around,
            move |scenario| parameter.get(scenario).ok(),
            write,
        )
    }
}

/// Shows the usual dielectrics, and widens to take in any other value.
pub fn real_range(value: f64) -> (f64, f64) {
    let widened = |least: f64, value: f64| {
        if value <= least {
            least
        } else {
            nice_step(1.2 * value)
        }
    };
    (-widened(4.0, -value), widened(12.0, value))
}

fn real_scale(_: &Scenario, value: f64) -> Scale {
    let (low, high) = real_range(value);
    Scale::Linear(low, high)
}

#[component]
fn MaterialMenu(place: Slot, model: Memo<Option<Model>>) -> impl IntoView {
    let state = place.state;
    let mut models = MODELS.to_vec();
    models.retain(|(model, _)| *model != Model::Pec || place.owner == Owner::Selection);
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
    if let Some(range) = medium.valid_range_text() {
        facts += &format!(" Valid for {range}.");
    }
    let built_in = medium.library.as_deref().and_then(LibraryMaterial::named);
    if let Some(source) = &built_in.map_or(medium, |entry| &entry.medium).reference {
        facts += &format!(" Source: {source}");
    }
    Some(facts)
}

#[component]
pub fn MaterialEditor(owner: Owner) -> impl IntoView {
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
        rows(match model.get() {
            Some(Model::Permittivity) => {
                let names = [("ε′", "Permittivity"), ("ε″ loss", "Permittivity loss")];
                slot.pair(names, [|m| &mut m.eps, |m| &mut m.eps_loss], real_scale)
                    .into()
            }
            Some(Model::Index) => {
                let names = [
                    ("n", "Refractive index"),
                    ("k loss", "Extinction coefficient"),
                ];
                let scale =
                    |_: &Scenario, value: f64| Scale::Linear(0.0, nice_step(value.max(5.0)));
                slot.pair(names, [|m| &mut m.n, |m| &mut m.k], scale).into()
            }
            _ => parameters
                .get()
                .into_iter()
                .map(|parameter| slot.parameter_number(parameter))
                .collect(),
        })
    };
    let facts = move || {
        let scenario = state.scenario.read();
        facts(slot.material(&scenario)?, scenario.frequency())
    };
    let pad_or_facts = move || match model.get() {
        Some(Model::Permittivity) => view! { <PermittivityPad place=slot /> }.into_any(),
        _ => view! { <p class="note">{facts}</p> }.into_any(),
    };
    let names = [("μ′", "Permeability"), ("μ″ loss", "Permeability loss")];
    let mut extra = Vec::from(slot.pair(names, [|m| &mut m.mu, |m| &mut m.mu_loss], real_scale));
    let conductivity_scale = |_: &Scenario, value: f64| {
        if value > 0.0 {
            Scale::Logarithmic(1e-6, 1e8)
        } else {
            Scale::Cubic(1.0)
        }
    };
    extra.push(slot.number(
        ("σ", "Conductivity"),
        Quantity::Conductivity,
        conductivity_scale,
        |m| &mut m.sigma,
        0.0,
    ));
    let has_extra = Memo::new(move |_| {
        (slot.medium(&state.scenario.read()))
            .is_some_and(|m| m.mu.or(m.mu_loss).or(m.sigma).is_some())
    });
    view! {
        <MaterialMenu place=slot model />
        {main}
        {pad_or_facts}
        <details class="more" open=has_extra hidden=move || model.get() == Some(Model::Pec)>
            <summary>"Permeability and conductivity"</summary>
            {rows(extra)}
        </details>
    }
}
