//! Takes the end of the input out of a grammar whose rules name it, as ANTLR's `EOF` and Bison's token 0 do.
//!
//! A lexer gives that token for ever once the text is over, so it is the empty word wherever nothing can follow.
//! A variable that can derive it is split: `A before the end` derives words without it, and `A to the end` those
//! with it. `A` itself has the rules of both, for when it is the start.

use rustc_hash::FxHashSet;

use crate::automata::grammar::draft::Name;
use crate::automata::grammar::precedence::Level;

/// The variable that stands for it until then.
pub(super) const END: &str = "the end";

/// With no right side, it declares its variable.
pub(super) type Rule = (String, Option<Vec<Name>>, Option<Level>);

/// `END`, and the left side of each rule whose right side `passes` with those found so far.
fn closure(
    rules: &[Rule],
    passes: impl Fn(&[Name], &dyn Fn(&Name) -> bool) -> bool,
) -> FxHashSet<String> {
    let mut found = FxHashSet::from_iter([END.to_owned()]);
    loop {
        let before = found.len();
        for (left, right, _) in rules.iter().rev().chain(rules) {
            if right.as_ref().is_some_and(|right| passes(right, &|name| is_among(name, &found))) {
                found.insert(left.clone());
            }
        }
        if found.len() == before {
            return found;
        }
    }
}

fn is_among(name: &Name, variables: &FxHashSet<String>) -> bool {
    matches!(name, Name::Variable(variable) if variables.contains(variable))
}

pub(super) fn without_end(rules: Vec<Rule>) -> Vec<Rule> {
    let ending = closure(&rules, |right, is_found| right.iter().any(is_found));
    if ending.len() == 1 {
        return rules;
    }
    let silent = closure(&rules, |right, is_found| right.iter().all(is_found));
    let used: FxHashSet<_> = rules.iter().flat_map(|rule| rule.1.iter().flatten()).collect();
    let part = |name: &Name, when: &str| match name {
        Name::Variable(variable) if ending.contains(variable) => {
            Name::Variable(format!("{variable} {when} the end"))
        }
        other => other.clone(),
    };
    let is_end = |name: &Name| matches!(name, Name::Variable(variable) if variable == END);
    let before = |names: &[Name]| {
        (!names.iter().any(is_end))
            .then(|| names.iter().map(|name| part(name, "before")).collect::<Vec<_>>())
    };
    let mut split = indexmap::IndexMap::new();
    for (left, right, level) in &rules {
        let Some(right) = right.as_ref().filter(|_| ending.contains(left)) else {
            split.insert((left.clone(), right.clone()), *level);
            continue;
        };
        // The end first comes in the part at `place`, and what follows reads nothing.
        let tail = right.iter().rev().take_while(|name| is_among(name, &silent)).count();
        let places = ((right.len() - tail).saturating_sub(1)..right.len())
            .filter(|&place| is_among(&right[place], &ending));
        let ended = places.filter_map(|place| {
            let last = (!is_end(&right[place])).then(|| part(&right[place], "to"));
            Some(("to", before(&right[..place])?.into_iter().chain(last).collect()))
        });
        for (when, right) in before(right).map(|right| ("before", right)).into_iter().chain(ended) {
            let own = used
                .contains(&Name::Variable(left.clone()))
                .then(|| format!("{left} {when} the end"));
            split.extend(
                [left.clone()]
                    .into_iter()
                    .chain(own)
                    .map(|left| ((left, Some(right.clone())), *level)),
            );
        }
    }
    split.into_iter().map(|((left, right), level)| (left, right, level)).collect()
}
