//! What a sheet that someone has typed means, where that is not just what its items say: sets of states, strings
//! on the stack, and the signs of books. An item in quotes is never touched.

use std::collections::BTreeSet;

use super::text::items;
use super::{Item, Place, Rule, Sheet};
use crate::automata::{Class, Symbol, bits, signs};
use crate::input::{Diagnostic, Text};

const BLANKS: [&str; 3] = ["□", "⊔", "␣"];
const LIKELY_BLANKS: [&str; 4] = ["B", "Δ", "△", "♢"];
/// The kinds in whose rules all items after the first on the left are symbols to read.
const FINITE: [&str; 3] = ["nfa", "dfa", "alternating"];

type Warnings = Vec<Diagnostic>;

impl Item {
    fn is_set(&self) -> bool {
        !self.is_literal && self.text.starts_with('{') && self.text.ends_with('}')
    }

    pub(super) fn is_empty_set(&self) -> bool {
        signs::EMPTY_SET.iter().any(|sign| self.is(sign))
    }

    /// What is between its braces.
    fn members(&self, text: &Text) -> Result<Vec<Self>, Diagnostic> {
        let Place::Text(span) = &self.place else { return Ok(vec![self.clone()]) };
        items(text, &text.content[span.start + 1..span.end - 1], true)
    }

    pub(super) fn warning(&self, text: &Text, message: impl Into<String>) -> Diagnostic {
        self.fault(message).locate(text).into_warning()
    }
}

/// Puts the members of each item that `is_opened` in its place.
fn open(
    list: &mut Vec<Item>,
    text: &Text,
    is_opened: impl Fn(&Item) -> bool,
) -> Result<(), Diagnostic> {
    if list.iter().any(&is_opened) {
        for item in std::mem::take(list) {
            match is_opened(&item) {
                true if item.is_set() => list.extend(item.members(text)?),
                true => {}
                false => list.push(item),
            }
        }
    }
    Ok(())
}

/// The output of a Mealy machine may follow a slash, after the symbol or after the target.
fn take_slash(Rule { left, right }: &mut Rule) {
    let is_cut = |item: &Item| !item.is_literal && item.text.len() > 1 && item.text.contains('/');
    let halves =
        |item: &Item| item.text.splitn(2, '/').map(|half| item.with_text(half)).collect::<Vec<_>>();
    match (&left[..], &right[..]) {
        (_, [_, slash, _, ..]) if slash.is("/") => _ = right.remove(1),
        (_, [target]) if is_cut(target) => *right = halves(target),
        ([_, _, slash, _], [_]) if slash.is("/") => right.extend(left.drain(2..).skip(1)),
        ([_, label], [_]) if is_cut(label) => {
            let mut halves = halves(label);
            right.extend(halves.pop());
            left.splice(1.., halves);
        }
        _ => {}
    }
}

impl Sheet {
    pub(super) fn read_intent(
        &mut self,
        text: &Text,
        warnings: &mut Warnings,
    ) -> Result<(), Diagnostic> {
        self.open_sets(text)?;
        self.read_empty_words(text, warnings);
        match &*self.kind.text {
            "pda" => self.cut_stack_strings(text, warnings),
            "mealy" => self.rules.iter_mut().for_each(take_slash),
            "tm" => self.find_blank(text, warnings),
            "machine" => self.doubt_stores(text, warnings),
            kind if FINITE.contains(&kind) => self.doubt_strings(text, warnings),
            _ => {}
        }
        Ok(())
    }

