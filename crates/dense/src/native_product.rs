//! The complex matrix product on the widest vectors that the processor has.
//!
//! A vector holds whole complex numbers. It is multiplied by the real and by the imaginary part of
//! the other factor into two sums, so that the inner loop has no shuffles.

use std::array::from_fn;
use std::ops::Range;

use num_complex::Complex64;
use pulp::bytemuck::{cast, cast_slice, cast_slice_mut};
use pulp::{Arch, Scalar128b, Simd, WithSimd};

use crate::{View, ViewMut};

/// A tile is this many columns wide, and as many vectors high as the registers then hold.
const TILE_COLUMNS: usize = 3;
/// The columns of one tile, this deep, stay in the first-level cache.
const DEPTH: usize = 256;
/// This many packed rows stay in the second-level cache.
const BAND: usize = 96;
/// A thread is worth waking for this many multiplications, about a millisecond's work.
const THREAD_WORK: usize = 1 << 23;
/// It packs the other factor for itself, which this many columns repay.
const THREAD_COLUMNS: usize = 24;

/// Runs plain loops as they are compiled for this processor's vectors.
#[inline(always)]
pub(crate) fn vectorised(loops: impl FnOnce()) {
    Arch::new().dispatch(loops);
}

/// Has threads share the columns of a matrix, each of which takes some multiplications. `task` gets
/// a group of columns, and the index of the first.
pub(crate) fn by_columns(matrix: ViewMut, work: usize, task: &(dyn Fn(ViewMut, usize) + Sync)) {
    let most = (work * matrix.ncols() / THREAD_WORK).min(matrix.ncols() / THREAD_COLUMNS);
    // Asking for their number would start the threads.
    let threads = if most > 1 {
        most.min(rayon::current_num_threads())
    } else {
        1
    };
    share(matrix, 0, threads, task);
}

fn share(
    mut matrix: ViewMut,
    first: usize,
    threads: usize,
    task: &(dyn Fn(ViewMut, usize) + Sync),
) {
    if threads == 1 {
        return task(matrix, first);
    }
    let early = threads / 2;
    let cut = matrix.ncols() * early / threads;
    let (left, right) = matrix.columns_range_pair_mut(..cut, cut..);
    rayon::join(
        || share(left, first, early, task),
        || share(right, first + cut, threads - early, task),
    );
}

/// `sum += sign·a·b`.
pub(crate) fn accumulate(sum: ViewMut, sign: f64, a: View, b: View) {
    Arch::new().dispatch(Product { sum, sign, a, b });
}

struct Product<'a> {
    sum: ViewMut<'a>,
    sign: f64,
    a: View<'a>,
    b: View<'a>,
}

impl WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        match (S::F64_LANES, S::REGISTER_COUNT) {
            (1, _) => self.run::<_, 2>(Scalar128b),
            (_, 32..) => self.run::<S, 4>(simd),
            _ => self.run::<S, 2>(simd),
        }
    }
}

