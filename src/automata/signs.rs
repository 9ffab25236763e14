//! The signs that books and word processors have for one and the same thing.

/// For the empty word in every version of our formats.
pub(super) const EMPTY_WORD: [&str; 4] = ["ε", "ϵ", "λ", "eps"];
/// For the empty word, unless a file shows that it means a symbol.
pub(super) const LIKELY_EMPTY_WORD: [&str; 12] = [
    "ɛ",
    "𝜀",
    "𝜖",
    "𝜆",
    "є",
    "Є",
    "Λ",
    "epsilon",
    "lambda",
    "\\epsilon",
    "\\varepsilon",
    "\\lambda",
];
/// What some write for the empty word, and others for a symbol.
pub(super) const DOUBTFUL_EMPTY_WORD: [&str; 9] =
    ["∈", "€", "^", "e", "null", "nil", "empty", "Epsilon", "Lambda"];
pub(super) const EMPTY_SET: [&str; 8] = ["∅", "{}", "Ø", "ø", "φ", "ϕ", "Φ", "⌀"];
/// None starts with an earlier one. The last two are what Word's symbol fonts have in their place.
pub(super) const ARROWS: [&str; 17] = [
    "-->",
    "->",
    "→",
    "⟶",
    "⇒",
    "⟹",
    "↦",
    "➔",
    "➝",
    "–>",
    "—>",
    "==>",
    "=>",
    "\\rightarrow",
    "\\to ",
    "\u{F0AE}",
    "\u{F0E0}",
];

pub(super) fn is_empty_word(text: &str) -> bool {
    EMPTY_WORD.contains(&text) || LIKELY_EMPTY_WORD.contains(&text)
}
