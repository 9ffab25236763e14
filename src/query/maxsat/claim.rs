//! Checks the solution in an optimiser's output: `o` and `s` lines, and `v` lines of bits, literals or names.

use rustc_hash::FxHashMap;

use super::Problem;
use crate::cnf::{Assignment, ClauseSink, Lit, Var};
use crate::input::{Diagnostic, Source, Text};

/// What an output says.
#[derive(Default)]
struct Claim {
    /// From its last `o` line.
    cost: Option<i128>,
    /// A status that says there is no solution.
    denial: Option<String>,
    /// `None` if there is no `v` line.
    values: Option<Vec<Lit>>,
}

impl Claim {
    fn read(text: &Text, problem: &Problem) -> Result<Self, Diagnostic> {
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
                Some("s" | "S") => {
                    let status = words.collect::<Vec<_>>().join(" ").to_uppercase();
                    match status.as_str() {
                        // Solvers that were stopped have long given their best under `UNKNOWN`.
                        "OPTIMUM FOUND" | "OPTIMUM" | "SATISFIABLE" | "UNKNOWN" => {}
                        "UNSATISFIABLE" | "UNSUPPORTED" => claim.denial = Some(status),
                        _ => {
                            return Err(
                                text.error_in(line, "this is no status of the competitions")
                            );
                        }
                    }
                }
                // Some solvers give statistics on `d` lines.
                Some("d" | "D") => {}
                Some(word) if !word.starts_with(['c', 'C']) => {
                    return Err(
                        text.error_in(word, "expected a line that starts with c, o, s or v")
                    );
                }
                _ => {}
            }
        }
        claim.values = values.map(|words| read_values(text, &words, problem)).transpose()?;
        Ok(claim)
    }
}

fn read_values(text: &Text, words: &[&str], problem: &Problem) -> Result<Vec<Lit>, Diagnostic> {
    if let [bits] = words
        && bits.bytes().all(|bit| matches!(bit, b'0' | b'1'))
    {
        return Ok(bits
            .bytes()
            .enumerate()
            .map(|(at, bit)| Var::new(at).lit(bit == b'1'))
            .collect());
    }
    let names: FxHashMap<_, _> = problem.names().map(|(var, name)| (name, var)).collect();
    let numbered = |name: &str| {
        let digits = name.strip_prefix(['x', 'X']);
        let var = Var::new(
            digits
                .unwrap_or(name)
                .parse::<usize>()
                .ok()
                .filter(|n| (1..=Var::LIMIT).contains(n))?
                - 1,
        );
        // A named variable's number is ours, and no `xN` of the file.
        (digits.is_none() || problem.names.first().is_none_or(|first| var < first.0)).then_some(var)
    };
    let lit = |word: &&str| {
        let name = word.strip_prefix(['-', '~']).unwrap_or(word);
        let var = names.get(name).copied().or_else(|| numbered(name));
        var.map(|var| var.lit(name == *word))
            .ok_or_else(|| text.error_in(word, "expected a literal"))
    };
    words.iter().filter(|&&word| word != "0").map(lit).collect()
}

impl Problem {
    /// The objective's value at the solution in `output`, or what is wrong with it. Variables that it leaves out
    /// are false.
    pub(crate) fn check(&self, output: Source<'_>) -> Result<Result<i128, String>, Diagnostic> {
        let Claim { cost: claimed, denial, values } = Claim::read(&output.read_text()?, self)?;
        let Some(values) = values else { return Ok(Err("there is no `v` line".to_owned())) };
        if let Some(status) = denial {
            return Ok(Err(format!("there is a `v` line, but the status is {status}")));
        }
        let given: Assignment = values.iter().copied().collect();
        if let Some(lit) = values.iter().find(|&&lit| !given.is_true(lit)) {
            return Ok(Err(format!("variable {} has two values", lit.var())));
        }
        let value = |var: Var| var.lit(given.is_true(var.positive()));
        let model = (0..self.var_count()).map(Var::new).map(value).collect();
        Ok(match (self.cost(&model).map(|cost| self.objective_value(cost)), claimed) {
            (None, _) => Err("a hard constraint does not hold".to_owned()),
            (Some(cost), Some(claimed)) if cost != claimed => {
                Err(format!("the solution costs {cost}, but the last `o` line says {claimed}"))
            }
            (Some(cost), _) => Ok(cost),
        })
    }
}
