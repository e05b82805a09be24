//! The native half of `cargo xtask bench`. Prints each job's time and error as JSON.

use std::ops::ControlFlow;
use std::time::Instant;

use nacre_scene::study::Sampler;
use nacre_solver::study::{self, Parameter, SweepSettings};
use nacre_solver::{Scenario, Solution, Solver, solve};
use serde_json::{Value, json};

/// A job is repeated for about this many seconds, and its median counts.
const PATIENCE: f64 = 2.0;
const FEWEST_RUNS: usize = 3;
/// Scenes with no stored answer are checked against a solve this much tighter.
const CHECK: f64 = 1e-2;

fn timed<T>(job: impl Fn() -> T) -> (f64, T) {
    let mut times = Vec::new();
    loop {
        let start = Instant::now();
        let result = job();
        times.push(start.elapsed().as_secs_f64());
        if times.len() >= FEWEST_RUNS && times.iter().sum::<f64>() >= PATIENCE {
            times.sort_by(f64::total_cmp);
            return (times[times.len() / 2], result);
        }
    }
}

fn with_solver(scene: &Value, solver: Value) -> Scenario {
    let mut scene = scene.clone();
    scene["solver"] = solver;
    Scenario::from_json(&scene.to_string()).expect("a valid scene")
}

fn at(scene: &Value, tolerance: f64) -> Scenario {
    with_solver(scene, json!({"tolerance": tolerance}))
}

/// At the references' angles.
fn pattern(solution: Result<Solution, nacre_solver::Error>) -> Vec<f64> {
    let angles: Vec<f64> = (0..360).step_by(3).map(f64::from).collect();
    solution
        .expect("a solvable scene")
        .report_at(&angles)
        .rcs_m
        .expect("a far field")
}

fn measured(exact: &[f64], job: impl Fn() -> Vec<f64>) -> Value {
    let (seconds, values) = timed(job);
    let misses = values.iter().zip(exact).map(|(value, exact)| value - exact);
    let error = misses.fold(0.0, f64::hypot) / exact.iter().copied().fold(0.0, f64::hypot);
    json!({"seconds": seconds, "error": error})
}

fn self_checked(scene: &Value, tolerance: f64) -> Value {
    let scenario = at(scene, tolerance);
    measured(&pattern(solve(&at(scene, CHECK * tolerance))), || {
        pattern(solve(&scenario))
    })
}

fn reference(name: &str) -> (Value, Vec<f64>) {
    let path = format!(
        "{}/../../tests/references/{name}.json",
        env!("CARGO_MANIFEST_DIR")
    );
    let case: Value =
        serde_json::from_slice(&std::fs::read(path).expect("a reference")).expect("JSON");
    (
        case["scenario"].clone(),
        serde_json::from_value(case["expected"]["rcs_m"].clone()).expect("a pattern"),
    )
}

fn circle(radius: f64, center: [f64; 2], material: Value) -> Value {
    json!({"shape": {"type": "circle", "radius": radius, "center": center}, "material": material})
}

/// A graded lens six wavelengths across.
fn layers(count: u32) -> Value {
    let layer = |i: u32| f64::from(i) / f64::from(count);
    let bodies: Vec<Value> = (1..=count)
        .map(layer)
        .map(|r| circle(3.0 * r, [0.0; 2], json!({"eps": 2.1 - r * r})))
        .collect();
    json!({"version": 1, "wavelength": 1, "bodies": bodies})
}

/// The cable with unequal sectors, which share no block.
fn lopsided(cable: &Value) -> Value {
    let mut scene = cable.clone();
    for (sector, radius) in [1.0, 0.98, 0.96].into_iter().enumerate() {
        scene["bodies"][sector]["shape"]["radius"] = json!(radius);
    }
    scene
}

/// Ten by five coated conductors in a rectangular dielectric duct.
fn rods() -> Value {
    let centers = (0..50).map(|i| {
        [
            0.7 * f64::from(i % 10) - 3.15,
            0.7 * f64::from(i / 10) - 1.4,
        ]
    });
    let rods = centers.flat_map(|center| {
        [
            circle(0.15, center, json!("pec")),
            circle(0.25, center, json!({"eps": 3})),
        ]
    });
    let duct = json!({"shape": {"type": "rectangle", "width": 7.6, "height": 4.1}, "material": {"eps": 1.5}});
    json!({"version": 1, "wavelength": 1, "polarization": "TE", "bodies": rods.chain([duct]).collect::<Vec<_>>()})
}

