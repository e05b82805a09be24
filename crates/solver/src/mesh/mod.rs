//! From a tolerance to panels, orders, modes and dampers, level by level.

mod cancellation;
mod cells;
mod chords;
mod dampers;
mod exponent;
mod focus;
mod modes;
mod plan;
mod span;
mod survey;

use nacre_scene::{Error, Scenario};

use crate::basis::{Basis, Circle};
use crate::problem::Problem;
use crate::{flux, limits};
use cells::{Cell, Cutter};
pub(crate) use plan::{Boundary, Plan};
use survey::Survey;

pub(crate) const LONGER_SEGMENTS: &str = "use longer segments";
const SIMPLER_SCENE: &str = "reduce the size, the frequency, or the number of bodies and corners";
/// Each level aims at an error this much smaller than the last one's.
const LEVEL_GAIN: f64 = 16.0;
/// Integrals are this much more accurate than the level's target, since their errors add up.
const QUADRATURE_MARGIN: f64 = 30.0;
/// Beyond this, in nepers, integrals only gather round-off.
const BEST_QUADRATURE: f64 = 35.0;
/// Far below the error of any fixed mesh that fits in memory.
const FIXED_MESH_QUADRATURE: f64 = 12.0;
/// Each level has at least this many more modes on a circle, plus a share of those it had.
const MORE_MODES: usize = 2;
const MORE_MODES_SHARE: usize = 12;
/// The coarsest target at which a mesh still means anything.
const COARSEST_TARGET: f64 = 0.05;

/// The round-off in an equivalent current, relative to the admittances that it is the difference of.
const FAINT_NOISE: f64 = 60.0 * f64::EPSILON;

/// Makes ever finer plans for one problem.
pub(crate) struct Mesher<'a> {
    problem: &'a Problem,
    survey: Survey,
    /// The error that the latest level aimed at.
    target: f64,
    cells: Vec<Cell>,
    circles: Vec<Option<Circle>>,
}

impl<'a> Mesher<'a> {
    pub fn new(problem: &'a Problem) -> Result<Self, Error> {
        let survey = Survey::of(problem)
            .map_err(|unknowns| limits::too_many_unknowns(problem, unknowns, SIMPLER_SCENE))?;
        Ok(Self {
            problem,
            survey,
            target: 1.0,
            cells: Vec::new(),
            circles: Vec::new(),
        })
    }

    /// A region with a corner at which the field has infinite energy.
    pub fn unsolvable(&self) -> Option<usize> {
        self.survey.unsolvable
    }

    /// The relative error that round-off leaves in a faint scatterer's pattern.
    pub fn noise(&self) -> f64 {
        FAINT_NOISE * flux::tiny_size(self.problem).unwrap_or(1.0) / self.survey.signal
    }

    /// The relative error that the latest level allows its integrals to leave in the pattern.
    pub fn integration_error(&self) -> f64 {
        self.target / QUADRATURE_MARGIN
    }

    pub fn target(&self) -> f64 {
        self.target
    }

    /// The first plan, aiming at an error of `target`, and the one after it if `verified`. If they
    /// are beyond the budget, the finest that are within it.
    pub fn start(&mut self, mut target: f64, verified: bool) -> Result<Vec<Plan>, Error> {
        // Where one error cannot be removed, there is no use in making the others far smaller.
        let floor = cells::unresolvable(&self.survey).max(self.noise());
        target = target.max((floor / LEVEL_GAIN).min(COARSEST_TARGET / LEVEL_GAIN));
        loop {
            (self.cells, self.circles) = (Vec::new(), Vec::new());
            let mut plans = Vec::new();
            let mut next = self.level(target);
            if verified && let Ok(coarse) = next {
                plans.push(coarse);
                next = self.level(target / LEVEL_GAIN);
            }
            match next {
                Ok(plan) => return Ok(plans.into_iter().chain([plan]).collect()),
                Err(unknowns) if target >= COARSEST_TARGET => {
                    return Err(limits::too_many_unknowns(
                        self.problem,
                        unknowns,
                        SIMPLER_SCENE,
                    ));
                }
                Err(_) => target = (target * LEVEL_GAIN).min(COARSEST_TARGET),
            }
        }
    }

    /// A plan that is finer everywhere than the last, if the budget allows one.
    pub fn refine(&mut self) -> Option<Plan> {
        self.level(self.target / LEVEL_GAIN).ok()
    }

    /// The error is the number of unknowns that was too many.
    fn level(&mut self, target: f64) -> Result<Plan, usize> {
        let mut cutter = Cutter::new(&self.problem.walls, &self.survey, target);
        match self.cells.is_empty() {
            true => cutter.cut_stretches(),
            false => cutter.improve(&self.cells),
        }
        if cutter.cells.len() > limits::PANELS {
            return Err(cutter.cells.iter().map(|cell| cell.panel.len()).sum());
        }
        let circle = |(region, needs): (usize, &Option<modes::Needs>)| {
            let mut circle = needs.as_ref()?.circle(-target.ln());
            if let Some(Some(last)) = self.circles.get(region) {
                circle.order = circle
                    .order
                    .max(last.order + MORE_MODES + last.order / MORE_MODES_SHARE);
            }
            Some(circle)
        };
        let circles: Vec<Option<Circle>> =
            self.survey.circles.iter().enumerate().map(circle).collect();
        let mut panels = vec![Vec::new(); self.problem.walls.walls.len()];
        for cell in &cutter.cells {
            panels[cell.span.wall].push(cell.panel.clone());
        }
        let nepers = (QUADRATURE_MARGIN * self.survey.magnification
            / (self.survey.signal * target))
            .ln()
            .min(BEST_QUADRATURE);
        let mut plan = Plan::new(self.problem, panels, nepers, |region| {
            (circles[region], self.survey.dampers[region].clone())
        });
        (plan.unresolved, plan.is_adaptive) = (cutter.unresolved, true);
        let cost = plan.cost(self.problem);
        if !cost.is_affordable() {
            return Err(cost.unknowns);
        }
        (self.cells, self.circles, self.target) = (cutter.cells, circles, target);
        Ok(plan)
    }
}

/// The paper's mesh, with a basis of the given order on each chord and no dampers.
pub(crate) fn fixed(problem: &Problem, scenario: &Scenario, order: usize) -> Result<Plan, Error> {
    let panels = chords::chords(problem, scenario, order)?;
    Ok(Plan::new(problem, panels, FIXED_MESH_QUADRATURE, |_| {
        (None, Vec::new())
    }))
}

impl Plan {
    /// Whether any boundary is on panels or off the common centre, so that power is conserved only
    /// to the discretisation's accuracy.
    pub(crate) fn mixes_modes(&self, problem: &Problem) -> bool {
        let center = |&region: &usize| match self.boundary(region).basis {
            Basis::Circle(circle) => Some(circle.center),
            _ => None,
        };
        let first = problem.inside_out.first().and_then(center);
        problem
            .inside_out
            .iter()
            .any(|region| first.is_none() || center(region) != first)
    }
}
