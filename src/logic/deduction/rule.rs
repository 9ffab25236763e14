//! The rules of inference: their names, and what each asks for.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    Premise,
    Assume,
    Copy,
    AndIntro,
    /// With the side that it takes or starts from, if its name says.
    AndElim(Option<usize>),
    OrIntro(Option<usize>),
    OrElim,
    ImpliesIntro,
    ImpliesElim,
    IffIntro,
    IffElim,
    NotIntro,
    NotElim,
    TrueIntro,
    FalseElim,
    DoubleNotIntro,
    DoubleNotElim,
    Contradiction,
    ExcludedMiddle,
    ModusTollens,
    Syllogism,
    Definition,
}

/// Each rule, its names with the usual one first, and what it does.
const RULES: &[(Rule, &[&str], &str)] = &[
    (Rule::Premise, &["premise", "pr", "prem", "given"], "cites nothing, and is in no box"),
    (Rule::Assume, &["assume", "assumption", "as", "hyp"], "cites nothing, and opens a box"),
    (Rule::Copy, &["copy", "reit", "r"], "repeats one line"),
    (Rule::AndIntro, &["and_i"], "takes A and B, and gives A & B"),
    (Rule::AndElim(None), &["and_e"], "takes A & B, and gives A or B"),
    (Rule::AndElim(Some(0)), &["and_e1"], "takes A & B, and gives A"),
    (Rule::AndElim(Some(1)), &["and_e2"], "takes A & B, and gives B"),
    (Rule::OrIntro(None), &["or_i"], "takes A or B, and gives A | B"),
    (Rule::OrIntro(Some(0)), &["or_i1"], "takes A, and gives A | B"),
    (Rule::OrIntro(Some(1)), &["or_i2"], "takes B, and gives A | B"),
    (
        Rule::OrElim,
        &["or_e"],
        "takes A | B, and boxes or implications from A and from B to C, and gives C",
    ),
    (Rule::ImpliesIntro, &["imp_i"], "takes a box from A to B, and gives A -> B"),
    (Rule::ImpliesElim, &["imp_e", "mp"], "takes A and A -> B, and gives B"),
    (
        Rule::IffIntro,
        &["iff_i"],
        "takes boxes or implications from A to B and back, and gives A <-> B",
    ),
    (
        Rule::IffElim,
        &["iff_e"],
        "takes A <-> B and one side, and gives the other; or alone, an implication",
    ),
    (Rule::NotIntro, &["not_i"], "takes a box from A to false, and gives !A"),
    (Rule::NotElim, &["not_e", "false_i"], "takes A and !A, and gives false"),
    (Rule::TrueIntro, &["true_i"], "cites nothing, and gives true"),
    (Rule::FalseElim, &["false_e", "efq", "x"], "takes false, and gives anything"),
    (Rule::DoubleNotIntro, &["dni", "notnot_i"], "takes A, and gives !!A"),
    (Rule::DoubleNotElim, &["dne", "notnot_e"], "takes !!A, and gives A"),
    (Rule::Contradiction, &["raa", "pbc", "ip"], "takes a box from !A to false, and gives A"),
    (Rule::ExcludedMiddle, &["lem"], "cites nothing, and gives A | !A"),
    (Rule::ModusTollens, &["mt"], "takes A -> B and !B, and gives !A"),
    (Rule::Syllogism, &["ds"], "takes A | B and the negation of one side, and gives the other"),
    (
        Rule::Definition,
        &["def"],
        "turns A ^ B into !(A <-> B), a count into its expansion, or either back",
    ),
];

/// Symbols in a rule's name, as in `∧I` or `->e`, and the words for them.
const SYMBOLS: &[(&[&str], &str)] = &[
    (&["<->", "↔"], "iff"),
    (&["->", "→"], "imp"),
    (&["&", "∧", "/\\"], "and"),
    (&["|", "∨", "\\/"], "or"),
    (&["!", "~", "¬"], "not"),
    (&["⊥", "bot"], "false"),
    (&["⊤"], "true"),
    (&["intro"], "i"),
    (&["elim"], "e"),
    (&["_", "-"], ""),
];

impl Rule {
    pub fn named(name: &str) -> Option<Self> {
        let spell = |name: String, &(symbols, word): &(&[&str], &str)| {
            symbols.iter().fold(name, |name, symbol| name.replace(symbol, word))
        };
        let find = |name: &str| {
            let is_it = |known: &&str| {
                *known == name || known.chars().filter(|&c| c != '_').eq(name.chars())
            };
            RULES.iter().find(|(_, names, _)| names.iter().any(is_it)).map(|entry| entry.0)
        };
        find(name).or_else(|| find(&SYMBOLS.iter().fold(name.to_lowercase(), spell)))
    }

    fn entry(self) -> &'static (Self, &'static [&'static str], &'static str) {
        RULES.iter().find(|entry| entry.0 == self).expect("every rule is listed")
    }

    pub fn name(self) -> &'static str {
        self.entry().1[0]
    }

    pub fn description(self) -> &'static str {
        self.entry().2
    }

    /// Of `count` citations, how many are single lines. The others pair up as boxes.
    pub fn cited_lines(self, count: usize) -> usize {
        match (self, count) {
            (Self::ImpliesIntro | Self::NotIntro | Self::Contradiction, 2)
            | (Self::IffIntro, 4) => 0,
            (Self::OrElim, 5) => 1,
            _ => count,
        }
    }
}
