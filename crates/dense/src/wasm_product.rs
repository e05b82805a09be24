//! The complex matrix product on WebAssembly's SIMD128.
//!
//! Operands are packed with real and imaginary parts apart, so that the inner loop has no shuffles.
//! Packed panels hold vectors rather than scalars, which lets it do without `unsafe` loads.

use core::arch::wasm32::{
    f64x2, f64x2_add, f64x2_extract_lane, f64x2_mul, f64x2_splat, f64x2_sub, v128,
};

use num_complex::Complex64;

use crate::{View, ViewMut};

/// A tile of 4 × 2 sums and its operands just fill the sixteen vector registers.
const TILE_ROWS: usize = 4;
const TILE_COLUMNS: usize = 2;
/// One packed panel of each operand, this deep, stays in the first-level cache.
const DEPTH: usize = 128;
/// This many packed rows stay in the second-level cache.
const BAND: usize = 128;

/// Two vectors of real parts, then two of imaginary parts.
type Packed = [v128; 4];

/// All code is already compiled for these vectors.
pub(crate) fn vectorised(loops: impl FnOnce()) {
    loops();
}

/// There are no threads to share the columns.
pub(crate) fn by_columns(matrix: ViewMut, _: usize, task: &(dyn Fn(ViewMut, usize) + Sync)) {
    task(matrix, 0);
}

/// `sum += sign·a·b`.
pub(crate) fn accumulate(mut sum: ViewMut, sign: f64, a: View, b: View) {
    let (mut packed_a, mut packed_b) = (Vec::new(), Vec::new());
    for inner in (0..a.ncols()).step_by(DEPTH) {
        let depth = DEPTH.min(a.ncols() - inner);
        for top in (0..a.nrows()).step_by(BAND) {
            let height = BAND.min(a.nrows() - top);
            pack_rows(a.view((top, inner), (height, depth)), &mut packed_a);
            for left in (0..b.ncols()).step_by(TILE_COLUMNS) {
                let width = TILE_COLUMNS.min(b.ncols() - left);
                pack_columns(b.view((inner, left), (depth, width)), sign, &mut packed_b);
                let mut tiles = [[[f64x2_splat(0.0); 4]; TILE_COLUMNS]; BAND / TILE_ROWS];
                for (tile, rows) in tiles.iter_mut().zip(packed_a.chunks_exact(depth)) {
                    *tile = multiply_tile(rows, &packed_b);
                }
                for j in 0..width {
                    let mut column = sum.column_mut(left + j);
                    let entries = column.as_mut_slice()[top..top + height].chunks_mut(TILE_ROWS);
                    for (entries, tile) in entries.zip(&tiles) {
                        for (entry, value) in entries.iter_mut().zip(unpack(tile[j])) {
                            *entry += value;
                        }
                    }
                }
            }
        }
    }
}

fn pack_rows(a: View, packed: &mut Vec<Packed>) {
    let depth = a.ncols();
    packed.resize(a.nrows().div_ceil(TILE_ROWS) * depth, [f64x2_splat(0.0); 4]);
    for (k, column) in a.column_iter().enumerate() {
        for (tile, entries) in column.as_slice().chunks(TILE_ROWS).enumerate() {
            let [p, q, r, s]: [Complex64; TILE_ROWS] =
                std::array::from_fn(|i| entries.get(i).copied().unwrap_or_default());
            packed[tile * depth + k] = [
                f64x2(p.re, q.re),
                f64x2(r.re, s.re),
                f64x2(p.im, q.im),
                f64x2(r.im, s.im),
            ];
        }
    }
}

/// A missing second column repeats the first, and its results are not stored.
fn pack_columns(b: View, sign: f64, packed: &mut Vec<Packed>) {
    let (first, second) = (b.column(0), b.column(b.ncols() - 1));
    let pairs = first.as_slice().iter().zip(second.as_slice());
    packed.clear();
    packed
        .extend(pairs.map(|(p, q)| [p.re, q.re, p.im, q.im].map(|part| f64x2_splat(sign * part))));
}

#[inline(never)]
fn multiply_tile(rows: &[Packed], columns: &[Packed]) -> [Packed; TILE_COLUMNS] {
    let mut sums = [[f64x2_splat(0.0); 4]; TILE_COLUMNS];
    for (a, b) in rows.iter().zip(columns) {
        for (j, sum) in sums.iter_mut().enumerate() {
            for i in 0..2 {
                let real = f64x2_sub(f64x2_mul(a[i], b[j]), f64x2_mul(a[i + 2], b[j + 2]));
                sum[i] = f64x2_add(sum[i], real);
                let imaginary = f64x2_add(f64x2_mul(a[i], b[j + 2]), f64x2_mul(a[i + 2], b[j]));
                sum[i + 2] = f64x2_add(sum[i + 2], imaginary);
            }
        }
    }
    sums
}

fn unpack([re01, re23, im01, im23]: Packed) -> [Complex64; TILE_ROWS] {
    let low = |re: v128, im: v128| {
        Complex64::new(f64x2_extract_lane::<0>(re), f64x2_extract_lane::<0>(im))
    };
    let high = |re: v128, im: v128| {
        Complex64::new(f64x2_extract_lane::<1>(re), f64x2_extract_lane::<1>(im))
    };
    [
        low(re01, im01),
        high(re01, im01),
        low(re23, im23),
        high(re23, im23),
    ]
}
