//! Tseitin gates. Each gives a literal that is true exactly when its function is, so the number of
//! models does not change.

use crate::cnf::{ClauseSink, Lit, vars_spanned};

fn output_for(sink: &mut impl ClauseSink, inputs: &[Lit]) -> Lit {
    sink.reserve_vars(vars_spanned(inputs));
    sink.new_var().positive()
}

/// The conjunction of `inputs`; true if there are none.
pub fn and(sink: &mut impl ClauseSink, inputs: &[Lit]) -> Lit {
    if let &[only] = inputs {
        return only;
    }
    let output = output_for(sink, inputs);
    inputs.iter().for_each(|&input| sink.add_clause(&[!output, input]));
    sink.add_clause(&inputs.iter().map(|&input| !input).chain([output]).collect::<Vec<_>>());
    output
}

/// The disjunction of `inputs`; false if there are none.
pub fn or(sink: &mut impl ClauseSink, inputs: &[Lit]) -> Lit {
    !and(sink, &inputs.iter().map(|&input| !input).collect::<Vec<_>>())
}

/// Whether `a` and `b` differ.
pub fn xor(sink: &mut impl ClauseSink, a: Lit, b: Lit) -> Lit {
    if_then_else(sink, a, !b, b)
}

/// `then` if `condition` holds, else `otherwise`.
pub fn if_then_else(sink: &mut impl ClauseSink, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
    let output = output_for(sink, &[condition, then, otherwise]);
    for (case, value) in [(condition, then), (!condition, otherwise)] {
        sink.add_clause(&[!case, !value, output]);
        sink.add_clause(&[!case, value, !output]);
    }
    output
}
