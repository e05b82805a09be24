//! Optical constants and rows of points.

use std::f64::consts::{PI, TAU};

use nacre_scene::import::{self, Content, Options};
use nacre_scene::{Material, Outline, Shape, Unit};

use crate::materials::{assert_near, index};
use crate::{assert_read_alike, assert_refused, content, read};

pub const CSV: &str = "wavelength (µm),n,k\n0.4,1.5,0.25\n0.5,1.7,0.125\n0.8,2,0\n";
pub const YAML: &str = "\
DATA:
  - type: formula 2
    wavelength_range: 0.3 2.5
    coefficients: 0 1.5 0.05
  - type: tabulated k
    data: |
        0.6 3E-2
        0.4 1E-2
        0.6 3E-2
SPECS:
  thermal_dispersion:
    - type: \"Schott formula\"
      coefficients: 1 2 3
";

fn material(text: &str) -> Material {
    match content(text) {
        Content::Material(material) => material,
        other => panic!("{other:?}"),
    }
}

fn shape(text: &str) -> Shape {
    crate::drawings::outlines(text).shapes.remove(0)
}

/// A comma-separated file as other locales and programs write it.
fn spreadsheet_forms(csv: &str) -> Vec<String> {
    let quoted = |line: &str| format!("\"{}\"\n", line.replace(',', "\",\"").replace('.', ","));
    vec![
        csv.replace(',', ";").replace('.', ","),
        csv.replace(',', "\t").replace('.', ","),
        csv.replace(',', "   ").replace('.', ","),
        csv.replace(',', ", "),
        csv.lines().map(quoted).collect(),
        csv.replace('\n', ",,\n,,,\n"),
        format!("sep=;\n{}", csv.replace(',', ";")),
        format!("Sample 12, measured 2024\n{csv}"),
        format!("# {csv}"),
        format!(",,{}", csv.replace('\n', "\n,,")),
        csv.replace('µ', "u").to_uppercase(),
    ]
}

#[test]
fn optical_tables_are_read_in_every_form() {
    assert_near(index(&material(CSV), 0.45), (1.6, 0.1875), 1e-12);
    let mut forms = spreadsheet_forms(CSV);
    let site = "wl,n\n0.4,1.5\n0.5,1.7\n0.8,2\n\nwl,k\n0.4,0.25\n0.5,0.125\n0.8,0\n";
    forms.extend(spreadsheet_forms(site));
    forms.push("k,Wavelength [nm],n\n0,800,2\n0.25,400,1.5\n0.125,500,1.7\n".into());
    forms.push(CSV.replace(" (µm),n,k", ",n,k\nmicrons,,"));
    forms.push("DATA:\n- type: tabulated nk\n  data: |\n    0.4 1.5 0.25\n    0.5 1.7 0.125\n    0.8 2 0\n".into());
    assert_read_alike(CSV, &forms);
    assert_near(
        index(
            &material("Energy (eV),eps1,eps2\n1,-3,4\n2,1,0"),
            1.239_841_984_3,
        ),
        (1.0, 2.0),
        1e-8,
    );
}

#[test]
fn ambiguous_tables_name_the_cause() {
    let bare = "400,1.5\n500,1.6\n600,1.7\n700,1.7\n800,1.8\n";
    for text in [
        bare.to_owned(),
        format!("wavelength,n\n{bare}"),
        format!("wl,n\n{bare}"),
    ] {
        assert!(
            import::needs_wavelength_unit(&read(&text).unwrap_err()),
            "{text}"
        );
        let told = import::read(
            "",
            text.as_bytes(),
            &Options::with_wavelength_unit(Some(Unit::Nm)),
        );
        assert_eq!(told.unwrap().content, content(format!("wl (nm),n\n{bare}")));
    }
    assert_refused(read("wl,n\n0,4,1,5\n"), &["line 2"]);
    assert_refused(
        read("wl (nm);n\n900;1.5\n1,200;1.4\n"),
        &["decimal mark", "line 3"],
    );
    assert_refused(read(CSV.replace("1.7", "n/a")), &["line 3"]);
    for cell in ["", "#DIV/0!", "about 0.4"] {
        for delimiter in [",", "\t"] {
            assert_refused(
                read(CSV.replace("0.4", cell).replace(',', delimiter)),
                &["line 2"],
            );
        }
        assert_refused(read(format!("x,y\n{cell},0\n1,0\n1,1\n0,1")), &["line 2"]);
    }
    assert_refused(read("wl,n\n0.4,1.5\nlength,loss\n0.4,0.1\n"), &["line 3"]);
    assert_refused(read("wl,k\n0.4,1\n"), &["no refractive index"]);
    assert_refused(read("wl,n2\n0.4,1e-20\n"), &["n2", "nonlinear"]);
    assert_refused(
        read(YAML.replace("tabulated k", "tabulated n2")),
        &["n2", "nonlinear"],
    );
    assert_refused(read("Dear all,\nhello"), &["known format"]);
}

#[test]
fn yaml_is_read_in_every_form() {
    assert_near(index(&material(YAML), 0.5), (2.875_f64.sqrt(), 0.02), 1e-12);
    let forms = [
        YAML.to_uppercase(),
        YAML.to_lowercase(),
        YAML.replace('.', ","),
        YAML.replace("  ", "\t"),
        format!("My glass\n{YAML}"),
    ];
    assert_read_alike(YAML, &forms);
    let cited = |rest: &str| format!("REFERENCES: \"Book #1\"{rest}\n{YAML}");
    assert_read_alike(&cited(""), &[cited(" # checked")]);
    let guessed = read([b"REFERENCES: 3 \xecm\n", YAML.as_bytes()].concat());
    assert!(guessed.unwrap().warnings.concat().contains("not UTF-8"));
}

