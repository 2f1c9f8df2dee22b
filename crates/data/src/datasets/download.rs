//! One file over HTTP.

use std::io::{self, Read};
use std::time::Duration;

use super::{Event, network};

pub(super) enum Failure {
    /// The server did not answer, so its other files are not worth a try.
    Server(String),
    /// It answered, but not with the file.
    File(String),
}

/// Tries again, after ever longer pauses, what may pass: a busy server, or a connection that was cut.
pub(super) fn download<T>(
    url: &str,
    read: &dyn Fn(&mut dyn Read) -> Result<T, String>,
    patience: Duration,
    observe: &mut dyn FnMut(Event),
) -> Result<T, Failure> {
    // The address may hold a password.
    let _span = tracing::info_span!("download", from = url.rsplit('@').next()).entered();
    let mut pauses = [1, 2, 4].map(|seconds| Duration::from_secs(seconds).min(patience / 10)).into_iter();
    loop {
        let mut may_pass = false;
        match (attempt(url, read, patience, &mut may_pass, observe), pauses.next()) {
            (Err(Failure::File(problem) | Failure::Server(problem)), Some(pause)) if may_pass => {
                observe(Event::Notice(format!("trying {url} again: {problem}")));
                std::thread::sleep(pause);
            }
            (outcome, _) => return outcome,
        }
    }
}

fn attempt<T>(
    url: &str,
    read: &dyn Fn(&mut dyn Read) -> Result<T, String>,
    patience: Duration,
    may_pass: &mut bool,
    observe: &mut dyn FnMut(Event),
) -> Result<T, Failure> {
    let address = url.parse().map_err(|_| Failure::Server("that is no address".into()))?;
    // No limit on the whole transfer: a slow line is fine while it keeps moving.
    let config = ureq::Agent::config_builder()
        .proxy(network::proxy(&address, |name| std::env::var(name).ok()).map_err(Failure::Server)?)
        .tls_config(network::tls())
        .timeout_resolve(Some(patience))
        .timeout_connect(Some(patience))
        .timeout_per_read(Some(patience))
        .timeout_per_write(Some(patience))
        .build();
    let response = ureq::Agent::from(config).get(url).call().map_err(|error| {
        *may_pass = match &error {
            ureq::Error::StatusCode(status) => matches!(status, 408 | 429 | 500 | 502..=504),
            ureq::Error::Io(error) => is_cut(error),
            _ => false,
        };
        match error {
            ureq::Error::StatusCode(status) => Failure::File(format!("the server answered {status}")),
            error => Failure::Server(error.to_string()),
        }
    })?;
    let total = response.body().content_length();
    let report = |outcome: Result<u64, &io::Error>| match outcome {
        Ok(received) => observe(Event::Download { url: url.to_owned(), received, total }),
        Err(error) => *may_pass = is_cut(error),
    };
    read(&mut Counting { inner: response.into_body().into_reader(), received: 0, report })
        .map_err(Failure::File)
}

fn is_cut(error: &io::Error) -> bool {
    use io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, UnexpectedEof};
    matches!(error.kind(), BrokenPipe | ConnectionAborted | ConnectionReset | UnexpectedEof)
}

struct Counting<R, F> {
    inner: R,
    received: u64,
    report: F,
}

impl<R: Read, F: FnMut(Result<u64, &io::Error>)> Read for Counting<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer).inspect_err(|error| (self.report)(Err(error)))?;
        self.received += count as u64;
        (self.report)(Ok(self.received));
        Ok(count)
    }
}
