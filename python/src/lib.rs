//! `nacre._native`. Scenarios come in as JSON, and results go out by their serde names, so a new
//! field needs no code here.

mod convert;
mod files;
mod scenario;
mod solution;
mod solver;
mod studies;
mod threads;

use pyo3::prelude::*;

/// As in the command line, where it saves a third of a short solve.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::files::{import_file, library, material_at};
    #[pymodule_export]
    use crate::scenario::Scenario;
    #[pymodule_export]
    use crate::solution::Solution;
    #[pymodule_export]
    use crate::solver::Solver;
    #[pymodule_export]
    use crate::studies::{mode_field, study_svg};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const MOST_POINTS: usize = nacre_scene::limits::MAP_CELLS;

    #[pyfunction]
    fn command_line(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| nacre_cli::main(arguments))
    }

    /// Lets a test see what a fault in the solver would do.
    #[pyfunction]
    fn provoke_panic(py: Python<'_>) -> PyResult<()> {
        crate::threads::run(py, |_| panic!("provoked"))
    }
}