    /// `{p, q}` and `∅` are sets, unless states have such names, as they do after a subset construction.
    fn open_sets(&mut self, text: &Text) -> Result<(), Diagnostic> {
        let sources = || self.rules.iter().map(|rule| &rule.left[0]);
        let (names_are_sets, names_nothing) =
            (sources().any(Item::is_set), sources().any(Item::is_empty_set));
        let is_letter =
            |item: &Item| item.is_empty_set() && item.text.starts_with(char::is_alphabetic);
        let is_named = |sign: &Item| {
            self.rules.iter().flat_map(|rule| &rule.right).any(|target| target.text == sign.text)
        };
        let names_nothing =
            names_nothing || self.field("accept").any(|item| is_letter(item) && is_named(item));
        let is_of_states = |item: &Item| match item {
            _ if item.is_empty_set() => !names_nothing,
            _ => item.is_set() && (!names_are_sets || item.text.starts_with("{{")),
        };
        let is_of_symbols = |item: &Item| {
            item.is_set()
                && item.text.len() > 2
                && bits::parse(&item.text[1..item.text.len() - 1]).is_err()
        };
        for (key, list) in &mut self.fields {
            match &*key.text {
                "alphabet" | "stack" => open(list, text, is_of_symbols)?,
                "states" | "start" | "accept" | "reject" => open(list, text, is_of_states)?,
                _ => {}
            }
        }
        let is_finite = FINITE.contains(&&*self.kind.text);
        for Rule { left, right } in &mut self.rules {
            if is_finite && left.len() > 1 {
                let mut labels = left.split_off(1);
                open(&mut labels, text, |item| is_of_symbols(item) && item.text.contains(','))?;
                left.append(&mut labels);
            }
            if ["nfa", "dfa"].contains(&&*self.kind.text)
                || right.len() == 1 && right[0].is_empty_set()
            {
                open(right, text, is_of_states)?;
            }
        }
        self.rules.retain(|rule| !rule.right.is_empty());
        Ok(())
    }

    fn read_empty_words(&mut self, text: &Text, warnings: &mut Warnings) {
        if self.kind.text == "tm" {
            return;
        }
        let declared: BTreeSet<_> = self.field("alphabet").map(|item| item.text.clone()).collect();
        let mut doubted = BTreeSet::new();
        let has_states_on_right = FINITE.contains(&&*self.kind.text);
        for Rule { left, right } in &mut self.rules {
            let others = if has_states_on_right { &mut [] } else { &mut right[1..] };
            for item in left[1..].iter_mut().chain(others) {
                if item.is_literal || declared.contains(&item.text) {
                    continue;
                }
                if signs::LIKELY_EMPTY_WORD.contains(&&*item.text) {
                    *item = item.with_text(signs::EMPTY_WORD[0]);
                } else if signs::DOUBTFUL_EMPTY_WORD.contains(&&*item.text)
                    && doubted.insert(item.text.clone())
                {
                    let message = format!(
                        "`{}` is read as a symbol; the empty word is `ε` or `eps`",
                        item.text
                    );
                    warnings.push(item.warning(text, message));
                }
            }
        }
    }

    fn doubt_strings(&self, text: &Text, warnings: &mut Warnings) {
        if self.has("alphabet") {
            return;
        }
        let labels = || self.rules.iter().flat_map(|rule| &rule.left[1..]);
        let single: BTreeSet<char> = labels().filter_map(|item| item.text.parse().ok()).collect();
        let is_string = |item: &&Item| {
            let is_sign = item.is_literal || item.is_class() || item.is_empty_word();
            let is_known = |c| single.contains(&c) || "+|/*".contains(c);
            !is_sign && item.text.chars().count() > 1 && item.text.chars().all(is_known)
        };
        let message = |item: &Item| {
            format!(
                "`{}` is read as one symbol; a rule reads one of those that it lists",
                item.text
            )
        };
        warnings.extend(labels().find(is_string).map(|item| item.warning(text, message(item))));
    }

