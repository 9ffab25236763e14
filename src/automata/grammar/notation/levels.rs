//! Yacc's declarations of precedence in the plain notation: lines such as `%left + -`, and `%prec` in a rule.

use rustc_hash::FxHashMap;

use super::lexer::Token;
use super::plain::{Rule, Word};
use super::{Notation, Reader, Terminals};
use crate::automata::grammar::draft::Name;
use crate::automata::grammar::precedence::{Associativity, Level, Precedence};
use crate::automata::grammar::{Grammar, Origin, Part};
use crate::automata::{Class, Symbol};
use crate::input::Diagnostic;

const DIRECTIVES: [(&str, Associativity); 4] = [
    ("%left", Associativity::Left),
    ("%right", Associativity::Right),
    ("%nonassoc", Associativity::Neither),
    ("%precedence", Associativity::Undeclared),
];
/// The most symbols of a class that has a level.
const MAX_OPERATORS: usize = 1000;

/// What a line declares, and the rest of it; `None` if it is no declaration.
pub(super) fn directive(line: &str) -> Option<(Associativity, &str)> {
    let line = line.trim_start();
    let word = line.split(char::is_whitespace).next()?;
    let (_, associativity) = DIRECTIVES.iter().find(|known| known.0 == word)?;
    Some((*associativity, &line[word.len()..]))
}

/// The text from the first line on that is not a declaration, a comment or blank.
pub(super) fn after_directives(body: &str) -> &str {
    let mut rest = body;
    while let Some((line, after)) = super::uncommented(rest).and_then(|text| text.split_once('\n'))
        && directive(line).is_some()
    {
        rest = after;
    }
    rest
}

fn class_of(name: &Name) -> Class {
    match name {
        Name::Terminal(class) => class.clone(),
        Name::Open(text) | Name::Variable(text) => Class::of(&text.as_str().into()),
    }
}

impl<'a> Reader<'a> {
    /// Takes `%prec` and its token off the end of a right side.
    pub(super) fn take_prec(
        &self,
        right: &mut Vec<Word<'a>>,
    ) -> Result<Option<Word<'a>>, Diagnostic> {
        let Some(place) = right.iter().position(|word| word.1 == "%prec") else { return Ok(None) };
        if place + 2 != right.len() {
            let message = "`%prec` and one token come last in an alternative";
            return Err(self.text.error_in(right[place].1, message));
        }
        Ok(right.split_off(place).pop())
    }

    /// Each declared token's level, and where it is declared. Later lines bind tighter.
    fn levels(&self, body: &'a str) -> Result<Vec<(Symbol, Level, &'a str)>, Diagnostic> {
        let mut levels = Vec::new();
        for (height, (associativity, rest)) in body.lines().filter_map(directive).enumerate() {
            for (token, place) in self.tokens(rest)? {
                let class = match token {
                    Token::Name(name) => class_of(&name),
                    Token::Literal(text) => Class::of(&text.as_str().into()),
                    _ => return Err(self.text.error_in(place, "as a token, this needs quotes")),
                };
                if class.symbols().nth(MAX_OPERATORS).is_some() {
                    let message = format!("a class with a level has up to {MAX_OPERATORS} symbols");
                    return Err(self.text.error_in(place, message));
                }
                let level = Level { height, associativity };
                levels.extend(class.symbols().map(|symbol| (symbol, level, place)));
            }
        }
        Ok(levels)
    }

    /// Gives the grammar of these rules the precedence that is declared. As in yacc, a rule has the level of its
    /// last terminal, unless it names another.
    pub(super) fn rank(
        &self,
        body: &'a str,
        rules: &[Rule<'a>],
        grammar: Option<&mut Grammar>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let declared = self.levels(body)?;
        let named = || rules.iter().filter_map(|rule| rule.prec.as_ref());
        let Some(first) = declared.first().map(|own| own.2).or(named().next().map(|word| word.1))
        else {
            return Ok(());
        };
        let fault = |place, message: &str| Err(self.text.error_in(place, message));
        let Some(grammar) = grammar else {
            return fault(first, "only a context-free grammar can have precedence");
        };
        let vocabulary = &grammar.vocabulary;
        let used =
            Class::any_of(named().map(|word| class_of(&word.0)).chain([vocabulary.alphabet()]));
        let mut tokens = FxHashMap::default();
        for (symbol, level, place) in declared {
            if !used.contains(&symbol) && vocabulary.names.contains(&symbol.to_string()) {
                return fault(place, "this is a variable, and only a token can have a level");
            } else if !used.contains(&symbol) {
                let message = format!("`{symbol}` has a level, but is in no rule");
                warnings.push(self.text.error_in(place, message).into_warning());
            }
            if tokens.insert(symbol, level).is_some() {
                return fault(place, "this token has a level already");
            }
        }

        let mut levels = Vec::new();
        let mut seen = rustc_hash::FxHashSet::default();
        for (rule, right) in rules.iter().filter_map(|rule| Some((rule, rule.right.as_ref()?))) {
            let part = |(name, _): &Word<'_>| {
                let variable = match name {
                    Name::Open(text) | Name::Variable(text) => vocabulary.names.get_index_of(text),
                    Name::Terminal(_) => None,
                };
                let terminal = || vocabulary.terminals.get_index_of(&class_of(name));
                let variable = variable.map(|index| Part::Variable(index as u32));
                variable.or_else(|| terminal().map(|index| Part::Terminal(index as u32)))
            };
            let is_terminal = |word: &&Word<'_>| matches!(part(word), Some(Part::Terminal(_)));
            // The grammar keeps the first of two equal rules.
            if !seen.insert(rule.left.iter().chain(right).map(part).collect::<Vec<_>>()) {
                continue;
            }
            let token = rule.prec.as_ref().or_else(|| right.iter().rfind(is_terminal));
            let Some((name, place)) = token else {
                levels.push(None);
                continue;
            };
            let mut own = class_of(name).symbols().map(|symbol| tokens.get(&symbol).copied());
            let level = own.next().flatten();
            let is_other =
                |other: Option<Level>| other.map(|l| l.height) != level.map(|l| l.height);
            if level.is_none() && rule.prec.is_some() {
                return fault(place, "no line such as `%left` gives this token a level");
            } else if own.take(MAX_OPERATORS).any(is_other) {
                return fault(place, "the symbols of this class differ in their levels");
            }
            levels.push(level);
        }
        debug_assert_eq!(levels.len(), grammar.rule_count(), "each rule is met once");
        let rules = (0..).zip(levels).filter_map(|(rule, level)| Some((rule, level?))).collect();
        let terminals =
            if grammar.has_tokens() { Terminals::Tokens } else { Terminals::Characters };
        let precedence = Precedence { rules, tokens, is_by_order: false };
        grammar.origin =
            Some(Origin { precedence, ..Origin::new(Notation::Plain, terminals) }.into());
        Ok(())
    }
}
