//! The steps of a construction or a search, for a learner.

use serde::Serialize;

use crate::util::markup;

/// Steps in order. They print as titles with a table under each.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Trace {
    /// The steps.
    #[serde(rename = "trace")]
    pub steps: Vec<Step>,
}

/// One stage, or one table.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// What it shows.
    pub title: String,
    /// If it has several columns, the first row is their heading.
    pub rows: Vec<Vec<String>>,
}

impl Trace {
    pub(super) fn add(
        &mut self,
        title: impl Into<String>,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) {
        self.steps.push(Step { title: title.into(), rows: rows.into_iter().collect() });
    }

    pub(super) fn add_lines(
        &mut self,
        title: impl Into<String>,
        lines: impl IntoIterator<Item = impl Into<String>>,
    ) {
        self.add(title, lines.into_iter().map(|line| vec![line.into()]));
    }
}

impl std::fmt::Display for Trace {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for Step { title, rows } in &self.steps {
            writeln!(f, "{}", markup::printable(title))?;
            markup::to_columns(rows).lines().try_for_each(|line| writeln!(f, "  {line}"))?;
        }
        Ok(())
    }
}
