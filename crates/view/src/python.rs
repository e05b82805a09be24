//! What is on show, as a Python script.

use nacre_scene::Scenario;
use nacre_scene::study::Studies;

use crate::{SweepKind, Tab, View};

impl View {
    /// A script that runs the study on show, or else solves the scenario.
    pub fn python(&self, scenario: &Scenario) -> String {
        let function = self.study(&scenario.studies).unwrap_or("solve");
        format!(
            "import nacre\n\nscenario = nacre.Scenario.load({})\nresult = nacre.{function}(scenario)\nprint(result)\n",
            literal(scenario.to_json().trim_end())
        )
    }

    /// The function for the study on show, if the scenario holds its settings.
    fn study(&self, studies: &Studies) -> Option<&'static str> {
        let sweeps = [
            (SweepKind::Curves, studies.sweep.is_some(), "sweep"),
            (
                SweepKind::Curves,
                studies.resonances.is_some(),
                "resonances",
            ),
            (
                SweepKind::FrequencyByAngle,
                studies.map.is_some(),
                "frequency_map",
            ),
            (
                SweepKind::TwoNumbers,
                studies.parameter_map.is_some(),
                "parameter_map",
            ),
            (
                SweepKind::GuidedModes,
                studies.modes.is_some() || self.sweep_kind.is_some(),
                "guided_modes",
            ),
        ];
        let is_shown = |kind| self.sweep_kind.is_none_or(|chosen| chosen == kind);
        match self.tab {
            Tab::Monostatic => Some("monostatic"),
            Tab::Sweep => (sweeps.into_iter())
                .find_map(|(kind, is_set, name)| (is_set && is_shown(kind)).then_some(name)),
            Tab::Design => studies.design.as_ref().map(|_| "design"),
            _ => None,
        }
    }
}

/// Python reads JSON's strings and numbers as they are, and differs only in its three words.
fn literal(json: &str) -> String {
    let (mut python, mut rest) = (String::new(), json);
    while !rest.is_empty() {
        let (plain, quoted) = rest.split_at(rest.find('"').unwrap_or(rest.len()));
        let plain = plain.replace("true", "True").replace("false", "False");
        python += &plain.replace("null", "None");
        let mut is_escaped = true;
        let end = quoted.find(|c| {
            let is_end = c == '"' && !is_escaped;
            is_escaped = c == '\\' && !is_escaped;
            is_end
        });
        let text;
        (text, rest) = quoted.split_at(end.map_or(quoted.len(), |end| end + 1));
        python += text;
    }
    python
}

#[cfg(test)]
mod tests {
    #[test]
    fn words_change_only_outside_strings() {
        assert_eq!(
            super::literal(r#"{"true \" false \\": true, "": [false, "null"]}"#),
            r#"{"true \" false \\": True, "": [False, "null"]}"#
        );
    }
}
