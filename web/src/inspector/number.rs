//! One number of the scenario, with a slider and a typed field.

use std::sync::Arc;

use leptos::prelude::*;
use nacre_editor::formula;
use nacre_editor::number::{Dimension, format_digits, format_quantity};
use nacre_memo::Memo;
use nacre_scene::{Parameter, Scenario};

use crate::browser::sentence;
use crate::stage::Stage;
use crate::state::State;
use crate::widgets::{Notations, Slider, SliderScale, checked_number_field};

type Getter = Arc<dyn Fn(&Scenario) -> Option<f64> + Send + Sync>;
type Setter = Arc<dyn Fn(&mut Scenario, f64) + Send + Sync>;
type Fields = Arc<dyn Fn() -> Vec<Parameter> + Send + Sync>;
type Limit = Arc<dyn Fn(&Scenario, f64) -> f64 + Send + Sync>;

/// Where a number lives and how it is shown.
pub struct Number {
    symbol: String,
    label: String,
    dimension: Dimension,
    read: Getter,
    write: Setter,
    scale: fn(&Scenario, f64) -> SliderScale,
    limit: Option<Limit>,
    fields: Option<Fields>,
    complex: Option<Callback<(f64, f64), Result<(), String>>>,
}

/// Makes a change as one undo step, unless it would give the scenario a new fault.
pub fn checked_edit(
    state: State,
    stage: Stage,
    change: impl FnOnce(&mut Scenario),
) -> Result<(), String> {
    try_edit(state, stage, |scenario| {
        change(scenario);
        Ok(())
    })
}

fn try_edit(
    state: State,
    stage: Stage,
    change: impl FnOnce(&mut Scenario) -> Result<(), String>,
) -> Result<(), String> {
    let mut outcome = Ok(());
    let changed = checked(state, |scenario| outcome = change(scenario));
    outcome.map_err(|problem| sentence(&problem))?;
    stage.edit_in_view(changed?);
    Ok(())
}

/// The address of a number by its path, for [`Number::at`].
pub fn field(path: &str) -> impl Fn() -> Vec<Parameter> + Send + Sync + use<> {
    let fields = Vec::from_iter(path.parse().ok());
    move || fields.clone()
}

pub fn shape_field(body: usize, key: &str) -> impl Fn() -> Vec<Parameter> + Send + Sync + use<> {
    field(&format!("bodies[{body}].shape.{key}"))
}

/// Makes a live change, and skips values that are not allowed, such as a radius of zero.
pub fn checked_live_edit(state: State, change: impl FnOnce(&mut Scenario)) {
    if let Ok(changed) = checked(state, change)
        && *state.scenario.read_untracked() != changed
    {
        state.edit_live(|scenario| *scenario = changed);
    }
}

fn checked(state: State, change: impl FnOnce(&mut Scenario)) -> Result<Scenario, String> {
    let mut scenario = state.scenario.get_untracked();
    let before = scenario.validate().err();
    change(&mut scenario);
    match scenario.validate() {
        Err(error) if before.as_ref() != Some(&error) => Err(sentence(&error.to_string())),
        _ => Ok(scenario),
    }
}

/// A decade either side of the power of ten nearest to the value.
pub fn around(_: &Scenario, value: f64) -> SliderScale {
    if value > 0.0 {
        let decade = 10f64.powf(value.log10().round());
        SliderScale::Logarithmic(decade / 10.0, decade * 10.0)
    } else {
        SliderScale::Linear(2.0 * value.min(-0.5), -2.0 * value.min(-0.5))
    }
}

impl Number {
    /// `symbol` is shown, and `label` is spoken.
    pub fn new(
        (symbol, label): (&str, &str),
        dimension: Dimension,
        scale: fn(&Scenario, f64) -> SliderScale,
        read: impl Fn(&Scenario) -> Option<f64> + Send + Sync + 'static,
        write: impl Fn(&mut Scenario, f64) + Send + Sync + 'static,
    ) -> Self {
        Self {
            symbol: symbol.into(),
            label: label.into(),
            dimension,
            read: Arc::new(read),
            write: Arc::new(write),
            scale,
            limit: None,
            fields: None,
            complex: None,
        }
    }

