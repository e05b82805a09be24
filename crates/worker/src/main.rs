//! The worker that the first plot waits for. It does only what [`nacre_worker::needs_full_worker`]
//! leaves to it.

mod program;

fn main() {
    program::report_panics();
}
