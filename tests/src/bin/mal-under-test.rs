//! `mal-compile`, for this package's tests.

fn main() -> std::process::ExitCode {
    mal_compile::cli::main()
}
