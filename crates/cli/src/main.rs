//! The `antihebb` command.

/// The system's allocator returns large blocks at once, and fresh pages then cost a fifth of some measures' time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    antihebb_cli::Program::default().main()
}
