//! The `fdg` command.

fn main() -> std::process::ExitCode {
    fdg::main()
}
