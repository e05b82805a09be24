//! LU and substitution by halving, so that products do nearly all the work.

use std::array::from_fn;
use std::ops::Range;

use num_complex::Complex64;

use crate::kernel::{accumulate, by_columns, vectorised};
use crate::{Matrix, View, ViewMut};

/// Up to this size, packing for the product kernel costs more than plain loops do.
const UNBLOCKED: usize = 8;

/// The columns that a small triangle is solved for at once, one in each lane of a vector.
const LANES: usize = 8;
/// The two triangles of the factors. The lower one's diagonal is taken as ones.
const LOWER: bool = true;
const UPPER: bool = false;

pub(crate) fn add_product(sum: &mut Matrix, a: &Matrix, b: &Matrix, first: usize) {
    if b.ncols() != 1 {
        return by_columns(sum.rows_mut(first, a.nrows()), a.len(), &|part, left| {
            let b = b.view((first, left), (a.ncols(), part.ncols()));
            accumulate(part, 1.0, a.as_view(), b);
        });
    }
    vectorised(
        #[inline(always)]
        || {
            for (column, factor) in a.column_iter().zip(&b.as_slice()[first..]) {
                subtract_multiple(&mut sum.as_mut_slice()[first..], -factor, column.as_slice());
            }
        },
    );
}

/// Overwrites the matrix with its factors and returns the order of its rows.
pub(crate) fn factorise(matrix: &mut Matrix) -> Vec<usize> {
    let mut swaps = vec![0; matrix.nrows()];
    factorise_tall(matrix.as_view_mut(), &mut swaps);
    let mut rows: Vec<usize> = (0..swaps.len()).collect();
    for (i, &other) in swaps.iter().enumerate() {
        rows.swap(i, other);
    }
    rows
}

pub(crate) fn substitute(factors: &Matrix, right: &mut Matrix) {
    by_columns(right.as_view_mut(), factors.len(), &|mut part, _| {
        solve::<LOWER>(factors.as_view(), part.as_view_mut());
        solve::<UPPER>(factors.as_view(), part);
    });
}

/// Transposed, the columns are rows that are divided by U and then by L.
pub(crate) fn substitute_transposed(factors: &Matrix, right: &mut Matrix) {
    by_columns(right.as_view_mut(), factors.len(), &|mut part, _| {
        let mut rows = part.transpose();
        divide_by::<UPPER>(rows.as_view_mut(), factors.as_view());
        divide_by::<LOWER>(rows.as_view_mut(), factors.as_view());
        part.tr_copy_from(&rows);
    });
}

/// A multiple of the kernel's tile near half the size, so that few tiles are part empty.
fn half(size: usize) -> usize {
    (size / 2).next_multiple_of(UNBLOCKED)
}

#[inline(always)]
fn subtract_multiple(values: &mut [Complex64], factor: Complex64, column: &[Complex64]) {
    for (value, entry) in values.iter_mut().zip(column) {
        *value -= factor * entry;
    }
}

fn swap_rows(mut matrix: ViewMut, swaps: &[usize]) {
    for mut column in matrix.column_iter_mut() {
        let column = column.as_mut_slice();
        swaps
            .iter()
            .enumerate()
            .for_each(|(i, &other)| column.swap(i, other));
    }
}

fn factorise_tall(mut matrix: ViewMut, swaps: &mut [usize]) {
    if matrix.ncols() <= UNBLOCKED {
        return vectorised(
            #[inline(always)]
            || factorise_narrow(matrix, swaps),
        );
    }
    let split = half(matrix.ncols());
    let (mut left, mut right) = matrix.columns_range_pair_mut(..split, split..);
    let (early, late) = swaps.split_at_mut(split);
    factorise_tall(left.as_view_mut(), early);
    by_columns(right.as_view_mut(), left.len(), &|mut part, _| {
        swap_rows(part.as_view_mut(), early);
        let (mut top, bottom) = part.rows_range_pair_mut(..split, split..);
        solve::<LOWER>(left.rows_range(..split), top.as_view_mut());
        accumulate(bottom, -1.0, left.rows_range(split..), top.as_view());
    });
    factorise_tall(right.rows_range_mut(split..), late);
    swap_rows(left.rows_range_mut(split..), late);
    late.iter_mut().for_each(|row| *row += split);
}

/// The index of the first of the largest values.
#[inline(always)]
fn largest(values: &[Complex64]) -> usize {
    // The bits of sizes are in the same order as the sizes, and their maximum runs in vectors.
    let size = |value: &Complex64| value.l1_norm().to_bits();
    let most = values.iter().map(size).fold(0, u64::max);
    values.iter().position(|it| size(it) == most).unwrap_or(0)
}

#[inline(always)]
fn factorise_narrow(mut matrix: ViewMut, swaps: &mut [usize]) {
    for (j, swap) in swaps.iter_mut().enumerate() {
        *swap = j + largest(&matrix.column(j).as_slice()[j..]);
        matrix.swap_rows(j, *swap);
        let (mut pivots, mut rest) = matrix.columns_range_pair_mut(j, j + 1..);
        let inverse = pivots[j].inv();
        let below = &mut pivots.as_mut_slice()[j + 1..];
        below.iter_mut().for_each(|entry| *entry *= inverse);
        for mut column in rest.column_iter_mut() {
            let factor = column[j];
            subtract_multiple(&mut column.as_mut_slice()[j + 1..], factor, below);
        }
    }
}

