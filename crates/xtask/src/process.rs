//! Running other programs.

use std::env;
use std::ffi::OsStr;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Command, ExitStatus, Stdio};

use anyhow::{Context, Result, ensure};

/// A command that runs at the top of the checkout.
pub fn command(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    command.current_dir(crate::root());
    // `cargo run` describes xtask in these. Build scripts that watch them would rerun whenever
    // the user alternates between cargo and xtask.
    for (name, _) in env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            command.env_remove(name);
        }
    }
    command
}

/// Where a program lies on `PATH`.
pub fn find(program: &str) -> Option<PathBuf> {
    let suffixes: &[&str] = if cfg!(windows) {
        &[".exe", ".cmd"]
    } else {
        &[""]
    };
    env::split_paths(&env::var_os("PATH")?)
        .flat_map(|folder| {
            suffixes
                .iter()
                .map(move |suffix| folder.join(format!("{program}{suffix}")))
        })
        .find(|path| path.is_file())
}

/// Ways of running a command that turn its failure into an error that names it.
pub trait Run {
    /// Runs with the output shown.
    fn run(&mut self) -> Result<()>;
    /// Runs with the output shown, and returns its standard output too.
    fn run_and_keep(&mut self) -> Result<String>;
    /// Runs silently and returns its standard output, or `None` if it fails or does not exist.
    fn probe(&mut self) -> Option<String>;
}

impl Run for Command {
    fn run(&mut self) -> Result<()> {
        let status = self.status().with_context(|| cannot_start(self))?;
        check(self, status)
    }

    fn run_and_keep(&mut self) -> Result<String> {
        self.stdout(Stdio::piped());
        let mut child = self.spawn().with_context(|| cannot_start(self))?;
        let mut kept = String::new();
        let output = child.stdout.take().expect("the output was piped");
        for line in BufReader::new(output).split(b'\n') {
            let line = format!("{}\n", String::from_utf8_lossy(&line?));
            print!("{line}");
            kept += &line;
        }
        check(self, child.wait()?)?;
        Ok(kept)
    }

    fn probe(&mut self) -> Option<String> {
        let output = self.output().ok()?;
        let text = String::from_utf8_lossy(&output.stdout);
        output.status.success().then(|| text.trim().to_owned())
    }
}

fn cannot_start(command: &Command) -> String {
    format!("could not start {}", command.get_program().display())
}

fn check(command: &Command, status: ExitStatus) -> Result<()> {
    let words: Vec<_> = std::iter::once(command.get_program())
        .chain(command.get_args())
        .map(OsStr::to_string_lossy)
        .collect();
    ensure!(status.success(), "`{}` failed: {status}", words.join(" "));
    Ok(())
}
