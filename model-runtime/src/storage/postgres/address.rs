//! From a `postgres://` URL to the settings of a connection.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use percent_encoding::percent_decode_str;
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use rustls::{ClientConfig, RootCertStore};
use rustls_platform_verifier::BuilderVerifierExt;
use tokio_postgres::Config;
use tokio_postgres::config::{Host, SslMode};
use tokio_postgres_rustls::MakeRustlsConnect;

/// After this much silence, a connection is probed; after twice as much with no answer, it is dead.
const SILENCE: Duration = Duration::from_secs(15);

/// An error goes on from "the database URL", and does not quote it, since it may hold a password.
pub(super) fn read(url: &str) -> Result<(Config, MakeRustlsConnect), String> {
    let (address, query) = url.split_once('?').unwrap_or((url, ""));
    let (mut mode, mut authorities, mut others) = (None, None, Vec::new());
    for pair in query.split('&').filter(|pair| !pair.is_empty()) {
        match pair.split_once('=') {
            Some(("sslmode", value)) => mode = Some(value),
            Some(("sslrootcert", path)) => authorities = Some(percent_decode_str(path).decode_utf8_lossy()),
            _ => others.push(pair),
        }
    }
    let rest = if others.is_empty() { address.to_owned() } else { format!("{address}?{}", others.join("&")) };
    let mut config: Config = rest.parse().map_err(|error| format!("cannot be read: {}", super::described(&error)))?;
    if config.get_hosts().is_empty() {
        return Err("names no host; write it as postgres://USER:PASSWORD@HOST/DATABASE".to_owned());
    }
    let is_local = config.get_hosts().iter().all(is_this_machine) && config.get_hostaddrs().is_empty();
    let uses_tls = match mode {
        None => authorities.is_some() || !is_local,
        Some("disable") => false,
        Some("require" | "verify-ca" | "verify-full") => true,
        Some(_) => return Err("has an `sslmode` other than `verify-full` or `disable`".to_owned()),
    };
    config.ssl_mode(if uses_tls { SslMode::Require } else { SslMode::Disable });
    config.keepalives_idle(SILENCE).keepalives_interval(SILENCE / 3).tcp_user_timeout(SILENCE * 2);
    // The server must notice a node that has vanished too, to free its claims.
    let seconds = SILENCE.as_secs();
    let given = config.get_options().unwrap_or("");
    let options =
        format!("-c tcp_keepalives_idle={seconds} -c tcp_keepalives_interval=5 -c tcp_keepalives_count=3 {given}");
    config.options(options);

    let provider = Arc::new(rustls::crypto::aws_lc_rs::default_provider());
    let no_tls = |error: rustls::Error| format!("asks for TLS, which cannot be set up: {error}");
    let tls = ClientConfig::builder_with_provider(provider).with_safe_default_protocol_versions().map_err(no_tls)?;
    let tls = match authorities.as_deref() {
        _ if !uses_tls => tls.with_root_certificates(RootCertStore::empty()),
        None | Some("system") => tls.with_platform_verifier().map_err(no_tls)?,
        Some(path) => tls.with_root_certificates(
            authorities_in(path).map_err(|why| format!("has the `sslrootcert` {path}, which cannot be used: {why}"))?,
        ),
    };
    Ok((config, MakeRustlsConnect::new(tls.with_no_client_auth())))
}

fn is_this_machine(host: &Host) -> bool {
    match host {
        Host::Tcp(name) => name == "localhost" || name.parse::<IpAddr>().is_ok_and(|address| address.is_loopback()),
        #[cfg(unix)]
        Host::Unix(_) => true,
    }
}

fn authorities_in(path: &str) -> Result<RootCertStore, Box<dyn std::error::Error>> {
    let mut authorities = RootCertStore::empty();
    for certificate in CertificateDer::pem_file_iter(path)? {
        authorities.add(certificate?)?;
    }
    if authorities.is_empty() { Err("it holds no certificate".into()) } else { Ok(authorities) }
}
