//! Everything that reads what users bring: files, links and imports.

mod airfoils;
mod cad;
mod drawings;
mod files;
mod formulas;
mod headers;
mod links;
mod materials;
mod painting;
mod parameters;
mod random;
mod tables;

use nacre_scene::import::{self, Content, Import, Options};
use nacre_scene::{Error, Scenario};

const WIRE: &str = r#"{
  "version": 1, "name": "Coated wire, 14 µm", "unit": "mm", "frequency_hz": 30e9, "polarization": "TE",
  "bodies": [
    { "name": "core", "shape": { "type": "circle", "radius": 10 }, "material": "pec" },
    { "name": "coat", "shape": { "type": "circle", "radius": 14 }, "material": { "eps": 2.3 } }
  ]
}"#;

fn wire() -> Scenario {
    Scenario::from_json(WIRE).unwrap()
}

fn read(text: impl AsRef<[u8]>) -> Result<Import, Error> {
    import::read("folder/sample.txt", text.as_ref(), &Options::default())
}

fn content(text: impl AsRef<[u8]>) -> Content {
    read(text).unwrap().content
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: Result<T, Error>, words: &[&str]) {
    let message = outcome.unwrap_err().to_string();
    for word in words {
        assert!(message.contains(word), "{word:?} is not in {message:?}");
    }
}

/// The same text in each encoding and with each line ending that editors write.
fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        format!("\n{}", text.replace('\n', "\n\n")).into_bytes(),
    ]
}

#[track_caller]
fn assert_read_alike(clean: &str, others: &[String]) {
    let expected = content(clean);
    for text in others.iter().map(String::as_str).chain([clean]) {
        for bytes in saved_forms(text).into_iter().chain([text.into()]) {
            let found = read(&bytes).map(|import| import.content);
            assert_eq!(
                found.as_ref(),
                Ok(&expected),
                "{}",
                String::from_utf8_lossy(&bytes)
            );
        }
    }
}
