//! The `treering` command as a program of its own. The Python package has the same one.

#[global_allocator]
static ALLOCATOR: treering::Allocator = treering::Allocator;

fn main() -> std::process::ExitCode {
    #[allow(unsafe_code)]
    // SAFETY: nothing has run yet.
    unsafe {
        treering::use_mimalloc_for_parsing();
    }
    treering_cli::run(std::env::args_os().collect())
}
