//! Finding the programs that the tasks need, and installing the missing ones.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::apt;
use crate::process::{Run, command, find};

/// Later versions need a newer compiler than Nacre does.
const TRUNK_VERSION: &str = "0.21.14";
/// The oldest that was tried. Debian 12 has 108, which breaks a module that has two tables.
const OLDEST_BINARYEN: u32 = 118;
const BINARYEN: &str = "binaryen=121";
const RUFF_VERSION: &str = "0.17.8";
/// treams does not import with a later SciPy.
const PEERS: [&str; 5] = [
    "ngsolve==6.2.2608",
    "treams==0.4.7",
    "scipy==1.16.3",
    "matplotlib==3.11.2",
    "mpmath==1.4.1",
];
const PYSIE2D: &str = "pysie2d==1.1.0";

/// Outside the checkout, so that every clone finds what one has installed.
pub fn folder() -> Result<PathBuf> {
    if let Some(chosen) = env::var_os("NACRE_TOOLS") {
        return Ok(std::path::absolute(chosen)?);
    }
    let cache = if cfg!(target_os = "macos") {
        "Library/Caches"
    } else {
        ".cache"
    };
    ["XDG_CACHE_HOME", "LOCALAPPDATA"]
        .into_iter()
        .find_map(|name| env::var_os(name).filter(|value| !value.is_empty()))
        .map(PathBuf::from)
        .or_else(|| Some(env::home_dir()?.join(cache)))
        .map(|cache| cache.join("nacre").join("tools"))
        .context("you have no cache folder; set NACRE_TOOLS to a folder for the build tools")
}

/// Trunk, which bundles the page.
pub fn trunk() -> Result<PathBuf> {
    // Trunk runs offline here, so its TLS stack would only lengthen the installation.
    let flags = ["--no-default-features"];
    cargo_tool("trunk", "trunk", TRUNK_VERSION, &flags)
}

/// The folder of `wasm-bindgen` and its test runner, whose version must be that of the crate.
pub fn wasm_bindgen_folder() -> Result<PathBuf> {
    let manifest = fs::read_to_string(crate::root().join("Cargo.toml"))?;
    let version = manifest
        .lines()
        .find_map(|line| line.strip_prefix("wasm-bindgen = \"=")?.strip_suffix('"'))
        .context("Cargo.toml must pin wasm-bindgen to one version")?;
    let mut program = cargo_tool("wasm-bindgen", "wasm-bindgen-cli", version, &[])?;
    program.pop();
    Ok(program)
}

/// A program from crates.io, at exactly this version.
pub fn cargo_tool(program: &str, package: &str, version: &str, flags: &[&str]) -> Result<PathBuf> {
    let folder = folder()?;
    let ours = folder.join("bin").join(program);
    let mut candidates = std::iter::once(ours.clone()).chain(find(program));
    if let Some(path) = candidates.find(|path| has_version(path, version)) {
        return Ok(path);
    }
    announce(&format!("{package} {version}"), &folder);
    let install = |locking: &[&str]| {
        // An optimised build takes several times as long as it would ever save.
        command("cargo")
            .args(["install", package, "--force", "--debug"])
            .args(["--version", version])
            .args(locking)
            .args(flags)
            .arg("--root")
            .arg(&folder)
            .env("CARGO_PROFILE_DEV_DEBUG", "false")
            .env_remove("CARGO_TARGET_DIR")
            .run()
    };
    // The locked dependencies are the ones that were tested, but a mirror may lack one of them.
    install(&["--locked"]).or_else(|error| {
        eprintln!("{error:#}\nTrying again with the newest dependencies");
        install(&[])
    })?;
    Ok(ours)
}

