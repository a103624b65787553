//! Downloads over TLS, from a server on loopback whose certificate is made here.

use std::io::{Read, Write};
use std::net::TcpListener;
use std::process::Command;
use std::sync::Arc;

use rustls::pki_types::PrivateKeyDer;
use rustls::{ServerConfig, ServerConnection, StreamOwned};

use crate::support::Desk;

/// A name that no resolver knows, so only the proxy can reach it.
const HIDDEN: &str = "mirror.invalid";
const MODEL: &str = r#"<sbml level="3"><model/></sbml>"#;

fn head(stream: &mut impl Read) -> Option<String> {
    let (mut head, mut byte) = (String::new(), [0]);
    while !head.ends_with("\r\n\r\n") {
        stream.read_exact(&mut byte).ok()?;
        head.push(byte[0].into());
    }
    Some(head)
}

/// Serves the model, after a proxy's greeting if `is_proxy`. Writes `trusted.pem`, and returns the port.
fn serve(desk: &Desk, is_proxy: bool) -> u16 {
    let made =
        rcgen::generate_simple_self_signed(["127.0.0.1".to_owned(), HIDDEN.to_owned()]).unwrap();
    std::fs::write(desk.path("trusted.pem"), made.cert.pem()).unwrap();
    #[allow(deprecated, reason = "it is the provider that the program has")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let key = PrivateKeyDer::Pkcs8(made.signing_key.serialize_der().into());
    let config = ServerConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .unwrap();
    let config = Arc::new(
        config.with_no_client_auth().with_single_cert(vec![made.cert.der().clone()], key).unwrap(),
    );
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    std::thread::spawn(move || {
        for mut stream in listener.incoming().take(2).map(Result::unwrap) {
            if is_proxy {
                assert!(head(&mut stream).unwrap().starts_with(&format!("CONNECT {HIDDEN}:443 ")));
                stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n").unwrap();
            }
            let mut secured =
                StreamOwned::new(ServerConnection::new(config.clone()).unwrap(), stream);
            if head(&mut secured).is_some() {
                write!(
                    secured,
                    "HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n{MODEL}",
                    MODEL.len()
                )
                .unwrap();
            }
        }
    });
    port
}

#[test]
fn a_server_is_trusted_only_by_its_certificate_with_or_without_a_proxy() {
    for is_proxy in [false, true] {
        let desk = Desk::new();
        let own = format!("127.0.0.1:{}", serve(&desk, is_proxy));
        let mut command = Command::new(env!("CARGO_BIN_EXE_hdmed"));
        command
            .current_dir(desk.path(""))
            .env_clear()
            .envs(is_proxy.then(|| ("HTTPS_PROXY", format!("http://{own}"))))
            .env("all_proxy", "socks5://127.0.0.1:1");
        command.args([
            "fetch",
            "human-gem",
            "--release",
            "1.18.0",
            "--out",
            "gem",
            "--base-url",
            &format!("https://{}", if is_proxy { HIDDEN } else { &own }),
        ]);

        if is_proxy {
            let output = command.env_remove("HTTPS_PROXY").output().unwrap();
            assert!(
                String::from_utf8(output.stderr)
                    .unwrap()
                    .contains("all_proxy does not name an HTTP proxy")
            );
            command.env("HTTPS_PROXY", format!("http://{own}"));
        }
        let refused = String::from_utf8(command.output().unwrap().stderr).unwrap();
        assert!(refused.contains("certificate") && refused.contains("SSL_CERT_FILE"), "{refused}");
        assert!(!desk.path("gem/Human-GEM-1.18.0.xml").exists());
        let trusted = command.env("SSL_CERT_FILE", "trusted.pem").output().unwrap();
        assert!(trusted.status.success(), "{}", String::from_utf8_lossy(&trusted.stderr));
        assert_eq!(desk.read("gem/Human-GEM-1.18.0.xml"), MODEL);
    }
}
