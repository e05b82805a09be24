//! Where a material lives in the scenario, and its numbers.

use leptos::prelude::*;
use nacre_editor::number::{Dimension, nice_step};
use nacre_scene::{Material, Medium, Parameter, Scenario};

use super::models::Model;
use super::number::{Number, around, checked_edit};
use super::sheet::{reactance_scale, resistance_scale};
use crate::stage::Stage;
use crate::state::State;
use crate::widgets::SliderScale;

/// Whose material is being edited.
#[derive(Clone, Copy, PartialEq)]
pub enum MaterialOwner {
    Background,
    Ground,
    Film(usize),
    /// The first selected body is shown, and a change reaches them all.
    Selection,
}

/// A material in the scenario, found afresh at each use.
#[derive(Clone, Copy)]
pub struct Slot {
    pub owner: MaterialOwner,
    pub state: State,
}

/// A field's key, and the way to it.
type Accessor = (&'static str, fn(&mut Medium) -> &mut Option<f64>);

impl Slot {
    fn body(self) -> Option<usize> {
        (self.owner == MaterialOwner::Selection)
            .then(|| self.state.selection.read().first().copied())?
    }

    pub fn material(self, scenario: &Scenario) -> Option<&Material> {
        match self.owner {
            MaterialOwner::Background => Some(&scenario.background),
            MaterialOwner::Ground => Some(&scenario.ground.as_ref()?.material),
            MaterialOwner::Film(film) => Some(&scenario.ground.as_ref()?.films.get(film)?.material),
            MaterialOwner::Selection => Some(&scenario.bodies.get(self.body()?)?.material),
        }
    }

    pub fn set(self, scenario: &mut Scenario, material: &Material) {
        match self.owner {
            MaterialOwner::Background => scenario.background = material.clone(),
            MaterialOwner::Ground => {
                (scenario.ground.iter_mut()).for_each(|it| it.material = material.clone())
            }
            MaterialOwner::Film(film) => {
                if let Some(film) = scenario
                    .ground
                    .as_mut()
                    .and_then(|it| it.films.get_mut(film))
                {
                    film.material = material.clone();
                }
            }
            MaterialOwner::Selection => {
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
            MaterialOwner::Background => format!("Background {}", words.to_lowercase()),
            MaterialOwner::Ground => format!("Ground {}", words.to_lowercase()),
            MaterialOwner::Film(film) => format!("Film {} {}", film + 1, words.to_lowercase()),
            MaterialOwner::Selection => words.into(),
        }
    }

    /// The path of each material that a change reaches, the one on show first.
    fn paths(self) -> Vec<String> {
        match self.owner {
            MaterialOwner::Background => vec!["background".into()],
            MaterialOwner::Ground => vec!["ground.material".into()],
            MaterialOwner::Film(film) => vec![format!("ground.films[{film}].material")],
            MaterialOwner::Selection => {
                let selection = self.state.selection.get().into_iter();
                selection
                    .map(|body| format!("bodies[{body}].material"))
                    .collect()
            }
        }
    }

    /// The number at a path in each material that a change reaches.
    fn fields(self, path: String) -> impl Fn() -> Vec<Parameter> + Send + Sync {
        move || {
            let field = |material: String| format!("{material}.{path}").parse().ok();
            self.paths().into_iter().filter_map(field).collect()
        }
    }

    fn number(
        self,
        (symbol, words): (&str, &str),
        dimension: Dimension,
        scale: fn(&Scenario, f64) -> SliderScale,
        (key, field): Accessor,
        default: f64,
    ) -> Number {
        let read = move |scenario: &Scenario| {
            Some(field(&mut self.medium(scenario)?.clone()).unwrap_or(default))
        };
        let write = move |scenario: &mut Scenario, value| {
            let model = untrack(|| self.material(scenario).map(Model::of));
            self.change(scenario, |medium| {
                *field(medium) = Some(value);
                // A medium with only a conductivity counts as a conductor, so dragging σ would
                // otherwise switch the model.
                if model == Some(Model::Permittivity) {
                    medium.eps.get_or_insert(1.0);
                }
            });
        };
        Number::new((symbol, &self.label(words)), dimension, scale, read, write)
            .at(self.fields(key.to_owned()))
    }

    /// A real part and its loss. The first field also takes both at once, as in `4-0.1j`.
    fn pair(
        self,
        names: [(&str, &str); 2],
        [real, loss]: [Accessor; 2],
        scale: fn(&Scenario, f64) -> SliderScale,
    ) -> [Number; 2] {
        let stage = Stage::get();
        let both = Callback::new(move |(re, im)| {
            checked_edit(self.state, stage, |scenario| {
                self.change(scenario, |medium| {
                    *real.1(medium) = Some(re);
                    *loss.1(medium) = Some(im);
                });
            })
        });
        let loss_scale = |_: &Scenario, value: f64| SliderScale::Cubic(nice_step(value.max(10.0)));
        [
            self.number(names[0], Dimension::Plain, scale, real, 1.0)
                .or_complex(both),
            self.number(names[1], Dimension::Plain, loss_scale, loss, 0.0),
        ]
    }

    pub fn conductivity(self) -> Number {
        let scale = |_: &Scenario, value: f64| {
            if value > 0.0 {
                SliderScale::Logarithmic(1e-6, 1e8)
            } else {
                SliderScale::Cubic(1.0)
            }
        };
        self.number(
            ("σ", "Conductivity"),
            Dimension::Conductivity,
            scale,
            ("sigma", |m| &mut m.sigma),
            0.0,
        )
    }

    /// The resistance (0) or the reactance (1).
    fn impedance(self, part: usize) -> Number {
        let names = [
            ("R in Ω", "Surface resistance"),
            ("X in Ω", "Surface reactance"),
        ][part];
        let read = move |scenario: &Scenario| Some(self.material(scenario)?.impedance_ohm()?[part]);
        let write = move |scenario: &mut Scenario, value| {
            self.change(scenario, |medium| {
                medium.impedance_ohm.get_or_insert_default()[part] = value
            });
        };
        Number::new(
            names,
            Dimension::Plain,
            [resistance_scale, reactance_scale][part],
            read,
            write,
        )
        .at(self.fields(format!("impedance_ohm[{part}]")))
    }

    pub fn permeability(self) -> [Number; 2] {
        let names = [("μ′", "Permeability"), ("μ″ loss", "Permeability loss")];
        self.pair(
            names,
            [("mu", |m| &mut m.mu), ("mu_loss", |m| &mut m.mu_loss)],
            real_scale,
        )
    }

    /// The numbers of a model that does not vary with frequency, the chief one first.
    pub fn numbers(self, model: Model) -> Vec<Number> {
        match model {
            Model::Permittivity => {
                let names = [("ε′", "Permittivity"), ("ε″ loss", "Permittivity loss")];
                self.pair(
                    names,
                    [("eps", |m| &mut m.eps), ("eps_loss", |m| &mut m.eps_loss)],
                    real_scale,
                )
                .into()
            }
            Model::Index => {
                let names = [
                    ("n", "Refractive index"),
                    ("k loss", "Extinction coefficient"),
                ];
                let scale =
                    |_: &Scenario, value: f64| SliderScale::Linear(0.0, nice_step(value.max(5.0)));
                self.pair(names, [("n", |m| &mut m.n), ("k", |m| &mut m.k)], scale)
                    .into()
            }
            Model::Conductor => vec![self.conductivity()],
            Model::Impedance => vec![self.impedance(0), self.impedance(1)],
            _ => Vec::new(),
        }
    }

    /// The numbers of a dispersion model.
    pub fn parameters(self, scenario: &Scenario) -> Vec<Parameter> {
        let prefix = self.paths().first().cloned().unwrap_or_default() + ".dispersion";
        let mut parameters = Parameter::all(scenario);
        parameters.retain(|parameter| parameter.to_string().starts_with(&prefix));
        parameters
    }

    pub fn parameter_number(self, parameter: Parameter) -> Number {
        let path = parameter.to_string();
        let (_, path) = path.rsplit_once("dispersion.").unwrap_or_default();
        let key = path
            .rsplit('.')
            .next()
            .and_then(|last| last.split('[').next());
        let (symbol, words, dimension) = match key.unwrap_or_default() {
            "eps_inf" => ("ε∞", "Permittivity at high frequency", Dimension::Plain),
            "delta_eps" => ("Δε", "Strength", Dimension::Plain),
            "plasma_hz" => ("Plasma", "Plasma frequency", Dimension::Frequency),
            "damping_hz" => ("Damping", "Damping", Dimension::Frequency),
            "resonance_hz" => ("f₀", "Resonance", Dimension::Frequency),
            "relaxation_s" => ("τ in s", "Relaxation time", Dimension::Plain),
            "c_um2" => ("C in µm²", "Sellmeier C", Dimension::Plain),
            _ => ("B", "Sellmeier B", Dimension::Plain),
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
            dimension,
            around,
            move |scenario| parameter.get(scenario).ok(),
            write,
        )
        .at(self.fields(format!("dispersion.{path}")))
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

fn real_scale(_: &Scenario, value: f64) -> SliderScale {
    let (low, high) = real_range(value);
    SliderScale::Linear(low, high)
}
