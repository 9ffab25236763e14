//! Grammars with a rule on each line and no operator but the bar: `S -> a S b | ε`, `S -> aSb`, and BNF.

use std::collections::BTreeSet;

use super::lexer::Token;
use super::{Reader, compact, levels, printed};
use crate::automata::grammar::draft::{Draft, Name, is_letter_name, lacks_rule, nearest};
use crate::automata::{Class, Kind, signs};
use crate::input::Diagnostic;

const MAX_WARNINGS: usize = 20;

/// A name, and where it is written.
pub(super) type Word<'a> = (Name, &'a str);

/// With no right side, it only declares its variable.
pub(super) struct Rule<'a> {
    pub left: Vec<Word<'a>>,
    pub right: Option<Vec<Word<'a>>>,
    /// The token after `%prec`.
    pub prec: Option<Word<'a>>,
}

impl<'a> Rule<'a> {
    /// The name that stands alone on its left side.
    pub fn head(&self) -> Option<&str> {
        match &self.left[..] {
            [(Name::Open(name) | Name::Variable(name), _)] => Some(name),
            _ => None,
        }
    }

    /// The name that stands alone on its right side, with no quotes.
    fn only_word(&self) -> Option<&'a str> {
        if let Some([(Name::Open(_), place)]) = self.right.as_deref() { Some(place) } else { None }
    }
}

/// The words on right sides that have no quotes or brackets.
pub(super) fn bare_words<'a>(rules: &[Rule<'a>]) -> Vec<&'a str> {
    let words = rules.iter().flat_map(|rule| rule.right.iter().flatten());
    words.filter(|word| matches!(word.0, Name::Open(_))).map(|word| word.1).collect()
}

