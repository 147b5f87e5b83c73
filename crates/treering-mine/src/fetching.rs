//! Runs the git that talks to a remote, and ends it if it is cancelled or hears nothing.

use std::process::{Child, Command, Stdio};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use crate::MineOptions;

/// How long a remote may be silent, unless the options say otherwise.
const SILENCE: Duration = Duration::from_secs(60);

/// git, with only the transports that run no helper named by the URL, and with refs that gix reads.
pub(crate) fn git(options: &MineOptions) -> Command {
    let mut command = Command::new("git");
    command
        .env("GIT_ALLOW_PROTOCOL", "https:http:ssh:git:file")
        .env("GIT_DEFAULT_REF_FORMAT", "files")
        .stdin(Stdio::null());
    if options.unattended {
        command.env("GIT_TERMINAL_PROMPT", "0").args(["-c", "http.followRedirects=false"]);
    }
    command
}

/// Starts git. In a group of its own it can be ended with its helpers, but cannot ask for a password.
#[cfg(unix)]
fn start(command: &mut Command, options: &MineOptions) -> std::io::Result<Child> {
    if options.unattended || std::fs::File::open("/dev/tty").is_err() {
        std::os::unix::process::CommandExt::process_group(command, 0);
    }
    command.spawn()
}

#[cfg(not(unix))]
fn start(command: &mut Command, _: &MineOptions) -> std::io::Result<Child> {
    command.spawn()
}

fn end(child: &mut Child) -> std::io::Result<()> {
    // No group has this id unless git leads it.
    #[cfg(unix)]
    let _ = rustix::process::kill_process_group(rustix::process::Pid::from_child(child), rustix::process::Signal::KILL);
    child.kill()?;
    child.wait().map(drop)
}

/// Runs git to its end, and returns what it printed. Its reports of progress show that the remote is alive.
pub(crate) fn run(command: &mut Command, options: &MineOptions) -> Result<String, String> {
    let failed = |error: std::io::Error| format!("cannot run git, which URLs need: {error}");
    let silence = options.fetch_timeout.unwrap_or(SILENCE);
    // With these a helper also gives up by itself, should it outlive us.
    command.env("GIT_HTTP_LOW_SPEED_LIMIT", "1").env("GIT_HTTP_LOW_SPEED_TIME", (silence.as_secs() + 5).to_string());
    let [out, log] = [tempfile::NamedTempFile::new().map_err(failed)?, tempfile::NamedTempFile::new().map_err(failed)?];
    command.stdout(out.reopen().map_err(failed)?).stderr(log.reopen().map_err(failed)?);
    let (mut child, mut heard, mut last_heard) = (start(command, options).map_err(failed)?, 0, Instant::now());
    let status = loop {
        if let Some(status) = child.try_wait().map_err(failed)? {
            break status;
        }
        let len = log.as_file().metadata().map_or(heard, |log| log.len());
        if len > heard {
            (heard, last_heard) = (len, Instant::now());
        }
        if options.cancel.load(Ordering::Relaxed) {
            end(&mut child).map_err(failed)?;
            return Err("it was cancelled".into());
        }
        if last_heard.elapsed() > silence {
            end(&mut child).map_err(failed)?;
            return Err(format!(
                "the remote said nothing for {} s; --fetch-timeout allows it longer",
                silence.as_secs()
            ));
        }
        std::thread::sleep(Duration::from_millis(10));
    };
    let text = |file: &tempfile::NamedTempFile| {
        std::fs::read(file.path()).map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).map_err(failed)
    };
    if status.success() {
        return text(&out);
    }
    let is_progress = |line: &str| {
        line.contains("% (")
            || line.contains(", done.")
            || ["Cloning into", "remote: Total"].iter().any(|start| line.starts_with(start))
    };
    Err(text(&log)?
        .split(['\r', '\n'])
        .filter(|line| !line.is_empty() && !is_progress(line))
        .collect::<Vec<_>>()
        .join(" "))
}
