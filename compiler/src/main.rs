//! The `prescheme` command.

/// The compiler makes many small objects. This keeps its time linear in the size of a program.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    prescheme::run_command_line()
}
