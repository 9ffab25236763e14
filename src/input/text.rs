//! A whole file in memory, and errors that point at any part of it.

use std::ops::Range;

use super::Diagnostic;
use super::diagnostic::Excerpt;

/// Text with LF line ends. Bytes that were not UTF-8 have become U+FFFD, which is harmless in a
/// comment and an error anywhere else.
pub(crate) struct Text {
    pub name: String,
    pub content: String,
}

impl Text {
    /// So that an offset fits 32 bits, even if every byte is replaced by three.
    pub(super) const MAX_BYTES: u64 = 1 << 30;

    pub(super) fn from_bytes(name: String, bytes: Vec<u8>) -> Self {
        let mut content = String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned());
        if content.contains('\r') {
            content = content.replace("\r\n", "\n").replace('\r', "\n");
        }
        Self { name, content }
    }

    /// An error about a slice of the content.
    pub fn error_in(&self, part: &str, message: impl Into<String>) -> Diagnostic {
        self.error(self.span_of(part), message)
    }

    /// An error at a line and column, both counted from 1, as other parsers give them.
    pub fn error_at(&self, line: usize, column: usize, message: impl Into<String>) -> Diagnostic {
        let line =
            self.content.split('\n').nth(line.saturating_sub(1)).unwrap_or(&self.content[..0]);
        let offset =
            line.char_indices().nth(column.saturating_sub(1)).map_or(line.len(), |found| found.0);
        self.error_in(&line[offset..offset], message)
    }

    /// The content as a JSON object.
    #[cfg(any(feature = "automata", feature = "schedule"))]
    pub fn json(&self) -> Result<serde_json::Map<String, serde_json::Value>, Diagnostic> {
        serde_json::from_str(&self.content).map_err(|error| {
            let message = error.to_string();
            let cause = message.split(" at line ").next().unwrap_or_default();
            self.error_at(
                error.line(),
                error.column(),
                format!("this is not a JSON object: {cause}"),
            )
        })
    }

    /// Where a slice of the content lies in it.
    pub fn span_of(&self, part: &str) -> Range<usize> {
        let start = part.as_ptr().addr() - self.content.as_ptr().addr();
        start..start + part.len()
    }

    /// The line, counted from 1, that holds `offset`.
    fn line_of(&self, offset: usize) -> u64 {
        self.content[..offset].matches('\n').count() as u64 + 1
    }

    pub fn error(&self, span: Range<usize>, message: impl Into<String>) -> Diagnostic {
        let (before, after) = self.content.split_at(span.start);
        let column = before.chars().rev().take_while(|&c| c != '\n').count() as u64 + 1;
        let line = self.line_of(span.start);
        let excerpt = Excerpt::new(line, column, before.as_bytes(), after.as_bytes(), span.len());
        Diagnostic::about_file(&self.name, message).at(excerpt)
    }
}
