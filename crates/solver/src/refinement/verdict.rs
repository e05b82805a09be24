//! How far an answer can be trusted, and why if the tolerance was missed.

use nacre_scene::{Warning, WarningCode};

use super::check::{Check, Subject};
use crate::problem::{Problem, RegionId};

#[derive(Clone, Debug, Default)]
pub(crate) struct Verdict {
    /// The relative error of what the tolerance bounds; `None` if nothing verified it.
    pub estimate: Option<f64>,
    /// The error of the absorption, relative to the extinction.
    pub absorption_error: Option<f64>,
    /// Whether the absorption has fewer right digits than were promised.
    pub is_absorption_doubtful: bool,
    pub converged: bool,
    pub warnings: Vec<Warning>,
}

/// Why a check cannot be met.
#[derive(Clone, Debug)]
pub(super) enum Obstacle {
    SizeLimit,
    RoundOff,
    /// The least threshold of the solver for large scenes.
    Compression,
    /// The regions that meet at the corner, with those of a negative medium first.
    Corner(Vec<RegionId>),
    /// Refinement went on for too long.
    Unknown,
}

impl Verdict {
    /// `obstacles` has one entry for each check.
    pub(super) fn new(problem: &Problem, checks: &[Check], obstacles: &[Obstacle]) -> Self {
        let absorption = checks
            .iter()
            .find(|check| check.subject == Subject::Absorption);
        let mut failed: Vec<_> = checks
            .iter()
            .zip(obstacles)
            .filter(|(check, _)| !check.is_met())
            .collect();
        // The first failure has the most serious subject, and the others follow from it.
        failed.truncate(1);
        // An absorption that is within the tolerance, and lacks only digits that round-off has taken.
        let is_only_rounded = |(check, obstacle): &(&Check, &Obstacle)| {
            check.subject == Subject::Absorption
                && matches!(obstacle, Obstacle::RoundOff | Obstacle::Compression)
                && check.estimate() <= problem.scenario.solver.tolerance()
        };
        Self {
            estimate: Some(
                checks
                    .iter()
                    .map(Check::estimate)
                    .fold(0.0, f64::max)
                    .min(1.0),
            ),
            absorption_error: absorption.map(Check::estimate),
            is_absorption_doubtful: absorption.is_some_and(|check| {
                check.estimate() > check.size * problem.scenario.solver.tolerance().sqrt()
            }),
            converged: failed.iter().all(is_only_rounded),
            warnings: failed
                .iter()
                .map(|(check, obstacle)| warning(problem, check, obstacle))
                .collect(),
        }
    }

    /// For a scene with a corner at which the field has infinite energy.
    pub(super) fn no_solution(problem: &Problem, region: RegionId) -> Self {
        let owner = problem.regions[region].owner;
        let message = format!(
            "This scene has no solution: at a corner of {}, a lossless negative ε or μ makes the field's \
             energy infinite, so the curve means nothing. Add loss to the material, or round the corner.",
            owner.label(&problem.scenario)
        );
        Self {
            warnings: vec![Warning::new(WarningCode::NoSolution, message).about(owner.body())],
            ..Self::default()
        }
    }
}

fn warning(problem: &Problem, check: &Check, obstacle: &Obstacle) -> Warning {
    let (tolerance, error) = (
        problem.scenario.solver.tolerance(),
        (check.estimate() / check.size).min(1.0),
    );
    let (failure, sufficient) = match check.subject {
        Subject::Tolerance => (
            format!(
                "The tolerance of {tolerance:e} was not reached, and the error is about {error:.0e}"
            ),
            error,
        ),
        Subject::Absorption if check.estimate() > tolerance => (
            format!(
                "The absorption missed the tolerance of {tolerance:e}, and its error is about {error:.0e} of itself"
            ),
            check.estimate().max(error * error),
        ),
        Subject::Absorption => (
            format!(
                "The pattern is within the tolerance, but the absorption has an error of about {error:.0e} of itself"
            ),
            error * error,
        ),
        Subject::Forces => (
            format!("A force has an error of about {error:.0e} of itself"),
            error * error,
        ),
        Subject::FieldValues => (
            format!(
                "A field value has an error of about {error:.0e} of itself, and only its known digits are given"
            ),
            error * error,
        ),
    };
    let (code, cause, remedy, bodies) = explain(problem, check.subject, obstacle);
    let warning = match looser_tolerance(sufficient, tolerance) {
        Some(looser) => format!(
            "{failure}: {cause}. A tolerance of {looser:e} can be met; to do better, {remedy}."
        ),
        None => format!("{failure}: {cause}. To do better, {remedy}."),
    };
    Warning::new(code, warning).about(bodies)
}

