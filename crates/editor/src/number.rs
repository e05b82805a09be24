//! Numbers as people type and read them.

use std::ops::Range;

use nacre_scene::expression::evaluate;
use nacre_scene::{SPEED_OF_LIGHT, Scenario, Unit};

/// What a field holds, which decides the units that it accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimension {
    Plain,
    /// In the scenario's unit.
    Length,
    /// In degrees.
    Angle,
    /// In hertz.
    Frequency,
    /// In S/m.
    Conductivity,
}

const FREQUENCY_UNITS: [(f64, &str); 6] = [
    (1.0, "Hz"),
    (1e3, "kHz"),
    (1e6, "MHz"),
    (1e9, "GHz"),
    (1e12, "THz"),
    (1e15, "PHz"),
];

/// Numbers in this range are written without a power of ten.
const PLAIN_RANGE: Range<f64> = 1e-3..1e6;
/// A value within `NOISE` of a decimal this short was meant to be that decimal.
const TIDY_DIGITS: usize = 10;
/// Relative rounding error after a few operations, with some cancellation.
const NOISE: f64 = 1e-13;
/// The most digits, and the most characters, that fit in a field.
const SHOWN_DIGITS: usize = 5;
const SHOWN_LETTERS: usize = 8;

/// Rounds to a number of significant digits.
pub fn round_to_digits(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.saturating_sub(1))
        .parse()
        .unwrap_or(value)
}

/// Turns 0.30000000000000004 into 0.3, and −0 into 0, but leaves a third as it is.
pub fn tidy(value: f64) -> f64 {
    let short = round_to_digits(value, TIDY_DIGITS);
    let is_noise = (short - value).abs() <= NOISE * value.abs();
    (if is_noise { short } else { value }) + 0.0
}

/// The nearest multiple of `step`.
pub fn round_to_step(value: f64, step: f64) -> f64 {
    tidy((value / step).round() * step)
}

/// The smallest of 1, 2, 5, 10, 20, … and their decimal fractions that is at least `value`.
pub fn nice_step(value: f64) -> f64 {
    let decade = 10f64.powf(value.log10().floor());
    let factor = [1.0, 2.0, 5.0].into_iter().find(|f| f * decade >= value);
    tidy(factor.unwrap_or(10.0) * decade)
}

/// At most `digits` significant digits, with a typographic minus.
pub fn format_digits(value: f64, digits: usize) -> String {
    let value = round_to_digits(value, digits) + 0.0;
    let text = if value == 0.0 || PLAIN_RANGE.contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    };
    text.replace('-', "−")
}

/// A number as a field shows it.
pub fn format(value: f64) -> String {
    let text = format_digits(value, SHOWN_DIGITS);
    if text.chars().count() > SHOWN_LETTERS {
        format_digits(value, SHOWN_DIGITS - 1)
    } else {
        text
    }
}

/// A number with its unit, in a form that [`parse`] reads back.
pub fn format_quantity(value: f64, dimension: Dimension, unit: Unit) -> String {
    match dimension {
        Dimension::Plain => format(value),
        Dimension::Length => format_length(value, unit, length_unit(value, unit, None)),
        Dimension::Angle => format!("{}°", format(value)),
        Dimension::Conductivity => format!("{} S/m", format(value)),
        Dimension::Frequency => {
            let (size, symbol) = frequency_unit(value);
            format!("{} {symbol}", format(value / size))
        }
    }
}

/// The unit in which to show a length that is given in `unit`: the one in which it was typed, or
/// else `unit`, as long as that needs no power of ten. Otherwise it is the one that suits best.
pub fn length_unit(value: f64, unit: Unit, typed: Option<Unit>) -> Unit {
    let suits = |shown: &Unit, range: &Range<f64>| {
        value == 0.0 || range.contains(&tidy(value.abs() * unit.metres() / shown.metres()))
    };
    let prefixed = [Unit::M, Unit::Mm, Unit::Um, Unit::Nm].into_iter();
    (typed
        .into_iter()
        .chain([unit])
        .find(|shown| suits(shown, &PLAIN_RANGE)))
    .or_else(|| prefixed.clone().find(|shown| suits(shown, &(1.0..1e3))))
    .or_else(|| prefixed.clone().find(|shown| suits(shown, &PLAIN_RANGE)))
    .unwrap_or(unit)
}

