//! State diagrams and parse trees.

use super::{Document, Lang, quoted};
use crate::automata::{Diagram, Kind, Language, Word};
use crate::command::Error;

const MAX_SVG_STATES: usize = 150;

/// A format for pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Picture {
    /// For Graphviz.
    Dot,
    /// Laid out by us; an automaton may have up to 150 states.
    Svg,
}

impl Lang {
    /// Draws an automaton, with an accepting run on the word highlighted, or else a run on as much of it
    /// as can be read; or for a grammar, the word's parse tree.
    ///
    /// # Errors
    /// If there is nothing of the kind to draw, or at a limit.
    pub fn draw(
        &self,
        language: &Language,
        word: Option<&Word>,
        picture: Picture,
    ) -> Result<Document, Error> {
        if let (Kind::Grammar(grammar), Some(word)) = (&language.0, word) {
            let parse = grammar.parse(word, &self.limits)?;
            let parse = parse
                .ok_or_else(|| Error::unsuited(format!("{} has no parse tree", quoted(word))))?;
            return Ok(match picture {
                Picture::Dot => Document::Dot(parse.tree.to_dot()),
                Picture::Svg => Document::Svg(parse.tree.to_svg()),
            });
        }
        let diagram = self.diagram(language, word)?;
        match picture {
            Picture::Dot => Ok(Document::Dot(diagram.to_dot())),
            Picture::Svg if diagram.state_count() <= MAX_SVG_STATES => {
                Ok(Document::Svg(diagram.to_svg()))
            }
            Picture::Svg => Err(Error::unsuited(format!(
                "SVG is drawn for up to {MAX_SVG_STATES} states; use DOT and Graphviz"
            ))),
        }
    }

    fn diagram(&self, language: &Language, word: Option<&Word>) -> Result<Diagram, Error> {
        let (diagram, run) = match (&language.0, word) {
            (Kind::Grammar(_), None) if !language.has_regular_form() => {
                return Err(Error::unsuited("give a --word, whose parse tree is drawn"));
            }
            (Kind::Machine(_), Some(_)) => {
                return Err(Error::unsuited(
                    "a run of a Turing machine is drawn by `tm run --output`",
                ));
            }
            (Kind::Pushdown(automaton), Some(word)) => {
                let steps = automaton.run(word).into_iter().flatten();
                (language.diagram(), steps.map(|(state, ..)| state.to_owned()).collect())
            }
            (Kind::Stores(machine), Some(word)) => {
                return Ok(machine.simulate(word, self.steps, &self.limits)?.diagram());
            }
            (Kind::Trees(_), Some(_)) => {
                return Err(Error::unsuited("a tree automaton is drawn without a --word"));
            }
            (Kind::Post(_), _) => return Err(Error::unsuited("a Post system has no picture")),
            (Kind::Transducer(machine), _) => (
                language.diagram(),
                word.map(|word| machine.translate(word).states).unwrap_or_default(),
            ),
            (
                Kind::Machine(_)
                | Kind::Pushdown(_)
                | Kind::Alternating(_)
                | Kind::TwoWay(_)
                | Kind::Stores(_)
                | Kind::Trees(_),
                None,
            ) => (language.diagram(), Vec::new()),
            _ => {
                let nfa = self.nfa(language)?;
                let run = word.map(|word| nfa.longest_run(word)).unwrap_or_default();
                (language.diagram_of(&nfa.into()), run)
            }
        };
        let mut diagram = diagram.unwrap_or_default();
        diagram.highlight(&run);
        if !self.draws_dead_state && language.has_regular_form() {
            diagram.hide_dead_state();
        }
        Ok(diagram)
    }
}
