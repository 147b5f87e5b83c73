//! The encodings that commits declare, by the names that iconv has for them.

use encoding_rs::Encoding;
use oem_cp::code_table::DECODING_TABLE_CP_MAP;
use oem_cp::code_table_type::TableType;

pub(super) enum Declared {
    Web(&'static Encoding),
    Dos(&'static TableType),
}

impl Declared {
    pub(super) fn named(name: &str) -> Option<Self> {
        let bare: String = name
            .split("//")
            .next()?
            .chars()
            .filter(char::is_ascii_alphanumeric)
            .collect::<String>()
            .to_ascii_lowercase();
        let page =
            ["cp", "ibm", "ms", "windows", ""].iter().find_map(|prefix| bare.strip_prefix(prefix)?.parse::<u16>().ok());
        let label = match (&*bare, page) {
            (_, Some(932 | 943)) | ("shiftjis" | "sjiswin" | "sjisopen" | "windows31j", _) => "shift_jis".into(),
            (_, Some(936)) | ("euccn", _) => "gbk".into(),
            (_, Some(949)) | ("euckr" | "uhc", _) => "euc-kr".into(),
            (_, Some(950)) | ("big5hkscs", _) => "big5".into(),
            (_, Some(51932)) | ("eucjp" | "ujis" | "eucjpms" | "eucjpwin", _) => "euc-jp".into(),
            (_, Some(65001)) | ("utf8mac", _) => "utf-8".into(),
            (_, Some(page @ (874 | 1250..=1258))) => format!("windows-{page}"),
            ("iso2022jp", _) => "iso-2022-jp".into(),
            ("koi8r", _) => "koi8-r".into(),
            ("koi8u", _) => "koi8-u".into(),
            ("latin9", _) => "iso-8859-15".into(),
            ("macroman", _) => "macintosh".into(),
            ("maccyrillic", _) => "x-mac-cyrillic".into(),
            ("tis620", _) => "tis-620".into(),
            _ => bare.clone(),
        };
        let web = [name, &label].iter().find_map(|label| Encoding::for_label(label.as_bytes()));
        // A commit's headers are ASCII, so it cannot be in UTF-16.
        let web = web.filter(|encoding| encoding.output_encoding() == *encoding);
        web.map(Self::Web).or_else(|| DECODING_TABLE_CP_MAP.get(&page?).map(Self::Dos))
    }

    pub(super) fn decode(&self, bytes: &[u8]) -> Option<String> {
        match self {
            Self::Web(encoding) => encoding.decode_without_bom_handling_and_without_replacement(bytes).map(Into::into),
            Self::Dos(table) => table.decode_string_checked(bytes),
        }
    }
}
