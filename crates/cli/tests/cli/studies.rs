//! `monostatic`, `sweep`, `map`, `design` and `paper`.

use serde_json::{Value, json};

use crate::{assert_near, assert_refused, csv_rows, nacre, nacre_in, parsed, printed, read, wire};

#[test]
fn studies_come_from_the_scenario_or_from_flags() {
    let (mut wire, exact) = wire();
    let span = |from: f64, to: f64| json!({"from": from, "to": to, "count": 2});
    wire["studies"] = json!({
        "monostatic": span(10.0, 20.0),
        "sweep": {"parameter": "frequency_hz", "from": 20e9, "to": 30e9, "max_points": 2},
        "map": {"frequencies_hz": span(20e9, 30e9), "angles_deg": span(0.0, 180.0)},
    });
    // Each ends with the backscatter at 30 GHz.
    for (arguments, count, start) in [
        ("monostatic -", 2, &[20.0][..]),
        ("monostatic - --angles -5:5:3", 3, &[5.0]),
        ("sweep -", 2, &[30e9]),
        (
            "sweep - --vary coat.radius=12:14 --max-points 4",
            4,
            &[14.0],
        ),
        ("map -", 4, &[30e9, 180.0]),
        (
            "map - --monostatic --angles 7 --frequencies 1e9:30e9:3",
            3,
            &[30e9, 7.0],
        ),
    ] {
        let rows = csv_rows(&printed(nacre(&format!("{arguments} --csv -"), &wire)));
        assert_eq!(rows.len(), count, "{arguments}");
        assert!(rows[count - 1].starts_with(start), "{arguments}");
        assert_near(rows[count - 1][start.len()], &exact["rcs_m"][60]);
    }
}

#[test]
fn a_design_streams_its_improvements_and_saves_the_best() {
    let folder = tempfile::tempdir().unwrap();
    let command =
        "design - --vary coat.eps_loss=0:5 --maximize absorption --save best.json --json --stream";
    let lines = printed(nacre_in(folder.path(), command, wire().0));
    let lines: Vec<Value> = lines.lines().map(|line| line.parse().unwrap()).collect();
    let (last, improvements) = lines.split_last().unwrap();
    let widths = improvements.iter().map(|it| it["objective_m"].as_f64());
    assert!(improvements.len() > 2 && widths.is_sorted() && last["confirmed"] == true);
    let saved = parsed(nacre_in(folder.path(), "solve best.json --json", ""));
    assert_near(
        saved["absorption_width_m"].as_f64().unwrap(),
        &last["objective_m"],
    );
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_what_a_study_has_found() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("wire.json"), wire().0.to_string()).unwrap();
    // The rows overfill the pipe, so the map cannot end before they are read.
    let mut child = Command::new(crate::NACRE)
        .args("map wire.json --frequencies 1e9:9e9:5000 --json --stream --csv a.csv".split(' '))
        .current_dir(&folder)
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    lines.next().unwrap().unwrap();
    let signal = format!("kill -INT {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &signal])
            .status()
            .unwrap()
            .success()
    );
    let map: Value = lines.last().unwrap().unwrap().parse().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    let rows = map["rows"].as_array().unwrap().len();
    assert!((1..5000).contains(&rows) && map["warnings"].to_string().contains("cancelled"));
    assert_eq!(
        csv_rows(&read(folder.path().join("a.csv"))).len(),
        360 * rows
    );
}

/// The cable is left out for its time. The solver's own tests hold its figures.
#[test]
fn the_paper_is_regenerated() {
    let folder = tempfile::tempdir().unwrap();
    let command = "paper --out new --only single,resonance,wire";
    let tables = printed(nacre_in(folder.path(), command, ""));
    let file = |name: &str| read(folder.path().join("new").join(name));
    assert_eq!(tables, file("tables.md"));

    let proposed = tables.lines().filter(|line| !line.contains("PMCHWT"));
    let pairs = proposed
        .flat_map(|line| line.split(" | "))
        .filter_map(|cell| {
            let (ours, printed) = cell.split_once(')')?.0.split_once(" (")?;
            Some(ours.parse::<f64>().ok()? / printed.parse::<f64>().ok()?)
        });
    let ratios: Vec<f64> = pairs.collect();
    assert_eq!(ratios.len(), 2 + 6 + 4 * 9);
    assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < 0.02));

    // Columns are in pairs of x and error: two meshes of pulses, then the default method.
    let errors = csv_rows(&file("resonance-error.csv"));
    let worst = |column: usize| errors.iter().map(|row| row[column]).fold(0.0, f64::max);
    assert!(worst(1) > 0.1 && worst(3) > 0.1 && worst(5) < 1e-4);
    for plot in [
        "cylinder-rcs",
        "square-error",
        "square-condition",
        "wire-error",
    ] {
        assert!(file(&format!("{plot}.svg")).contains("Pulse"));
    }
}

