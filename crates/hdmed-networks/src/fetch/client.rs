//! Polite HTTP: one request at a time, spaced out, with limits and no redirects.

use std::sync::Arc;
use std::time::{Duration, Instant};

use hdmed_files::Error;
use ureq::tls::{Certificate, RootCerts, TlsConfig, TlsProvider};

use super::proxy;

/// From the end of one request to the start of the next, which keeps under KEGG's three a second.
const PAUSE: Duration = Duration::from_millis(350);
const MAX_BYTES: u64 = 256 << 20;

pub(super) struct Client {
    agent: ureq::Agent,
    base: String,
    last: Option<Instant>,
}

impl Client {
    pub(super) fn new(base: &str) -> Result<Self, Error> {
        #[allow(
            deprecated,
            reason = "the post-quantum provider takes minutes to build, to guard only public data"
        )]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder()
            .provider(TlsProvider::Rustls)
            .root_certs(trusted_roots())
            .unversioned_rustls_crypto_provider(provider)
            .build();
        let proxy =
            proxy::for_url(base).map_err(|fault| Error::download(base.to_owned(), fault))?;
        let config = ureq::Agent::config_builder()
            .tls_config(tls)
            .proxy(proxy)
            .user_agent(concat!("hdmed/", env!("CARGO_PKG_VERSION")))
            .http_status_as_error(false)
            .max_redirects(0)
            .timeout_connect(Some(Duration::from_secs(30)))
            .timeout_recv_response(Some(Duration::from_secs(120)))
            .timeout_global(Some(Duration::from_secs(1800)));
        Ok(Self {
            agent: config.build().into(),
            base: base.trim_end_matches('/').to_owned(),
            last: None,
        })
    }

    pub(super) fn error(&self, path: &str, message: impl Into<String>) -> Error {
        Error::download(format!("{}/{path}", self.base), message.into())
    }

    /// The body, or `None` if the server has no such thing.
    pub(super) fn get(&mut self, path: &str) -> Result<Option<Vec<u8>>, Error> {
        self.get_unless(path, &[404])
    }

    /// The body, or `None` for one of these statuses.
    pub(super) fn get_unless(
        &mut self,
        path: &str,
        absent: &[u16],
    ) -> Result<Option<Vec<u8>>, Error> {
        if let Some(last) = self.last {
            std::thread::sleep(PAUSE.saturating_sub(last.elapsed()));
        }
        let mut location = None;
        let reply =
            self.agent.get(format!("{}/{path}", self.base)).call().and_then(|mut response| {
                let status = response.status().as_u16();
                location = response
                    .headers()
                    .get("location")
                    .and_then(|own| own.to_str().ok())
                    .map(hdmed_table::quote);
                Ok((
                    status,
                    if status == 200 {
                        response.body_mut().with_config().limit(MAX_BYTES).read_to_vec()?
                    } else {
                        Vec::new()
                    },
                ))
            });
        self.last = Some(Instant::now());
        const RESUME: &str = "What has arrived is kept, and the same command goes on from there";
        match reply {
            Ok((200, body)) => Ok(Some(body)),
            Ok((status, _)) if absent.contains(&status) => Ok(None),
            Ok((403, _)) => Err(self.error(path, "the server refuses access (403), so nothing more was asked. Check its terms of use before you try again")),
            Ok((status @ 300..400, _)) => {
    let place = location.unwrap_or_else(|| "another address".to_owned());
    Err(self.error(path, format!("the server sends the request on to {place} ({status}), which is not followed. If you trust that address, give its part before /{path} as the base URL")))
}
Ok((status, _)) => Err(self.error(path, format!("the server answered {status}. {RESUME}"))),
            Err(error) => Err(self.error(path, format!("{error}. {}. {RESUME}", self.advice(&error)))),
        }
    }

    fn advice(&self, error: &ureq::Error) -> String {
        match self.agent.config().proxy() {
            _ if is_of_certificate(error) => {
                "If your institution inspects traffic, add its certificate to the system's store, or name its PEM file in SSL_CERT_FILE".to_owned()
            }
            Some(proxy) => format!("The environment names the proxy {}:{}", proxy.host(), proxy.port()),
            None => "If you are behind a proxy, name it in HTTPS_PROXY".to_owned(),
        }
    }
}

fn is_of_certificate(error: &ureq::Error) -> bool {
    let cause = match error {
        ureq::Error::Rustls(cause) => Some(cause),
        ureq::Error::Io(error) => error.get_ref().and_then(|cause| cause.downcast_ref()),
        _ => None,
    };
    matches!(cause, Some(rustls::Error::InvalidCertificate(_)))
}

/// The system's store, or what `SSL_CERT_FILE` and `SSL_CERT_DIR` name; and Mozilla's list, for
/// systems that have none.
fn trusted_roots() -> RootCerts {
    let own = rustls_native_certs::load_native_certs().certs;
    let all = own.iter().chain(webpki_root_certs::TLS_SERVER_ROOT_CERTS);
    RootCerts::new_with_certs(&Vec::from_iter(
        all.map(|root| Certificate::from_der(root).to_owned()),
    ))
}
