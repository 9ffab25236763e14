//! The requests that give a language in some form.

use serde::Serialize;

use super::Lang;
use super::translate::transducer;
use crate::automata::Machine;
use crate::automata::grammar::Unlayered;
use crate::automata::turing::code;
use crate::automata::{
    Acceptance, Class, Format, Grammar, Kind, Language, Nfa, Pushdown, Sample, Symbol,
};
use crate::command::{Error, Finding, Method};
use crate::limits::Stop;
use crate::reduce;
use crate::util::counted;

/// A form for a language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// As it is; but what the format could hold only as a one-way automaton becomes one.
    Same,
    /// A one-way automaton.
    Nfa,
    /// Without empty-word moves, or empty rules.
    NoEmpty,
    /// With only the states on accepting runs, or the useful variables.
    Trim,
    /// With bisimilar states merged.
    Quotient,
    /// The complete DFA of subsets.
    Dfa,
    /// The smallest complete DFA; of a Mealy or Moore machine, the smallest of its kind.
    MinDfa,
    /// A regex in everyday syntax, whatever the format.
    Regex,
    /// A regex in textbook syntax, whatever the format.
    Textbook,
    /// A context-free grammar; of an automaton, a right-linear one. Of a Turing machine it is unrestricted, or
    /// context-sensitive if the tape is bounded.
    Grammar,
    /// A grammar without unit rules.
    NoUnit,
    /// Chomsky's normal form.
    Chomsky,
    /// Greibach's normal form.
    Greibach,
    /// A grammar without left recursion.
    NoLeftRecursion,
    /// A grammar whose alternatives have no common prefix.
    LeftFactored,
    /// A pushdown automaton.
    Pda,
    /// One that accepts by final state.
    FinalState,
    /// One that accepts by empty stack.
    EmptyStack,
    /// A Mealy machine, which lacks what a Moore machine writes before it reads.
    Mealy,
    /// A Moore machine.
    Moore,
    /// A grammar with a variable for each level of precedence, which then needs none.
    Layered,
    /// A Turing machine. That of a grammar has a bounded tape if no rule shortens a form.
    Tm,
    /// A Turing machine with one tape.
    OneTape,
    /// One whose tape has a first cell.
    OneWayTape,
    /// The bits of a Turing machine, whatever the format.
    Code,
}

/// The text of a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Document {
    /// An automaton, a machine or a grammar.
    Automaton(String),
    /// A pattern, or a machine's bits, after its prefix.
    Language(String),
    /// A picture, for Graphviz.
    Dot(String),
    /// A picture.
    Svg(String),
}

impl Document {
    /// The text, of whichever kind.
    #[must_use]
    pub fn text(&self) -> &str {
        let (Self::Automaton(text) | Self::Language(text) | Self::Dot(text) | Self::Svg(text)) =
            self;
        text
    }
}

/// A language in the form that was asked for.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Conversion {
    /// The result; for a regex, the automaton that it was made from.
    #[serde(skip)]
    pub language: Language,
    /// If it is a one-way automaton, a Mealy or Moore machine, or a tree automaton: how many states it has.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub states: Option<usize>,
    /// If it is a regex: that, without a prefix.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub regex: Option<String>,
    /// The result as a file, until the caller takes it away.
    #[serde(flatten)]
    pub document: Option<Document>,
}

impl Conversion {
    fn written(language: Language, format: Format) -> Result<Self, Error> {
        let text = language.write(format).map_err(Error::unsuited)?;
        let states = match &language.0 {
            Kind::Nfa(nfa) => Some(nfa.state_count()),
            Kind::Transducer(machine) => Some(machine.state_count()),
            Kind::Trees(automaton) if automaton.is_deterministic() => {
                Some(automaton.complete_state_count())
            }
            Kind::Trees(automaton) => Some(automaton.state_count()),
            _ => None,
        };
        Ok(Self { language, states, regex: None, document: Some(Document::Automaton(text)) })
    }

