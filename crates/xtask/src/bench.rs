//! Measures the solver natively, its peers, and the page in Chromium, and prints one table.

use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::process::{Run, command};
use crate::site::{self, Profile};
use crate::{cold, node, python, tools};

/// These variables hold each library that is timed to one thread.
const THREAD_LIMITS: [&str; 3] = [
    "RAYON_NUM_THREADS",
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
];

/// What is timed as a whole process: its reference, the stem of its key in peers.py, and the digits
/// of each tolerance.
const COLD_SCENES: [(&str, &str, &[u8]); 5] = [
    ("paper/paper-cable-tm", "cable", &[3, 6]),
    ("speed/shard-te", "shard", &[3, 6]),
    ("speed/coated-shard-te", "coated", &[3, 6]),
    ("ground/gold-bar-on-glass-te", "bar", &[4]),
    ("rows/metal-lamellae-te", "lamellae", &[4]),
];

/// Times large scenes, oblique waves and beams, and draws the plot in `docs/performance.md`.
pub fn run_large() -> Result<()> {
    let nacre = cold::program()?();
    tools::python_with_peers()?
        .args(["-B", "tests/oracles/large.py"])
        .arg(nacre.get_program())
        .arg("docs/scaling.svg")
        .envs(THREAD_LIMITS.map(|name| (name, "1")))
        .run()
}

pub fn run() -> Result<()> {
    let (mut python, mut node) = (tools::python_with_peers()?, node::with_browsers()?);
    site::build(Profile::Release)?;
    let native = figures(command("cargo").args([
        "bench",
        "--package",
        "nacre-solver",
        "--bench",
        "native",
    ]))?;
    let calls = python_calls()?;
    let peers = figures(python.args(["-B", "tests/oracles/peers.py"]))?;
    let cold_rows = cold_rows(&peers)?;
    let before = processor_ticks();
    let browser = figures(node.arg("tests/browser/bench.mjs"))?;
    let after = processor_ticks();

    println!("\n| Work | Time (error) | Against | Time (error) | Ratio |\n|---|---|---|---|---|");
    for (work, ours, peer, theirs) in [
        (
            "paper-cable at 1e-3",
            "cable_1e3",
            "NGSolve",
            &peers["cable_1e3"],
        ),
        (
            "paper-cable at 1e-6",
            "cable_1e6",
            "NGSolve",
            &peers["cable_1e6"],
        ),
        (
            "paper-cable at 1e-3",
            "cable_1e3",
            "PMCHWT at 0.025 m",
            &native["pmchwt"],
        ),
        ("10 coats at 1e-6", "coats", "treams", &peers["coats"]),
        ("Ellipse at 1e-6", "ellipse", "pysie2d", &peers["ellipse"]),
        ("Gold bar at 1e-4", "bar", "NGSolve", &peers["bar_1e4"]),
        (
            "paper-cable preview",
            "cable_preview",
            "WebAssembly",
            &browser["cold_preview"],
        ),
        (
            "paper-cable at 1e-3",
            "cable_1e3",
            "WebAssembly",
            &browser["cold_solve_1e3"],
        ),
        (
            "paper-cable at 1e-6",
            "cable_1e6",
            "WebAssembly",
            &browser["cold_solve_1e6"],
        ),
        (
            "paper-cable at 1e-3",
            "cable_1e3",
            "unequal sectors",
            &native["lopsided_1e3"],
        ),
        (
            "paper-cable at 1e-6",
            "cable_1e6",
            "unequal sectors",
            &native["lopsided_1e6"],
        ),
        (
            "20 layers",
            "layers_20",
            "200 layers",
            &native["layers_200"],
        ),
        (
            "360 aspects",
            "aspects_360",
            "3,600 aspects",
            &native["aspects_3600"],
        ),
    ] {
        let ratio = milliseconds(theirs) / milliseconds(&native[ours]);
        println!(
            "| {work} | {} | {peer} | {} | {ratio:.1}× |",
            timing(&native[ours]),
            timing(theirs)
        );
    }

    println!("{}", cold_rows.join("\n"));

    println!("\n| Drag | Median | 95th percentile | The same to the frame's end | Worst error |");
    println!("|---|---|---|---|---|");
    for (name, drag) in browser["drags"]
        .as_object()
        .context("no drags were measured")?
    {
        let [median, slow, frame, slow_frame] =
            ["median_ms", "p95_ms", "frame_median_ms", "frame_p95_ms"]
                .map(|key| format!("{:.1} ms", number(&drag[key])));
        let error = number(&drag["worst_error"]);
        println!(
            "| {} | {median} | {slow} | {frame}, {slow_frame} | {error:.0e} |",
            name.replace('_', " ")
        );
    }
    if let (Some(before), Some(after)) = (before, after) {
        let [stolen, all] = [0, 1].map(|kind| after[kind] - before[kind]);
        println!(
            "\nThe host took {:.1}% of the processor's time meanwhile",
            100.0 * stolen / all
        );
    }
    println!(
        "\n50 coated rods in a duct: {}, {:.0} MB",
        timing(&native["rods"]),
        number(&native["rods_megabytes"])
    );
    let [coats, empty] = ["coats", "empty"].map(|key| milliseconds(&calls[key]));
    println!(
        "From Python: {:.3} ms more for 10 coats, and {empty:.3} ms in all for an empty scene",
        coats - milliseconds(&native["coats"])
    );
    for scene in ["wire", "square"] {
        let sweep = &native[format!("{scene}_sweep")];
        let (solves, sampled) = (&sweep["solves"], &sweep["sampled"]);
        println!(
            "An octave's sweep of the {scene}: {solves} solves against {sampled} without a fit, {}",
            timing(sweep)
        );
    }
    let [gzip, brotli] =
        ["first_plot_gzip_bytes", "first_plot_brotli_bytes"].map(|key| number(&browser[key]) / 1e3);
    println!("First plot: {gzip:.0} kB with gzip, {brotli:.0} kB with Brotli");
    Ok(())
}

