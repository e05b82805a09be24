//! Outlines against closed forms, and nesting against drawings whose answer is plain.

use std::f64::consts::{PI, TAU};

use kurbo::Point;
use nacre_scene::{Body, Error, Layout, Material, Outline, Scenario, Shape};
use serde_json::{Value, json};

fn shape(value: Value) -> Shape {
    serde_json::from_value(value).unwrap()
}

fn circle(x: f64, y: f64, radius: f64) -> Value {
    json!({"type": "circle", "center": [x, y], "radius": radius})
}

fn rectangle(x: f64, y: f64, width: f64, height: f64) -> Value {
    json!({"type": "rectangle", "center": [x, y], "width": width, "height": height})
}

fn sector(inner: f64, outer: f64, start: f64, sweep: f64) -> Value {
    json!({"type": "sector", "inner_radius": inner, "radius": outer, "start_deg": start, "sweep_deg": sweep})
}

fn ellipse(x: f64, y: f64, radii: [f64; 2]) -> Value {
    json!({"type": "ellipse", "center": [x, y], "radii": radii})
}

fn layout(shapes: &[Value]) -> Result<Layout, Error> {
    let mut scenario = Scenario::default();
    let body = |value: &Value| Body::new(shape(value.clone()), Material::default());
    scenario.bodies = shapes.iter().map(body).collect();
    Layout::of(&scenario)
}

fn shared_walls(shapes: &[Value]) -> usize {
    let walls = layout(shapes).unwrap().walls();
    walls.sides.iter().map(Vec::len).sum::<usize>() - walls.walls.len()
}

#[test]
fn areas_and_perimeters_match_closed_forms() {
    let ring = Outline::of(&shape(sector(1.0, 2.0, 30.0, 270.0)));
    assert!((ring.area() - 2.25 * PI).abs() < 1e-13);
    assert!((ring.perimeter() / (4.5 * PI + 2.0) - 1.0).abs() < 1e-13);
    let oval = Outline::of(&shape(ellipse(5.0, 0.0, [2.0, 1.0])));
    assert!((oval.area() - TAU).abs() < 1e-13);
    // 8·E(3/4), with the complete elliptic integral of the second kind.
    assert!((oval.perimeter() - 9.688_448_220_547_675).abs() < 1e-12);
    assert!((oval.bounds().x1 - 7.0).abs() < 1e-13);
}

#[test]
fn splines_approach_a_sampled_circle_at_fourth_order() {
    for corners in [vec![], vec![0, 7]] {
        let error = |count: usize| {
            let angles = (0..count).map(|i| -TAU * i as f64 / count as f64);
            let points: Vec<_> = angles.map(|angle| [angle.cos(), angle.sin()]).collect();
            let smooth = shape(json!({"type": "smooth", "points": points, "corners": corners}));
            (Outline::of(&smooth).area() - PI).abs()
        };
        assert!(
            error(40) < 1e-5 && error(400) < 1e-9,
            "{} {}",
            error(40),
            error(400)
        );
    }
}

#[test]
fn points_are_placed_rightly_beside_sharp_and_hollow_corners() {
    let dart = json!({"type": "polygon", "points": [[0, 0], [10, 0.1], [5, 0], [10, -0.1]]});
    let outline = Outline::of(&shape(dart));
    for (x, y, inside) in [
        (-1.0, 0.5, false),
        (-1.0, -0.5, false),
        (4.9, 0.0, true),
        (5.1, 0.0, false),
    ] {
        assert_eq!(outline.contains(Point::new(x, y)), inside, "({x}, {y})");
    }
}

#[test]
fn nesting_follows_the_geometry_in_any_order() {
    let shapes = [
        rectangle(0.0, 0.0, 1.0, 1.0),
        circle(0.0, 0.0, 5.0),
        circle(9.0, 0.0, 1.0),
        ellipse(0.0, 0.0, [3.0, 1.0]),
    ];
    let found = layout(&shapes).unwrap();
    assert_eq!(
        [0, 1, 2, 3].map(|body| found.parent(body)),
        [Some(3), None, None, Some(1)]
    );
    assert_eq!(found.body_at(Point::new(2.0, 0.0)), Some(3));
    let ring = layout(&[sector(1.0, 2.0, 0.0, 360.0), circle(0.0, 0.0, 1.0)]).unwrap();
    assert_eq!(ring.children(None), [0, 1]);
}

