//! Every check of the project.

use std::cell::Cell;
use std::str::FromStr;
use std::thread;
use std::time::Instant;

use anyhow::{Result, bail, ensure};

use crate::process::{Run, command};
use crate::site::{self, Profile};
use crate::wasm::{TARGET, Toolchain};
use crate::{cycles, node, python, semver, tools};

/// The crates that contain code for WebAssembly only.
const WASM_CRATES: [&str; 4] = [
    "-pnacre-web",
    "-pnacre-importer",
    "-pnacre-worker",
    "-pnacre-dense",
];
const NATIVE_CRATES: [&str; 3] = ["--workspace", "--exclude", "nacre-web"];
const SLOW_TESTS: [&str; 4] = ["--release", "--tests", "--", "--ignored"];
const DENY_WARNINGS: [&str; 4] = ["--all-features", "--", "-D", "warnings"];

/// Checks that can be asked for by name.
#[derive(Clone, Copy, PartialEq)]
pub enum Group {
    Lint,
    /// A part of `Lint`.
    Cycles,
    Semver,
    Rust,
    Python,
    Browser,
    /// The tests marked `#[ignore]` and the long browser tests, which run only when asked for.
    Slow,
}

impl FromStr for Group {
    type Err = anyhow::Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "lint" => Ok(Self::Lint),
            "cycles" => Ok(Self::Cycles),
            "semver" => Ok(Self::Semver),
            "slow" => Ok(Self::Slow),
            "rust" => Ok(Self::Rust),
            "python" => Ok(Self::Python),
            "browser" => Ok(Self::Browser),
            _ => bail!("the groups are lint, cycles, semver, rust, python, browser and slow"),
        }
    }
}

/// A check returns how many tests passed, if it has tests.
type Check<'a> = &'a dyn Fn() -> Result<Option<usize>>;

/// Runs the checks of these groups, or all but the slow ones. A failure does not stop the rest.
pub fn run(groups: &[Group], profile: Profile) -> Result<()> {
    let is_wanted = |group| match group {
        _ if groups.is_empty() => group != Group::Slow,
        Group::Cycles if groups.contains(&Group::Lint) => true,
        _ => groups.contains(&group),
    };
    // The site builds meanwhile, because much of that work can use only one core.
    let mut site_build = None;
    if is_wanted(Group::Browser) {
        site::install_tools()?;
        site_build = Some(thread::spawn(move || site::build(profile)));
    }
    let site_build = Cell::new(site_build);
    let browser_tests = || {
        let build = site_build.take().expect("the build was started");
        build.join().expect("the build does not panic")?;
        browser_tests(profile)
    };
    let checks: [(Group, &str, Check); 14] = [
        (Group::Lint, "rustfmt", &rustfmt),
        (Group::Cycles, "import cycles", &|| {
            cycles::check().map(|()| None)
        }),
        (Group::Lint, "eslint, prettier, tsc", &lint_javascript),
        (Group::Lint, "ruff", &lint_python),
        (Group::Lint, "clippy", &clippy),
        (Group::Semver, "semver", &|| semver::check().map(|()| None)),
        (Group::Rust, "Rust tests", &|| rust_tests(&[])),
        (Group::Python, "mypy, stubtest, pytest", &python_tests),
        (Group::Rust, "Rust tests on wasm32", &wasm_tests),
        (Group::Lint, "clippy on wasm32", &|| clippy_wasm(profile)),
        (Group::Browser, "browser tests", &browser_tests),
        (Group::Slow, "slow tests", &|| rust_tests(&SLOW_TESTS)),
        (Group::Slow, "installing with pip", &|| {
            pytest(&["-m", "slow"])
        }),
        (Group::Slow, "slow browser tests", &slow_browser_tests),
    ];
    let mut summary = String::new();
    let mut failures = 0;
    for (group, name, check) in checks {
        if !is_wanted(group) {
            continue;
        }
        // A source archive has no history to compare with. In CI that is a failure.
        if group == Group::Semver && !semver::has_release() && std::env::var_os("CI").is_none() {
            summary += &format!("{name:<24}SKIPPED: this checkout's history lacks the release\n");
            continue;
        }
        println!("\n== {name}");
        let start = Instant::now();
        let outcome = match check() {
            Ok(Some(count)) => format!("{count} passed"),
            Ok(None) => "clean".to_owned(),
            Err(error) => {
                failures += 1;
                format!("FAILED: {error:#}")
            }
        };
        let seconds = start.elapsed().as_secs();
        summary += &format!("{name:<24}{seconds:>5} s  {outcome}\n");
    }
    print!("\n{summary}");
    ensure!(failures == 0, "{failures} of the checks failed");
    Ok(())
}

fn rustfmt() -> Result<Option<usize>> {
    tools::rust_component("fmt", "rustfmt")?;
    command("cargo").args(["fmt", "--all", "--check"]).run()?;
    Ok(None)
}

fn lint_javascript() -> Result<Option<usize>> {
    node::npm()?.args(["run", "--silent", "lint"]).run()?;
    Ok(None)
}

