//! The searches that can only ever say yes: for an ambiguous word, and for Post's correspondence.

use serde_json::Value;

use super::member::tree_json;
use super::{Session, quoted, to_json};
use crate::automata::Word;
use crate::cli::failure::Failure;
use crate::cli::reply::Reply;
use crate::cnf::{Cnf, dimacs};
use crate::limits::Stop;
use crate::reduce::{self, DEFAULT_BOUND};

impl Session<'_> {
    fn emit(&self, clauses: impl FnOnce(usize) -> Result<Cnf, Stop>) -> Result<(), Failure> {
        let cnf = self
            .args
            .emit
            .is_wanted()
            .then(|| clauses(self.args.bound.unwrap_or(DEFAULT_BOUND)))
            .transpose()?;
        cnf.map_or(Ok(()), |cnf| {
            self.args.emit.write(|| {
                format!("c a model shows that the answer is yes\n{}", dimacs::to_text(&cnf))
            })
        })
    }

    pub(super) fn ambiguous(&self, operand: &str) -> Result<Reply, Failure> {
        let grammar = self.grammar(&self.load(operand)?)?;
        self.emit(|bound| reduce::ambiguity_clauses(&grammar, bound, &self.limits))?;
        let decision = reduce::ambiguous_word(&grammar, self.search(), &self.limits)?;
        let parse = decision
            .witness
            .as_ref()
            .map(|word| grammar.parse(word, &self.limits))
            .transpose()?
            .flatten();
        let is_verifiable = decision.is_verifiable();
        let reply = if let Some((word, parse)) = decision.witness.zip(parse) {
            let trees: Vec<_> = [parse.tree].into_iter().chain(parse.other).collect();
            let reply = Reply::answer(true, &format!("{} has two parse trees", quoted(&word)))
                .with("witness", to_json(&word));
            trees
                .iter()
                .fold(reply, |reply, tree| self.detail(reply, tree))
                .with("trees", trees.iter().map(tree_json).collect::<Value>())
        } else {
            let bound = decision.bound.unwrap_or(0);
            Reply::undecided(&format!(
                "no word of up to {bound} symbols has two parse trees; longer ones were not tried"
            ))
            .with("bound", bound)
        };
        Ok(reply.with("engine", decision.engine.to_string()).verifiable_if(is_verifiable))
    }

    pub(super) fn correspond(&self, tiles: &[String]) -> Result<Reply, Failure> {
        let tile = |text: &String| match text.split('/').collect::<Vec<_>>()[..] {
            [top, bottom] => {
                Ok([top, bottom].map(|side| Word::from(if side == "ε" { "" } else { side })))
            }
            _ => Err(Failure::new(format!("a tile is TOP/BOTTOM, as in `ab/a`; found `{text}`"))),
        };
        let (tiles, bound) = (
            tiles.iter().map(tile).collect::<Result<Vec<_>, _>>()?,
            self.args.bound.unwrap_or(DEFAULT_BOUND),
        );
        self.emit(|bound| reduce::correspondence_clauses(&tiles, bound, &self.limits))?;
        let Some(found) = reduce::correspondence(&tiles, bound, &self.limits)? else {
            let reply = Reply::undecided(&format!(
                "no row of up to {bound} tiles matches; longer ones were not tried"
            ));
            return Ok(reply.with("bound", bound).with("engine", "sat").verifiable());
        };
        let (word, numbers): (Word, Vec<_>) = (
            found.iter().flat_map(|&tile| tiles[tile][0].to_vec()).collect(),
            found.iter().map(|tile| tile + 1).collect(),
        );
        let meaning = format!(
            "tiles {} spell {} twice",
            numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(" "),
            quoted(&word)
        );
        Ok(Reply::answer(true, &meaning)
            .with("witness", to_json(&word))
            .with("tiles", numbers)
            .with("engine", "sat")
            .verifiable())
    }
}
