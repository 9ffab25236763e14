//! Regular expressions, and Thompson's construction (1968).
//!
//! Both syntaxes parse to postfix code. Running it keeps a stack of fragments, each a run of states
//! at the end of one automaton; so a fragment can be copied for a repeat, or taken out whole for an
//! intersection or a complement.

mod ascii;
mod dialect;
mod eliminate;
mod everyday;
mod looks;
mod textbook;

pub(in crate::automata) use everyday::everyday_class;
use regex_syntax::hir::Look;

use super::{Nfa, State};
use crate::automata::Class;
use crate::input::{Diagnostic, Text};
use crate::limits::{Limits, Stop};

#[derive(Clone, Debug)]
enum Op {
    /// One of these symbols.
    Class(Class),
    /// Any one symbol of the alphabet.
    Any,
    EmptyWord,
    Look(Look),
    Concat,
    Union,
    Intersect,
    Complement,
    Repeat(u32, Option<u32>),
}

/// A regular expression. It matches whole words.
#[derive(Clone, Debug)]
pub struct Regex {
    code: Vec<Op>,
    alphabet: Class,
}

/// The states from `first` on, to be entered at `entry` and left at `exit`.
#[derive(Clone, Copy)]
struct Fragment {
    first: State,
    entry: State,
    exit: State,
}

struct Builder<'a> {
    nfa: Nfa,
    /// For each state that has one, the assertion on its way out, which is its only edge.
    looks: Vec<Option<Look>>,
    limits: &'a Limits,
}

fn inline(pattern: &str) -> Text {
    Text { name: "<pattern>".to_owned(), content: pattern.to_owned() }
}

impl Regex {
    /// Reads everyday syntax, that of the `regex` crate, over all of Unicode. `/PATTERN/FLAGS` is read
    /// with the escapes of JavaScript and Python. With `is_ascii`, `\d`, `\w`, `\s`, `\b` and case
    /// folding know only ASCII.
    ///
    /// # Errors
    /// If it is malformed, or has a backreference or look-around.
    pub fn everyday(pattern: &str, is_ascii: bool) -> Result<Self, Diagnostic> {
        let text = inline(pattern);
        everyday::parse(&text, &text.content, is_ascii)
    }

    /// Reads textbook syntax: `+` is union, `&` intersection, `~` complement, `ε` the empty word and
    /// `∅` the empty set. Its alphabet is the symbols in it.
    ///
    /// # Errors
    /// If it is malformed.
    pub fn textbook(pattern: &str) -> Result<Self, Diagnostic> {
        let text = inline(pattern);
        textbook::parse(&text, &text.content)
    }

    /// JFLAP has `+`, `*`, brackets, and `!` or `λ` for the empty word; all else is a symbol.
    pub(in crate::automata) fn jflap(pattern: &str) -> Result<Self, Diagnostic> {
        let translate = |c: char| match c {
            '+' | '*' | '(' | ')' | 'λ' | 'ε' | '∅' => c.to_string(),
            '!' => "ε".to_owned(),
            _ if c.is_alphanumeric() && c != 'Σ' => c.to_string(),
            _ => format!("\\{c}"),
        };
        Self::textbook(&pattern.chars().map(translate).collect::<String>())
    }

    /// Reads `re:PATTERN` or `tb:PATTERN`, a slice of `text`; `None` if it starts otherwise.
    pub(in crate::automata) fn prefixed(
        text: &Text,
        part: &str,
        is_ascii: bool,
    ) -> Option<Result<Self, Diagnostic>> {
        let everyday =
            part.strip_prefix("re:").map(|pattern| everyday::parse(text, pattern, is_ascii));
        everyday.or_else(|| part.strip_prefix("tb:").map(|pattern| textbook::parse(text, pattern)))
    }

    /// An automaton without empty-word moves, with about one state for each symbol written.
    ///
    /// # Errors
    /// At a limit.
    pub fn to_nfa(&self, limits: &Limits) -> Result<Nfa, Stop> {
        self.to_nfa_over(&self.alphabet, limits)
    }

    pub(crate) fn alphabet(&self) -> &Class {
        &self.alphabet
    }

    pub(crate) fn to_nfa_over(&self, alphabet: &Class, limits: &Limits) -> Result<Nfa, Stop> {
        let mut builder = Builder {
            nfa: Nfa { declared: alphabet.clone(), ..Nfa::new() },
            looks: Vec::new(),
            limits,
        };
        let mut stack = Vec::new();
        for op in &self.code {
            let fragment = builder
                .apply(op, || stack.pop().expect("the parser gives each operator its operands"))?;
            stack.push(fragment);
        }
        let Builder { mut nfa, looks, .. } = builder;
        nfa.starts = vec![stack[0].entry];
        nfa.accept([stack[0].exit]);
        if looks.iter().any(Option::is_some) {
            nfa = looks::resolve(&nfa, &looks, limits)?;
        }
        nfa.over(alphabet).trim(limits)
    }
}

