//! The further solves that a field over a ground may need, beyond the one that gave the pattern.

use std::f64::consts::TAU;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use nacre_scene::{Scenario, limits};

use super::Solution;
use crate::problem::Problem;

/// Fields are given up to this many wavelengths of the background to each side of the bodies. The
/// interfaces are meshed all the way there, and this takes a few seconds.
pub(crate) const FARTHEST_WAVELENGTHS: f64 = 40.0;
/// A window's ends are multiples of a power of two that gives it at least this many steps, so that
/// a view which moves a little needs no new solve.
const WINDOW_STEPS: f64 = 4.0;
/// A bare ground's field is taken from the total, which may leave little. It is cheap, and is
/// solved to this fraction of the tolerance.
const BARE_SHARE: f64 = 1e-2;

/// Solves another problem, in full or, if the flag is set, as a preview.
pub(super) type SolveAfresh = fn(Arc<Problem>, bool) -> Option<Solution>;

#[derive(Clone)]
pub(crate) struct FieldSolves {
    afresh: SolveAfresh,
    /// The widest so far.
    wider: Arc<Mutex<Option<Arc<Solution>>>>,
    bare: OnceLock<Option<Arc<Solution>>>,
}

impl FieldSolves {
    pub fn new(afresh: SolveAfresh) -> Self {
        Self {
            afresh,
            wider: Arc::default(),
            bare: OnceLock::new(),
        }
    }

    fn solve(
        &self,
        scenario: &Scenario,
        view: Option<[f64; 2]>,
        is_preview: bool,
    ) -> Option<Arc<Solution>> {
        let problem = Arc::new(Problem::with_view(scenario, view).ok()?);
        (self.afresh)(problem, is_preview).map(Arc::new)
    }

    /// A solve whose window takes in the points that are within reach. `None` if the problem's own
    /// does, or if no wider one can be solved.
    pub fn wider(
        &self,
        problem: &Problem,
        points: &[[f64; 2]],
        is_preview: bool,
    ) -> Option<Arc<Solution>> {
        let environment = problem.environment()?;
        let reach = FARTHEST_WAVELENGTHS * TAU / problem.background.k.re;
        let [least, most] = [environment.frame.x0 - reach, environment.frame.x1 + reach];
        let xs = points
            .iter()
            .map(|it| it[0])
            .filter(|x| (least..=most).contains(x));
        let mut view = [xs.clone().reduce(f64::min)?, xs.reduce(f64::max)?];
        if view.iter().all(|&x| environment.covers(x)) {
            return None;
        }
        let mut wider = self.wider.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = wider.as_ref().and_then(|it| it.problem().environment()) {
            if view.iter().all(|&x| known.covers(x)) {
                return wider.clone();
            }
            view = [
                view[0].min(known.frame.x0 + known.margin),
                view[1].max(known.frame.x1 - known.margin),
            ];
        }
        let width = view[1].max(environment.frame.x1) - view[0].min(environment.frame.x0);
        let step = (width / WINDOW_STEPS).log2().floor().exp2();
        let view = [
            ((view[0] / step).floor() * step).max(least),
            ((view[1] / step).ceil() * step).min(most),
        ];
        *wider = Some(self.solve(&problem.scenario, Some(view), is_preview)?);
        wider.clone()
    }

    /// A line source over the ground with no bodies, in the same window. `None` for any other
    /// scene, and where the source would then be shut in a conductor.
    pub fn bare(&self, problem: &Problem, is_preview: bool) -> Option<&Solution> {
        let environment = problem
            .environment()
            .filter(|_| problem.incident.singular_point().is_some())?;
        let make = || {
            let mut scenario = problem.scenario.clone();
            scenario.bodies.clear();
            scenario.formulas.clear();
            scenario.studies = Default::default();
            let finer = BARE_SHARE * scenario.solver.tolerance();
            scenario.solver.tolerance = Some(finer.max(*limits::TOLERANCES.start()));
            let inset = environment.margin / 2.0;
            self.solve(
                &scenario,
                Some([environment.frame.x0 + inset, environment.frame.x1 - inset]),
                is_preview,
            )
        };
        self.bare.get_or_init(make).as_deref()
    }
}
