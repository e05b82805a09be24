//! The numbers of the selected body's shape.

use kurbo::Point;
use leptos::prelude::*;
use nacre_editor::Handle;
use nacre_editor::commands::{turn, with_contents};
use nacre_editor::number::Dimension;
use nacre_editor::transform::{self, center, extent};
use nacre_memo::Memo;
use nacre_scene::{Scenario, Shape};

use super::coat::CoatRows;
use super::length::{length, length_scale, position_scale, shape_of};
use super::number::{Number, shape_field};
use crate::state::State;
use crate::widgets::{NumberField, Slider, SliderScale};

fn position(body: usize, axis: usize, shape: &Shape) -> Number {
    let label = ["Centre x", "Centre y"][axis];
    let read = move |scenario: &Scenario| {
        let Point { x, y } = center(shape_of(scenario, body)?);
        Some([x, y][axis])
    };
    let write = move |scenario: &mut Scenario, value| {
        let from = center(&scenario.bodies[body].shape);
        let to = [Point::new(value, from.y), Point::new(from.x, value)][axis];
        with_contents(scenario, &[body], |shape| transform::carry(shape, from, to));
    };
    let number = Number::new(
        (label, label),
        Dimension::Length,
        position_scale,
        read,
        write,
    );
    match shape {
        Shape::Polygon { .. } | Shape::Smooth { .. } => number,
        _ => number.at(shape_field(body, &format!("center[{axis}]"))),
    }
}

fn rotation(body: usize, label: &str, key: &str) -> Number {
    let read = move |scenario: &Scenario| {
        transform::rotation(shape_of(scenario, body)?).map(transform::wrap_degrees)
    };
    let write = move |scenario: &mut Scenario, value| {
        let current = read(scenario).unwrap_or(value);
        turn(scenario, &[body], value - current);
    };
    Number::new(
        (label, label),
        Dimension::Angle,
        |_, _| SliderScale::Linear(-179.0, 180.0),
        read,
        write,
    )
    .at(shape_field(body, key))
}

fn sweep(body: usize) -> Number {
    let read = move |scenario: &Scenario| match shape_of(scenario, body)? {
        Shape::Sector { sweep_deg, .. } => Some(*sweep_deg),
        _ => None,
    };
    let write = move |scenario: &mut Scenario, value| {
        if let Shape::Sector { sweep_deg, .. } = &mut scenario.bodies[body].shape {
            *sweep_deg = value;
        }
    };
    Number::new(
        ("Sweep", "Sweep"),
        Dimension::Angle,
        |_, _| SliderScale::Linear(0.0, 360.0),
        read,
        write,
    )
    .at(shape_field(body, "sweep_deg"))
}

fn size(body: usize) -> Number {
    let read = move |scenario: &Scenario| Some(extent(shape_of(scenario, body)?));
    let write = move |scenario: &mut Scenario, value: f64| {
        let shape = &scenario.bodies[body].shape;
        let (pivot, factor) = (center(shape), value / extent(shape));
        if factor > 0.0 {
            with_contents(scenario, &[body], |shape| {
                transform::scale(shape, pivot, factor)
            });
        }
    };
    Number::new(
        ("Size", "Size"),
        Dimension::Length,
        length_scale,
        read,
        write,
    )
}

/// Turns bodies that have no rotation field by a relative angle. The slider returns to zero after
/// each drag.
#[component]
pub fn TurnBy() -> impl IntoView {
    let state = State::get();
    let amount = RwSignal::new(0.0);
    let unturned = StoredValue::new(Vec::new());
    Effect::new(move || {
        if !state.in_gesture.get() {
            amount.set(0.0);
        }
    });
    let on_input = Callback::new(move |degrees| {
        if !state.in_gesture.get_untracked() {
            unturned.set_value(state.scenario.read_untracked().bodies.clone());
        }
        amount.set(degrees);
        let selection = state.selection.get_untracked();
        state.edit_live(|scenario| {
            scenario.bodies = unturned.get_value();
            turn(scenario, &selection, degrees);
        });
    });
    let on_change = move |degrees| {
        let selection = state.selection.get_untracked();
        state.edit(|scenario| turn(scenario, &selection, degrees));
    };
    let text = Signal::derive(move || format!("{}°", amount.get()));
    view! {
        <div class="row">
            <span class="symbol">"Turn by"</span>
            <Slider label="Turn by".into() value=amount.into() text scale=SliderScale::Linear(-180.0, 180.0).into() on_input />
            <NumberField label="Turn by" value=amount dimension=Dimension::Angle on_change />
        </div>
    }
}

