//! The `rolesolve` command.

fn main() -> std::process::ExitCode {
    rolesolve::main()
}
