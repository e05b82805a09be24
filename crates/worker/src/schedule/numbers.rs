//! A scenario as a point in the space of its numbers.
//!
//! They are read from its JSON, so a drag is followed whichever of them it changes.

use nacre_scene::Scenario;

/// Stands for a number in a skeleton. JSON never holds it unescaped.
const GAP: char = '\0';

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Numbers {
    /// Everything but the numbers.
    pub skeleton: String,
    pub values: Vec<f64>,
}

impl Numbers {
    pub fn of(scenario: &Scenario) -> Self {
        let json = serde_json::to_string(scenario).unwrap_or_default();
        let (mut numbers, mut rest) = (Self::default(), json.as_str());
        let (mut in_text, mut is_escaped) = (false, false);
        while let Some(letter) = rest.chars().next() {
            if !in_text && matches!(letter, '-' | '0'..='9') {
                let end = rest.find([',', ']', '}']).unwrap_or(rest.len());
                numbers.values.push(rest[..end].parse().unwrap_or(f64::NAN));
                numbers.skeleton.push(GAP);
                rest = &rest[end..];
                continue;
            }
            in_text ^= letter == '"' && !is_escaped;
            is_escaped = letter == '\\' && !is_escaped;
            numbers.skeleton.push(letter);
            rest = &rest[letter.len_utf8()..];
        }
        numbers
    }

    /// `None` if the numbers make no valid scenario.
    pub fn scenario(&self) -> Option<Scenario> {
        let (mut json, mut values) = (String::new(), self.values.iter());
        for piece in self.skeleton.split(GAP) {
            json += piece;
            json.extend(values.next().map(f64::to_string));
        }
        Scenario::from_json(&json).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_in_names_are_not_numbers() {
        let json = r#"{"wavelength": 1e-7, "bodies": [{"name": "é \"2\" \\", "material": "pec",
            "shape": {"type": "circle", "center": [-3, 0], "radius": 4}}]}"#;
        let scenario = Scenario::from_json(json).unwrap();
        let numbers = Numbers::of(&scenario);
        assert_eq!(numbers.values, [1.0, 1e-7, 0.0, -3.0, 0.0, 4.0]);
        assert_eq!(numbers.scenario(), Some(scenario));
    }
}
