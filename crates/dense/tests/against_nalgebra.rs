//! Both kernels against nalgebra, at sizes on each side of every tile and block edge.

use nacre_dense::{Lu, Matrix, product};
use num_complex::Complex64;
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

const SIZES: [usize; 9] = [1, 2, 3, 8, 9, 17, 37, 128, 131];

fn scrambled(rows: usize, columns: usize) -> Matrix {
    let mut state = (rows * 1000 + columns) as u64;
    let mut next = || {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (state >> 11) as f64 / (1_u64 << 52) as f64 - 1.0
    };
    Matrix::from_fn(rows, columns, |_, _| Complex64::new(next(), next()))
}

#[test]
fn products_agree() {
    for (i, rows) in SIZES.into_iter().enumerate() {
        for inner in [0, 1, 5, 130] {
            let (a, b) = (scrambled(rows, inner), scrambled(inner, SIZES[(i + 4) % 7]));
            assert!(
                (product(&a, &b) - &a * &b).norm() < 1e-12,
                "{rows} × {inner}"
            );
        }
    }
}

#[test]
fn solutions_agree() {
    for size in SIZES {
        let matrix = scrambled(size, size);
        let (ours, theirs) = (Lu::new(matrix.clone()), matrix.clone().lu());
        for right in [scrambled(size, 1), scrambled(size, 7)] {
            let expected = theirs.solve(&right).unwrap();
            assert!(
                (ours.solve(&right) - &expected).norm() < 1e-11 * expected.norm(),
                "{size}"
            );
        }
        let right = scrambled(size, 3);
        let solution = ours.solve_transposed(&right);
        assert!(
            (matrix.transpose() * solution - right).norm() < 1e-11,
            "{size}"
        );
    }
}

/// These are large enough to be shared among threads, and deeper than one packed band.
#[test]
fn large_solutions_satisfy_their_equations() {
    let (matrix, right) = (scrambled(523, 523), scrambled(523, 101));
    let lu = Lu::new(matrix.clone());
    let probe = scrambled(101, 1);
    for (matrix, solution) in [
        (matrix.clone(), lu.solve(&right)),
        (matrix.transpose(), lu.solve_transposed(&right)),
    ] {
        assert!((&matrix * (&solution * &probe) - &right * &probe).norm() < 1e-8);
        assert!((product(&matrix, &solution) - &right).norm() < 1e-8);
    }
}

#[test]
fn rows_of_very_different_size_lose_nothing() {
    let entries = [1.0, 1e20, 1.0, 1.0].map(Complex64::from);
    let right = Matrix::from_vec(2, 1, vec![Complex64::from(1e20), Complex64::from(2.0)]);
    let solution = Lu::new(Matrix::from_row_slice(2, 2, &entries)).solve(&right);
    assert!(solution.iter().all(|value| (value - 1.0).norm() < 1e-14));
}

#[test]
fn a_singular_matrix_gives_no_finite_answer() {
    let ones = Matrix::from_element(3, 3, Complex64::ONE);
    assert!(
        !Lu::new(ones)
            .solve(&scrambled(3, 1))
            .iter()
            .all(|value| value.is_finite())
    );
}
