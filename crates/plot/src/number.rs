//! Numbers as people read them.

/// Outside these powers of ten, the exponent form is the shorter one.
const PLAIN_EXPONENTS: std::ops::Range<i32> = -3..5;

/// A number rounded to so many significant digits, with a typographic minus and no trailing
/// zeros. What is not finite becomes a dash.
pub fn format_number(value: f64, digits: usize) -> String {
    if !value.is_finite() {
        return "–".into();
    }
    if value == 0.0 {
        return "0".into();
    }
    let decimals = digits.saturating_sub(1);
    let rounded = format!("{value:.decimals$e}");
    let (mantissa, exponent) = rounded.split_once('e').unwrap_or((&rounded, "0"));
    let exponent: i32 = exponent.parse().unwrap_or(0);
    let shortest = |text: &str| text.parse::<f64>().unwrap_or(value);
    let text = if PLAIN_EXPONENTS.contains(&exponent) {
        shortest(&rounded).to_string()
    } else {
        format!("{}e{exponent}", shortest(mantissa))
    };
    text.replace('-', "−")
}

/// The multiple of hertz or metres that suits a value, and its symbol. Other units are kept.
pub(crate) fn prefixed(value: f64, unit: &str) -> (f64, String) {
    let prefixes: &[_] = match unit {
        "Hz" => &[(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k"), (1.0, "")],
        "m" => &[(1.0, ""), (1e-3, "m"), (1e-6, "µ"), (1e-9, "n")],
        _ => &[],
    };
    let fitting = prefixes.iter().find(|(size, _)| value.abs() >= *size);
    let (size, prefix) = fitting.unwrap_or(&(1.0, ""));
    (*size, format!("{prefix}{unit}"))
}

/// A number with its unit, such as "2.4 GHz" for hertz or "31 mm" for metres.
pub fn format_quantity(value: f64, unit: &str, digits: usize) -> String {
    let (size, unit) = prefixed(value, unit);
    let space = if matches!(&*unit, "" | "°") { "" } else { " " };
    format!("{}{space}{unit}", format_number(value / size, digits))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_and_never_nan() {
        for (value, text) in [
            (0.1 + 0.2, "0.3"),
            (-12.345, "−12.3"),
            (999.96, "1000"),
            (-0.0, "0"),
            (2.5e-7, "2.5e−7"),
            (3e8, "3e8"),
            (f64::NAN, "–"),
        ] {
            assert_eq!(format_number(value, 3), text);
        }
    }
}
