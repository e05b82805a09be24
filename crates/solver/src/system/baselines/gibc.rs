//! The generalised impedance boundary condition: q = Y·u from the inside, put into the outside's
//! equation (½I − K)·u + a·V·q = f.

use nacre_scene::results::MatrixRole;
use nacre_scene::{Error, ErrorCode};
use num_complex::Complex64;

use crate::linalg::{Block, Factors};
use crate::operators;
use crate::problem::{IncidentField, RegionId};
use crate::system::discretisation::Discretisation;
use crate::system::monitor::Monitor;
use crate::system::recursion;
use crate::system::trace::{System, Trace};

pub(super) struct Gibc {
    region: RegionId,
    /// P.
    interior: Factors,
    /// Y.
    admittance: Block,
    /// a·V outside.
    single: Block,
    system: Factors,
}

impl Gibc {
    pub fn new(discretisation: &Discretisation, monitor: &mut Monitor) -> Result<Self, Error> {
        let region = match discretisation.problem.inside_out[..] {
            [region] if !discretisation.problem.regions[region].is_conductor() => region,
            _ => {
                return Err(Error::new(
                    "The method \"gibc\" takes exactly one body, which is not a perfect conductor; use \"pulse\" or \"pmchwt\".").with_code(ErrorCode::Unsupported));
            }
        };
        let (basis, green) = (
            &discretisation.mesh.boundaries[region].basis,
            discretisation.green(Some(region)),
        );
        monitor.begin_mesh(2);
        let relation = recursion::interior(
            &green.medium,
            &monitor.fill(|| operators::self_operators(basis, green)),
            None,
        );
        let interior = monitor.factorise(MatrixRole::Interior, relation.left);
        let admittance = interior.solve(&relation.right);
        monitor.end_step(discretisation.problem.regions[region].body(), basis.len());
        let outside = monitor.fill(|| operators::self_operators(basis, &discretisation.background));
        let single = outside.single * discretisation.background.medium.a;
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
    fn traces(&self, discretisation: &Discretisation, incident: IncidentField) -> Vec<Trace> {
        let basis = &discretisation.mesh.boundaries[self.region].basis;
        let [outside, inside] = [None, Some(self.region)].map(|region| {
            if region != incident.origin() {
                return Block::column(vec![Complex64::ZERO; basis.len()]);
            }
            let green = discretisation.green(region);
            let [field, _] = incident.tested_with_slope(&discretisation.problem, green, basis);
            field
        });
        let driven = self.interior.solve(&inside);
        let u = self.system.solve(&(outside + &(&self.single * &driven)));
        let q = &self.admittance * &u - &driven;
        let mut traces = vec![Trace::default(); discretisation.problem.regions.len()];
        traces[self.region] = Trace {
            u: u.values(basis.len(), 1),
            q: q.values(basis.len(), 1),
            ..Trace::default()
        };
        traces
    }
}
