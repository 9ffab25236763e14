//! The way between a grammar's tokens and the characters of a text.
//!
//! A word is a row of tokens. Someone who types a text instead has it cut up: by the file's own lexer if it has
//! one, and otherwise in whichever way the grammar can parse.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::chart::Chart;
use super::{Binary, Grammar, Origin, Part, Terminals};
use crate::automata::regular::Matcher;
use crate::automata::{Class, Nfa, Regex, Symbol, Word};
use crate::limits::{Limits, Stop};

/// How much of a text that no token matches is shown.
const MAX_SHOWN: usize = 12;

#[derive(Clone, Debug, Default)]
pub(crate) struct Lexicon {
    /// Of two that match as much, the earlier wins.
    pub rules: Vec<TokenRule>,
    /// Strings that stand for named tokens.
    pub aliases: BTreeMap<String, Symbol>,
    /// Whether each token that the parser can use is tried, with its first match, as in Lark. Otherwise the
    /// longest match wins, as in ANTLR.
    pub is_contextual: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct TokenRule {
    pub symbol: Symbol,
    pub pattern: Regex,
    pub action: Action,
}

/// When a lexer looks for a token, and what it does on finding it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Action {
    /// Empty for the mode that it starts in.
    pub mode: String,
    /// It gives the parser nothing.
    pub is_skipped: bool,
    /// It gives this token instead.
    pub retyped: Option<Symbol>,
    pub changes: Vec<ModeChange>,
}

#[derive(Clone, Debug)]
pub(crate) enum ModeChange {
    Set(String),
    Push(String),
    Pop,
}

impl TokenRule {
    fn token(&self) -> Option<&Symbol> {
        (!self.action.is_skipped).then(|| self.action.retyped.as_ref().unwrap_or(&self.symbol))
    }
}

/// A lexicon at work on one text.
struct Scanner<'a> {
    lexicon: &'a Lexicon,
    matchers: Vec<Matcher>,
    text: Word,
}

