//! The layer-by-layer single-source equivalence, with the symbols of `docs/method.md`.
//!
//! From the innermost boundary outward, each body is replaced by its surroundings plus one
//! current J. Index 2 is a boundary and index 1 its children; u is the axial field and
//! q = (1/a)·∂u/∂n.

use std::sync::Arc;

use nacre_scene::Polarization;
use num_complex::Complex64;

use crate::block::{Block, Factors, Grid};
use crate::medium::Medium;

/// V₂₂ and ½I + K₂₂.
pub(crate) struct OwnLayers {
    pub single: Block,
    pub double: Block,
}

/// V₁₂ and K₁₂.
pub(crate) struct InwardLayers {
    pub single: Block,
    pub double: DoubleLayer,
}

pub(crate) enum DoubleLayer {
    Matrix(Block),
    /// On a circle K₁₂ is V₁₂ times a diagonal, which saves half the work.
    SingleTimes(Block),
}

/// A relation `left·x = right·y`. It is never divided out, since either side can be singular.
pub(crate) struct Pair {
    pub left: Block,
    pub right: Block,
}

/// Siblings in one medium, whose currents for a tested incident field f are T·f.
pub(crate) struct Response {
    /// Each member's A·J = B·u, with its number of unknowns.
    pub members: Vec<(Arc<Pair>, usize)>,
    /// V₁₁.
    pub coupling: Grid,
    /// A + B·a·V₁₁.
    pub system: Factors,
}

/// What lies inside a boundary.
pub(crate) struct Contents {
    pub response: Arc<Response>,
    pub layers: InwardLayers,
}

/// Step 1: P·q = R·u on a boundary filled with a medium and its children.
pub(crate) fn interior(medium: &Medium, own: &OwnLayers, contents: Option<&Contents>) -> Pair {
    let a = medium.a;
    let (mut p, mut r) = (own.single.clone(), own.double.clone());
    if let Some(Contents { response, layers }) = contents {
        let v21 = layers.single.transposed();
        let apply_f = |layer: &Block| &v21 * &response.currents(layer) * a;
        let f_v12 = apply_f(&layers.single);
        let f_k12 = match &layers.double {
            DoubleLayer::Matrix(k12) => apply_f(k12),
            DoubleLayer::SingleTimes(diagonal) => &f_v12 * diagonal,
        };
        // A circle may have fewer modes than its child, whose highest ones do not reach it.
        let (size, _) = p.extent();
        (p, r) = ((p - &f_v12).cropped(size), (r - &f_k12).cropped(size));
    }
    Pair {
        left: p * a,
        right: r,
    }
}

/// Step 1 for a perfect conductor: u = 0 for TM and q = 0 for TE.
pub(crate) fn conductor(polarization: Polarization, size: usize) -> Pair {
    let (zero, identity) = (Block::zero(), Block::scalar(size, Complex64::ONE));
    let (left, right) = match polarization {
        Polarization::TM => (zero, identity),
        Polarization::TE => (identity, zero),
    };
    Pair { left, right }
}

/// Step 3: J = (Y − Ŷ)·u as A·J = B·u, given Ŷ from step 1 with the surrounding medium.
pub(crate) fn equivalent_current(interior: &Pair, admittance: &Block) -> Pair {
    Pair {
        left: interior.left.clone(),
        right: interior.right.clone() - &(&interior.left * admittance),
    }
}

/// Steps 2 and 3 on a circle, where J is measured by its outgoing wave and so Ŷ cancels.
/// `outside` holds the circle's layers in the surrounding medium, and `slope` is k·Hₙ′/Hₙ there.
pub(crate) fn outgoing_wave(
    interior: &Pair,
    surroundings: &Medium,
    outside: &OwnLayers,
    slope: &Block,
) -> Pair {
    let (p, r, a) = (&interior.left, &interior.right, surroundings.a);
    Pair {
        left: r.clone() * a - &(p * slope),
        right: r * &outside.single - &(p * &outside.double * a.inv()),
    }
}

/// Line currents that absorb all they can, and so spoil every resonance of an equivalent model.
pub(crate) fn dampers(medium: &Medium, count: usize) -> Pair {
    Pair {
        left: Block::scalar(count, Complex64::ONE),
        right: Block::scalar(count, (medium.a * damper_self_term(medium)).inv()),
    }
}

/// The finite part of G at its source.
pub(crate) fn damper_self_term(medium: &Medium) -> Complex64 {
    medium.orient(-Complex64::I / 4.0)
}

/// Step 4: the matrix A + B·a·V₁₁, with the members' pairs stacked block-diagonally.
pub(crate) fn sibling_system(
    medium: &Medium,
    members: &[(Arc<Pair>, usize)],
    coupling: &Grid,
) -> Block {
    let rights: Vec<_> = members.iter().map(|(pair, _)| &pair.right).collect();
    let lefts: Vec<_> = members
        .iter()
        .map(|(pair, size)| (&pair.left, *size))
        .collect();
    coupling
        .after_along_diagonal(&rights, medium.a)
        .plus_along_diagonal(&lefts)
}

/// B·f.
fn apply_rights(members: &[(Arc<Pair>, usize)], field: &Block) -> Block {
    let rights: Vec<_> = members
        .iter()
        .map(|(pair, size)| (&pair.right, *size))
        .collect();
    field.after_along_diagonal(&rights)
}

impl Response {
    /// T·f.
    pub fn currents(&self, incident: &Block) -> Block {
        self.system.solve(&apply_rights(&self.members, incident))
    }
}

impl InwardLayers {
    /// The field a·V₁₂·q − K₁₂·u that a boundary's values send to its children.
    pub fn incident(&self, medium: &Medium, u: &Block, q: &Block) -> Block {
        let aq = q.clone() * medium.a;
        match &self.double {
            DoubleLayer::Matrix(k12) => &self.single * &aq - &(k12 * u),
            DoubleLayer::SingleTimes(diagonal) => &self.single * &(aq - &(diagonal * u)),
        }
    }
}
