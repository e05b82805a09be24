//! A report's pattern as complex values, which unlike its powers are smooth enough to fit.
//!
//! With a period, the orders' amplitudes are followed by their directions, which a drag turns too.

use nacre_scene::results::{Diffraction, DiffractionOrder, Report};
use num_complex::Complex64;

use crate::FieldValues;

fn orders(diffraction: &Diffraction) -> impl Iterator<Item = &DiffractionOrder> + Clone {
    diffraction.reflected.iter().chain(&diffraction.transmitted)
}

/// There is one phase for each angle of the pattern, or for each order.
pub fn amplitudes(report: &Report, phases: &[f64]) -> FieldValues {
    // Two polarisations have no one amplitude, so such a drag shows its previews.
    if report.rcs_cross_m.is_some() {
        return FieldValues::default();
    }
    let radiated = report.radiation.as_ref().map(|power| &power.pattern);
    let pattern = report.rcs_m.iter().chain(radiated).flatten().copied();
    let orders = report.diffraction.iter().flat_map(orders);
    let powers = pattern.chain(orders.clone().map(|order| order.efficiency));
    let waves = (powers.zip(phases)).map(|(power, &phase)| (power.sqrt(), phase));
    // Together the directions weigh as much as all the incident power.
    let weight = (phases.len() as f64).sqrt().recip();
    let directions = orders.map(|order| (weight, order.direction_deg.to_radians()));
    FieldValues::pack(waves.chain(directions).map(|(size, phase)| {
        let (sin, cos) = phase.sin_cos();
        [cos, sin].map(|part| (part * size) as f32)
    }))
}

/// Replaces the pattern, or the orders, of a report that has as many amplitudes.
pub fn set_amplitudes(report: &mut Report, amplitudes: &[Complex64]) {
    let radiated = report.radiation.as_mut().map(|power| &mut power.pattern);
    if let Some(pattern) = report.rcs_m.as_mut().or(radiated) {
        *pattern = amplitudes.iter().map(Complex64::norm_sqr).collect();
    }
    if let Some(it) = &mut report.diffraction {
        let (waves, directions) = amplitudes.split_at(amplitudes.len() / 2);
        let orders = it.reflected.iter_mut().chain(&mut it.transmitted);
        for (order, (wave, direction)) in orders.zip(waves.iter().zip(directions)) {
            order.efficiency = wave.norm_sqr();
            order.direction_deg = direction.arg().to_degrees().rem_euclid(360.0);
        }
    }
}
