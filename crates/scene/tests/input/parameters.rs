use nacre_scene::study::Span;
use nacre_scene::{Parameter, Scenario};

use crate::{assert_refused, wire};

#[test]
fn setting_a_number_changes_that_number_alone() {
    let scenario = Scenario::from_json(include_str!("frozen/v1-every-field.json")).unwrap();
    let all = Parameter::all(&scenario);
    let is_wave =
        |parameter: &Parameter| ["frequency", "wavelength"].contains(&&*parameter.label(&scenario));
    for parameter in all.iter().step_by(7) {
        assert_eq!(parameter.to_string().parse().as_ref(), Ok(parameter));
        let mut changed = scenario.clone();
        parameter.set(&mut changed, 0.123).unwrap();
        assert_eq!(parameter.get(&changed), Ok(0.123));
        for other in all
            .iter()
            .filter(|other| *other != parameter && !is_wave(other))
        {
            assert_eq!(
                other.get(&changed),
                other.get(&scenario),
                "{parameter} changed {other}"
            );
        }
    }
}

#[test]
fn numbers_are_found_by_path_or_by_name() {
    let scenario = wire();
    let find = |text| Parameter::find(&scenario, text);
    let radius = find("Coat.radius").unwrap();
    assert_eq!(find("bodies[1].shape.radius").as_ref(), Ok(&radius));
    assert_eq!(
        (&*radius.label(&scenario), radius.unit(&scenario)),
        ("coat radius", "mm")
    );
    assert_eq!(radius.on_body(0).get(&scenario), Ok(10.0));
    assert_eq!(find("coat.eps_loss").unwrap().get(&scenario), Ok(0.0));
    assert!((find("wavelength").unwrap().get(&scenario).unwrap() - 9.993_081_9).abs() < 1e-6);
    assert_refused(find("coat.raduis"), &["mean `coat.radius`"]);
    assert_refused(find("bodies[0].material.eps"), &["no number"]);
    assert_refused(
        radius.on_body(2).set(&mut wire(), 1.0),
        &["bodies[2].shape.radius"],
    );
}

#[test]
fn a_span_includes_both_ends() {
    let span = |count| {
        Span {
            from: 0.1,
            to: 0.7,
            count,
        }
        .values()
    };
    assert_eq!(span(1), Ok(vec![0.1]));
    assert_eq!(span(3), Ok(vec![0.1, 0.4, 0.7]));
    assert_refused(span(0), &["at least 1"]);
    assert_refused(span(usize::MAX), &["limit"]);
}
