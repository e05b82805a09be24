//! The worker that does every job. It is the same program, built with the feature `full`.

mod program;

fn main() {
    program::report_panics();
}