    fn of_pattern(nfa: Nfa, prefix: &str, pattern: Option<String>) -> Result<Self, Error> {
        let complaint = "that syntax cannot write these symbols: `regex` takes characters, `textbook` up to 1000 and names";
        let pattern = pattern.ok_or_else(|| Error::unsuited(complaint))?;
        let document = Some(Document::Language(format!("{prefix}:{pattern}\n")));
        Ok(Self { language: nfa.into(), states: None, regex: Some(pattern), document })
    }
}

impl Lang {
    /// Gives the language a form, and writes it in a format.
    ///
    /// # Errors
    /// If it cannot have that form, the format cannot hold it, or at a limit.
    pub fn convert(
        &self,
        language: &Language,
        form: Form,
        format: Format,
    ) -> Result<Conversion, Error> {
        let is_finite_state = matches!(
            language.0,
            Kind::Nfa(_) | Kind::Regex(_) | Kind::Alternating(_) | Kind::TwoWay(_)
        );
        if let Kind::Grammar(grammar) = &language.0
            && grammar.precedence().is_some()
            && form != Form::Layered
        {
            self.warn("the rules are converted without their precedence");
            return self.reform(&grammar.without_precedence().into(), form, format);
        }
        if is_finite_state && self.alphabet.is_some() {
            return self.reform(&self.nfa(language)?.into(), form, format);
        }
        self.reform(language, form, format)
    }

    /// As `convert`, but an automaton keeps its own alphabet.
    pub(super) fn reform(
        &self,
        language: &Language,
        form: Form,
        format: Format,
    ) -> Result<Conversion, Error> {
        if let Some(automaton) = language.tree_automaton() {
            return Conversion::written(self.reform_trees(automaton, form)?.into(), format);
        }
        let is_context_free = matches!(language.0, Kind::Grammar(_) | Kind::Pushdown(_));
        let is_writable = match language.0 {
            Kind::Regex(_) => false,
            Kind::Alternating(_) | Kind::TwoWay(_) => format != Format::Jflap,
            _ => true,
        };
        let limits = &self.limits;
        let nfa = || self.nfa_over(language, &language.alphabet());
        let grammar = || self.grammar(language);
        let pushdown = || match &language.0 {
            Kind::Pushdown(automaton) => Ok(automaton.clone()),
            _ => grammar().map(|grammar| Pushdown::of_grammar(&grammar)),
        };
        let result: Language = match form {
            Form::Same if is_writable => language.clone(),
            Form::Same | Form::Nfa => nfa()?.into(),
            Form::NoEmpty if is_context_free => grammar()?.without_empty_rules(limits)?.into(),
            Form::NoEmpty => nfa()?.without_empty_moves(limits)?.into(),
            Form::Trim if is_context_free => grammar()?.without_useless().into(),
            Form::Trim => nfa()?.trim(limits)?.into(),
            Form::Quotient => nfa()?.merge_bisimilar(limits)?.into(),
            Form::Dfa => nfa()?.determinize(limits)?.into(),
            Form::MinDfa => match &language.0 {
                Kind::Transducer(machine) => machine.minimize(limits)?.into(),
                _ => nfa()?.minimize(limits)?.into(),
            },
            Form::Mealy => transducer(language)?.to_mealy().into(),
            Form::Moore => transducer(language)?.to_moore(limits)?.into(),
            Form::Regex => {
                let nfa = nfa()?;
                let pattern = nfa.to_everyday_regex(limits)?;
                return Conversion::of_pattern(nfa, "re", pattern);
            }
            Form::Textbook => {
                let nfa = nfa()?;
                let pattern = nfa.to_textbook_regex(limits)?;
                return Conversion::of_pattern(nfa, "tb", pattern);
            }
            Form::Grammar if language.machine().is_some() => {
                self.turing_machine(language)?.to_rewriting(limits)?.into()
            }
            Form::Grammar if matches!(language.0, Kind::Rewriting(_)) => language.clone(),
            Form::Grammar => grammar()?.into(),
            Form::Tm => self.turing_machine(language)?.into(),
            Form::OneTape => self.turing_machine(language)?.to_one_tape(limits)?.into(),
            Form::OneWayTape => self.turing_machine(language)?.to_one_way_tape(limits)?.into(),
            Form::Code => {
                let machine = self.turing_machine(language)?;
                let document = Some(Document::Language(format!(
                    "{}{}\n",
                    code::PREFIX,
                    machine.to_code(limits)?
                )));
                return Ok(Conversion {
                    language: machine.into(),
                    states: None,
                    regex: None,
                    document,
                });
            }
            Form::NoUnit => grammar()?.without_unit_rules(limits)?.into(),
            Form::Chomsky => grammar()?.to_chomsky(limits)?.into(),
            Form::Greibach => grammar()?.to_greibach(limits)?.into(),
            Form::NoLeftRecursion => grammar()?.without_left_recursion(limits)?.into(),
            Form::LeftFactored => grammar()?.left_factored().into(),
            Form::Layered => self.layered(language)?.into(),
            Form::Pda => pushdown()?.into(),
            Form::FinalState => pushdown()?.accepting_by(Acceptance::FinalState).into(),
            Form::EmptyStack => pushdown()?.accepting_by(Acceptance::EmptyStack).into(),
        };
        let is_bracket = |class: &Class| class.contains(&Symbol::Char('['));
        if let (Kind::Nfa(nfa), Format::Jflap) = (&result.0, format)
            && nfa.edges().any(|(_, label, _)| label.is_some_and(is_bracket))
        {
            self.warn(
                "in JFLAP a `[` opens a range, so that symbol is written as the range `[[-[]`",
            );
        }
        Conversion::written(result, format)
    }

