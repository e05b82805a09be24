//! What the documents promise.

use crate::{in_repository, nacre, printed, read};

#[test]
fn the_published_schema_is_the_one_that_the_types_give() {
    assert!(
        printed(nacre("schema", "")) == read(in_repository("docs/scenario.schema.json")),
        "run `nacre schema > docs/scenario.schema.json`"
    );
}

#[cfg(unix)]
#[test]
fn the_references_commands_run() {
    let page = read(in_repository("docs/reference.md"));
    let blocks = |language: &'static str| {
        let blocks = page.split("```");
        blocks.filter_map(move |block| block.strip_prefix(language))
    };
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("wire.json"),
        blocks("json\n").next().unwrap(),
    )
    .unwrap();
    let commands: String = blocks("sh\n").collect();
    let script = format!("nacre() {{ \"$0\" \"$@\"; }}\n{commands}");
    let mut shell = std::process::Command::new("sh");
    shell
        .args(["-ec", &script, crate::NACRE])
        .current_dir(&folder);
    printed(shell.output().unwrap());
    for file in [
        "pattern.csv",
        "pattern.svg",
        "sweep.svg",
        "map.svg",
        "absorber.json",
    ] {
        assert!(folder.path().join(file).exists(), "{file}");
    }
}
