//! The sheet on the selected body.

use leptos::prelude::*;
use nacre_editor::number::{Dimension, format_digits, nice_step, tidy};
use nacre_editor::{Tool, first_sheet};
use nacre_memo::Memo;
use nacre_scene::{Scenario, Sheet};

use super::number::{Number, around};
use crate::browser;
use crate::stage::Stage;
use crate::state::State;
use crate::widgets::{Segmented, SliderScale};

/// A doped sheet of good quality: its Fermi level in eV, and its scattering time in seconds.
const FIRST_GRAPHENE: (f64, f64) = (0.4, 5e-13);
/// Where a sheet first ends when it is made partial. On a circle or an airfoil that is the left half.
const FIRST_ENDS: [f64; 2] = [0.25, 0.75];
/// An impedance's slider reaches at least this far, in ohms.
const LEAST_SLIDER_OHM: f64 = 1_000.0;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    None,
    Impedance,
    Graphene,
}

pub fn resistance_scale(_: &Scenario, value: f64) -> SliderScale {
    SliderScale::Cubic(nice_step(value.max(LEAST_SLIDER_OHM)))
}

pub fn reactance_scale(_: &Scenario, value: f64) -> SliderScale {
    let end = nice_step(value.abs().max(LEAST_SLIDER_OHM));
    SliderScale::Linear(-end, end)
}

fn sheet_of(scenario: &Scenario, body: usize) -> Option<&Sheet> {
    scenario.bodies.get(body)?.sheet.as_ref()
}

fn number(
    body: usize,
    names: (&str, &str),
    path: &str,
    scale: fn(&Scenario, f64) -> SliderScale,
) -> Option<Number> {
    let field = format!("bodies[{body}].sheet.{path}").parse().ok()?;
    Some(Number::of_field(names, Dimension::Plain, scale, field))
}

fn numbers(body: usize, kind: Kind, is_partial: bool) -> Vec<Number> {
    let unit = |_: &Scenario, value: f64| {
        SliderScale::Linear(value.floor().min(0.0), value.ceil().max(1.0))
    };
    let mut numbers = match kind {
        Kind::None => Vec::new(),
        Kind::Impedance => vec![
            number(
                body,
                ("R in Ω", "Sheet resistance"),
                "impedance_ohm[0]",
                resistance_scale,
            ),
            number(
                body,
                ("X in Ω", "Sheet reactance"),
                "impedance_ohm[1]",
                reactance_scale,
            ),
        ],
        Kind::Graphene => vec![
            number(
                body,
                ("Level in eV", "Fermi level"),
                "graphene.fermi_level_ev",
                unit,
            ),
            number(
                body,
                ("τ in s", "Scattering time"),
                "graphene.scattering_time_s",
                around,
            ),
            number(
                body,
                ("T in K", "Temperature"),
                "graphene.temperature_k",
                around,
            ),
        ],
    };
    if is_partial {
        // Ends a whole turn apart would make the sheet whole, and take these rows away.
        let end = |names, path| {
            Some(number(body, names, path, unit)?.limited(|_, it| tidy(it.rem_euclid(1.0))))
        };
        numbers.extend([
            end(("From", "Sheet starts at"), "along[0]"),
            end(("To", "Sheet ends at"), "along[1]"),
        ]);
    }
    numbers.into_iter().flatten().collect()
}

#[component]
pub fn SheetRows(body: usize) -> impl IntoView {
    let (state, stage) = (State::get(), Stage::get());
    let kind = Memo::new(move |_| match sheet_of(&state.scenario.read(), body) {
        None => Kind::None,
        Some(sheet) if sheet.graphene.is_some() => Kind::Graphene,
        Some(_) => Kind::Impedance,
    });
    let is_partial = Memo::new(move |_| {
        sheet_of(&state.scenario.read(), body)
            .and_then(Sheet::ends)
            .is_some()
    });
    let choose = move |chosen: Kind| {
        let mut sheet = match chosen {
            _ if chosen == kind.get_untracked() => return,
            Kind::None => None,
            Kind::Impedance => Some(first_sheet()),
            Kind::Graphene => Some(Sheet::of_graphene(FIRST_GRAPHENE.0, FIRST_GRAPHENE.1)),
        };
        state.edit(|scenario| {
            if let Some((new, old)) = sheet.as_mut().zip(sheet_of(scenario, body)) {
                new.along = old.along;
            }
            scenario.bodies[body].sheet = sheet;
        });
    };
    let set_partial = move |partial: bool| {
        state.edit(|scenario| match &mut scenario.bodies[body].sheet {
            Some(sheet) if partial != sheet.ends().is_some() => {
                sheet.along = partial.then_some(FIRST_ENDS)
            }
            _ => {}
        });
    };
    let rows = move || {
        numbers(body, kind.get(), is_partial.get())
            .into_iter()
            .map(Number::view)
            .collect_view()
    };
    let note = move || {
        let scenario = state.scenario.read();
        let sheet = sheet_of(&scenario, body).filter(|it| it.graphene.is_some());
        sheet.map_or(
            "A film of no thickness on the outline, in ohms per square.".to_owned(),
            |it| {
                let impedance = it.impedance_at(scenario.frequency());
                let [resistance, reactance] =
                    [impedance.re, impedance.im].map(|it| format_digits(it, 4));
                format!("At this frequency R = {resistance} Ω and X = {reactance} Ω per square.")
            },
        )
    };
    let paint = move |_| {
        stage.choose(Tool::SheetBrush);
        browser::focus(".drawing");
    };
    let kinds = vec![
        (Kind::None, "None"),
        (Kind::Impedance, "Impedance"),
        (Kind::Graphene, "Graphene"),
    ];
    let is_open =
        Memo::new(move |was: Option<&bool>| kind.get() != Kind::None || was == Some(&true));
    view! {
        <details class="sheet" open=move || is_open.get()>
            <summary>"Sheet"</summary>
            <Segmented label="Sheet" options=kinds value=kind on_change=choose />
            <div hidden=move || kind.get() == Kind::None>
                <Segmented label="Extent of the sheet" options=vec![(false, "All round"), (true, "Partial")] value=is_partial on_change=set_partial />
            </div>
            {rows}
            <p class="note">{note}</p>
            <div class="buttons"><button on:click=paint>"Paint it on a part"</button></div>
        </details>
    }
}
