//! The generalised impedance boundary condition: q = Y·u from the inside, put into the outside's
//! equation (½I − K)·u + a·V·q = f.

use nacre_scene::Error;
use nacre_scene::results::MatrixRole;
use num_complex::Complex64;

use super::tested_source;
use crate::block::{Block, Factors};
use crate::level::Level;
use crate::monitor::Monitor;
use crate::problem::Excitation;
use crate::traces::{System, Trace};
use crate::{operators, recursion};

pub(super) struct Gibc {
    region: usize,
    /// P.
    interior: Factors,
    /// Y.
    admittance: Block,
    /// a·V outside.
    single: Block,
    system: Factors,
}

impl Gibc {
    pub fn new(level: &Level, monitor: &mut Monitor) -> Result<Self, Error> {
        let region = match level.problem.inside_out[..] {
            [region] if level.problem.regions[region].medium.is_some() => region,
            _ => {
                return Err(Error::new(
                    "The method \"gibc\" takes exactly one body, which is not a perfect conductor; use \"pulse\" or \"pmchwt\".",
                ));
            }
        };
        let (basis, green) = (
            &level.plan.boundary(region).basis,
            level.green(Some(region)),
        );
        monitor.begin_level(2);
        let pair = recursion::interior(
            &green.medium,
            &monitor.fill(|| operators::own_layers(basis, green)),
            None,
        );
        let interior = monitor.factorise(MatrixRole::Interior, pair.left);
        let admittance = interior.solve(&pair.right);
        monitor.end_step(Some(region), basis.len());
        let outside = monitor.fill(|| operators::own_layers(basis, &level.background));
        let single = outside.single * level.background.medium.a;
        let matrix = (Block::scalar(basis.len(), Complex64::ONE) - &outside.double)
            + &(&single * &admittance);
        let system = monitor.factorise(MatrixRole::Final, matrix);
        monitor.end_step(None, basis.len());
        Ok(Self {
            region,
            interior,
            admittance,
            single,
            system,
        })
    }
}

impl System for Gibc {
    fn traces(&self, level: &Level, excitation: Excitation) -> Vec<Trace> {
        let basis = &level.plan.boundary(self.region).basis;
        let [outside, inside] = [None, Some(self.region)].map(|region| {
            let [field, _] = tested_source(level, excitation, region, basis);
            Block::column(field)
        });
        let driven = self.interior.solve(&inside);
        let u = self.system.solve(&(outside + &(&self.single * &driven)));
        let q = &self.admittance * &u - &driven;
        let mut traces = vec![Trace::default(); level.problem.regions.len()];
        traces[self.region] = Trace {
            u: u.values(basis.len()),
            q: q.values(basis.len()),
            currents: None,
        };
        traces
    }
}
