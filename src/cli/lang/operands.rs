//! What every subcommand of `lang` does with its operands and options: load, convert and write them.

use std::path::Path;

use super::{AcceptBy, EngineName, Session};
use crate::automata::{Acceptance, Class, Grammar, Kind, Language, Nfa, Reading};
use crate::cli::failure::Failure;
use crate::cli::files;
use crate::cli::load::heed;
use crate::cli::reply::Reply;
use crate::reduce::{Engine, Search};

pub(in crate::cli) fn load(operand: &str, reading: Reading) -> Result<Language, Failure> {
    if let Some(pattern) = Language::inline(operand, reading) {
        return Ok(pattern?);
    }
    let path = Path::new(operand);
    let may_be_pattern = path.extension().is_none() || operand.contains(['*', '(', '[', '+']);
    let source = files::open(path).map_err(|failure| match failure {
        Failure::Input(error) if may_be_pattern => {
            Failure::new(format!("{error}; a pattern starts with `re:` or `tb:`"))
        }
        failure => failure,
    })?;
    let (language, warnings) = Language::read(source, reading)?;
    heed(&warnings, false)?;
    Ok(language)
}

impl Session<'_> {
    pub(super) fn load(&self, operand: &str) -> Result<Language, Failure> {
        let acceptance = self.args.accept_by.map(|way| match way {
            AcceptBy::Final => Acceptance::FinalState,
            AcceptBy::EmptyStack => Acceptance::EmptyStack,
        });
        let reading = Reading {
            is_ascii: self.args.ascii,
            splits_commas: self.args.split_commas,
            acceptance,
        };
        load(operand, reading)
    }

    /// That of `--alphabet`, or else the union of the languages' own.
    pub(super) fn alphabet<'l>(
        &self,
        languages: impl IntoIterator<Item = &'l Language>,
    ) -> Result<Class, Failure> {
        match &self.args.alphabet {
            Some(symbols) => Class::listed(symbols)
                .map_err(|message| Failure::new(format!("--alphabet: {message}"))),
            None => Ok(Class::any_of(languages.into_iter().map(Language::alphabet))),
        }
    }

    pub(super) fn load_all(&self, operands: &[impl AsRef<str>]) -> Result<Vec<Language>, Failure> {
        operands.iter().map(|operand| self.load(operand.as_ref())).collect()
    }

    pub(super) fn search(&self) -> Search {
        let engine = match self.args.engine {
            EngineName::Auto => Engine::Auto,
            EngineName::Sat => Engine::Sat,
            EngineName::Explicit => Engine::Explicit,
        };
        Search {
            engine,
            bound: self.args.bound,
            seed: self.context.common.seed,
            steps: self.args.steps,
        }
    }

    pub(super) fn nfa(&self, language: &Language, alphabet: &Class) -> Result<Nfa, Failure> {
        let complaint = || {
            Failure::new(
                "this takes a finite automaton, a regex, or a left- or right-linear grammar",
            )
        };
        language.to_nfa_over(alphabet, &self.limits)?.ok_or_else(complaint)
    }

    /// A grammar for it, over `--alphabet` if that is given.
    pub(super) fn grammar(&self, language: &Language) -> Result<Grammar, Failure> {
        let alphabet = self.alphabet(std::slice::from_ref(language))?;
        if !matches!(language.0, Kind::Grammar(_))
            && let Some(nfa) = language.to_nfa_over(&alphabet, &self.limits)?
        {
            return Ok(Grammar::of_automaton(&nfa));
        }
        let complaint = || {
            Failure::new(
                "this takes a context-free language, and so no Turing machine or wider grammar",
            )
        };
        Ok(language.to_grammar(&self.limits)?.ok_or_else(complaint)?.over(&alphabet))
    }

    /// The operands as automata over one alphabet.
    pub(super) fn automata(&self, operands: &[impl AsRef<str>]) -> Result<Vec<Nfa>, Failure> {
        let languages = self.load_all(operands)?;
        let alphabet = self.alphabet(&languages)?;
        languages.iter().map(|language| self.nfa(language, &alphabet)).collect()
    }

    pub(super) fn automaton(&self, operand: &str) -> Result<Nfa, Failure> {
        self.automata(&[operand]).map(|mut automata| automata.swap_remove(0))
    }

    /// Puts `text` in the file of `--output`, or else in the reply.
    pub(super) fn deliver(&self, reply: Reply, key: &str, text: String) -> Result<Reply, Failure> {
        match &self.args.output {
            Some(path) => path.save(text).map(|()| reply),
            None => Ok(reply.saying(&text).with(key, text)),
        }
    }
}