/// A sweep over an octave about a reference's frequency. The error is the worst among some of its
/// fitted points, relative to the extinction. `sampled` is the solves that sampling without a fit takes.
fn octave(name: &str) -> Value {
    const CHECKED_POINTS: usize = 40;
    let scene = reference(name).0;
    let (scenario, finer) = (at(&scene, 1e-4), at(&scene, CHECK * 1e-4));
    let from = scenario.frequency() / 1.5;
    let settings = SweepSettings::new(Parameter::frequency(), from, 2.0 * from);
    let (seconds, sweep) = timed(|| {
        study::sweep(&mut Solver::new(), &scenario, &settings, &mut |_, _| {
            ControlFlow::Continue(())
        })
        .expect("a sweep")
    });
    let solved = |scenario, value| {
        study::sweep_point(&mut Solver::new(), scenario, &settings.parameter, value)
    };
    let fitted = Vec::from_iter(sweep.points.iter().filter(|it| it.fitted));
    let errors = fitted
        .iter()
        .step_by(fitted.len() / CHECKED_POINTS)
        .map(|point| {
            let exact = solved(&finer, point.value).expect("a solvable scene");
            let misses = [
                point.backscatter_m - exact.backscatter_m,
                point.scattering_width_m - exact.scattering_width_m,
                point.absorption_width_m - exact.absorption_width_m,
            ];
            misses.into_iter().map(f64::abs).fold(0.0, f64::max) / exact.extinction_width_m
        });
    let mut sampler = Sampler::new(&settings);
    while let Some(value) = sampler.ask() {
        sampler.tell(value, solved(&scenario, value));
    }
    json!({"seconds": seconds, "error": errors.fold(0.0, f64::max), "solves": sweep.solves, "sampled": sampler.progress().0})
}

/// The most memory that this process has held, where Linux tells.
fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
    Some(kilobytes.parse::<f64>().ok()? * 1024.0 / 1e6)
}

fn main() {
    // First, so that the peak is this scene's.
    pattern(solve(&at(&rods(), 1e-4)));
    let rods_megabytes = peak_megabytes();

    let against = |name: &str, solver: Value| {
        let (scene, exact) = reference(name);
        let scenario = with_solver(&scene, solver);
        measured(&exact, || pattern(solve(&scenario)))
    };
    let (cable, cable_pattern) = reference("paper/paper-cable-tm");
    let aspects = |count: u32| {
        let aspects: Vec<f64> = (0..count)
            .map(|i| 360.0 * f64::from(i) / f64::from(count))
            .collect();
        let echoes = |tolerance: f64| {
            Solver::new()
                .monostatic(&at(&cable, tolerance), &aspects)
                .expect("a far field")
                .rcs_m
        };
        measured(&echoes(CHECK * 1e-4), || echoes(1e-4))
    };
    let figures = json!({
        "cable_preview": measured(&cable_pattern, || pattern(Solver::new().preview(&at(&cable, 1e-3)))),
        "cable_1e3": against("paper/paper-cable-tm", json!({"tolerance": 1e-3})),
        "cable_1e6": against("paper/paper-cable-tm", json!({"tolerance": 1e-6})),
        "lopsided_1e3": self_checked(&lopsided(&cable), 1e-3),
        "lopsided_1e6": self_checked(&lopsided(&cable), 1e-6),
        "pmchwt": against("paper/paper-cable-tm", json!({"method": "pmchwt", "segment_length": 0.025})),
        "coats": against("speed/ten-coats-tm", json!({"tolerance": 1e-6})),
        "ellipse": against("speed/ellipse-tm", json!({"tolerance": 1e-6})),
        "bar": against("ground/gold-bar-on-glass-te", json!({"tolerance": 1e-4})),
        "layers_20": self_checked(&layers(20), 1e-6),
        "layers_200": self_checked(&layers(200), 1e-6),
        "aspects_360": aspects(360),
        "aspects_3600": aspects(3600),
        "rods": self_checked(&rods(), 1e-4),
        "rods_megabytes": rods_megabytes,
        "wire_sweep": octave("paper/paper-coated-copper-tm"),
        "square_sweep": octave("paper/paper-square-te"),
    });
    println!("{figures}");
}
