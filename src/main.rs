//! The `clausal` command.

// With the feature `python`, the library has set it.
#[cfg(all(target_os = "linux", not(feature = "python")))]
#[global_allocator]
static ALLOCATOR: clausal::cli::HugePages = clausal::cli::HugePages;

fn main() -> std::process::ExitCode {
    clausal::cli::run()
}
