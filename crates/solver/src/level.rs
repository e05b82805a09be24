//! A problem on one plan, with the Green's function of each of its regions.

use std::sync::Arc;

use crate::assembly::{Assembler, Recursion};
use crate::cache::Cache;
use crate::mesh::Plan;
use crate::monitor::Monitor;
use crate::problem::Problem;
use crate::special::Green;

#[derive(Clone)]
pub(crate) struct Level {
    pub problem: Arc<Problem>,
    pub plan: Arc<Plan>,
    pub background: Green,
    greens: Vec<Option<Green>>,
}

impl Level {
    pub fn new(problem: Arc<Problem>, plan: Arc<Plan>, cache: &mut Cache) -> Self {
        let mut green = |medium| cache.green(medium, plan.nepers);
        Self {
            background: green(problem.background),
            greens: problem
                .regions
                .iter()
                .map(|region| region.medium.map(&mut green))
                .collect(),
            problem,
            plan,
        }
    }

    /// Of a penetrable region or, for `None`, of the background.
    pub fn green(&self, region: Option<usize>) -> &Green {
        region
            .and_then(|region| self.greens[region].as_ref())
            .unwrap_or(&self.background)
    }

    pub fn recursion(
        &self,
        cache: &mut Cache,
        monitor: &mut Monitor,
        published: bool,
    ) -> Recursion {
        Assembler {
            problem: &self.problem,
            plan: &self.plan,
            cache,
            monitor,
            published,
        }
        .run()
    }
}
