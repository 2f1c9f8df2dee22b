//! One file over HTTP.

use std::io::{self, Read};
use std::time::Duration;

use super::Event;
use super::catalogue::{KnownFile, Verified};

pub(super) enum Failure {
    /// The server did not answer, so its other files are not worth a try.
    Server(String),
    /// It answered, but not with the file.
    File(String),
}

pub(super) fn download(
    url: &str,
    file: &KnownFile,
    patience: Duration,
    observe: &mut dyn FnMut(Event),
) -> Result<Verified, Failure> {
    // No limit on the whole transfer: a slow line is fine while it keeps moving.
    let config = ureq::Agent::config_builder()
        .timeout_resolve(Some(patience))
        .timeout_connect(Some(patience))
        .timeout_per_read(Some(patience))
        .timeout_per_write(Some(patience))
        .build();
    let response = ureq::Agent::from(config).get(url).call().map_err(|error| match error {
        ureq::Error::StatusCode(status) => Failure::File(format!("the server answered {status}")),
        error => Failure::Server(error.to_string()),
    })?;
    let total = response.body().content_length();
    let report = |received| observe(Event::Download { url: url.to_owned(), received, total });
    file.verify(Counting { inner: response.into_body().into_reader(), received: 0, report })
        .map_err(Failure::File)
}

struct Counting<R, F> {
    inner: R,
    received: u64,
    report: F,
}

impl<R: Read, F: FnMut(u64)> Read for Counting<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.received += count as u64;
        (self.report)(self.received);
        Ok(count)
    }
}
