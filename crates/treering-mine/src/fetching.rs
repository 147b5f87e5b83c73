//! Runs the git that talks to a remote, and ends it if it is cancelled or hears nothing.

use std::process::{Child, Command};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use treering_checkout::users_git;

use crate::MineOptions;

/// How long a remote may be silent, unless the options say otherwise.
const SILENCE: Duration = Duration::from_secs(60);

/// The transports that run no helper named by the URL.
const PROTOCOLS: [&str; 5] = ["https", "http", "ssh", "git", "file"];

/// Those of them that the user's git allows. The variable that they go into overrides all its settings.
fn allowed_protocols() -> String {
    let listed = users_git().args(["config", "--show-scope", "--get-regexp", r"^protocol\..*allow$"]).output();
    let listed = listed.map(|done| String::from_utf8_lossy(&done.stdout).into_owned()).unwrap_or_default();
    // Those of a clone around us do not count, as in `git clone`.
    let settings = listed.lines().filter_map(|line| line.split_once('\t'));
    let settings = settings.filter(|(scope, _)| !["local", "worktree"].contains(scope)).map(|(_, setting)| setting);
    let policy = |key: &str| settings.clone().filter_map(|own| own.strip_prefix(key)?.strip_prefix(' ')).next_back();
    let is_from_user = std::env::var("GIT_PROTOCOL_FROM_USER")
        .map_or(true, |value| !["", "0", "false", "no", "off"].contains(&&*value.to_ascii_lowercase()));
    let is_allowed = |name: &&str| {
        if let Ok(list) = std::env::var("GIT_ALLOW_PROTOCOL") {
            return list.split(':').any(|own| own == *name);
        }
        let default = if *name == "file" { "user" } else { "always" };
        let policy = policy(&format!("protocol.{name}.allow")).or(policy("protocol.allow")).unwrap_or(default);
        policy.eq_ignore_ascii_case("always") || (policy.eq_ignore_ascii_case("user") && is_from_user)
    };
    Vec::from_iter(PROTOCOLS.into_iter().filter(is_allowed)).join(":")
}

/// git, with only those transports, and with refs that gix reads.
pub(crate) fn git(options: &MineOptions) -> Command {
    let mut command = users_git();
    command.env("GIT_ALLOW_PROTOCOL", allowed_protocols()).env("GIT_DEFAULT_REF_FORMAT", "files");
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
