//! Named numbers and formulas.

use nacre_scene::expression::evaluate;
use nacre_scene::{Error, Parameter, Scenario};
use proptest::prelude::*;
use serde_json::{Value, json};

fn read(numbers: Value, radius: &str) -> Result<Scenario, Error> {
    let shape = json!({"type": "circle", "center": ["-R", 0], "radius": radius});
    let body = json!({"name": "Rod", "shape": shape, "material": {"eps": "2*R"}});
    Scenario::from_json(
        &json!({"wavelength": "4*R", "numbers": numbers, "bodies": [body]}).to_string(),
    )
}

#[test]
fn arithmetic_follows_the_usual_rules() {
    for (text, expected) in [
        ("2*0.4", 0.8),
        ("1 - 2 - 3", -4.0),
        ("8/4/2 + 1e-1", 1.1),
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2^-1*(x + 1)", 2.0),
        ("1e1-x", 7.0),
        ("hypot(x, 4) + max(1, 2) * sin(30)", 6.0),
        ("atan2(1, 1) * pi / 45", std::f64::consts::PI),
    ] {
        let value = evaluate(text, &mut |_| Ok(3.0)).unwrap();
        assert!((value - expected).abs() < 1e-14, "{text}: {value}");
    }
}

#[test]
fn fields_follow_their_names_also_after_a_link() {
    let scenario = read(json!({"R": 2, "gap": 0.5, "outer": "R + gap"}), "2*outer").unwrap();
    let written: Value = serde_json::from_str(&scenario.to_json()).unwrap();
    assert_eq!(written["bodies"][0]["shape"]["radius"], 5.0);
    let mut scenario = Scenario::from_link(&scenario.to_link()).unwrap();
    let find = |name: &str| Parameter::find(&scenario, name).unwrap();
    let fields = ["Rod.radius", "Rod.center[0]", "Rod.eps", "wavelength"].map(find);
    let name = find("R");
    assert_eq!(name.to_string().parse(), Ok(name.clone()));
    name.set(&mut scenario, 3.0).unwrap();
    let values = |scenario: &Scenario| fields.clone().map(|it| it.get(scenario).unwrap());
    assert_eq!(values(&scenario), [7.0, -3.0, 6.0, 12.0]);
    fields[0].set(&mut scenario, 1.0).unwrap();
    name.set(&mut scenario, 4.0).unwrap();
    assert_eq!(values(&scenario), [1.0, -4.0, 8.0, 16.0]);
}

#[test]
fn faults_are_named() {
    let one = || json!({"R": 1});
    for (numbers, radius, words) in [
        (
            json!({"R": 1, "gap": 1}),
            "gapp",
            "no number is named `gapp`; did you mean `gap`",
        ),
        (json!({"R": "a", "a": "b + 1", "b": "a"}), "R", "needs `a`"),
        (json!({"R": "R"}), "R", "cycle: `R` needs `R`"),
        (json!({"R": 1, "2x": 1}), "R", "`2x` cannot name a number"),
        (one(), "R - 2", "`radius` must be positive"),
        (one(), "1/(R - 1)", "not a finite number"),
        (one(), "max(sqrt(-R), 1)", "not a finite number"),
        (one(), "2 R", "`R` needs one of"),
        (one(), "(R", "`)` is missing"),
        (one(), "sqr(R)", "did you mean `sqrt`"),
        (one(), &"(".repeat(9_999), "longer than"),
    ] {
        let error = read(numbers, radius).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

proptest! {
    #[test]
    fn any_text_is_read_or_refused(text in "[-−+*/^(),.0-9eπ x]{0,20}|min\\(.{0,8}") {
        let value = evaluate(&text, &mut |_| Ok(1.0));
        prop_assert_eq!(value.is_ok(), nacre_scene::expression::names(&text).is_ok());
    }
}
