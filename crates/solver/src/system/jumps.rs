//! Solving for sheets of current that make both u and Q jump, just inside a boundary's surfaces.

use nacre_dense::Matrix;
use num_complex::Complex64;

use super::discretisation::Discretisation;
use super::factorisation::Recursion;
use super::network::relation_within;
use super::probes::{Jumps, PROBES};
use super::substitution::Substitution;
use super::trace::{Inside, Trace};
use crate::linalg::Block;

impl Recursion {
    /// The traces, with a column for each probe, and the reaction of each probe, in a row, with each.
    pub fn jump_traces(
        &self,
        discretisation: &Discretisation,
        all: &[Jumps],
    ) -> (Vec<Trace>, Matrix) {
        let problem = &discretisation.problem;
        let components = problem.components();
        let mut substitution = Substitution::new(self, discretisation, PROBES);
        for Jumps { region, u, q } in all {
            if problem.is_domain(*region) {
                substitution.loads[*region].bare = Some([-u, -q].map(Block::from));
                continue;
            }
            let (layer, mut both) = (self.layer(*region), [u.clone(), q.clone()]);
            let (relation, [u, q]) = (relation_within(layer), both.clone().map(Block::from));
            substitution.drives[*region] = Some(&relation.right * &u - &(&relation.left * &q));
            if let Some(passage) = layer.passage() {
                passage.arrival.inward(&mut both, components);
            }
            [
                substitution.field_sheets[*region],
                substitution.sheets[*region],
            ] = both.map(|it| Some(it.into()));
        }
        let (mut traces, mut reactions) = (substitution.run(true), Matrix::zeros(PROBES, PROBES));
        for Jumps { region, u, q } in all {
            let (trace, rows) = (&mut traces[*region], u.nrows());
            let functions = rows / components;
            let mut both = trace.inner().map(|values| {
                let block = Block::from_components(values, functions, PROBES, components);
                block.dense(rows, PROBES).into_owned()
            });
            let sheets = [
                &substitution.field_sheets[*region],
                &substitution.sheets[*region],
            ];
            if let [Some(of_u), Some(of_q)] = sheets {
                let [u, q] = [(&both[0], of_u), (&both[1], of_q)].map(|(outer, sheet)| {
                    (Block::from(outer.clone()) + sheet).by_component(functions, PROBES, components)
                });
                trace.inside = Some(Box::new(Inside {
                    u,
                    q,
                    ..Inside::default()
                }));
            }
            if let Some(passage) = self.layer(*region).passage() {
                passage.arrival.outward(&mut both);
            }
            reactions += q.tr_mul(&both[0]) - u.tr_mul(&both[1]);
        }
        (traces, reactions)
    }
}

impl Trace {
    /// One column, which is a sum of its columns.
    pub fn combined(&self, weights: &[Complex64]) -> Self {
        let sum = |values: &Vec<Complex64>| {
            let columns =
                Matrix::from_column_slice(values.len() / weights.len(), weights.len(), values);
            let sum = columns * Matrix::from_column_slice(weights.len(), 1, weights);
            sum.as_slice().to_vec()
        };
        let inside = |it: &Inside| Inside {
            u: sum(&it.u),
            q: sum(&it.q),
            ..Inside::default()
        };
        Self {
            u: sum(&self.u),
            q: sum(&self.q),
            currents: self.currents.as_ref().map(|it| it.each_ref().map(sum)),
            inside: self.inside().map(inside).map(Box::new),
            ..Self::default()
        }
    }
}
