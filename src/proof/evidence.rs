//! Tells from its first bytes what kind of evidence a file holds.

use std::fmt;

use super::read::is_binary;
use crate::cnf::dimacs::{foreign, skip_comments};
use crate::input::{Diagnostic, Source, Unpacked};

/// How many bytes are looked at.
pub(super) const HEAD: usize = 1 << 20;

/// What backs an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Evidence {
    /// A solver's `v` lines.
    Model,
    /// A refutation as lemmas and deletions.
    Drat,
    /// A refutation whose lemmas name the clauses that they follow from.
    Lrat,
}

impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Model => "a model",
            Self::Drat => "a DRAT proof",
            Self::Lrat => "an LRAT proof",
        })
    }
}

/// Names the formats of proofs that are not checked.
pub(super) fn refuse_foreign(content: &Unpacked<'_>) -> Result<(), Diagnostic> {
    let mut scanner = Source::new(&content.name, &content.head[..]).scan()?;
    match skip_comments(&mut scanner)? {
        Some(b'o' | b'p') => foreign::refuse(&scanner),
        _ => Ok(()),
    }
}

/// A wrong guess can only make good evidence fail, never bad evidence pass.
pub(super) fn guess(content: &Unpacked<'_>, clauses: usize) -> Evidence {
    if is_binary(content) {
        guess_binary(&content.head, content.head.len() == HEAD, clauses as u64)
    } else {
        // Only solvers' logs open with so many comments.
        let fallback = if content.head.len() == HEAD { Evidence::Model } else { Evidence::Drat };
        guess_text(&content.head, clauses as u64).unwrap_or(fallback)
    }
}

/// An LRAT line is a deletion after a number, or has a new clause number and goes on after its 0.
fn guess_text(head: &[u8], clauses: u64) -> Option<Evidence> {
    let mut scanner = Source::new("", head).scan().ok()?;
    if matches!(skip_comments(&mut scanner).ok()??, b's' | b'S' | b'v' | b'V' | b'U' | b'I') {
        return Some(Evidence::Model);
    }
    let mut is_lrat = || {
        let (negative, id) = scanner.integer("", u64::MAX).ok()?;
        if scanner.next_word_on_line().ok()?? == b'd' {
            return Some(true);
        }
        while scanner.integer("", u64::MAX).ok()?.1 != 0 {
            scanner.next_word_on_line().ok()??;
        }
        let after_zero = scanner.next_word_on_line().ok()??;
        Some(!negative && id > clauses && after_zero != b'c')
    };
    Some(if is_lrat() == Some(true) { Evidence::Lrat } else { Evidence::Drat })
}

/// Zero bytes end the parts of a step. In DRAT every part opens with `a` or `d`; in LRAT the part
/// after an `a` holds hints, and an `a` opens with a new clause number.
fn guess_binary(head: &[u8], is_cut: bool, clauses: u64) -> Evidence {
    // The part that the cut goes through may have half a number, and says nothing.
    let last_end = head.iter().rposition(|&byte| byte == 0).filter(|_| is_cut);
    let head = last_end.map_or(head, |end| &head[..=end]);
    let parts = || head.split_inclusive(|&byte| byte == 0);
    let fits_drat = parts().all(|part| matches!(part[0], b'a' | b'd'));
    let (mut rest, mut has_lemma) = (parts(), false);
    while let Some(part) = rest.next() {
        if part[0] == b'd' {
            continue;
        }
        let length = part[1..].iter().take(9).take_while(|&&byte| byte > 0x7F).count() + 1;
        let groups = part[1..].iter().take(length).rev();
        let number = groups.fold(0, |number: u64, &byte| number << 7 | u64::from(byte & 0x7F));
        // Both readings fit if hints open with `a` or `d`, which as numbers are -48 and 50.
        let is_next = has_lemma || number / 2 == clauses + 1;
        let has_hints = rest.next().is_some() || (is_cut && has_lemma);
        let is_plausible = (has_hints && is_next && clauses >= 48) || !fits_drat;
        if part[0] != b'a' || number % 2 == 1 || number / 2 <= clauses || !is_plausible {
            return Evidence::Drat;
        }
        has_lemma = true;
    }
    // No DRAT deletion fills the whole head, but LRAT's first can.
    if has_lemma || !head.contains(&0) { Evidence::Lrat } else { Evidence::Drat }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_binary_proof_is_told_wherever_the_head_is_cut() {
        // After 100 clauses: lemma 101 and on, with hints that could or could not be taken for steps.
        for hint in [b'a', b'd', 6] {
            let step = |id: u8| [b'a', 2 * id, 1, 4, 7, 0, hint, 8, 0, b'd', 8, 0];
            let lrat: Vec<_> = (101..106).flat_map(step).collect();
            for cut in step(101).len()..=lrat.len() {
                assert_eq!(guess_binary(&lrat[..cut], true, 100), Evidence::Lrat, "{hint} {cut}");
            }
        }
        let drat = [b'a', 4, 7, 0, b'd', 4, 7, 9, 0].repeat(5);
        assert!(
            (4..=drat.len()).all(|cut| guess_binary(&drat[..cut], true, 100) == Evidence::Drat)
        );
    }
}