fn python_calls() -> Result<Value> {
    let arguments = ["build", "--release", "--package", "nacre-python"];
    command("cargo").args(arguments).run()?;
    python::place_module("release")?;
    figures(python::command()?.arg("python/bench.py"))
}

fn cold_rows(peers: &Value) -> Result<Vec<String>> {
    let (program, mut rows) = (cold::program()?, Vec::new());
    for (reference, key, tolerances) in COLD_SCENES {
        for digits in tolerances {
            let (mut nacre, tolerance) = (program(), format!("1e-{digits}"));
            nacre.envs(THREAD_LIMITS.map(|name| (name, "1")));
            let ours = cold::solve(nacre, reference, &tolerance)?;
            let theirs = &peers[format!("{key}_1e{digits}")];
            rows.push(format!(
                "| {reference} at {tolerance}, as a process | {} | NGSolve | {} | {:.1}× |",
                timing(&ours),
                timing(theirs),
                milliseconds(theirs) / milliseconds(&ours)
            ));
        }
    }
    Ok(rows)
}

/// The time that a virtual machine's host has taken from it, and all time, where Linux tells. Even
/// a few percent spoil the drags.
fn processor_ticks() -> Option<[f64; 2]> {
    /// In the first line of /proc/stat. The later fields repeat parts of earlier ones.
    const STOLEN: usize = 7;
    let text = std::fs::read_to_string("/proc/stat").ok()?;
    let fields = text.split_whitespace().skip(1).take(STOLEN + 1);
    let ticks: Vec<f64> = fields.map_while(|field| field.parse().ok()).collect();
    Some([*ticks.get(STOLEN)?, ticks.iter().sum()])
}

/// Runs a program that prints one JSON object.
fn figures(program: &mut Command) -> Result<Value> {
    let output = program
        .envs(THREAD_LIMITS.map(|name| (name, "1")))
        .run_and_keep()?;
    serde_json::from_str(&output).context("a benchmark printed something other than its figures")
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}

fn milliseconds(job: &Value) -> f64 {
    job["median_ms"]
        .as_f64()
        .unwrap_or(1e3 * number(&job["seconds"]))
}

fn timing(job: &Value) -> String {
    let time = milliseconds(job);
    let decimals = usize::from(time < 100.0) + usize::from(time < 1.0);
    format!("{time:.decimals$} ms ({:.0e})", number(&job["error"]))
}
