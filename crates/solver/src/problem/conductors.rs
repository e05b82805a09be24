//! Rearranges perfect conductors so that each is one solid piece, which has no children and shares
//! no wall with another conductor. The field on such a wall would be undetermined.

use std::collections::{BTreeMap, BTreeSet};

use nacre_scene::geometry::Side;

use super::region::{Region, RegionId, add_side, ancestry, ids};

/// `lit` is the region that holds a line source. Probes light every region.
pub(super) fn simplify(regions: &mut [Region], lit: Option<RegionId>, is_probed: bool) {
    if regions.iter().all(|region| !region.is_conductor()) {
        return;
    }
    let lit: BTreeSet<RegionId> = match is_probed {
        true => ids(regions).collect(),
        false => ancestry(regions, lit).collect(),
    };
    let mut outside_in: Vec<RegionId> = ids(regions).collect();
    outside_in.sort_by_cached_key(|&region| depth(regions, region));
    for &region in &outside_in {
        match regions[region].parent {
            Some(parent) if regions[parent].sides.is_empty() => regions[region].sides.clear(),
            _ if regions[region].is_conductor() => empty_conductor(regions, region, &lit),
            _ => {}
        }
    }
    while let Some((mut a, mut b)) = touching_conductors(regions) {
        while regions[a].parent != regions[b].parent {
            if depth(regions, a) < depth(regions, b) {
                (a, b) = (b, a);
            }
            carve_out(regions, a);
        }
        for side in std::mem::take(&mut regions[b].sides) {
            add_side(&mut regions[a].sides, side);
        }
    }
}

pub(super) fn depth(regions: &[Region], region: RegionId) -> usize {
    ancestry(regions, Some(region)).count()
}

fn children(regions: &[Region], parent: RegionId) -> Vec<RegionId> {
    let is_child = |&child: &RegionId| {
        regions[child].parent == Some(parent) && !regions[child].sides.is_empty()
    };
    ids(regions).filter(is_child).collect()
}

/// Children that a wave can reach become the conductor's siblings, and the rest are dropped.
fn empty_conductor(regions: &mut [Region], conductor: RegionId, lit: &BTreeSet<RegionId>) {
    while let Some(metal) = children(regions, conductor)
        .into_iter()
        .find(|&c| regions[c].is_conductor())
    {
        children(regions, metal)
            .into_iter()
            .for_each(|child| regions[child].parent = Some(conductor));
        regions[metal].sides.clear();
    }
    while let Some(open) = children(regions, conductor).into_iter().find(|&child| {
        lit.contains(&child)
            || regions[child]
                .sides
                .iter()
                .any(|side| regions[conductor].sides.contains(side))
    }) {
        carve_out(regions, open);
    }
    children(regions, conductor)
        .into_iter()
        .for_each(|sealed| regions[sealed].sides.clear());
}

/// Makes a region its parent's sibling, and takes its area from the parent.
fn carve_out(regions: &mut [Region], child: RegionId) {
    let Some(parent) = regions[child].parent else {
        return;
    };
    for Side { wall, reversed } in regions[child].sides.clone() {
        add_side(
            &mut regions[parent].sides,
            Side {
                wall,
                reversed: !reversed,
            },
        );
    }
    regions[child].parent = regions[parent].parent;
}

fn touching_conductors(regions: &[Region]) -> Option<(RegionId, RegionId)> {
    let mut owners = BTreeMap::new();
    let mut conductors = ids(regions)
        .zip(regions)
        .filter(|(_, region)| region.is_conductor());
    conductors.find_map(|(index, region)| {
        region
            .sides
            .iter()
            .find_map(|side| Some((owners.insert(side.wall, index)?, index)))
    })
}
