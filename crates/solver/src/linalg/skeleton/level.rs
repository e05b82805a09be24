//! One level of groups: which are near each other, and the skeleton of each.

use std::collections::{BTreeMap, BTreeSet};

use nacre_dense::Matrix;

use super::group::Group;
use super::interpolation::{ColumnProducts, Interpolation};
use super::{Disc, Interactions};
use crate::numerics::{length, parallel};

/// Among so few groups, each sees the others themselves. They look less different than proxies do.
const FEW_GROUPS: usize = 4;
/// Proxies are made for this many points at once, which bounds the memory.
const PROXIES_AT_ONCE: usize = 512;

/// Skeletons, with the blocks between them that are already known.
#[derive(Default)]
pub(super) struct Skeletons {
    pub groups: Vec<Group>,
    /// For two groups in rising order, as [`Group::blocks`] gives them.
    known: BTreeMap<[usize; 2], [Matrix; 2]>,
}

impl Skeletons {
    pub fn blocks(&self, [a, b]: [usize; 2], matrix: &impl Interactions) -> [Matrix; 2] {
        (self.known.get(&[a, b]).cloned())
            .unwrap_or_else(|| self.groups[a].blocks(&self.groups[b], matrix))
    }

    /// The groups of the next level.
    pub fn merged(&self) -> Vec<Group> {
        let merge = |pair: &[Group]| Group([&pair[0].0[..], &pair[1].0].concat());
        self.groups.chunks_exact(2).map(merge).collect()
    }

    /// The blocks between two of those, so that no pair of elements is integrated twice.
    fn merged_blocks(&self, [a, b]: [usize; 2], matrix: &impl Interactions) -> [Matrix; 2] {
        let count = |parent: usize, kind: usize| {
            self.groups[2 * parent].count(kind) + self.groups[2 * parent + 1].count(kind)
        };
        let start =
            |child: usize, kind: usize| (child % 2) * self.groups[child - child % 2].count(kind);
        let mut whole = [
            Matrix::zeros(count(a, 0), count(b, 1)),
            Matrix::zeros(count(b, 0), count(a, 1)),
        ];
        for [i, j] in [[0, 0], [0, 1], [1, 0], [1, 1]].map(|[i, j]| [2 * a + i, 2 * b + j]) {
            let [there, back] = self.blocks([i, j], matrix);
            whole[0]
                .view_mut((start(i, 0), start(j, 1)), there.shape())
                .copy_from(&there);
            whole[1]
                .view_mut((start(j, 0), start(i, 1)), back.shape())
                .copy_from(&back);
        }
        whole
    }
}

/// Finds the skeletons of some groups, and for each how its rows and its columns follow from them.
/// `below` made the groups, unless they are the first.
pub(super) fn skeletonise(
    matrix: &impl Interactions,
    groups: &[Group],
    below: Option<Skeletons>,
    threshold: f64,
) -> (Skeletons, Vec<[Interpolation; 2]>) {
    let discs: Vec<Disc> = groups.iter().map(|it| it.disc(matrix)).collect();
    let spaces: Vec<Vec<usize>> = groups.iter().map(|it| it.spaces(matrix)).collect();
    let pairs = near_pairs(matrix, groups, &discs);
    let blocks = parallel::map(pairs.len(), true, |index| match (&below, pairs[index]) {
        (Some(below), pair) => below.merged_blocks(pair, matrix),
        (None, [a, b]) => groups[a].blocks(&groups[b], matrix),
    });
    drop(below);
    let mut neighbours = vec![BTreeMap::new(); groups.len()];
    for (&[a, b], [there, back]) in pairs.iter().zip(&blocks) {
        neighbours[a].insert(b, [there, back]);
        neighbours[b].insert(a, [back, there]);
    }
    let interpolations = parallel::map(groups.len(), true, |own| {
        let mut products =
            [0, 1].map(|kind| ColumnProducts::new(groups[own].count(kind), threshold));
        let (is_near, mut beyond) = (nearness(matrix, discs[own], groups.len()), BTreeSet::new());
        for (&other, [of_rows, of_columns]) in &neighbours[own] {
            let [rows, columns] = groups[other].places_of(|it| is_near(matrix.disc(it)));
            products[0].add_rows(&of_rows.select_columns(&columns).transpose());
            products[1].add_rows(&of_columns.select_rows(&rows));
            let rest = groups[other]
                .0
                .iter()
                .filter(|it| !is_near(matrix.disc(it.element)));
            beyond.extend(rest.flat_map(|it| matrix.spaces(it.element)));
        }
        let is_far = |other: &usize| *other != own && !neighbours[own].contains_key(other);
        let goes_far = |space: &&usize| {
            beyond.contains(*space)
                || (0..groups.len())
                    .any(|other| spaces[other].binary_search(space).is_ok() && is_far(&other))
        };
        for &space in spaces[own].iter().filter(goes_far) {
            for proxies in matrix.proxies(space, discs[own]).chunks(PROXIES_AT_ONCE) {
                let seen = groups[own].at_proxies(space, proxies, matrix);
                (products.iter_mut().zip(&seen))
                    .for_each(|(products, rows)| products.add_rows(rows));
            }
        }
        products.map(ColumnProducts::interpolation)
    });
    let picks = |group: usize, kind: usize| &interpolations[group][kind].picks[..];
    let thin = |block: Matrix, [a, b]: [usize; 2]| {
        block.select_columns(picks(b, 1)).select_rows(picks(a, 0))
    };
    let known = pairs.into_iter().zip(blocks);
    let skeletons = Skeletons {
        groups: (groups.iter().enumerate())
            .map(|(own, group)| group.thinned([picks(own, 0), picks(own, 1)]))
            .collect(),
        known: known
            .map(|([a, b], [there, back])| ([a, b], [thin(there, [a, b]), thin(back, [b, a])]))
            .collect(),
    };
    (skeletons, interpolations)
}

/// Tells what is too near to a group for its proxies to stand in.
fn nearness(matrix: &impl Interactions, disc: Disc, groups: usize) -> impl Fn(Disc) -> bool {
    let reach = disc.radius + matrix.clearance(disc);
    move |other| groups <= FEW_GROUPS || length(other.center - disc.center) < reach + other.radius
}

/// The pairs in which either has an element within the other's proxies.
fn near_pairs(matrix: &impl Interactions, groups: &[Group], discs: &[Disc]) -> Vec<[usize; 2]> {
    let mut pairs = BTreeSet::new();
    for (own, &disc) in discs
        .iter()
        .enumerate()
        .filter(|it| !groups[it.0].0.is_empty())
    {
        let meets = nearness(matrix, disc, groups.len());
        let is_near = |&other: &usize| {
            meets(discs[other])
                && groups[other]
                    .0
                    .iter()
                    .any(|it| meets(matrix.disc(it.element)))
        };
        let near = (0..groups.len())
            .filter(|&other| other != own)
            .filter(is_near);
        pairs.extend(near.map(|other| [own.min(other), own.max(other)]));
    }
    pairs.into_iter().collect()
}
