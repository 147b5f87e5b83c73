//! Between a file's bytes and the UTF-8 that the DAG holds.
//!
//! An encoding is accepted only if it gives the bytes back. Windows-1252 always does, so it is the
//! last resort.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252, X_USER_DEFINED};

/// A text encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Encoding(&'static encoding_rs::Encoding);

/// As much as git reads to tell text from binary data.
const SAMPLE: usize = 8000;

impl Encoding {
    /// UTF-8, with or without a byte-order mark.
    pub const UTF_8: Self = Self(UTF_8);
    /// What a file is read as when nothing else fits.
    pub const FALLBACK: Self = Self(WINDOWS_1252);

    /// UTF-8 with stray bytes, each of which stands in the text as U+F700 plus its value.
    pub(crate) const NEARLY_UTF_8: Self = Self(X_USER_DEFINED);

    /// The encoding with this name, such as `shift_jis`, `gbk` or `latin1`.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_ascii_lowercase();
        // Common spellings that the Encoding Standard lacks.
        let name = match &*name {
            "latin-1" => "latin1",
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            name => name,
        };
        let found = Self(encoding_rs::Encoding::for_label_no_replacement(name.as_bytes())?);
        // An encoding with shift states has no offset for each character.
        (found.0.is_ascii_compatible() || found.is_utf16()).then_some(found)
    }

    /// Its standard name.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// Whether it is either kind of UTF-16.
    pub fn is_utf16(self) -> bool {
        self.0 == UTF_16LE || self.0 == UTF_16BE
    }

    /// The text of a file and its encoding, or `None` for binary data. `legacy` is tried for a
    /// file that is not Unicode, and then a guess. A byte-order mark stays in the text.
    pub fn detect(bytes: &[u8], legacy: Option<Self>) -> Option<(Self, Cow<'_, str>)> {
        let nearly = std::iter::once_with(|| is_nearly_utf8(bytes).then_some(Self::NEARLY_UTF_8));
        let guessed = std::iter::once_with(|| Some(Self::guess(bytes)));
        let candidates = [utf16_by_look(bytes), Some(Self::UTF_8), legacy]
            .into_iter()
            .chain(nearly)
            .chain(guessed)
            .chain([Some(Self::FALLBACK)]);
        let found = candidates.flatten().find_map(|encoding| Some((encoding, encoding.decode(bytes)?)));
        found.filter(|(_, text)| !is_binary(text.as_bytes()))
    }

    /// The legacy encoding that text most looks like.
    pub fn guess(bytes: &[u8]) -> Self {
        /// The most bytes that are weighed.
        const EVIDENCE: usize = 64 << 10;
        let lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
        let sample: Vec<u8> = lines.flatten().copied().take(EVIDENCE).collect();
        // A few lone letters fit any alphabet, and the guess would change from one version to the next.
        let has_word = sample.split(u8::is_ascii).any(|run| run.len() >= 4);
        if is_binary(bytes) || (!has_word && sample.iter().filter(|byte| !byte.is_ascii()).count() < 8) {
            return Self::FALLBACK;
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&sample, sample.len() < EVIDENCE);
        Self(detector.guess(None, Utf8Detection::Deny))
    }

    /// The text of these bytes, with a mark for each that is not in this encoding.
    pub fn decode_lossy(self, bytes: &[u8]) -> String {
        self.0.decode_without_bom_handling(bytes).0.into()
    }

    /// The text of these bytes, if it gives them back.
    pub fn decode(self, bytes: &[u8]) -> Option<Cow<'_, str>> {
        let with_strays = |chunk: std::str::Utf8Chunk<'_>| {
            chunk.valid().to_owned() + &self.0.decode_without_bom_handling(chunk.invalid()).0
        };
        let text = match self == Self::NEARLY_UTF_8 {
            true => Cow::Owned(bytes.utf8_chunks().map(with_strays).collect()),
            false => self.0.decode_without_bom_handling_and_without_replacement(bytes)?,
        };
        (self == Self::UTF_8 || *self.encode(&text) == *bytes).then_some(text)
    }

    /// The bytes of `text` in this encoding.
    pub fn encode(self, text: &str) -> Cow<'_, [u8]> {
        if self.0 == UTF_16LE {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else if self.0 == UTF_16BE {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        } else if self == Self::NEARLY_UTF_8 {
            let stray = |c: char| ('\u{F780}'..='\u{F7FF}').contains(&c).then(|| vec![c as u8]);
            text.chars().flat_map(|c| stray(c).unwrap_or_else(|| c.to_string().into())).collect()
        } else {
            self.0.encode(text).0
        }
    }
}

/// The text of a file that a person saved, without any byte-order mark. `None` for binary data.
pub fn decode_text(bytes: &[u8]) -> Option<String> {
    Encoding::detect(bytes, None).map(|(_, text)| text.trim_start_matches('\u{FEFF}').trim_end_matches('\x1A').into())
}

/// UTF-8 in which a few bytes were saved in another encoding.
fn is_nearly_utf8(bytes: &[u8]) -> bool {
    let count =
        |part: fn(&std::str::Utf8Chunk<'_>) -> usize| bytes.utf8_chunks().map(|chunk| part(&chunk)).sum::<usize>();
    count(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()) > count(|chunk| chunk.invalid().len())
}

/// UTF-16 has a byte-order mark, or a zero in every other byte, since code is mostly ASCII.
fn utf16_by_look(bytes: &[u8]) -> Option<Encoding> {
    if let Some((encoding, _)) = encoding_rs::Encoding::for_bom(bytes) {
        return Some(Encoding(encoding));
    }
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    memchr::memchr(0, sample)?;
    let mostly_ascii = |low: usize| {
        2 * sample.chunks_exact(2).filter(|unit| unit[low] != 0 && unit[1 - low] == 0).count() > sample.len() / 2
    };
    [UTF_16LE, UTF_16BE].into_iter().enumerate().find(|&(low, _)| mostly_ascii(low)).map(|found| Encoding(found.1))
}

/// Real source has the odd control character, even a zero, in a literal. Binary data is full of them.
fn is_binary(text: &[u8]) -> bool {
    let sample = &text[..text.len().min(SAMPLE)];
    let controls: u16 = sample.iter().map(|&byte| u16::from((byte < 9) | ((byte > 13) & (byte < 26)))).sum();
    usize::from(controls) * 50 > sample.len()
}

/// Turns offsets in a file's UTF-8 text into offsets in its stored bytes.
#[derive(Debug, Default)]
pub struct Offsets(Vec<u32>);

impl Offsets {
    pub(crate) fn new(encoding: Encoding, text: &str) -> Self {
        let mut table = Vec::with_capacity(text.len() + 1);
        let mut stored = 0;
        for character in text.chars() {
            table.extend(std::iter::repeat_n(stored, character.len_utf8()));
            stored += match character {
                _ if encoding.is_utf16() => 2 * character.len_utf16(),
                '\0'..='\x7F' => 1,
                _ => encoding.encode(character.encode_utf8(&mut [0; 4])).len(),
            } as u32;
        }
        table.push(stored);
        Self(table)
    }

    /// The offset in the text of the character at or after a stored offset.
    pub fn text(&self, stored: u32) -> u32 {
        if self.0.is_empty() { stored } else { self.0.partition_point(|&at| at < stored) as u32 }
    }

    /// The stored offset. For UTF-8 it is the same.
    #[inline]
    pub fn stored(&self, offset: u32) -> u32 {
        self.0.get(offset as usize).copied().unwrap_or(offset)
    }
}
