//! Formulas in fields, through every edit.

use nacre_editor::transform::convert_unit;
use nacre_editor::{Handle, commands, formula};
use nacre_scene::study::SweepSettings;
use nacre_scene::{Parameter, Scenario, Unit};

use crate::{Desk, circle};

fn radius(body: usize) -> Parameter {
    format!("bodies[{body}].shape.radius").parse().unwrap()
}

/// Circles of radius `r` and `r + gap`, which are 1 and 1.5.
fn pair() -> Desk {
    let mut desk = Desk::with([circle(-2.0, 0.0, 1.0), circle(2.0, 0.0, 1.5)]);
    for (body, text) in ["r", "r + gap"].into_iter().enumerate() {
        (desk.document).edit(|it| formula::enter(it, &radius(body), text).unwrap());
    }
    desk
}

#[test]
fn a_new_name_leaves_its_field_where_it_is() {
    for (text, expected) in [("x", 1.5), ("2*x - 1", 1.25), ("3/x", 2.0), ("6*x^2", 0.5)] {
        let mut scenario = pair().document.scenario().clone();
        formula::enter(&mut scenario, &radius(1), text).unwrap();
        assert_eq!(scenario.numbers["x"], expected, "{text}");
    }
}

#[test]
fn a_handle_drags_a_plain_name_and_overrules_a_formula() {
    let mut desk = pair();
    desk.drag_handle(0, Handle::Radius, (-1.5, 0.0));
    assert_eq!(desk.shape(1), &circle(2.0, 0.0, 1.0));
    assert_eq!(desk.document.overruled_formula(), None);
    desk.drag_handle(1, Handle::Radius, (4.0, 0.0));
    assert_eq!(desk.document.overruled_formula(), Some("r + gap"));
    let scenario = desk.document.scenario();
    assert_eq!(&Scenario::from_link(&scenario.to_link()).unwrap(), scenario);
    desk.document.undo();
    assert_eq!(radius(1).formula(desk.document.scenario()), Some("r + gap"));
}

#[test]
fn formulas_and_studies_survive_a_change_of_unit() {
    let mut desk = pair();
    (desk.document).edit(|it| it.studies.sweep = Some(SweepSettings::new(radius(0), 1.0, 2.0)));
    let before = desk.document.scenario().clone();
    desk.document.edit(|it| convert_unit(it, Unit::Mm));
    let mut scenario = desk.document.scenario().clone();
    Parameter::named("r").set(&mut scenario, 2.0).unwrap();
    assert_eq!(radius(1).get(&scenario), Ok(2500.0));
    assert_eq!(scenario.studies.sweep.unwrap().to, 2000.0);
    desk.document.edit(|it| convert_unit(it, Unit::M));
    assert_eq!(desk.document.scenario(), &before);
}

#[test]
fn hidden_and_pasted_bodies_keep_following_their_names() {
    let mut desk = pair();
    commands::hide(&mut desk.document, &[1]);
    (desk.document).edit(|it| Parameter::named("gap").set(it, 1.0).unwrap());
    commands::show(&mut desk.document, &[0]);
    assert_eq!(desk.shape(1), &circle(2.0, 0.0, 2.0));
    let mut other = Desk::with([]);
    commands::paste(&mut other.document, commands::copy(&desk.document).unwrap()).unwrap();
    (other.document).edit(|it| Parameter::named("r").set(it, 2.0).unwrap());
    assert_eq!(other.shape(0), &circle(2.0, 0.0, 3.0));
}

#[test]
fn removing_a_name_leaves_its_fields_at_their_values() {
    let mut desk = pair();
    (desk.document)
        .edit(|it| it.studies.sweep = Some(SweepSettings::new(Parameter::named("r"), 1.0, 2.0)));
    commands::remove_number(&mut desk.document, "r");
    let scenario = Scenario::from_link(&desk.document.scenario().to_link()).unwrap();
    assert!(scenario.all_formulas().is_empty() && scenario.studies.sweep.is_none());
    assert_eq!(radius(1).get(&scenario), Ok(1.5));
}
