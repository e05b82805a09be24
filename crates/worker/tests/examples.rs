//! What each example's caption claims.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use nacre_scene::results::Report;
use nacre_scene::{Parameter, Polarization, Scenario};
use nacre_solver::{FieldPart, Solver, solve};

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../static/examples")
}

fn example(id: &str) -> Scenario {
    let text = fs::read_to_string(folder().join(format!("{id}.json"))).unwrap();
    Scenario::from_json(&text).unwrap()
}

fn with(scenario: &Scenario, parameter: &str, value: f64) -> Scenario {
    let mut changed = scenario.clone();
    let parameter: Parameter = parameter.parse().unwrap();
    parameter.set(&mut changed, value).unwrap();
    changed
}

/// The scenario with only its first, innermost body.
fn bare(scenario: &Scenario) -> Scenario {
    let mut bare = scenario.clone();
    bare.bodies.truncate(1);
    bare
}

fn report(scenario: &Scenario) -> Report {
    let report = solve(scenario).unwrap().report();
    assert!(report.converged, "{:?}", report.warnings);
    report
}

fn decibels(ratio: f64) -> f64 {
    10.0 * ratio.log10()
}

/// Backscatter in dB(m) for a radar at each aspect.
fn echoes(scenario: &Scenario, aspects_deg: &[f64]) -> Vec<f64> {
    let result = Solver::new().monostatic(scenario, aspects_deg).unwrap();
    result.rcs_m.into_iter().map(decibels).collect()
}

/// Backscatter in dB(m) of the wave along +x that every example has.
fn back(scenario: &Scenario) -> f64 {
    decibels(report(scenario).rcs_m.unwrap()[180])
}

/// Each point with its intensity relative to the incident wave.
fn intensities(scenario: &Scenario, points: Vec<[f64; 2]>) -> Vec<([f64; 2], f64)> {
    let field = solve(scenario).unwrap().field(&points, FieldPart::Total);
    let intensities = field.iter().map(|value| value.norm_sqr());
    points.into_iter().zip(intensities).collect()
}

fn peak<T>(samples: impl IntoIterator<Item = (T, f64)>) -> (T, f64) {
    let samples = samples.into_iter();
    samples.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
}

fn between(from: f64, to: f64, steps: usize) -> impl Iterator<Item = f64> {
    (0..=steps).map(move |step| from + (to - from) * step as f64 / steps as f64)
}

/// Where on the x axis, within `reach` of the origin, the field is strongest, and its intensity.
fn focus(scenario: &Scenario, reach: f64) -> (f64, f64) {
    let axis = between(-reach, reach, 601).map(|x| [x, 0.0]).collect();
    let ([x, _], intensity) = peak(intensities(scenario, axis));
    (x, intensity)
}

#[track_caller]
fn assert_within(value: f64, low: f64, high: f64) {
    assert!(
        (low..=high).contains(&value),
        "{value} is not in {low}..{high}"
    );
}

#[track_caller]
fn assert_above(value: f64, bound: f64) {
    assert_within(value, bound, f64::INFINITY);
}

#[test]
fn every_file_is_listed_valid_and_tested_below() {
    let index = fs::read_to_string(folder().join("index.json")).unwrap();
    let index: Vec<serde_json::Value> = serde_json::from_str(&index).unwrap();
    let mut names = BTreeSet::from(["index.json".to_owned()]);
    for entry in index {
        let id = entry["id"].as_str().unwrap();
        assert!(
            include_str!("examples.rs").contains(&format!("example({id:?})")),
            "{id}"
        );
        let scenario = example(id);
        assert_eq!(scenario.name.as_deref(), entry["title"].as_str());
        if let Some(sweep) = &scenario.studies.sweep {
            sweep.validate(&scenario).unwrap();
        }
        if let Some(design) = &scenario.studies.design {
            design.validate(&scenario).unwrap();
        }
        names.insert(format!("{id}.json"));
    }
    let files = fs::read_dir(folder()).unwrap();
    let files = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    assert_eq!(names, files.collect());
}

