//! The previews that a drag has left behind, and the pattern that they predict at the pointer.

use std::collections::VecDeque;
use std::sync::Arc;

use nacre_fit::{Prediction, Sample, mismatch, predict};
use nacre_scene::Scenario;
use nacre_scene::results::Report;
use num_complex::Complex64;

use super::numbers::Numbers;
use super::status::Answer;
use crate::amplitudes::set_amplitudes;

/// A fit is shown if its estimated error is below this, which is about a line's width on a plot. The
/// estimate is that of a fit with one sample fewer, so the true error is mostly far smaller.
const TRUSTED_ERROR: f64 = 1.5e-2;
/// A preview's error is smooth along a drag, apart from steps of about this size.
const NOISE: f64 = 1e-4;
/// Where a preview's mesh changes, it may step by this much. A smaller miss is not held against a fit.
const MESH_STEP: f64 = 5e-3;
/// A preview that misses the full solve by more than this would show as a wrong curve.
const WRONG_PREVIEW: f64 = 1e-2;
/// Enough to cover the whole travel of a slider.
const MOST_SOLVES: usize = 48;
/// The hand's speed is the mean over this many moves, since pixels make single ones uneven.
const SPEED_MOVES: usize = 4;

#[derive(Debug)]
struct Solve {
    numbers: Numbers,
    amplitudes: Vec<Complex64>,
    report: Report,
}

#[derive(Debug, Default)]
pub(super) struct Trail {
    /// They outlast a gesture, so a second drag of the same number starts with the first one's.
    solves: VecDeque<Solve>,
    drawing: Numbers,
    /// Which numbers this gesture has changed.
    is_dragged: Vec<bool>,
    /// The gesture's latest drawings and their times, newest last.
    moves: VecDeque<(f64, Vec<f64>)>,
    /// Whether the last solve proved the fit wrong.
    is_discredited: bool,
    /// The skeleton of the last drawing whose preview a full solve proved wrong.
    deceptive: Option<String>,
}

impl Trail {
    pub fn end_gesture(&mut self) {
        self.is_dragged.fill(false);
        self.moves.clear();
        self.is_discredited = false;
    }

    pub fn follow(&mut self, drawing: &Scenario, in_gesture: bool, now_ms: f64) {
        let before = std::mem::replace(&mut self.drawing, Numbers::of(drawing));
        let values = &self.drawing.values;
        if !in_gesture || before.skeleton != self.drawing.skeleton {
            self.is_dragged.resize(values.len(), false);
            return self.end_gesture();
        }
        for (index, is_dragged) in self.is_dragged.iter_mut().enumerate() {
            *is_dragged |= before.values[index] != values[index];
        }
        if self.moves.len() > SPEED_MOVES {
            self.moves.pop_front();
        }
        self.moves.push_back((now_ms, values.clone()));
    }

    /// The dragged numbers of a scenario that differs from the drawing in nothing else.
    fn place_of(&self, numbers: &Numbers) -> Option<Vec<f64>> {
        if numbers.skeleton != self.drawing.skeleton {
            return None;
        }
        let mut place = Vec::new();
        for (index, &value) in numbers.values.iter().enumerate() {
            if self.is_dragged[index] {
                place.push(value);
            } else if value != self.drawing.values[index] {
                return None;
            }
        }
        Some(place)
    }

    /// The fit at some numbers, and the solve that is nearest to them.
    fn predict(&self, numbers: &Numbers) -> Option<(Prediction, &Solve)> {
        let newest_first = self.solves.iter().rev();
        let mut placed: Vec<_> = newest_first
            .filter_map(|solve| Some((self.place_of(&solve.numbers)?, solve)))
            .collect();
        // A scene that grows is given more angles.
        let angles = placed.first()?.1.amplitudes.len();
        placed.retain(|(_, solve)| solve.amplitudes.len() == angles);
        let samples = placed.iter().map(|(place, solve)| Sample {
            place,
            values: &solve.amplitudes,
        });
        let prediction = predict(&Vec::from_iter(samples), &self.place_of(numbers)?, NOISE)?;
        let (_, nearest) = placed[prediction.nearest];
        Some((prediction, nearest))
    }

    fn trusted(&self, numbers: &Numbers) -> Option<(Prediction, &Solve)> {
        self.predict(numbers)
            .filter(|(fit, _)| fit.error < TRUSTED_ERROR)
    }

    /// Scores the fit against a preview, and then adds that to it.
    pub fn add(&mut self, scenario: &Scenario, report: &Report, amplitudes: Vec<Complex64>) {
        let numbers = Numbers::of(scenario);
        self.is_discredited = self.trusted(&numbers).is_some_and(|(fit, nearest)| {
            let allowed =
                mismatch(&nearest.amplitudes, &amplitudes).clamp(MESH_STEP, TRUSTED_ERROR);
            fit.values.len() == amplitudes.len() && mismatch(&fit.values, &amplitudes) > allowed
        });
        if amplitudes.is_empty() {
            return self.discredit();
        }
        if self.solves.len() == MOST_SOLVES {
            self.solves.pop_front();
        }
        self.solves.push_back(Solve {
            numbers,
            amplitudes,
            report: report.clone(),
        });
    }

    /// Holds the drawing's preview against its converged solve. If it was wrong, so may the others be.
    pub fn verify(&mut self, exact: &[Complex64]) {
        let is_wrong = |Solve {
                            numbers,
                            amplitudes,
                            ..
                        }: &Solve| {
            *numbers == self.drawing
                && amplitudes.len() == exact.len()
                && mismatch(amplitudes, exact) > WRONG_PREVIEW
        };
        if self.solves.iter().any(is_wrong) {
            self.solves.clear();
            self.deceptive = Some(self.drawing.skeleton.clone());
        }
    }

    /// Whether the drawing differs only in its numbers from one whose plain preview was wrong.
    pub fn needs_checked_previews(&self) -> bool {
        self.deceptive.as_ref() == Some(&self.drawing.skeleton)
    }

    /// Gives no fit until the next solve.
    pub fn discredit(&mut self) {
        self.is_discredited = true;
    }

    pub fn is_discredited(&self) -> bool {
        self.is_discredited
    }

    /// The fitted pattern of the drawing, if it can be trusted. The rest of its report is the nearest
    /// solve's.
    pub fn fit(&self, drawing: &Arc<Scenario>) -> Option<Answer> {
        let (fit, nearest) = self
            .trusted(&self.drawing)
            .filter(|_| !self.is_discredited)?;
        let mut report = nearest.report.clone();
        set_amplitudes(&mut report, &fit.values);
        Some(Answer {
            scenario: drawing.clone(),
            report,
            back_and_forward_m: None,
            milliseconds: 0.0,
        })
    }

    /// Where the hand will be after some time, if the fit cannot be trusted that far.
    pub fn gap_ahead(&self, lead_ms: f64) -> Option<Numbers> {
        let ((then_ms, then), (now_ms, _)) = (self.moves.front()?, self.moves.back()?);
        let share = Some(lead_ms / (now_ms - then_ms)).filter(|share| share.is_finite())?;
        let mut ahead = self.drawing.clone();
        for (value, then) in ahead.values.iter_mut().zip(then) {
            *value += share * (*value - then);
        }
        self.trusted(&ahead).is_none().then_some(ahead)
    }
}
