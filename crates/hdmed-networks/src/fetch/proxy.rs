//! The proxy that the environment names. A request goes through it, or is not made.

use ureq::http::Uri;
use ureq::{Proxy, ProxyProtocol};

/// The variable of the address's own scheme comes first, as it does for curl. The error is a message.
pub(super) fn for_url(url: &str) -> Result<Option<Proxy>, String> {
    let uri: Uri = url.parse().map_err(|_| "this is not an address".to_owned())?;
    let is_local = matches!(uri.host(), Some("127.0.0.1" | "localhost" | "[::1]"));
    // ureq's own choice of proxy is not used, but it has read NO_PROXY.
    if is_local || Proxy::try_from_env().is_some_and(|proxy| proxy.is_no_proxy(&uri)) {
        return Ok(None);
    }
    let order = match uri.scheme_str() {
        Some("http") => ["HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY"],
        _ => ["HTTPS_PROXY", "ALL_PROXY", "HTTP_PROXY"],
    };
    let mut names = order.into_iter().flat_map(|name| [name.to_owned(), name.to_lowercase()]);
    let set = |name: String| {
        std::env::var(&name).ok().filter(|value| !value.is_empty()).map(|value| (name, value))
    };
    let Some((name, value)) = names.find_map(set) else { return Ok(None) };
    let is_http =
        |proxy: &Proxy| matches!(proxy.protocol(), ProxyProtocol::Http | ProxyProtocol::Https);
    // The value may hold a password, so it is not shown.
    let refusal = || {
        format!(
            "{name} does not name an HTTP proxy, which is the only kind that hdmed can use; name one in HTTPS_PROXY"
        )
    };
    Proxy::new(&value).ok().filter(is_http).map(Some).ok_or_else(refusal)
}
