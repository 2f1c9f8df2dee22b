//! One file over HTTP.

use std::cell::RefCell;
use std::io::{self, Read};
use std::time::Duration;

use backon::{BlockingRetryable, ExponentialBuilder};
use ureq::tls::{RootCerts, TlsConfig};

use super::DatasetEvent;

/// Why a file did not arrive.
pub(super) struct Failure {
    pub(super) problem: String,
    /// Whether the server answered at all. If not, its other files are not worth a try.
    pub(super) was_answered: bool,
    /// Whether the server was busy, or the connection was cut.
    is_retryable: bool,
}

impl From<ureq::Error> for Failure {
    fn from(error: ureq::Error) -> Self {
        match error {
            ureq::Error::StatusCode(status) => Self {
                problem: format!("the server answered {status}"),
                was_answered: true,
                is_retryable: matches!(status, 408 | 429 | 500 | 502..=504),
            },
            other => Self {
                problem: other.to_string(),
                was_answered: false,
                is_retryable: matches!(&other, ureq::Error::Io(cause) if is_cut(cause)),
            },
        }
    }
}

/// What `read` makes of the file at `url`. A busy server or a cut connection is tried three more times.
pub(super) fn download<T>(
    url: &str,
    read: &dyn Fn(&mut dyn Read) -> Result<T, String>,
    timeout: Duration,
    observe: &mut dyn FnMut(DatasetEvent),
) -> Result<T, Failure> {
    // The address may hold a password.
    let _span = tracing::info_span!("download", from = url.rsplit('@').next()).entered();
    let agent = agent(timeout);
    let observe = RefCell::new(observe);
    let attempt = || {
        let body = agent.get(url).call()?.into_body();
        let total = body.content_length();
        let report =
            |received| observe.borrow_mut()(DatasetEvent::Download { url: url.to_owned(), received, total });
        let mut body = Counting { inner: body.into_reader(), received: 0, was_cut: false, report };
        read(&mut body).map_err(|problem| Failure { problem, was_answered: true, is_retryable: body.was_cut })
    };
    attempt
        .retry(ExponentialBuilder::new().with_min_delay(timeout / 8).with_max_times(3))
        .when(|failure| failure.is_retryable)
        .notify(|failure, _| {
            observe.borrow_mut()(DatasetEvent::Notice(format!("trying {url} again: {}", failure.problem)))
        })
        .call()
}

/// A client with the environment's proxy and the system's certificates.
fn agent(timeout: Duration) -> ureq::Agent {
    // ring builds far sooner than aws-lc. It lacks post-quantum ciphers, which public files with known hashes do not need.
    #[allow(deprecated)]
    let provider = rustls::crypto::ring::default_provider().into();
    let tls = TlsConfig::builder()
        .root_certs(RootCerts::PlatformVerifier)
        .unversioned_rustls_crypto_provider(provider);
    // No limit on the whole transfer: a slow line is fine while it keeps moving.
    ureq::Agent::config_builder()
        .tls_config(tls.build())
        .timeout_resolve(Some(timeout))
        .timeout_connect(Some(timeout))
        .timeout_per_read(Some(timeout))
        .timeout_per_write(Some(timeout))
        .build()
        .into()
}

fn is_cut(error: &io::Error) -> bool {
    use io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, UnexpectedEof};
    matches!(error.kind(), BrokenPipe | ConnectionAborted | ConnectionReset | UnexpectedEof)
}

/// A body that reports how much of it has arrived.
struct Counting<R, F> {
    inner: R,
    received: u64,
    was_cut: bool,
    report: F,
}

impl<R: Read, F: FnMut(u64)> Read for Counting<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer).inspect_err(|error| self.was_cut = is_cut(error))?;
        self.received += count as u64;
        (self.report)(self.received);
        Ok(count)
    }
}
