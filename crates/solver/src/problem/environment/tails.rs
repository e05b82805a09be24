//! How steeply and how far the interfaces must run into complex x for every wave to die on them.

use std::f64::consts::{FRAC_PI_4, TAU};

use nacre_scene::{Error, ErrorCode, Polarization};
use num_complex::Complex64;

use super::stack::{Slant, Stack, Way};
use crate::problem::WaveMedium;

/// The angles that are tried. At the first, a wave that runs along a tail dies fastest for each
/// radian that it must be followed through, also where it set out from high above.
const ANGLES: [f64; 4] = [FRAC_PI_4, FRAC_PI_4 / 2.0, FRAC_PI_4 / 4.0, FRAC_PI_4 / 8.0];
/// A backward mode must lie this many times the tails' angle off the axis, so that it dies on them
/// about as fast as the others.
const CLEARANCE: f64 = 1.5;
/// The loss tangent that moves the forward modes off the real axis while backward ones are counted.
const COUNTING_LOSS: f64 = 2e-2;
/// The ratio of successive wavenumbers in that count, fine enough to follow the phase past them.
const COUNTING_STEP: f64 = 1.005;
/// The count runs from this many times below the stack's least wavenumber to this many times above
/// its greatest. A film's thickness counts as one radian.
const COUNTING_RANGE: f64 = 100.0;
/// The relative step in k_x² over which the slope of the modes' condition is taken.
const SLOPE_STEP: f64 = 1e-8;
/// A mode is taken to be no nearer to its cut-off than this fraction of the wavenumber.
const SLOWEST_MODE: f64 = 1e-6;

/// The factor e^{−jθ} by which x is stretched on the tails.
pub(super) fn stretch(stacks: &[Stack]) -> Result<Complex64, Error> {
    // Only a negative a lets power flow against a wave's phase.
    let suspects =
        || (stacks.iter()).filter(|stack| stack.media.iter().flatten().any(|it| it.a.re < 0.0));
    let is_safe =
        |angle: &f64| !suspects().any(|stack| has_backward_mode(stack, CLEARANCE * angle));
    let angle = ANGLES.into_iter().find(is_safe).ok_or_else(|| {
        Error::new(
            "The ground guides a backward wave, whose power flows against its phase, and that is not \
             supported. It arises where a film's negative ε or μ nearly cancels a neighbour's: add loss, \
             or change the frequency.",
        )
        .with_code(ErrorCode::Unsupported)
    })?;
    Ok(Complex64::cis(-angle))
}

/// The length over which every wave falls by `nepers`, if it starts within `height` of the tail.
pub(super) fn length(stack: &Stack, stretch: Complex64, height: f64, nepers: f64) -> f64 {
    let halves = [Way::Up, Way::Down].map(|way| stack.media[stack.last_layer(way)]);
    let least_k = (halves.iter().flatten().map(|it| it.k.norm())).fold(f64::INFINITY, f64::min);
    let slowest = slowest_mode(stack, least_k).clamp(SLOWEST_MODE * least_k, least_k);
    let is_enough = |length: &f64| {
        let distance = ((stretch * length).powi(2) + height * height).sqrt();
        (halves.iter().flatten()).all(|medium| -(medium.k * distance).im >= nepers)
    };
    let shortest = nepers / (slowest * -stretch.im);
    let mut lengths = std::iter::successors(Some(shortest), |length| Some(2.0 * length));
    (lengths.find(|it| !it.is_finite() || is_enough(it))).unwrap_or(shortest)
}

/// The first layer of each run that conductors do not part.
fn sections(stack: &Stack) -> impl Iterator<Item = usize> {
    let starts =
        |&it: &usize| stack.media[it].is_some() && (it == 0 || stack.media[it - 1].is_none());
    (0..stack.media.len()).filter(starts)
}

/// The logarithm of a function that vanishes at a section's modes, and the radians across its films.
fn condition(stack: &Stack, first: usize, slant: Slant) -> (Complex64, Complex64) {
    let top = stack.heights[first.saturating_sub(1)];
    let profile = stack.outgoing(slant, first, top, Way::Down);
    let value = match (first, stack.polarization) {
        (0, _) => profile.arriving(),
        (_, Polarization::TM) => profile.entry[0],
        (_, Polarization::TE) => profile.entry[1],
    };
    (value.ln() + profile.log_scale, profile.radians)
}

/// An angle, brought to within half a turn of zero.
fn wrapped(angle: f64) -> f64 {
    angle - TAU * (angle / TAU).round()
}

/// About the least |k_x| of any mode. At k_x = 0, the slope of the condition's logarithm against
/// k_x² is the sum of 1/k_x² over the modes.
fn slowest_mode(stack: &Stack, k: f64) -> f64 {
    let step = SLOPE_STEP * k * k;
    let of_section = |first: usize| {
        let at =
            |kx_squared: f64| condition(stack, first, Slant::along(kx_squared.sqrt().into())).0;
        let change = at(step) - at(0.0);
        (step / change.re.hypot(wrapped(change.im))).sqrt()
    };
    sections(stack)
        .map(of_section)
        .fold(f64::INFINITY, f64::min)
}

/// Whether a mode has its k_x between the real axis and an angle above it. Such a mode would grow
/// along a tail. The turns of the condition's phase around that sector count them.
fn has_backward_mode(stack: &Stack, angle: f64) -> bool {
    let lossy = |medium: WaveMedium| {
        let damped = |value: Complex64| value - Complex64::I * (COUNTING_LOSS * value.re.abs());
        let a = damped(medium.a);
        let k = (damped(medium.k * medium.k / medium.a) * a).sqrt();
        let k = if k.im > 0.0 { -k } else { k };
        WaveMedium { k, a, ..medium }
    };
    let stack = &Stack {
        media: stack.media.iter().map(|it| it.map(lossy)).collect(),
        ..stack.clone()
    };
    let wavenumbers = stack.media.iter().flatten().map(|it| it.k.norm());
    let films = stack.heights.windows(2).map(|it| (it[0] - it[1]).recip());
    let least = wavenumbers.clone().fold(f64::INFINITY, f64::min) / COUNTING_RANGE;
    let greatest = wavenumbers.chain(films).fold(0.0, f64::max) * COUNTING_RANGE;
    let steps = ((greatest / least).ln() / COUNTING_STEP.ln()) as i32;
    let size = |step: i32| least * COUNTING_STEP.powi(step);
    let outward = (0..=steps).map(|step| Complex64::from(size(step)));
    let inward = (0..=steps)
        .rev()
        .map(|step| Complex64::from_polar(size(step), angle));
    let path: Vec<Complex64> = outward.chain(inward).chain([least.into()]).collect();
    sections(stack).any(|first| {
        // Without the phase across the films, which has no zeros, what is left turns slowly.
        let phase = |&kx: &Complex64| {
            let (log_value, radians) = condition(stack, first, Slant::along(kx));
            log_value.im - radians.re
        };
        let phases: Vec<f64> = path.iter().map(phase).collect();
        let turned: f64 = phases.windows(2).map(|it| wrapped(it[1] - it[0])).sum();
        turned > TAU / 2.0
    })
}
