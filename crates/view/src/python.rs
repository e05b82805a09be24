//! What is on show, as a Python script.

use nacre_scene::Scenario;

use crate::{Tab, View};

impl View {
    /// A script that computes the plot on show with the `nacre` package.
    pub fn python(&self, scenario: &Scenario) -> String {
        let studies = &scenario.studies;
        let shows_map = self.shows_map.unwrap_or(studies.sweep.is_none());
        let function = match self.tab {
            Tab::Monostatic => "monostatic",
            Tab::Sweep if shows_map && studies.map.is_some() => "frequency_map",
            Tab::Sweep if studies.sweep.is_some() => "sweep",
            Tab::Design if studies.design.is_some() => "design",
            _ => "solve",
        };
        format!(
            "import nacre\n\nscenario = nacre.Scenario.load({})\nresult = nacre.{function}(scenario)\nprint(result)\n",
            literal(scenario.to_json().trim_end())
        )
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
