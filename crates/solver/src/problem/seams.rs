//! Nests metals that touch, so that the seam between them lies in a metal.
//!
//! The recursion sees two siblings through the medium around them, as if a gap of no width lay
//! between them. If both have a far larger a than that medium, as metals do in TE, the smallest error
//! lets a false wave run along the gap. So one of them takes the outline of both, and the other
//! becomes its child. The materials stay where they were.

use std::collections::BTreeMap;

use nacre_scene::Polarization;

use super::medium::WaveMedium;
use super::region::{Interior, Region, RegionId, add_side, ids};

/// Above this ratio of a, the field's fall along a seam is too steep for a first mesh to notice.
const HIGH_CONTRAST: f64 = 300.0;

/// `background` is `None` if the outermost regions are domains, which see each other directly.
pub(super) fn nest_metals(
    regions: &mut [Region],
    background: Option<&WaveMedium>,
    polarization: Polarization,
) {
    while let Some((outer, inner)) = seam(regions, background, polarization) {
        for side in regions[inner].sides.clone() {
            add_side(&mut regions[outer].sides, side);
        }
        regions[inner].parent = Some(outer);
        regions[outer].diameter += regions[inner].diameter;
        regions[outer].area += regions[inner].area;
        regions[outer].circle = None;
    }
}

/// Two siblings of high contrast that share a wall: first the penetrable one with the larger a.
fn seam(
    regions: &[Region],
    background: Option<&WaveMedium>,
    polarization: Polarization,
) -> Option<(RegionId, RegionId)> {
    let size_of_a = |region: RegionId| {
        regions[region]
            .interior
            .medium()
            .map(|medium| medium.constant(polarization).norm())
    };
    let has_high_contrast = |&id: &RegionId| {
        let outside = regions[id].parent.and_then(size_of_a);
        let Some(outside) =
            outside.or(background.map(|medium| medium.constant(polarization).norm()))
        else {
            return false;
        };
        match regions[id].interior {
            Interior::Medium(medium) => {
                medium.constant(polarization).norm() > HIGH_CONTRAST * outside
            }
            Interior::Conductor => polarization == Polarization::TE,
        }
    };
    let mut owners = BTreeMap::new();
    let mut sides = ids(regions)
        .filter(has_high_contrast)
        .flat_map(|id| regions[id].sides.iter().map(move |side| (id, side.wall)));
    // Conductors that touch are already merged, so at least one of the two is penetrable.
    let (a, b) =
        sides.find_map(|(id, wall)| Some((owners.insert((regions[id].parent, wall), id)?, id)))?;
    Some(if size_of_a(a) > size_of_a(b) {
        (a, b)
    } else {
        (b, a)
    })
}
