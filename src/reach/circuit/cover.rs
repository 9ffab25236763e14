//! Functions of up to six inputs as truth tables, and their irredundant covers by prime implicants (Minato,
//! 1993, after Morreale).

pub(super) const MAX_INPUTS: usize = 6;
/// The table of each input.
pub(super) const INPUTS: [u64; MAX_INPUTS] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

/// A conjunction of inputs, with a bit for each.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Product {
    pub reads: u8,
    /// Of those that it reads, the ones that must be true.
    pub values: u8,
}

impl Product {
    /// Each input that it reads, with the value that it needs.
    pub fn literals(self) -> impl Iterator<Item = (usize, bool)> {
        let read = (0..MAX_INPUTS).filter(move |input| self.reads >> input & 1 == 1);
        read.map(move |input| (input, self.values >> input & 1 == 1))
    }
}

/// Products whose disjunction is the function.
pub(super) fn cover(table: u64) -> Vec<Product> {
    let mut products = Vec::new();
    let covered = cover_between([table, table], MAX_INPUTS, Product::default(), &mut products);
    assert_eq!(covered, table, "a cover is exact");
    products
}

/// The function with an input false, and with it true.
fn cofactors(table: u64, input: usize) -> [u64; 2] {
    let (low, high, distance) = (table & !INPUTS[input], table & INPUTS[input], 1 << input);
    [low | low << distance, high | high >> distance]
}

/// Covers all of `lower` and nothing outside `upper`, both over the first `inputs`, and gives what it covered.
/// Each product is joined with `prefix`.
fn cover_between(
    [lower, upper]: [u64; 2],
    inputs: usize,
    prefix: Product,
    products: &mut Vec<Product>,
) -> u64 {
    if lower == 0 {
        return 0;
    } else if upper == u64::MAX {
        products.push(prefix);
        return upper;
    }
    let input = inputs - 1;
    let (lower, upper) = (cofactors(lower, input), cofactors(upper, input));
    // First what can be covered only with the input at one value, and then the rest without it.
    let sides = [0, 1].map(|side| {
        let values = prefix.values | (side as u8) << input;
        let prefix = Product { reads: prefix.reads | 1 << input, values };
        cover_between([lower[side] & !upper[1 - side], upper[side]], input, prefix, products)
    });
    let rest = lower[0] & !sides[0] | lower[1] & !sides[1];
    let both = cover_between([rest, upper[0] & upper[1]], input, prefix, products);
    sides[0] & !INPUTS[input] | sides[1] & INPUTS[input] | both
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_products_add_up_to_the_function() {
        let mut random = fastrand::Rng::with_seed(1);
        for table in (0..2000).map(|_| random.u64(..) & random.u64(..)).chain([0, u64::MAX]) {
            let literal =
                |(input, value): (usize, bool)| if value { INPUTS[input] } else { !INPUTS[input] };
            let of =
                |product: Product| product.literals().map(literal).fold(u64::MAX, |a, b| a & b);
            assert_eq!(cover(table).into_iter().map(of).fold(0, |a, b| a | b), table);
        }
        assert_eq!(cover(INPUTS[0] & INPUTS[3] | !INPUTS[0] & INPUTS[5]).len(), 2);
    }
}
