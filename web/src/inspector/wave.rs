//! The wave, the source and the solver's settings.

use leptos::prelude::*;
use nacre_editor::number::{Dimension, round_to_step};
use nacre_editor::transform::convert_unit;
use nacre_memo::Memo;
use nacre_scene::{Polarization, Scenario, SolverSettings, Source, Unit};

use super::length::position_scale;
use super::number::{Number, around, field};
use crate::stage::Stage;
use crate::state::State;
use crate::widgets::{Segmented, Select, SliderScale};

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
    let read = |scenario: &Scenario| match scenario.source {
        Source::PlaneWave { direction_deg } => Some(direction_deg),
        _ => None,
    };
    let write = |scenario: &mut Scenario, direction_deg| {
        scenario.source = Source::PlaneWave { direction_deg }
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

fn source_position(axis: usize) -> Number {
    let read = move |scenario: &Scenario| match scenario.source {
        Source::Line { position } => Some(position[axis]),
        _ => None,
    };
    let write = move |scenario: &mut Scenario, value| {
        if let Source::Line { position } = &mut scenario.source {
            position[axis] = value;
        }
    };
    let label = ["Source x", "Source y"][axis];
    Number::new(
        (label, label),
        Dimension::Length,
        position_scale,
        read,
        write,
    )
    .at(field(&format!("source.position[{axis}]")))
}

#[component]
pub fn Wave() -> impl IntoView {
    let (state, stage) = (State::get(), Stage::get());
    let polarization = Signal::derive(move || state.scenario.read().polarization);
    let polarizations = vec![
        (Polarization::TM, "TM (E along the axis)"),
        (Polarization::TE, "TE (H along the axis)"),
    ];
    let is_line = Memo::new(move |_| matches!(state.scenario.read().source, Source::Line { .. }));
    // The new source takes the old one's place on the canvas.
    let change_source = move |to_line: bool| {
        if to_line == is_line.get_untracked() {
            return;
        }
        let editor = stage.editor.read_untracked();
        let view = editor.view;
        let place = view.to_world(editor.source_pixel(&state.scenario.read_untracked()));
        let source = if to_line {
            Source::Line {
                position: [place.x, place.y].map(|along| round_to_step(along, view.fine_step())),
            }
        } else {
            Source::PlaneWave {
                direction_deg: (view.center - place)
                    .atan2()
                    .to_degrees()
                    .round()
                    .rem_euclid(360.0)
                    + 0.0,
            }
        };
        state.edit(|scenario| scenario.source = source);
    };
    let source_numbers = move || {
        let numbers = if is_line.get() {
            vec![source_position(0), source_position(1)]
        } else {
            vec![direction()]
        };
        numbers.into_iter().map(Number::view).collect_view()
    };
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
        <Segmented label="Source" options=vec![(false, "Plane wave"), (true, "Line source")] value=is_line on_change=change_source />
        {source_numbers}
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
