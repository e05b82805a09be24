use std::f64::consts::PI;

use kurbo::Vec2;
use nacre_editor::commands::{
    add_coat, add_core, add_jacket, delete, duplicate, nudge, split, suggested_thickness,
    suits_jacket,
};
use nacre_editor::transform::convert_unit;
use nacre_scene::study::SweepSettings;
use nacre_scene::{Outline, Shape, Unit};

use crate::{Desk, circle, rectangle, sector};

/// The least and the greatest distance from one outline's points to another.
fn distances(from: &Outline, to: &Outline) -> (f64, f64) {
    let distances = from
        .flatten(1e-4)
        .into_iter()
        .map(|point| to.nearest(point).distance(point));
    distances.fold((f64::MAX, 0.0), |(low, high), d| (low.min(d), high.max(d)))
}

fn awkward_shapes() -> Vec<Shape> {
    let ell = vec![
        [0.0, 0.0],
        [0.0, 2.0],
        [1.0, 2.0],
        [1.0, 1.0],
        [2.0, 1.0],
        [2.0, 0.0],
    ];
    let ring = |sweep_deg| Shape::Sector {
        center: [0.0; 2],
        radius: 2.0,
        inner_radius: 1.5,
        start_deg: 10.0,
        sweep_deg,
    };
    vec![
        circle(1.0, 2.0, 1.0),
        rectangle(0.0, 1.0, 3.0, 0.5),
        Shape::Ellipse {
            center: [0.0; 2],
            radii: [3.0, 0.4],
            rotation_deg: 20.0,
        },
        sector(2.0, 0.0, 100.0),
        sector(2.0, 0.0, 290.0),
        ring(200.0),
        Shape::Polygon {
            points: ell.clone(),
        },
        Shape::Polygon {
            points: vec![[0.0, 0.0], [4.0, 0.2], [0.0, 0.4]],
        },
        Shape::Smooth {
            points: ell,
            corners: vec![3],
        },
    ]
}

#[test]
fn a_coat_has_its_thickness_on_any_shape() {
    for shape in awkward_shapes() {
        for thickness in [0.02, 0.3] {
            let mut desk = Desk::with([shape.clone()]);
            add_coat(&mut desk.document, thickness).unwrap();
            let nesting = desk.nesting();
            assert_eq!(nesting.parent(0), Some(1));
            let (least, most) = distances(&nesting.outlines()[1], &nesting.outlines()[0]);
            assert!(
                most - least < 1e-8 && (most - thickness).abs() < 1e-8,
                "{shape:?}: {least} to {most}"
            );
        }
    }
}

#[test]
fn a_coat_bridges_a_slit_that_it_cannot_enter() {
    let slit_ring = Shape::Sector {
        center: [0.0; 2],
        radius: 2.0,
        inner_radius: 1.5,
        start_deg: 0.0,
        sweep_deg: 355.0,
    };
    let mut desk = Desk::with([slit_ring]);
    add_coat(&mut desk.document, 0.3).unwrap();
    assert_eq!(desk.nesting().parent(0), Some(1));
}

#[test]
fn a_circle_becomes_a_coated_cable() {
    let mut desk = Desk::with([circle(0.0, 0.0, 1.0)]);
    split(&mut desk.document, 3, 0.1).unwrap();
    let nesting = desk.nesting();
    let (gap, _) = distances(&nesting.outlines()[0], &nesting.outlines()[1]);
    assert!((gap - 0.1).abs() < 1e-9);
    for add in [add_jacket, add_coat] {
        assert_eq!(
            suits_jacket(&desk.document),
            desk.document.selection().len() > 1
        );
        let thickness = suggested_thickness(&desk.document);
        add(&mut desk.document, thickness).unwrap();
    }
    assert_eq!(desk.shape(3), &circle(0.0, 0.0, 1.2));
    assert_eq!(
        desk.nesting().tree(),
        [(4, 0), (3, 1), (0, 2), (1, 2), (2, 2)]
    );
}

#[test]
fn sectors_with_no_gap_fill_what_was_split() {
    for count in [2, 7] {
        let mut desk = Desk::with([circle(0.0, 0.0, 1.0), circle(0.0, 0.0, 2.0)]);
        desk.document.select(vec![1]);
        split(&mut desk.document, count, 0.0).unwrap();
        let area: f64 = desk.nesting().outlines().iter().map(Outline::area).sum();
        assert!((area - 4.0 * PI).abs() < 1e-9);
    }
}

#[test]
fn a_core_lies_inside_any_shape() {
    for shape in awkward_shapes() {
        let mut desk = Desk::with([shape]);
        add_core(&mut desk.document).unwrap();
        assert_eq!(desk.nesting().parent(1), Some(0));
    }
}

#[test]
fn copies_and_nudges_take_the_contents_along() {
    let mut desk = Desk::with([circle(0.0, 0.0, 1.0), circle(0.0, 0.0, 0.5)]);
    desk.document.select(vec![0]);
    duplicate(&mut desk.document);
    assert_eq!(desk.nesting().tree(), [(0, 0), (1, 1), (2, 0), (3, 1)]);
    nudge(&mut desk.document, Vec2::new(0.0, 0.1));
    assert_eq!(desk.shape(3), &circle(2.2, 0.1, 0.5));
}

#[test]
fn a_sweep_follows_its_body_when_another_is_deleted() {
    let mut desk = Desk::with([circle(0.0, 0.0, 1.0), circle(0.0, 0.0, 0.5)]);
    let sweep = |path: &str| Some(SweepSettings::new(path.parse().unwrap(), 0.1, 0.9));
    desk.document
        .edit(|scenario| scenario.studies.sweep = sweep("bodies[1].shape.radius"));
    for expected in [sweep("bodies[0].shape.radius"), None] {
        desk.document.select(vec![0]);
        delete(&mut desk.document);
        assert_eq!(desk.document.scenario().studies.sweep, expected);
    }
}

#[test]
fn another_unit_keeps_the_size_in_wavelengths() {
    let mut desk = Desk::with([circle(0.1, 0.0, 0.3)]);
    let frequency = desk.document.scenario().frequency();
    desk.document
        .edit(|scenario| convert_unit(scenario, Unit::Mm));
    assert_eq!(desk.shape(0), &circle(100.0, 0.0, 300.0));
    assert!((desk.document.scenario().frequency() / frequency - 1.0).abs() < 1e-13);
}