impl Scanner<'_> {
    /// Where a rule's match from `at` ends, unless it is empty.
    fn end(&self, rule: usize, at: usize) -> Option<usize> {
        let mut ends = self.matchers[rule].ends(&self.text, at);
        let takes_first = self.lexicon.is_contextual || self.lexicon.rules[rule].pattern.is_lazy();
        if takes_first { ends.next() } else { ends.max() }.filter(|&end| end > at)
    }

    /// By the longest match. What no rule matches becomes a last symbol that no grammar has.
    fn scan(&self, limits: &Limits) -> Result<Word, Stop> {
        let (mut tokens, mut at, mut modes) = (Vec::new(), 0, vec![""]);
        while at < self.text.len() {
            limits.check()?;
            let mode = modes.last().copied().unwrap_or_default();
            let rules =
                self.lexicon.rules.iter().enumerate().filter(|(_, rule)| rule.action.mode == mode);
            let matches = rules.filter_map(|(index, rule)| Some((self.end(index, at)?, rule)));
            let Some((end, rule)) = matches.rev().max_by_key(|found| found.0) else {
                let rest: Word = self.text[at..].iter().take(MAX_SHOWN).cloned().collect();
                tokens.push(Symbol::Name(format!("{rest}…").into()));
                break;
            };
            tokens.extend(rule.token().cloned());
            for change in &rule.action.changes {
                if !matches!(change, ModeChange::Push(_)) {
                    modes.pop();
                }
                if let ModeChange::Set(mode) | ModeChange::Push(mode) = change {
                    modes.push(mode);
                }
            }
            at = end;
        }
        Ok(tokens.into_iter().collect())
    }

    /// The places that skipping leads to from `at`, itself first.
    fn past_blanks(&self, at: usize) -> Vec<usize> {
        let mut places = indexmap::IndexSet::from([at]);
        let mut next = 0;
        while let Some(&at) = places.get_index(next) {
            let skipped =
                self.lexicon.rules.iter().enumerate().filter(|(_, rule)| rule.action.is_skipped);
            places.extend(skipped.filter_map(|(rule, _)| self.end(rule, at)));
            let is_blank = |symbol: &Symbol| matches!(symbol, Symbol::Char(c) if c.is_whitespace());
            places.extend(
                (self.matchers.is_empty() && self.text.get(at).is_some_and(is_blank))
                    .then_some(at + 1),
            );
            next += 1;
        }
        places.into_iter().collect()
    }

    /// The members of a terminal that the text has at a place, each with its end.
    fn members_at(&self, terminal: &Class, at: usize) -> Vec<(Symbol, usize)> {
        if !self.matchers.is_empty() {
            let rules = self
                .lexicon
                .rules
                .iter()
                .enumerate()
                .filter(|(_, rule)| terminal.contains(&rule.symbol));
            return rules
                .filter_map(|(index, rule)| Some((rule.symbol.clone(), self.end(index, at)?)))
                .collect();
        }
        let names = terminal.names.iter().map(|name| (&**name, Symbol::Name(name.clone())));
        let aliases = self.lexicon.aliases.iter().filter(|(_, symbol)| terminal.contains(symbol));
        let spelled = names
            .chain(aliases.map(|(text, symbol)| (&**text, symbol.clone())))
            .filter_map(|(text, symbol)| {
                let spelling = Word::from(text);
                self.text[at..].starts_with(&spelling).then(|| (symbol, at + spelling.len()))
            });
        let character = self.text.get(at).filter(|symbol| terminal.contains(symbol));
        spelled.chain(character.map(|symbol| (symbol.clone(), at + 1))).collect()
    }

    /// A row of tokens that spells the text and that the grammar derives.
    fn parse(&self, grammar: &Grammar, limits: &Limits) -> Result<Option<Word>, Stop> {
        let starts: Vec<_> = (0..=self.text.len()).map(|_| std::cell::OnceCell::new()).collect();
        let past_blanks =
            |at: u32| starts[at as usize].get_or_init(|| self.past_blanks(at as usize));
        let members = |terminal: u32, at: u32| {
            let terminal = &grammar.vocabulary.terminals[terminal as usize];
            past_blanks(at).iter().flat_map(move |&start| self.members_at(terminal, start))
        };
        let (form, step) = (Binary::new(grammar), |terminal, at| {
            members(terminal, at).map(|found| found.1 as u32).collect()
        });
        let chart = Chart::new(&form, &[0], &step, limits)?;
        let root = |end: u32| {
            chart
                .index((grammar.start, 0, end))
                .filter(|_| past_blanks(end).contains(&self.text.len()))
        };
        let symbol = |(terminal, from, to)| {
            members(terminal, from).find(|found| found.1 == to as usize).map(|found| found.0)
        };
        let root = (0..=self.text.len() as u32).rev().find_map(root);
        Ok(root.map(|root| chart.leaves(root).into_iter().filter_map(symbol).collect()))
    }
}

impl Grammar {
    /// The word that someone means by a text. `alphabet` is that of the question.
    pub(crate) fn word(&self, text: &str, alphabet: &Class, limits: &Limits) -> Result<Word, Stop> {
        let none = Lexicon::default();
        let lexicon = self.origin.as_ref().map_or(&none, |origin| &origin.lexicon);
        let known = |piece: &str| {
            let own = Some(Symbol::from(piece)).filter(|symbol| alphabet.contains(symbol));
            own.or_else(|| lexicon.aliases.get(piece).cloned())
        };
        let plain = alphabet.word(text);
        if plain.is_empty() && lexicon.rules.is_empty()
            || alphabet.is_textual() && lexicon.rules.is_empty() && lexicon.aliases.is_empty()
        {
            return Ok(plain);
        } else if let Some(tokens) =
            text.split(' ').filter(|piece| !piece.is_empty()).map(known).collect()
        {
            return Ok(tokens);
        }
        let matchers = lexicon
            .rules
            .iter()
            .map(|rule| Matcher::new(&rule.pattern, limits))
            .collect::<Result<_, _>>()?;
        let scanner = Scanner { lexicon, matchers, text: text.into() };
        let has_lexer = !lexicon.rules.is_empty();
        if (!has_lexer || lexicon.is_contextual)
            && let Some(word) = scanner.parse(self, limits)?
        {
            return Ok(word);
        }
        if has_lexer { scanner.scan(limits) } else { Ok(plain) }
    }

    /// Whether some terminal stands for several characters.
    pub(crate) fn has_tokens(&self) -> bool {
        self.origin.as_ref().is_some_and(|origin| !origin.lexicon.rules.is_empty())
            || !self.vocabulary.alphabet().is_textual()
    }

