//! `solve`, `link`, `show` and `import`.

use serde_json::json;

use crate::{assert_near, assert_refused, csv_rows, nacre, nacre_in, parsed, printed, read, wire};

#[test]
fn json_summary_and_csv_give_the_series() {
    let (wire, exact) = wire();
    let result = parsed(nacre("solve - --json", &wire));
    assert_eq!(result["angles_deg"].as_array().unwrap().len(), 360);
    assert_near(result["rcs_m"][180].as_f64().unwrap(), &exact["rcs_m"][60]);
    for width in ["scattering_width_m", "extinction_width_m"] {
        assert_near(result[width].as_f64().unwrap(), &exact[width]);
    }
    assert_eq!(result["warnings"], json!([]));

    let summary = printed(nacre("solve -", &wire));
    let decibels = 10.0 * exact["rcs_m"][60].as_f64().unwrap().log10();
    let line = summary.lines().find(|line| line.starts_with("Backscatter"));
    assert!(line.unwrap().contains(&format!("{decibels:.2} dB(m)")));

    let rows = csv_rows(&printed(nacre("solve - --angles -3:3:3 --csv -", &wire)));
    assert_eq!((rows.len(), rows[0][0]), (3, -3.0));
    assert_near(rows[0][1], &exact["rcs_m"][119]);
}

#[test]
fn a_link_opens_the_same_scenario_from_anywhere() {
    let (wire, _) = wire();
    let link = printed(nacre("link - --set coat.eps=4.1 --polarization te", &wire));
    let link = link.trim();
    assert!(link.starts_with("#v1."));
    let shown = parsed(nacre("show -", link));
    assert_eq!(shown["bodies"][1]["material"]["eps"], 4.1);
    assert_eq!(shown["polarization"], "TE");
    for argument in [
        link.to_owned(),
        format!("https://example.org/nacre/{link})."),
    ] {
        assert_eq!(parsed(nacre(&format!("show {argument}"), "")), shown);
    }
    assert_refused(nacre(&format!("solve {}", &link[..40]), ""), &["cut off"]);
}

#[test]
fn steps_fields_and_currents_come_on_request() {
    let flags =
        "--method pulse --segment-length 0.5 --steps --currents --field 0,0 --field 30:40:2,1";
    let result = parsed(nacre(&format!("solve - --json {flags}"), wire().0));
    // round(2π·10/0.5) and round(2π·14/0.5).
    let unknowns = [0, 1, 2].map(|step| result["steps"][step]["unknowns"].clone());
    assert_eq!(unknowns, [126, 176, 176]);
    assert!(result["error_estimate"].is_null());
    assert_eq!(result["currents"].as_array().unwrap().len(), 2);
    assert_eq!(
        result["field"]["points"],
        json!([[0.0, 0.0], [30.0, 1.0], [40.0, 1.0]])
    );
    assert!(result["field"]["values"][0][0].as_f64().unwrap().abs() < 1e-9);
}

#[test]
fn names_stay_text_in_files_and_on_the_terminal() {
    let (folder, (mut wire, _)) = (tempfile::tempdir().unwrap(), wire());
    wire["name"] = json!("<script>\u{1b}[2J");
    wire["bodies"][1]["name"] = json!("=1+1");
    let command =
        "sweep - --vary bodies[1].material.eps=2:3 --max-points 2 --csv a.csv --svg a.svg";
    let summary = printed(nacre_in(folder.path(), command, &wire));
    assert!(summary.contains("<script>") && !summary.contains('\u{1b}'));
    let svg = read(folder.path().join("a.svg"));
    assert!(svg.contains("&lt;script&gt;") && !svg.contains("<script") && !svg.contains('\u{1b}'));
    assert!(read(folder.path().join("a.csv")).starts_with("\u{feff}'=1+1 ε′,"));
}

#[test]
fn bad_input_exits_with_2_and_names_the_cause() {
    let (wire, _) = wire();
    for (arguments, words) in [
        ("solve missing.json", &["missing.json"][..]),
        ("solve - --set coat.radios=3", &["coat.radius"]),
        ("solve - --set coat.radius=-3", &["coat", "radius"]),
        ("solve - --set coat.radius=nan", &["finite"]),
        ("link - --set coat.radius=10", &["identical", "coat"]),
        ("solve - --tolerance 0.5", &["tolerance"]),
        ("solve - --method pulse", &["segment_length"]),
        ("solve - --method fem", &["pulse", "pmchwt"]),
        ("solve - --angles 0:90", &["FROM:TO:COUNT"]),
        ("solve - --json --csv -", &["standard output"]),
        ("solve - --svg missing/a.svg", &["folder"]),
        ("sweep -", &["--vary"]),
        ("design - --vary coat.eps=2:2", &["bound"]),
        ("materials unobtainium", &["copper"]),
    ] {
        assert_refused(nacre(arguments, &wire), words);
    }
    assert_refused(nacre("solve -", ""), &["empty"]);
}

#[test]
fn an_import_prints_what_a_scenario_takes() {
    let shape = parsed(nacre("import - --width 8", "x;y\n0;0\n2;0\n2;0,5\n0;0,5\n"));
    let corners = json!([[0.0, 0.0], [8.0, 0.0], [8.0, 2.0], [0.0, 2.0]]);
    assert_eq!(shape, json!({"type": "polygon", "points": corners}));

    let table = "wavelength,n,k\n400,1.5,0.25\n800,2.5,0.75\n";
    assert_refused(nacre("import -", table), &["no unit", "--wavelength-unit"]);
    let material = parsed(nacre("import - --wavelength-unit nm", table));
    let absorption = |material| {
        let body = json!({"shape": {"type": "circle", "radius": 100}, "material": material});
        let scenario = json!({"unit": "nm", "wavelength": 600, "bodies": [body]});
        parsed(nacre("solve - --json", scenario))["absorption_width_m"].take()
    };
    let halfway = absorption(json!({"n": 2, "k": 0.5}));
    assert_near(absorption(material).as_f64().unwrap(), &halfway);
}
