//! The `prescheme` command.

fn main() -> std::process::ExitCode {
    prescheme::run_command_line()
}