/// A length that is given in `unit`, written in the unit `shown`.
pub fn format_length(value: f64, unit: Unit, shown: Unit) -> String {
    format!(
        "{} {}",
        format(value * unit.metres() / shown.metres()),
        shown.symbol()
    )
}

/// Reads a length for a field that shows the unit `shown`, which a bare number then has. Gives the
/// length in the scenario's unit, and the unit in which it was typed, if a scenario can have that.
pub fn parse_length(
    text: &str,
    shown: Unit,
    scenario: &Scenario,
) -> Result<(f64, Option<Unit>), String> {
    let text = &worked_out(text);
    let value = parse(text, Dimension::Length, 0.0, scenario)?;
    let plain = normalise(text);
    let suffix = leading_number(&plain).map_or("λ", |(_, suffix)| suffix);
    if suffix.is_empty() {
        let factor = tidy(shown.metres() / scenario.unit.metres());
        return Ok((
            if factor == 1.0 {
                value
            } else {
                tidy(value * factor)
            },
            Some(shown),
        ));
    }
    let is_typed = |unit: &Unit| metres_in(suffix) == Some(unit.metres());
    Ok((value, Unit::ALL.iter().copied().find(is_typed)))
}

fn frequency_unit(hertz: f64) -> (f64, &'static str) {
    let shown = round_to_digits(hertz, SHOWN_DIGITS);
    let fitting = FREQUENCY_UNITS.iter().rfind(|(size, _)| *size <= shown);
    *fitting.unwrap_or(&FREQUENCY_UNITS[0])
}

/// Does the arithmetic in `2*0.4`, `(1 + 2) mm` or `λ/4`, and leaves any other text as it is.
fn worked_out(text: &str) -> String {
    let value = |text: &str| {
        let plain = |text: &str| evaluate(text, &mut |_| Err(String::new())).ok();
        plain(text).or_else(|| plain(&text.replace(',', ".")))
    };
    let in_wavelengths = || {
        let [one, two] = ["(1)", "(2)"].map(|count| value(&text.replace('λ', count)));
        one.filter(|one| two == Some(2.0 * one))
            .map(|one| (one, "λ"))
    };
    let with_unit = || {
        let start = text.trim_end_matches(|it: char| it.is_alphabetic() || " °/".contains(it));
        let mut ends = (start.len()..=text.len()).rev();
        ends.find_map(|end| Some((value(text.get(..end)?)?, &text[end..])))
    };
    let plain = normalise(text);
    let is_one_number = leading_number(&plain).is_some_and(|(_, rest)| {
        !rest.contains(|it: char| it.is_ascii_digit() || "*×·+-".contains(it))
            && !rest.starts_with('/')
    });
    match with_unit()
        .or_else(in_wavelengths)
        .filter(|_| !is_one_number)
    {
        Some((value, unit)) if value.is_finite() => format!("{}{unit}", tidy(value)),
        _ => text.to_owned(),
    }
}