    /// A number that is nothing but one field of the scenario.
    pub fn of_field(
        names: (&str, &str),
        dimension: Dimension,
        scale: fn(&Scenario, f64) -> SliderScale,
        field: Parameter,
    ) -> Self {
        let (read, written) = (field.clone(), field.clone());
        let read = move |scenario: &Scenario| match read.name() {
            Some(name) => scenario.numbers.get(name).copied(),
            None => read.get(scenario).ok(),
        };
        let write = move |scenario: &mut Scenario, value| drop(written.set(scenario, value));
        Self::new(names, dimension, scale, read, write).at(move || vec![field.clone()])
    }

    /// Says which fields hold the number, so that it can take a formula. The first one's is shown.
    pub fn at(mut self, fields: impl Fn() -> Vec<Parameter> + Send + Sync + 'static) -> Self {
        self.fields = Some(Arc::new(fields));
        self
    }

    /// Holds the slider back; a typed value is taken as it is.
    pub fn limited(
        mut self,
        limit: impl Fn(&Scenario, f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        self.limit = Some(Arc::new(limit));
        self
    }

    /// Lets the field take a real part and a loss together.
    pub fn or_complex(mut self, accept: Callback<(f64, f64), Result<(), String>>) -> Self {
        self.complex = Some(accept);
        self
    }

    pub fn view(self) -> AnyView {
        let Self {
            symbol,
            label,
            dimension,
            read,
            write,
            scale,
            limit,
            fields,
            complex,
        } = self;
        let (state, stage) = (State::get(), Stage::get());
        let scenario = state.scenario;
        let value = Signal::from(Memo::new(move |_| {
            read(&scenario.read()).unwrap_or_default()
        }));
        let text = Signal::from(Memo::new(move |_| {
            format_quantity(value.get(), dimension, scenario.read().unit)
        }));
        let scale = Signal::derive(move || scale(&scenario.read(), value.get()));
        let fields = Memo::new(move |_| fields.as_ref().map_or_else(Vec::new, |fields| fields()));
        let shown =
            Memo::new(move |_| Some(fields.read().first()?.formula(&scenario.read())?.to_owned()));
        let (write_typed, write_first) = (write.clone(), write.clone());
        let accept = Callback::new(move |value| {
            try_edit(state, stage, |scenario| {
                for field in fields.get_untracked() {
                    field.drop_formula(scenario);
                    // A named number may be refused by a formula that uses it.
                    if field.name().is_some() {
                        field.set(scenario, value).map_err(|it| it.to_string())?;
                    }
                }
                write_typed(scenario, value);
                Ok(())
            })
        });
        let accept_formula = Callback::new(move |text: String| {
            let fields = fields.get_untracked();
            if fields.is_empty() {
                return Err("This number is worked out from others, or is a setting, so it cannot follow a name.".into());
            }
            try_edit(state, stage, |scenario| {
                // This writes out a field that was left at its default.
                write_first(scenario, value.get_untracked());
                fields
                    .iter()
                    .try_for_each(|field| formula::enter(scenario, field, &text))
            })
        });
        let notations = Notations {
            formula: shown.into(),
            accept_formula,
            accept_complex: complex,
        };
        let has_formula = Memo::new(move |_| shown.read().is_some());
        let on_input = Callback::new(move |value| {
            checked_live_edit(state, |scenario| {
                let value = limit.as_ref().map_or(value, |limit| limit(scenario, value));
                write(scenario, value);
            });
        });
        let in_wavelengths = (dimension == Dimension::Length && label != "Wavelength").then(|| {
            let count = Memo::new(move |_| {
                format_digits(value.get() / scenario.read().vacuum_wavelength(), 3)
            });
            view! { <small>{move || format!("{} λ", count.get())}</small> }
        });
        let slider_label = label.clone();
        let slider = move || match has_formula.get() {
            true => {
                view! { <output aria-label=format!("{slider_label} value")>{text}" ="</output> }
                    .into_any()
            }
            false => {
                view! { <Slider label=slider_label.clone() value text scale on_input /> }.into_any()
            }
        };
        view! {
            <div class="row" class:derived=move || has_formula.get()>
                <span class="symbol" title=label.clone()>{symbol}{in_wavelengths}</span>
                {slider}
                {checked_number_field(label.clone(), value, dimension, accept, Some(notations))}
            </div>
        }
        .into_any()
    }
}