    /// `aZ` is two symbols if it could otherwise never be popped, or never be on the stack to be popped.
    fn cut_stack_strings(&mut self, text: &Text, warnings: &mut Warnings) {
        let class = |items: &mut dyn Iterator<Item = &Item>| -> Class {
            items.filter(|item| !item.is_empty_word()).map(Item::symbol).collect()
        };
        let pops =
            |sheet: &Self| class(&mut sheet.rules.iter().flat_map(|rule| rule.left.iter().skip(2)));
        let pushes =
            |sheet: &Self| class(&mut sheet.rules.iter().flat_map(|rule| &rule.right[1..]));
        let cut = |list: &mut Vec<Item>, from: usize, known: &Class| {
            let parts = |item: Item| match known.cut(&item.text) {
                Some(symbols) if !item.is_literal && !item.is_empty_word() => symbols
                    .iter()
                    .map(|symbol| Item { is_literal: true, ..item.with_text(symbol) })
                    .collect(),
                _ => vec![item],
            };
            let stack = list.split_off(from.min(list.len()));
            list.extend(stack.into_iter().flat_map(parts));
        };
        let initial = class(&mut self.field("stack"));
        let known = pops(self).union(&initial);
        self.rules.iter_mut().for_each(|rule| cut(&mut rule.right, 1, &known));
        let stacked = pushes(self).union(&initial);
        self.rules.iter_mut().for_each(|rule| cut(&mut rule.left, 2, &stacked));

        let popped = pops(self);
        let is_lost =
            |item: &&Item, other: &Class| !item.is_empty_word() && !other.contains(&item.symbol());
        let mut pushed = self.rules.iter().flat_map(|rule| &rule.right[1..]);
        if let Some(item) = pushed.find(|item| is_lost(item, &popped) && is_lost(item, &initial)) {
            warnings.push(
                item.warning(text, format!("the stack symbol `{}` is never popped", item.text)),
            );
        }
        let start = self.field("start").next().map(|start| &start.text);
        let first_moves: Vec<_> =
            self.rules.iter().filter(|rule| Some(&rule.left[0].text) == start).collect();
        let needs_stack =
            |rule: &&Rule| rule.left.get(2).is_some_and(|top| is_lost(&top, &initial));
        if !first_moves.is_empty() && first_moves.iter().all(needs_stack) {
            let top = &first_moves[0].left[2];
            let message = format!(
                "no rule can apply at the start; `stack: {}` puts that on the stack",
                top.text
            );
            warnings.push(top.warning(text, message));
        }
    }

    /// Warns of an `accept:` that has no effect, and of `s:AB` where it is likely meant as two symbols.
    fn doubt_stores(&self, text: &Text, warnings: &mut Warnings) {
        if self.field("accept-by").any(|item| item.text.eq_ignore_ascii_case("empty")) {
            let message = "with `accept-by: empty`, it does not matter which states accept";
            warnings.extend(self.field("accept").next().map(|item| item.warning(text, message)));
        }
        let tests: Vec<_> = self.rules.iter().flat_map(|rule| rule.left.iter().skip(2)).collect();
        let actions: Vec<_> = self.rules.iter().flat_map(|rule| &rule.right[1..]).collect();
        for (own, others) in [(&tests, &actions), (&actions, &tests)] {
            let known: BTreeSet<_> = others
                .iter()
                .map(|item| &item.text)
                .chain(self.field("alphabet").map(|item| &item.text))
                .collect();
            let doubt = |item: &&Item| {
                let (_, symbol) = item.text.split_once(':')?;
                let is_known =
                    known.contains(&item.text) || known.contains(&item.with_text(symbol).text);
                let is_string = symbol.chars().count() > 1 && !signs::is_empty_word(symbol);
                let message =
                    format!("`{symbol}` is read as one symbol; two are written `s:A s:B`");
                (is_string && !is_known && !item.is_literal).then(|| item.warning(text, message))
            };
            warnings.extend(own.iter().find_map(doubt));
        }
    }

    fn find_blank(&mut self, text: &Text, warnings: &mut Warnings) {
        let reads = || self.rules.iter().flat_map(|rule| &rule.left[1..]);
        if self.has("blank") || reads().any(|item| item.symbol() == Symbol::Char('_')) {
            return;
        }
        let first_of =
            |signs: &[&str]| reads().find(|item| signs.iter().any(|sign| item.is(sign))).cloned();
        if let Some(blank) = first_of(&BLANKS) {
            self.set("blank", [blank]);
        } else if let Some(item) = first_of(&LIKELY_BLANKS) {
            let message = format!(
                "the blank is `_`, which no rule reads; `blank: {}` makes it this",
                item.text
            );
            warnings.push(item.warning(text, message));
        }
    }
}
