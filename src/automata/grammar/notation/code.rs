//! What yacc and ANTLR have in common: comments as in C, and blocks of program text that are passed over.

use crate::automata::scan::Scan;

/// Takes spaces and comments.
pub(super) fn skip_blanks(rest: &mut &str) -> Result<(), &'static str> {
    loop {
        rest.take_while(|c| c.is_whitespace() || c == '\x1A');
        if rest.starts_with("/*") {
            *rest = rest[2..].split_once("*/").ok_or("this comment is never closed")?.1;
        } else if rest.take("//") {
            rest.take_while(|c| c != '\n');
        } else {
            return Ok(());
        }
    }
}

/// After a quote, takes what is before the next that has no backslash, and that; `None` if the line has none.
pub(super) fn take_quoted<'a>(rest: &mut &'a str, quote: char) -> Option<&'a str> {
    let mut is_escaped = false;
    let end = rest.find(|c| {
        let was_escaped = std::mem::replace(&mut is_escaped, false);
        is_escaped = c == '\\' && !was_escaped;
        !was_escaped && (c == quote || c == '\n')
    })?;
    rest[end..].starts_with(quote).then(|| &rest.take_bytes(end + 1)[..end])
}

/// After an `open` bracket, takes all up to its `close`. Those in strings and comments do not count.
pub(super) fn skip_block(rest: &mut &str, [open, close]: [char; 2]) -> Result<(), &'static str> {
    let mut depth = 1_usize;
    while depth > 0 {
        skip_blanks(rest)?;
        match rest.take_char().ok_or("this bracket is never closed")? {
            '\\' => _ = rest.take_char(),
            quote @ ('"' | '\'') => _ = take_quoted(rest, quote),
            c if c == open => depth += 1,
            c if c == close => depth -= 1,
            _ => {}
        }
    }
    Ok(())
}
