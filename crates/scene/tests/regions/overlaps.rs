//! Random overlaps against point sampling.

use kurbo::{Point, Vec2};
use nacre_scene::{Body, Layout, Material, Outline, Scenario, Shape};
use serde_json::json;

use crate::random::Random;

/// The body that the rule gives at a point, or `None` where the point is too near an outline to tell.
fn winner(scenario: &Scenario, outlines: &[(Outline, f64)], point: Point) -> Option<Option<usize>> {
    let mut best: Option<usize> = None;
    for (body, (outline, area)) in outlines.iter().enumerate() {
        let distance = outline.signed_distance(point);
        if distance.abs() < 5e-6 {
            return None;
        }
        let beats = |other: usize| {
            let [own, others] = [body, other].map(|it| scenario.bodies[it].priority);
            own > others || own == others && *area < outlines[other].1 * (1.0 + 1e-11)
        };
        if distance < 0.0 && best.is_none_or(beats) {
            best = Some(body);
        }
    }
    Some(best)
}

fn check(seed: u64) {
    let mut random = Random::new(seed);
    let chance = [0.0, 0.1, 0.5][seed as usize % 3];
    let mut scenario = Scenario::default();
    for _ in 0..2 + random.below(7) as usize {
        let mut body = Body::new(random.shape(chance), Material::default());
        body.priority = (random.below(5) as i32 - 2) / 2;
        scenario.bodies.push(body);
    }
    let context = || format!("seed {seed}: {}", json!(scenario.bodies));
    let outlines: Vec<_> = (scenario.bodies.iter())
        .map(|body| (Outline::of(&body.shape), Outline::of(&body.shape).area()))
        .collect();
    let layout = match Layout::of(&scenario) {
        Ok(layout) => layout,
        Err(error) => {
            assert!(
                error.to_string().contains("identical"),
                "{error} {}",
                context()
            );
            let [a, b] = [0, 1].map(|it| &outlines[error.bodies()[it]].0);
            let is_on_b = |&point: &Point| b.signed_distance(point).abs() < 1e-5;
            assert!(a.flatten(1e-2).iter().all(is_on_b), "{}", context());
            return;
        }
    };
    for _ in 0..100 {
        let point = Point::new(4.0 * random.unit() - 1.5, 4.0 * random.unit() - 1.5);
        if let Some(expected) = winner(&scenario, &outlines, point) {
            assert_eq!(layout.body_at(point), expected, "{point} {}", context());
        }
    }
    let arrangement = layout.arrangement();
    let walls = &arrangement.walls;
    for (wall, faces) in walls.walls.iter().zip(arrangement.faces_beside()) {
        let owners = faces.map(|face| face.map(|face| arrangement.faces[face].owner));
        assert_ne!(owners[0], owners[1], "{}", context());
        for (t, end) in wall.range.into_iter().zip(wall.ends) {
            let miss = wall.curve.at(t).distance(walls.vertices[end]);
            assert!(miss < 5e-6, "{miss} {}", context());
        }
        let t = wall.parameter(random.unit());
        let left: Vec2 = wall.curve.tangent(t).turn_90() * 1e-5;
        // Each side is tested only where no other wall lies between the point and this one.
        let is_clear = |(outline, _): &(Outline, f64)| {
            !(1e-12..2e-5).contains(&outline.signed_distance(wall.curve.at(t)).abs())
        };
        let is_long =
            (wall.ends.iter()).all(|&end| walls.vertices[end].distance(wall.curve.at(t)) > 1e-2);
        for (owner, step) in owners.into_iter().zip([left, -left]) {
            let expected = winner(&scenario, &outlines, wall.curve.at(t) + step);
            if let Some(expected) = expected.filter(|_| is_long && outlines.iter().all(is_clear)) {
                assert_eq!(owner, expected, "{wall:?} {}", context());
            }
        }
    }
    for sides in &walls.sides {
        let mut balance = vec![0; walls.vertices.len()];
        for side in sides {
            let ends = walls.walls[side.wall].ends;
            balance[ends[usize::from(side.reversed)]] += 1;
            balance[ends[usize::from(!side.reversed)]] -= 1;
        }
        assert!(balance.iter().all(|&it| it == 0), "{}", context());
    }
}

#[test]
fn random_overlaps_agree_with_point_sampling() {
    (0..300).for_each(check);
}

#[test]
#[ignore = "slow"]
fn many_random_overlaps_agree_with_point_sampling() {
    let fails = |&seed: &u64| std::panic::catch_unwind(|| check(seed)).is_err();
    assert_eq!((300..30_000).filter(fails).collect::<Vec<_>>(), [0; 0]);
}

#[test]
fn a_knife_cuts_a_disc_into_its_two_segments() {
    let outline = |value| Outline::of(&serde_json::from_value::<Shape>(value).unwrap());
    let disc = outline(json!({"type": "circle", "radius": 1}));
    let knife = outline(json!({"type": "rectangle", "center": [0, 2.5], "width": 9, "height": 4}));
    let cut = nacre_scene::geometry::arrange_cut(&[(&disc, 0)], &[&knife], 0.0).unwrap();
    let cap = std::f64::consts::FRAC_PI_3 - 0.75f64.sqrt() / 2.0;
    assert_eq!((cut.faces.len(), cut.walls.walls.len()), (2, 3));
    assert_eq!(cut.faces[1].knives, [0]);
    assert!((cut.faces[1].outline.area() - cap).abs() < 1e-12);
}

#[test]
fn a_sliver_is_merged_only_far_below_the_tolerance_and_never_in_metal() {
    let walls = |materials: [serde_json::Value; 2], sliver: f64, tolerance: f64| {
        let square = |x: f64, side: f64| json!({"type": "rectangle", "center": [x, 0], "width": side, "height": side});
        let shapes = [square(0.0, 1.0), square(0.3 + sliver, 0.4)];
        let bodies = [0, 1].map(|it| json!({"shape": shapes[it], "material": materials[it]}));
        let scenario =
            json!({"wavelength": 1, "bodies": bodies, "solver": {"tolerance": tolerance}});
        let layout = Layout::of(&Scenario::from_json(&scenario.to_string()).unwrap()).unwrap();
        layout.walls().walls.len()
    };
    let glass = || [json!({"eps": 2}), json!({"eps": 4})];
    let (flush, proud) = (walls(glass(), 0.0, 1e-3), walls(glass(), 0.1, 1e-3));
    assert!(flush < proud);
    assert_eq!(walls(glass(), 1e-8, 1e-3), flush);
    assert_eq!(walls(glass(), 1e-8, 1e-6), proud);
    assert_eq!(walls([json!("pec"), json!({"eps": 4})], 1e-8, 1e-3), proud);
}