#[test]
fn a_coat_follows_a_named_number_in_settings_sweeps_and_links() {
    let (mut wire, exact) = wire();
    wire["numbers"] = json!({"r": 3, "outer": 14});
    wire["bodies"][0]["name"] = json!("core");
    wire["bodies"][0]["shape"]["radius"] = json!("r");
    wire["bodies"][1]["shape"] = json!({"type": "coat", "of": "core", "thickness": 1});
    let link = printed(nacre("link - --set coat.thickness=outer-r", &wire));
    let solved = parsed(nacre("solve - --set r=2*5 --json", &link));
    assert_near(solved["rcs_m"][180].as_f64().unwrap(), &exact["rcs_m"][60]);
    for sweep in ["r=8:10", "coat.thickness=2:4 --set r=10"] {
        let arguments = format!("sweep - --vary {sweep} --max-points 2 --csv -");
        let rows = csv_rows(&printed(nacre(&arguments, &link)));
        assert_near(rows[1][1], &exact["rcs_m"][60]);
    }
    for (setting, words) in [
        ("r=15", "`thickness` must be positive"),
        ("r=outr", "did you mean `outer`"),
        ("r=r+1", "cycle"),
    ] {
        assert_refused(nacre(&format!("solve - --set {setting}"), &link), &[words]);
    }
}

#[test]
fn resonances_and_modes_are_listed_or_their_absence_is_said() {
    let case: Value = read(crate::in_repository(
        "tests/references/resonances/ring-tm.json",
    ))
    .parse()
    .unwrap();
    let ring = &case["scenario"];
    let found = parsed(nacre(
        "resonances - --frequencies 3e7:6e7 --min-q 50 --json",
        ring,
    ));
    for (index, exact) in case["expected"]["resonances"]
        .as_array()
        .unwrap()
        .iter()
        .enumerate()
    {
        for key in ["frequency_hz", "q"] {
            assert_near(
                found["resonances"][index][key].as_f64().unwrap(),
                &exact[key],
            );
        }
    }
    assert!(
        printed(nacre("resonances - --frequencies 1e6:2e6", ring))
            .contains("No resonance between 1 MHz and 2 MHz")
    );
    assert_refused(
        nacre("resonances - --frequencies 1e9:9e9", ring),
        &["Narrow the band"],
    );
    assert_refused(nacre("resonances -", ring), &["--frequencies"]);

    // A fibre with V below 2.405 guides one mode.
    let fibre = json!({"wavelength": 1, "bodies": [{"shape": {"type": "circle", "radius": 0.3}, "material": {"eps": 2}}]});
    assert_eq!(
        csv_rows(&printed(nacre("modes - --csv -", &fibre))).len(),
        1
    );
    assert!(printed(nacre("modes - --indices 1.5:2", &fibre)).contains("No mode"));
}

#[test]
fn a_map_takes_two_numbers_and_a_design_names_its_goal() {
    let (wire, exact) = wire();
    let rows = csv_rows(&printed(nacre(
        "map - --vary coat.radius=12:14:2 --vary frequency_hz=28e9:30e9:40 --csv -",
        &wire,
    )));
    assert!(rows.len() == 80 && rows[79].starts_with(&[14.0, 30e9]));
    assert_near(rows[79][2], &exact["rcs_m"][60]);
    assert_refused(nacre("map - --vary coat.radius=12:14:2", &wire), &["twice"]);
    assert_refused(
        nacre("design - --vary coat.radius --maximize intensity", &wire),
        &["`point`"],
    );
    assert_refused(
        nacre("design - --vary coat.radius --maximize total-power", &wire),
        &["line source"],
    );

    let design =
        "design - --vary coat.radius --frequencies 8e9:12e9:3 --worst-case --max-evaluations 30";
    let summary = printed(nacre(design, &wire));
    assert!(
        summary.contains("Worst backscatter, 8–12 GHz") && summary.contains("bounds 10.1"),
        "{summary}"
    );
    let plot = printed(nacre(
        &format!("{design} --before-and-after --svg -"),
        &wire,
    ));
    assert!(plot.contains("Before") && plot.contains("After"));
}
