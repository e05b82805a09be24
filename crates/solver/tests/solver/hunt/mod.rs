//! Hunts for an answer that is converged and wrong, by solving each scene in two descriptions.
//!
//! The long hunt is in the slow tier. `NACRE_HUNT=FROM..TO` chooses its seeds, and `--nocapture`
//! prints a line for each scene and the figures of `docs/validation.md`.

mod scenes;
mod twin;

use std::ops::Range;

use nacre_scene::results::Report;
use nacre_scene::{Layout, WarningCode};
use nacre_solver::{FieldPart, Solution, Solver, solve};
use num_complex::Complex64;
use rayon::prelude::*;
use serde_json::Value;

use self::scenes::{Dice, FAMILIES, draw};
use self::twin::{Twin, twin};
use crate::{distance, parse, with_tolerance};

/// The twin is solved this much more tightly. A scene whose twin misses that is judged only as far
/// as the twin's own estimate allows.
const TIGHTER: f64 = 30.0;
/// One scene in this many also has its monostatic pattern checked, and another its field values.
const EXTRAS_EVERY: u64 = 7;

struct Finding {
    family: &'static str,
    has_solution: bool,
    converged: bool,
    /// The true error over the estimate, if the twin is accurate enough to tell.
    ratio: Option<f64>,
    /// The greatest of the errors, each over what was promised for it.
    worst: f64,
}

fn examine(seed: u64) -> Finding {
    let (hunted, mut dice) = (draw(seed), Dice::new(!seed));
    let (scenario, twin) = (parse(&hunted.scene), twin(&hunted, &mut dice));
    let tolerance = scenario.solver.tolerance();
    let start = std::time::Instant::now();
    let solution = solve(&scenario).unwrap_or_else(|error| panic!("{seed}: {error}"));
    let seconds = start.elapsed().as_secs_f64();
    let angles = |turn: f64| -> Vec<f64> { (0..120).map(|i| f64::from(3 * i) + turn).collect() };
    let report = solution.report_at(&angles(0.0));
    let mut finding = Finding {
        family: hunted.family,
        has_solution: report
            .warning_details
            .iter()
            .all(|it| it.code != WarningCode::NoSolution),
        converged: report.converged,
        ratio: None,
        worst: 0.0,
    };
    let label = format!(
        "{seed} {} at {tolerance:e}, {} unknowns, {seconds:.3} s",
        hunted.family, report.unknowns
    );
    if !report.converged {
        assert!(!report.warnings.is_empty(), "{seed}");
        println!(
            "{label}: NOT CONVERGED {:?} {}",
            report.warnings, hunted.scene
        );
        return finding;
    }
    let tight = if hunted.as_circles.is_some() {
        1e-10
    } else {
        tolerance / TIGHTER
    };
    let twin = Twin {
        scene: with_tolerance(&twin.scene, tight),
        ..twin
    };
    let other = solve(&parse(&twin.scene)).unwrap_or_else(|error| panic!("{seed}: {error}"));
    let exact = other.report_at(&angles(twin.turn_deg));
    let (error, estimate, doubt) = (
        far_field_error(&report, &exact),
        report.error_estimate.unwrap(),
        exact.error_estimate.unwrap(),
    );
    finding.ratio = (doubt < estimate / 3.0).then_some(error / estimate);
    // A twin that converged is taken as exact, so that its errors count against the scene too.
    let of_absorption = exact.absorption_error_m.unwrap_or(0.0) / exact.extinction_width_m.unwrap();
    let slack = if exact.converged {
        0.0
    } else {
        doubt.max(of_absorption)
    };
    let mut shares = vec![
        (error - slack).max(0.0) / tolerance,
        absorption_error(&report, &exact) / tolerance.sqrt(),
    ];
    match seed % EXTRAS_EVERY {
        0 => shares.extend(monostatic_error(&hunted.scene, &twin).map(|error| error / tolerance)),
        1 => shares.extend(
            intensity_error(&hunted.scene, [&solution, &other], twin.turn_deg, &mut dice)
                .map(|error| error / tolerance.sqrt()),
        ),
        _ => {}
    }
    finding.worst = shares
        .iter()
        .map(|share| {
            if share.is_nan() {
                f64::INFINITY
            } else {
                *share
            }
        })
        .fold(0.0, f64::max);
    println!(
        "{label}: error {error:.1e}, estimate {estimate:.1e}, twin's {doubt:.1e}, shares {shares:.3?}"
    );
    if finding.worst > 1.0 {
        println!("WRONG {}\n      {}", hunted.scene, twin.scene);
    }
    finding
}

/// The greatest of the errors that the tolerance bounds.
fn far_field_error(report: &Report, exact: &Report) -> f64 {
    let widths = |it: &Report| {
        [
            it.scattering_width_m,
            it.absorption_width_m,
            it.extinction_width_m,
        ]
        .map(Option::unwrap)
    };
    let misses = widths(report)
        .into_iter()
        .zip(widths(exact))
        .map(|(a, b)| (a - b).abs() / widths(exact)[2]);
    misses.fold(
        distance(
            report.rcs_m.as_ref().unwrap(),
            exact.rcs_m.as_ref().unwrap(),
        ),
        f64::max,
    )
}