/// Binaryen's `wasm-split`: the system's own if it is new enough, and otherwise conda-forge's.
pub fn wasm_split() -> Result<PathBuf> {
    let folder = folder()?.join("binaryen");
    let ours = folder.join("bin").join("wasm-split");
    let is_new_enough = |program: &PathBuf| {
        let answer = command(program).arg("--version").probe();
        let version = |text: String| text.split_whitespace().find_map(|word| word.parse().ok());
        answer.and_then(version) >= Some(OLDEST_BINARYEN)
    };
    let mut candidates = std::iter::once(ours.clone()).chain(find("wasm-split"));
    if let Some(path) = candidates.find(is_new_enough) {
        return Ok(path);
    }
    let conda = ["micromamba", "mamba", "conda"].into_iter().find_map(find);
    let conda = conda.with_context(|| {
        format!("install Binaryen {OLDEST_BINARYEN} or later, or micromamba to have it fetched")
    })?;
    announce(BINARYEN, &folder);
    let create = ["create", "--yes", "--quiet", "--override-channels"];
    command(conda)
        .args(create)
        .args(["--channel", "conda-forge", BINARYEN, "--prefix"])
        .arg(&folder)
        .run()?;
    Ok(ours)
}

/// Ruff, which checks the Python code.
pub fn ruff() -> Result<PathBuf> {
    let folder = folder()?.join("ruff");
    let program = folder.join("bin").join("ruff");
    if !has_version(&program, RUFF_VERSION) {
        let pip = ["-m", "pip"];
        if command("python3")
            .args(pip)
            .arg("--version")
            .probe()
            .is_none()
        {
            apt::install(&["python3-pip"])?;
        }
        let package = format!("ruff=={RUFF_VERSION}");
        announce(&package, &folder);
        command("python3")
            .args(pip)
            .args(["install", "--quiet", "--upgrade", &package, "--target"])
            .arg(&folder)
            .run()?;
    }
    Ok(program)
}

/// A Python that has the programs that the benchmarks compare against.
pub fn python_with_peers() -> Result<Command> {
    // pysie2d asks for Python 3.12, but is pure Python and runs on 3.11 too.
    let pysie2d = [PYSIE2D, "--no-deps", "--ignore-requires-python"];
    python_with("peers", &[&PEERS, &pysie2d]).map(command)
}

/// The Python of a virtual environment, in which pip has run with each list of arguments.
pub fn python_with(name: &str, installs: &[&[&str]]) -> Result<PathBuf> {
    let folder = folder()?.join(name);
    let programs = folder.join(if cfg!(windows) { "Scripts" } else { "bin" });
    let (python, stamp) = (programs.join("python"), folder.join("installed"));
    let wanted = installs.concat().join(" ");
    let runs = command(&python).arg("--version").probe().is_some();
    if runs && fs::read_to_string(&stamp).is_ok_and(|installed| installed == wanted) {
        return Ok(python);
    }
    announce(&wanted, &folder);
    let has_pip = command("python3").args(["-c", "import ensurepip"]).probe();
    if has_pip.is_none() {
        apt::install(&["python3-venv"])?;
    }
    let venv = ["-m", "venv", "--clear"];
    command("python3").args(venv).arg(&folder).run()?;
    for &arguments in installs {
        let install = ["-m", "pip", "install", "--quiet"];
        command(&python).args(install).args(arguments).run()?;
    }
    fs::write(stamp, wanted)?;
    Ok(python)
}

/// Adds a part of the Rust toolchain, unless `cargo SUBCOMMAND` works already.
pub fn rust_component(subcommand: &str, component: &str) -> Result<()> {
    let version = command("cargo").args([subcommand, "--version"]).probe();
    if version.is_none() {
        eprintln!("Installing {component} with rustup");
        let arguments = ["component", "add", component];
        command("rustup").args(arguments).run()?;
    }
    Ok(())
}

fn has_version(program: &Path, version: &str) -> bool {
    let answer = command(program).arg("--version").probe();
    answer.is_some_and(|text| text.split_whitespace().any(|word| word == version))
}

pub fn announce(what: &str, folder: &Path) {
    eprintln!("Installing {what} in {}", folder.display());
}