#[test]
fn the_cables_echo_repeats_every_120_degrees() {
    let echoes = echoes(&example("paper-cable"), &[30.0, 150.0, 270.0, 90.0]);
    assert_within(echoes[1] - echoes[0], -0.01, 0.01);
    assert_within(echoes[2] - echoes[0], -0.01, 0.01);
    assert_above((echoes[3] - echoes[0]).abs(), 0.5);
}

#[test]
fn the_cylinder_sends_four_times_as_much_forward() {
    let widths = report(&example("paper-cylinder")).rcs_m.unwrap();
    assert_within(widths[0] / widths[180], 3.5, 4.5);
}

#[test]
fn turning_the_square_lowers_its_echo() {
    let square = example("paper-square");
    let turned = with(&square, "bodies[0].shape.rotation_deg", 45.0);
    assert_within(back(&square) - back(&turned), 1.5, 2.5);
}

#[test]
fn the_wires_coat_cuts_its_echo_without_absorbing() {
    let wire = example("paper-coated-copper");
    assert_within(back(&bare(&wire)) - back(&wire), 3.5, 4.5);
    assert_within(report(&wire).body_absorption_m.unwrap()[1], -1e-9, 1e-9);
    let thicker = with(&wire, "bodies[1].shape.radius", 18.0);
    assert_above(back(&thicker) - back(&bare(&wire)), 3.0);
}

#[test]
fn the_fictitious_boundary_changes_nothing() {
    let difference = back(&example("paper-extension")) - back(&example("paper-coated-copper"));
    assert_within(difference, -1e-3, 1e-3);
}

#[test]
fn the_absorber_works_in_a_narrow_band() {
    let cut = |scenario: &Scenario| back(&bare(scenario)) - back(scenario);
    let pipe = example("absorber");
    assert_above(cut(&pipe), 20.0);
    assert_within(cut(&with(&pipe, "frequency_hz", 7e9)), 0.0, 10.0);
}

#[test]
fn the_partial_coat_hides_only_its_own_side() {
    let pipe = example("partial-coat");
    let (echoes, uncoated) = (echoes(&pipe, &[180.0, 0.0]), back(&bare(&pipe)));
    assert_above(uncoated - echoes[0], 15.0);
    assert_within(uncoated - echoes[1], -1.0, 1.0);
}

#[test]
fn the_corner_reflectors_echo_is_broad() {
    let aspects: Vec<_> = between(160.0, 200.0, 40).collect();
    let echoes = echoes(&example("corner-reflector"), &aspects).into_iter();
    let spread = echoes.clone().fold(f64::MIN, f64::max) - echoes.fold(f64::MAX, f64::min);
    assert_within(spread, 0.0, 6.0);
}

#[test]
fn the_diamond_is_fainter_than_a_pipe_as_wide() {
    let diamond = example("stealth-diamond");
    let mut pipe = diamond.clone();
    pipe.bodies[0].shape = nacre_scene::Shape::Circle {
        center: [0.0, 0.0],
        radius: 25.0,
    };
    let face_normal_deg = 90.0 + (25.0f64 / 75.0).atan().to_degrees();
    let echoes = echoes(&diamond, &[180.0, face_normal_deg]);
    assert_above(back(&pipe) - echoes[0], 10.0);
    assert_above(echoes[1] - back(&pipe), 6.0);
}

#[test]
fn the_radome_is_clear_at_half_a_wavelength() {
    let radome = example("radome");
    let halved = with(&radome, "bodies[2].shape.radius", 86.25);
    assert_within(back(&radome) - back(&bare(&radome)), -2.0, 2.0);
    assert_above((back(&halved) - back(&bare(&radome))).abs(), 2.0);
}

#[test]
fn the_cloak_cancels_scattering_for_tm_only() {
    let scattering = |scenario: &Scenario| report(scenario).scattering_width_m.unwrap();
    let cut = |scenario: &Scenario| decibels(scattering(&bare(scenario)) / scattering(scenario));
    let mut cloak = example("plasmonic-cloak");
    assert_above(cut(&cloak), 20.0);
    cloak.polarization = Polarization::TE;
    assert_within(cut(&cloak), f64::NEG_INFINITY, 10.0);
}

