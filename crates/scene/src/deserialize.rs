//! Turning JSON values into types, with errors that name the field at fault.

use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_path_to_error::Segment;

use crate::text::{quote, suggest};

/// What is wrong, and the keys and indices that lead to it.
pub(crate) struct Fault {
    pub path: Vec<String>,
    pub problem: String,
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

/// Serde reports no path inside an object that has a `type`. So the fields are removed one by one,
/// in serde's order. The one whose removal changes the error is at fault.
fn culprit(root: &Value, path: &[String], fails_alike: &dyn Fn(&Value) -> bool) -> Option<String> {
    /// The search gives up after this many fields, which is more than any type has.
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
        "i32" => "a whole number",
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