impl Product<'_> {
    #[inline(always)]
    fn run<S: Simd, const HIGH: usize>(mut self, simd: S) {
        let ((rows, inner), mut packed) = (self.a.shape(), Vec::new());
        let lanes = S::F64_LANES / 2;
        for first in (0..inner).step_by(DEPTH) {
            let inner = first..inner.min(first + DEPTH);
            // Lower tiles take what the higher ones leave, and the last may be part empty.
            let [high, low] = [HIGH, 2].map(|it| rows - rows % (it * lanes));
            for top in (0..high).step_by(BAND) {
                self.band::<S, HIGH>(simd, top..high.min(top + BAND), &inner, &mut packed);
            }
            self.band::<S, 2>(simd, high..low, &inner, &mut packed);
            self.band::<S, 1>(simd, low..rows, &inner, &mut packed);
        }
    }

    #[inline(always)]
    fn band<S: Simd, const HIGH: usize>(
        &mut self,
        simd: S,
        rows: Range<usize>,
        inner: &Range<usize>,
        packed: &mut Vec<S::f64s>,
    ) {
        if rows.is_empty() {
            return;
        }
        pack::<S, HIGH>(simd, self.a.view_range(rows.clone(), inner.clone()), packed);
        let whole = self.b.ncols() - self.b.ncols() % TILE_COLUMNS;
        for left in (0..whole).step_by(TILE_COLUMNS) {
            self.tiles::<S, HIGH, TILE_COLUMNS>(simd, packed, [rows.start, left], inner);
        }
        for left in whole..self.b.ncols() {
            self.tiles::<S, HIGH, 1>(simd, packed, [rows.start, left], inner);
        }
    }

    /// Adds the products of some packed tiles of `a` with a few columns of `b`.
    #[inline(always)]
    fn tiles<S: Simd, const HIGH: usize, const WIDE: usize>(
        &mut self,
        simd: S,
        packed: &[S::f64s],
        [top, left]: [usize; 2],
        inner: &Range<usize>,
    ) {
        let (first, depth) = (inner.start, inner.len());
        let columns: [_; WIDE] = from_fn(|j| self.b.column(left + j));
        let columns: [_; WIDE] = from_fn(|j| &columns[j].as_slice()[first..][..depth]);
        let sign = simd.splat_f64s(self.sign);
        let turn: S::f64s = cast(simd.splat_c64s(Complex64::new(-1.0, 1.0)));
        for (index, tile) in packed.chunks_exact(HIGH * depth).enumerate() {
            let mut sums = [[[simd.splat_f64s(0.0); HIGH]; 2]; WIDE];
            for (k, entries) in (0..depth).zip(tile.as_chunks::<HIGH>().0) {
                for (sums, column) in sums.iter_mut().zip(columns) {
                    for (sums, part) in sums.iter_mut().zip([column[k].re, column[k].im]) {
                        let part = simd.splat_f64s(part);
                        for (sum, &entry) in sums.iter_mut().zip(entries) {
                            *sum = simd.mul_add_e_f64s(entry, part, *sum);
                        }
                    }
                }
            }
            for (j, [by_real, by_imaginary]) in sums.into_iter().enumerate() {
                let mut column = self.sum.column_mut(left + j);
                let entries: &mut [f64] = cast_slice_mut(&mut column.as_mut_slice()[top..]);
                let (vectors, rest) =
                    S::as_mut_simd_f64s(&mut entries[index * HIGH * S::F64_LANES..]);
                for i in 0..HIGH {
                    let swapped = cast(simd.swap_re_im_c64s(cast(by_imaginary[i])));
                    let term = simd.mul_add_e_f64s(swapped, turn, by_real[i]);
                    if let Some(vector) = vectors.get_mut(i) {
                        *vector = simd.mul_add_e_f64s(term, sign, *vector);
                    } else {
                        let total = simd.mul_add_e_f64s(term, sign, simd.partial_load_f64s(rest));
                        simd.partial_store_f64s(rest, total);
                    }
                }
            }
        }
    }
}

/// Copies rows into tiles of some vectors' height, each column by column. The last is filled with zeros.
#[inline(always)]
fn pack<S: Simd, const HIGH: usize>(simd: S, a: View, packed: &mut Vec<S::f64s>) {
    let tiles = a.nrows().div_ceil(HIGH * S::F64_LANES / 2);
    packed.resize(HIGH * tiles * a.ncols(), simd.splat_f64s(0.0));
    let packed = packed.as_chunks_mut::<HIGH>().0;
    for (k, column) in a.column_iter().enumerate() {
        let (vectors, rest) = S::as_simd_f64s(cast_slice(column.as_slice()));
        for (tile, entries) in vectors.as_chunks().0.iter().enumerate() {
            packed[tile * a.ncols() + k] = *entries;
        }
        if !rest.is_empty() {
            packed[(tiles - 1) * a.ncols() + k][0] = simd.partial_load_f64s(rest);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Matrix;

    fn check(simd: impl Simd) {
        let entry = |i: usize, j: usize| Complex64::cis((i * i + 3 * j) as f64);
        for rows in 1..40 {
            let (a, b) = (
                Matrix::from_fn(rows, 7, entry),
                Matrix::from_fn(7, 5, entry),
            );
            let mut sum = &a * &b;
            simd.vectorize(Product {
                sum: sum.as_view_mut(),
                sign: -1.0,
                a: a.as_view(),
                b: b.as_view(),
            });
            assert!(sum.norm() < 1e-13, "{simd:?}, {rows} rows");
        }
    }

    /// The other tests reach only the widest.
    #[test]
    fn narrower_vectors_give_the_same_products() {
        check(pulp::Scalar);
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = pulp::x86::V3::try_new() {
            check(avx2);
        }
    }
}
