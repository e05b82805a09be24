//! Finding the zero of a function of one parameter.

/// Regula falsi needs about ten steps. This many let it halve its way to a nearly double root.
const ROOT_STEPS: usize = 80;

/// The zero of a function between two places at which its signs differ, by the Illinois method.
pub(crate) fn root(
    function: &dyn Fn(f64) -> f64,
    [mut a, mut b]: [f64; 2],
    [mut at_a, mut at_b]: [f64; 2],
) -> f64 {
    for _ in 0..ROOT_STEPS {
        let next = b - at_b * (b - a) / (at_b - at_a);
        if (next - b).abs() <= f64::EPSILON / 2.0 || next.is_nan() {
            break;
        }
        let value = function(next);
        match value * at_b < 0.0 {
            true => (a, at_a) = (b, at_b),
            false => at_a /= 2.0,
        }
        (b, at_b) = (next, value);
    }
    b
}
