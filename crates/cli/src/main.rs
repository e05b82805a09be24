//! The `nacre` program.

use std::process::ExitCode;

/// A solve allocates and frees many large matrices. The system's allocator hands each back to the
/// kernel, and the page faults of the next then take a third of a short run.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    nacre_cli::main(std::env::args_os()).into()
}
