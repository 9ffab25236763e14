//! Formats that people hand to a SAT solver by mistake, so that each can be refused by name.

use crate::input::{Diagnostic, Scanner};

/// Why the word at the cursor cannot open a line of DIMACS, if it opens one of a known format.
pub(crate) fn name(scanner: &Scanner<'_>) -> Option<&'static str> {
    Some(match scanner.word() {
        b"a" | b"e" => "this is QDIMACS; quantified formulas are not solved",
        b"d" => {
            "this is a DRAT deletion or a DQDIMACS quantifier, and neither belongs in a formula"
        }
        b"w" => "this is a weight, which only `count` reads, and only between clauses",
        b"vp" => "this is an old projection line; write `c p show` in place of `vp`",
        b"g" => "this is a guarded cardinality line; only `k` lines are read",
        b"b" => "this is a BNN constraint; only clauses, `x` lines and `k` lines are read",
        b"aag" | b"aig" => "this is an AIGER circuit; turn it into CNF first, as `aigtocnf` does",
        b"o" | [b'o', ..b' ' | 0x80.., ..] => {
            "this is a FRAT proof; only DRAT and LRAT proofs are read"
        }
        b"pseudo-Boolean" => "this is a VeriPB proof; only DRAT and LRAT proofs are read",
        [b'(' | b';', ..] => "this is SMT-LIB; only propositional clauses are solved",
        [b'c', b'n', b'f', b'(', ..] | [b'f', b'o', b'f', b'(', ..] => {
            "this is TPTP; `clausal logic model` takes first-order formulas in its own syntax"
        }
        _ => return None,
    })
}

/// An error that names the format, if the word at the cursor opens a line of a known one.
pub(crate) fn refuse(scanner: &Scanner<'_>) -> Result<(), Diagnostic> {
    name(scanner)
        .filter(|_| scanner.is_first_on_line())
        .map_or(Ok(()), |why| Err(scanner.error(why)))
}
