//! The ground, its films and the period.

use nacre_editor::surroundings::{add_film, levels, remove_film, set_ground, set_period};
use nacre_editor::{Target, formula};
use nacre_scene::study::SweepSettings;
use nacre_scene::{Parameter, Scenario, Source};

use crate::{Desk, circle, rectangle};

fn path(text: &str) -> Parameter {
    text.parse().unwrap()
}

/// A circle of radius 0.73 that lies on a ground with this many films, each 0.2 thick.
fn grounded(films: usize) -> Desk {
    let mut desk = Desk::with([circle(0.0, 0.0, 0.73)]);
    desk.document.edit(|scenario| {
        set_ground(scenario, true);
        (0..films).for_each(|_| add_film(scenario));
    });
    desk
}

fn assert_levels(desk: &Desk, expected: &[f64]) {
    let found = levels(desk.document.scenario());
    assert_eq!(found.len(), expected.len());
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() < 1e-12;
    assert!(found.iter().zip(expected).all(is_near), "{found:?}");
}

fn drag_period(desk: &mut Desk, by: f64) {
    let handles = desk.editor.surrounding_handles(desk.document.scenario());
    let (_, pixel) = handles.iter().find(|it| it.0 == Target::Period).unwrap();
    let from = desk.editor.view.to_world(*pixel);
    desk.stroke(&[from.into(), (from.x + by, from.y)]);
}

#[test]
fn a_new_ground_lies_under_the_bodies_and_is_lit_from_above() {
    let desk = grounded(1);
    assert_levels(&desk, &[-0.73, -0.93]);
    let scenario = desk.document.scenario();
    let direction_deg = 270.0;
    assert_eq!(scenario.source, Source::PlaneWave { direction_deg });
    scenario.validate().unwrap();
}

#[test]
fn the_surface_carries_its_films_and_snaps_to_a_body() {
    let mut desk = grounded(2);
    desk.stroke(&[(2.0, -0.73), (2.0, -2.0)]);
    assert_levels(&desk, &[-2.0, -2.2, -2.4]);
    desk.stroke(&[(2.0, -2.0), (2.0, 0.69)]);
    assert_levels(&desk, &[0.73, 0.53, 0.33]);
    desk.document.undo();
    assert_levels(&desk, &[-2.0, -2.2, -2.4]);
}

#[test]
fn a_film_is_dragged_by_its_bottom_and_keeps_some_thickness() {
    let mut desk = grounded(2);
    desk.stroke(&[(2.0, -0.93), (2.0, -2.0)]);
    assert_levels(&desk, &[-0.73, -2.0, -2.2]);
    desk.stroke(&[(2.0, -2.0), (2.0, 3.0)]);
    assert_levels(&desk, &[-0.73, -0.75, -0.95]);
}

#[test]
fn a_body_lands_on_the_surface_by_its_bottom_middle_or_top() {
    for (dropped, center) in [(1.04, 1.0), (0.24, 0.27), (-0.41, -0.46)] {
        let mut desk = grounded(0);
        (desk.document).edit(|it| it.ground.as_mut().unwrap().y = 0.27);
        desk.stroke(&[(0.0, 0.0), (2.0, dropped)]);
        let bounds = desk.nesting().outlines()[0].bounds();
        assert!((bounds.center().y - center).abs() < 1e-12, "{bounds:?}");
    }
}

#[test]
fn the_period_snaps_where_a_body_meets_its_copy_and_stays_positive() {
    let mut desk = Desk::with([rectangle(0.0, 0.0, 1.23, 0.5)]);
    desk.document.edit(|it| set_period(it, true));
    assert_eq!(desk.document.scenario().period, Some(2.5));
    drag_period(&mut desk, -1.23);
    assert_eq!(desk.document.scenario().period, Some(1.23));
    drag_period(&mut desk, -3.0);
    assert_eq!(desk.document.scenario().period, Some(0.02));
}

#[test]
fn handles_drag_the_names_of_the_surface_and_the_period() {
    let mut desk = grounded(0);
    desk.document.edit(|scenario| {
        set_period(scenario, true);
        formula::enter(scenario, &path("period"), "pitch").unwrap();
        formula::enter(scenario, &path("ground.y"), "floor").unwrap();
    });
    drag_period(&mut desk, -0.9);
    desk.stroke(&[(2.0, -0.73), (2.0, -2.0)]);
    let scenario = desk.document.scenario();
    assert_eq!(scenario.numbers["pitch"], 2.0);
    assert_eq!(scenario.numbers["floor"], -2.0);
    assert_eq!(scenario.formulas.len(), 2);
}

#[test]
fn formulas_and_studies_follow_the_removal_of_a_film_or_the_ground() {
    let mut desk = grounded(3);
    let thickness = |film: usize| path(&format!("ground.films[{film}].thickness"));
    desk.document.edit(|scenario| {
        for (film, name) in ["a", "b", "c"].into_iter().enumerate() {
            formula::enter(scenario, &thickness(film), name).unwrap();
        }
        scenario.studies.sweep = Some(SweepSettings::new(thickness(0), 0.1, 0.3));
    });
    desk.document.edit(|it| remove_film(it, 1));
    let scenario = desk.document.scenario();
    let formulas = [(thickness(0), "a".into()), (thickness(1), "c".into())];
    assert_eq!(scenario.formulas, formulas.into());
    assert!(scenario.studies.sweep.is_some());

    desk.document.edit(|it| set_ground(it, false));
    let scenario = desk.document.scenario();
    assert!(scenario.formulas.is_empty() && scenario.studies.is_empty());
    assert_eq!(&Scenario::from_json(&scenario.to_json()).unwrap(), scenario);
}