/// Relative to the absorption itself.
fn absorption_error(report: &Report, exact: &Report) -> f64 {
    let [found, wanted] = [report, exact].map(|it| it.absorption_width_m.unwrap());
    // An absorption that round-off has shortened comes with a warning, and is right to its stated error.
    let admitted = |it: &Report| {
        it.absorption_error_m
            .filter(|_| !it.warnings.is_empty())
            .unwrap_or(0.0)
    };
    let slack = 2.0 * (admitted(report) + admitted(exact));
    if (found - wanted).abs() <= slack {
        0.0
    } else {
        (found / wanted - 1.0).abs()
    }
}

/// `None` unless both converged.
fn monostatic_error(scene: &Value, twin: &Twin) -> Option<f64> {
    let [found, exact] = [(scene, 0.0), (&twin.scene, twin.turn_deg)].map(|(scene, turn)| {
        let aspects: Vec<f64> = (0..72).map(|i| f64::from(5 * i) + turn).collect();
        Solver::new().monostatic(&parse(scene), &aspects).unwrap()
    });
    (found.converged && exact.converged).then(|| distance(&found.rcs_m, &exact.rcs_m))
}

/// The worst relative error of |E|² at some points close beside the outlines. `None` unless the twin's converged.
fn intensity_error(
    scene: &Value,
    solutions: [&Solution; 2],
    turn_deg: f64,
    dice: &mut Dice,
) -> Option<f64> {
    let scenario = parse(scene);
    let layout = Layout::of(&scenario).unwrap();
    let beside = |index: usize| {
        let outline = layout.outline(index % scenario.bodies.len());
        let (bounds, size) = (outline.bounds(), outline.bounds().size().max_side());
        let foot = outline.nearest(
            bounds.center()
                + kurbo::Vec2::from_angle(dice.between(0.0, 7.0)) * (size * dice.between(0.1, 0.7)),
        );
        Complex64::new(foot.x, foot.y)
            + Complex64::from_polar(size * dice.spread(1e-5, 0.1), dice.between(0.0, 7.0))
    };
    let points: Vec<Complex64> = (0..6).map(beside).collect();
    let [found, exact] = [(solutions[0], 0.0), (solutions[1], turn_deg)].map(|(solution, turn)| {
        let turned = points
            .iter()
            .map(|point| point * Complex64::cis(f64::to_radians(turn)));
        solution.field_values(
            &turned.map(|point| [point.re, point.im]).collect::<Vec<_>>(),
            FieldPart::Total,
        )
    });
    assert!(found.converged, "{:?} {scene}", found.warnings);
    // A field below a thousandth of the incident one is judged against that thousandth.
    let error = |(a, b): (f64, f64)| (a - b).abs() / b.max(1e-3 * b.sqrt()).max(1e-6);
    let intensities = found
        .values
        .iter()
        .zip(&exact.values)
        .map(|(a, b)| (a.intensity, b.intensity));
    exact
        .converged
        .then(|| intensities.map(error).fold(0.0, f64::max))
}

fn chosen_seeds() -> Range<u64> {
    let chosen = std::env::var("NACRE_HUNT").unwrap_or_else(|_| "1000..3000".to_owned());
    let (from, to) = chosen.split_once("..").expect("NACRE_HUNT is FROM..TO");
    from.parse().unwrap()..to.parse().unwrap()
}

fn hunt(seeds: Range<u64>) {
    let findings: Vec<Finding> = seeds.into_par_iter().map(examine).collect();
    for family in FAMILIES.into_iter().chain(["all"]) {
        let own = || {
            findings
                .iter()
                .filter(|it| it.has_solution && [it.family, "all"].contains(&family))
        };
        let mut ratios: Vec<f64> = own().filter_map(|it| it.ratio).collect();
        ratios.sort_by(f64::total_cmp);
        let quantiles = [0.05, 0.5, 0.95, 0.99, 1.0]
            .map(|share| ratios.get((share * (ratios.len() as f64 - 1.0)) as usize));
        println!(
            "{family}: {} of {} converged; worst error {:.2} of the promise; error over estimate at 5%, 50%, 95%, 99% and most {quantiles:.3?}",
            own().filter(|it| it.converged).count(),
            own().count(),
            own().map(|it| it.worst).fold(0.0, f64::max),
        );
    }
    assert!(
        findings.iter().all(|it| it.worst <= 1.0),
        "a converged answer is wrong"
    );
    let missed = findings
        .iter()
        .filter(|it| it.has_solution && !it.converged)
        .count();
    assert!(
        50 * missed <= findings.len(),
        "{missed} scenes did not converge"
    );
}

#[test]
fn no_converged_answer_is_wrong_in_a_quick_hunt() {
    hunt(0..36);
}

/// These ask for the field at points that are nearer to a corner than its panel is long.
#[test]
fn field_values_converge_close_beside_corners() {
    for seed in [1436, 1863, 2773] {
        assert!(examine(seed).worst <= 1.0, "{seed}");
    }
}

#[test]
#[ignore = "slow"]
fn no_converged_answer_is_wrong_in_a_long_hunt() {
    hunt(chosen_seeds());
}

/// `tests/oracles/hunted.py` reads these lines, and solves them by finite elements.
#[test]
#[ignore = "prints scenes for the oracle"]
fn the_oracles_sample_is_valid() {
    for seed in chosen_seeds() {
        let scene = draw(seed).scene;
        parse(&scene).validate().unwrap();
        println!("scene {seed} {scene}");
    }
}