/// The two halves of a size, in the order of forward or of back substitution.
fn halves(size: usize, is_forward: bool) -> [Range<usize>; 2] {
    match is_forward {
        true => [0..half(size), half(size)..size],
        false => [half(size)..size, 0..half(size)],
    }
}

/// The same for single rows, each with those that come after it.
#[inline(always)]
fn steps(size: usize, is_forward: bool) -> impl Iterator<Item = (usize, Range<usize>)> {
    (0..size).map(move |step| match is_forward {
        true => (step, step + 1..size),
        false => (size - 1 - step, 0..size - 1 - step),
    })
}

/// Overwrites `right` with `triangle⁻¹·right`.
fn solve<const IS_LOWER: bool>(triangle: View, mut right: ViewMut) {
    if right.ncols() == 1 {
        return vectorised(
            #[inline(always)]
            || solve_column::<IS_LOWER>(triangle, right.column_mut(0).as_mut_slice()),
        );
    }
    if triangle.nrows() <= UNBLOCKED {
        return vectorised(
            #[inline(always)]
            || solve_small::<IS_LOWER>(triangle, right),
        );
    }
    let [early, late] = halves(triangle.nrows(), IS_LOWER);
    let part = |rows: &Range<usize>, columns: &Range<usize>| {
        triangle.view_range(rows.clone(), columns.clone())
    };
    let (mut known, mut rest) = right.rows_range_pair_mut(early.clone(), late.clone());
    solve::<IS_LOWER>(part(&early, &early), known.as_view_mut());
    accumulate(
        rest.as_view_mut(),
        -1.0,
        part(&late, &early),
        known.as_view(),
    );
    solve::<IS_LOWER>(part(&late, &late), rest);
}

#[inline(always)]
fn solve_column<const IS_LOWER: bool>(triangle: View, values: &mut [Complex64]) {
    for (j, rest) in steps(values.len(), IS_LOWER) {
        if !IS_LOWER {
            values[j] *= triangle[(j, j)].inv();
        }
        let (factor, column) = (values[j], triangle.column(j));
        subtract_multiple(&mut values[rest.clone()], factor, &column.as_slice()[rest]);
    }
}

#[inline(always)]
fn solve_small<const IS_LOWER: bool>(triangle: View, mut right: ViewMut) {
    let (size, mut entries) = (triangle.nrows(), [[Complex64::ZERO; UNBLOCKED]; UNBLOCKED]);
    for (j, column) in triangle.column_iter().enumerate() {
        entries[j][..size].copy_from_slice(column.as_slice());
        entries[j][j] = if IS_LOWER {
            Complex64::ONE
        } else {
            column[j].inv()
        };
    }
    let times = |[re, im]: [[f64; LANES]; 2], by: Complex64| -> [[f64; LANES]; 2] {
        [
            from_fn(|i| re[i] * by.re - im[i] * by.im),
            from_fn(|i| re[i] * by.im + im[i] * by.re),
        ]
    };
    for left in (0..right.ncols()).step_by(LANES) {
        let mut part = right.columns_mut(left, LANES.min(right.ncols() - left));
        let mut rows = [[[0.0; LANES]; 2]; UNBLOCKED];
        for (lane, column) in (0..LANES).zip(part.column_iter()) {
            for (row, value) in rows.iter_mut().zip(column.as_slice()) {
                (row[0][lane], row[1][lane]) = (value.re, value.im);
            }
        }
        for (j, rest) in steps(size, IS_LOWER) {
            if !IS_LOWER {
                rows[j] = times(rows[j], entries[j][j]);
            }
            let known = rows[j];
            for (row, &entry) in rows[rest.clone()].iter_mut().zip(&entries[j][rest]) {
                let terms = times(known, entry);
                *row = from_fn(|part| from_fn(|i| row[part][i] - terms[part][i]));
            }
        }
        for (lane, mut column) in (0..LANES).zip(part.column_iter_mut()) {
            for (row, value) in rows.iter().zip(column.as_mut_slice()) {
                *value = Complex64::new(row[0][lane], row[1][lane]);
            }
        }
    }
}

/// Overwrites `rows` with `rows·triangle⁻¹`.
fn divide_by<const IS_LOWER: bool>(mut rows: ViewMut, triangle: View) {
    if triangle.nrows() > UNBLOCKED {
        let [early, late] = halves(triangle.nrows(), !IS_LOWER);
        let part = |rows: &Range<usize>, columns: &Range<usize>| {
            triangle.view_range(rows.clone(), columns.clone())
        };
        let (mut known, mut rest) = rows.columns_range_pair_mut(early.clone(), late.clone());
        divide_by::<IS_LOWER>(known.as_view_mut(), part(&early, &early));
        accumulate(
            rest.as_view_mut(),
            -1.0,
            known.as_view(),
            part(&early, &late),
        );
        return divide_by::<IS_LOWER>(rest, part(&late, &late));
    }
    for (j, rest) in steps(triangle.nrows(), !IS_LOWER) {
        let (mut known, mut others) = rows.columns_range_pair_mut(j, rest.clone());
        if !IS_LOWER {
            known *= triangle[(j, j)].inv();
        }
        for (mut column, k) in others.column_iter_mut().zip(rest) {
            subtract_multiple(column.as_mut_slice(), triangle[(j, k)], known.as_slice());
        }
    }
}
