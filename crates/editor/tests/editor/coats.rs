//! Coats through every edit, and the order of bodies that overlap.

use std::f64::consts::PI;

use kurbo::{Point, Vec2};
use nacre_editor::commands::{self, Repetition, add_coat};
use nacre_editor::transform::{Mirror, convert_unit};
use nacre_editor::{Handle, Tool, coat_ends};
use nacre_scene::{Material, Shape, Unit};

use crate::{Desk, circle, rectangle};

impl Desk {
    fn area(&self, body: usize) -> f64 {
        self.nesting().outlines()[body].area()
    }

    fn shows(&self, x: f64, y: f64) -> Option<usize> {
        self.nesting().body_at(Point::new(x, y))
    }

    /// Paints along the unit circle, from one angle in degrees to another.
    fn paint_arc(&mut self, from: f64, to: f64) {
        let at = |step| Vec2::from_angle((from + (to - from) * f64::from(step) / 8.0).to_radians());
        self.editor.choose(Tool::Brush);
        self.editor.brush_thickness = Some(0.5);
        self.stroke(&Vec::from_iter((0..=8).map(|step| at(step).into())));
    }
}

/// A unit disc under coats that are each 0.5 thick.
fn rod(coats: usize) -> Desk {
    let mut desk = Desk::with([circle(0.0, 0.0, 1.0)]);
    (0..coats).for_each(|_| add_coat(&mut desk.document, 0.5).unwrap());
    desk
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-7, "{found}, not {expected}");
}

#[test]
fn a_coat_follows_its_core_and_has_a_handle() {
    let mut desk = rod(1);
    desk.drag_handle(0, Handle::Radius, (2.0, 0.0));
    assert_near(desk.area(1), PI * (2.5 * 2.5 - 4.0));
    desk.drag_handle(1, Handle::Thickness, (0.0, 3.0));
    assert_eq!(desk.shape(1), &Shape::coat("circle 1", 1.0));
    desk.stroke(&[(-2.5, 0.0), (-1.5, 0.0)]);
    assert_eq!(desk.shape(0), &circle(1.0, 0.0, 2.0));
    desk.document.edit(|it| convert_unit(it, Unit::Cm));
    assert_eq!(desk.shape(1), &Shape::coat("circle 1", 100.0));
}

#[test]
fn a_new_coat_goes_over_those_that_are_there() {
    let mut desk = rod(0);
    desk.paint_arc(90.0, 270.0);
    for _ in 0..2 {
        desk.document.select(vec![0]);
        add_coat(&mut desk.document, 0.25).unwrap();
    }
    let left = [-1.2, -1.6, -1.9, -2.1].map(|x| desk.shows(x, 0.0));
    assert_eq!(left, [Some(1), Some(2), Some(3), None]);
    assert_eq!(
        [1.2, 1.4, 1.6].map(|x| desk.shows(x, 0.0)),
        [Some(2), Some(3), None]
    );
}

#[test]
fn overlapping_parts_share_one_coat() {
    let mut desk = Desk::with([rectangle(0.0, 0.0, 4.0, 1.0), rectangle(0.0, 0.0, 1.0, 3.0)]);
    add_coat(&mut desk.document, 0.25).unwrap();
    // A cross has eight convex corners and four hollow ones.
    assert_near(desk.area(2), 14.0 * 0.25 + (2.0 * PI - 4.0) * 0.0625);
    desk.document.select(vec![1]);
    commands::delete(&mut desk.document);
    assert_near(desk.area(1), 10.0 * 0.25 + PI * 0.0625);
}

#[test]
fn a_stroke_paints_a_stretch_whose_ends_can_be_dragged() {
    let mut desk = rod(0);
    desk.paint_arc(90.0, -180.0);
    assert_eq!(coat_ends(desk.shape(1)), Some([0.5, 0.25]));
    assert_eq!(desk.document.selection(), [1]);
    desk.drag_handle(1, Handle::End(1), (1.2, 0.0));
    assert_near(desk.area(1), 1.25 * PI / 2.0);
    desk.drag_handle(1, Handle::End(0), (0.0, -1.2));
    assert_eq!(coat_ends(desk.shape(1)), Some([0.75, 0.0]));
    (0..3).for_each(|_| desk.document.undo());
    desk.paint_arc(10.0, 400.0);
    assert_near(desk.area(1), 1.25 * PI);
}

