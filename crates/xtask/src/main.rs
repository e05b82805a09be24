//! `cargo xtask`: builds, serves and checks Nacre, installing what is missing on the way.

mod apt;
mod bench;
mod checks;
mod cold;
mod cycles;
mod manual;
mod node;
mod process;
mod python;
mod semver;
mod serve;
mod site;
mod split;
mod tools;
mod wasm;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, bail};
use pico_args::Arguments;

use process::Run;
use site::Profile;

const USAGE: &str = "\
Usage: cargo xtask COMMAND

  serve [--port N] [--no-open] [--debug]   Build the site and open it in a browser
  build [--debug]                          Write the site to dist/
  test [GROUP...] [--release]              Run the usual checks, or only the named groups
  bench [large]                            Time the solver, its peers and the page, or large scenes
  pictures                                 Take the screenshot and the animation in docs/

The usual groups are lint, semver, rust, python and browser. The group slow holds the long studies,
and cycles is the part of lint that looks for import cycles.
--debug compiles sooner and gives a larger site. The tests use that one, unless given --release.
Missing tools are installed under NACRE_TOOLS, by default nacre/tools in your cache folder.";

/// The top of the checkout.
fn root() -> &'static Path {
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).parent();
    crates
        .and_then(Path::parent)
        .expect("xtask lies two folders below the top")
}

/// Where cargo builds.
fn target_folder() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()))
}

fn main() -> ExitCode {
    match run(Arguments::from_env()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(mut arguments: Arguments) -> Result<()> {
    if arguments.contains(["-h", "--help"]) {
        println!("{USAGE}");
        return Ok(());
    }
    let is_debug = arguments.contains("--debug");
    let unless_debug = |profile| if is_debug { Profile::Quick } else { profile };
    match arguments.subcommand()?.as_deref() {
        Some("bench") => {
            let set = arguments.subcommand()?;
            refuse_leftovers(arguments)?;
            match set.as_deref() {
                None => bench::run(),
                Some("large") => bench::run_large(),
                Some(other) => bail!("there are no benchmarks named {other:?}\n\n{USAGE}"),
            }
        }
        Some("build") => {
            refuse_leftovers(arguments)?;
            site::build(unless_debug(Profile::Release)).map(drop)
        }
        Some("pictures") => {
            refuse_leftovers(arguments)?;
            site::build(unless_debug(Profile::Whole))?;
            node::with_browsers()?
                .arg("tests/browser/pictures.mjs")
                .run()
        }
        Some("serve") => {
            let port = arguments.opt_value_from_str("--port")?;
            let open = !arguments.contains("--no-open");
            refuse_leftovers(arguments)?;
            serve::serve(&site::build(unless_debug(Profile::Whole))?, port, open)
        }
        Some("test") => {
            let profile = match arguments.contains("--release") {
                true => Profile::Release,
                false => Profile::Quick,
            };
            let mut groups = Vec::new();
            while let Some(group) = arguments.opt_free_from_str()? {
                groups.push(group);
            }
            checks::run(&groups, profile)
        }
        Some(other) => bail!("there is no command {other:?}\n\n{USAGE}"),
        None => bail!("a command is needed\n\n{USAGE}"),
    }
}

fn refuse_leftovers(arguments: Arguments) -> Result<()> {
    match arguments.finish().first() {
        Some(argument) => bail!("unexpected argument {argument:?}\n\n{USAGE}"),
        None => Ok(()),
    }
}
