//! Edits of what surrounds the bodies: the ground, its films and the period.

use kurbo::Rect;
use nacre_scene::geometry::figures;
use nacre_scene::{Film, Ground, Material, Medium, Parameter, Scenario};

use crate::number::{round_to_digits, tidy};

/// A new ground is glass, and a new film a denser dielectric that shows against it.
const GROUND_EPS: f64 = 2.25;
const FILM_EPS: f64 = 4.0;
/// A new film's thickness, as a share of the drawing's size or the wavelength, whichever is less.
const FILM_SHARE: f64 = 0.2;
/// A new period leaves gaps as wide as the bodies.
const PERIOD_IN_WIDTHS: f64 = 2.0;
const ROUND_DIGITS: usize = 2;
const DOWNWARD_DEG: f64 = 270.0;

/// Whether there is nothing for a wave to meet.
pub fn is_blank(scenario: &Scenario) -> bool {
    scenario.bodies.is_empty() && scenario.ground.is_none()
}

/// The heights of the ground's surface and of the bottom of each film.
pub fn levels(scenario: &Scenario) -> Vec<f64> {
    let layers = scenario.ground.iter().flat_map(Ground::layers);
    layers.map(|(top, _)| top).collect()
}

/// The box around the bodies.
pub fn body_bounds(scenario: &Scenario) -> Option<Rect> {
    let figures = figures(scenario);
    let drawn = figures.iter().filter(|it| !it.outline.edges().is_empty());
    let each = drawn.map(|figure| figure.filled().bounds());
    each.reduce(|all, one| all.union(one))
        .filter(Rect::is_finite)
}

/// Moves one of the [`levels`], with all below it. A film keeps at least the `least` thickness.
pub(crate) fn move_level(scenario: &mut Scenario, level: usize, y: f64, least: f64) {
    let tops = levels(scenario);
    match (&mut scenario.ground, level.checked_sub(1)) {
        (Some(ground), None) => ground.y = y,
        (Some(ground), Some(film)) => {
            ground.films[film].thickness = tidy(tops[film] - y).max(least)
        }
        (None, _) => {}
    }
}

fn dielectric(eps: f64) -> Material {
    let mut medium = Medium::default();
    medium.eps = Some(eps);
    Material::Medium(medium)
}

/// Turns a wave that would graze the ground or the row, or come from below, straight down.
fn light_from_above(scenario: &mut Scenario) {
    if let Some(direction_deg) = scenario.source.direction_deg_mut()
        && direction_deg.rem_euclid(360.0) <= 180.0
    {
        *direction_deg = DOWNWARD_DEG;
    }
}

/// Takes out of the studies the numbers whose address starts with this.
fn stop_varying(scenario: &mut Scenario, is_gone: impl Fn(&str) -> bool) {
    let stays = |parameter: &Parameter| !is_gone(&parameter.to_string());
    let studies = &mut scenario.studies;
    studies.sweep.take_if(|sweep| !stays(&sweep.parameter));
    (studies.parameter_map).take_if(|map| !(stays(&map.x.parameter) && stays(&map.y.parameter)));
    if let Some(design) = &mut studies.design {
        design
            .variables
            .retain(|variable| stays(&variable.parameter));
    }
}

/// Puts a ground under the bodies, or takes it away.
pub fn set_ground(scenario: &mut Scenario, is_present: bool) {
    let y = body_bounds(scenario).map_or(0.0, |bounds| tidy(bounds.y0));
    scenario.ground = is_present.then(|| Ground::new(y, dielectric(GROUND_EPS)));
    match is_present {
        true => light_from_above(scenario),
        false => stop_varying(scenario, |address| address.starts_with("ground")),
    }
}

/// Adds a film below the others.
pub fn add_film(scenario: &mut Scenario) {
    let size = body_bounds(scenario).map_or(f64::INFINITY, |bounds| bounds.size().max_side());
    let thickness = round_to_digits(
        FILM_SHARE * size.min(scenario.vacuum_wavelength()),
        ROUND_DIGITS,
    );
    if let Some(ground) = &mut scenario.ground {
        ground
            .films
            .push(Film::new(thickness, dielectric(FILM_EPS)));
    }
}

/// Studies stop varying it and the films below it, whose addresses change.
pub fn remove_film(scenario: &mut Scenario, film: usize) {
    let Some(ground) = scenario.ground.as_mut().filter(|it| film < it.films.len()) else {
        return;
    };
    let moved = film..ground.films.len();
    ground.films.remove(film);
    // The formulas of the films below move up with them.
    let renumbered = |(field, formula): (Parameter, String)| {
        let address = field.to_string();
        let rest = |index: usize| {
            Some((
                index,
                address.strip_prefix(&format!("ground.films[{index}]"))?,
            ))
        };
        match moved.clone().find_map(rest) {
            Some((index, _)) if index == film => None,
            Some((index, rest)) => Some((
                format!("ground.films[{}]{rest}", index - 1).parse().ok()?,
                formula,
            )),
            None => Some((field, formula)),
        }
    };
    let formulas = std::mem::take(&mut scenario.formulas).into_iter();
    scenario.formulas = formulas.filter_map(renumbered).collect();
    stop_varying(scenario, |address| {
        (moved.clone()).any(|film| address.starts_with(&format!("ground.films[{film}]")))
    });
}

/// Repeats the bodies along x, or stops repeating them.
pub fn set_period(scenario: &mut Scenario, is_present: bool) {
    let period = body_bounds(scenario).map_or(scenario.vacuum_wavelength(), |it| {
        PERIOD_IN_WIDTHS * it.width()
    });
    scenario.period = is_present.then(|| round_to_digits(period, ROUND_DIGITS));
    match is_present {
        true => light_from_above(scenario),
        false => stop_varying(scenario, |address| address == "period"),
    }
}