    /// Whether its lexer has several modes, which [`spelled_out`](Self::spelled_out) does not follow.
    pub(crate) fn has_modes(&self) -> bool {
        self.origin
            .iter()
            .flat_map(|origin| &origin.lexicon.rules)
            .any(|rule| !rule.action.mode.is_empty())
    }

    /// The grammar of its texts. A token stands for all that it matches, whether or not a longer match is
    /// there, and one with no definition for its name. What the lexer skips may be between tokens.
    pub(crate) fn spelled_out(&self, limits: &Limits) -> Result<Self, Stop> {
        let none = Lexicon::default();
        let lexicon = self.origin.as_ref().map_or(&none, |origin| &origin.lexicon);
        let (mut defined, mut blanks) = (FxHashMap::<_, Nfa>::default(), None::<Nfa>);
        for rule in &lexicon.rules {
            let nfa = rule.pattern.as_token().to_nfa_over(&Class::unicode(), limits)?;
            let all = rule.token().map_or_else(
                || blanks.get_or_insert_default(),
                |token| defined.entry(token.clone()).or_default(),
            );
            *all = all.union(&nfa);
        }
        let mut grammar = Self {
            vocabulary: super::Vocabulary {
                names: self.vocabulary.names.clone(),
                ..Default::default()
            },
            ..self.without_rules()
        };
        let blanks =
            blanks.map(|nfa| grammar.add_automaton("blanks", &nfa.star(), limits)).transpose()?;
        let mut spellings = Vec::new();
        for terminal in &self.vocabulary.terminals {
            let named: Vec<_> = terminal
                .names
                .iter()
                .map(|name| Symbol::Name(name.clone()))
                .chain(
                    defined
                        .keys()
                        .filter(|symbol| {
                            matches!(symbol, Symbol::Char(_)) && terminal.contains(symbol)
                        })
                        .cloned(),
                )
                .collect();
            let characters = terminal.difference(&named.iter().cloned().collect());
            let mut choices = Vec::from_iter(
                (!characters.is_empty()).then(|| vec![grammar.vocabulary.terminal(characters)]),
            );
            for symbol in crate::util::sorted(named) {
                let name = symbol.to_string();
                let spelling = lexicon
                    .aliases
                    .iter()
                    .find(|alias| *alias.1 == symbol)
                    .map_or(&name, |alias| alias.0);
                choices.push(match defined.get(&symbol) {
                    Some(nfa) => vec![grammar.add_automaton(&name, nfa, limits)?],
                    None => spelling
                        .chars()
                        .map(|c| grammar.vocabulary.terminal(Class::range(c, c)))
                        .collect(),
                });
            }
            if choices.len() != 1 {
                let any = grammar.vocabulary.fresh("token");
                choices.drain(..).for_each(|right| grammar.add(any, right));
                choices.push(vec![Part::Variable(any)]);
            }
            choices[0].extend(blanks);
            spellings.push(choices.remove(0));
        }
        for (left, right) in &self.rules {
            let spell = |&part: &Part| {
                if let Part::Terminal(terminal) = part {
                    spellings[terminal as usize].clone()
                } else {
                    vec![part]
                }
            };
            grammar.add(*left, right.iter().flat_map(spell));
        }
        if let Some(blanks) = blanks {
            grammar.start = grammar.vocabulary.fresh("text");
            grammar.add(grammar.start, [blanks, Part::Variable(self.start)]);
        }
        let origin = |origin: &Origin| Origin::new(origin.notation, Terminals::Characters).into();
        Ok(Self { origin: self.origin.as_deref().map(origin), ..grammar })
    }

    /// Adds the rules of its smallest deterministic automaton, so that each of its words has one tree.
    fn add_automaton(&mut self, name: &str, nfa: &Nfa, limits: &Limits) -> Result<Part, Stop> {
        let dfa = nfa.minimize(limits)?.trim(limits)?;
        let variables: Vec<_> =
            (0..dfa.state_count().max(1)).map(|_| self.vocabulary.fresh(name)).collect();
        for (from, label, to) in dfa.edges() {
            let terminal = label.map(|class| self.vocabulary.terminal(class.clone()));
            self.add(variables[from], terminal.into_iter().chain([Part::Variable(variables[to])]));
        }
        dfa.finals().for_each(|state| self.add(variables[state as usize], []));
        Ok(Part::Variable(variables[dfa.starts().next().unwrap_or(0)]))
    }
}
