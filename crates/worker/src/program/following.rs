//! Following one mode from a scenario to the next, and drawing it.

use nacre_scene::{Error, FieldQuantity, Scenario};
use nacre_solver::Solver;
use nacre_solver::study::{self, ModeField};
use nacre_worker::{FieldValues, FieldView, Mode};
use serde_json::Value;

/// The first step changes no number by more than this share. Each step is twice the one before, since
/// the last one tells where the mode is going.
const FIRST_STEP: f64 = 0.005;
/// No step changes a number by more than this share, unless that would take more than so many steps.
const LONGEST_STEP: f64 = 0.04;
const MOST_STEPS: f64 = 24.0;
/// A length changes relative to itself, or to this share of the wavelength if that is more.
const LEAST_LENGTH: f64 = 0.2;

pub struct Followed {
    pub scenario: Scenario,
    pub mode: Mode,
    field: ModeField,
    /// The range of x in which the field over a ground is known.
    reach: [f64; 2],
}

/// Moves each number a share of the way to its counterpart, and gives the greatest relative distance.
fn blend(own: &mut Value, other: &Value, share: f64, sizes: [f64; 2]) -> f64 {
    let [least, of_lengths] = sizes;
    match own {
        Value::Array(items) => {
            let each = items.iter_mut().enumerate();
            each.map(|(index, it)| blend(it, &other[index], share, sizes))
                .fold(0.0, f64::max)
        }
        Value::Object(fields) => {
            let each = fields.iter_mut().map(|(key, it)| {
                let least = if key == "shape" || key == "wavelength" {
                    of_lengths
                } else {
                    least
                };
                blend(it, &other[key], share, [least, of_lengths])
            });
            each.fold(0.0, f64::max)
        }
        _ => match (own.as_f64(), other.as_f64()) {
            (Some(from), Some(to)) if from != to => {
                *own = (from + share * (to - from)).into();
                (to - from).abs() / from.abs().max(to.abs()).max(least)
            }
            _ => 0.0,
        },
    }
}

/// Where a mode will be, if it goes on for `ratio` times its last step.
fn extrapolated(before: Mode, mut mode: Mode, ratio: f64) -> Mode {
    let onward = |before: f64, now: f64| now * (now / before).powf(ratio);
    match (before, &mut mode) {
        (Mode::Resonant(before), Mode::Resonant(it)) => {
            it.frequency_hz = onward(before.frequency_hz, it.frequency_hz)
        }
        (Mode::Guided(before), Mode::Guided(it)) => {
            it.effective_index = onward(before.effective_index, it.effective_index)
        }
        _ => {}
    }
    mode
}

impl Followed {
    fn near(
        solver: &mut Solver,
        scenario: Scenario,
        mode: Mode,
        reach: [f64; 2],
    ) -> Result<Option<Self>, Error> {
        let found = match mode {
            Mode::Resonant(it) => study::resonant_mode(solver, &scenario, &it, Some(reach))?
                .map(|(it, field)| (Mode::Resonant(it), field)),
            Mode::Guided(it) => study::guided_mode(solver, &scenario, &it)?
                .map(|(it, field)| (Mode::Guided(it), field)),
        };
        Ok(found.map(|(mode, field)| Self {
            scenario,
            mode,
            field,
            reach,
        }))
    }

    /// Takes a mode of an `earlier` scenario through scenarios between the two. `None` if it is lost.
    pub fn from(
        solver: &mut Solver,
        mut earlier: Scenario,
        mut mode: Mode,
        scenario: Scenario,
        view: &FieldView,
    ) -> Result<Option<Self>, Error> {
        if let Mode::Resonant(_) = mode {
            (earlier.frequency_hz, earlier.wavelength) =
                (scenario.frequency_hz, scenario.wavelength);
        }
        let [from, to] =
            [&earlier, &scenario].map(|it| it.to_json().parse::<Value>().unwrap_or_default());
        let sizes = [1.0, LEAST_LENGTH * scenario.vacuum_wavelength()];
        let distance = blend(&mut to.clone(), &from, 0.0, sizes);
        let (reach, longest) = (
            [view.bounds.x0, view.bounds.x1],
            (LONGEST_STEP / distance).max(MOST_STEPS.recip()),
        );
        let (mut done, mut step, mut last) = (0.0, FIRST_STEP / distance, None);
        loop {
            step = step.min(1.0 - done);
            let guess = last.map_or(mode, |(before, length)| {
                extrapolated(before, mode, step / length)
            });
            if step == 1.0 - done {
                return Self::near(solver, scenario, guess, reach);
            }
            done += step;
            let mut between = to.clone();
            blend(&mut between, &from, 1.0 - done, sizes);
            let Some(found) = Self::near(
                solver,
                Scenario::from_json(&between.to_string())?,
                guess,
                reach,
            )?
            else {
                return Ok(None);
            };
            (last, mode, step) = (Some((mode, step)), found.mode, (2.0 * step).min(longest));
        }
    }

    pub fn covers(&self, view: &FieldView) -> bool {
        self.scenario.ground.is_none()
            || (self.reach[0] <= view.bounds.x0 && view.bounds.x1 <= self.reach[1])
    }

    /// The view's quantity in all of its cells, scaled so that its greatest size is 1.
    pub fn picture(&self, view: &FieldView) -> FieldValues {
        let centers = view.centers([0, view.rows]);
        let values = match view.quantity {
            FieldQuantity::Axial => self.field.at(&centers),
            quantity => {
                let axis = FieldQuantity::COMPONENTS
                    .iter()
                    .position(|&it| it == quantity);
                let fields = self.field.electric_at(&centers).into_iter();
                let intensity = |field: [_; 3]| {
                    field
                        .iter()
                        .map(num_complex::Complex64::norm_sqr)
                        .sum::<f64>()
                        .into()
                };
                fields
                    .map(|field| axis.map_or_else(|| intensity(field), |axis| field[axis % 3]))
                    .collect()
            }
        };
        let top = values
            .iter()
            .map(|it| it.norm())
            .fold(f64::MIN_POSITIVE, f64::max);
        let cells = values
            .iter()
            .zip(view.unresolved_at(&self.scenario, &centers));
        FieldValues::pack(cells.map(|(value, is_unresolved)| match is_unresolved {
            true => [f32::NAN; 2],
            false => [value.re, value.im].map(|it| (it / top) as f32),
        }))
    }
}
