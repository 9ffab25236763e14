//! Turing machines as JFLAP saves them, with building blocks, wildcards and variables.
//!
//! A block runs until it is stuck, and then the transitions around it apply. So a state of ours is a
//! path of blocks down to a plain state, with the values of the variables.

use std::collections::BTreeMap;

use indexmap::IndexSet;

use super::{BLANK, Cell, MAX_TAPES, Machine, Pattern, Scheme, UNNAMED, shift_name, shift_named};
use crate::automata::Symbol;
use crate::automata::jflap::{Element, States, Writer};
use crate::input::Diagnostic;

const BLANK_SIGN: char = '□';
/// A file cannot say this in any other way than by a note.
const BY_HALTING: &str = "It accepts by halting: choose that in JFLAP's preferences.";
const MAX_STATES: usize = 100_000;

/// One automaton of the file.
struct Level<'a> {
    names: Vec<String>,
    initial: u32,
    /// For each state, the level inside it, and its transitions with their targets.
    inner: Vec<Option<usize>>,
    transitions: Vec<Vec<(Element<'a>, u32)>>,
}

type Bindings<'a> = BTreeMap<&'a str, Cell>;
/// Levels, from the outermost, each with a state.
type Path = Vec<(usize, u32)>;

/// Level 0 is the machine itself. A block's tag names its body, which JFLAP saves once, anywhere in the file.
fn levels<'a>(
    root: Element<'a>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Level<'a>>, Diagnostic> {
    let (mut bodies, mut levels) = (vec![root], Vec::new());
    let everywhere = root.first_of_each_name();
    let mut numbers = rustc_hash::FxHashMap::default();
    while let Some(&element) = bodies.get(levels.len()) {
        let states = States::of(element)?;
        let mut inner = |state: Element<'a>| {
            let tag = Some(state.text_of("tag").trim()).filter(|tag| !tag.is_empty())?;
            let beside = element.elements().find(|child| child.name() == tag);
            let Some(body) = beside.or_else(|| everywhere.get(tag).copied()) else {
                let message =
                    format!("the file lacks the block `{tag}`, which is taken for a plain state");
                warnings.push(state.error(message).into_warning());
                return None;
            };
            body.elements().next()?;
            Some(*numbers.entry(body.offset()).or_insert_with(|| {
                bodies.push(body.child("automaton").unwrap_or(body));
                bodies.len() - 1
            }))
        };
        let inner: Vec<_> = states.elements().map(&mut inner).collect();
        let mut transitions = vec![Vec::new(); inner.len()];
        for transition in element.children("transition") {
            transitions[states.end(transition, "from")? as usize]
                .push((transition, states.end(transition, "to")?));
        }
        levels.push(Level {
            names: states.names(),
            initial: states.initial(element)?,
            inner,
            transitions,
        });
    }
    let inside = |(outer, level): (u32, &Level<'_>)| {
        level.inner.iter().flatten().map(|&inner| (outer, inner as u32)).collect::<Vec<_>>()
    };
    let nesting =
        petgraph::graph::DiGraph::<(), ()>::from_edges((0..).zip(&levels).flat_map(inside));
    if petgraph::algo::toposort(&nesting, None).is_err() {
        return Err(root.error("a block is inside itself"));
    }
    Ok(levels)
}

