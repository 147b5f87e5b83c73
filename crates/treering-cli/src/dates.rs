//! Dates as git's users spell them. One with no zone is in UTC, so that a command selects the same commits anywhere.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;

const DAYS: &[&str] = &[
    "%F",
    "%Y/%m/%d",
    "%Y.%m.%d",
    "%m/%d/%Y",
    "%d.%m.%Y",
    "%b %d %Y",
    "%b %d, %Y",
    "%d %b %Y",
    "%B %d %Y",
    "%B %d, %Y",
    "%d %B %Y",
];

fn day(text: &str) -> Option<Date> {
    let is_compact = text.len() == 8 && text.bytes().all(|byte| byte.is_ascii_digit());
    let days = DAYS.iter().filter_map(|format| Date::strptime(format, text).ok());
    if is_compact { text.parse().ok() } else { days.into_iter().find(|day| day.year() >= 1000) }
}

/// A time in Unix seconds. A day stands for its first or its last second.
fn time(text: &str, end_of_day: bool) -> Result<i64, &'static str> {
    let (text, now) = (text.trim(), Timestamp::now().to_zoned_datetime(TimeZone::UTC));
    let utc = |time: DateTime| time.to_zoned_datetime(TimeZone::UTC).ok().map(|zoned| zoned.timestamp().as_second());
    let ago = || {
        let span = text.replace('.', " ").parse::<jiff::Span>().ok().filter(|span| span.is_negative())?;
        Some(now.checked_add(span).ok()?.timestamp().as_second())
    };
    (text.strip_prefix('@').and_then(|seconds| seconds.parse().ok()))
        .or_else(|| Some(text.replace(" +", "+").replace(" -", "-").parse::<Timestamp>().ok()?.as_second()))
        .or_else(|| Some(utc(day(text)?.into())? + if end_of_day { 86_399 } else { 0 }))
        .or_else(|| utc(text.parse().ok()?))
        .or_else(ago)
        .or_else(|| Some(gix_date::parse(text, Some(now.clone())).ok()?.seconds))
        .ok_or("give 2024-03-01, `2024-03-01 12:00:00 +0100`, `6 months ago`, yesterday or @UNIX_SECONDS")
}

pub fn since(text: &str) -> Result<i64, &'static str> {
    time(text, false)
}

pub fn until(text: &str) -> Result<i64, &'static str> {
    time(text, true)
}
