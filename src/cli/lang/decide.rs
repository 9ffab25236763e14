//! The questions about languages.

use std::path::Path;

use clap::Args;

use super::{EngineName, Session};
use crate::automata::{Language, Word};
use crate::cli::failure::Failure;
use crate::cli::files::{self, Output};
use crate::cli::reply::Reply;
use crate::command::lang::Compared;
use crate::command::{Error, Method};
use crate::reduce::{Certificate, Question};
use crate::verdict::Verdict;

const NOT_SHORTEST: &str = "  it is not known to be a shortest\n";

#[derive(Args)]
#[group(skip)]
pub(super) struct Operands {
    /// Each is a file, or a pattern after re:, js:, py: or tb:
    #[arg(required = true)]
    languages: Vec<String>,
    /// If the answer is yes, write the invariants that prove it, for `lang check`
    #[arg(long, value_name = "FILE")]
    certificate: Option<Output>,
    /// Write the question as a circuit for other model checkers; as ASCII if the name ends in .aag
    #[arg(long, value_name = "FILE")]
    emit_aiger: Option<Output>,
}

#[derive(Args)]
#[group(skip)]
pub(super) struct Emptiness {
    #[command(flatten)]
    operands: Operands,
    /// Keep only words whose letter counts meet this linear constraint, as 'a = 2 * b & "0" > 1'
    #[arg(long, value_name = "CONSTRAINT", allow_hyphen_values = true, conflicts_with_all = ["certificate", "emit_aiger", "bound"])]
    counts: Option<String>,
}

fn parse_tile(text: &str) -> Result<[Word; 2], Failure> {
    match text.split('/').collect::<Vec<_>>()[..] {
        [top, bottom] => {
            Ok([top, bottom].map(|side| Word::from(if side == "ε" { "" } else { side })))
        }
        _ => Err(Failure::new(format!("a tile is TOP/BOTTOM, as in `ab/a`; found `{text}`"))),
    }
}

impl Session<'_> {
    pub(super) fn empty(
        &self,
        Emptiness { operands, counts }: &Emptiness,
    ) -> Result<Reply, Failure> {
        let Some(constraint) = counts else { return self.decide(Question::Empty, operands) };
        let languages = self.load_all(&operands.languages)?;
        Ok(Reply::finding(
            &self.lang.is_empty_with_counts(&languages.iter().collect::<Vec<_>>(), constraint)?,
        ))
    }

    pub(super) fn decide(&self, question: Question, operands: &Operands) -> Result<Reply, Failure> {
        let languages = self.load_all(&operands.languages)?;
        let languages: Vec<_> = languages.iter().collect();
        self.compare(
            question,
            &languages,
            operands.emit_aiger.as_ref(),
            operands.certificate.as_ref(),
        )
    }

    /// Also writes the question as a circuit, and the proof of a yes, if there are files for them.
    pub(super) fn compare(
        &self,
        question: Question,
        languages: &[&Language],
        aiger: Option<&Output>,
        proof: Option<&Output>,
    ) -> Result<Reply, Failure> {
        let are_regular = languages.iter().all(|language| language.has_regular_form());
        if !are_regular && (aiger.is_some() || proof.is_some()) {
            return Err(Failure::new(
                "certificates and circuits are written only for regular languages",
            ));
        }
        self.export(question, languages, aiger)?;
        let finding = self.lang.decide(question, languages)?;
        let mut reply = Reply::finding(&finding);
        let Some(Compared { counterexample, certificate }) = &finding.details else {
            return Ok(reply);
        };
        proof.iter().try_for_each(|path| path.save_or_warn(certificate.as_ref(), "certificate"))?;
        if counterexample.as_ref().is_some_and(|word| !word.shortest) {
            reply = reply.saying(NOT_SHORTEST);
        }
        if are_regular && self.args.engine == EngineName::Auto && finding.answer != Verdict::Unknown
        {
            let engine = if finding.engine == Some(Method::Sat) { "sat" } else { "explicit" };
            reply = self.task.detail(reply, &format!("answered by the {engine} engine"));
        }
        Ok(reply)
    }

    fn export(
        &self,
        question: Question,
        languages: &[&Language],
        aiger: Option<&Output>,
    ) -> Result<(), Failure> {
        if let Some(path) = aiger {
            let (system, _) = self.lang.circuit(question, languages)?;
            path.save(system.to_aiger(path.extension().is_some_and(|end| end == "aag")))?;
        }
        let none = || Error::Unsuited("this command builds no clauses for --emit-cnf".to_owned());
        self.args.emit.write(|| self.lang.clauses(question, languages)?.ok_or_else(none))
    }

    pub(super) fn check(&self, path: &Path, operands: &[String]) -> Result<Reply, Failure> {
        let (certificate, languages) =
            (Certificate::read(files::open(path)?)?, self.load_all(operands)?);
        Ok(Reply::finding(&self.lang.check(&certificate, &languages.iter().collect::<Vec<_>>())?))
    }

    pub(super) fn finite(&self, operand: &str) -> Result<Reply, Failure> {
        Ok(Reply::finding(&self.lang.finite(&self.load(operand)?)?))
    }

    pub(super) fn bisimilar(&self, left: &str, right: &str) -> Result<Reply, Failure> {
        Ok(Reply::finding(&self.lang.bisimilar(&self.load(left)?, &self.load(right)?)?))
    }

    pub(super) fn reset(&self, operand: &str) -> Result<Reply, Failure> {
        Ok(Reply::finding(&self.lang.reset(&self.load(operand)?)?))
    }

    pub(super) fn ambiguous(&self, operand: &str) -> Result<Reply, Failure> {
        let language = self.load(operand)?;
        self.args.emit.write(|| self.lang.ambiguity_clauses(&language))?;
        let finding = self.lang.ambiguous(&language)?;
        let trees = finding.details.iter().flat_map(|details| &details.trees);
        let mut reply = Reply::finding(&finding);
        if finding.details.as_ref().is_some_and(|details| !details.shortest) {
            reply = reply.saying(NOT_SHORTEST);
        }
        Ok(trees.fold(reply, |reply, tree| self.task.detail(reply, &tree.to_string())))
    }

    pub(super) fn correspond(&self, tiles: &[String]) -> Result<Reply, Failure> {
        let tiles = tiles.iter().map(|text| parse_tile(text)).collect::<Result<Vec<_>, _>>()?;
        self.args.emit.write(|| self.lang.correspondence_clauses(&tiles))?;
        Ok(Reply::finding(&self.lang.correspondence(&tiles)?))
    }
}