/// Fills in `0 | 1 | ... | 9`.
fn fill_ranges(rules: &mut [Rule<'_>]) {
    for index in 2..rules.len() {
        let end = |index: usize| {
            rules[index].only_word()?.parse::<char>().ok().filter(char::is_ascii_alphanumeric)
        };
        if let (Some(low), Some(dots @ ("..." | "…" | "..")), Some(high)) =
            (end(index - 2), rules[index - 1].only_word(), end(index))
        {
            let between = Class::range(low, high)
                .difference(&Class::range(low, low))
                .difference(&Class::range(high, high));
            rules[index - 1].right = Some(vec![(Name::Terminal(between), dots)]);
        }
    }
}

impl<'a> Reader<'a> {
    pub(super) fn read_lines(
        &self,
        body: &'a str,
        first_line: &str,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Kind, Diagnostic> {
        let mut rules = self.rules(body, warnings)?;
        if !self.has_header {
            fill_ranges(&mut rules);
            let heads: BTreeSet<_> =
                rules.iter().filter_map(Rule::head).map(str::to_owned).collect();
            let is_empty = |word: &str| signs::is_empty_word(word) && !heads.contains(word);
            for rule in rules.iter_mut().filter(|rule| rule.only_word().is_some_and(is_empty)) {
                rule.right = Some(Vec::new());
            }
            warnings.extend(self.doubtful_signs(body, &rules, &heads));
            compact::split(&mut rules);
        }
        warnings.extend(self.doubtful_names(&rules).into_iter().take(MAX_WARNINGS));
        let names = |words: &Vec<Word<'_>>| words.iter().map(|word| word.0.clone()).collect();
        let mut draft = Draft::default();
        draft
            .rules
            .extend(rules.iter().map(|rule| (names(&rule.left), rule.right.as_ref().map(names))));
        let mut kind = draft.finish().map_err(|message| self.text.error_in(first_line, message))?;
        let grammar = if let Kind::Grammar(grammar) = &mut kind { Some(grammar) } else { None };
        self.rank(body, &rules, grammar, warnings)?;
        Ok(kind)
    }

    /// Whether, read line by line, it has a word such as `aSb`.
    pub(super) fn is_compact(&self, body: &'a str) -> bool {
        self.rules(body, &mut Vec::new()).is_ok_and(|rules| compact::has_letters_in_a_row(&rules))
    }

    /// A line is a rule, or more alternatives after a `|`.
    fn rules(
        &self,
        body: &'a str,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Vec<Rule<'a>>, Diagnostic> {
        // People change arrows from line to line.
        let arrow_of = |line: &str| {
            let others =
                signs::ARROWS.iter().filter(|_| !self.has_header && !line.starts_with('|'));
            std::iter::once(&self.arrow)
                .chain(others)
                .copied()
                .find(|arrow| line.contains(arrow))
                .unwrap_or(self.arrow)
        };
        let lines = body.lines().map(str::trim).filter(|line| levels::directive(line).is_none());
        let mut lines: Vec<_> = lines
            .filter(|line| !line.is_empty() && !line.starts_with('#') && !line.starts_with("//"))
            .collect();
        if !self.has_header {
            lines = lines
                .into_iter()
                .flat_map(|line| printed::rules_of(printed::unnumbered(line), arrow_of(line)))
                .collect();
            printed::strip_punctuation(self.text, &mut lines, warnings);
        }
        let (mut rules, mut left) = (Vec::new(), Vec::new());
        for line in lines {
            let tokens = Reader { arrow: arrow_of(line), ..*self }.tokens(line)?;
            let words = |tokens: &[(Token, &'a str)]| -> Vec<_> {
                let word = |(token, place): &(Token, &'a str)| match token {
                    Token::Name(name) => Some((name.clone(), *place)),
                    Token::Literal(text) => Some((Name::terminal(text), *place)),
                    _ => None,
                };
                tokens.iter().filter_map(word).collect()
            };
            let mut sides = tokens.split(|token| token.0 == Token::Arrow);
            let right = match (sides.next().unwrap_or_default(), sides.next(), sides.next()) {
                ([], None, _) => continue,
                ([(Token::Sign('|'), _), right @ ..], None, _) if !left.is_empty() => right,
                (front, Some(right), None)
                    if !front.is_empty() && words(front).len() == front.len() =>
                {
                    left = words(front);
                    right
                }
                _ => {
                    let message =
                        "expected one rule such as `S -> a S b | ε`, or `|` and more right sides";
                    return Err(self.text.error_in(line, message));
                }
            };
            for alternative in right.split(|token| token.0 == Token::Sign('|')) {
                let is_void = alternative.iter().any(|token| token.0 == Token::Sign('∅'));
                let mut right = words(alternative);
                let prec = self.take_prec(&mut right)?;
                rules.push(Rule { left: left.clone(), right: (!is_void).then_some(right), prec });
            }
        }
        Ok(rules)
    }

    /// Terminals that others write for the empty word, the bar, or a repeat. Words are not yet split.
    fn doubtful_signs(
        &self,
        body: &str,
        rules: &[Rule<'a>],
        heads: &BTreeSet<String>,
    ) -> Vec<Diagnostic> {
        let words = bare_words(rules);
        let alone: Vec<_> = rules.iter().filter_map(Rule::only_word).collect();
        // An `e` that is also part of something else is a letter.
        let is_letter = |sign: &str| {
            let count = |words: &[&str]| {
                words.iter().filter(|word| word.contains(sign) && word.len() < 4).count()
            };
            sign == "e"
                && (count(&words) > alone.iter().filter(|word| **word == sign).count()
                    || alone.contains(&"d"))
        };
        let is_empty = |word: &&&str| {
            signs::DOUBTFUL_EMPTY_WORD.contains(word) && !heads.contains(**word) && !is_letter(word)
        };
        let is_repeat = |word: &&&str| {
            let stem = word.trim_end_matches(['*', '+', '?']);
            stem.len() < word.len()
                && (heads.contains(stem) && stem.len() > 1
                    || stem.ends_with(')')
                    || word.ends_with('*') && heads.contains(stem))
        };
        let has_no_bar =
            rules.len() == rules.chunk_by(|a, b| a.left == b.left).count() && !body.contains('*');
        let is_cut_open = |rule: &&Rule<'a>| {
            let count = |bracket| {
                rule.right
                    .iter()
                    .flatten()
                    .filter(|word| matches!(word.0, Name::Open(_)))
                    .map(|word| word.1.matches(bracket).count())
                    .sum::<usize>()
            };
            count('(') != count(')')
                && rule.right.as_ref().is_some_and(|right| right.len() > 1 || right[0].1.len() > 1)
        };
        let doubts = [
            (
                alone.iter().find(is_empty).copied(),
                "this is read as a terminal; the empty word is `ε`",
            ),
            (
                words.iter().find(is_repeat).copied(),
                "this ends in a terminal, and not in a repeat; EBNF has `=` and quotes",
            ),
            (
                words.iter().find(|word| has_no_bar && word.contains('/')).copied(),
                "`/` is read as a terminal; alternatives have `|` between them",
            ),
            (
                rules.iter().find(is_cut_open).and_then(|rule| Some(rule.right.as_ref()?[0].1)),
                "brackets are terminals here, and those of this alternative do not match",
            ),
        ];
        let warning = |(place, message): (Option<&str>, &str)| {
            Some(self.text.error_in(place?, message).into_warning())
        };
        doubts.into_iter().filter_map(warning).collect()
    }

    /// Variables with no rule, and terminals that look like variables.
    fn doubtful_names(&self, rules: &[Rule<'a>]) -> Vec<Diagnostic> {
        let heads: BTreeSet<_> = rules.iter().filter_map(Rule::head).collect();
        if rules.iter().any(|rule| rule.head().is_none()) {
            return Vec::new();
        }
        let (mut seen, mut warnings) = (BTreeSet::new(), Vec::new());
        for (name, place) in rules.iter().flat_map(|rule| rule.right.iter().flatten()) {
            let (Name::Open(text) | Name::Variable(text)) = name else { continue };
            if heads.contains(&**text) || !seen.insert(text) || warnings.len() == MAX_WARNINGS {
                continue;
            }
            let is_mixed_case =
                text.contains(char::is_uppercase) && text.contains(char::is_lowercase);
            let is_slip = || {
                nearest(text, heads.iter().copied())
                    .is_some_and(|near| !near.eq_ignore_ascii_case(text))
            };
            let consequence = match name {
                Name::Open(_) if is_letter_name(text) => "so it derives nothing",
                Name::Open(_) if !self.has_header && (is_mixed_case || is_slip()) => {
                    "so it is read as one terminal"
                }
                Name::Open(_) => continue,
                _ => "so it derives nothing",
            };
            let message = lacks_rule(text, consequence, heads.iter().copied());
            warnings.push(self.text.error_in(place, message).into_warning());
        }
        warnings
    }
}
