//! Proxies and certificates, from the variables that curl reads.

use std::net::IpAddr;

use ureq::Proxy;
use ureq::http::Uri;
use ureq::tls::{Certificate, PemItem, RootCerts, TlsConfig, parse_pem};

/// The proxy for `url`, where `variable` gives the environment.
pub(super) fn proxy(url: &Uri, variable: impl Fn(&str) -> Option<String>) -> Result<Option<Proxy>, String> {
    let either = |name: &str| {
        [name.to_owned(), name.to_uppercase()]
            .iter()
            .find_map(|name| variable(name).filter(|value| !value.trim().is_empty()))
    };
    let host = url.host().unwrap_or("").trim_matches(['[', ']']).trim_end_matches('.').to_lowercase();
    let exceptions = either("no_proxy").unwrap_or_default().to_lowercase();
    if exceptions.split([',', ' ', '\t']).any(|entry| covers(entry, &host)) {
        return Ok(None);
    }
    let address =
        either(&format!("{}_proxy", url.scheme_str().unwrap_or("http"))).or_else(|| either("all_proxy"));
    // The address may hold a password, and so is not shown.
    let unusable = |_| "the proxy in the environment is no address such as http://host:port".to_owned();
    address.map(|address| Proxy::new(address.trim()).map_err(unusable)).transpose()
}

/// An entry is `*`, a domain with those below it, an address, or a network such as `10.0.0.0/8`.
fn covers(entry: &str, host: &str) -> bool {
    let bits = |text: &str| match text.parse().ok()? {
        IpAddr::V4(address) => Some((u128::from(address.to_bits()), 32u32)),
        IpAddr::V6(address) => Some((address.to_bits(), 128)),
    };
    if let (Some((network, length)), Some((own, width))) = (entry.split_once('/'), bits(host)) {
        let free = length.parse().ok().and_then(|length| width.checked_sub(length));
        let agrees = |(network, free): ((u128, u32), u32)| {
            network.1 == width && (network.0 ^ own).unbounded_shr(free) == 0
        };
        return bits(network).zip(free).is_some_and(agrees);
    }
    let domain = entry.trim_start_matches('*').trim_matches('.');
    entry == "*"
        || !domain.is_empty()
            && host.strip_suffix(domain).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
}

pub(super) fn tls() -> TlsConfig {
    // ring builds far sooner than aws-lc. It lacks post-quantum ciphers, which public files with known hashes do not need.
    #[allow(deprecated)]
    let provider = rustls::crypto::ring::default_provider().into();
    TlsConfig::builder().root_certs(roots()).unversioned_rustls_crypto_provider(provider).build()
}

/// `CURL_CA_BUNDLE`, else `SSL_CERT_FILE` and `SSL_CERT_DIR`, else the system's, else Mozilla's.
fn roots() -> RootCerts {
    let bundle =
        std::env::var_os("CURL_CA_BUNDLE").and_then(|path| std::fs::read(path).ok()).unwrap_or_default();
    let certificate =
        |item| if let Ok(PemItem::Certificate(certificate)) = item { Some(certificate) } else { None };
    let mut roots: Vec<_> = parse_pem(&bundle).filter_map(certificate).collect();
    if roots.is_empty() {
        let native = rustls_native_certs::load_native_certs().certs;
        roots.extend(native.iter().map(|der| Certificate::from_der(der).to_owned()));
    }
    if roots.is_empty() { RootCerts::WebPki } else { RootCerts::Specific(roots.into()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_proxy_is_the_one_that_curl_takes() {
        let host = |url: &str, variables: &[(&str, &str)]| {
            let variable =
                |name: &str| variables.iter().find(|own| own.0 == name).map(|own| own.1.to_owned());
            proxy(&url.parse().unwrap(), variable).unwrap().map(|proxy| proxy.host().to_owned())
        };
        let all = [("ALL_PROXY", "all:1"), ("HTTPS_PROXY", "http://secure:1"), ("http_proxy", "")];
        assert_eq!(host("https://a.example/x", &all).unwrap(), "secure");
        assert_eq!(host("http://a.example/x", &all).unwrap(), "all");
        assert_eq!(host("http://a.example/x", &all[1..]), None);
        let but = [all[0], ("NO_PROXY", "other , .Lab.example  10.1.0.0/16,::1")];
        for (url, is_direct) in [
            ("http://lab.example", true),
            ("https://data.lab.example:8443", true),
            ("http://biolab.example", false),
            ("http://10.1.200.3", true),
            ("http://10.2.0.3", false),
            ("http://[::1]:80", true),
        ] {
            assert_eq!(host(url, &but).is_none(), is_direct, "{url}");
        }
    }
}
