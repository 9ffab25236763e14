//! What a course has its students work out by hand, step by step.

mod parsing;

use std::collections::BTreeMap;

pub use parsing::Parser;

use super::{Form, Lang, quoted};
use crate::automata::regular::State;
use crate::automata::{Kind, Language, Nfa, Symbol, Word};
use crate::command::{Error, Trace};
use crate::limits::Limits;

/// The most states, rules or symbols of a word that steps are shown for.
const MAX_SHOWN: usize = 300;

fn ensure_small(size: usize, what: &str) -> Result<(), Error> {
    (size <= MAX_SHOWN)
        .then_some(())
        .ok_or_else(|| Error::unsuited(format!("steps are shown for up to {MAX_SHOWN} {what}")))
}

fn set(nfa: &Nfa, states: &[State]) -> String {
    format!("{{{}}}", states.iter().map(|&state| nfa.name(state)).collect::<Vec<_>>().join(", "))
}

/// A transition table. A cell has the name of a state if `is_deterministic`, and else a set.
fn table(nfa: &Nfa, is_deterministic: bool, limits: &Limits) -> Result<Vec<Vec<String>>, Error> {
    ensure_small(nfa.state_count(), "states")?;
    let (letters, _) = nfa.table(limits)?;
    let examples = letters.spell(&letters.all().collect::<Vec<_>>());
    let columns: Vec<_> =
        examples.iter().map(Some).chain(nfa.has_empty_moves().then_some(None)).collect();
    let heading = letters
        .all()
        .map(|letter| format!("{:.24}", letters.class(letter).to_string()))
        .chain(nfa.has_empty_moves().then(|| "ε".to_owned()));
    let row = |state: State| {
        let cell = |column: Option<&Symbol>| {
            let edges = nfa.edges_from(state).filter(|(label, _)| match (label, column) {
                (Some(label), Some(symbol)) => label.contains(symbol),
                (label, column) => label.is_none() && column.is_none(),
            });
            match crate::util::sorted(edges.map(|edge| edge.1).collect())[..] {
                [] => "-".to_owned(),
                [only] if is_deterministic => nfa.name(only).into_owned(),
                ref several => set(nfa, several),
            }
        };
        let marks =
            [(nfa.start_states().contains(&state), "→"), (nfa.is_accepting(state as usize), "*")];
        let marks: String = marks.into_iter().filter(|mark| mark.0).map(|mark| mark.1).collect();
        [marks, nfa.name(state).into_owned()]
            .into_iter()
            .chain(columns.iter().copied().map(cell))
            .collect()
    };
    let heading = [String::new(), "state".to_owned()].into_iter().chain(heading).collect();
    Ok([heading].into_iter().chain(nfa.states().map(row)).collect())
}

fn add_subsets(trace: &mut Trace, nfa: &Nfa, limits: &Limits) -> Result<(), Error> {
    let mut rows = table(&nfa.determinize(limits)?, true, limits)?;
    let members: Vec<_> = ["members".to_owned()]
        .into_iter()
        .chain(nfa.subsets(limits)?.iter().map(|subset| set(nfa, subset)))
        .collect();
    if rows.iter().skip(1).any(|row| !row[1].starts_with('{')) {
        rows.iter_mut().zip(members).for_each(|(row, members)| row.insert(2, members));
    }
    trace.add("the subsets, in the order in which they are reached", rows);
    Ok(())
}

/// A pair is marked in the round whose number is the length of the shortest word that tells it apart.
fn add_marking(trace: &mut Trace, nfa: &Nfa, limits: &Limits) -> Result<(), Error> {
    let (mut rounds, mut merged) = (BTreeMap::<_, Vec<_>>::new(), Vec::<Vec<String>>::new());
    for ([one, other], word) in nfa.distinguishing_words(limits)? {
        match (word, merged.iter_mut().find(|class| class.contains(&one))) {
            (Some(word), _) => rounds
                .entry(word.len())
                .or_default()
                .push(vec![format!("{one}, {other}"), quoted(&word)]),
            (None, Some(class)) if class[0] == one => class.push(other),
            (None, Some(_)) => {}
            (None, None) => merged.push(vec![one, other]),
        }
    }
    for (round, pairs) in rounds {
        let why = if round == 0 { "just one accepts" } else { "a symbol leads to a marked pair" };
        trace.add(
            format!("round {round} marks the pairs where {why}"),
            [vec!["pair".to_owned(), "told apart by".to_owned()]].into_iter().chain(pairs),
        );
    }
    let title = if merged.is_empty() {
        "every pair is marked, so no states are merged"
    } else {
        "the states that are never told apart are merged"
    };
    trace.add_lines(title, merged.iter().map(|class| class.join(" = ")));
    Ok(())
}

