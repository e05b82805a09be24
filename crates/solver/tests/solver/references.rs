//! Far fields against the series and the finite-element oracle. `--nocapture` prints the errors.

use serde_json::Value;

use crate::{cases, distance, solved, with_tolerance};

/// The references are stored to about this many digits.
const STORED: f64 = 1e-11;
const GROUPS: [&str; 15] = [
    "paper",
    "shapes",
    "touching",
    "overlap",
    "ground",
    "elevation",
    "beams",
    "surfaces",
    "materials",
    "hard",
    "thin",
    "hunted",
    "extremes",
    "awkward",
    "speed",
];

/// The error, the part of it that the reference cannot account for, and the solver's estimate.
fn measure(case: &Value, tolerance: f64) -> (f64, f64, f64) {
    let expected = &case["expected"];
    let number = |name: &str| expected[name].as_f64().unwrap();
    let angles: Vec<f64> = (0..360).step_by(3).map(f64::from).collect();
    let report = solved(&with_tolerance(&case["scenario"], tolerance)).report_at(&angles);
    let (scattering, extinction) = (number("scattering_width_m"), number("extinction_width_m"));
    let widths = [
        report.scattering_width_m.unwrap() - scattering,
        report.extinction_width_m.unwrap() - extinction,
        report.absorption_width_m.unwrap() - (extinction - scattering),
    ];
    if let Some(absorption) = expected["absorption_width_m"].as_f64() {
        let error = (report.absorption_width_m.unwrap() / absorption - 1.0).abs();
        assert!(error <= tolerance.sqrt(), "{error:e}: {case}");
    }
    let exact: Vec<f64> = serde_json::from_value(expected["rcs_m"].clone()).unwrap();
    let cross: Vec<f64> =
        serde_json::from_value(expected["rcs_cross_m"].clone()).unwrap_or_default();
    let cross_misses =
        (cross.iter().enumerate()).map(|(i, it)| it - report.rcs_cross_m.as_ref().unwrap()[i]);
    let cross_error =
        cross_misses.fold(0.0, f64::hypot) / exact.iter().copied().fold(0.0, f64::hypot);
    let error = widths
        .iter()
        .map(|miss| miss.abs() / extinction)
        .chain([cross_error])
        .fold(distance(&report.rcs_m.unwrap(), &exact), f64::max);
    (
        error,
        error - 2.0 * number("uncertainty") - STORED,
        report.error_estimate.unwrap(),
    )
}

fn check(groups: &[&str], tolerance: f64, chosen: impl Fn(&Value) -> bool) {
    let mut failures = Vec::new();
    for group in groups {
        let (mut count, mut worst, mut understated) = (0, 0.0_f64, 0.0_f64);
        for (name, case) in cases(&format!("references/{group}"))
            .iter()
            .filter(|case| chosen(&case.1))
        {
            let (error, ours, estimate) = measure(case, tolerance);
            if !(ours <= tolerance && ours <= estimate) {
                failures.push(format!(
                    "{name}: error {error:.1e}, estimate {estimate:.1e}"
                ));
            }
            (count, worst, understated) = (
                count + 1,
                worst.max(error),
                understated.max(ours / estimate),
            );
        }
        println!(
            "{tolerance:e} {group}: {count} cases, error {worst:.0e}, at most {understated:.2} of the estimate"
        );
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn every_reference_is_met_at_a_loose_tolerance() {
    check(&GROUPS, 1e-3, |_| true);
}

#[test]
fn every_reference_is_met_at_a_tight_tolerance() {
    check(&GROUPS, 1e-6, |_| true);
}

#[test]
fn concentric_references_are_met_at_the_tightest_tolerance() {
    check(&GROUPS, 1e-10, |case| {
        case["expected"]["uncertainty"].as_f64().unwrap() < STORED
    });
}

#[test]
fn large_references_are_met() {
    check(&["large"], 1e-3, |_| true);
}

#[test]
#[ignore = "slow"]
fn large_references_are_met_more_tightly() {
    for tolerance in [1e-4, 1e-6] {
        check(&["large"], tolerance, |_| true);
    }
}
