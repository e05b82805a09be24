//! The wave, the source and the solver's settings.

use kurbo::Point;
use leptos::prelude::*;
use nacre_editor::Editor;
use nacre_editor::number::{Dimension, round_to_digits, round_to_step};
use nacre_editor::transform::convert_unit;
use nacre_memo::Memo;
use nacre_scene::{Polarization, Scenario, SolverSettings, Source, Unit};

use super::length::position_scale;
use super::number::{Number, around, field};
use crate::stage::Stage;
use crate::state::State;
use crate::widgets::{Segmented, Select, SliderScale};

/// The end of the elevation's slider. At 90° there is no wave to scatter.
const STEEPEST_DEG: f64 = 89.0;
/// A new beam's waist is a wavelength, or this share of the view if that is less.
const WAIST_SHARE: f64 = 0.2;

pub fn frequency() -> Number {
    let write = |scenario: &mut Scenario, value| {
        (scenario.frequency_hz, scenario.wavelength) = (Some(value), None)
    };
    Number::new(
        ("Frequency", "Frequency"),
        Dimension::Frequency,
        around,
        |scenario| Some(scenario.frequency()),
        write,
    )
    .at(field("frequency_hz"))
}

fn wavelength() -> Number {
    let write = |scenario: &mut Scenario, value| {
        (scenario.frequency_hz, scenario.wavelength) = (None, Some(value))
    };
    Number::new(
        ("λ", "Wavelength"),
        Dimension::Length,
        around,
        |scenario| Some(scenario.vacuum_wavelength()),
        write,
    )
    .at(field("wavelength"))
}

fn direction() -> Number {
    let read = |scenario: &Scenario| scenario.source.direction_deg();
    let write = |scenario: &mut Scenario, value| {
        if let Some(direction_deg) = scenario.source.direction_deg_mut() {
            *direction_deg = value;
        }
    };
    let scale = |_: &Scenario, value| {
        if value < 0.0 {
            SliderScale::Linear(-180.0, 180.0)
        } else {
            SliderScale::Linear(0.0, 360.0)
        }
    };
    Number::new(
        ("Toward", "Direction of travel"),
        Dimension::Angle,
        scale,
        read,
        write,
    )
    .at(field("source.direction_deg"))
}

fn elevation() -> Number {
    Number::new(
        ("Elevation", "Elevation"),
        Dimension::Angle,
        |_, value| SliderScale::Linear(if value < 0.0 { -STEEPEST_DEG } else { 0.0 }, STEEPEST_DEG),
        |scenario| scenario.elevation_deg,
        |scenario, value| scenario.elevation_deg = Some(value),
    )
    .at(field("elevation_deg"))
}

#[derive(Clone, Copy, PartialEq)]
enum SourceKind {
    PlaneWave,
    Beam,
    Line,
}

impl SourceKind {
    fn of(source: &Source) -> Self {
        match source {
            Source::Line { .. } => Self::Line,
            Source::GaussianBeam { .. } => Self::Beam,
            _ => Self::PlaneWave,
        }
    }

    fn numbers(self) -> Vec<Number> {
        let length = |label: &str, path: &str, scale: fn(&Scenario, f64) -> SliderScale| {
            let field = format!("source.{path}").parse().ok()?;
            Some(Number::of_field(
                (label, label),
                Dimension::Length,
                scale,
                field,
            ))
        };
        let numbers = match self {
            Self::PlaneWave => vec![Some(direction())],
            Self::Beam => vec![
                Some(direction()),
                length("Waist", "waist", around),
                length("Focus x", "focus[0]", position_scale),
                length("Focus y", "focus[1]", position_scale),
            ],
            Self::Line => vec![
                length("Source x", "position[0]", position_scale),
                length("Source y", "position[1]", position_scale),
            ],
        };
        numbers.into_iter().flatten().collect()
    }

