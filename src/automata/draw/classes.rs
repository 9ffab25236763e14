//! Short names for large classes on the edges of a picture.

use std::sync::LazyLock;

use crate::automata::Class;
use crate::automata::regular::everyday_class;

/// A class that takes more characters to write is named if it can be.
pub(super) const MAX_WRITTEN: usize = 16;

static NAMED: LazyLock<Vec<(&str, Class)>> = LazyLock::new(|| {
    let named = [r"\d", r"\w", r"\s", r"\D", r"\W", r"\S", r"\p{L}", r"\p{Lu}", r"\p{Ll}"];
    named.into_iter().map(|name| (name, everyday_class(name).expect("it is well formed"))).collect()
});

/// `others` is what the state's other edges read.
pub(super) fn shortened(class: &Class, others: &Class, alphabet: &Class) -> String {
    let beside = |(name, named): &(&str, Class)| {
        let parts = [(" + ", class.difference(named)), (" − ", named.difference(class))];
        let parts = parts.into_iter().filter(|part| !part.1.is_empty());
        parts.fold((*name).to_owned(), |text, (sign, part)| text + sign + &part.bracketed())
    };
    let shortest =
        NAMED.iter().map(beside).min_by_key(|text| text.chars().count()).unwrap_or_default();
    if class == alphabet {
        "any".to_owned()
    } else if shortest.chars().count() <= MAX_WRITTEN {
        shortest
    } else if *class == alphabet.difference(others) {
        "other".to_owned()
    } else {
        format!("{:.*}…] ({})", MAX_WRITTEN - 4, class.bracketed(), class.size())
    }
}
