//! How singular the field is where wedges of different media meet: u grows like r^ν.

use std::f64::consts::PI;

use num_complex::Complex64;

/// At this exponent the field's gradient is finite. No higher one is used, since the equivalent
/// current at a vertex is never much smoother than this.
pub(super) const REGULAR: f64 = 1.0;
/// Where the error falls only as 1/ln(length), this exponent imitates that over the lengths that a
/// mesh can reach.
const POINT_CONTACT: f64 = 0.01;
/// Real starts for Newton's method, a little off the axis so that it can leave it.
const STARTS: [f64; 4] = [0.08, 0.35, 0.65, 0.95];
const OFF_AXIS: f64 = 0.02;
/// Enough for a double root, at which each step gains only one bit.
const NEWTON_STEPS: usize = 30;
const SETTLED: f64 = 1e-5;
/// The grid that is searched for imaginary exponents ν = jy. A lossless negative medium has one, and
/// y grows without bound as the ratio of the media nears −1.
const FIRST_OSCILLATION: f64 = 1e-3;
const OSCILLATION_STEP: f64 = 1.3;
const OSCILLATION_STEPS: i32 = 42;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Wedge {
    pub angle: f64,
    /// The medium's a, or `None` for a conductor.
    pub a: Option<Complex64>,
}

/// Re ν of the strongest singularity, at most [`REGULAR`]. Zero means that the field has infinite
/// energy. The wedges go once around; `dirichlet` says whether u or q vanishes on conductors.
pub(super) fn exponent(wedges: &[Wedge], dirichlet: bool) -> f64 {
    let Some(metal) = wedges.iter().position(|wedge| wedge.a.is_none()) else {
        return least_root(wedges, None);
    };
    let turned = [&wedges[metal..], &wedges[..metal]].concat();
    let fans = turned
        .split(|wedge| wedge.a.is_none())
        .filter(|fan| !fan.is_empty());
    // Where conductors meet in a point, u jumps, and a mesh closes the leak only logarithmically.
    if !dirichlet && fans.clone().count() > 1 {
        return POINT_CONTACT;
    }
    fans.map(|fan| least_root(fan, Some(dirichlet)))
        .fold(REGULAR, f64::min)
}

/// In each wedge u = r^ν·(A·cos νθ + B·sin νθ), and a matrix carries u and q across it. This vanishes
/// if they then meet the conditions on two conductors, or close up around a full turn.
fn mismatch(fan: &[Wedge], dirichlet: Option<bool>, nu: Complex64, scale: f64) -> Complex64 {
    let mut m = nalgebra::Matrix2::<Complex64>::identity();
    for wedge in fan {
        let a = wedge.a.unwrap_or(Complex64::ONE) / scale;
        let turn = (Complex64::I * nu * wedge.angle).exp();
        let (cos, sin) = (
            (turn + turn.inv()) / 2.0,
            (turn - turn.inv()) / (2.0 * Complex64::I),
        );
        m = nalgebra::Matrix2::new(cos, a * sin, -sin / a, cos) * m;
    }
    // Dividing removes the root at zero, which is the constant field.
    match dirichlet {
        Some(true) => m.m12 / nu,
        Some(false) => m.m21 / nu,
        None => (m.trace() - 2.0) / (nu * nu),
    }
}

fn least_root(fan: &[Wedge], dirichlet: Option<bool>) -> f64 {
    let first = fan[0].a.unwrap_or(Complex64::ONE);
    if fan.iter().all(|wedge| wedge.a == fan[0].a) {
        let opening: f64 = fan.iter().map(|wedge| wedge.angle).sum();
        return dirichlet.map_or(REGULAR, |_| (PI / opening).min(REGULAR));
    }
    let mut starts = STARTS.map(|real| Complex64::new(real, OFF_AXIS)).to_vec();
    if fan
        .iter()
        .any(|wedge| wedge.a.is_some_and(|a| a.re * first.re < 0.0))
    {
        let lossless = |wedge: &Wedge| Wedge {
            a: wedge.a.map(|a| a.re.into()),
            ..*wedge
        };
        let lossless: Vec<Wedge> = fan.iter().map(lossless).collect();
        let height = |step: i32| FIRST_OSCILLATION * OSCILLATION_STEP.powi(step);
        let positive = |step: i32| {
            mismatch(
                &lossless,
                dirichlet,
                Complex64::I * height(step),
                first.norm(),
            )
            .re > 0.0
        };
        for step in (1..OSCILLATION_STEPS).filter(|&step| positive(step) != positive(step - 1)) {
            if lossless == fan {
                return 0.0;
            }
            starts.push(Complex64::I * height(step));
        }
    }
    let function = |nu: Complex64| mismatch(fan, dirichlet, nu, first.norm());
    let root = |mut nu: Complex64| {
        for _ in 0..NEWTON_STEPS {
            let value = function(nu);
            let step = value * SETTLED / (function(nu + SETTLED) - value);
            nu -= step / (4.0 * step.norm()).max(1.0);
            if step.norm() < SETTLED {
                return Some(nu.re.abs());
            }
        }
        None
    };
    starts.into_iter().filter_map(root).fold(REGULAR, f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn corner(angle_deg: f64, inside: Option<Complex64>) -> f64 {
        let angle = angle_deg.to_radians();
        exponent(
            &[
                Wedge { angle, a: inside },
                Wedge {
                    angle: 2.0 * PI - angle,
                    a: Some(Complex64::ONE),
                },
            ],
            false,
        )
    }

    #[test]
    fn right_angles_match_their_closed_forms() {
        assert!((corner(90.0, None) - 2.0 / 3.0).abs() < 1e-12);
        for eps in [1.2, 4.0, 1e6, 1e-6, -5.0, -0.2] {
            // Meixner's condition for a right angle: cos(νπ/2) = |ε − 1| / (2·|ε + 1|).
            let expected = 2.0 / PI * (f64::abs((eps - 1.0) / (eps + 1.0)) / 2.0).acos();
            assert!(
                (corner(90.0, Some(eps.into())) - expected).abs() < 1e-4,
                "{eps}"
            );
        }
    }

    #[test]
    fn the_critical_range_of_a_right_angle_is_from_minus_three_to_minus_a_third() {
        for (eps, critical) in [
            (-3.01, false),
            (-2.99, true),
            (-1.02, true),
            (-0.34, true),
            (-0.33, false),
        ] {
            assert_eq!(corner(90.0, Some(eps.into())) == 0.0, critical, "{eps}");
        }
        let lossy = corner(90.0, Some(Complex64::new(-2.0, -0.1)));
        assert!(lossy > 0.01 && lossy < 0.1, "{lossy}");
    }
}