#[test]
fn the_luneburg_lens_focuses_on_its_rim() {
    let (x, intensity) = focus(&example("luneburg-lens"), 150.0);
    assert_within(x, 80.0, 100.0);
    assert_above(intensity, 10.0);
}

#[test]
fn the_nanojet_is_narrow_and_just_outside() {
    let fibre = example("nanojet");
    let (x, intensity) = focus(&fibre, 4.0);
    assert_within(x, 2.0, 2.5);
    assert_above(intensity, 10.0);
    let across = intensities(&fibre, between(0.0, 0.5, 200).map(|y| [x, y]).collect());
    let ([_, half_width], _) = across.iter().find(|at| at.1 < intensity / 2.0).unwrap();
    assert_within(2.0 * half_width / fibre.vacuum_wavelength(), 0.0, 0.5);
    let denser = with(&fibre, "bodies[0].material.n", 2.2);
    assert_within(focus(&denser, 4.0).0, 0.0, 2.0);
}

#[test]
fn the_gold_wire_absorbs_most_in_the_green() {
    let wire = example("gold-nanowire");
    let absorption = |nm| {
        report(&with(&wire, "wavelength", nm))
            .absorption_width_m
            .unwrap()
    };
    let (wavelength, _) = peak(between(420.0, 800.0, 76).map(|nm| (nm, absorption(nm))));
    assert_within(wavelength, 500.0, 540.0);
}

#[test]
fn the_bragg_fibre_holds_light_at_its_own_wavelength() {
    let power = |scenario: &Scenario| report(scenario).radiation.unwrap().radiated_power;
    let fibre = example("bragg-fibre");
    assert_within(power(&fibre), 0.0, 0.01);
    assert_above(power(&with(&fibre, "wavelength", 0.775)), 0.2);
}

#[test]
fn the_whispering_gallery_is_sharply_tuned() {
    let disc = example("whispering-gallery");
    let (x, intensity) = focus(&disc, 1.5);
    assert_within(x.abs(), 0.7, 1.0);
    assert_above(intensity, 20.0);
    let detuned = with(&disc, "wavelength", 1.01 * disc.vacuum_wavelength());
    assert_above(intensity / focus(&detuned, 1.5).1, 4.0);
}

#[test]
fn the_six_hole_fibre_leaks_little() {
    let fibre = example("six-hole-fibre");
    let (settings, go_on) = (
        fibre.studies.modes.unwrap(),
        std::ops::ControlFlow::Continue(()),
    );
    let found =
        nacre_solver::study::guided_modes(&mut Solver::new(), &fibre, &settings, &mut |_, _| go_on);
    assert_within(found.unwrap().modes[0].loss_db_per_m, 1.15, 1.25);
}

#[test]
fn two_rods_have_youngs_null() {
    let solution = solve(&example("two-rods")).unwrap();
    let widths = solution.report_at(&[180.0, 180.0 - 14.5]).rcs_m.unwrap();
    assert_above(decibels(widths[0] / widths[1]), 40.0);
}

#[test]
fn the_reflector_doubles_the_field_ahead() {
    let pattern = |scenario: &Scenario| report(scenario).radiation.unwrap().pattern;
    let antenna = example("reflector-antenna");
    assert_within(decibels(pattern(&antenna)[0]), 5.0, 7.0);
    let split = pattern(&with(&antenna, "source.position[0]", 0.25));
    assert_above(decibels(split[55] / split[0]), 10.0);
}

#[test]
fn wire_on_glass() {
    let pattern = report(&example("wire-on-glass")).rcs_m.unwrap();
    assert_above(
        pattern[181..].iter().sum::<f64>() / pattern.iter().sum::<f64>(),
        0.75,
    );
}

