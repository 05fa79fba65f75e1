fn main() -> std::process::ExitCode {
    mal_compile::cli::main()
}