impl Lang {
    /// The steps of [`convert`](Self::convert): Thompson's construction, the subsets, the marking of pairs, state
    /// elimination, or the stages of Chomsky's form.
    ///
    /// # Errors
    /// If the form has no steps, they would be too many, or at a limit.
    pub fn conversion_steps(&self, language: &Language, form: Form) -> Result<Trace, Error> {
        let (mut trace, limits) =
            (Trace::default(), &self.limits.at_most_states(MAX_SHOWN * MAX_SHOWN));
        match (form, &language.0) {
            (Form::Nfa | Form::Same, Kind::Regex(regex)) => {
                let lacking = || {
                    Error::unsuited(
                        "Thompson's construction has no anchor, look-around, intersection or complement",
                    )
                };
                let (nfa, parts) = regex
                    .construction(&self.alphabet_of(&[language]), limits)?
                    .ok_or_else(lacking)?;
                let automaton = table(&nfa, false, limits)?;
                let row = |(what, [entry, exit]): (String, [State; 2])| {
                    vec![what, nfa.name(entry).into_owned(), nfa.name(exit).into_owned()]
                };
                let heading = ["part", "entry", "exit"].map(String::from).to_vec();
                trace.add(
                    "Thompson's construction, each operator after its operands",
                    [heading].into_iter().chain(parts.into_iter().map(row)),
                );
                trace.add("the automaton, before its empty-word moves are removed", automaton);
            }
            (Form::Dfa | Form::MinDfa, _) => {
                let nfa = self.nfa(language)?;
                let (letters, plain) = nfa.table(limits)?;
                if nfa.has_empty_moves() || !plain.determinism(&letters).1 {
                    trace.add("the automaton", table(&nfa, false, limits)?);
                    add_subsets(&mut trace, &nfa, limits)?;
                } else {
                    trace.add(
                        "the automaton is deterministic already",
                        table(&nfa.determinize(limits)?, true, limits)?,
                    );
                }
                if form == Form::MinDfa {
                    add_marking(&mut trace, &nfa, limits)?;
                }
            }
            (Form::Regex | Form::Textbook, _) => {
                let nfa = self.nfa(language)?;
                trace.add(
                    "the automaton, which gets a new start and a new end",
                    table(&nfa, false, limits)?,
                );
                let steps = nfa.eliminations(form == Form::Textbook, limits)?.unwrap_or_default();
                for own in steps.chunk_by(|a, b| a[0] == b[0]) {
                    let heading = ["from", "to", "label"].map(String::from).to_vec();
                    trace.add(
                        format!("without {}", own[0][0]),
                        [heading].into_iter().chain(own.iter().map(|step| step[1..].to_vec())),
                    );
                }
            }
            (Form::Chomsky, _) => {
                let titles = [
                    "long rules split",
                    "without empty rules",
                    "without unit rules",
                    "terminals on their own",
                ];
                for (title, stage) in
                    titles.into_iter().zip(self.grammar(language)?.chomsky_stages(limits)?)
                {
                    ensure_small(stage.rule_count(), "rules")?;
                    trace.add_lines(title, stage.to_string().lines().skip(1));
                }
            }
            _ => {
                return Err(Error::unsuited(
                    "steps are shown for dfa, min-dfa, regex, textbook, chomsky, and the nfa of a pattern",
                ));
            }
        }
        Ok(trace)
    }

    /// The steps of [`accepts`](Self::accepts): for a finite automaton its sets of states, and for a grammar the
    /// table of a `parser`, by default CYK.
    ///
    /// # Errors
    /// If the language is of another kind, they would be too many, or at a limit.
    pub fn membership_steps(
        &self,
        language: &Language,
        word: &Word,
        parser: Option<Parser>,
    ) -> Result<Trace, Error> {
        ensure_small(word.len(), "symbols")?;
        let mut trace = Trace::default();
        if parser == Some(Parser::Precedence) {
            Parser::Precedence.show(
                &*self.written_grammar(language)?,
                word,
                &mut trace,
                &self.limits,
            )?;
            return Ok(trace);
        } else if parser.is_some() || matches!(language.0, Kind::Grammar(_) | Kind::Pushdown(_)) {
            if matches!(&language.0, Kind::Grammar(grammar) if grammar.may_lose_words()) {
                self.warn(
                    "the table is of the rules without their precedence; see --parser precedence",
                );
            }
            let grammar = self.grammar(language)?;
            ensure_small(grammar.rule_count(), "rules")?;
            parser.unwrap_or(Parser::Cyk).show(&grammar, word, &mut trace, &self.limits)?;
            return Ok(trace);
        }
        let nfa = self.nfa(language)?;
        if !matches!(language.0, Kind::Nfa(_)) {
            trace.add("the automaton", table(&nfa, false, &self.limits)?);
        }
        let mut states = nfa.closure(nfa.start_states());
        let mut rows = vec![
            vec!["read".to_owned(), "states".to_owned()],
            vec!["ε".to_owned(), set(&nfa, &states)],
        ];
        for symbol in word.iter() {
            let edges = states.iter().flat_map(|&state| nfa.edges_from(state));
            let next: Vec<_> = edges
                .filter(|edge| edge.0.is_some_and(|label| label.contains(symbol)))
                .map(|edge| edge.1)
                .collect();
            states = nfa.closure(&next);
            rows.push(vec![symbol.to_string(), set(&nfa, &states)]);
        }
        trace.add("the states that it can be in", rows);
        Ok(trace)
    }
}
