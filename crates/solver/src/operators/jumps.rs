//! The derivative along a boundary of panels, made stable for steep and near-critical waves.
//!
//! There a medium's two equations nearly cancel, as Cauchy and Riemann's do, and the rest of them is
//! divided by a small κ². If the derivative of a jump radiates more than the point source that it is,
//! that rest can change sign. So each point source is replaced by the density that has the same
//! potential on the boundary.
//!
//! Beyond a medium's critical elevation, and between touching bodies, no derivative is safe: some
//! function that the panels barely resolve can resonate. A loss that only such functions feel damps it.

use nacre_dense::{Lu, Matrix, product};
use num_complex::Complex64;

use super::green::Green;
use super::moments::{NO_MOMENTS, SourcePanel};
use super::panels::layers;
use crate::basis::{Basis, Facet, Slope, at_end};
use crate::numerics::Point;

/// `joints` has each facet that another follows, with that one. `green` must be nearly static, and
/// must have no resonance. A ground's tails are left as they are.
pub(crate) fn stable_slope(facets: &[Facet], joints: &[[usize; 2]], green: &Green) -> Slope {
    let is_plain = |facet: &Facet| facet.panel.shape.tail().is_none();
    let plain = || facets.iter().filter(|it| is_plain(it));
    let rows: Vec<usize> = plain()
        .flat_map(|it| it.offset..it.offset + it.panel.len())
        .collect();
    let Basis::Panels(packed) = Basis::of_panels(plain().map(|it| (it.panel.clone(), it.outward)))
    else {
        unreachable!("panels make a basis of panels");
    };
    let mut slope = Slope::of_panels(facets, joints);
    let joints: Vec<[&Facet; 2]> = (joints.iter().map(|joint| joint.map(|it| &facets[it])))
        .filter(|joint| joint.iter().all(|it| is_plain(it)))
        .collect();
    let [single, _] = layers::<false>(&packed, &packed, green, 0.0);
    let densities = Lu::new(single).solve(&potentials(&packed, &joints, green));
    let functions = facets.iter().map(|it| it.panel.len()).sum();
    let (mut correction, mut jumps) = (Matrix::zeros(functions, joints.len()), Vec::new());
    for (joint, [before, after]) in joints.into_iter().enumerate() {
        for (&row, density) in rows.iter().zip(densities.column(joint)) {
            correction[(row, joint)] = *density;
        }
        for (facet, end) in [(before, 1.0), (after, -1.0)] {
            for (function, value) in at_end(facet, end) {
                correction[(function, joint)] -= value / 2.0;
                jumps.push((joint, function, value * -end));
            }
        }
    }
    slope.correction = Some((correction, jumps));
    slope
}

/// The static admittance of what the panels do not resolve. By Calderón's identity (V·∂)² = K² − ¼ for
/// the exact operators, and this is what their matrices miss of that. `green` must be static to round-off.
pub(crate) fn unresolved_admittance(
    facets: &[Facet],
    slope: &Slope,
    green: &Green,
) -> Option<Matrix> {
    // The identity holds only on a closed boundary.
    let (densities, jumps) = (slope.correction.as_ref())
        .filter(|_| facets.iter().all(|it| it.panel.shape.tail().is_none()))?;
    let [single, double] = layers::<true>(facets, facets, green, 0.0);
    let mut whole = Matrix::zeros(single.nrows(), single.ncols());
    slope
        .entries()
        .for_each(|(row, column, value)| whole[(row, column)] += value);
    for &(joint, function, value) in jumps {
        whole
            .column_mut(function)
            .axpy(value, &densities.column(joint), Complex64::ONE);
    }
    let conjugate = product(&single, &whole);
    let mut missed = product(&conjugate, &conjugate) - product(&double, &double);
    (0..missed.nrows()).for_each(|it| missed[(it, it)] += 0.25);
    Some(Lu::new(single).solve(&missed) * Complex64::from(2.0))
}

/// What stands for [`unresolved_admittance`] on a boundary with tails: about the static admittance of
/// each tail panel's last function. Without it a ripple of those functions runs along a tail and
/// never dies. `None` without tails.
pub(crate) fn ripple_admittance(facets: &[Facet]) -> Option<Vec<Complex64>> {
    facets.iter().find_map(|it| it.panel.shape.tail())?;
    let of_facet = |Facet { panel, .. }: &Facet| {
        let of_last = (panel.shape.tail()).map_or(Complex64::ZERO, |tail| {
            panel.order as f64 / (tail.stretch * panel.shape.radius)
        });
        std::iter::repeat_n(Complex64::ZERO, panel.order).chain([of_last])
    };
    Some(facets.iter().flat_map(of_facet).collect())
}

/// The field of a point source at each joint, tested on each function.
fn potentials(facets: &[Facet], joints: &[[&Facet; 2]], green: &Green) -> Matrix {
    let mut potentials = Matrix::zeros(facets.iter().map(|it| it.panel.len()).sum(), joints.len());
    let (mut rule, mut moments) = (Vec::new(), NO_MOMENTS);
    for facet in facets {
        let (source, shape) = (
            SourcePanel::<false>::new(&facet.panel, green),
            &facet.panel.shape,
        );
        for (joint, [before, after]) in joints.iter().enumerate() {
            // On its own two panels, a joint is taken exactly at the panel's end.
            let is_after = std::sync::Arc::ptr_eq(&after.panel, &facet.panel);
            let (owner, s) = if is_after {
                (after, -after.outward)
            } else {
                (before, before.outward)
            };
            let place = shape.localise(owner.panel.shape.anchor, owner.panel.shape.jet(s).0);
            source.at(place, Point::ZERO, &mut rule, &mut moments);
            let values = moments[..facet.panel.len()].iter().map(|it| it[0]);
            (potentials
                .column_mut(joint)
                .iter_mut()
                .skip(facet.offset)
                .zip(values))
            .for_each(|(to, value): (_, Complex64)| *to = value);
        }
    }
    potentials
}