/// A power of ten that leaves room above an error, if the scenario's format allows one.
fn looser_tolerance(error: f64, tolerance: f64) -> Option<f64> {
    /// Covers the margins that the absorption and the field values keep below their promises.
    const ROOM: f64 = 5.0;
    let exponent = (ROOM * error.max(tolerance)).log10().ceil();
    (exponent < 0.0)
        .then(|| format!("1e{exponent}").parse().ok())
        .flatten()
}

/// The code, the cause, a remedy, and the bodies concerned.
fn explain(
    problem: &Problem,
    subject: Subject,
    obstacle: &Obstacle,
) -> (WarningCode, String, &'static str, Vec<usize>) {
    let plain = |code, cause: &str, remedy| (code, cause.to_owned(), remedy, Vec::new());
    match (obstacle, subject) {
        (Obstacle::SizeLimit, _) => plain(
            WarningCode::SizeLimit,
            "the mesh that it needs is beyond the size limit",
            "reduce the size, the frequency, or the number of bodies and corners",
        ),
        (Obstacle::Compression, _) => plain(
            WarningCode::RoundOff,
            "a scene this large is compressed, which loses the faintest and finest effects",
            "reduce the size, the frequency, or the number of bodies and corners",
        ),
        (Obstacle::RoundOff, Subject::Tolerance) if problem.beam().is_some() => plain(
            WarningCode::RoundOff,
            "round-off shows, since so little of the beam is scattered",
            "aim it nearer to the bodies, or give them more contrast",
        ),
        (Obstacle::RoundOff, Subject::Tolerance) if problem.is_near_critical() => plain(
            WarningCode::RoundOff,
            "round-off shows, since a material is at or near its critical elevation",
            "change the elevation a little",
        ),
        (Obstacle::RoundOff, Subject::Tolerance) => plain(
            WarningCode::RoundOff,
            "round-off shows, since the result is a small difference of large fields",
            "give a faint body more contrast, or a sharp resonance more loss",
        ),
        (Obstacle::RoundOff, Subject::Absorption) => plain(
            WarningCode::RoundOff,
            "it is so far below the power that passes through the body that round-off shows",
            "raise the loss and scale the absorption back, since a weak absorption is proportional to the loss",
        ),
        (Obstacle::RoundOff, Subject::FieldValues) => plain(
            WarningCode::RoundOff,
            "it is so far below the field elsewhere that round-off shows",
            "ask for a point that is less deep in the shadow, or farther from a corner",
        ),
        (Obstacle::RoundOff, Subject::Forces) => plain(
            WarningCode::RoundOff,
            "it is so far below the pressure of the light around the body that round-off shows",
            "give the body more contrast or more size",
        ),
        (Obstacle::Corner(regions), _) => explain_corner(problem, regions),
        (Obstacle::Unknown, _) => plain(
            WarningCode::NotConverged,
            "refinement was stopped because it gained too slowly",
            "widen any gap that closes to a point, or add loss to a negative material",
        ),
    }
}

fn explain_corner(
    problem: &Problem,
    regions: &[RegionId],
) -> (WarningCode, String, &'static str, Vec<usize>) {
    let bodies: Vec<usize> = regions
        .iter()
        .filter_map(|&region| problem.regions[region].body())
        .collect();
    let labels: Vec<String> = regions
        .iter()
        .map(|&region| problem.regions[region].owner.label(&problem.scenario))
        .collect();
    let is_negative = |region: Option<RegionId>| {
        problem
            .medium(region)
            .is_some_and(|medium| problem.is_negative(&medium))
    };
    let at_corner = regions
        .iter()
        .flat_map(|&region| [Some(region), problem.regions[region].parent]);
    let (cause, remedy) = match (at_corner.into_iter().any(is_negative), &labels[..]) {
        (false, [_, _, ..]) => (
            format!(
                "{} meet in a point, where the field is too singular to resolve",
                labels.join(" and ")
            ),
            "part them, or join them along a side",
        ),
        (false, _) => (
            format!(
                "the field at a corner of {} is too singular to resolve",
                labels.concat()
            ),
            "round the corner",
        ),
        (true, _) => (
            format!(
                "at a corner of {}, a negative ε or μ makes the field vary on scales below the shortest panel",
                labels.join(" and ")
            ),
            "round the corner, or add loss to the material",
        ),
    };
    (WarningCode::SingularCorner, cause, remedy, bodies)
}
