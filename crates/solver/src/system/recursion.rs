//! The layer-by-layer single-source equivalence, with the symbols of `docs/method.md`.
//!
//! From the innermost boundary outward, each body is replaced by its surroundings plus one
//! current J. Index 2 is a boundary and index 1 its children; u is the axial field and
//! q = (1/a)·∂u/∂n.

use std::sync::Arc;

use nacre_scene::Polarization;
use num_complex::Complex64;

use crate::linalg::{Block, Factors, Grid};
use crate::operators::{CouplingOperators, DoubleLayer, SelfOperators, damper_self_term};
use crate::problem::WaveMedium;

/// A relation `left·x = right·y`. Neither side is inverted, since either can be singular.
#[derive(Clone)]
pub(super) struct BoundaryRelation {
    pub left: Block,
    pub right: Block,
}

/// Siblings in one medium, whose currents for a tested incident field f are T·f.
pub(super) struct Response {
    /// Each member's A·J = B·u, with its number of unknowns.
    pub members: Vec<(Arc<BoundaryRelation>, usize)>,
    /// V₁₁.
    pub coupling: Grid,
    /// A + B·a·V₁₁.
    pub system: Factors,
}

/// What lies inside a boundary.
pub(super) struct Contents {
    pub response: Arc<Response>,
    pub operators: CouplingOperators,
}

/// Step 1: P·q = R·u on a boundary filled with a medium and its children.
pub(super) fn interior(
    medium: &WaveMedium,
    own: &SelfOperators,
    contents: Option<&Contents>,
) -> BoundaryRelation {
    let a = medium.a;
    let (mut p, mut r) = (own.single.clone(), own.double.clone());
    if let Some(Contents {
        response,
        operators,
    }) = contents
    {
        let f = response.transposed_currents(&operators.single).transposed() * a;
        let f_v12 = &f * &operators.single;
        let f_k12 = match &operators.double {
            DoubleLayer::Matrix(k12) => &f * k12,
            DoubleLayer::SingleTimes(diagonal) => &f_v12 * diagonal,
        };
        // A circle may have fewer modes than its child, whose highest ones do not reach it.
        let (size, _) = p.extent();
        (p, r) = ((p - &f_v12).cropped(size), (r - &f_k12).cropped(size));
    }
    BoundaryRelation {
        left: p * a,
        right: r,
    }
}

/// Step 1 for a perfect conductor: u = 0 for TM and q = 0 for TE.
pub(super) fn conductor(polarizations: &[Polarization], size: usize) -> BoundaryRelation {
    let [left, right] = [Polarization::TE, Polarization::TM].map(|vanishing| {
        let ones: Vec<Complex64> = polarizations
            .iter()
            .map(|&it| f64::from(it == vanishing).into())
            .collect();
        match polarizations.contains(&vanishing) {
            true => Block::diagonal(ones.repeat(size)),
            false => Block::zero(),
        }
    });
    BoundaryRelation { left, right }
}

/// Step 3: J = (Y − Ŷ)·u as A·J = B·u, given Ŷ from step 1 with the surrounding medium.
pub(super) fn equivalent_current(
    interior: &BoundaryRelation,
    admittance: &Block,
    components: usize,
) -> BoundaryRelation {
    BoundaryRelation {
        left: interior.left.clone(),
        right: interior.right.clone() - &interior.left.times_each(admittance, components),
    }
}

/// Steps 2 and 3 on a circle, where J is measured by its outgoing wave and so Ŷ cancels.
/// `outside` holds the circle's operators in the surrounding medium, and `slope` is k·Hₙ′/Hₙ there.
pub(super) fn outgoing_wave(
    interior: &BoundaryRelation,
    surroundings: &WaveMedium,
    outside: &SelfOperators,
    slope: &Block,
) -> BoundaryRelation {
    let (p, r, a) = (&interior.left, &interior.right, surroundings.a);
    BoundaryRelation {
        left: r.clone() * a - &(p * slope),
        right: r * &outside.single - &(p * &outside.double * a.inv()),
    }
}

/// The relation of line currents that absorb as much as a line current can. They damp the false
/// resonances of step 2.
pub(super) fn dampers(medium: &WaveMedium, count: usize) -> BoundaryRelation {
    BoundaryRelation {
        left: Block::scalar(count, Complex64::ONE),
        right: Block::scalar(count, (medium.a * damper_self_term(medium)).inv()),
    }
}

/// Step 4: the matrix A + B·a·V₁₁, with the members' relations stacked block-diagonally.
pub(super) fn sibling_system(
    medium: &WaveMedium,
    members: &[(Arc<BoundaryRelation>, usize)],
    coupling: &Grid,
) -> Block {
    let rights: Vec<_> = members
        .iter()
        .map(|(relation, _)| &relation.right)
        .collect();
    let lefts: Vec<_> = members
        .iter()
        .map(|(relation, size)| (&relation.left, *size))
        .collect();
    coupling
        .after_along_diagonal(&rights, medium.a)
        .plus_along_diagonal(&lefts)
}

/// B·f.
fn apply_rights(members: &[(Arc<BoundaryRelation>, usize)], field: &Block) -> Block {
    let rights: Vec<_> = members
        .iter()
        .map(|(relation, size)| (&relation.right, *size))
        .collect();
    field.after_along_diagonal(&rights)
}

impl Response {
    /// T·f.
    pub fn currents(&self, incident: &Block) -> Block {
        self.system.solve(&apply_rights(&self.members, incident))
    }

    /// Tᵀ·f. With V₁₂ for f, it is the transpose of V₂₁·T.
    fn transposed_currents(&self, field: &Block) -> Block {
        let rights: Vec<Block> = self
            .members
            .iter()
            .map(|it| it.0.right.transposed())
            .collect();
        let sized: Vec<_> = rights
            .iter()
            .zip(self.members.iter().map(|it| it.1))
            .collect();
        self.system
            .solve_transposed(field)
            .after_along_diagonal(&sized)
    }
}

impl BoundaryRelation {
    pub fn bytes(&self) -> usize {
        self.left.bytes() + self.right.bytes()
    }
}
