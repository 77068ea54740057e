fn main() -> std::process::ExitCode {
    muc::command_line()
}
