use nacre_scene::{Body, Material, Scenario, Shape, limits};

use crate::{WIRE, assert_refused, saved_forms, wire};

#[test]
fn encodings_and_letter_case_change_nothing() {
    let shouted = (WIRE.replace("\"mm\"", "\"MM\"").replace("\"TE\"", "\"te\""))
        .replace("circle", "Circle")
        .replace("pec", "PEC")
        .replace("1,", "1.0,");
    for bytes in saved_forms(&shouted) {
        assert_eq!(Scenario::from_bytes(&bytes), Ok(wire()));
    }
}

#[test]
fn names_in_a_code_page_are_read_if_western_and_otherwise_refused() {
    let named = |name: &[u8]| {
        let start = b"{\"wavelength\": 1, \"bodies\": [],\n\"name\": \"";
        Scenario::from_bytes(&[start, name, b"\"}"].concat())
    };
    let western = named(b"C\xe2ble \x96 5 \xb5m").unwrap();
    assert_eq!(western.name.unwrap(), "Câble – 5 µm");
    // "Кабель" in Windows-1251, and UTF-8 with a stray byte.
    for name in [&b"\xca\xe0\xe1\xe5\xeb\xfc"[..], b"C\xc3\xa2ble \xe9"] {
        assert_refused(named(name), &["line 2", "UTF-8"]);
    }
}

#[test]
fn errors_name_the_body_the_field_and_the_nearest_valid_name() {
    let cases: &[(&str, &str, &[&str])] = &[
        (
            "\"radius\": 14",
            "\"raduis\": 14",
            &["body 2 \"coat\"", "`raduis`", "mean `radius`"],
        ),
        (
            "\"radius\": 14",
            "\"radius\": true",
            &["body 2", "`shape.radius`", "a number"],
        ),
        (
            "\"radius\": 14",
            "\"radius\": 14, \"center\": [1]",
            &["`shape.center`", "pair"],
        ),
        (
            "\"radius\": 14",
            "\"radius\": 14, \"center\": [1, 2, 3]",
            &["`shape.center`", "pair"],
        ),
        (
            ", \"radius\": 14",
            "",
            &["body 2", "missing field `radius`"],
        ),
        ("14 }", "0 }", &["body 2", "`radius` must be positive"]),
        ("14 }", "-1 }", &["body 2", "`radius` must be positive"]),
        ("14 }", "NaN }", &["radius", "finite"]),
        ("14 }", "1e999 }", &["radius", "out of range"]),
        ("2.3", "null", &["body 2", "`material.eps`", "NaN"]),
        ("2.3", "0", &["body 2", "exactly 0"]),
        (
            "\"eps\"",
            "\"epsilon\"",
            &["body 2", "`epsilon`", "mean `eps`"],
        ),
        ("2.3", "2.3, \"n\": 1.5", &["body 2", "twice"]),
        ("\"eps\": 2.3", "\"library\": \"coper\"", &["mean `copper`"]),
        (
            "\"pec\"",
            "\"metal\"",
            &["body 1 \"core\"", "metal", "\"pec\""],
        ),
        ("circle", "circel", &["body 1", "mean `circle`"]),
        (
            "frequency_hz",
            "frequency",
            &["`frequency`", "mean `frequency_hz`"],
        ),
        ("30e9", "30e9, \"wavelength\": 1", &["exactly one"]),
        ("\"mm\"", "\"inch\"", &["`unit`", "m, cm, mm, um, nm"]),
        ("\"TE\"", "\"TX\"", &["`polarization`", "TM, TE"]),
        ("30e9", "1, \"background\": \"pec\"", &["`background`"]),
        (
            "30e9",
            "1, \"solver\": {\"tolerance\": 1e-12}",
            &["`solver.tolerance`"],
        ),
        (
            "30e9",
            "1, \"solver\": {\"method\": \"pulse\"}",
            &["segment_length"],
        ),
        (
            "\"version\": 1",
            "\"version\": 2, \"hologram\": 1",
            &["version 2", "newer"],
        ),
        ("]\n}", "", &["cut off"]),
    ];
    for (right, wrong, words) in cases {
        assert_refused(Scenario::from_json(&WIRE.replace(right, wrong)), words);
    }
    let error = Scenario::from_json(&WIRE.replace("2.3", "true")).unwrap_err();
    assert_eq!(error.bodies(), [1]);
}

fn with_shapes(shape: Shape, count: usize) -> Scenario {
    let mut scenario = wire();
    scenario.bodies = vec![Body::new(shape, Material::Pec); count];
    scenario
}

fn polygon(count: usize) -> Shape {
    let point = |at: usize| [(at as f64).cos() * -1e-7, (at as f64).sin() * -1e-7];
    Shape::Polygon {
        points: (0..count).map(point).collect(),
    }
}

#[test]
fn the_largest_valid_scenario_fits_in_a_file() {
    let scenario = with_shapes(
        polygon(limits::TOTAL_POINTS / limits::BODIES),
        limits::BODIES,
    );
    assert!(Scenario::from_json(&scenario.to_json()) == Ok(scenario));
}

#[test]
fn inputs_past_a_limit_are_refused() {
    assert_refused(
        with_shapes(polygon(3), limits::BODIES + 1).validate(),
        &["2001 bodies"],
    );
    assert_refused(
        with_shapes(polygon(limits::OUTLINE_POINTS + 1), 1).validate(),
        &["body 1", "20001 points"],
    );
    assert_refused(
        with_shapes(polygon(limits::OUTLINE_POINTS), 6).validate(),
        &["points in all"],
    );
    assert_refused(
        Scenario::from_bytes(&vec![b' '; limits::SCENARIO_BYTES + 1]),
        &["8 MiB"],
    );
    assert_refused(
        Scenario::from_json(&"[".repeat(100_000)),
        &["recursion limit"],
    );
}