#[test]
fn every_formula_gives_the_value_worked_out_by_hand() {
    let herzberger: f64 = 1.0 + 1.0 + 3.972_f64.powi(-2) + 0.4 + 0.16 + 0.064;
    let squares_at_2_um = [
        ("0.5 3 1 1 0", 6.5),
        ("0.5 3 2", 7.5),
        ("1 2 2 4 -1", 11.0),
        ("1 3 1 1 5 7 0 9 0.5 1 3", 18.0),
        ("1 2 -2", 2.25),
        ("0.5 1 1.25", 6.25),
        ("1 3.972 1 0.1 0.01 0.001", herzberger.powi(2)),
        ("0.1 0.1 2 0.05", 4.0),
        ("1 6 1 8 1 3", 5.0),
    ];
    for (number, (coefficients, square)) in (1..).zip(squares_at_2_um) {
        let yaml = format!(
            "DATA:\n- type: formula {number}\n  range: 1 3\n  coefficients: {coefficients}"
        );
        assert_near(index(&material(&yaml), 2.0).powi(2), (square, 0.0), 1e-12);
    }
}

fn rows(points: impl IntoIterator<Item = (f64, f64)>, separator: &str) -> String {
    points
        .into_iter()
        .map(|(x, y)| format!("{x:.7}{separator}{y:.7}\n"))
        .collect()
}

fn corners(shape: &Shape) -> Vec<[f64; 2]> {
    match shape {
        Shape::Smooth { points, corners } => corners.iter().map(|&at| points[at]).collect(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn points_are_read_in_every_form() {
    let csv = "x (mm),y (mm)\n0,0\n1.5,0\n3,0\n3,2.5\n0,2.5\n0,0\n";
    assert_eq!(
        shape(csv),
        Shape::Polygon {
            points: vec![[0.0, 0.0], [3.0, 0.0], [3.0, 2.5], [0.0, 2.5]]
        }
    );
    assert_eq!(crate::drawings::outlines(csv).unit, Some(Unit::Mm));
    assert_read_alike(csv, &spreadsheet_forms(csv));
    assert_refused(read("x,y\n0,0\n1,1\n1,0\n0,1"), &["the outline", "itself"]);
}

#[test]
fn corners_are_found_and_curves_stay_smooth() {
    let arc = |count: i32, sweep: f64| {
        (0..=count).map(move |at| (sweep * f64::from(at) / f64::from(count)).sin_cos())
    };
    let ellipse = shape(&rows(arc(40, TAU).map(|(sin, cos)| (5.0 * cos, sin)), ","));
    assert!(corners(&ellipse).is_empty());
    let half_disc = shape(&rows(arc(20, PI).map(|(sin, cos)| (cos, sin)), ","));
    assert_eq!(corners(&half_disc), [[1.0, 0.0], [-1.0, 0.0]]);
    let cap = |side: f64| arc(20, PI).map(move |(sin, cos)| (side * (2.0 + sin), -side * cos));
    let stadium = shape(&rows(cap(1.0).chain(cap(-1.0)), ","));
    assert!((Outline::of(&stadium).area() - (8.0 + PI)).abs() < 1e-4);
    assert!(
        matches!(shape(&rows(arc(8, TAU), ",")), Shape::Polygon { points } if points.len() == 8)
    );
}

/// One surface of a symmetric four-digit NACA section with a closed tail, from nose to tail.
fn surface(thickness: f64, count: i32) -> impl DoubleEndedIterator<Item = (f64, f64)> {
    (0..=count).map(move |at| {
        let x = (1.0 - (PI * f64::from(at) / f64::from(count)).cos()) / 2.0;
        let profile = 0.2969 * x.sqrt() - x * (0.1260 + x * (0.3516 - x * (0.2843 - x * 0.1036)));
        (x, 5.0 * thickness * profile)
    })
}

pub fn selig(thickness: f64, count: i32) -> String {
    let points = surface(thickness, count)
        .rev()
        .chain(surface(-thickness, count).skip(1));
    format!("NACA 00xx\n{}", rows(points, "  "))
}

#[test]
fn airfoils_have_one_corner_at_the_tail_in_either_layout() {
    for (thickness, count) in [(0.12, 30), (0.06, 14)] {
        let selig = selig(thickness, count);
        assert_eq!(corners(&shape(&selig)), [[1.0, 0.0]]);
        // The profile's integral is 0.068088.
        assert!((Outline::of(&shape(&selig)).area() / (0.68088 * thickness) - 1.0).abs() < 2e-3);
        let [upper, lower] = [thickness, -thickness].map(|side| rows(surface(side, count), " "));
        let lednicer = |counts: &str| format!("NACA 00xx\n{counts}\n\n{upper}\n{lower}");
        let right = lednicer(&format!("{0}. {0}.", count + 1));
        assert_eq!(read(&right).unwrap().warnings, [""; 0]);
        assert!(read(lednicer("12.0 50.0")).unwrap().warnings[0].contains("line 2"));
        assert_read_alike(
            &selig,
            &[
                selig.replace('.', ","),
                right
                    .replace(". ", " ")
                    .replace(".\n", "\n")
                    .replace('.', ","),
                right,
                lednicer("12 50"),
            ],
        );
    }
}

#[test]
fn placeholders_and_stray_points_are_named_by_line() {
    let airfoil = selig(0.12, 10).replace("xx\n", "xx\n1.0000  ......\n1.0000  (0.0013)\n")
        + "100.00  0.0000\n";
    assert_refused(read(airfoil), &["line 2 ", "line 3 ", "line 25 "]);
}
