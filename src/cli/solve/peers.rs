//! The flags of Kissat and CaDiCaL, so that a script written for them can call `clausal` instead.
//!
//! A flag that only tunes or decorates what they do is accepted and has no effect. One that would
//! change the answer or a file, and that we cannot honour, stays an error.

use std::ffi::OsString;
use std::time::Duration;

use clap::{ArgAction, Args};

use super::{Arguments, ProofFormat};
use crate::cli::files::Output;
use crate::cli::options::{Common, parse_seconds};
use crate::sat::Technique;

/// Their names for our techniques, besides those that are the same.
const TECHNIQUES: [(&str, &str); 5] = [
    ("elim", "eliminate"),
    ("decompose", "substitute"),
    ("transred", "transitive"),
    ("stabilize", "stable"),
    ("backbone", "probe"),
];
/// Flags that they also take as `--NAME=true`, `--NAME=0` or `--no-NAME`. Each has our flag for when it
/// is on, and for when it is off.
const SWITCHES: [(&str, &str, &str); 10] = [
    ("binary", "", "--no-binary"),
    ("witness", "", "--no-model"),
    ("lrat", "--lrat", ""),
    ("quiet", "--quiet", ""),
    ("force", "--relaxed", ""),
    ("verbose", "", ""),
    ("statistics", "", ""),
    ("partial", "", ""),
    ("color", "", ""),
    ("colors", "", ""),
];
/// The techniques of the search itself, which `--plain` leaves on.
const OF_THE_SEARCH: [Technique; 4] =
    [Technique::Stable, Technique::Rephase, Technique::Reorder, Technique::Shrink];

#[derive(Args, Clone)]
#[command(next_help_heading = "As in Kissat and CaDiCaL")]
#[expect(clippy::struct_excessive_bools, reason = "they are flags")]
pub(super) struct PeerFlags {
    /// The same as --time-limit
    #[arg(short, long, value_name = "SECONDS", value_parser = parse_seconds)]
    time: Option<Duration>,
    /// Write any proof as text
    #[arg(long)]
    no_binary: bool,
    /// Write any proof as LRAT
    #[arg(long)]
    lrat: bool,
    /// Take a file whose header is wrong, as is the default
    #[arg(long, short = 'f', overrides_with = "strict")]
    relaxed: bool,
    /// Write the `s` and `v` lines here too
    #[arg(short = 'w', value_name = "FILE")]
    pub witness: Option<Output>,
    /// Expect a model: stay in stable mode
    #[arg(long, group = "preset")]
    pub sat: bool,
    /// Expect none: stay out of stable mode
    #[arg(long, group = "preset")]
    unsat: bool,
    /// Search without simplifying
    #[arg(long, group = "preset", alias = "basic")]
    plain: bool,
    #[arg(long, group = "preset", hide = true)]
    default: bool,
    #[arg(short = 'v', short_alias = 's', action = ArgAction::Count, hide = true)]
    talk: u8,
}

impl Arguments {
    /// Puts what the peers' flags say into our own options.
    pub(super) fn adopt_peer_flags(&mut self, common: &mut Common) {
        let flags = &self.peers;
        common.time_limit = flags.time.into_iter().chain(common.time_limit).min();
        self.proof_text |= flags.no_binary;
        if flags.lrat {
            self.proof_format = ProofFormat::Lrat;
        }
        self.without.extend(flags.unsat.then_some(Technique::Stable));
        let all = Technique::NAMED.iter().map(|&(technique, _)| technique);
        self.without
            .extend(all.filter(|technique| flags.plain && !OF_THE_SEARCH.contains(technique)));
    }
}

/// Rewrites the peers' ways of switching something on or off, among the arguments of `solve`.
pub(in crate::cli) fn respell_switches(arguments: Vec<OsString>) -> Vec<OsString> {
    let mut are_options = true;
    let respell = |word: OsString| {
        are_options &= word != "--";
        match word.to_str().filter(|_| are_options).and_then(respelt) {
            Some(ours) => (!ours.is_empty()).then(|| ours.into()),
            None => Some(word),
        }
    };
    arguments.into_iter().filter_map(respell).collect()
}

/// Our flag for theirs, which is empty if it asks for what we do anyway; `None` if it is no switch.
fn respelt(word: &str) -> Option<String> {
    let option = word.strip_prefix("--")?;
    let (name, is_on) = match option.split_once('=') {
        Some((name, "false" | "0")) => (name, false),
        Some((name, "true" | "1")) => (name, true),
        Some(("verbose", _)) => ("verbose", true),
        Some(_) => return None,
        None => option.strip_prefix("no-").map_or((option, true), |name| (name, false)),
    };
    if let Some(&(_, on, off)) = SWITCHES.iter().find(|switch| switch.0 == name) {
        return Some(if is_on { on } else { off }.to_owned());
    }
    let name = TECHNIQUES.iter().find(|pair| pair.0 == name).map_or(name, |pair| pair.1);
    let is_technique = Technique::NAMED.iter().any(|&(_, ours)| ours == name);
    is_technique.then(|| if is_on { String::new() } else { format!("--without={name}") })
}
