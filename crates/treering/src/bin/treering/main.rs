//! The `treering` command as a program of its own. The Python package has the same one.

mod memory;

fn main() -> std::process::ExitCode {
    memory::set_up();
    treering_cli::run(std::env::args_os().collect())
}
