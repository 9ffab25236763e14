//! Sequents as they are printed: `p → q, ¬q ⊢ ¬p`.

use std::ops::Range;

use super::lexer::{Lexer, Token};
use super::{Formula, Logic, expand};
use crate::input::{Diagnostic, Source, Text};

/// The last two need a space after them, since `p |-q` is a formula.
const TURNSTILES: [&str; 6] = ["⊢", "⊨", "⊧", "∴", "|- ", "|= "];

/// The stretches between the commas that are in no bracket, and not among a quantifier's variables.
fn between_commas(text: &Text, whole: Range<usize>) -> Result<Vec<Range<usize>>, Diagnostic> {
    let (mut lexer, mut parts, mut start) =
        (Lexer::new(text, whole.clone()), Vec::new(), whole.start);
    let (mut depth, mut is_binding, mut is_empty) = (0_usize, false, true);
    loop {
        let lexeme = lexer.next()?;
        match lexeme.token {
            Token::End if is_empty && parts.is_empty() => return Ok(parts),
            Token::End => break,
            Token::Open(_) => depth += 1,
            Token::Close(_) => depth = depth.saturating_sub(1),
            Token::Quantifier(_) | Token::Colon if depth == 0 => {
                is_binding = lexeme.token != Token::Colon;
            }
            Token::Comma if depth == 0 && !is_binding => {
                parts.push(start..lexeme.span.range().start);
                start = lexeme.span.range().end;
            }
            _ => {}
        }
        is_empty = false;
    }
    parts.push(start..whole.end);
    Ok(parts)
}

impl Logic {
    /// Reads premises with commas between them, a turnstile (`⊢`, `⊨`, `∴`, `|-` or `|=`), and a conclusion. With
    /// no turnstile, all is the conclusion.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn read_sequent(
        &self,
        source: Source<'_>,
    ) -> Result<(Vec<Formula<'_>>, Formula<'_>), Diagnostic> {
        let text = source.read_text()?;
        let formulas = |range: Range<usize>| -> Result<Vec<_>, Diagnostic> {
            Ok(expand::statements(self, &text, range)?
                .iter()
                .map(|statement| statement.formula)
                .collect())
        };
        // One in a comment or in a name is no turnstile, and then the whole is a formula.
        let whole = formulas(0..text.content.len());
        let turnstile =
            TURNSTILES.iter().find_map(|sign| Some((text.content.rfind(sign)?, sign.len())));
        let Some((at, length)) = turnstile.filter(|&(at, _)| {
            whole.is_err()
                || text.content[at..].starts_with('|') && !text.content.contains(['#', '/', '"'])
        }) else {
            return Ok((Vec::new(), self.all(whole?)));
        };
        let premises = between_commas(&text, 0..at)?
            .into_iter()
            .map(formulas)
            .collect::<Result<Vec<_>, _>>()?;
        Ok((premises.concat(), self.all(formulas(at + length..text.content.len())?)))
    }
}
