//! What is past a limit is refused before it is allocated.

#![cfg(target_os = "linux")]

use std::f64::consts::TAU;
use std::process::{Command, Output};

use serde_json::{Value, json};

use crate::{NACRE, assert_refused, feed, printed, wire};

/// In KiB: a tenth of what the solver may use on a scene that it accepts.
const MEMORY_CAP: usize = 240_000;

fn capped(arguments: &str, input: impl ToString) -> Output {
    let script = format!("ulimit -d {MEMORY_CAP} && exec \"$0\" {arguments}");
    let mut shell = Command::new("sh");
    // Each thread's stack counts toward the cap.
    shell
        .args(["-c", &script, NACRE])
        .env("RAYON_NUM_THREADS", "2");
    feed(&mut shell, input.to_string())
}

fn scene(shapes: impl IntoIterator<Item = Value>) -> Value {
    let body = |shape| json!({"shape": shape, "material": {"eps": 4}});
    json!({"wavelength": 1, "bodies": shapes.into_iter().map(body).collect::<Vec<_>>()})
}

fn rods(count: u32) -> Value {
    scene((0..count).map(|i| json!({"type": "circle", "radius": 0.4, "center": [i % 45, i / 45]})))
}

fn square(side: f64) -> Value {
    json!({"type": "rectangle", "width": side, "height": side})
}

fn polygon(count: u32) -> Value {
    let angles = (0..count).map(|i| TAU * f64::from(i) / f64::from(count));
    json!({"type": "polygon", "points": angles.map(f64::sin_cos).collect::<Vec<_>>()})
}

#[test]
fn the_cap_leaves_room_to_solve() {
    assert!(printed(capped("solve -", scene([square(1.0)]))).contains("within the tolerance"));
}

#[test]
fn a_slip_of_units_is_given_in_wavelengths() {
    let (mut wire, _) = wire();
    wire["unit"] = json!("m");
    for command in [
        "solve -",
        "monostatic -",
        "sweep - --vary frequency_hz=30e9:40e9",
        "map - --frequencies 30e9:40e9:100",
        "design - --vary coat.eps=2:3",
    ] {
        assert_refused(capped(command, &wire), &["2802 wavelengths", "unit"]);
    }
}

#[test]
fn scenes_past_a_limit_say_what_to_reduce() {
    let nest = (0..1_500).map(|i| square(1.0 + f64::from(i) / 100.0));
    let mut tilted = rods(2_000);
    tilted["elevation_deg"] = json!(30);
    for (scene, words) in [
        (rods(2_001), &["2001 bodies", "fewer"][..]),
        (tilted, &["unknowns", "number of bodies"]),
        (scene([polygon(20_001)]), &["20001 points", "fewer"]),
        (scene(nest), &["nested", "fewer layers"]),
        (scene([square(1_500.0)]), &["unknowns", "3000 wavelengths"]),
    ] {
        assert_refused(capped("solve -", scene), words);
    }
}

#[test]
fn flags_past_a_limit_are_refused() {
    for (flags, words) in [
        (
            "solve - --set coat.eps=1e12",
            &["wavelengths", "permittivity"][..],
        ),
        (
            "solve - --method pulse --segment-length 1e-9",
            &["longer segments"],
        ),
        (
            "solve - --method pmchwt --segment-length 0.01",
            &["longer segments"],
        ),
        ("solve - --angles 0:1:999999999999", &["limit"]),
        ("solve - --field 0:1:99999,0:1:99999", &["limit"]),
        (
            "map - --frequencies 1:2:99999 --angles 0:1:99999",
            &["limit"],
        ),
    ] {
        assert_refused(capped(flags, wire().0), words);
    }
}

#[test]
fn files_past_a_limit_are_refused() {
    assert_refused(capped("solve /dev/zero", ""), &["8 MiB"]);
    assert_refused(capped("import /dev/zero", ""), &["32 MiB"]);
    for (item, count, word) in [
        ("{\"a\":0},", 1_000_000, "objects"),
        ("[0],", 2_000_000, "lists"),
    ] {
        let json = format!("{{\"bodies\":[{}0]}}", item.repeat(count));
        assert_refused(capped("solve -", json), &["limit", word]);
    }
}
