//! A derivation that takes each rule a given number of times.
//!
//! Uses that balance can be completed to a derivation exactly if the rules that have uses left can all be reached,
//! through such rules, from the variables that are open (Esparza, 1997). So the leftmost variable takes any rule
//! that keeps this true, as Fleury builds an Euler tour.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automata::Grammar;
use crate::automata::grammar::{Part, Variable};
use crate::limits::{Limits, Monitor, Stop};

/// A variable of the derivation.
#[derive(Default)]
struct Account<'a> {
    /// How often it is open.
    open: u64,
    /// Its right sides, each with the uses that it has left.
    rules: Vec<(&'a [Part], u64)>,
}

type Accounts<'a> = FxHashMap<Variable, Account<'a>>;

fn variables(right: &[Part]) -> impl Iterator<Item = Variable> {
    right.iter().filter_map(|part| if let Part::Variable(own) = part { Some(*own) } else { None })
}

/// Takes a variable's rule of this index once, or with a negative `count` takes that back.
fn apply(accounts: &mut Accounts<'_>, variable: Variable, index: usize, count: i64) {
    let own = accounts.entry(variable).or_default();
    let (right, uses) = &mut own.rules[index];
    (*uses, own.open) = (uses.strict_add_signed(-count), own.open.strict_add_signed(-count));
    for produced in variables(right) {
        let open = &mut accounts.entry(produced).or_default().open;
        *open = open.strict_add_signed(count);
    }
}

fn is_connected(accounts: &Accounts<'_>) -> bool {
    let left = |variable| accounts[&variable].rules.iter().filter(|rule| rule.1 > 0);
    let mut pending: Vec<_> =
        accounts.iter().filter(|own| own.1.open > 0).map(|own| *own.0).collect();
    let mut reached: FxHashSet<_> = pending.iter().copied().collect();
    while let Some(variable) = pending.pop() {
        pending.extend(
            left(variable).flat_map(|rule| variables(rule.0)).filter(|&next| reached.insert(next)),
        );
    }
    accounts.keys().all(|variable| reached.contains(variable) || left(*variable).next().is_none())
}

/// The terminals of such a derivation. The `uses` balance, and their rules are connected to the start.
pub(super) fn terminals(
    grammar: &Grammar,
    uses: Vec<u64>,
    limits: &Limits,
) -> Result<Vec<u32>, Stop> {
    let mut accounts = Accounts::default();
    for ((left, right), uses) in grammar.rules.iter().zip(uses).filter(|own| own.1 > 0) {
        accounts.entry(*left).or_default().rules.push((right, uses));
    }
    accounts.entry(grammar.start).or_default().open = 1;
    let (mut terminals, mut pending) = (Vec::new(), vec![Part::Variable(grammar.start)]);
    let (mut monitor, mut ticks) = (Monitor::new(limits), 0);
    while let Some(part) = pending.pop() {
        let variable = match part {
            Part::Variable(variable) => variable,
            Part::Terminal(terminal) => {
                terminals.push(terminal);
                continue;
            }
        };
        let taken = (0..accounts[&variable].rules.len()).find_map(|index| {
            let (right, uses) = Some(accounts[&variable].rules[index]).filter(|rule| rule.1 > 0)?;
            apply(&mut accounts, variable, index, 1);
            if (uses > 1 && accounts[&variable].open > 0) || is_connected(&accounts) {
                return Some(right);
            }
            apply(&mut accounts, variable, index, -1);
            None
        });
        pending.extend(taken.expect("some rule keeps the rest connected").iter().rev());
        ticks += accounts.len() as u64;
        monitor.check(ticks)?;
    }
    Ok(terminals)
}
