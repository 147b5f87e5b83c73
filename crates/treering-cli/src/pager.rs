//! Carries long output to the reader, through their pager if they are at a terminal.
//!
//! It has a thread and a buffer of its own, so that a query ends, and lets go of the database, while its rows are still read.

use std::io::{self, IsTerminal, Write};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::JoinHandle;

/// The most writes that wait. Past them the writer waits too.
const WAITING: usize = 1024;

static IS_OFF: AtomicBool = AtomicBool::new(false);

pub fn turn_off() {
    IS_OFF.store(true, Ordering::Relaxed);
}

pub struct Pager {
    sender: SyncSender<Vec<u8>>,
    carrier: JoinHandle<io::Result<()>>,
}

impl Pager {
    pub fn start() -> io::Result<Self> {
        let (sender, receiver) = sync_channel(WAITING);
        Ok(Self { sender, carrier: std::thread::Builder::new().spawn(|| carry(receiver))? })
    }

    /// Waits until all is read.
    pub fn finish(self) -> io::Result<()> {
        drop(self.sender);
        self.carrier.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

impl Write for Pager {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.sender.send(bytes.into()).map_err(|_| io::ErrorKind::BrokenPipe)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn carry(receiver: Receiver<Vec<u8>>) -> io::Result<()> {
    let mut held = Vec::new();
    let mut pager = None;
    if io::stdout().is_terminal() && !IS_OFF.load(Ordering::Relaxed) {
        let (width, height) =
            terminal_size::terminal_size().map_or((80, 24), |(width, height)| (width.0.into(), height.0.into()));
        for bytes in &receiver {
            held.extend(bytes);
            if rows(&held, width) >= height {
                pager = spawn();
                break;
            }
        }
    }
    let mut out: Box<dyn Write> = match pager.as_mut().and_then(|pager| pager.stdin.take()) {
        Some(input) => Box::new(input),
        None => Box::new(io::stdout().lock()),
    };
    let written =
        std::iter::once(held).chain(receiver).try_for_each(|bytes| out.write_all(&bytes)).and_then(|()| out.flush());
    drop(out);
    if let Some(mut pager) = pager {
        // Ctrl-C now belongs to the pager, which must not be left behind on the terminal.
        let _ = ctrlc::set_handler(|| {});
        pager.wait()?;
    }
    written
}

/// The rows of a terminal that text fills.
fn rows(text: &[u8], width: usize) -> usize {
    let text = String::from_utf8_lossy(text);
    text.lines().map(|line| 1 + anstream::adapter::strip_str(line).to_string().chars().count() / width.max(1)).sum()
}

/// The pager that git would use, unless `TREERING_PAGER` names another.
fn spawn() -> Option<Child> {
    let of_git = || {
        String::from_utf8(Command::new("git").args(["var", "GIT_PAGER"]).stderr(Stdio::null()).output().ok()?.stdout)
            .ok()
    };
    let command = std::env::var("TREERING_PAGER").ok().or_else(of_git).or_else(|| std::env::var("PAGER").ok())?;
    let program = command.split_whitespace().next().filter(|program| *program != "cat")?;
    // A shell would start in any case, and the output be lost.
    let is_name = program.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c));
    let is_in = |folder: &std::path::Path| {
        ["", std::env::consts::EXE_SUFFIX].iter().any(|end| folder.join(format!("{program}{end}")).is_file())
    };
    if is_name && !std::env::split_paths(&std::env::var_os("PATH")?).any(|folder| is_in(&folder)) {
        return None;
    }
    let mut shell = Command::new("sh");
    for (name, value) in
        [("LESS", "FRX"), ("LV", "-c")].into_iter().filter(|(name, _)| std::env::var_os(name).is_none())
    {
        shell.env(name, value);
    }
    shell.args(["-c", &command]).stdin(Stdio::piped()).spawn().ok()
}
