//! Taking the terminal, and giving it back on every way out.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::terminal::{self, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute, style::Print};
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;

/// Clicks, drags and the wheel only. Crossterm's own command also reports every movement, which would keep us awake.
const MOUSE_ON: &str = "\x1b[?1000h\x1b[?1002h\x1b[?1006h";
const MOUSE_OFF: &str = "\x1b[?1006l\x1b[?1002l\x1b[?1000l";

/// Whether the terminal is in our modes. A panic on any thread looks here.
static IS_TAKEN: AtomicBool = AtomicBool::new(false);

pub(super) struct Terminal {
    /// Never dropped, since its drop prints, and so panics, if the terminal has closed.
    screen: ManuallyDrop<ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>>,
    /// The job has been told to stop, and this process is yet to follow.
    is_stopping: bool,
}

fn take() -> io::Result<()> {
    IS_TAKEN.store(true, Ordering::SeqCst);
    terminal::enable_raw_mode()?;
    execute!(io::stdout(), EnterAlternateScreen, Clear(ClearType::All), cursor::Hide, Print(MOUSE_ON))?;
    // An old Windows console has no such mode, and does without.
    _ = execute!(io::stdout(), EnableBracketedPaste);
    Ok(())
}

fn give_back() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        // There is nothing more to try if these fail.
        _ = execute!(io::stdout(), Print(MOUSE_OFF), LeaveAlternateScreen, cursor::Show);
        _ = execute!(io::stdout(), DisableBracketedPaste);
        _ = terminal::disable_raw_mode();
    }
}

/// A job in the background is stopped again as soon as it sets a mode, and could then not even be killed.
fn is_in_foreground() -> bool {
    #[cfg(unix)]
    if let Ok(group) = rustix::termios::tcgetpgrp(io::stdin()) {
        return group == rustix::process::getpgrp();
    }
    true
}

impl Terminal {
    pub fn take() -> io::Result<Self> {
        let screen = ManuallyDrop::new(ratatui::Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(
            1 << 18,
            io::stdout(),
        )))?);
        let report_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            // The lock keeps another thread from drawing over the message.
            let mut output = io::stdout().lock();
            give_back();
            _ = output.flush();
            report_panic(panic);
            std::process::exit(101);
        }));
        let terminal = Self { screen, is_stopping: false };
        take()?;
        Ok(terminal)
    }

    /// False once the window has closed.
    pub fn is_open(&self) -> bool {
        io::stdin().is_terminal()
    }

    /// False while the shell has it.
    pub fn is_taken(&self) -> bool {
        IS_TAKEN.load(Ordering::SeqCst)
    }

    pub fn draw(&mut self, paint: impl FnOnce(&mut Buffer)) -> io::Result<()> {
        if self.is_taken() {
            self.screen.draw(|frame| paint(frame.buffer_mut()))?;
        }
        Ok(())
    }

    /// Sets our modes again and forgets what is on the screen, for when something else has used it.
    /// Returns whether the terminal was there to be taken.
    pub fn retake(&mut self) -> io::Result<bool> {
        if self.is_stopping || !is_in_foreground() {
            return Ok(false);
        }
        give_back();
        take()?;
        self.screen.swap_buffers();
        Ok(true)
    }

    /// Signals the whole job, as Ctrl-Z does outside raw mode: the shell waits for a script that started us, too.
    pub fn stop_job(&mut self) -> io::Result<()> {
        give_back();
        #[cfg(unix)]
        {
            rustix::process::kill_current_process_group(rustix::process::Signal::TSTP)?;
            self.is_stopping = true;
        }
        Ok(())
    }

    /// Answers that signal. It returns when the process is continued.
    #[cfg(unix)]
    pub fn stop(&mut self) -> io::Result<()> {
        give_back();
        self.is_stopping = false;
        signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGTSTP)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        give_back();
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Read;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    use super::*;

    /// The test runs itself again in a pseudo-terminal, and there it is the program that panics.
    #[test]
    fn a_panic_on_any_thread_gives_the_terminal_back_and_can_be_read() {
        const IS_INSIDE: &str = "MUC_TEST_PANICS";
        if std::env::var_os(IS_INSIDE).is_some() {
            let _terminal = Terminal::take().unwrap();
            _ = std::thread::spawn(|| panic!("the last words")).join();
            unreachable!("a panic ends the process");
        }
        let pair = native_pty_system().openpty(PtySize { rows: 60, cols: 200, ..PtySize::default() }).unwrap();
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["a_panic_on_any_thread_gives_the_terminal_back", "--nocapture"]);
        command.env(IS_INSIDE, "1");
        command.env("RUST_BACKTRACE", "0");
        let mut child = pair.slave.spawn_command(command).unwrap();
        drop(pair.slave);
        let mut bytes = Vec::new();
        let mut parser = vt100::Parser::new(60.try_into().unwrap(), 200.try_into().unwrap(), 0);
        // The end of the output may come as an error.
        _ = pair.master.try_clone_reader().unwrap().read_to_end(&mut bytes);
        parser.process(&bytes);

        assert_eq!(child.wait().unwrap().exit_code(), 101);
        assert!(String::from_utf8_lossy(&bytes).contains(MOUSE_ON), "the terminal was never taken");
        let screen = parser.screen();
        assert!(screen.contents().contains("the last words") && !screen.contents().contains("a panic ends"));
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        assert!(format!("{:?}", pair.master.get_termios().unwrap().local_flags).contains("ICANON"));
    }
}
