//! The `nrgrid` command.

fn main() -> std::process::ExitCode {
    nrgrid_cli::main()
}
