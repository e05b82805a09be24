//! Sheets and surface impedances against the thick materials whose limits they are.

use nacre_scene::WarningCode;
use serde_json::{Value, json};

use crate::random::{TOLERANCE, for_random_scenes};
use crate::{circle, distance, pattern, rectangle, report, scene, solved, with};

const VACUUM_OHM: f64 = 376.730_313_668;

fn sheeted(scene: &Value, body: usize, sheet: Value) -> Value {
    let mut scene = scene.clone();
    scene["bodies"][body]["sheet"] = sheet;
    scene
}

/// A coat's error is of the order of its thickness, so two thicknesses give the limit.
#[test]
fn a_sheet_is_the_limit_of_a_thin_conducting_coat() {
    let cases = [
        ("TM", rectangle(0.7, 0.4, [0.0; 2]), json!([0.1, 0.55]), 0.0),
        ("TE", circle(0.4, [0.0; 2]), json!([0.3, 0.8]), 0.0),
        ("TE", rectangle(0.7, 0.4, [0.0; 2]), json!([0, 1]), 0.0),
        ("TM", circle(0.4, [0.0; 2]), json!([0.8, 0.3]), 35.0),
    ];
    for (polarization, shape, along, elevation) in cases {
        let mut bare = scene(polarization, 1e-4, &[(shape, json!({"eps": 2}))]);
        (bare["bodies"][0]["name"], bare["elevation_deg"]) = ("core".into(), elevation.into());
        let coated = |thickness: f64| {
            let shape =
                json!({"type": "coat", "of": "core", "thickness": thickness, "along": along});
            let coat = json!({"shape": shape, "material": {"sigma": 1.0 / (200.0 * thickness)}});
            pattern(&with(&bare, "bodies", json!([bare["bodies"][0], coat])))
        };
        let limit =
            (coated(2e-4).into_iter().zip(coated(4e-4))).map(|(thin, thick)| 2.0 * thin - thick);
        let found = pattern(&sheeted(
            &bare,
            0,
            json!({"impedance_ohm": [200, 0], "along": along}),
        ));
        let error = distance(&found, &Vec::from_iter(limit));
        assert!(
            error < 2e-3 && distance(&found, &pattern(&bare)) > 0.1,
            "{polarization} {along}: {error:e}"
        );
    }
}

#[test]
fn a_sheet_that_carries_no_current_changes_nothing() {
    for_random_scenes(22, |recipe| {
        let scene = recipe.scene();
        let body = (recipe.spare(0) * scene["bodies"].as_array().unwrap().len() as f64) as usize;
        let sheet =
            json!({"impedance_ohm": [1e12, 0], "along": [recipe.spare(1), recipe.spare(2)]});
        assert!(
            distance(&pattern(&sheeted(&scene, body, sheet)), &pattern(&scene)) < 2.0 * TOLERANCE
        );
    });
}

#[test]
fn scenes_with_sheets_are_reciprocal() {
    for_random_scenes(23, |recipe| {
        let scene = recipe.scene();
        let body = (recipe.spare(0) * scene["bodies"].as_array().unwrap().len() as f64) as usize;
        let impedance = [
            50.0 + 500.0 * recipe.spare(3),
            600.0 * recipe.spare(4) - 300.0,
        ];
        let scene = sheeted(
            &scene,
            body,
            json!({"impedance_ohm": impedance, "along": [recipe.spare(1), recipe.spare(2)]}),
        );
        let lit = |toward: f64| {
            pattern(&with(
                &scene,
                "source",
                json!({"type": "plane_wave", "direction_deg": toward}),
            ))
        };
        let (there, back) = (lit(20.0), lit(310.0));
        let peak = there.iter().chain(&back).copied().fold(0.0, f64::max);
        assert!(
            (there[130] - back[200]).abs() < 2.0 * TOLERANCE * peak,
            "{scene}"
        );
    });
}

#[test]
fn the_ends_of_impedance_are_the_two_perfect_conductors() {
    let wedge = json!({"type": "polygon", "points": [[0, 0], [0.9, 0.1], [0.3, 0.6]]});
    let of = |polarization: &str, material: Value| {
        pattern(&scene(polarization, 1e-5, &[(wedge.clone(), material)]))
    };
    for (polarization, other) in [("TM", "TE"), ("TE", "TM")] {
        let [short, open] =
            [0.0, 1e12].map(|it| of(polarization, json!({"impedance_ohm": [it, 0]})));
        assert!(distance(&short, &of(polarization, json!("pec"))) < 2e-5);
        assert!(distance(&open, &of(other, json!("pec"))) < 2e-5);
    }
}

