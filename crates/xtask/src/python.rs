//! The Python package, run from the checkout.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::process::Command;

use anyhow::{Context, Result};

use crate::process::{self, Run};
use crate::tools;

/// A Python that has the tests' packages, and imports `nacre` from the checkout.
pub fn command() -> Result<Command> {
    let folder = crate::root().join("python");
    let requirements = fs::read_to_string(folder.join("requirements-test.txt"))?;
    let packages: Vec<&str> = requirements.split_whitespace().collect();
    let mut python = process::command(tools::python_with("python", &[&packages])?);
    python.env("PYTHONPATH", folder);
    python.env("MYPY_CACHE_DIR", crate::target_folder().join("mypy"));
    Ok(python)
}

/// Puts the native module that cargo has built in this profile into the package.
pub fn place_module(profile: &str) -> Result<()> {
    let name = format!("{DLL_PREFIX}nacre_python{DLL_SUFFIX}");
    let built = crate::target_folder().join(profile).join(name);
    let suffix = if cfg!(windows) { "pyd" } else { "abi3.so" };
    let placed = crate::root().join(format!("python/nacre/_native.{suffix}"));
    // Writing over it would crash an interpreter that has it loaded.
    drop(fs::remove_file(&placed));
    fs::copy(&built, placed).with_context(|| format!("copying {}", built.display()))?;
    Ok(())
}

/// Checks the annotations, and the stubs against the native module.
pub fn check_types() -> Result<()> {
    command()?.args(["-m", "mypy"]).run()?;
    let stubtest = ["-m", "mypy.stubtest", "nacre._native"];
    command()?.args(stubtest).run()
}
