//! Times the geometry of 20 bodies, from their shapes to the faces that the solver gets.

use std::f64::consts::TAU;
use std::hint::black_box;
use std::time::Instant;

use nacre_scene::{Layout, Scenario};
use serde_json::{Value, json};

const BODIES: usize = 20;
/// Each run moves every body, as a drag would, so that nothing is reused.
const RUNS: usize = 301;

/// One of `count` shapes round a ring, each of which overlaps its neighbours. They are of `kinds`
/// kinds in turn.
fn shape(index: usize, count: usize, kinds: usize, shift: f64) -> Value {
    let (angle, radius) = (TAU * index as f64 / count as f64, count as f64 / 6.0);
    let [x, y] = [radius * angle.cos() + shift * angle, radius * angle.sin()];
    let (center, turn) = ([x, y], 37.0 * index as f64);
    let dart = [
        [x + 0.9, y],
        [x - 0.7, y + 0.8],
        [x - 0.3, y],
        [x - 0.7, y - 0.8],
    ];
    match index % kinds {
        0 => json!({"type": "circle", "center": center, "radius": 0.8}),
        1 => {
            json!({"type": "rectangle", "center": center, "width": 1.8, "height": 1, "rotation_deg": turn})
        }
        2 => json!({"type": "polygon", "points": dart}),
        3 => json!({"type": "ellipse", "center": center, "radii": [1, 0.6], "rotation_deg": turn}),
        _ => json!({"type": "smooth", "points": dart, "corners": [0]}),
    }
}

fn scenario(coats: usize, kinds: usize, shift: f64) -> Scenario {
    let count = BODIES - coats;
    let core = |it: usize| json!({"name": it.to_string(), "shape": shape(it, count, kinds, shift), "material": {}});
    let coat = |it: usize| json!({"shape": {"type": "coat", "of": it.to_string(), "thickness": 0.1}, "material": {}});
    let bodies: Vec<Value> = (0..count).map(core).chain((0..coats).map(coat)).collect();
    Scenario::from_json(&json!({"wavelength": 1, "bodies": bodies}).to_string()).unwrap()
}

fn main() {
    for (name, coats, kinds) in [
        ("20 overlapping circles, rectangles and polygons", 0, 3),
        ("The same with ellipses and splines", 0, 5),
        ("10 of the first kinds, each with a coat", 10, 3),
        ("10 of all kinds, each with a coat", 10, 5),
    ] {
        let time = |run: usize| {
            let (scenario, start) = (scenario(coats, kinds, 1e-4 * run as f64), Instant::now());
            black_box(Layout::of(&scenario).unwrap());
            1e3 * start.elapsed().as_secs_f64()
        };
        let mut times: Vec<f64> = (0..RUNS).map(time).collect();
        times.sort_by(f64::total_cmp);
        let faces = Layout::of(&scenario(coats, kinds, 0.0))
            .unwrap()
            .arrangement()
            .faces
            .len();
        println!(
            "{name}: median {:.2} ms, least {:.2} ms, {faces} faces",
            times[RUNS / 2],
            times[0]
        );
    }
}
