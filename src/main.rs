//! The `clausal` command.

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: clausal::cli::HugePages = clausal::cli::HugePages;

fn main() -> std::process::ExitCode {
    clausal::cli::run()
}
