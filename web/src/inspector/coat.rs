//! The numbers of the selected coat.

use leptos::prelude::*;
use nacre_editor::number::{Dimension, tidy};
use nacre_editor::{Handle, coat_ends};
use nacre_memo::Memo;
use nacre_scene::{Corners, Parameter, Scenario, Shape};

use super::length::{length, shape_of};
use super::number::{Number, around, shape_field};
use crate::analysis::dimension_of;
use crate::state::State;
use crate::widgets::{Segmented, SliderScale};

/// Where a coat first ends when it is made partial. On a circle or an airfoil that is the left half.
const FIRST_ENDS: [f64; 2] = [0.25, 0.75];

fn end(body: usize, end: usize) -> Number {
    let read = move |scenario: &Scenario| Some(coat_ends(shape_of(scenario, body)?)?[end]);
    let write = move |scenario: &mut Scenario, value| {
        if let Shape::Coat {
            along: Some(ends), ..
        } = &mut scenario.bodies[body].shape
        {
            let mut changed = *ends;
            changed[end] = value;
            // Ends a whole turn apart would make the coat whole, and take this row away.
            *ends = changed.map(|it: f64| match changed[1] - changed[0] < 1.0 {
                true => it,
                false => tidy(it.rem_euclid(1.0)),
            });
        }
    };
    let names = [("From", "Coat starts at"), ("To", "Coat ends at")][end];
    let scale = |_: &Scenario, _| SliderScale::Linear(0.0, 1.0);
    Number::new(names, Dimension::Plain, scale, read, write)
        .at(shape_field(body, &format!("along[{end}]")))
}

/// The numbers of the shape that a file limits a coat to.
fn limit_rows(scenario: &Scenario, body: usize) -> Vec<AnyView> {
    let prefix = format!("bodies[{body}].shape.within");
    let mut fields = Parameter::all(scenario);
    fields.retain(|field| field.to_string().starts_with(&prefix));
    let row = |field: Parameter| {
        let (label, dimension) = (field.label(scenario), dimension_of(&field, scenario));
        let symbol = label.rsplit("within ").next().unwrap_or_default();
        Number::of_field((symbol, &label), dimension, around, field).view()
    };
    fields.into_iter().map(row).collect()
}

#[component]
pub fn CoatRows(body: usize) -> impl IntoView {
    let state = State::get();
    let fact = move |read: fn(&Shape) -> bool| {
        Memo::new(move |_| shape_of(&state.scenario.read(), body).is_some_and(read))
    };
    let has_ends = fact(|shape| coat_ends(shape).is_some());
    let has_limit = fact(|shape| {
        matches!(
            shape,
            Shape::Coat {
                within: Some(_),
                ..
            }
        )
    });
    let is_mitred = fact(|shape| {
        matches!(
            shape,
            Shape::Coat {
                corners: Corners::Mitre,
                ..
            }
        )
    });
    let is_partial = Signal::derive(move || has_ends.get() || has_limit.get());
    let set_partial = move |partial: bool| {
        let was_partial = is_partial.get_untracked();
        state.edit(|scenario| match &mut scenario.bodies[body].shape {
            Shape::Coat { along, within, .. } if partial != was_partial => {
                (*along, *within) = (partial.then_some(FIRST_ENDS), None);
            }
            _ => {}
        });
    };
    let set_mitred = move |mitred: bool| {
        state.edit(|scenario| {
            if let Shape::Coat { corners, .. } = &mut scenario.bodies[body].shape {
                *corners = if mitred {
                    Corners::Mitre
                } else {
                    Corners::Round
                };
            }
        });
    };
    let cores = move || {
        let scenario = state.scenario.read();
        let names = shape_of(&scenario, body)?.core_names().into_iter();
        let names: Vec<String> = names.map(|name| format!("“{name}”")).collect();
        Some(format!("A coat on {}.", names.join(", ")))
    };
    let ends = move || {
        has_ends.get().then(|| view! {
            {[0, 1].map(|it| end(body, it).view())}
            <p class="note">"Shares of the way round, counter-clockwise. Drag the ends on the drawing."</p>
        })
    };
    let limit = move || {
        has_limit.get().then(|| {
            view! {
                <p class="note">"Only the part inside a shape is kept:"</p>
                {limit_rows(&state.scenario.read_untracked(), body)}
            }
        })
    };
    view! {
        <p class="note">{cores}</p>
        {length(body, "Thickness", Handle::Thickness).view()}
        <Segmented label="Extent" options=vec![(false, "All round"), (true, "Partial")] value=is_partial on_change=set_partial />
        {ends}
        {limit}
        <Segmented label="Corners" options=vec![(false, "Round corners"), (true, "Mitred")] value=Signal::from(is_mitred) on_change=set_mitred />
    }
}
