use kurbo::Point;
use nacre_editor::{Handle, Pointer, Tool};
use nacre_scene::{Outline, Shape, Source};

use crate::{Desk, circle, rectangle, sector};

#[test]
fn each_tool_draws_its_shape() {
    let ellipse = Shape::Ellipse {
        center: [1.0, 1.0],
        radii: [1.5, 0.5],
        rotation_deg: 0.0,
    };
    for (tool, stroke, shape) in [
        (
            Tool::Circle,
            [(1.0, 1.0), (1.6, 1.8)],
            circle(1.0, 1.0, 1.0),
        ),
        (
            Tool::Rectangle,
            [(1.0, 1.0), (-2.0, 2.0)],
            rectangle(-0.5, 1.5, 3.0, 1.0),
        ),
        (Tool::Ellipse, [(1.0, 1.0), (2.5, 0.5)], ellipse),
        (
            Tool::Sector,
            [(0.02, 0.0), (0.01, 2.0)],
            sector(2.0, 45.0, 90.0),
        ),
    ] {
        let mut desk = Desk::with([]);
        desk.draw(tool, &stroke);
        assert_eq!(desk.shape(0), &shape);
        assert_eq!(desk.editor.tool(), Tool::Select);
        assert_eq!(desk.document.selection(), [0]);
    }
}

#[test]
fn a_polygon_closes_on_its_first_point_and_takes_new_points() {
    let mut desk = Desk::with([]);
    desk.editor.choose(Tool::Polygon);
    for point in [(0.0, 0.0), (2.0, 0.0), (0.0, 1.0), (0.03, 0.0)] {
        desk.stroke(&[point]);
    }
    let triangle = Shape::Polygon {
        points: vec![[0.0, 0.0], [2.0, 0.0], [0.0, 1.0]],
    };
    assert_eq!(desk.shape(0), &triangle);
    let on_edge = desk.pointer((1.0, 0.02));
    desk.editor.double_click(&mut desk.document, on_edge);
    assert!(matches!(desk.shape(0), Shape::Polygon { points } if points[1] == [1.0, 0.0]));
    desk.editor.double_click(&mut desk.document, on_edge);
    assert_eq!(desk.shape(0), &triangle);
}

#[test]
fn a_shaky_loop_that_overshoots_becomes_a_smooth_outline_of_few_points() {
    let stroke: Vec<_> = (0..390)
        .map(|degrees| {
            let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
            let radius = 2.0 + 0.015 * f64::from(degrees * 7 % 3 - 1);
            (radius * cos, radius * sin)
        })
        .collect();
    let mut desk = Desk::with([]);
    desk.draw(Tool::Freehand, &stroke);
    assert!(matches!(desk.shape(0), Shape::Smooth { points, .. } if points.len() <= 16));
    let area = desk.nesting().outlines()[0].area();
    assert!((area / (4.0 * std::f64::consts::PI) - 1.0).abs() < 0.03);
}

#[test]
fn a_radius_stops_at_both_neighbouring_layers() {
    let mut desk = Desk::with([1.0, 2.0, 3.0].map(|radius| circle(0.0, 0.0, radius)));
    for (to, allowed) in [
        (3.8, 2.94..3.0),
        (3.0, 2.94..3.0),
        (0.2, 1.0001..1.02),
        (2.37, 2.37..2.3701),
    ] {
        desk.drag_handle(1, Handle::Radius, (to, 0.0));
        let radius = Handle::Radius.length(desk.shape(1)).unwrap();
        assert!(allowed.contains(&radius), "{radius} after a drag to {to}");
        assert_eq!(desk.nesting().tree(), [(2, 0), (1, 1), (0, 2)]);
    }
}

#[test]
fn a_body_carries_its_contents_and_snaps_to_a_centre_exactly() {
    let middle = 1.0 / 3.0;
    let mut desk = Desk::with([
        circle(middle, middle, 1.5),
        circle(-2.5, 2.0, 0.8),
        circle(-2.3, 2.0, 0.2),
    ]);
    desk.stroke(&[(-3.0, 2.0), (-0.14, 0.31)]);
    let offset = nacre_editor::transform::center(desk.shape(1)) - Point::new(middle, middle);
    assert_eq!(offset.length(), 0.0);
    assert_eq!(desk.nesting().tree(), [(0, 0), (1, 1), (2, 2)]);
}

#[test]
fn edges_snap_to_touch_whichever_body_is_wider() {
    let top = 0.123_456;
    for (moved, fixed) in [(1.0, 4.0), (4.0, 1.0)] {
        let mut desk = Desk::with([
            rectangle(0.0, 0.0, fixed, 2.0 * top),
            rectangle(0.2, 2.0, moved, 0.5),
        ]);
        desk.stroke(&[(0.2, 2.0), (0.2, 0.34)]);
        assert!((desk.nesting().outlines()[1].bounds().y0 - top).abs() < 1e-13);
    }
}