    /// A source of this kind that takes the present one's place on the canvas.
    fn source(self, scenario: &Scenario, editor: &Editor) -> Source {
        let view = editor.view;
        let place = view.to_world(editor.source_pixel(scenario));
        let rounded = |it: Point| [it.x, it.y].map(|along| round_to_step(along, view.fine_step()));
        let inward = (view.center - place)
            .atan2()
            .to_degrees()
            .round()
            .rem_euclid(360.0)
            + 0.0;
        let direction_deg = scenario.source.direction_deg().unwrap_or(inward);
        match self {
            Self::PlaneWave => Source::PlaneWave { direction_deg },
            Self::Line => Source::Line {
                position: rounded(place),
            },
            Self::Beam => Source::GaussianBeam {
                direction_deg,
                waist: round_to_digits(
                    scenario
                        .vacuum_wavelength()
                        .min(WAIST_SHARE * view.bounds().size().min_side()),
                    2,
                ),
                focus: rounded(view.center),
            },
        }
    }
}

#[component]
pub fn Wave() -> impl IntoView {
    let (state, stage) = (State::get(), Stage::get());
    let polarization = Signal::derive(move || state.scenario.read().polarization);
    let polarizations = vec![
        (Polarization::TM, "TM (E along the axis)"),
        (Polarization::TE, "TE (H along the axis)"),
    ];
    let kind = Memo::new(move |_| SourceKind::of(&state.scenario.read().source));
    let change_source = move |chosen: SourceKind| {
        if chosen != kind.get_untracked() {
            let source = chosen.source(
                &state.scenario.read_untracked(),
                &stage.editor.read_untracked(),
            );
            // Only a plane wave has an elevation.
            state.edit(|scenario| (scenario.source, scenario.elevation_deg) = (source, None));
        }
    };
    let kinds = vec![
        (SourceKind::PlaneWave, "Plane wave"),
        (SourceKind::Beam, "Beam"),
        (SourceKind::Line, "Line source"),
    ];
    let source_numbers = move || {
        kind.get()
            .numbers()
            .into_iter()
            .map(Number::view)
            .collect_view()
    };
    let is_oblique = Memo::new(move |_| state.scenario.read().is_oblique());
    // It opens for a scenario that has one, and does not close under the user's hand.
    let is_open = Memo::new(move |was: Option<&bool>| is_oblique.get() || was == Some(&true));
    view! {
        <h2>"Wave"</h2>
        {frequency().view()}
        {wavelength().view()}
        <Segmented
            label="Polarization"
            options=polarizations
            value=polarization
            on_change=move |chosen| state.edit(|scenario| scenario.polarization = chosen)
        />
        <Segmented label="Source" options=kinds value=kind on_change=change_source />
        {source_numbers}
        <details class="more" open=move || is_open.get() hidden=move || kind.get() != SourceKind::PlaneWave && !is_oblique.get()>
            <summary>"Out of the plane"</summary>
            {elevation().view()}
        </details>
    }
}

#[component]
pub fn Settings() -> impl IntoView {
    let state = State::get();
    let unit = Signal::derive(move || state.scenario.read().unit);
    let write = |scenario: &mut Scenario, value| {
        scenario.solver = SolverSettings::default();
        scenario.solver.tolerance = Some(value);
    };
    let tolerance = Number::new(
        ("Tolerance", "Tolerance"),
        Dimension::Plain,
        |_, _| SliderScale::Logarithmic(1e-10, 1e-1),
        |scenario| Some(scenario.solver.tolerance()),
        write,
    );
    view! {
        <div class="row wide">
            <span class="symbol">"Unit"</span>
            <Select
                label="Unit of length"
                options=Unit::ALL.iter().map(|&unit| (unit, unit.symbol())).collect()
                value=unit
                on_change=move |unit| {
                    state.view.write().typed_units.clear();
                    state.edit(|scenario| convert_unit(scenario, unit));
                }
            />
        </div>
        {tolerance.view()}
        <p class="note">"The relative error allowed in the pattern. Nacre chooses the mesh."</p>
    }
}
