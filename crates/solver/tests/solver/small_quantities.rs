//! Absorption and field values that are far below what surrounds them, and still right in themselves.

use std::f64::consts::TAU;

use nacre_scene::WarningCode;
use nacre_scene::results::{FieldValue, FieldValues};
use nacre_solver::{FieldPart, solve};
use num_complex::Complex64;
use serde_json::{Value, json};

use crate::{
    cases, circle, distance, parse, rectangle, report, scene, solved, with, with_tolerance,
};

fn complex([re, im]: [f64; 2]) -> Complex64 {
    Complex64::new(re, im)
}

fn codes(fields: &FieldValues) -> Vec<WarningCode> {
    fields
        .warning_details
        .iter()
        .map(|warning| warning.code)
        .collect()
}

#[test]
fn intensities_beside_outlines_agree_with_the_finite_elements() {
    for (name, case) in cases("references/fields") {
        let points: Vec<[f64; 2]> =
            serde_json::from_value(case["expected"]["points"].clone()).unwrap();
        let exact: Vec<f64> =
            serde_json::from_value(case["expected"]["intensity"].clone()).unwrap();
        for tolerance in [1e-2, 1e-4, 1e-7] {
            let fields = solved(&with_tolerance(&case["scenario"], tolerance))
                .field_values(&points, FieldPart::Total);
            assert!(fields.converged, "{name}: {:?}", fields.warnings);
            for (value, exact) in fields.values.iter().zip(&exact) {
                assert!(
                    (value.intensity / exact - 1.0).abs() <= tolerance.sqrt(),
                    "{name} at {tolerance:e}: {value:?}"
                );
            }
        }
    }
}

fn rod_in_sea_water(polarization: &str, shape: Value) -> Value {
    json!({
        "frequency_hz": 1e7, "polarization": polarization, "background": {"eps": 81, "sigma": 4},
        "bodies": [{"shape": shape, "material": "pec"}]
    })
}

/// The exact values are from the Bessel series in 50 digits. Behind the rod the incident wave is 3e-7.
#[test]
fn the_shadow_of_a_rod_in_sea_water_is_right() {
    let points = [[1.2, 0.0], [0.8, 0.7], [0.0, 1.2], [-1.2, 0.0]];
    let incident = [3.07e-7, 4.56e-5, 1.0, 3.25e6];
    let cases = [
        (
            "TM",
            [
                [-4.82e-12, 9.6e-14],
                [1.179_433e-7, 2.818_814e-7],
                [0.916_417, 0.207_169],
                [-2_769_973.0, 1_692_733.0],
            ],
        ),
        (
            "TE",
            [
                [-1.830_6e-10, -1.059_2e-10],
                [2.054_976e-6, 6.291_052e-6],
                [1.075_793, -0.117_693],
                [-2_797_972.0, 1_669_212.0],
            ],
        ),
    ];
    for (polarization, exact) in cases {
        for shape in [
            circle(1.0, [0.0; 2]),
            json!({"type": "ellipse", "radii": [1.0, 1.0 + f64::EPSILON]}),
        ] {
            let solution = solved(&rod_in_sea_water(polarization, shape.clone()));
            let (fields, plain) = (
                solution.field_values(&points, FieldPart::Total),
                solution.field(&points, FieldPart::Total),
            );
            for (index, value) in fields.values.iter().enumerate() {
                let exact = complex(exact[index]);
                let (error, promised) = (
                    (complex(value.axial) - exact).norm(),
                    1e-2 * exact.norm().max(1e-3 * incident[index]),
                );
                let is_admitted = index == 0
                    && codes(&fields) == [WarningCode::RoundOff]
                    && error <= 2.0 * value.error_estimate.unwrap();
                assert!(
                    error <= promised || is_admitted,
                    "{polarization} {shape}: {fields:?}"
                );
                assert!(
                    value.error_estimate.unwrap() < 1e-2 * incident[index],
                    "{polarization} {shape}: {fields:?}"
                );
                assert!(
                    (plain[index] - exact).norm() < 1e-2 * incident[index],
                    "{polarization} {shape}: {plain:?}"
                );
            }
        }
    }
}

#[test]
fn a_shadow_below_round_off_is_given_as_zero_with_a_warning() {
    let fields = solved(&rod_in_sea_water("TM", circle(3.0, [0.0; 2])))
        .field_values(&[[3.2, 0.0], [-3.2, 0.0]], FieldPart::Total);
    assert_eq!(
        (fields.converged, codes(&fields)),
        (false, vec![WarningCode::RoundOff])
    );
    assert_eq!(
        (fields.values[0].axial, fields.values[0].intensity),
        ([0.0; 2], 0.0)
    );
    assert!(fields.values[1].intensity > 1e30);
}

