//! A Node.js that is new enough for the checks, with its packages and the browsers.

use std::env;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::process::{self, Run, find};
use crate::{apt, tools};

/// As `engines` in package.json. Debian 12 has 18.
const OLDEST_VERSION: u32 = 20;
/// npm's own package of Node.js, for systems whose own is too old.
const PACKAGE: &str = "node@22";

const CHROMIUM_NAMES: [&str; 3] = ["chromium", "chromium-browser", "google-chrome"];
const CHROME_PATHS: [&str; 2] = [
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
];
const FIREFOX_NAMES: [&str; 2] = ["firefox-esr", "firefox"];
const FIREFOX_PATHS: [&str; 2] = [
    "/Applications/Firefox.app/Contents/MacOS/firefox",
    r"C:\Program Files\Mozilla Firefox\firefox.exe",
];

/// A command that finds a new enough `node` first on its `PATH`.
pub fn command(program: impl AsRef<OsStr>) -> Result<Command> {
    let mut command = process::command(program);
    let inherited = env::var_os("PATH").unwrap_or_default();
    let path = installed_folder()?.into_iter();
    command.env(
        "PATH",
        env::join_paths(path.chain(env::split_paths(&inherited)))?,
    );
    Ok(command)
}

/// The folder of the Node.js that [`prepare`] installed, if the system's own will not do.
pub fn installed_folder() -> Result<Option<PathBuf>> {
    let folder = tools::folder()?.join("node/node_modules/node/bin");
    let is_used = !is_new_enough(Path::new("node")) && is_new_enough(&folder.join("node"));
    Ok(is_used.then_some(folder))
}

/// Installs Node.js and npm where they are missing or too old, and returns the path of npm.
pub fn prepare() -> Result<PathBuf> {
    if find("node").is_none() || find("npm").is_none() {
        apt::install(&["nodejs", "npm"])?;
    }
    let npm = find("npm").context("npm is not on PATH")?;
    if !is_new_enough(Path::new("node")) && installed_folder()?.is_none() {
        let found = version(Path::new("node")).unwrap_or_default();
        let advice = format!(
            "the checks need Node.js {OLDEST_VERSION} or later, and this system has {found}; \
             install a newer one from nodejs.org"
        );
        let folder = tools::folder()?.join("node");
        eprintln!(
            "Node.js {found} is too old. Installing {PACKAGE} in {}",
            folder.display()
        );
        process::command(&npm)
            .args(["install", "--no-audit", "--no-fund", PACKAGE, "--prefix"])
            .arg(folder)
            .run()
            .context(advice.clone())?;
        ensure!(installed_folder()?.is_some(), advice);
    }
    Ok(npm)
}

fn version(node: &Path) -> Option<String> {
    process::command(node).arg("--version").probe()
}

/// `npm`, with Node.js and the packages of package-lock.json in place.
pub fn npm() -> Result<Command> {
    let npm = prepare()?;
    let packages = crate::root().join("node_modules");
    let stamp = packages.join(".installed-lock.json");
    let lock = fs::read(crate::root().join("package-lock.json"))?;
    if fs::read(&stamp).ok().as_ref() != Some(&lock) {
        tools::announce("the packages of package-lock.json", &packages);
        let arguments = ["ci", "--no-audit", "--no-fund"];
        command(&npm)?.args(arguments).run()?;
        fs::write(stamp, lock)?;
    }
    command(npm)
}

/// `node`, with the browser tests' packages in place and Chromium named in its environment.
pub fn with_chromium() -> Result<Command> {
    npm()?;
    let mut node = command("node")?;
    name_browser(&mut node, "CHROMIUM", &CHROMIUM_NAMES, &CHROME_PATHS)?;
    Ok(node)
}

/// The same with Firefox too.
pub fn with_browsers() -> Result<Command> {
    let mut node = with_chromium()?;
    name_browser(&mut node, "FIREFOX", &FIREFOX_NAMES, &FIREFOX_PATHS)?;
    Ok(node)
}

fn name_browser(node: &mut Command, variable: &str, names: &[&str], paths: &[&str]) -> Result<()> {
    let locate = || {
        env::var_os(variable)
            .map(PathBuf::from)
            .or_else(|| names.iter().find_map(|name| find(name)))
            .or_else(|| paths.iter().map(PathBuf::from).find(|path| path.is_file()))
    };
    let advice = || format!("install {}, or set {variable} to its path", names[0]);
    if locate().is_none() {
        apt::install(&names[..1]).with_context(advice)?;
    }
    node.env(variable, locate().with_context(advice)?);
    Ok(())
}

fn is_new_enough(node: &Path) -> bool {
    let major = |text: String| text.strip_prefix('v')?.split('.').next()?.parse().ok();
    version(node).and_then(major) >= Some(OLDEST_VERSION)
}
