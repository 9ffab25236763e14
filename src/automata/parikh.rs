//! How often each symbol occurs in the words of a context-free language: a finite union of linear sets (Parikh,
//! 1966). And the lengths of those words, which eventually repeat.
//!
//! With the order of symbols forgotten, a grammar is a system of equations between such unions. Each set of mutually
//! recursive variables is solved by Newton's method, which is exact after as many rounds as it has variables (Hopkins
//! and Kozen, 1999; Esparza, Kiefer and Luttenberger, 2007). A round solves a linear system by elimination.
//!
//! ```
//! use clausal::automata::Regex;
//! use clausal::limits::Limits;
//!
//! let stamps = Regex::textbook("(aaa + bbbbb)*")?.to_nfa(&Limits::none())?;
//! assert_eq!(stamps.lengths(&Limits::none())?.to_string(), "threshold 8, period 1");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod lengths;
mod semilinear;

use std::collections::BTreeMap;

pub use lengths::Lengths;
pub use semilinear::LinearSet;
use semilinear::{Algebra, Union};

use super::grammar::{Part, Variable, components};
use super::{Class, Grammar, Symbol};
use crate::limits::{Limits, Stop};

/// The most symbols that are counted.
pub const MAX_SYMBOLS: usize = 256;

/// The vectors of letter counts of a language's words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParikhImage {
    /// What each place of a vector counts.
    pub symbols: Vec<Symbol>,
    /// Their union is the vectors.
    pub sets: Vec<LinearSet>,
}

/// A variable's equation in a linear system: its constant, and its coefficient for each variable.
#[derive(Clone, Default)]
struct Row {
    constant: Union,
    coefficients: BTreeMap<Variable, Union>,
}

struct Equations<'a> {
    alternatives: Vec<Vec<Vec<Part>>>,
    terminals: Vec<Union>,
    /// What is known of each variable so far.
    values: Vec<Union>,
    algebra: Algebra<'a>,
}

impl Grammar {
    /// The letter counts of its words.
    ///
    /// # Errors
    /// At a limit, or if it has over [`MAX_SYMBOLS`].
    pub fn parikh_image(&self, limits: &Limits) -> Result<ParikhImage, Stop> {
        let symbols: Vec<_> = self.vocabulary.alphabet().symbols().take(MAX_SYMBOLS + 1).collect();
        if symbols.len() > MAX_SYMBOLS {
            return Err(Stop::Size);
        }
        Ok(ParikhImage {
            sets: self.linear_sets(&symbols.iter().map(Class::of).collect::<Vec<_>>(), limits)?,
            symbols,
        })
    }

    /// How many symbols of each of these classes its words have. The classes part its alphabet.
    pub(crate) fn linear_sets(
        &self,
        classes: &[Class],
        limits: &Limits,
    ) -> Result<Vec<LinearSet>, Stop> {
        let (grammar, algebra) = (self.without_useless(), Algebra::new(classes.len(), limits));
        let units = |terminal: &Class| {
            (0..classes.len())
                .filter(|&place| !classes[place].intersection(terminal).is_empty())
                .map(|place| algebra.unit(place))
                .collect()
        };
        let (terminals, count) =
            (grammar.vocabulary.terminals.iter().map(units).collect(), grammar.variables().len());
        let mut equations = Equations {
            alternatives: grammar.alternatives(),
            terminals,
            values: vec![Union::new(); count],
            algebra,
        };
        let edges = grammar
            .rules
            .iter()
            .flat_map(|(left, right)| variables(right).map(move |(_, variable)| (*left, variable)));
        for members in components(count, edges) {
            equations.solve(&crate::util::sorted(members))?;
        }
        Ok(crate::util::sorted(equations.values.swap_remove(grammar.start as usize)))
    }
}

/// Each with its place.
fn variables(right: &[Part]) -> impl Iterator<Item = (usize, Variable)> {
    right.iter().enumerate().filter_map(|(place, part)| {
        if let Part::Variable(own) = part { Some((place, *own)) } else { None }
    })
}

impl Equations<'_> {
    /// The sum of the parts, but for the one at a place.
    fn sum(&mut self, right: &[Part], but: Option<usize>) -> Result<Union, Stop> {
        let mut sum = self.algebra.zero();
        for (_, part) in right.iter().enumerate().filter(|(place, _)| Some(*place) != but) {
            let value = match *part {
                Part::Variable(variable) => &self.values[variable as usize],
                Part::Terminal(terminal) => &self.terminals[terminal as usize],
            };
            sum = self.algebra.sum(&sum, value)?;
        }
        Ok(sum)
    }

    /// All other variables that these members lead to are solved.
    fn solve(&mut self, members: &[Variable]) -> Result<(), Stop> {
        let is_member = |(_, variable): &(usize, Variable)| members.binary_search(variable).is_ok();
        let mut rules = members.iter().flat_map(|&member| &self.alternatives[member as usize]);
        let is_linear = rules.all(|right| variables(right).filter(is_member).count() <= 1);
        for _ in 0..=if is_linear { 0 } else { members.len() } {
            let (mut rows, mut has_grown) = (BTreeMap::new(), false);
            for &member in members {
                let mut row = Row::default();
                for right in self.alternatives[member as usize].clone() {
                    let whole = self.sum(&right, None)?;
                    has_grown |= !self.algebra.includes(&self.values[member as usize], &whole)?;
                    self.algebra.extend(&mut row.constant, whole)?;
                    for (place, variable) in variables(&right).filter(is_member) {
                        let others = self.sum(&right, Some(place))?;
                        self.algebra
                            .extend(row.coefficients.entry(variable).or_default(), others)?;
                    }
                }
                rows.insert(member, row);
            }
            if !has_grown {
                break;
            }
            self.eliminate(rows)?;
        }
        Ok(())
    }

    /// Gives the variables the least solution of a linear system.
    fn eliminate(&mut self, mut rows: BTreeMap<Variable, Row>) -> Result<(), Stop> {
        let mut solved = Vec::new();
        while let Some((variable, mut row)) = Self::take_sparsest(&mut rows) {
            let around =
                self.algebra.star(&row.coefficients.remove(&variable).unwrap_or_default())?;
            for value in row.coefficients.values_mut().chain([&mut row.constant]) {
                *value = self.algebra.sum(value, &around)?;
            }
            for other in rows.values_mut() {
                self.algebra.spend(1)?;
                let Some(factor) = other.coefficients.remove(&variable) else { continue };
                self.algebra.add_sum(&mut other.constant, &factor, &row.constant)?;
                for (&next, value) in &row.coefficients {
                    self.algebra.add_sum(
                        other.coefficients.entry(next).or_default(),
                        &factor,
                        value,
                    )?;
                }
            }
            solved.push((variable, row));
        }
        for (variable, Row { mut constant, coefficients }) in solved.into_iter().rev() {
            for (next, factor) in coefficients {
                self.algebra.add_sum(&mut constant, &factor, &self.values[next as usize])?;
            }
            self.values[variable as usize] = constant;
        }
        Ok(())
    }

    fn take_sparsest(rows: &mut BTreeMap<Variable, Row>) -> Option<(Variable, Row)> {
        let (&variable, _) = rows.iter().rev().min_by_key(|(own, row)| {
            (row.coefficients.len(), row.coefficients.contains_key(own))
        })?;
        rows.remove_entry(&variable)
    }
}
