//! The `rolesolve` command.

/// Much of a large run is page faults, which its huge pages avoid. Version 2 starts faster than 3.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    rolesolve::main()
}