impl Builder<'_> {
    fn state(&mut self) -> Result<State, Stop> {
        // Most of these states go with the empty-word moves.
        self.limits.admit(self.nfa.state_count() / 4)?;
        self.looks.push(None);
        Ok(self.nfa.state(String::new()))
    }

    fn join(&mut self, pairs: &[(State, State)]) {
        pairs.iter().for_each(|&(from, to)| self.nfa.link(from, None, to));
    }

    fn edge(&mut self, class: Option<Class>) -> Result<Fragment, Stop> {
        let (entry, exit) = (self.state()?, self.state()?);
        self.nfa.link(entry, class, exit);
        Ok(Fragment { first: entry, entry, exit })
    }

    fn apply(&mut self, op: &Op, mut pop: impl FnMut() -> Fragment) -> Result<Fragment, Stop> {
        match *op {
            Op::Class(ref class) => self.edge(Some(class.clone())),
            Op::Any => self.edge(Some(self.nfa.declared.clone())),
            Op::EmptyWord => self.edge(None),
            Op::Look(look) => {
                self.edge(None).inspect(|edge| self.looks[edge.entry as usize] = Some(look))
            }
            Op::Concat => {
                let (b, a) = (pop(), pop());
                self.join(&[(a.exit, b.entry)]);
                Ok(Fragment { exit: b.exit, ..a })
            }
            Op::Union => {
                let (b, a, entry) = (pop(), pop(), self.state()?);
                self.join(&[(entry, a.entry), (entry, b.entry), (b.exit, a.exit)]);
                Ok(Fragment { entry, ..a })
            }
            Op::Intersect => {
                let (b, a) = (self.take(pop()), self.take(pop()));
                self.put(&a.intersection(&b, self.limits)?)
            }
            Op::Complement => {
                let operand = self.take(pop());
                self.put(&operand.complement(self.limits)?)
            }
            Op::Repeat(least, most) => self.repeat(pop(), least, most),
        }
    }

    /// Invariant of every fragment: nothing inside leaves its exit, so a union can share one.
    fn repeat(&mut self, body: Fragment, least: u32, most: Option<u32>) -> Result<Fragment, Stop> {
        let (end, copies) = (self.nfa.state_count() as State, most.unwrap_or(least.max(1)));
        self.limits.admit((copies as usize).saturating_mul((end - body.first) as usize) / 4)?;
        let mut parts = vec![body];
        for _ in 1..copies {
            let shift = self.nfa.state_count() as State - body.first;
            for old in body.first..end {
                let new = self.state()? as usize;
                self.nfa.edges[new] = self.nfa.edges[old as usize]
                    .iter()
                    .map(|&(label, to)| (label, to + shift))
                    .collect();
                self.looks[new] = self.looks[old as usize];
            }
            parts.push(Fragment {
                first: body.first + shift,
                entry: body.entry + shift,
                exit: body.exit + shift,
            });
        }
        let (entry, exit) = (self.state()?, self.state()?);
        let mut at = entry;
        for (done, part) in (0..copies).zip(&parts) {
            self.join(&[(at, part.entry), (at, exit)][..if done >= least { 2 } else { 1 }]);
            at = part.exit;
        }
        self.join(
            &[(at, exit), (at, parts[parts.len() - 1].entry)][..if most.is_none() { 2 } else { 1 }],
        );
        Ok(Fragment { first: body.first, entry, exit })
    }

    /// Takes the last fragment out, as an automaton of its own.
    fn take(&mut self, Fragment { first, entry, exit }: Fragment) -> Nfa {
        let (labels, declared) = (self.nfa.labels.clone(), self.nfa.declared.clone());
        let mut nfa = Nfa { starts: vec![entry - first], labels, ..Nfa::new() };
        for edges in self.nfa.edges.split_off(first as usize) {
            let state = nfa.state(String::new());
            nfa.edges[state as usize] =
                edges.into_iter().map(|(label, to)| (label, to - first)).collect();
        }
        nfa.accept([exit - first]);
        self.nfa.names.truncate(first as usize);
        self.nfa.accepting.truncate(first as usize);
        self.looks.truncate(first as usize);
        nfa.over(&declared)
    }

    fn put(&mut self, part: &Nfa) -> Result<Fragment, Stop> {
        let (entry, exit) = (self.state()?, self.state()?);
        self.nfa.splice(entry, part, exit);
        self.looks.resize(self.nfa.state_count(), None);
        Ok(Fragment { first: entry, entry, exit })
    }
}