#[test]
fn an_absorption_below_round_off_is_given_as_zero_with_a_warning() {
    let rod = (circle(0.3, [0.0; 2]), json!({"eps": 3, "eps_loss": 1e-19}));
    let report = solve(&parse(&scene("TM", 1e-4, &[rod]))).unwrap().report();
    assert_eq!(
        (report.absorption_width_m, report.warning_details[0].code),
        (Some(0.0), WarningCode::RoundOff)
    );
    assert!(report.error_estimate.unwrap() < 1e-4 && report.converged);
}

/// The field in so faint a body is the incident one, so it absorbs k·ε″ times its area.
#[test]
fn a_loss_far_below_round_off_is_still_right_on_panels() {
    let block = (
        rectangle(0.2, 0.1, [0.0; 2]),
        json!({"eps": 1.000_01, "eps_loss": 1e-17}),
    );
    for polarization in ["TM", "TE"] {
        let report = report(&scene(polarization, 1e-4, std::slice::from_ref(&block)));
        assert!(report.warnings.is_empty(), "{:?}", report.warnings);
        assert!((report.absorption_width_m.unwrap() / (TAU * 1e-17 * 0.02) - 1.0).abs() < 1e-2);
    }
}

/// Each body is cut by a seam, which takes no power. The uncut bodies are solved by the series.
/// Round-off is all the error here, and it grows with a body's slenderness and at its corners.
#[test]
fn a_faint_plate_is_within_its_estimate_of_the_born_limit() {
    let sinc = |x: f64| if x == 0.0 { 1.0 } else { x.sin() / x };
    let k = TAU;
    for polarization in ["TM", "TE"] {
        for (slenderness, eps) in [(1.3, 1.0 + 1e-9), (16.0, 1.0 + 3e-8), (200.0, 1.0 + 1e-6)] {
            for incidence in [0.4_f64, 1.3, 4.0] {
                let (width, height) = (0.035, 0.035 / slenderness);
                let plate = (rectangle(width, height, [0.0; 2]), json!({"eps": eps}));
                let wave = json!({"type": "plane_wave", "direction_deg": incidence.to_degrees()});
                let lit = with(&scene(polarization, 1e-5, &[plate]), "source", wave);
                let found = solve(&parse(&lit)).unwrap().report();
                let born = |degrees: &f64| {
                    let angle = degrees.to_radians();
                    let half = k / 2.0 * (Complex64::cis(angle) - Complex64::cis(incidence));
                    let area = width * height * sinc(half.re * width) * sinc(half.im * height);
                    let dipole = match polarization {
                        "TE" => (angle - incidence).cos(),
                        _ => 1.0,
                    };
                    (k * k * (eps - 1.0) * area * dipole).powi(2) / (4.0 * k)
                };
                let exact = Vec::from_iter(found.angles_deg.iter().map(born));
                let error = distance(found.rcs_m.as_ref().unwrap(), &exact);
                let estimate = found.error_estimate.unwrap();
                assert!(
                    error <= estimate && estimate < 0.1,
                    "{error} {estimate} {lit}"
                );
            }
        }
    }
}

#[test]
fn a_seam_between_metals_absorbs_nothing() {
    for (polarization, sigma) in [("TE", 1e2), ("TE", 5.8e7), ("TE", 1e14), ("TM", 5.8e7)] {
        let metal = json!({"sigma": sigma});
        let sector = |start: f64, sweep: f64| {
            (
                json!({"type": "sector", "radius": 0.3, "start_deg": start, "sweep_deg": sweep}),
                metal.clone(),
            )
        };
        let [cut, whole] = [
            vec![
                sector(0.0, 100.0),
                sector(100.0, 120.0),
                sector(220.0, 140.0),
            ],
            vec![(circle(0.3, [0.0; 2]), metal.clone())],
        ]
        .map(|bodies| report(&scene(polarization, 1e-6, &bodies)));
        let ratio = cut.absorption_width_m.unwrap() / whole.absorption_width_m.unwrap();
        assert!(
            (ratio - 1.0).abs() < 1e-3,
            "{polarization} {sigma}: {ratio}"
        );
        assert!(
            cut.body_absorption_m
                .unwrap()
                .iter()
                .all(|&width| width > 0.0)
        );
        assert!(crate::distance(&cut.rcs_m.unwrap(), &whole.rcs_m.unwrap()) < 1e-6);
    }
}

