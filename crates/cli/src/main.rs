//! The `antihebb` command.

use antihebb_linalg::heap::CountingAllocator;
use mimalloc::MiMalloc;

/// The system's allocator returns large blocks at once, and fresh pages then cost a fifth of some measures' time.
#[global_allocator]
static ALLOCATOR: CountingAllocator<MiMalloc> = CountingAllocator(MiMalloc);

fn main() -> std::process::ExitCode {
    antihebb_cli::Program::default().main()
}