#[test]
fn alt_turns_snapping_off() {
    let mut desk = Desk::with([circle(2.0, 0.0, 0.5)]);
    let (from, to) = (desk.pointer((2.0, 0.0)), desk.pointer((0.03, 0.0)));
    desk.editor.press(&mut desk.document, from);
    desk.editor.drag(&mut desk.document, to);
    assert_eq!(desk.shape(0), &circle(0.0, 0.0, 0.5));
    desk.editor
        .drag(&mut desk.document, Pointer { alt: true, ..to });
    assert_eq!(desk.shape(0), &circle(0.03, 0.0, 0.5));
}

#[test]
fn a_sector_closes_its_gap_on_its_neighbour() {
    let mut desk = Desk::with([sector(2.0, 0.0, 40.0), sector(2.0, 67.3, 90.0)]);
    let (sin, cos) = 68f64.to_radians().sin_cos();
    desk.drag_handle(0, Handle::EndAngle, (2.0 * cos, 2.0 * sin));
    assert_eq!(desk.shape(0), &sector(2.0, 0.0, 67.3));
    desk.drag_handle(0, Handle::StartAngle, (0.0, -2.0));
    assert_eq!(desk.shape(0), &sector(2.0, -90.0, 157.3));
    assert_eq!(desk.nesting().children(None), [0, 1]);
}

#[test]
fn a_rectangle_resizes_by_side_and_corner_and_turns_with_its_contents() {
    let mut desk = Desk::with([rectangle(0.0, 0.0, 2.0, 1.0), circle(0.5, 0.0, 0.2)]);
    desk.drag_handle(0, Handle::Axis(0), (1.5, 0.3));
    assert_eq!(desk.shape(0), &rectangle(0.0, 0.0, 3.0, 1.0));
    desk.drag_handle(0, Handle::Corner(0), (1.5, 1.5));
    assert_eq!(desk.shape(0), &rectangle(0.0, 0.5, 3.0, 2.0));
    desk.drag_handle(0, Handle::Rotation, (-2.0, 0.52));
    assert_eq!(Outline::of(desk.shape(0)).bounds().height(), 3.0);
    assert_eq!(desk.shape(1), &circle(0.5, 1.0, 0.2));
}

#[test]
fn the_arrow_sets_the_direction_of_travel() {
    let mut desk = Desk::with([circle(0.0, 0.0, 1.0)]);
    let tail = desk
        .editor
        .view
        .to_world(desk.editor.source_pixel(desk.document.scenario()));
    desk.stroke(&[tail.into(), (0.02, 3.0)]);
    assert_eq!(
        desk.document.scenario().source,
        Source::PlaneWave {
            direction_deg: 270.0
        }
    );
}

#[test]
fn a_gesture_is_one_undo_step_and_escape_leaves_none() {
    let mut desk = Desk::with([circle(0.0, 0.0, 1.0)]);
    desk.stroke(&[(0.0, 0.0), (1.0, 0.0), (1.5, 0.0), (2.0, 0.0)]);
    let (from, to) = (desk.pointer((2.0, 0.0)), desk.pointer((2.0, 2.0)));
    desk.editor.press(&mut desk.document, from);
    desk.editor.drag(&mut desk.document, to);
    desk.editor.escape(&mut desk.document);
    desk.editor.release(&mut desk.document);
    assert_eq!(desk.shape(0), &circle(2.0, 0.0, 1.0));
    desk.document.undo();
    assert_eq!(desk.shape(0), &circle(0.0, 0.0, 1.0));
    assert!(!desk.document.can_undo());
    desk.document.redo();
    assert_eq!(desk.shape(0), &circle(2.0, 0.0, 1.0));
}

#[test]
fn a_pinch_keeps_the_plane_under_both_fingers() {
    let mut view = Desk::with([]).editor.view;
    let from = [Point::new(100.0, 200.0), Point::new(200.0, 200.0)];
    let to = [Point::new(50.0, 260.0), Point::new(350.0, 260.0)];
    let held = from.map(|pixel| view.to_world(pixel));
    view.pinch(from, to);
    for (place, pixel) in held.into_iter().zip(to) {
        assert!(view.to_screen(place).distance(pixel) < 1e-9);
    }
}

#[test]
fn wires_and_plates_move_when_taken_from_beside() {
    let mut desk = Desk::with([circle(0.0, 0.0, 0.03), rectangle(2.0, 0.0, 0.01, 2.0)]);
    desk.stroke(&[(0.05, 0.0), (0.05, 1.0)]);
    assert_eq!(desk.shape(0), &circle(0.0, 1.0, 0.03));
    desk.stroke(&[(2.03, 0.5), (3.03, 0.5)]);
    assert_eq!(desk.shape(1), &rectangle(3.0, 0.0, 0.01, 2.0));
}

#[test]
fn a_finger_moves_a_small_circle_by_its_middle() {
    let mut desk = Desk::with([circle(0.0, 0.0, 0.15)]);
    let [from, to] = [(0.0, 0.0), (1.0, 0.0)].map(|place| Pointer {
        is_finger: true,
        ..desk.pointer(place)
    });
    desk.editor.press(&mut desk.document, from);
    desk.editor.drag(&mut desk.document, to);
    assert_eq!(desk.shape(0), &circle(1.0, 0.0, 0.15));
}