/// The part of E or H that lies across the axis.
fn transverse(value: &FieldValue, polarization: &str) -> [Complex64; 2] {
    let field = if polarization == "TM" {
        value.magnetic
    } else {
        value.electric
    };
    [complex(field[0]), complex(field[1])]
}

#[test]
fn the_field_across_the_axis_is_the_curl_of_the_axial_one() {
    const STEP: f64 = 1e-4;
    let bodies = [
        (rectangle(1.0, 0.8, [0.0; 2]), json!({"eps": 2, "mu": 1.5})),
        (circle(0.15, [0.2, 0.0]), json!({"eps": 5, "mu": 3})),
    ];
    // Each point, with its ε and μ.
    let places = [
        ([0.7, 0.1], [1.0, 1.0]),
        ([0.499, 0.2], [2.0, 1.5]),
        ([0.0, 0.0], [2.0, 1.5]),
        ([0.25, 0.05], [5.0, 3.0]),
    ];
    for source in [
        json!({"type": "plane_wave", "direction_deg": 25}),
        json!({"type": "line", "position": [-0.2, 0.1]}),
    ] {
        for (polarization, sign, constant) in [("TM", 1.0, 1), ("TE", -1.0, 0)] {
            let mut scene = scene(polarization, 1e-8, &bodies);
            scene["source"] = source.clone();
            let stencil = |([x, y], _): ([f64; 2], [f64; 2])| {
                [
                    [x, y],
                    [x + STEP, y],
                    [x - STEP, y],
                    [x, y + STEP],
                    [x, y - STEP],
                ]
            };
            let fields =
                solved(&scene).field_values(places.map(stencil).as_flattened(), FieldPart::Total);
            for (values, (_, constants)) in fields.values.chunks(5).zip(places) {
                let slope = |i: usize| {
                    (complex(values[i].axial) - complex(values[i + 1].axial)) / (2.0 * STEP)
                };
                let curl = [-slope(3), slope(1)]
                    .map(|part| sign * part / (Complex64::I * TAU * constants[constant]));
                let found = transverse(&values[0], polarization);
                assert!(
                    (found[0] - curl[0]).norm() + (found[1] - curl[1]).norm() < 1e-4,
                    "{scene}: {found:?} {curl:?}"
                );
            }
        }
    }
}

/// The first mesh of these is exact to round-off, so its indicators give refinement no guide.
#[test]
fn fields_are_verified_on_a_mesh_that_needs_no_refining() {
    let rods = [-0.1, 0.1].map(|x| (circle(0.0999, [x, 0.0]), json!("pec")));
    let fields = solved(&scene("TM", 1e-2, &rods))
        .field_values(&[[0.0, 0.2], [0.199_9 + 1e-9, 0.0]], FieldPart::Total);
    assert!(fields.converged, "{:?}", fields.warnings);
    assert!(fields.values[0].intensity > 1e-3 && fields.values[1].intensity < 1e-10);
}

#[test]
fn a_bare_plane_wave_carries_its_power_forward() {
    for polarization in ["TM", "TE"] {
        let value = solved(&scene(polarization, 1e-4, &[]))
            .field_values(&[[0.3, 0.4]], FieldPart::Total)
            .values[0];
        let (e, h) = (
            value.electric.map(complex),
            value.magnetic.map(|part| complex(part).conj()),
        );
        let poynting = Complex64::new(
            (e[1] * h[2] - e[2] * h[1]).re,
            (e[2] * h[0] - e[0] * h[2]).re,
        );
        assert!(
            (poynting - Complex64::cis(25_f64.to_radians())).norm() < 1e-12
                && (value.intensity - 1.0).abs() < 1e-12
        );
    }
}

#[test]
fn the_field_on_a_sharp_corner_is_said_to_be_infinite() {
    let solution = solved(&scene(
        "TE",
        1e-4,
        &[(rectangle(0.5, 0.5, [0.0; 2]), json!({"eps": 4}))],
    ));
    let fields = solution.field_values(
        &[[0.25, 0.25], [0.250_001, 0.250_001], [0.25, 0.1]],
        FieldPart::Total,
    );
    assert_eq!(
        (fields.converged, codes(&fields)),
        (true, vec![WarningCode::InfiniteField])
    );
    assert!(fields.values[0].intensity.is_nan() && fields.values[0].axial[0].is_finite());
    assert!(fields.values[1].intensity > fields.values[2].intensity);
}
