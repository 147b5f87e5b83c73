//! Why a text is no pattern, with a mark at the fault.

use treering_syntax::Language;

use crate::holes::is_word;

/// Why a text is no pattern.
#[derive(Clone, Debug)]
pub struct PatternError {
    pub(crate) cause: String,
    /// The pattern, and the offset of the fault in it.
    place: Option<(String, usize)>,
}

impl PatternError {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), place: None }
    }

    pub(crate) fn syntax(language: &Language, text: &str, offset: usize) -> Self {
        let offset = text.floor_char_boundary(offset);
        let word = text[offset..].bytes().take_while(|&byte| is_word(byte)).count();
        let fault = match &text[offset..text.ceil_char_boundary(offset + word.max(1))] {
            "" => "it ends too soon".into(),
            token => format!("`{token}` cannot stand here"),
        };
        Self { cause: format!("the pattern is not {}: {fault}", language.name()), place: Some((text.into(), offset)) }
    }

    /// How much of the pattern was understood.
    pub(crate) fn reach(&self) -> usize {
        self.place.as_ref().map_or(usize::MAX, |place| place.1)
    }
}

impl std::fmt::Display for PatternError {
    /// The cause, and below it the pattern's line with a mark under the fault.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.cause)?;
        let Some((text, offset)) = &self.place else { return Ok(()) };
        let start = text[..*offset].rfind('\n').map_or(0, |end| end + 1);
        let line = text[start..].lines().next().unwrap_or_default().replace('\t', " ");
        if text.contains('\n') {
            write!(f, ", in line {}", text[..start].matches('\n').count() + 1)?;
        }
        write!(f, "\n  {line}\n  {:>1$}", "^", text[start..*offset].chars().count() + 1)
    }
}

impl std::error::Error for PatternError {}
