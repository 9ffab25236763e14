//! The searches for what is undecidable: an ambiguous word, and Post's correspondence.

use serde::Serialize;

use super::{Lang, quoted};
use crate::automata::{Grammar, Kind, Language, Tree, Word};
use crate::command::{Clauses, Error, Finding, Method};
use crate::limits::Stop;
use crate::reduce::{self, DEFAULT_BOUND};
use crate::util::counted;

const LEGEND: &str = "a model shows that the answer is yes";

/// What shows that a word is ambiguous.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trees {
    /// Two of its parse trees.
    pub trees: Vec<Tree>,
    /// Whether it is known that no shorter word has two.
    pub shortest: bool,
}

/// A solution of Post's correspondence problem.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Tiles {
    /// The row of tiles, each by its number from 1.
    pub tiles: Vec<usize>,
}

impl Lang {
    fn search_bound(&self) -> usize {
        self.bound.unwrap_or(DEFAULT_BOUND)
    }

    /// With its precedence, if it has any.
    fn ranked_grammar(&self, language: &Language) -> Result<Grammar, Error> {
        match &language.0 {
            Kind::Grammar(grammar) if grammar.precedence().is_some() && self.alphabet.is_none() => {
                Ok(grammar.clone())
            }
            Kind::Grammar(grammar) if grammar.precedence().is_some() => {
                self.grammar(&grammar.resolved(&self.limits)?.into())
            }
            _ => self.grammar(language),
        }
    }

    /// Does some word have two parse trees that declared precedence allows? The answer is exact if the grammar is
    /// LL(1) or LR(1).
    ///
    /// # Errors
    /// If the language is not context-free.
    pub fn ambiguous(&self, language: &Language) -> Result<Finding<Word, Trees>, Error> {
        self.ask(|| {
            let grammar = self.ranked_grammar(language)?;
            let (decision, class) = match reduce::ambiguity(&grammar, self.search(), &self.limits) {
                Err(Stop::Size) if grammar.precedence().is_some() => {
                    let reason = "its LR conflicts lead to no ambiguous word, and with its precedence it is too large to search";
                    return Ok(Finding::undecided(reason).by(Method::Explicit));
                }
                other => other?,
            };
            let is_verifiable = decision.is_verifiable();
            let finding = if let Some(word) = decision.witness {
                let parse = grammar.parse(&word, &self.limits)?;
                let parse = parse.ok_or_else(|| Error::internal("an ambiguous word has no parse tree"))?;
                let trees = [parse.tree].into_iter().chain(parse.other).collect();
                let meaning = format!("{} has two parse trees", quoted(&word));
                Finding::decided(true, meaning).shown_by(word).with(Trees { trees, shortest: decision.is_shortest })
            } else if let Some(class) = class {
                let help = if grammar.precedence().is_some() { " with its precedence" } else { "" };
                Finding::decided(false, format!("it is {class}{help}, so no word has two parse trees"))
            } else {
                let bound = decision.bound.unwrap_or(0);
                let reason = format!("no word of up to {} has two parse trees; longer ones were not tried", counted(bound, "symbol"));
                Finding::at_bound(bound as u64, reason)
            };
            Ok(finding.by(decision.engine).verifiable_if(is_verifiable))
        })
    }

    /// The same question as clauses.
    ///
    /// # Errors
    /// If the language is not context-free, or at a limit.
    pub fn ambiguity_clauses(&self, language: &Language) -> Result<Clauses, Error> {
        let cnf = reduce::ambiguity_clauses(
            &self.ranked_grammar(language)?,
            self.search_bound(),
            &self.limits,
        )?;
        Ok(Clauses::new(LEGEND, cnf))
    }

    /// Does some row of the tiles, each a top and a bottom, read the same above and below? The witness
    /// is what it reads.
    ///
    /// # Errors
    /// Only on a fault of ours.
    pub fn correspondence(&self, tiles: &[[Word; 2]]) -> Result<Finding<Word, Tiles>, Error> {
        let bound = self.search_bound();
        self.ask(|| {
            let finding = if let Some(row) = reduce::correspondence(tiles, bound, &self.limits)? {
                let word: Word = row.iter().flat_map(|&tile| tiles[tile][0].to_vec()).collect();
                let tiles: Vec<_> = row.iter().map(|tile| tile + 1).collect();
                let numbers: Vec<_> = tiles.iter().map(usize::to_string).collect();
                let meaning = format!("tiles {} spell {} twice", numbers.join(" "), quoted(&word));
                Finding::decided(true, meaning).shown_by(word).with(Tiles { tiles })
            } else {
                let reason = format!(
                    "no row of up to {} matches; longer ones were not tried",
                    counted(bound, "tile")
                );
                Finding::at_bound(bound as u64, reason)
            };
            Ok(finding.by(Method::Sat).verifiable())
        })
    }

    /// The same question as clauses.
    ///
    /// # Errors
    /// At a limit.
    pub fn correspondence_clauses(&self, tiles: &[[Word; 2]]) -> Result<Clauses, Error> {
        Ok(Clauses::new(
            LEGEND,
            reduce::correspondence_clauses(tiles, self.search_bound(), &self.limits)?,
        ))
    }
}