/// Exchanging E and H turns Z into its inverse, over that of vacuum.
#[test]
fn a_matched_surface_cannot_tell_the_polarizations_apart() {
    let bodies = [(
        rectangle(0.9, 0.5, [0.0; 2]),
        json!({"impedance_ohm": [VACUUM_OHM, 0]}),
    )];
    let [tm, te] = ["TM", "TE"].map(|it| pattern(&scene(it, 1e-6, &bodies)));
    assert!(distance(&tm, &te) < 2e-6);
}

#[test]
fn a_resistive_card_across_a_row_absorbs_half() {
    let slab = scene("TE", 1e-6, &[(rectangle(0.6, 0.2, [0.0; 2]), json!({}))]);
    let slab = with(
        &with(&slab, "period", 0.6.into()),
        "source",
        json!({"type": "plane_wave", "direction_deg": 270}),
    );
    let top = (0..4).map(|side| {
        let ends = [0.0, 0.375, 0.5, 0.875, 1.0];
        let card = sheeted(
            &slab,
            0,
            json!({"impedance_ohm": [VACUUM_OHM / 2.0, 0], "along": ends[side..side + 2]}),
        );
        report(&card).diffraction.unwrap()
    });
    // Two of the four sides lie across the wave, and two along it, where E has no part in them.
    let absorbed: Vec<f64> = top.map(|it| it.absorptance).collect();
    assert!(
        distance(&absorbed, &[0.5, 0.0, 0.5, 0.0]) < 2e-6,
        "{absorbed:?}"
    );
}

/// Two cards of 2Z₀ a quarter of a wavelength apart reflect 1/13 of the wave and pass 8/13.
#[test]
fn a_sheet_on_a_body_that_overlaps_its_copies_lies_on_their_common_outline() {
    let slab = scene("TM", 1e-6, &[(rectangle(0.9, 0.25, [0.0; 2]), json!({}))]);
    let wave = json!({"type": "plane_wave", "direction_deg": 270});
    let row = with(&with(&slab, "period", 0.6.into()), "source", wave);
    let cards = sheeted(&row, 0, json!({"impedance_ohm": [2.0 * VACUUM_OHM, 0]}));
    let found = report(&cards).diffraction.unwrap();
    let exact = [1.0 / 169.0, 64.0 / 169.0];
    let shares = [found.reflectance, found.transmittance];
    assert!(distance(&shares, &exact) < 1e-5, "{shares:?}");
}

#[test]
fn an_active_surface_gives_off_power_with_a_warning() {
    let rod = scene("TM", 1e-4, &[(circle(0.3, [0.0; 2]), json!({"eps": 2}))]);
    let opaque = scene(
        "TE",
        1e-4,
        &[(circle(0.3, [0.0; 2]), json!({"impedance_ohm": [-20, 0]}))],
    );
    for scene in [
        sheeted(&rod, 0, json!({"impedance_ohm": [-3000, 0]})),
        opaque,
    ] {
        let report = solved(&scene).report();
        assert!(report.absorption_width_m.unwrap() < 0.0);
        assert_eq!(report.warning_details[0].code, WarningCode::Gain);
    }
}

/// In TE the card's current flows on into the metal, so the field jumps where they meet.
#[test]
fn a_card_can_end_on_a_conductor() {
    let bodies = [
        (rectangle(0.4, 0.2, [0.0; 2]), json!({})),
        (rectangle(0.4, 0.2, [0.4, 0.0]), json!("pec")),
    ];
    let shorted = sheeted(
        &scene("TE", 1e-4, &bodies),
        0,
        json!({"impedance_ohm": [1e-3, 0]}),
    );
    let whole = scene(
        "TE",
        1e-4,
        &[(rectangle(0.8, 0.2, [0.2, 0.0]), json!("pec"))],
    );
    assert!(distance(&pattern(&shorted), &pattern(&whole)) < 3e-4);
    let card = sheeted(&shorted, 0, json!({"impedance_ohm": [200, 0]}));
    assert!(report(&card).absorption_width_m.unwrap() > 0.05);
    let refusal = nacre_solver::solve(&crate::parse(&with(&card, "elevation_deg", 20.into())));
    assert!(
        refusal
            .unwrap_err()
            .to_string()
            .contains("ends on a conductor")
    );
}
