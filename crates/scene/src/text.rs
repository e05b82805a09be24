//! Text as people save it, and as messages quote it.

use crate::Error;

/// Enough of a user's text to recognise it in a one-line message.
const QUOTED_CHARACTERS: usize = 60;
/// Western words almost never have so many accented letters in a row.
const FOREIGN_RUN: usize = 3;

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
///
/// Anything else is read in Windows' Western code page, for the signs that carry meaning here
/// (µ, °, Å). Where names matter, [`check_code_page`] comes after.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, Error> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes),
        _ => Some(match std::str::from_utf8(bytes) {
            Ok(text) => text.to_owned(),
            Err(_) => {
                let unmarked = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
                unmarked.iter().copied().map(western).collect()
            }
        }),
    };
    let text = text.as_deref().map(trim_marks);
    text.filter(|text| !text.contains('\0'))
        .map(str::to_owned)
        .ok_or_else(|| Error::new("the file is not text, or is damaged; save it as UTF-8 text"))
}

fn western(byte: u8) -> char {
    // The bytes from 0x80 on, where Windows-1252 differs from Latin-1.
    let signs = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let sign = byte
        .checked_sub(0x80)
        .and_then(|at| signs.chars().nth(at.into()));
    sign.unwrap_or(char::from(byte))
}

/// Whether text is in no form of Unicode. UTF-16 and UTF-32 are full of zeros.
pub(crate) fn is_code_page(bytes: &[u8]) -> bool {
    !bytes.contains(&0) && std::str::from_utf8(bytes).is_err()
}

/// Refuses text that [`decode`] would garble: damaged UTF-8, and other scripts' code pages, in
/// which whole words are beyond ASCII.
pub(crate) fn check_code_page(bytes: &[u8]) -> Result<(), Error> {
    if !is_code_page(bytes) {
        return Ok(());
    }
    let is_foreign = |line: &[u8]| {
        line.utf8_chunks().any(|chunk| !chunk.valid().is_ascii())
            || (line.windows(FOREIGN_RUN)).any(|run| run.iter().all(|byte| !byte.is_ascii()))
    };
    match bytes.split(|&byte| byte == b'\n').position(is_foreign) {
        Some(index) => Err(Error::new(format!(
            "the encoding of line {} cannot be told, since the file is not valid UTF-8; save it as \
             UTF-8 text",
            index + 1
        ))),
        None => Ok(()),
    }
}

/// Drops byte-order marks in front, and the padding and DOS end-of-file mark behind.
pub(crate) fn trim_marks(text: &str) -> &str {
    text.trim_start_matches('\u{feff}')
        .trim_end_matches(['\0', '\u{1a}'])
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    char::decode_utf16(units).map(Result::ok).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    units.map(char::from_u32).collect()
}

/// The start of `text` in backquotes, on one line.
pub(crate) fn quote(text: &str) -> String {
    let visible = |c: char| if c.is_control() { ' ' } else { c };
    let start: String = text.chars().take(QUOTED_CHARACTERS).map(visible).collect();
    let is_cut = text.chars().nth(QUOTED_CHARACTERS).is_some();
    format!("`{start}{}`", if is_cut { "…" } else { "" })
}

/// Suggests the valid name nearest to `wrong`, and lists them all.
pub(crate) fn suggest(wrong: &str, valid: &[&str]) -> String {
    let wrong: String = wrong.chars().take(QUOTED_CHARACTERS).collect();
    let wrong = wrong.to_ascii_lowercase();
    let likeness = |name: &str| strsim::jaro_winkler(&wrong, &name.to_ascii_lowercase());
    let nearest = valid
        .iter()
        .rev()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    match nearest {
        Some(name) => format!("did you mean `{name}`? Valid here: {}", valid.join(", ")),
        None => "nothing is valid here".to_owned(),
    }
}

/// A number with so many significant digits.
pub(crate) fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// A number to four significant digits, for messages.
pub(crate) fn brief(value: f64) -> String {
    let rounded = rounded(value, 4);
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// A frequency with the prefix that suits it, for messages.
pub(crate) fn hertz(frequency_hz: f64) -> String {
    let (size, unit) = [(1e12, "THz"), (1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz")]
        .into_iter()
        .find(|(size, _)| frequency_hz >= *size)
        .unwrap_or((1.0, "Hz"));
    format!("{} {unit}", brief(frequency_hz / size))
}
