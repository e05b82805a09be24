//! Scenario files: reading with errors that name their place, and writing.

use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_path_to_error::Segment;

use crate::text::{self, quote, suggest};
use crate::{Error, FORMAT_VERSION, Scenario, limits};

/// Characters quoted on each side of a syntax error: about one field and its value.
const EXCERPT_REACH: usize = 24;
/// The fields that count, which some programs write as `128.0`.
const WHOLE_NUMBERS: [&str; 8] = [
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
        let scenario: Self = normalise(&mut root, "")
            .and_then(|()| typed(&root))
            .map_err(|fault| fault.in_scenario(&root))?;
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

    /// Indented JSON that reads back exactly.
    pub fn to_json(&self) -> String {
        indent(&self.to_compact_json())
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

/// What is wrong, and the keys and indices that lead to it.
pub(crate) struct Fault {
    path: Vec<String>,
    problem: String,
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

/// Writes a path as `shape.points[3][0]`.
pub(crate) fn dotted(path: &[impl AsRef<str>]) -> String {
    let step = |step: &str| match step.parse::<usize>() {
        Ok(index) => format!("[{index}]"),
        Err(_) => format!(".{step}"),
    };
    let joined: String = path.iter().map(|part| step(part.as_ref())).collect();
    joined.trim_start_matches('.').to_owned()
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
        Value::String(word) => match key {
            "name" | "reference" => {}
            "polarization" => *word = word.trim().to_ascii_uppercase(),
            _ => *word = word.trim().to_ascii_lowercase().replace(['µ', 'μ'], "u"),
        },
        Value::Number(number) if WHOLE_NUMBERS.contains(&key) => {
            let value = number.as_f64().unwrap_or(f64::NAN);
            if f64::from(value as u32) == value {
                *number = (value as u32).into();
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

/// Deserialises, and on failure finds the field at fault.
pub(crate) fn typed<T: DeserializeOwned>(root: &Value) -> Result<T, Fault> {
    let attempt = |value: &Value| serde_path_to_error::deserialize::<_, T>(value);
    attempt(root).map_err(|error| {
        let step = |segment: &Segment| match segment {
            Segment::Seq { index } => Some(index.to_string()),
            Segment::Map { key } => Some(key.clone()),
            _ => None,
        };
        let mut path: Vec<String> = error.path().iter().filter_map(step).collect();
        let message = error.inner().to_string();
        if let Some(rest) = message.strip_prefix("unknown field `") {
            path.pop_if(|last| rest.starts_with(&format!("{last}`")));
        } else if !message.starts_with("missing field") {
            let fails_alike = |value: &Value| {
                attempt(value).is_err_and(|other| {
                    other.path().to_string() == error.path().to_string()
                        && other.inner().to_string() == message
                })
            };
            path.extend(culprit(root, &path, &fails_alike));
        }
        Fault {
            path,
            problem: reword(&message),
        }
    })
}

/// Serde reports no path inside an object that has a `type`. The field at fault is the last one
/// that must go, taking them in serde's order, before the error changes.
fn culprit(root: &Value, path: &[String], fails_alike: &dyn Fn(&Value) -> bool) -> Option<String> {
    /// More fields than any type has; bounds the search on a hostile file.
    const MOST_FIELDS: usize = 12;
    let pointer: String = path.iter().map(|step| format!("/{step}")).collect();
    let fields = root.pointer(&pointer)?.as_object()?;
    fields.get("type")?;
    let mut pruned = root.clone();
    let mut keys = fields.keys().filter(|key| *key != "type").take(MOST_FIELDS);
    let found = keys.find(|key| {
        if let Some(Value::Object(fields)) = pruned.pointer_mut(&pointer) {
            fields.remove(*key);
        }
        !fails_alike(&pruned)
    });
    found.cloned()
}

/// Turns serde's message into the words of the format.
fn reword(message: &str) -> String {
    for (prefix, noun) in [("unknown field `", "field"), ("unknown variant `", "value")] {
        let parts = message.strip_prefix(prefix);
        if let Some((wrong, valid)) = parts.and_then(|rest| rest.rsplit_once("`, expected ")) {
            let valid: Vec<&str> = valid.split('`').skip(1).step_by(2).collect();
            return format!(
                "unknown {noun} {}; {}",
                quote(wrong),
                suggest(wrong, &valid)
            );
        }
    }
    let Some((found, expected)) = message.rsplit_once(", expected ") else {
        return message.to_owned();
    };
    let expected = match expected {
        "f64" => "a number",
        "u8" | "u32" | "u64" | "usize" => "a whole number that is not negative",
        "a sequence" => "a list",
        "an array of length 2" | "fewer elements in array" | "2 elements in sequence" => {
            "a pair of numbers"
        }
        "string or map" => "a word",
        other if other.contains("struct ") || other.contains("enum ") => "an object",
        other => other,
    };
    let found = match found.split_once(": ") {
        Some((_, "sequence")) => "a list".to_owned(),
        Some((_, "map")) => "an object".to_owned(),
        Some((_, found)) => quote(
            found
                .find(['`', '"'])
                .map_or(found, |start| found[start..].trim_matches('`')),
        ),
        None => found.replace("invalid length", "a list of"),
    };
    format!("expected {expected}, found {found}")
}
