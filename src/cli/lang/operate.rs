//! `lang op`: the closure operations.

use clap::{Args, ValueEnum};

use super::Session;
use super::transform::Form;
use crate::automata::{Class, Grammar, Kind, Language, Nfa, Symbol};
use crate::cli::failure::Failure;
use crate::cli::reply::Reply;

/// Combine languages into a new automaton or grammar
#[derive(Args)]
#[command(after_help = "Example:\n  clausal lang op image 'tb:(a + b)*' a=cc b= --to min-dfa")]
#[group(skip)]
pub(super) struct Operation {
    #[arg(value_enum)]
    name: Name,
    /// The languages; for the last three, one language and then SYMBOL=WORD or SYMBOL=LANGUAGE
    #[arg(required = true)]
    operands: Vec<String>,
    /// The form of the result
    #[arg(long, value_enum, value_name = "FORM", default_value = "trim", ignore_case = true)]
    to: Form,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Name {
    Union,
    #[value(alias = "intersect")]
    Intersection,
    Complement,
    Difference,
    #[value(alias = "concatenation")]
    Concat,
    Star,
    #[value(alias = "reversal")]
    Reverse,
    Shuffle,
    /// The first, less a word of the second at the front
    LeftQuotient,
    /// The first, less a word of the second at the end
    RightQuotient,
    Image,
    Preimage,
    Substitute,
}

impl Session<'_> {
    pub(super) fn operate(&self, args: &Operation) -> Result<Reply, Failure> {
        if matches!(args.name, Name::Image | Name::Preimage | Name::Substitute) {
            return self.finish(&self.map_symbols(args)?.into(), args.to);
        }
        let (languages, limits) = (self.load_all(&args.operands)?, &self.limits);
        if let Some(grammar) = self.operate_on_grammars(args.name, &languages)? {
            return self.finish(&grammar.into(), args.to);
        }
        let alphabet = self.alphabet(&languages)?;
        let automata = languages
            .iter()
            .map(|language| self.nfa(language, &alphabet))
            .collect::<Result<Vec<_>, _>>()?;
        let result = match (args.name, &automata[..]) {
            (Name::Complement, [only]) => only.complement(limits)?,
            (Name::Star, [only]) => only.star(),
            (Name::Reverse, [only]) => only.reverse(),
            (Name::Complement | Name::Star | Name::Reverse, _) => {
                return Err(Failure::new("this operation takes one language"));
            }
            (name, [first, others @ ..]) if !others.is_empty() => {
                others.iter().try_fold(first.clone(), |a, b| match name {
                    Name::Union => Ok(a.union(b)),
                    Name::Concat => Ok(a.concat(b)),
                    Name::Intersection => a.intersection(b, limits),
                    Name::Difference => a.difference(b, limits),
                    Name::Shuffle => a.shuffle(b, limits),
                    Name::LeftQuotient => a.left_quotient(b, limits),
                    _ => a.right_quotient(b, limits),
                })?
            }
            _ => return Err(Failure::new("this operation takes two or more languages")),
        };
        self.finish(&result.into(), args.to)
    }

    /// `None` unless some operand is a grammar or a pushdown automaton, and the result context-free.
    fn operate_on_grammars(
        &self,
        name: Name,
        languages: &[Language],
    ) -> Result<Option<Grammar>, Failure> {
        let Some(place) = languages
            .iter()
            .position(|language| matches!(language.0, Kind::Grammar(_) | Kind::Pushdown(_)))
        else {
            return Ok(None);
        };
        let (alphabet, limits) = (self.alphabet(languages)?, &self.limits);
        let (first, mut others) = (self.grammar(&languages[0])?, languages[1..].iter());
        Ok(Some(match (name, languages.len()) {
            (Name::Star, 1) => first.star(),
            (Name::Reverse, 1) => first.reverse(),
            (Name::Union, 2..) => {
                others.try_fold(first, |a, b| self.grammar(b).map(|b| a.union(&b)))?
            }
            (Name::Concat, 2..) => {
                others.try_fold(first, |a, b| self.grammar(b).map(|b| a.concat(&b)))?
            }
            (Name::Intersection, 2) => self
                .grammar(&languages[place])?
                .intersection(&self.nfa(&languages[1 - place], &alphabet)?, limits)?,
            (Name::Difference, 2) => first
                .intersection(&self.nfa(&languages[1], &alphabet)?.complement(limits)?, limits)?,
            _ => return Ok(None),
        }))
    }

    fn map_symbols(&self, args: &Operation) -> Result<Nfa, Failure> {
        let nfa = self.automaton(&args.operands[0])?;
        let split = |text: &'_ String| {
            let at = text.char_indices().skip(1).find(|&(_, c)| c == '=').map(|found| found.0);
            let at =
                at.ok_or_else(|| Failure::new(format!("expected SYMBOL=..., found `{text}`")))?;
            Ok((Symbol::from(&text[..at]), text[at + 1..].to_owned()))
        };
        let pairs = args.operands[1..].iter().map(split).collect::<Result<Vec<_>, Failure>>()?;
        if args.name == Name::Substitute {
            let load = |(symbol, operand): (_, String)| {
                let language = self.load(&operand)?;
                Ok((symbol, self.nfa(&language, &language.alphabet())?))
            };
            return Ok(nfa.substitute(
                &pairs.into_iter().map(load).collect::<Result<Vec<_>, Failure>>()?,
                &self.limits,
            )?);
        }
        let alphabet = if args.name == Name::Preimage { nfa.alphabet() } else { Class::default() };
        let word = |text: &str| {
            if text.contains(' ') {
                text.split_whitespace().map(Symbol::from).collect()
            } else {
                alphabet.word(text)
            }
        };
        let words: Vec<_> = pairs.into_iter().map(|(symbol, text)| (symbol, word(&text))).collect();
        Ok(if args.name == Name::Image {
            nfa.image(&words, &self.limits)
        } else {
            nfa.preimage(&words, &self.limits)
        }?)
    }
}
