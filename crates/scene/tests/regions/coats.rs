//! Coats against closed forms, and against the distance from their cores.

use std::f64::consts::PI;

use kurbo::Point;
use nacre_scene::{Error, Layout, Outline, Scenario, Shape};
use serde_json::{Value, json};

use crate::random::Random;

/// The bodies are named a, b, c and so on.
fn layout(shapes: &[Value]) -> Result<Layout, Error> {
    let body =
        |(name, shape): (char, &Value)| json!({"name": name, "shape": shape, "material": {}});
    let bodies: Vec<Value> = ('a'..).zip(shapes).map(body).collect();
    let scenario = json!({"wavelength": 1, "bodies": bodies});
    Layout::of(&Scenario::from_json(&scenario.to_string())?)
}

fn coat(of: &str, thickness: f64) -> Value {
    json!({"type": "coat", "of": of, "thickness": thickness})
}

fn with(mut shape: Value, field: &str, value: Value) -> Value {
    shape[field] = value;
    shape
}

fn polygon(points: Value) -> Value {
    json!({"type": "polygon", "points": points})
}

fn disc() -> Value {
    json!({"type": "circle", "radius": 1})
}

fn ell() -> Value {
    polygon(json!([[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]))
}

/// A square of side 3, with a slot 1 wide and 2 deep.
fn slotted() -> Value {
    polygon(json!([
        [0, 0],
        [3, 0],
        [3, 3],
        [2, 3],
        [2, 1],
        [1, 1],
        [1, 3],
        [0, 3]
    ]))
}

#[test]
fn areas_match_closed_forms() {
    let ellipse = json!({"type": "ellipse", "radii": [2, 1], "rotation_deg": 20});
    let ring =
        json!({"type": "sector", "radius": 2, "inner_radius": 1, "start_deg": 0, "sweep_deg": 360});
    let square = json!({"type": "rectangle", "width": 2, "height": 2});
    let left = json!({"type": "rectangle", "center": [-5, 0], "width": 10, "height": 10});
    let along = |thickness: f64, ends: Value| with(coat("a", thickness), "along", ends);
    // Over the slot's mouth, two arcs of radius 1 meet at 60°.
    let mouth = 2.0 * (PI / 12.0 + 3f64.sqrt() / 8.0);
    let cases = [
        (vec![disc(), coat("a", 0.5), coat("b", 0.5)], 1.75 * PI),
        // Steiner's formula, with the perimeter 8·E(3/4).
        (
            vec![ellipse, coat("a", 0.5)],
            9.688_448_220_547_675 * 0.5 + 0.25 * PI,
        ),
        (vec![ell(), coat("a", 0.5)], 4.0 + 0.25 * (1.25 * PI - 1.0)),
        (
            vec![ell(), with(coat("a", 0.5), "corners", json!("mitre"))],
            5.0,
        ),
        (vec![slotted(), coat("a", 0.5)], 7.5 + 0.375 * PI),
        (vec![slotted(), coat("a", 1.0)], 13.0 + PI + mouth),
        (vec![ring.clone(), coat("a", 0.5)], 3.0 * PI),
        (vec![ring, coat("a", 1.0)], 6.0 * PI),
        (vec![disc(), with(coat("a", 1.0), "within", left)], 1.5 * PI),
        (vec![disc(), along(1.0, json!([0.9, 0.15]))], 0.75 * PI),
        (
            vec![
                disc(),
                coat("a", 1.0),
                with(coat("b", 1.0), "along", json!([0, 0.5])),
            ],
            2.5 * PI,
        ),
        (vec![square.clone(), along(0.5, json!([0, 0.25]))], 1.0),
        (
            vec![square.clone(), along(0.5, json!([0.125, 0.375]))],
            1.0 + PI / 16.0,
        ),
        (
            vec![square, along(0.5, json!([0, 0.25])), coat("b", 0.5)],
            1.5 + PI / 4.0,
        ),
        // One wall of the hollow corner, up to the corner's bisector.
        (vec![ell(), along(0.5, json!([0.375, 0.5]))], 0.375),
    ];
    for (shapes, expected) in cases {
        let layout = layout(&shapes).unwrap_or_else(|error| panic!("{error}: {shapes:?}"));
        let area = layout.outline(shapes.len() - 1).area();
        assert!(
            (area - expected).abs() < 1e-11,
            "{area} for {expected}: {shapes:?}"
        );
    }
}

#[test]
fn a_coat_of_a_circle_is_a_circle() {
    let bar = json!({"type": "rectangle", "center": [9, 0], "width": 1, "height": 1});
    let plain = [disc(), coat("a", 0.5), coat("b", 0.25)];
    for shapes in [
        plain.to_vec(),
        [&plain[..], &[bar, coat("d", 0.1)]].concat(),
    ] {
        let layout = layout(&shapes).unwrap();
        let faces = &layout.arrangement().faces;
        assert_eq!(faces[2].outline.as_circle(), Some((Point::ZERO, 1.75)));
        assert_eq!((faces[0].parent, faces[1].parent), (Some(1), Some(2)));
    }
}

#[test]
fn faults_are_named() {
    for (shapes, words) in [
        (
            vec![disc(), coat("aa", 0.1)],
            "no body has that name; did you mean `a`",
        ),
        (vec![coat("a", 0.1)], "cycle"),
        (
            vec![disc(), coat("c", 0.1), coat("b", 0.1)],
            "\"b\" is a coat of body 3 \"c\", which",
        ),
        (
            vec![disc(), coat("a", -0.1)],
            "`thickness` must be positive",
        ),
        (
            vec![disc(), coat("a", 1e-12)],
            "thick on a core of this size",
        ),
        (vec![disc(), coat("a", 0.1), coat("a", 0.1)], "identical"),
        (
            vec![disc(), with(coat("a", 0.1), "along", json!([0.2, 0.2]))],
            "same place",
        ),
        (
            vec![disc(), with(coat("a", 0.1), "within", coat("a", 1.0))],
            "plain shape",
        ),
    ] {
        let error = layout(&shapes).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

/// A star with deep hollows, as a polygon or a spline.
fn star(random: &mut Random) -> Value {
    let count = 5 + random.below(12) as usize;
    let point = |i: usize| {
        let (angle, radius) = (
            2.0 * PI * i as f64 / count as f64,
            0.5 + 0.6 * random.unit(),
        );
        [0.4 + radius * angle.cos(), 0.4 + radius * angle.sin()]
    };
    let points: Vec<_> = (0..count).map(point).collect();
    let kind = ["polygon", "smooth"][random.below(2) as usize];
    json!({"type": kind, "points": points})
}

/// Two coats on one core or on two, and a partial coat over them.
fn check(seed: u64) {
    let mut random = Random::new(seed);
    let chance = [0.0, 0.1, 0.5][seed as usize % 3];
    let first = match random.below(2) == 0.0 {
        true => star(&mut random),
        false => json!(random.shape(chance)),
    };
    let mut shapes = vec![first, json!(random.shape(chance))];
    shapes.truncate(1 + usize::from(random.below(3) == 0.0));
    if layout(&shapes).is_err() {
        return;
    }
    let cores = (shapes.iter())
        .map(|it| Outline::of(&serde_json::from_value::<Shape>(it.clone()).unwrap()));
    let cores: Vec<Outline> = cores.collect();
    let [inner, outer] = [(); 2].map(|()| 0.075 * (1.0 + random.below(4)) + random.nudge(chance));
    let (also, name) = [(json!([]), "b"), (json!(["b"]), "c")][cores.len() - 1].clone();
    shapes.extend([with(coat("a", inner), "also", also), coat(name, outer)]);
    let context = |shapes: &[Value]| format!("seed {seed}: {}", json!(shapes));
    let whole = layout(&shapes).unwrap_or_else(|error| panic!("{error} {}", context(&shapes)));
    let ends = [(); 2].map(|()| random.below(16) / 16.0 + random.nudge(chance));
    shapes[cores.len()]["along"] = json!(ends);
    shapes.pop();
    let partial = layout(&shapes).inspect_err(|error| {
        let is_named = ["hollow", "same place"]
            .iter()
            .any(|it| error.to_string().contains(it));
        assert!(is_named, "{error} {}", context(&shapes));
    });
    for _ in 0..200 {
        let point = Point::new(4.0 * random.unit() - 1.5, 4.0 * random.unit() - 1.5);
        let distance = cores
            .iter()
            .map(|it| it.signed_distance(point))
            .fold(f64::MAX, f64::min);
        let levels = [0.0, inner, inner + outer];
        if levels.iter().any(|level| (level - distance).abs() < 1e-5) {
            continue;
        }
        let expected = levels.iter().position(|&level| distance < level);
        let layer = |layout: &Layout| {
            layout
                .body_at(point)
                .map(|it| (it + 1).saturating_sub(cores.len()))
        };
        assert_eq!(layer(&whole), expected, "{point} {}", context(&shapes));
        if let Some(found) = partial.as_ref().ok().and_then(layer) {
            assert_eq!(Some(found), expected, "{point} {}", context(&shapes));
        }
    }
}

#[test]
fn random_coats_agree_with_the_distance_from_their_cores() {
    // The last two have a fold inside one chord, and a hollow cusp.
    (0..150).chain([2154, 4234]).for_each(check);
}

#[test]
#[ignore = "slow"]
fn many_random_coats_agree_with_the_distance_from_their_cores() {
    let fails = |&seed: &u64| std::panic::catch_unwind(|| check(seed)).is_err();
    assert_eq!((150..10_000).filter(fails).collect::<Vec<_>>(), [0; 0]);
}
