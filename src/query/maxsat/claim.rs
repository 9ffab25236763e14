//! Checks the solution in an optimiser's output: `o` lines, and `v` lines of bits, literals or names.

use super::Problem;
use crate::cnf::{Assignment, ClauseSink, Lit, Var};
use crate::input::{Diagnostic, Source, Text};

/// What an output says.
#[derive(Default)]
struct Claim {
    /// From its last `o` line.
    cost: Option<i128>,
    /// `None` if there is no `v` line.
    values: Option<Vec<Lit>>,
}

impl Claim {
    fn read(text: &Text) -> Result<Self, Diagnostic> {
        let mut claim = Self::default();
        let mut values: Option<Vec<_>> = None;
        for line in text.content.lines() {
            let mut words = line.split_whitespace();
            match words.next() {
                Some("v" | "V") => values.get_or_insert_default().extend(words),
                Some(start @ ("o" | "O")) => {
                    let word = words.next().unwrap_or(start);
                    let complaint = |_| text.error_in(word, "expected a cost after `o`");
                    claim.cost = Some(word.parse().map_err(complaint)?);
                }
                Some(word) if !word.starts_with(['c', 'C', 's', 'S', 'd', 'D']) => {
                    return Err(
                        text.error_in(word, "expected a line that starts with c, o, s or v")
                    );
                }
                _ => {}
            }
        }
        claim.values = values.map(|words| read_values(text, &words)).transpose()?;
        Ok(claim)
    }
}

fn read_values(text: &Text, words: &[&str]) -> Result<Vec<Lit>, Diagnostic> {
    if let [bits] = words
        && bits.bytes().all(|bit| matches!(bit, b'0' | b'1'))
    {
        return Ok(bits
            .bytes()
            .enumerate()
            .map(|(at, bit)| Var::new(at).lit(bit == b'1'))
            .collect());
    }
    let lit = |word: &&str| {
        let number = word.replacen(['x', 'X'], "", 1).parse().ok();
        number
            .and_then(Lit::try_from_dimacs)
            .ok_or_else(|| text.error_in(word, "expected a literal"))
    };
    words.iter().filter(|&&word| word != "0").map(lit).collect()
}

impl Problem {
    /// The cost of the solution in `output`, or what is wrong with it. Variables that it leaves out
    /// are false.
    pub(crate) fn check(&self, output: Source<'_>) -> Result<Result<i128, String>, Diagnostic> {
        let Claim { cost: claimed, values } = Claim::read(&output.read_text()?)?;
        let Some(values) = values else { return Ok(Err("there is no `v` line".to_owned())) };
        let given: Assignment = values.iter().copied().collect();
        if let Some(lit) = values.iter().find(|&&lit| !given.is_true(lit)) {
            return Ok(Err(format!("variable {} has two values", lit.var())));
        }
        let value = |var: Var| var.lit(given.is_true(var.positive()));
        let model = (0..self.var_count()).map(Var::new).map(value).collect();
        Ok(match (self.cost(&model), claimed) {
            (None, _) => Err("a hard constraint does not hold".to_owned()),
            (Some(cost), Some(claimed)) if cost != claimed => {
                Err(format!("the solution costs {cost}, but the last `o` line says {claimed}"))
            }
            (Some(cost), _) => Ok(cost),
        })
    }
}