fn lint_python() -> Result<Option<usize>> {
    let ruff = tools::ruff()?;
    command(&ruff).args(["check", "--no-cache"]).run()?;
    let format = ["format", "--check", "--no-cache"];
    command(&ruff).args(format).run()?;
    Ok(None)
}

fn clippy() -> Result<Option<usize>> {
    tools::rust_component("clippy", "clippy")?;
    command("cargo")
        .args(["clippy", "--all-targets"])
        .args(NATIVE_CRATES)
        .args(DENY_WARNINGS)
        .run()?;
    Ok(None)
}

/// In the site's profile, so that the two share their compiled macros.
fn clippy_wasm(profile: Profile) -> Result<Option<usize>> {
    Toolchain::prepare()?
        .command("cargo")?
        .args(["clippy", "--target", TARGET, "--profile", profile.name()])
        .args(WASM_CRATES)
        // Unlike --all-targets, this does not check the page a second time for tests that it lacks.
        .args(["--lib", "--bins", "--tests"])
        .args(DENY_WARNINGS)
        .run()?;
    Ok(None)
}

fn rust_tests(options: &[&str]) -> Result<Option<usize>> {
    let output = command("cargo")
        .args(["test", "--all-features", "--no-fail-fast"])
        .args(NATIVE_CRATES)
        .args(options)
        .run_and_keep()?;
    count_passed(&output, "test result: ok.")
}

fn python_tests() -> Result<Option<usize>> {
    let passed = pytest(&[])?;
    python::check_types()?;
    Ok(passed)
}

fn pytest(options: &[&str]) -> Result<Option<usize>> {
    // With the crates and features of the Rust tests, so that only the module itself compiles.
    command("cargo")
        .args(["build", "--all-features", "--lib", "--tests"])
        .args(NATIVE_CRATES)
        .run()?;
    python::place_module("debug")?;
    let output = python::command()?
        .args(["-m", "pytest", "--verbose", "-p", "no:cacheprovider"])
        .args(options)
        .run_and_keep()?;
    let count = output.matches(" PASSED").count();
    ensure!(count > 0, "no tests ran");
    Ok(Some(count))
}

/// The SIMD kernels differ between processors, so they are tested in Node.js too.
fn wasm_tests() -> Result<Option<usize>> {
    node::npm()?;
    let output = Toolchain::prepare()?
        .command("cargo")?
        .args(["test", "--package", "nacre-dense", "--tests"])
        .args(["--target", TARGET])
        .env(
            "CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER",
            "wasm-bindgen-test-runner",
        )
        .run_and_keep()?;
    count_passed(&output, "test result: ok.")
}

fn browser_tests(profile: Profile) -> Result<Option<usize>> {
    // It builds the site again, and whole, so it runs before the others and alone.
    let mut node = node::with_browsers()?;
    node.args(["--test", "--test-reporter=spec", "tests/browser/serve.mjs"]);
    if profile == Profile::Release {
        node.env("NACRE_RELEASE", "1");
    }
    let served = count_passed(&node.run_and_keep()?, "ℹ pass")?;
    let mut node = node::with_browsers()?;
    // The tests spend much of their time waiting, so two files run at once even on two cores.
    node.args(["--test", "--test-reporter=spec", "--test-concurrency=2"]);
    for entry in std::fs::read_dir(crate::root().join("tests/browser"))? {
        let path = entry?.path();
        if path.to_string_lossy().ends_with(".test.mjs") {
            node.arg(path);
        }
    }
    if profile == Profile::Release {
        site::build(profile)?;
        node.arg("tests/browser/split.mjs");
    }
    let passed = count_passed(&node.run_and_keep()?, "ℹ pass")?;
    Ok(passed.zip(served).map(|(passed, served)| passed + served))
}

/// On the released site: its split modules, a long drag, and the whole jobs in the layouts that the
/// usual run leaves out.
fn slow_browser_tests() -> Result<Option<usize>> {
    site::build(Profile::Release)?;
    let mut node = node::with_browsers()?;
    node.args(["--test", "--test-reporter=spec", "--test-concurrency=2"]);
    let files = ["split.mjs", "memory.mjs", "large.mjs", "jobs.test.mjs"];
    node.args(files.map(|it| format!("tests/browser/{it}")));
    count_passed(
        &node.env("NACRE_LAYOUTS", "dark,phone").run_and_keep()?,
        "ℹ pass",
    )
}

/// Adds up the numbers that follow a marker. A run without tests is a failure.
fn count_passed(output: &str, marker: &str) -> Result<Option<usize>> {
    let count = output
        .lines()
        .filter_map(|line| line.split_once(marker)?.1.split_whitespace().next())
        .filter_map(|number| number.parse::<usize>().ok())
        .sum();
    ensure!(count > 0, "no tests ran");
    Ok(Some(count))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_add_up_and_an_empty_run_fails() {
        let marker = "test result: ok.";
        let output = "test result: ok. 3 passed; 0 failed\nnoise\ntest result: ok. 4 passed;";
        assert_eq!(count_passed(output, marker).unwrap(), Some(7));
        assert!(count_passed("test result: ok. 0 passed", marker).is_err());
    }
}
