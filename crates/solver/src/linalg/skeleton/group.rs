//! Neighbouring elements, with those of their rows and columns that are still in play.

use nacre_dense::Matrix;

use super::{Disc, Interactions};
use crate::numerics::{Point, parallel};

/// A first group has at most about this many rows. Smaller ones hardly compress, and larger ones cost more.
const LEAF_ROWS: usize = 128;

/// One element's part in a group.
#[derive(Clone, Debug)]
pub(super) struct Member {
    pub element: usize,
    /// Its rows and its columns, counted within the element.
    pub kept: [Vec<usize>; 2],
}

#[derive(Clone, Debug, Default)]
pub(super) struct Group(pub Vec<Member>);

/// A power of two of groups. Each even one lies beside the next, and so on up.
pub(super) fn leaves(matrix: &impl Interactions) -> Vec<Group> {
    let size = |element: &usize| matrix.indices(*element).len();
    let mut parts = vec![Vec::from_iter(
        (0..matrix.element_count()).filter(|it| size(it) > 0),
    )];
    let rows: usize = parts[0].iter().map(size).sum();
    let halves = |mut elements: Vec<usize>| {
        Disc::sort_along_widest(&mut elements, |it| matrix.disc(it));
        let (whole, mut before) = (elements.iter().map(size).sum::<usize>(), 0);
        let is_past_half = |element: &usize| {
            before += size(element);
            2 * before > whole + size(element)
        };
        let second = elements.split_off(
            elements
                .iter()
                .position(is_past_half)
                .unwrap_or(elements.len()),
        );
        [elements, second]
    };
    while rows > LEAF_ROWS * parts.len() {
        parts = parts.into_iter().flat_map(halves).collect();
    }
    let member = |element: usize| Member {
        element,
        kept: [(); 2].map(|()| (0..size(&element)).collect()),
    };
    parts
        .into_iter()
        .map(|it| Group(it.into_iter().map(member).collect()))
        .collect()
}

/// Copies some rows and columns of a matrix to a corner of another.
fn place(
    to: &mut Matrix,
    (top, left): (usize, usize),
    from: &Matrix,
    rows: &[usize],
    columns: &[usize],
) {
    for (j, &column) in columns.iter().enumerate() {
        let (source, height) = (from.column(column), to.nrows());
        let target = &mut to.as_mut_slice()[(left + j) * height + top..];
        (target.iter_mut().zip(rows)).for_each(|(entry, &row)| *entry = source[row]);
    }
}

impl Group {
    /// The number of its rows (0) or of its columns (1).
    pub fn count(&self, kind: usize) -> usize {
        self.0.iter().map(|it| it.kept[kind].len()).sum()
    }

    /// Each member, with the places of its first row and its first column.
    fn placed(&self) -> impl Iterator<Item = (&Member, [usize; 2])> {
        self.0.iter().scan([0; 2], |next, member| {
            let own = *next;
            *next = [0, 1].map(|kind| own[kind] + member.kept[kind].len());
            Some((member, own))
        })
    }

    /// The places of the rows and of the columns that some of its elements have.
    pub fn places_of(&self, is_chosen: impl Fn(usize) -> bool) -> [Vec<usize>; 2] {
        [0, 1].map(|kind| {
            let chosen = self.placed().filter(|it| is_chosen(it.0.element));
            chosen
                .flat_map(|(member, first)| first[kind]..first[kind] + member.kept[kind].len())
                .collect()
        })
    }

    pub fn disc(&self, matrix: &impl Interactions) -> Disc {
        Disc::around(self.0.iter().map(|it| matrix.disc(it.element)))
    }

    pub fn spaces(&self, matrix: &impl Interactions) -> Vec<usize> {
        let mut spaces: Vec<usize> = self
            .0
            .iter()
            .flat_map(|it| matrix.spaces(it.element))
            .collect();
        spaces.sort_unstable();
        spaces.dedup();
        spaces
    }

    /// The group with only some of its rows and columns, which are given in rising order.
    pub fn thinned(&self, picks: [&[usize]; 2]) -> Self {
        let thin = |(member, first): (&Member, [usize; 2])| {
            let of_kind = |kind: usize| {
                let own = (first[kind]..).zip(&member.kept[kind]);
                own.filter(|it| picks[kind].binary_search(&it.0).is_ok())
                    .map(|it| *it.1)
                    .collect()
            };
            Member {
                element: member.element,
                kept: [0, 1].map(of_kind),
            }
        };
        Self(
            self.placed()
                .map(thin)
                .filter(|it| it.kept.iter().any(|it| !it.is_empty()))
                .collect(),
        )
    }

    /// Its rows with its own columns, for a group that still has them all.
    pub fn own_block(&self, matrix: &impl Interactions) -> Matrix {
        let mut whole = Matrix::zeros(self.count(0), self.count(1));
        for (index, (a, [at_a, _])) in self.placed().enumerate() {
            for (b, [at_b, _]) in self.placed().take(index + 1) {
                if let Some([there, back]) = matrix.blocks(a.element, b.element) {
                    place(&mut whole, (at_a, at_b), &there, &a.kept[0], &b.kept[1]);
                    place(&mut whole, (at_b, at_a), &back, &b.kept[0], &a.kept[1]);
                }
            }
        }
        whole
    }

    /// Its rows with another group's columns, and the other way round.
    pub fn blocks(&self, other: &Self, matrix: &impl Interactions) -> [Matrix; 2] {
        let [rows, columns] = [0, 1].map(|kind| other.count(kind));
        let strips = parallel::map(self.0.len(), true, |index| {
            let a = &self.0[index];
            let mut strips = [
                Matrix::zeros(a.kept[0].len(), columns),
                Matrix::zeros(rows, a.kept[1].len()),
            ];
            for (b, [top, left]) in other.placed() {
                let is_wanted =
                    (0..2).any(|kind| !a.kept[kind].is_empty() && !b.kept[1 - kind].is_empty());
                if let Some(Some([there, back])) =
                    is_wanted.then(|| matrix.blocks(a.element, b.element))
                {
                    place(&mut strips[0], (0, left), &there, &a.kept[0], &b.kept[1]);
                    place(&mut strips[1], (top, 0), &back, &b.kept[0], &a.kept[1]);
                }
            }
            strips
        });
        let mut blocks = [
            Matrix::zeros(self.count(0), columns),
            Matrix::zeros(rows, self.count(1)),
        ];
        for ((_, [top, left]), [there, back]) in self.placed().zip(strips) {
            blocks[0].rows_mut(top, there.nrows()).copy_from(&there);
            blocks[1].columns_mut(left, back.ncols()).copy_from(&back);
        }
        blocks
    }

    /// Its rows and its columns as some proxies in a space see them.
    pub fn at_proxies(
        &self,
        space: usize,
        proxies: &[Point],
        matrix: &impl Interactions,
    ) -> [Matrix; 2] {
        let mut seen = [0, 1].map(|kind| Matrix::zeros(proxies.len(), self.count(kind)));
        let all: Vec<usize> = (0..proxies.len()).collect();
        for (member, first) in self
            .placed()
            .filter(|it| matrix.spaces(it.0.element).any(|it| it == space))
        {
            for (kind, part) in matrix
                .at_proxies(member.element, space, proxies)
                .iter()
                .enumerate()
            {
                place(
                    &mut seen[kind],
                    (0, first[kind]),
                    part,
                    &all,
                    &member.kept[kind],
                );
            }
        }
        seen
    }
}
