//! Scenario files: reading with errors that name their place, and writing.

use serde_json::Value;

use crate::deserialize::{Fault, dotted, typed};
use crate::study::DesignSettings;
use crate::text::{self, quote};
use crate::{Error, FORMAT_VERSION, Scenario, formula, limits, shared_dispersion};

/// Characters quoted on each side of a syntax error: about one field and its value.
const EXCERPT_REACH: usize = 24;
/// The fields that count, which some programs write as `128.0`.
const WHOLE_NUMBERS: [&str; 9] = [
    "priority",
    "version",
    "segments",
    "corners",
    "formula",
    "count",
    "max_points",
    "seed",
    "max_evaluations",
];

impl Scenario {
    /// Reads and [validates](Self::validate) a scenario. Values may be in any letter case.
    pub fn from_json(json: &str) -> Result<Self, Error> {
        limits::check_size("the scenario", json.len(), limits::SCENARIO_BYTES)?;
        limits::check_containers(json)?;
        let json = text::trim_marks(json);
        let mut root: Value =
            serde_json::from_str(json).map_err(|error| syntax_error(json, &error))?;
        check_version(&root)?;
        shared_dispersion::expand(&mut root)?;
        formula::inline::hoist(&mut root);
        let mut scenario: Self = normalise(&mut root, "")
            .and_then(|()| typed(&root))
            .map_err(|fault| fault.in_scenario(&root))?;
        if let Some(design) = &mut scenario.studies.design
            && root["studies"]["design"]["max_evaluations"].is_null()
        {
            design.max_evaluations = DesignSettings::default_budget(&design.variables);
        }
        scenario.evaluate_formulas()?;
        scenario.validate()?;
        Ok(scenario)
    }

    /// Reads a scenario file in UTF-8 or UTF-16, with or without a byte-order mark.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        limits::check_size("the scenario", bytes.len(), limits::SCENARIO_BYTES)?;
        let json = text::decode(bytes)?;
        text::check_code_page(bytes)?;
        Self::from_json(&json)
    }

    /// Indented JSON that reads back exactly. Where that would be too large to read back it is
    /// compact and, if that is not enough, holds each table once as a link does.
    pub fn to_json(&self) -> String {
        let compact = self.to_compact_json();
        if compact.len() > limits::SCENARIO_BYTES || limits::check_containers(&compact).is_err() {
            return shared_dispersion::share(&compact);
        }
        let indented = Some(indent(&compact)).filter(|json| json.len() <= limits::SCENARIO_BYTES);
        indented.unwrap_or(compact)
    }

    pub(crate) fn to_compact_json(&self) -> String {
        serde_json::to_string(self).expect("every key is a string")
    }
}

/// Indents compact JSON, but keeps each list of numbers on one line.
pub fn indent(compact: &str) -> String {
    let mut out = String::new();
    let (mut depth, mut in_string, mut escaped, mut in_row) = (0_usize, false, false, false);
    let new_line = |out: &mut String, depth: usize| {
        out.push('\n');
        out.extend(std::iter::repeat_n("  ", depth));
    };
    for (at, c) in compact.char_indices() {
        if in_string {
            in_string = escaped || c != '"';
            escaped = !escaped && c == '\\';
            out.push(c);
            continue;
        }
        if matches!(c, ']' | '}') && !std::mem::take(&mut in_row) {
            depth = depth.saturating_sub(1);
            new_line(&mut out, depth);
        }
        out.push(c);
        let next = compact.as_bytes().get(at + 1);
        match c {
            '"' => in_string = true,
            '[' | '{' if matches!(next, Some(b'"' | b'[' | b'{')) => {
                depth += 1;
                new_line(&mut out, depth);
            }
            '[' | '{' => in_row = true,
            ',' if !in_row => new_line(&mut out, depth),
            ',' | ':' => out.push(' '),
            _ => {}
        }
    }
    out + "\n"
}