#[test]
fn a_partial_coat_turns_and_reflects_with_its_core() {
    let triangle = Shape::Polygon {
        points: vec![[1.0, 0.0], [0.0, 1.0], [-2.0, -1.0]],
    };
    for core in [circle(0.0, 0.0, 1.0), triangle] {
        let mut desk = Desk::with([core]);
        desk.paint_arc(10.0, 80.0);
        let area = desk.area(1);
        desk.document.select(vec![0]);
        commands::mirror(&mut desk.document, Mirror::Vertical(0.0), false).unwrap();
        assert_eq!(desk.shows(-0.8, 0.8), Some(1));
        let ring = Repetition::Ring {
            count: 2,
            center: Point::new(5.0, 0.0),
        };
        commands::repeat(&mut desk.document, ring).unwrap();
        assert_eq!(desk.shows(10.8, -0.8), Some(3));
        assert_near(desk.area(3), area);
    }
}

#[test]
fn coats_outlive_renaming_and_deleting_or_go_with_their_core() {
    let mut desk = rod(2);
    commands::rename(&mut desk.document, 0, Some("rod".into())).unwrap();
    assert_eq!(desk.shape(1), &Shape::coat("rod", 0.5));
    for name in [None, Some("coat 2".into())] {
        commands::rename(&mut desk.document, 0, name).unwrap_err();
    }
    let whole = desk.document.scenario().clone();
    for (body, left) in [(1, 2), (0, 0)] {
        commands::hide(&mut desk.document, &[2]);
        desk.document.select(vec![body]);
        commands::delete(&mut desk.document);
        let hidden = Vec::from_iter(0..desk.document.scenario().hidden.len());
        commands::show(&mut desk.document, &hidden);
        assert_eq!(desk.nesting().outlines().len(), left);
        assert_eq!(desk.shows(1.2, 0.0), (left == 2).then_some(1));
        while desk.document.scenario() != &whole {
            assert!(desk.document.can_undo());
            desk.document.undo();
        }
    }
    commands::hide(&mut desk.document, &[0]);
    assert!(desk.document.scenario().bodies.is_empty());
    commands::show(&mut desk.document, &[1]);
    assert_eq!(desk.document.scenario(), &whole);
}

#[test]
fn copies_and_sectors_keep_their_coats() {
    let mut desk = rod(2);
    commands::duplicate(&mut desk.document);
    assert_eq!(
        desk.nesting().tree(),
        [(2, 0), (1, 1), (0, 2), (5, 0), (4, 1), (3, 2)]
    );
    desk.document.select(vec![1]);
    commands::split(&mut desk.document, 3, 0.0).unwrap();
    assert_near(desk.area(1), PI * (4.0 - 2.25));
}

#[test]
fn order_decides_an_overlap_and_keeps_contents_in_front() {
    let mut desk = Desk::with([
        circle(0.0, 0.0, 2.0),
        circle(-1.0, 0.0, 0.3),
        circle(2.0, 0.0, 1.0),
        circle(0.0, 0.0, 9.0),
    ]);
    let shown = |desk: &Desk| [-1.0, 1.5, 2.5].map(|x| desk.shows(x, 0.0).unwrap());
    assert_eq!(shown(&desk), [1, 2, 2]);
    desk.document.select(vec![0]);
    commands::bring_forward(&mut desk.document).unwrap();
    assert_eq!(shown(&desk), [1, 0, 2]);
    commands::send_back(&mut desk.document).unwrap();
    assert_eq!(shown(&desk), [1, 2, 2]);
}

#[test]
fn a_cut_takes_the_material_around_what_it_cuts() {
    for x in [0.0, 1.0] {
        let mut desk = Desk::with([
            circle(0.0, 0.0, 1.0),
            circle(x, 0.0, 0.5),
            circle(0.0, 0.0, 3.0),
        ]);
        let water = Material::dielectric(80.0, 0.0);
        desk.document
            .edit(|it| it.bodies[2].material = water.clone());
        desk.document.select(vec![1]);
        commands::cut_out(&mut desk.document).unwrap();
        assert_eq!(desk.document.scenario().bodies[1].material, water);
        assert_eq!(desk.shows(x - 0.2, 0.0), Some(1));
    }
}

#[test]
fn a_covered_body_is_known_and_stays_when_its_cover_moves() {
    let mut desk = Desk::with([circle(0.0, 0.0, 1.0), circle(0.0, 0.0, 0.3)]);
    desk.document.edit(|it| it.bodies[0].priority = 1);
    assert!(desk.nesting().is_covered(1));
    desk.stroke(&[(-0.6, 0.0), (2.4, 0.0)]);
    assert_eq!(desk.shows(0.0, 0.0), Some(1));
}
