//! What the operator decides, and which of it fits together.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

use crate::{Allowed, ServeError};

/// What the operator decides.
pub struct Config {
    /// The database. It is created if jobs may mine into it.
    pub db: PathBuf,
    /// Where to listen.
    pub address: SocketAddr,
    /// What clients must send.
    pub token: Option<String>,
    /// The names beside loopback's that `Host` may have on loopback, as behind a proxy.
    pub public_hosts: Vec<String>,
    /// What jobs may reach.
    pub allowed: Allowed,
    /// How often to look for new commits.
    pub watch: Option<Duration>,
    /// How long a remote may say nothing.
    pub fetch_timeout: Option<Duration>,
    /// About the most bytes of memory that a mining job takes.
    pub max_memory: u64,
    /// Where URLs are cloned.
    pub cache: Option<PathBuf>,
}

impl Config {
    /// Whether its settings fit together.
    pub fn check(&self) -> Result<(), ServeError> {
        let fault = match &self.token {
            None if !self.address.ip().is_loopback() => {
                format!(
                    "{} is not loopback, so it needs a token; set TREERING_TOKEN or give --token",
                    self.address.ip()
                )
            }
            Some(token) if token.len() < 16 || !token.bytes().all(|byte| byte.is_ascii_graphic()) => {
                "the token must have at least 16 ASCII characters, and no spaces".into()
            }
            None if !self.public_hosts.is_empty() => {
                "--public-host needs a token; set TREERING_TOKEN or give --token".into()
            }
            _ if self.watch.is_some() && self.allowed.is_empty() => {
                "--watch reaches only what is allowed; add --allow-dir or --allow-host".into()
            }
            _ => return Ok(()),
        };
        Err(ServeError::Config(fault))
    }
}