    fn turing_machine(&self, language: &Language) -> Result<Machine, Error> {
        Ok(match (&language.0, &self.alphabet) {
            (Kind::Machine(machine), Some(alphabet)) => machine.over(alphabet).ok_or(Stop::Size)?,
            (Kind::Machine(machine), None) => machine.clone(),
            (Kind::Rewriting(grammar), _) => Machine::of_rewriting(grammar, &self.limits)?,
            (Kind::Stores(_) | Kind::Post(_) | Kind::Transducer(_), _) => {
                return Err(Error::unsuited(
                    "a Turing machine is made of a grammar, an automaton or a regex",
                ));
            }
            _ => Machine::of_grammar(&self.grammar(language)?, &self.limits)?,
        })
    }

    fn layered(&self, language: &Language) -> Result<Grammar, Error> {
        let layered = self.written_grammar(language)?.layered(&self.limits);
        let layered = layered.map_err(|refusal| match refusal {
            Unlayered::Because(why) => Error::unsuited(format!("it has no layered form: {why}")),
            Unlayered::Stopped(stop) => stop.into(),
        })?;
        self.grammar(&layered.into())
    }

    /// Finds a smallest DFA that fits the labelled words; the answer is yes once it has.
    ///
    /// # Errors
    /// If the format cannot hold it.
    pub fn learn(&self, sample: &Sample, format: Format) -> Result<Finding<(), Conversion>, Error> {
        self.ask(|| smallest("DFA", reduce::smallest_dfa(sample, &self.limits)?, format))
    }

    /// Finds a smallest NFA; the answer is yes once it has.
    ///
    /// # Errors
    /// If the language has no regular form, or the format cannot hold the result.
    pub fn min_nfa(
        &self,
        language: &Language,
        has_one_start: bool,
        format: Format,
    ) -> Result<Finding<(), Conversion>, Error> {
        self.ask(|| {
            smallest(
                "NFA",
                reduce::smallest_nfa(&self.nfa(language)?, has_one_start, &self.limits)?,
                format,
            )
        })
    }
}

fn smallest(kind: &str, nfa: Nfa, format: Format) -> Result<Finding<(), Conversion>, Error> {
    let finding = Finding::decided(
        true,
        format!("a smallest {kind} has {}", counted(nfa.state_count(), "state")),
    );
    Ok(finding.by(Method::Sat).verifiable().with(Conversion::written(nfa.into(), format)?))
}
