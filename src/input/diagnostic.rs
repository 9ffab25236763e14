//! A message about a place in a file.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

/// An error or warning about input: the file, the line and the cause.
///
/// `{}` prints one line, `file:line:column: cause`. `{:#}` also shows the line, with carets.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    file: String,
    message: String,
    is_warning: bool,
    /// The file is well formed, but beyond a limit of ours.
    is_unsupported: bool,
    excerpt: Option<Excerpt>,
}

/// The part of a line that a message is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Excerpt {
    line: u64,
    column: u64,
    text: String,
    span: Range<usize>,
}

pub(super) fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

impl Excerpt {
    /// Bytes of a line shown on either side of the place.
    const CONTEXT: usize = 60;

    /// The place lies between `before` and `after`, and `marked` bytes of `after` get carets.
    pub(super) fn new(line: u64, column: u64, before: &[u8], after: &[u8], marked: usize) -> Self {
        let in_line = |byte: &&u8| !is_line_end(**byte);
        let left = before.iter().rev().take(Self::CONTEXT).take_while(in_line).count();
        let right = after.iter().take(Self::CONTEXT).take_while(in_line).count();
        let (marked, rest) = after[..right].split_at(marked.min(right));
        let mut text = if left == Self::CONTEXT { "...".to_owned() } else { String::new() };
        text +=
            String::from_utf8_lossy(&before[before.len() - left..]).trim_start_matches('\u{FFFD}');
        let start = text.len();
        text += &String::from_utf8_lossy(marked);
        let span = start..text.len();
        text += String::from_utf8_lossy(rest).trim_end_matches('\u{FFFD}');
        Self { line, column, text, span }
    }
}

impl Diagnostic {
    pub(crate) fn about_file(file: &str, message: impl Into<String>) -> Self {
        let (file, message) = (file.to_owned(), message.into());
        Self(Box::new(Details {
            file,
            message,
            is_warning: false,
            is_unsupported: false,
            excerpt: None,
        }))
    }

    /// A warning that a file without a header has not one `what`.
    pub(crate) fn about_empty_file(file: &str, what: &str) -> Self {
        Self::about_file(file, format!("there is no {what}; the file may be cut short"))
            .into_warning()
    }

    pub(super) fn at(mut self, excerpt: Excerpt) -> Self {
        self.0.excerpt = Some(excerpt);
        self
    }

    /// An error about a whole line that was read long ago, and that `text` stands for.
    pub(crate) fn about_line(file: &str, line: u64, text: String, message: String) -> Self {
        Self::about_file(file, message).at(Excerpt { line, column: 1, span: 0..text.len(), text })
    }

    /// Moves the carets to `word`, if the line has it.
    pub(crate) fn marking(mut self, word: &str) -> Self {
        if let Some(excerpt) = &mut self.0.excerpt
            && let Some(start) = excerpt.text.find(word).filter(|_| !word.is_empty())
        {
            excerpt.span = start..start + word.len();
            excerpt.column = excerpt.text[..start].chars().count() as u64 + 1;
        }
        self
    }

    /// A warning at this place, a header, if it declares another number of `what` than was found.
    pub(crate) fn miscount(&self, what: &str, declared: u64, found: u64) -> Option<Self> {
        let mut warning = (declared != found).then(|| self.clone().into_warning())?;
        warning.0.message = format!(
            "the header's {what} count is {declared}, but the file has {found}; it may be cut short"
        );
        Some(warning)
    }

    pub(crate) fn into_warning(mut self) -> Self {
        self.0.is_warning = true;
        self
    }

    pub(crate) fn into_unsupported(mut self) -> Self {
        self.0.is_unsupported = true;
        self
    }

    pub(crate) fn is_unsupported(&self) -> bool {
        self.0.is_unsupported
    }

    pub(crate) fn into_error(mut self) -> Self {
        self.0.is_warning = false;
        self
    }

    /// The name of the file.
    #[must_use]
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The cause, without the place.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line, counted from 1, unless the message is about the file as a whole.
    #[must_use]
    pub fn line(&self) -> Option<u64> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.line)
    }

    /// The column, counted from 1, unless the message is about the file as a whole.
    #[must_use]
    pub fn column(&self) -> Option<u64> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.column)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { file, message, is_warning, excerpt, .. } = &*self.0;
        let headline = match excerpt {
            Some(Excerpt { line, column, .. }) => format!("{file}:{line}:{column}: {message}"),
            None => format!("{file}: {message}"),
        };
        if !f.alternate() {
            return f.write_str(&headline);
        }
        let level = if *is_warning { Level::WARNING } else { Level::ERROR };
        let snippet = excerpt.iter().map(|excerpt| {
            Snippet::source(&excerpt.text)
                .line_start(excerpt.line as usize)
                .annotation(AnnotationKind::Primary.span(excerpt.span.clone()))
        });
        f.write_str(&Renderer::plain().render(&[level.primary_title(headline).elements(snippet)]))
    }
}

impl std::error::Error for Diagnostic {}
