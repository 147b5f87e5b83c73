use std::net::{IpAddr, SocketAddr};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use treering_server::{Allowed, Config};
use treering_workspace::{Choice, Workspace};

use crate::db_flag::{DbFlag, terminal};
use crate::output::{print, say};

/// Serve the database: pages to read its history, and an HTTP API
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treering serve --db gson.db
  treering serve --allow-dir ~/code --allow-host github.com --watch 300")]
pub struct Serve {
    #[command(flatten)]
    db: DbFlag,
    /// The port; 0 takes a free one
    #[arg(long, value_name = "N", default_value_t = 7878)]
    port: u16,
    /// The address to listen on; any but loopback needs a token
    #[arg(long, value_name = "IP", default_value = "127.0.0.1")]
    host: IpAddr,
    /// What clients must send as `Authorization: Bearer TOKEN`
    #[arg(long, env = "TREERING_TOKEN", hide_env_values = true)]
    token: Option<String>,
    /// On loopback, also answer to this Host, as a proxy passes it on; needs a token
    #[arg(long, value_name = "NAME")]
    public_host: Vec<String>,
    /// Let jobs mine repositories in this folder; may be repeated
    #[arg(long, value_name = "DIR")]
    allow_dir: Vec<PathBuf>,
    /// Let jobs clone from this HOST or HOST:PORT; may be repeated
    #[arg(long, value_name = "HOST")]
    allow_host: Vec<String>,
    /// Mine the new commits of each allowed repository this often
    #[arg(long, value_name = "SECONDS", num_args = 0..=1, default_missing_value = "60")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    watch: Option<u32>,
    /// About the most memory that a mining job takes
    #[arg(long, value_name = "SIZE", default_value = "256M", value_parser = crate::flags::memory)]
    max_memory: u64,
    /// Where URLs are cloned [default: ~/.cache/treering]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// Give up on a remote that says nothing for this long [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = crate::flags::seconds)]
    fetch_timeout: Option<Duration>,
}

/// The path of the database to ask. A clone's own goes on following `HEAD`, for as long as the process runs.
fn followed(flag: &DbFlag) -> anyhow::Result<PathBuf> {
    const PAUSE: Duration = Duration::from_secs(2);
    let workspace = flag.for_query("")?;
    let path = PathBuf::from(workspace.db()?.path());
    if let Some(clone) = workspace.checkout().filter(|_| workspace.is_own()).cloned() {
        let (mut last, path) = (clone.resolve("HEAD"), path.clone());
        std::thread::Builder::new().spawn(move || {
            loop {
                std::thread::sleep(PAUSE);
                let now = clone.resolve("HEAD");
                if (std::mem::replace(&mut last, now) != last || !path.exists())
                    && let Err(error) = Workspace::current(Choice::Own, None, &[], terminal())
                {
                    say(&format!("warning: the pages lack HEAD: {error:#}"));
                }
            }
        })?;
    }
    Ok(path)
}

impl Serve {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        let takes_jobs = !self.allow_dir.is_empty() || !self.allow_host.is_empty();
        let mut config = Config {
            db: self.db.path().into(),
            address: SocketAddr::new(self.host, self.port),
            token: self.token,
            public_hosts: self.public_host,
            fetch_timeout: self.fetch_timeout,
            allowed: Allowed::new(&self.allow_dir, &self.allow_host)?,
            watch: self.watch.map(|seconds| Duration::from_secs(seconds.into())),
            max_memory: self.max_memory,
            cache: self.cache,
        };
        config.check()?;
        if !takes_jobs {
            config.db = followed(&self.db)?;
        }
        let name = config.db.display().to_string();
        treering_server::serve(config, |address| {
            // The service goes on if nobody reads this.
            let _ =
                print(|out| writeln!(out, "Serving {name} at http://{address}/ until Ctrl-C; -v logs each request."));
        })?;
        Ok(ExitCode::SUCCESS)
    }
}
