//! Who may ask, and the headers of every answer.

use std::net::IpAddr;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use subtle::ConstantTimeEq;

use crate::Config;
use crate::error::{Failure, Result};
use crate::state::Shared;

/// The most bytes in a request's body.
pub(crate) const BODY: usize = 64 << 10;
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
                      form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

fn is_loopback(host: &str) -> bool {
    let Ok(authority) = host.parse::<Authority>() else { return false };
    let name = authority.host().trim_matches(['[', ']']);
    name.eq_ignore_ascii_case("localhost") || name.parse::<IpAddr>().is_ok_and(|ip| ip.is_loopback())
}

fn admit(config: &Config, path: &str, headers: &HeaderMap) -> Result<()> {
    let text = |name| headers.get(name).map(|value: &HeaderValue| value.to_str().unwrap_or_default());
    let (token, host) = (config.token.as_deref(), text(header::HOST).unwrap_or_default());
    let is_public = |name: &String| {
        host.eq_ignore_ascii_case(name)
            || host.parse::<Authority>().is_ok_and(|host| host.host().eq_ignore_ascii_case(name))
    };
    // Else another site could point its own name at this machine, and read the answers.
    if config.address.ip().is_loopback() && !is_loopback(host) && !config.public_hosts.iter().any(is_public) {
        return Err(Failure::forbidden(
            "on loopback, the Host must be localhost, a loopback address or a --public-host",
        ));
    }
    if text(header::ORIGIN).is_some_and(|origin| origin.split_once("://").is_none_or(|(_, rest)| rest != host)) {
        return Err(Failure::forbidden("pages of another Origin may not use this service"));
    }
    // The pages hold no data, and ask for the token themselves.
    let open = path == "/api/health" || !(path.starts_with("/api/") || path == "/metrics");
    let given = text(header::AUTHORIZATION).and_then(|value| value.split_once(' '));
    let given = given.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")).map_or("", |(_, token)| token.trim());
    if open || token.is_none_or(|token| token.as_bytes().ct_eq(given.as_bytes()).into()) {
        return Ok(());
    }
    Err(Failure::new(StatusCode::UNAUTHORIZED, "send the service's token as `Authorization: Bearer TOKEN`"))
}

/// axum refuses a bad body or query in plain text, and the API speaks JSON.
async fn as_failure(response: Response) -> Response {
    let status = response.status();
    let is_json = response.headers().get(header::CONTENT_TYPE).is_some_and(|kind| kind == "application/json");
    if !status.is_client_error() || is_json {
        return response;
    }
    let body = axum::body::to_bytes(response.into_body(), BODY).await.unwrap_or_default();
    let cause = match status {
        StatusCode::PAYLOAD_TOO_LARGE => format!("a body may have at most {} bytes", BODY),
        _ if body.is_empty() => status.to_string(),
        _ => String::from_utf8_lossy(&body).into(),
    };
    Failure::new(status, cause).into_response()
}

pub(crate) async fn guard(State(app): Shared, request: Request, next: Next) -> Response {
    let mut response = match admit(&app.config, request.uri().path(), request.headers()) {
        Ok(()) => as_failure(next.run(request).await).await,
        Err(failure) => failure.into_response(),
    };
    if response.status() == StatusCode::UNAUTHORIZED {
        response.headers_mut().insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer realm=\"treering\""));
    }
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "no-cache"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}
