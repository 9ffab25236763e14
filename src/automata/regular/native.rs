//! Finite automata in our own format.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::{Nfa, State};
use crate::automata::Class;
use crate::automata::sheet::{self, Fault, Item, Rule, Sheet};

/// The labels that each state has read so far.
#[derive(Default)]
struct Covered {
    /// The first few, and then all together.
    states: Vec<(Vec<u32>, Option<Box<Class>>)>,
    overlaps: FxHashMap<[u32; 2], bool>,
}

impl Covered {
    /// Up to so many labels of a state are compared in pairs, each pair of labels only once for all states.
    const FEW: usize = 32;

    /// Gives whether the label has no symbol that the state reads already.
    fn add(&mut self, state: State, label: u32, nfa: &Nfa) -> bool {
        let class = |label: u32| &nfa.labels[label as usize];
        self.states.resize_with(self.states.len().max(state as usize + 1), Default::default);
        let (few, all) = &mut self.states[state as usize];
        if few.len() < Self::FEW {
            let overlaps = |&other: &u32| {
                *self
                    .overlaps
                    .entry([other, label])
                    .or_insert_with(|| !class(other).intersection(class(label)).is_empty())
            };
            let is_new = !few.iter().any(overlaps);
            few.push(label);
            return is_new;
        }
        let all = all.get_or_insert_with(|| {
            Class::any_of(few.iter().map(|&label| class(label).clone())).into()
        });
        let is_new = all.intersection(class(label)).is_empty();
        all.include(class(label));
        is_new
    }
}

impl Nfa {
    /// The kind `dfa` promises one start state, no empty-word move, and no choice.
    pub(in crate::automata) fn from_sheet(sheet: &Sheet) -> Result<Self, Fault> {
        sheet.allow(&["alphabet", "states", "start", "accept"])?;
        let (mut states, declared, is_dfa) =
            (sheet.states(), sheet.alphabet()?, sheet.kind.text == "dfa");
        if is_dfa || !sheet.has("start") {
            sheet.required("start")?;
        }
        let mut nfa = Self { starts: states.of_field(sheet, "start")?, ..Self::new() };
        let (mut edges, mut covered) = (Vec::new(), Covered::default());
        // Labels repeat a great deal, so each is read once.
        let mut labels = FxHashMap::default();
        for Rule { left, right } in &sheet.rules {
            let from = states.number(&left[0])?;
            if left.len() == 1 {
                return Err(
                    left[0].fault("a rule reads a symbol, or `ε` (also `eps`) for the empty word")
                );
            }
            for (item, target) in
                left[1..].iter().flat_map(|item| right.iter().map(move |target| (item, target)))
            {
                let label = match labels.entry((&item.text, item.is_literal)) {
                    Entry::Occupied(known) => *known.get(),
                    Entry::Vacant(new) if item.is_empty_word() => *new.insert(None),
                    Entry::Vacant(new) => {
                        *new.insert(Some(nfa.label(sheet::label(item, declared.as_ref())?)))
                    }
                };
                if is_dfa && !label.is_some_and(|label| covered.add(from, label, &nfa)) {
                    return Err(item.fault("this leaves a choice; the kind for that is `nfa`"));
                }
                edges.push((from, label, states.number(target)?));
            }
        }
        let accepting = states.of_field(sheet, "accept")?;
        states.into_names().for_each(|name| _ = nfa.state(name));
        edges.into_iter().for_each(|(from, label, to)| nfa.edges[from as usize].push((label, to)));
        nfa.accept(accepting);
        nfa.declared = declared.unwrap_or_default();
        Ok(nfa)
    }

    pub(in crate::automata) fn to_sheet(&self) -> Sheet {
        let names = self.distinct_names();
        let name = |state: State| Item::literal(&names[state as usize]);
        let (mut rules, mut is_dfa) = (Vec::new(), self.starts.len() == 1);
        let mut is_mentioned = self.accepting.clone();
        for from in self.states() {
            let mut bundles = BTreeMap::<_, Vec<_>>::new();
            self.edges[from as usize]
                .iter()
                .for_each(|&(label, to)| bundles.entry(to).or_default().push(label));
            let mut covered = Class::default();
            for (to, labels) in bundles {
                let class = Class::any_of(
                    labels.iter().flatten().map(|&label| self.labels[label as usize].clone()),
                );
                is_dfa &= !labels.contains(&None) && covered.intersection(&class).is_empty();
                if is_dfa {
                    covered.include(&class);
                }
                let empty = labels.contains(&None).then(Item::empty_word);
                let left: Vec<_> =
                    [name(from)].into_iter().chain(empty).chain(Item::of_class(&class)).collect();
                if left.len() > 1 {
                    (is_mentioned[from as usize], is_mentioned[to as usize]) = (true, true);
                    rules.push(Rule { left, right: vec![name(to)] });
                }
            }
        }
        let mut sheet = Sheet::new(if is_dfa { "dfa" } else { "nfa" });
        sheet.set("alphabet", Item::of_class(&self.alphabet()));
        if is_mentioned.contains(&false) {
            sheet.set("states", self.states().map(name));
        }
        sheet.set("start", self.starts.iter().copied().map(name));
        sheet.set("accept", self.finals().map(name));
        sheet.rules = rules;
        sheet
    }
}
