//! The rows and slider scales of lengths.

use leptos::prelude::*;
use nacre_editor::number::{Dimension, nice_step};
use nacre_editor::{Handle, stop_at_neighbours};
use nacre_scene::{Outline, Scenario, Shape};

use super::number::{Number, shape_field};
use crate::state::State;
use crate::widgets::SliderScale;

/// A round length that holds the whole drawing, measured from the origin.
fn reach(scenario: &Scenario, value: f64) -> f64 {
    let farthest = scenario.bodies.iter().map(|body| {
        let bounds = Outline::of(&body.shape).bounds();
        bounds.x1.max(bounds.y1).max(-bounds.x0).max(-bounds.y0)
    });
    let reach = farthest.fold(value.abs(), f64::max);
    nice_step(
        1.5 * if reach > 0.0 {
            reach
        } else {
            scenario.vacuum_wavelength()
        },
    )
}

pub fn length_scale(scenario: &Scenario, value: f64) -> SliderScale {
    SliderScale::Linear(
        0.0,
        if value > 0.0 {
            nice_step(1.5 * value)
        } else {
            reach(scenario, value)
        },
    )
}

pub fn position_scale(scenario: &Scenario, value: f64) -> SliderScale {
    let reach = reach(scenario, value);
    SliderScale::Linear(-reach, reach)
}

pub fn shape_of(scenario: &Scenario, body: usize) -> Option<&Shape> {
    scenario.bodies.get(body).map(|body| &body.shape)
}

pub fn length(body: usize, label: &str, handle: Handle) -> Number {
    let read = move |scenario: &Scenario| handle.length(shape_of(scenario, body)?);
    let write = move |scenario: &mut Scenario, value| {
        let shape = &mut scenario.bodies[body].shape;
        *shape = handle.with_length(shape, value);
    };
    let is_ellipse = matches!(
        shape_of(&State::get().scenario.read_untracked(), body),
        Some(Shape::Ellipse { .. })
    );
    let key = match handle {
        Handle::Axis(axis) if is_ellipse => ["radii[0]", "radii[1]"][axis],
        Handle::Axis(axis) => ["width", "height"][axis],
        Handle::InnerRadius => "inner_radius",
        Handle::Thickness => "thickness",
        _ => "radius",
    };
    // The form for a new coat has a field named Thickness too.
    let spoken = if handle == Handle::Thickness {
        "Coat thickness"
    } else {
        label
    };
    Number::new(
        (label, spoken),
        Dimension::Length,
        length_scale,
        read,
        write,
    )
    .at(shape_field(body, key))
    .limited(move |scenario, wanted| {
        let shape_at = |value| handle.with_length(&scenario.bodies[body].shape, value);
        match read(scenario) {
            Some(current) if wanted > 0.0 => {
                stop_at_neighbours(scenario, body, current, wanted, shape_at)
            }
            _ => wanted,
        }
    })
}
