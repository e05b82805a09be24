//! Rearranges perfect conductors so that each is one solid piece, with no children and no wall
//! against another. The field on such a wall would be undetermined.

use std::collections::{BTreeMap, BTreeSet};

use nacre_scene::geometry::Side;

use crate::problem::Region;

/// `lit` is the region that holds a line source.
pub(crate) fn simplify(regions: &mut [Region], lit: Option<usize>) {
    if regions.iter().all(|region| region.medium.is_some()) {
        return;
    }
    let lit: BTreeSet<usize> =
        std::iter::successors(lit, |&region| regions[region].parent).collect();
    let mut outside_in: Vec<usize> = (0..regions.len()).collect();
    outside_in.sort_by_cached_key(|&region| depth(regions, region));
    for &region in &outside_in {
        match regions[region].parent {
            Some(parent) if regions[parent].sides.is_empty() => regions[region].sides.clear(),
            _ if regions[region].medium.is_none() => empty_conductor(regions, region, &lit),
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

pub(crate) fn depth(regions: &[Region], region: usize) -> usize {
    std::iter::successors(Some(region), |&region| regions[region].parent).count()
}

fn children(regions: &[Region], parent: usize) -> Vec<usize> {
    let is_child =
        |&child: &usize| regions[child].parent == Some(parent) && !regions[child].sides.is_empty();
    (0..regions.len()).filter(is_child).collect()
}

/// Children that a wave can reach become the conductor's siblings, and the rest are dropped.
fn empty_conductor(regions: &mut [Region], conductor: usize, lit: &BTreeSet<usize>) {
    while let Some(metal) = children(regions, conductor)
        .into_iter()
        .find(|&c| regions[c].medium.is_none())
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
fn carve_out(regions: &mut [Region], child: usize) {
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

/// A wall that a boundary would run along both ways is no longer part of it.
fn add_side(sides: &mut Vec<Side>, side: Side) {
    match sides.iter().position(|known| known.wall == side.wall) {
        Some(opposite) => drop(sides.remove(opposite)),
        None => sides.push(side),
    }
}

fn touching_conductors(regions: &[Region]) -> Option<(usize, usize)> {
    let mut owners = BTreeMap::new();
    let mut conductors = regions
        .iter()
        .enumerate()
        .filter(|(_, region)| region.medium.is_none());
    conductors.find_map(|(index, region)| {
        region
            .sides
            .iter()
            .find_map(|side| Some((owners.insert(side.wall, index)?, index)))
    })
}
