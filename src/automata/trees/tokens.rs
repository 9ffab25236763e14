//! What the readers of tree automata share: cutting text into names and signs, and collecting rules.

use rustc_hash::FxHashMap;

use super::{MAX_RANK, State, Table, TreeAutomaton};
use crate::automata::scan::Scan;
use crate::input::{Diagnostic, Text};

const ARROWS: [&str; 2] = ["->", "→"];
const PUNCTUATION: [&str; 3] = ["(", ")", ","];

pub(super) fn is_arrow(token: &str) -> bool {
    ARROWS.contains(&token)
}

pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\x1A')
}

/// Takes a name, an arrow, a bracket, a comma or one of `more_signs`; an empty slice at the end.
pub(super) fn take_token<'a>(rest: &mut &'a str, more_signs: &[char]) -> &'a str {
    rest.take_while(is_blank);
    let sign_length = |text: &str, c: char| match c {
        '-' => text.starts_with("->").then_some(2),
        '(' | ')' | ',' | '→' => Some(c.len_utf8()),
        _ => (is_blank(c) || more_signs.contains(&c)).then(|| c.len_utf8()),
    };
    let end = rest.char_indices().find_map(|(at, c)| {
        sign_length(&rest[at..], c).map(|length| if at == 0 { length } else { at })
    });
    rest.take_bytes(end.unwrap_or(rest.len()))
}

/// The token, if it can name a `what`.
pub(super) fn name<'a>(text: &Text, token: &'a str, what: &str) -> Result<&'a str, Diagnostic> {
    let message = if token.is_empty() || is_arrow(token) || PUNCTUATION.contains(&token) {
        format!("expected a {what}")
    } else if token.contains('\u{FFFD}') {
        "this is not UTF-8; save the file as UTF-8".to_owned()
    } else if token.contains(|c: char| c == '"' || c.is_control()) {
        "a name cannot have a quotation mark or a control character".to_owned()
    } else {
        return Ok(token);
    };
    Err(text.error_in(token, message))
}

pub(super) fn rank(text: &Text, digits: &str) -> Result<usize, Diagnostic> {
    let rank = digits.parse().ok().filter(|&rank| rank <= MAX_RANK);
    rank.ok_or_else(|| text.error_in(digits, format!("expected a rank from 0 to {MAX_RANK}")))
}

/// An automaton while it is read.
pub(super) struct Draft<'a> {
    text: &'a Text,
    automaton: TreeAutomaton,
    states: FxHashMap<&'a str, State>,
    /// Where each state is first named.
    mentions: Vec<&'a str>,
    /// The symbols of each name.
    symbols: FxHashMap<&'a str, Vec<usize>>,
}

impl<'a> Draft<'a> {
    pub fn new(text: &'a Text) -> Self {
        let (automaton, states, mentions, symbols) = Default::default();
        Self { text, automaton, states, mentions, symbols }
    }

    pub fn has_state(&self, name: &str) -> bool {
        self.states.contains_key(name)
    }

    pub fn state(&mut self, token: &'a str) -> Result<State, Diagnostic> {
        if let Some(&state) = self.states.get(token) {
            return Ok(state);
        }
        let state = self.automaton.add_state(name(self.text, token, "state")?.to_owned(), false);
        self.states.insert(token, state);
        self.mentions.push(token);
        Ok(state)
    }

    pub fn accept(&mut self, token: &'a str) -> Result<(), Diagnostic> {
        let state = self.state(token)?;
        self.automaton.accepting[state as usize] = true;
        Ok(())
    }

    /// The symbol of this name and rank; or else a rank that the name does have.
    pub fn find(&self, name: &str, rank: usize) -> Result<usize, Option<usize>> {
        let symbols = self.symbols.get(name).ok_or(None)?;
        let rank_of = |symbol: usize| self.automaton.tables[symbol].rank();
        let found = symbols.iter().copied().find(|&symbol| rank_of(symbol) == rank);
        found.ok_or_else(|| Some(rank_of(symbols[0])))
    }

    pub fn declare(&mut self, token: &'a str, rank: usize) -> Result<usize, Diagnostic> {
        if let Ok(symbol) = self.find(token, rank) {
            return Ok(symbol);
        } else if rank > MAX_RANK {
            let message = format!("a symbol takes at most {MAX_RANK} arguments");
            return Err(self.text.error_in(token, message));
        }
        let symbol = self.automaton.add_symbol(name(self.text, token, "symbol")?, rank);
        self.symbols.entry(token).or_default().push(symbol);
        Ok(symbol)
    }

    pub fn rule(
        &mut self,
        symbol: usize,
        arguments: &[&'a str],
        to: &'a str,
    ) -> Result<(), Diagnostic> {
        let arguments: Result<Vec<_>, _> = arguments.iter().map(|name| self.state(name)).collect();
        let (arguments, to) = (arguments?, self.state(to)?);
        self.automaton.tables[symbol].push(arguments, to);
        Ok(())
    }

    /// Warns of the first state that matters but that no rule leads to, which is most often misspelt.
    pub fn finish(mut self, warnings: &mut Vec<Diagnostic>) -> TreeAutomaton {
        self.automaton.tables.iter_mut().for_each(Table::sort);
        let mut is_lacking = self.automaton.accepting.clone();
        let arguments = self.automaton.rules().flat_map(|(_, rule)| rule.arguments);
        arguments.for_each(|&state| is_lacking[state as usize] = true);
        self.automaton.rules().for_each(|(_, rule)| is_lacking[rule.to as usize] = false);
        if let Some(state) = is_lacking.iter().position(|&lacks| lacks) {
            let token = self.mentions[state];
            let message = format!("no rule leads to the state `{token}`");
            warnings.push(self.text.error_in(token, message).into_warning());
        }
        self.automaton
    }
}
