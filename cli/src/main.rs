fn main() -> std::process::ExitCode {
    nest_cli::commands::main()
}
