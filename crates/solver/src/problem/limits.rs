//! The largest scenes that the solver takes on. `mesh/cost.rs` limits the work of one solve.

use std::f64::consts::TAU;

use nacre_scene::{Body, Error, ErrorCode, Scenario, Shape};

use super::conductors::depth;
use super::medium::WaveMedium;
use super::region::{Region, ids};

/// The width of the whole scene, in wavelengths of the background: three times a circle of ka = 2,000.
const SCENE_WAVELENGTHS: f64 = 2_000.0;
/// The width of one body, in wavelengths of its own material. The length of a Bessel recurrence grows
/// with it.
const BODY_WAVELENGTHS: f64 = 20_000.0;
/// The depth of bodies inside one another: five times that of a finely graded lens.
const NESTING: usize = 1_000;
/// The corners of one polygon. Each side needs an unknown, and this many fit in no method's memory.
const CORNERS: usize = 8_000;

pub(crate) fn wavelengths(size: f64, k: f64) -> f64 {
    size * k / TAU
}

/// A count, with as many digits as a message needs.
pub(crate) fn rounded(count: f64) -> String {
    match count {
        ..10.0 => format!("{count:.2}"),
        ..1e7 => format!("{count:.0}"),
        _ => format!("{count:.1e}"),
    }
}

/// This is checked first, since nesting the outlines of a huge polygon takes seconds.
pub(super) fn check_corners(scenario: &Scenario) -> Result<(), Error> {
    for (body, Body { shape, .. }) in scenario.bodies.iter().enumerate() {
        if let Shape::Polygon { points } = shape
            && points.len() > CORNERS
        {
            return Err(Error::about(
                &[body],
                format!(
                    "The outline of {} has {} corners, and needs more unknowns than the limit allows. \
                 Use fewer points, or make it a smooth outline.",
                    scenario.body_label(body),
                    points.len())).with_code(ErrorCode::SizeLimit));
        }
    }
    Ok(())
}

/// `reach` is the greatest distance of a body from a beam's focus.
pub(super) fn check_focus(reach: f64, k: f64) -> Result<(), Error> {
    /// The waves that make up a beam grow in number with this distance.
    const FOCUS_WAVELENGTHS: f64 = 5.0 * SCENE_WAVELENGTHS;
    match wavelengths(reach, k) {
        ..=FOCUS_WAVELENGTHS => Ok(()),
        far => Err(Error::new(format!(
            "The beam's focus is {} wavelengths from the bodies, and the limit is {FOCUS_WAVELENGTHS}. Move it nearer.",
            rounded(far)
        ))
        .with_code(ErrorCode::SizeLimit)),
    }
}

pub(super) fn check_scene(
    scenario: &Scenario,
    regions: &[Region],
    extent: f64,
    background: &WaveMedium,
) -> Result<(), Error> {
    let across = wavelengths(extent, background.k.norm());
    if across > SCENE_WAVELENGTHS || across.is_nan() {
        return Err(Error::new(format!(
            "The scene is {} wavelengths across, and the limit is {SCENE_WAVELENGTHS}. \
             Check the unit ({}), or reduce the size or the frequency.",
            rounded(across),
            scenario.unit.symbol()
        ))
        .with_code(ErrorCode::SizeLimit));
    }
    for (id, region) in ids(regions).zip(regions) {
        let medium = region.interior.medium();
        let across = wavelengths(
            region.diameter,
            medium.map_or(0.0, |medium| medium.real_wavenumber()),
        );
        let problem = if across > BODY_WAVELENGTHS || across.is_nan() {
            format!(
                "is {} wavelengths across in its own material, and the limit is {BODY_WAVELENGTHS}. \
                 Check the unit, or reduce its size or permittivity.",
                rounded(across)
            )
        } else if regions.len() > NESTING && depth(regions, id) > NESTING {
            format!("is nested more than {NESTING} deep, which is the limit. Use fewer layers.")
        } else {
            continue;
        };
        return Err(Error::about(
            region.body().as_slice(),
            format!("The region of {} {problem}", region.owner.label(scenario)),
        )
        .with_code(ErrorCode::SizeLimit));
    }
    Ok(())
}