/// The coordinates of one point, chosen by its number.
fn point_rows(body: usize) -> [AnyView; 3] {
    let scenario = State::get().scenario;
    let points = move |scenario: &Scenario| match shape_of(scenario, body) {
        Some(Shape::Polygon { points } | Shape::Smooth { points, .. }) => points.len(),
        _ => 0,
    };
    let wanted = RwSignal::new(1);
    let number = Memo::new(move |_| wanted.get().min(points(&scenario.read())).max(1));
    // A step of any size moves on to the next point.
    let on_change = move |typed: f64| {
        let is_up = typed > number.get_untracked() as f64;
        wanted.set(if is_up { typed.ceil() } else { typed.floor() } as usize);
    };
    let value = Signal::derive(move || number.get() as f64);
    let chooser = view! {
        <div class="row">
            <span class="symbol">"Point"</span>
            <span class="note">{move || format!("1 to {}", points(&scenario.read()))}</span>
            <NumberField label="Point number" value on_change />
        </div>
    };
    let coordinate = |axis: usize| {
        let label = ["Point x", "Point y"][axis];
        let read = move |scenario: &Scenario| match shape_of(scenario, body)? {
            Shape::Polygon { points } | Shape::Smooth { points, .. } => {
                Some(points.get(number.get() - 1)?[axis])
            }
            _ => None,
        };
        let write = move |scenario: &mut Scenario, value| {
            if let Shape::Polygon { points } | Shape::Smooth { points, .. } =
                &mut scenario.bodies[body].shape
            {
                points[number.get_untracked() - 1][axis] = value;
            }
        };
        Number::new(
            (label, label),
            Dimension::Length,
            position_scale,
            read,
            write,
        )
        .at(move || shape_field(body, &format!("points[{}][{axis}]", number.get() - 1))())
        .view()
    };
    [chooser.into_any(), coordinate(0), coordinate(1)]
}

/// Shows `rows` for a body's shape, and again whenever the kind of shape changes.
fn per_kind(body: usize, rows: fn(usize, &Shape) -> Vec<AnyView>) -> impl IntoView {
    let scenario = State::get().scenario;
    let kind = Memo::new(move |_| shape_of(&scenario.read(), body).map(std::mem::discriminant));
    move || {
        kind.get()?;
        let shape = shape_of(&scenario.read_untracked(), body)?.clone();
        Some(rows(body, &shape))
    }
}

pub fn size_rows(body: usize) -> impl IntoView {
    per_kind(body, |body, shape| {
        let numbers = match shape {
            Shape::Circle { .. } => vec![length(body, "Radius", Handle::Radius)],
            Shape::Ellipse { .. } => vec![
                length(body, "Radius x", Handle::Axis(0)),
                length(body, "Radius y", Handle::Axis(1)),
                rotation(body, "Rotation", "rotation_deg"),
            ],
            Shape::Rectangle { .. } => vec![
                length(body, "Width", Handle::Axis(0)),
                length(body, "Height", Handle::Axis(1)),
                rotation(body, "Rotation", "rotation_deg"),
            ],
            Shape::Sector { .. } => vec![
                length(body, "Radius", Handle::Radius),
                length(body, "Inner", Handle::InnerRadius),
                rotation(body, "Start", "start_deg"),
                sweep(body),
            ],
            Shape::Coat { .. } => return vec![view! { <CoatRows body /> }.into_any()],
            _ => return vec![size(body).view(), view! { <TurnBy /> }.into_any()],
        };
        numbers.into_iter().map(Number::view).collect()
    })
}

pub fn position_rows(body: usize) -> impl IntoView {
    per_kind(body, |body, shape| {
        if let Shape::Coat { .. } = shape {
            return vec![view! { <TurnBy /> }.into_any()];
        }
        let mut rows = Vec::from([0, 1].map(|axis| position(body, axis, shape).view()));
        match shape {
            Shape::Polygon { .. } | Shape::Smooth { .. } => rows.extend(point_rows(body)),
            Shape::Circle { .. } => rows.push(view! { <TurnBy /> }.into_any()),
            _ => {}
        }
        rows
    })
}
