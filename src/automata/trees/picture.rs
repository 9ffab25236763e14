//! A tree automaton as a state diagram.

use super::TreeAutomaton;
use crate::automata::Diagram;
use crate::automata::sheet::{Item, Rule, Sheet};

impl TreeAutomaton {
    /// Its diagram. A rule of rank one is an edge. Any other is a dot, with numbered edges from its
    /// arguments, and an edge to its target that has the symbol.
    #[must_use]
    pub fn diagram(&self) -> Diagram {
        let (mut sheet, state) = (Sheet::new("nfa"), |state| Item::literal(self.name(state)));
        sheet.set("states", self.states().map(state));
        sheet.set("accept", self.accepting_states().map(state));
        let mut link =
            |from, label, to| sheet.rules.push(Rule { left: vec![from, label], right: vec![to] });
        for (number, (symbol, rule)) in self.rules().enumerate() {
            let symbol = Item::literal(&self.alphabet[symbol].0);
            if let &[only] = rule.arguments {
                link(state(only), symbol, state(rule.to));
                continue;
            }
            // A diagram draws a name that starts with a NUL as a dot.
            let dot = Item::literal(format!("\0{number}"));
            for (place, &argument) in (1..).zip(rule.arguments) {
                link(state(argument), Item::literal(place), dot.clone());
            }
            link(dot, symbol, state(rule.to));
        }
        Diagram::of(&sheet)
    }
}