/// Goes down through the initial states of blocks.
fn entered(levels: &[Level<'_>], mut path: Path) -> Path {
    while let Some(inner) =
        path.last().and_then(|&(level, state)| levels[level].inner[state as usize])
    {
        path.push((inner, levels[inner].initial));
    }
    path
}

impl Machine {
    pub(in crate::automata) fn from_jflap(
        root: Element<'_>,
        tapes: &str,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let tapes = if tapes.is_empty() {
            Some(1)
        } else {
            tapes.parse().ok().filter(|tapes| (1..=MAX_TAPES).contains(tapes))
        };
        let mut machine = Self::new(
            Symbol::Char(BLANK_SIGN),
            tapes.ok_or_else(|| root.error(format!("a machine has 1 to {MAX_TAPES} tapes")))?,
        );
        let (levels, finals) = (levels(root, warnings)?, States::of(root)?.marked("final"));
        let mut states =
            IndexSet::from([(entered(&levels, vec![(0, levels[0].initial)]), Bindings::new())]);
        let mut schemes = Vec::new();
        while let Some((path, bindings)) = states.get_index(machine.names.len()).cloned() {
            let from = machine.names.len() as u32;
            let name = path
                .iter()
                .map(|&(level, state)| &*levels[level].names[state as usize])
                .collect::<Vec<_>>()
                .join(".");
            machine.names.insert(if machine.names.contains(&name) {
                format!("{name}#{from}")
            } else {
                name
            });
            machine.accepting.extend(finals.contains(&path[0].1).then_some(from));
            if states.len() > MAX_STATES || machine.names.len() == from as usize {
                return Err(root.error(format!("its blocks and variables make more than {MAX_STATES} states, or two of one name")));
            }
            for (depth, &(level, state)) in path.iter().enumerate() {
                for &(transition, to) in &levels[level].transitions[state as usize] {
                    let target = entered(&levels, [&path[..depth], &[(level, to)]].concat());
                    for (bindings, actions) in machine
                        .actions(transition, &bindings)
                        .map_err(|message| transition.error(message))?
                    {
                        let is_negated = actions
                            .iter()
                            .any(|action| matches!(action.0, Pattern::Except(Some(_))));
                        let to = states.insert_full((target.clone(), bindings)).0 as u32;
                        schemes.push(Scheme {
                            from,
                            to,
                            rank: 2 * (path.len() - depth) + usize::from(is_negated),
                            actions,
                        });
                    }
                }
            }
        }
        let has_note = root.children("note").any(|note| note.text_of("text") == BY_HALTING);
        (machine.accepts_by_halting, machine.lacks_final_state) =
            (finals.is_empty(), finals.is_empty() && !has_note);
        machine.expand(schemes).map_err(|message| root.error(message))?;
        Ok(machine)
    }

    fn named(&mut self, text: &str, bindings: &Bindings<'_>) -> Result<Cell, String> {
        match (bindings.get(text), text.parse()) {
            (Some(&cell), _) => Ok(cell),
            (_, Ok(c)) => self.cell(Symbol::Char(c)),
            _ if text.is_empty() => Ok(BLANK),
            _ => Err(format!("`{text}` is not one symbol")),
        }
    }

    /// What a transition does, once for each value that it gives to a variable.
    #[expect(clippy::type_complexity, reason = "it is the actions of a scheme")]
    fn actions<'a>(
        &mut self,
        transition: Element<'a>,
        bindings: &Bindings<'a>,
    ) -> Result<Vec<(Bindings<'a>, Vec<(Pattern, Option<Cell>, i8)>)>, String> {
        let mut variants = vec![(bindings.clone(), Vec::new())];
        for tape in 1..=self.tapes {
            let part = |tag| {
                transition
                    .children(tag)
                    .find(|part| part.attribute("tape").unwrap_or("1") == tape.to_string())
                    .map(Element::content)
            };
            let (read, is_block) =
                (part("read").unwrap_or(""), transition.attribute("block") == Some("true"));
            let write = if is_block { "~" } else { part("write").unwrap_or("") };
            let shift = if is_block {
                Some(0)
            } else {
                part("move").and_then(|name| shift_named(name.trim()))
            };
            let (choices, variable) = read
                .split_once('}')
                .filter(|_| read.len() > 1)
                .map_or((vec![read], None), |(list, name)| (list.split(',').collect(), Some(name)));
            for (before, actions) in std::mem::take(&mut variants) {
                for &choice in &choices {
                    let mut after = before.clone();
                    let pattern = match (choice, choice.strip_prefix('!')) {
                        ("~", _) => Pattern::Except(None),
                        (_, Some(other)) => Pattern::Except(Some(self.named(other, &before)?)),
                        _ => {
                            let cell = self.named(choice, &before)?;
                            after.extend(variable.map(|name| (name, cell)));
                            Pattern::Among(vec![cell])
                        }
                    };
                    let write = (write != "~").then(|| self.named(write, &after)).transpose()?;
                    variants.push((
                        after,
                        [&actions[..], &[(pattern, write, shift.ok_or("a move is L, R or S")?)]]
                            .concat(),
                    ));
                }
                (variants.len() <= MAX_STATES)
                    .then_some(())
                    .ok_or("its variables have too many values")?;
            }
        }
        Ok(variants)
    }

    pub(in crate::automata) fn to_jflap(&self) -> Result<String, String> {
        let is_fit = |symbol: &Symbol| matches!(*symbol, Symbol::Char(c) if !c.is_control() && !"~!□".contains(c));
        let has_wildcard =
            self.rules.iter().flat_map(|rule| &rule.actions).any(|action| action.read == UNNAMED);
        let is_by_state = !self.accepts_by_halting && !self.accepting.is_empty();
        let is_by_halting =
            self.accepts_by_halting && self.accepting.is_empty() && self.rejecting.is_empty();
        if self.is_one_way
            || has_wildcard
            || !(is_by_state || is_by_halting)
            || !self.symbols.iter().skip(2).all(is_fit)
        {
            return Err("for JFLAP, a machine needs two-way tapes, single characters, no wildcard, and to accept by state alone or by halting alone".to_owned());
        }
        let state = |(state, name): (u32, &String)| {
            (name.clone(), state == self.start, self.accepting.contains(&state))
        };
        let preamble = if self.tapes > 1 {
            format!("  <tapes>{}</tapes>\n", self.tapes)
        } else {
            String::new()
        };
        let mut writer = Writer::new(
            "turing",
            &preamble,
            &(0..).zip(&self.names).map(state).collect::<Vec<_>>(),
        );
        let text = |cell: Cell| {
            if cell == BLANK { String::new() } else { self.symbols[cell as usize].to_string() }
        };
        for rule in &self.rules {
            let mut parts = Vec::new();
            for (tape, action) in (1..).zip(&rule.actions) {
                let tag = |name: &str| {
                    if self.tapes > 1 { format!("{name} tape=\"{tape}\"") } else { name.to_owned() }
                };
                parts.extend([
                    (tag("read"), text(action.read)),
                    (tag("write"), text(action.write)),
                    (tag("move"), shift_name(action.shift).to_owned()),
                ]);
            }
            writer.transition(
                rule.from,
                rule.to,
                &parts.iter().map(|(tag, text)| (&**tag, &**text)).collect::<Vec<_>>(),
            );
        }
        if is_by_halting {
            writer.note(BY_HALTING);
        }
        Ok(writer.finish())
    }
}
