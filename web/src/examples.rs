//! The example scenarios, compiled in so that the page opens on one without a download.

use include_dir::{Dir, include_dir};
use nacre_scene::Scenario;
use serde::Deserialize;

static FOLDER: Dir = include_dir!("$CARGO_MANIFEST_DIR/../static/examples");

/// The view of the near field that an example opens with.
#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Showing {
    #[default]
    Wave,
    Magnitude,
    Scattered,
    Intensity,
    Flow,
}

/// An entry of the gallery.
#[derive(Clone, Debug, Deserialize)]
pub struct Example {
    /// The name of its file, without `.json`.
    pub id: String,
    pub group: String,
    pub title: String,
    /// What it shows, and what to try.
    pub caption: String,
    #[serde(default)]
    pub field: Showing,
    #[serde(skip)]
    pub scenario: Scenario,
}

fn text(id: &str) -> &'static str {
    let file = FOLDER.get_file(format!("{id}.json"));
    file.and_then(|file| file.contents_utf8())
        .expect("the index lists only files that exist")
}

fn scenario(id: &str) -> Scenario {
    Scenario::from_json(text(id)).expect("examples are tested")
}

/// What the page opens on.
pub fn opening() -> Scenario {
    scenario("paper-cable")
}

pub fn all() -> Vec<Example> {
    let mut examples: Vec<Example> =
        serde_json::from_str(text("index")).expect("the index is tested");
    for example in &mut examples {
        example.scenario = scenario(&example.id);
    }
    examples
}
