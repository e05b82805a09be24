//! `nacre materials` and `nacre schema`: what a scenario may hold.

use nacre_scene::{Error, LibraryMaterial, Scenario};

use crate::terminal;

pub fn materials(name: Option<&str>) -> Result<(), Error> {
    let all = LibraryMaterial::all();
    let Some(name) = name else {
        let describe = |LibraryMaterial { name, medium, .. }: &LibraryMaterial| {
            let cells = [medium.valid_range_text(), medium.reference.clone()];
            let [range, source] = cells.map(Option::unwrap_or_default);
            vec![name.clone(), range, source]
        };
        return terminal::rows(&all.iter().map(describe).collect::<Vec<_>>());
    };
    let entry = LibraryMaterial::named(&name.to_lowercase()).ok_or_else(|| {
        let names: Vec<_> = all.iter().map(|entry| entry.name.as_str()).collect();
        let names = names.join(", ");
        Error::new(format!("no material is named `{name}`; there are {names}"))
    })?;
    terminal::json(&entry.medium)
}

pub fn schema() -> Result<(), Error> {
    let mut schema = schemars::schema_for!(Scenario).to_value();
    // The reader drops this field before the types see it.
    schema["properties"]["$schema"] = serde_json::json!({ "type": "string" });
    terminal::json(&schema)
}
