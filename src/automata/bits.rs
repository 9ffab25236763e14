//! Sets of bit vectors, as decision diagrams, and as formulas over `a0`, `a1`, ... in text.

use std::sync::LazyLock;

use biodivine_lib_bdd::{Bdd, BddValuation, BddVariable, BddVariableSet};
use num_bigint::BigUint;

const WIDTH: usize = 128;
/// The nodes that one label's diagram may have.
const MAX_NODES: usize = 1 << 20;

static VARIABLES: LazyLock<BddVariableSet> =
    LazyLock::new(|| BddVariableSet::new_anonymous(WIDTH as u16));

/// Where a formula goes wrong, as an offset, and how.
pub(super) type Fault = (usize, &'static str);

/// High bits come first, so that the first member of a set is its lowest number.
fn variable(bit: usize) -> BddVariable {
    BddVariable::from_index(WIDTH - 1 - bit)
}

pub(super) fn constant(value: bool) -> Bdd {
    if value { VARIABLES.mk_true() } else { VARIABLES.mk_false() }
}

/// The vectors that agree with `value` on the `used` bits.
pub(super) fn only(value: u128, used: u128) -> Bdd {
    let literal = |bit: usize| VARIABLES.mk_literal(variable(bit), value >> bit & 1 == 1);
    (0..WIDTH)
        .filter(|bit| used >> bit & 1 == 1)
        .fold(constant(true), |all, bit| all.and(&literal(bit)))
}

pub(super) fn contains(set: &Bdd, value: u128) -> bool {
    set.eval_in(&BddValuation::new((0..WIDTH).rev().map(|bit| value >> bit & 1 == 1).collect()))
}

pub(super) fn lowest(set: &Bdd) -> Option<u128> {
    Some(
        set.first_valuation()?
            .as_vector()
            .iter()
            .fold(0, |value, &bit| value << 1 | u128::from(bit)),
    )
}

/// The number of members, as vectors of the `used` bits.
pub(super) fn count(set: &Bdd, used: u128) -> BigUint {
    set.exact_cardinality() >> used.count_zeros()
}

pub(super) fn to_formula(set: &Bdd) -> String {
    let literal = |(variable, value): (BddVariable, bool)| {
        format!("{}a{}", if value { "" } else { "!" }, WIDTH - 1 - variable.to_index())
    };
    let cube = |cube: biodivine_lib_bdd::BddPartialValuation| {
        cube.to_values().into_iter().map(literal).collect::<Vec<_>>().join("&")
    };
    if set.is_true() {
        return "\\true".to_owned();
    }
    set.to_optimized_dnf().into_iter().map(cube).collect::<Vec<_>>().join("|")
}

/// One level of brackets: the finished disjuncts, the open conjunction, and a pending negation.
struct Level {
    any: Bdd,
    all: Bdd,
    negates: bool,
}

impl Level {
    fn new() -> Self {
        Self { any: constant(false), all: constant(true), negates: false }
    }

    fn take(&mut self, operand: &Bdd) {
        let negates = std::mem::take(&mut self.negates);
        self.all = if negates { self.all.and_not(operand) } else { self.all.and(operand) };
    }

    fn value(&self) -> Bdd {
        self.any.or(&self.all)
    }
}

/// The set that a formula describes, and the bits that it mentions.
pub(super) fn parse(text: &str) -> Result<(Bdd, u128), Fault> {
    let (mut level, mut outer, mut used) = (Level::new(), Vec::new(), 0);
    let (mut rest, mut wants_operand) = (text.trim_start(), true);
    while let Some(first) = rest.chars().next() {
        let at = text.len() - rest.len();
        let length =
            rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '\\').unwrap_or(rest.len());
        match (wants_operand, first) {
            (true, '!') => level.negates ^= true,
            (true, '(') => outer.push(std::mem::replace(&mut level, Level::new())),
            (true, _) => {
                level.take(&match rest[..length].trim_start_matches('\\') {
                    word @ ("true" | "false") => constant(word == "true"),
                    word => {
                        let bit = word.strip_prefix('a').and_then(|digits| digits.parse().ok());
                        let bit = bit
                            .filter(|&bit| bit < WIDTH)
                            .ok_or((at, "expected a bit from `a0` to `a127`"))?;
                        used |= 1_u128 << bit;
                        VARIABLES.mk_var(variable(bit))
                    }
                });
                wants_operand = false;
            }
            (false, '&') => wants_operand = true,
            (false, '|') => {
                (level, wants_operand) = (Level { any: level.value(), ..Level::new() }, true);
            }
            (false, ')') => {
                let around = outer.pop().ok_or((at, "this bracket closes nothing"))?;
                let inner = std::mem::replace(&mut level, around).value();
                level.take(&inner);
            }
            (false, _) => return Err((at, "expected `&`, `|` or `)`")),
        }
        if level.any.size().max(level.all.size()) > MAX_NODES {
            return Err((
                at,
                "this label is too intricate: its decision diagram has over 2^20 nodes",
            ));
        }
        rest = rest[length.max(1)..].trim_start();
    }
    if wants_operand || !outer.is_empty() {
        return Err((text.len(), "the formula ends too soon"));
    }
    Ok((level.value(), used))
}