#[test]
fn buried_pipe() {
    let pipe = example("buried-pipe");
    let deeper = with(&pipe, "bodies[0].shape.center[1]", -100.0);
    assert_within(
        echoes(&pipe, &[90.0])[0] - echoes(&deeper, &[90.0])[0],
        6.5,
        7.5,
    );
}

#[test]
fn wire_grid() {
    let mut grid = example("wire-grid");
    assert_within(report(&grid).diffraction.unwrap().transmittance, 0.0, 1e-3);
    grid.polarization = Polarization::TE;
    assert_within(report(&grid).diffraction.unwrap().transmittance, 0.87, 0.9);
}

/// In TE the standing wave on a facet already meets the condition on the other one, as Maréchal and
/// Stroke showed.
#[test]
fn blazed_grating() {
    let mut grating = example("blazed-grating");
    assert_above(
        report(&grating).diffraction.unwrap().reflected_in(Some(-1)),
        0.9999,
    );
    grating.polarization = Polarization::TM;
    assert_within(
        report(&grating).diffraction.unwrap().reflected_in(Some(-1)),
        0.58,
        0.62,
    );
}

#[test]
fn a_coat_on_the_leading_edge_cuts_the_head_on_echo() {
    let wing = example("coated-wing");
    assert_above(back(&bare(&wing)) - back(&wing), 15.0);
}

#[test]
fn dihedral_turns_the_wings_flash_aside() {
    let flat = example("airframe");
    let raised = with(&flat, "numbers.dihedral", 15.0);
    assert_above(
        echoes(&flat, &[270.0])[0] - echoes(&raised, &[270.0])[0],
        15.0,
    );
}

#[test]
fn salisbury_screen() {
    let screen = example("salisbury-screen");
    let metal = back(&bare(&screen));
    assert_above(metal - back(&screen), 30.0);
    assert_within(
        metal - back(&with(&screen, "bodies[1].shape.thickness", 15.0)),
        -1.0,
        1.0,
    );
}

#[test]
fn the_hot_spot_is_in_the_gap() {
    let hottest = |dimer: &Scenario| {
        let points: Vec<_> = between(-80.0, 80.0, 161).map(|x| [x, 0.0]).collect();
        let found = solve(dimer)
            .unwrap()
            .field_values(&points, FieldPart::Total);
        peak(
            points
                .iter()
                .zip(found.values)
                .map(|([x, _], it)| (*x, it.intensity)),
        )
    };
    let dimer = example("gold-dimer");
    let ((place, near), (_, apart)) = (
        hottest(&dimer),
        hottest(&with(&dimer, "bodies[1].shape.center[0]", 60.0)),
    );
    assert_within(place, -2.0, 2.0);
    assert_above(near, 100.0);
    assert_above(near / apart, 5.0);
}

#[test]
fn graphene_wire() {
    let wire = example("graphene-wire");
    assert_within(report(&wire).absorption_width_m.unwrap() / 200e-9, 4.8, 5.2);
    let doped = with(&wire, "bodies[0].sheet.graphene.fermi_level_ev", 0.6);
    let absorbed = |hertz: f64| {
        (
            hertz,
            report(&with(&doped, "frequency_hz", hertz))
                .absorption_width_m
                .unwrap(),
        )
    };
    assert_within(
        peak(between(20e12, 30e12, 100).map(absorbed)).0,
        24.5e12,
        25.5e12,
    );
}

#[test]
fn tilted_fibre() {
    let report = report(&example("tilted-fibre"));
    let (both, cross) = (report.rcs_m.unwrap(), report.rcs_cross_m.unwrap());
    assert_within(
        cross.iter().sum::<f64>() / both.iter().sum::<f64>(),
        0.18,
        0.22,
    );
    assert_within(cross[0] / both[0] + cross[180] / both[180], 0.0, 1e-20);
}

#[test]
fn tweezers_pull_the_rod_to_the_axis() {
    let [along, across, _] = solve(&example("beam-on-a-rod")).unwrap().forces().bodies[0]
        .unwrap()
        .force_m;
    assert_above(along, 0.0);
    assert_above(across / along, 2.0);
}