#[test]
fn crossings_are_found_however_slight() {
    for pair in [
        [
            rectangle(0.3, 0.0, 10.0, 0.01),
            rectangle(0.0, 0.7, 0.01, 10.0),
        ],
        [circle(0.0, 0.0, 1.0), circle(1.999_999, 0.0, 1.0)],
        [circle(0.13, 0.0, 1.0), rectangle(0.0, 1.999_999, 4.0, 2.0)],
        [ellipse(0.0, 0.0, [1.000_001, 0.5]), circle(0.0, 0.0, 1.0)],
        [rectangle(0.0, 0.0, 2.0, 1.0), rectangle(1.0, 0.0, 2.0, 1.0)],
        [sector(0.0, 1.0, 0.0, 100.0), sector(0.0, 1.0, 90.0, 100.0)],
    ] {
        let arrangement = layout(&pair).unwrap().arrangement().clone();
        let is_between = |faces: &[Option<usize>; 2]| faces.iter().all(Option::is_some);
        assert!(
            arrangement.faces_beside().iter().any(is_between),
            "{pair:?}"
        );
        assert!(arrangement.faces.iter().all(|face| face.parent.is_none()));
    }
}

#[test]
fn degenerate_outlines_are_named_for_what_they_are() {
    let polygon = |points: Value| json!({"type": "polygon", "points": points});
    for (shapes, word) in [
        (
            vec![circle(0.0, 0.0, 1.0), ellipse(0.0, 0.0, [1.0, 1.0])],
            "identical",
        ),
        (vec![polygon(json!([[0, 0], [1, 1], [2, 2]]))], "flat"),
        (
            vec![polygon(json!([[0, 0], [1, 1], [1, 0], [0, 1]]))],
            "crosses itself",
        ),
        (
            vec![polygon(json!([[0, 0], [2, 0], [1, 0], [1, 1]]))],
            "crosses itself",
        ),
        (
            vec![json!({"type": "smooth", "points": [[0, 0], [2, 1], [2, 0], [0, 1.5]]})],
            "crosses itself",
        ),
    ] {
        let message = layout(&shapes).unwrap_err().to_string();
        assert!(message.contains(word), "{shapes:?}: {message}");
    }
}

#[test]
fn touching_bodies_share_their_walls() {
    let thirds = [10.0, 130.0, 250.0].map(|start| sector(0.0, 1.0, start, 120.0));
    assert_eq!(shared_walls(&thirds), 3);
    assert_eq!(
        shared_walls(&[sector(0.0, 1.0, 0.0, 180.0), sector(0.0, 1.0, 180.0, 180.0)]),
        2
    );
    assert_eq!(
        shared_walls(&[circle(0.0, 0.0, 1.0), sector(1.0, 1.2, -60.0, 120.0)]),
        1
    );
    assert_eq!(
        shared_walls(&[rectangle(0.0, 0.0, 4.0, 1.0), rectangle(0.0, 1.0, 1.0, 1.0)]),
        1
    );
    assert_eq!(
        shared_walls(&[rectangle(0.0, 0.0, 2.0, 2.0), rectangle(0.5, 0.5, 1.0, 1.0)]),
        2
    );
    assert_eq!(
        shared_walls(&[
            rectangle(0.0, 0.0, 2.0, 2.0),
            rectangle(0.0, 0.0, 1.999_999, 1.999_999)
        ]),
        0
    );
}

#[test]
fn a_tangent_point_is_one_vertex_of_both_outlines() {
    for other in [
        circle(0.0, 3.0, 2.0),
        rectangle(0.3, 2.0, 4.0, 2.0),
        ellipse(0.0, 0.0, [3.0, 1.0]),
    ] {
        let walls = layout(&[circle(0.0, 0.0, 1.0), other.clone()])
            .unwrap()
            .walls();
        let is_contact =
            |vertex: usize| walls.vertices[vertex].distance(Point::new(0.0, 1.0)) < 1e-12;
        assert_eq!(
            (0..walls.vertices.len()).filter(|&v| is_contact(v)).count(),
            1,
            "{other}"
        );
        for sides in &walls.sides {
            assert!(
                sides
                    .iter()
                    .any(|side| is_contact(walls.walls[side.wall].ends[0])),
                "{other}"
            );
        }
    }
}
