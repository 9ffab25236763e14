//! XML, with located errors and a limit on nesting.

use roxmltree::Document;

use super::{Diagnostic, Text};

/// Elements nested deeper than this would overflow the XML parser's stack.
const MAX_DEPTH: usize = 200;

pub(crate) fn parse(text: &Text) -> Result<Document<'_>, Diagnostic> {
    let mut depth = 0_usize;
    for tag in text.content.split('<').skip(1) {
        let is_whole = tag.starts_with(['?', '!'])
            || tag
                .split('>')
                .next()
                .is_some_and(|t| t.ends_with('/') && t.matches('"').count() % 2 == 0);
        depth = if tag.starts_with('/') {
            depth.saturating_sub(1)
        } else {
            depth + usize::from(!is_whole)
        };
        if depth > MAX_DEPTH {
            return Err(
                text.error_in(&tag[..0], format!("elements may be nested {MAX_DEPTH} deep"))
            );
        }
    }
    Document::parse(&text.content).map_err(|error| {
        let place = error.pos();
        text.error_at(
            place.row as usize,
            place.col as usize,
            format!("this is not well-formed XML: {error}"),
        )
    })
}
