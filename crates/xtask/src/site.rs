//! Building the static site.
//!
//! Trunk names the page's files by their content, but not the worker's. They are moved to a folder
//! named by their content, which index.html names in turn, so a page only ever meets its own worker.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::process::{Run, command};
use crate::split::{Module, Splitter};
use crate::wasm::{TARGET, Toolchain};
use crate::{manual, tools};

/// The folder in which Trunk leaves the worker's files, as index.html spells it.
const WORKER_FOLDER: &str = "solver";
/// What the names of the page's own script and module start with.
const PAGE: &str = "nacre-web-";
const SERVICE_WORKER: &str = "service-worker.js";

/// How much to optimise.
#[derive(Clone, Copy, PartialEq)]
pub enum Profile {
    /// Without link-time optimisation.
    Quick,
    /// As fast as a release, for use on this computer, where a download costs nothing.
    Whole,
    /// With its modules split, so that the first plot waits for less.
    Release,
}

impl Profile {
    /// Cargo's name for it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Quick => "site-quick",
            Self::Whole | Self::Release => "site",
        }
    }
}

/// Installs whatever [`build`] needs and lacks, and returns Trunk ready to run.
pub fn install_tools() -> Result<Command> {
    Toolchain::prepare()?.command(tools::trunk()?)
}

/// Writes the site, and returns its folder.
pub fn build(profile: Profile) -> Result<PathBuf> {
    let site = crate::root().join("dist");
    let mut trunk = install_tools()?;
    // Trunk must not download tools of its own, and offline it cannot download crates either.
    command("cargo").arg("fetch").run()?;
    // Debian's toolchain also needs those of the standard library, which only its own cargo knows.
    let mut cargo = Toolchain::prepare()?.command("cargo")?;
    cargo.args(["fetch", "--target", TARGET]).run()?;
    trunk.args(["build", "--offline", "--public-url", "./", "--dist"]);
    trunk.arg(&site);
    match profile {
        // index.html names the profile of a release.
        Profile::Whole | Profile::Release => trunk.arg("--release"),
        Profile::Quick => trunk.args(["--cargo-profile", profile.name()]),
    };
    // Trunk accepts only "true" and "false" here, though the convention is any value.
    trunk.env_remove("NO_COLOR").run()?;
    if profile == Profile::Release {
        split_modules(&site)?;
    }
    if site.join(WORKER_FOLDER).is_dir() {
        version_worker(&site)?;
    }
    manual::write(&site)?;
    write_service_worker(&site)?;
    eprintln!("The site is in {}", site.display());
    Ok(site)
}

fn split_modules(site: &Path) -> Result<()> {
    let splitter = match Splitter::prepare() {
        Ok(splitter) => splitter,
        Err(error) => {
            eprintln!("warning: the first plot will wait for nearly twice the download: {error:#}");
            return Ok(());
        }
    };
    let script = files(site)?.into_iter().find_map(|name| {
        let stem = name.strip_suffix(".js")?;
        stem.starts_with(PAGE).then(|| stem.to_owned())
    });
    let stem = script.context("the site has no script of the page")?;
    let modules = [
        Module {
            role: "page",
            stem: stem.clone(),
            is_page: true,
        },
        Module {
            role: "solver",
            stem: format!("{WORKER_FOLDER}/nacre-worker"),
            is_page: false,
        },
    ];
    splitter.split(site, &modules)?;
    version_page(site, &stem)
}

/// Two builds of one module may be split differently, and their parts must never meet.
fn version_page(site: &Path, stem: &str) -> Result<()> {
    let versioned = format!("{PAGE}{}", fingerprint(site)?);
    for name in files(site)?.iter().filter(|name| name.starts_with(stem)) {
        fs::rename(site.join(name), site.join(name.replace(stem, &versioned)))?;
    }
    rename_in_index(site, stem, &versioned)
}

fn version_worker(site: &Path) -> Result<()> {
    let folder = site.join(WORKER_FOLDER);
    let versioned = format!("{WORKER_FOLDER}-{}", fingerprint(&folder)?);
    fs::rename(folder, site.join(&versioned))?;
    rename_in_index(site, &format!("{WORKER_FOLDER}/"), &format!("{versioned}/"))
}

fn rename_in_index(site: &Path, from: &str, to: &str) -> Result<()> {
    let index = site.join("index.html");
    let [from, to] = [from, to].map(|name| format!("\"./{name}"));
    let page = replace(&fs::read_to_string(&index)?, &from, &to)?;
    Ok(fs::write(index, page)?)
}

fn write_service_worker(site: &Path) -> Result<()> {
    let template = fs::read_to_string(crate::root().join("static").join(SERVICE_WORKER))?;
    let version = format!("{:?}", fingerprint(site)?);
    let script = replace(&template, "\"{{version}}\"", &version)?;
    let mut kept = files(site)?;
    // The manual's two large pictures would double what every first visit downloads.
    kept.retain(|name| !name.ends_with(".png") && !name.ends_with(".webp"));
    let script = replace(&script, "[\"{{files}}\"]", &format!("{kept:?}"))?;
    Ok(fs::write(site.join(SERVICE_WORKER), script)?)
}

fn replace(text: &str, from: &str, to: &str) -> Result<String> {
    ensure!(text.contains(from), "the site has no {from} to replace");
    Ok(text.replace(from, to))
}

/// A hash of the names and contents of all files under a folder.
fn fingerprint(folder: &Path) -> Result<String> {
    let mut hasher = DefaultHasher::new();
    for name in files(folder)? {
        (&name, fs::read(folder.join(&name))?).hash(&mut hasher);
    }
    Ok(format!("{:016x}", hasher.finish()))
}

/// The files under a folder, as sorted relative URLs.
fn files(folder: &Path) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder).with_context(|| format!("reading {}", folder.display()))? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if entry.file_type()?.is_dir() {
            let inner = files(&entry.path())?;
            names.extend(inner.iter().map(|file| format!("{name}/{file}")));
        } else {
            names.push(name);
        }
    }
    names.sort();
    Ok(names)
}