fn syntax_error(json: &str, error: &serde_json::Error) -> Error {
    if json.trim().is_empty() {
        return Error::new("the scenario is empty");
    }
    if error.is_eof() {
        return Error::new(format!("the scenario's JSON is cut off: {error}"));
    }
    let line = json.lines().nth(error.line().saturating_sub(1));
    let line = line.unwrap_or_default().as_bytes();
    let end = line.len().min(error.column() + EXCERPT_REACH / 2);
    let start = error.column().saturating_sub(EXCERPT_REACH).min(end);
    let excerpt = String::from_utf8_lossy(&line[start..end]);
    let is_infinite = ["nan", "inf"]
        .iter()
        .any(|word| excerpt.to_ascii_lowercase().contains(word));
    Error::new(format!(
        "the scenario is not valid JSON: {error}, near {}{}",
        quote(excerpt.trim()),
        if is_infinite {
            "; every number must be finite, not NaN or Infinity"
        } else {
            ""
        }
    ))
}

/// Runs before anything else, since a newer format may have fields that this one lacks.
fn check_version(root: &Value) -> Result<(), Error> {
    if !root.is_object() {
        return Err(Error::new(
            "a scenario is a JSON object with `bodies` and `frequency_hz` or `wavelength`",
        ));
    }
    match root["version"].as_f64() {
        Some(version) if version > f64::from(FORMAT_VERSION) => {
            Err(newer_version("scenario", &version.to_string()))
        }
        _ => Ok(()),
    }
}

pub(crate) fn newer_version(what: &str, version: &str) -> Error {
    Error::new(format!(
        "this {what} has format version {version}, which is newer than version {FORMAT_VERSION} \
         that this Nacre reads; update Nacre or reload the page"
    ))
}

impl Fault {
    fn within(mut self, step: String) -> Self {
        self.path.insert(0, step);
        self
    }

    fn in_scenario(self, root: &Value) -> Error {
        let body = match self.path.as_slice() {
            [list, index, ..] if list == "bodies" => index.parse::<usize>().ok(),
            _ => None,
        };
        let mut places = Vec::new();
        if let Some(index) = body {
            let name = root["bodies"][index]["name"].as_str();
            places.push(crate::scenario::body_label(index, name));
        }
        let field = dotted(&self.path[2 * places.len()..]);
        if !field.is_empty() {
            places.push(quote(&field));
        }
        places.push(self.problem);
        Error::about(body.as_slice(), places.join(": "))
    }
}

/// Brings keywords to their letter case, and refuses `null`: JavaScript writes it for NaN, and
/// it would otherwise pass for a field that was left out.
fn normalise(value: &mut Value, key: &str) -> Result<(), Fault> {
    match value {
        Value::Null if !["name", "frequency_hz", "wavelength"].contains(&key) => {
            return Err(Fault {
                path: Vec::new(),
                problem: "null is not a value here (NaN and Infinity are often written so)".into(),
            });
        }
        Value::Object(_) if key == "formulas" => {}
        Value::String(word) => match key {
            "name" | "reference" | "of" | "also" => {}
            "polarization" => *word = word.trim().to_ascii_uppercase(),
            _ => *word = word.trim().to_ascii_lowercase().replace(['µ', 'μ'], "u"),
        },
        Value::Number(number) if WHOLE_NUMBERS.contains(&key) => {
            let value = number.as_f64().unwrap_or(f64::NAN);
            if f64::from(value as u32) == value {
                *number = (value as u32).into();
            } else if key == "priority" && f64::from(value as i32) == value {
                *number = (value as i32).into();
            }
        }
        Value::Array(items) => {
            for (index, item) in items.iter_mut().enumerate() {
                normalise(item, key).map_err(|fault| fault.within(index.to_string()))?;
            }
        }
        Value::Object(fields) => {
            fields.remove("$schema");
            for (key, field) in fields {
                normalise(field, key).map_err(|fault| fault.within(key.clone()))?;
            }
        }
        _ => {}
    }
    Ok(())
}