/// Reads `2,3`, `30 GHz`, `14mm`, `0.5λ`, `5.6e7`, `2*0.4` and the like.
///
/// A bare number is in the unit that the field shows, which for a frequency depends on `current`.
pub fn parse(
    text: &str,
    dimension: Dimension,
    current: f64,
    scenario: &Scenario,
) -> Result<f64, String> {
    let text = &worked_out(text);
    let plain = normalise(text);
    if plain.contains(['*', '^', '(', ')']) {
        return Err(
            match evaluate(text, &mut |name| Err(format!("`{name}` has no value here"))) {
                Ok(_) => format!("“{}” gives no finite number.", text.trim()),
                Err(problem) => format!("“{}” cannot be worked out: {problem}.", text.trim()),
            },
        );
    }
    let (number, suffix) = match leading_number(&plain) {
        Some(found) => found,
        None if plain == "λ" => (1.0, plain.as_str()),
        None if plain.is_empty() => return Err(accepted(Dimension::Plain).into()),
        None => return Err(format!("“{}” is not a number.", text.trim())),
    };
    if let Some((thousands, rest)) = thousands_or_decimals(text)
        && matches!(
            dimension,
            Dimension::Length | Dimension::Frequency | Dimension::Conductivity
        )
    {
        return Err(format!(
            "“{thousands},{rest}” can be read two ways. Type {thousands}{rest} or {thousands}.{rest}."
        ));
    }
    let metres = metres_in(suffix);
    let hertz = FREQUENCY_UNITS.iter().find(|(_, symbol)| {
        symbol.eq_ignore_ascii_case(suffix)
            || (suffix != "m" && symbol[..1].eq_ignore_ascii_case(suffix))
    });
    let value = match (dimension, suffix, metres, hertz) {
        // Nobody means 3e9 GHz: a power of ten says that the number is in hertz.
        (Dimension::Frequency, "", ..) if plain.contains('e') || number >= 1e6 => number,
        (Dimension::Frequency, "", ..) => tidy(number * frequency_unit(current).0),
        (_, "", ..)
        | (Dimension::Angle, "°" | "deg", ..)
        | (Dimension::Conductivity, "s/m", ..) => number,
        (Dimension::Angle, "rad", ..) => number.to_degrees(),
        (Dimension::Length, "λ" | "lambda" | "wl", ..) => number * scenario.vacuum_wavelength(),
        (Dimension::Length, _, Some(size), _) => tidy(number * size / scenario.unit.metres()),
        (Dimension::Frequency, _, _, Some((size, _))) => tidy(number * size),
        (Dimension::Frequency, _, Some(size), _) => SPEED_OF_LIGHT / (number * size),
        _ => {
            return Err(format!(
                "“{suffix}” is not understood. {}",
                accepted(dimension)
            ));
        }
    };
    if value.is_finite() {
        Ok(value)
    } else {
        Err(format!("“{}” is out of range.", text.trim()))
    }
}

/// The two parts of a number such as 1,550, whose comma could be either kind.
fn thousands_or_decimals(text: &str) -> Option<(&str, &str)> {
    let (before, after) = text.trim().split_once(',')?;
    let length = after.bytes().take_while(u8::is_ascii_digit).count();
    let is_group = before
        .parse::<u16>()
        .is_ok_and(|group| (1..1000).contains(&group));
    (is_group && length == 3 && !after[3..].starts_with(['e', 'E'])).then(|| (before, &after[..3]))
}

/// Reads `4-0.1j`, `4+0.1i` or `4-j0.1` as a real part and a loss.
///
/// Engineers and physicists give loss opposite signs, so either sign is read as loss.
pub fn parse_complex(text: &str) -> Option<(f64, f64)> {
    let plain = normalise(text);
    let (real, rest) = leading_number(plain.trim_matches(['(', ')']))?;
    let imaginary = rest.strip_prefix(['+', '-'])?;
    let digits = imaginary
        .strip_suffix(['i', 'j'])
        .or_else(|| imaginary.strip_prefix(['i', 'j']))?
        .trim_matches('*');
    let loss = if digits.is_empty() {
        1.0
    } else {
        digits.parse::<f64>().ok()?.abs()
    };
    (real.is_finite() && loss.is_finite()).then_some((real, loss))
}

fn accepted(dimension: Dimension) -> &'static str {
    match dimension {
        Dimension::Plain => "Type a number such as 2.3 or 5.6e7.",
        Dimension::Length => "Use m, cm, mm, µm, nm, in, mil or λ.",
        Dimension::Angle => "Use ° or rad.",
        Dimension::Frequency => "Use Hz, kHz, MHz, GHz or THz, or a wavelength such as 633 nm.",
        Dimension::Conductivity => "Use S/m.",
    }
}

fn metres_in(symbol: &str) -> Option<f64> {
    match symbol {
        "um" | "μm" => Some(1e-6),
        "in" => Some(0.0254),
        "mil" => Some(2.54e-5),
        _ => Unit::ALL
            .iter()
            .find(|unit| unit.symbol() == symbol)
            .map(|unit| unit.metres()),
    }
}

fn normalise(text: &str) -> String {
    text.chars()
        .filter(|letter| !letter.is_whitespace())
        .flat_map(char::to_lowercase)
        .map(|letter| match letter {
            '−' | '–' | '—' => '-',
            ',' => '.',
            other => other,
        })
        .collect()
}

/// The longest prefix that is a number, and the rest.
fn leading_number(text: &str) -> Option<(f64, &str)> {
    let end = text
        .find(|letter: char| !letter.is_ascii_digit() && !"+-.e".contains(letter))
        .unwrap_or(text.len());
    (1..=end)
        .rev()
        .find_map(|end| Some((text[..end].parse().ok()?, &text[end..])))
}
