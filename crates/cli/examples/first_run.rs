//! The command under another name, so that `cargo xtask reproduce` can build it without the feature `readers`, and
//! yet leave no such build where the whole one is expected.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    let args = ["antihebb".into()].into_iter().chain(std::env::args_os().skip(1));
    antihebb_cli::Program::default().run(args).into()
}
