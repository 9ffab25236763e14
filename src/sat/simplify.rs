//! Inprocessing: simplifies the formula in between stretches of search, on budgets that are shares
//! of the search's own ticks (Järvisalo, Heule and Biere, 2012). One file is one technique.
//!
//! Every step keeps the formula equivalent, but for quantifying removed variables away. So learned
//! clauses stay valid when those variables come back, and every lemma but a definition is a RUP step.
//!
//! Each pass starts and ends at the root, with all clauses watched and everything propagated.
//! It works on a [`Formula`](super::cdcl::Formula) alone, and knows neither the search nor when it is run.
//! One that does not always pay gives whether it has.

pub mod backbone;
pub mod congruence;
mod definition;
mod duplicates;
pub mod eliminate;
pub mod factor;
pub mod fraig;
mod gates;
mod resolve;
pub mod substitute;
mod subsume;
pub mod sweep;
pub mod transitive;
pub mod vivify;

use super::cdcl::Note;

/// Known not to fail, in this cycle through all literals.
const PROBED: Note = Note(1);
/// Its binary clauses have been tried for transitive reduction, in this cycle through all literals.
const REDUCED: Note = Note(2);
