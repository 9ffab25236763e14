//! Group CNF, the format of the competitions' core track: after `p gcnf VARIABLES CLAUSES GROUPS`,
//! each clause opens with its group in braces, `{0}` being the background. We also take any word
//! for a group's name.

use indexmap::IndexMap;

use crate::cnf::Cnf;
use crate::cnf::dimacs::{read_clause, skip_comments};
use crate::input::{Diagnostic, Scanner};

/// The clauses of each group, and a warning if the header counts another number of them.
pub(crate) fn read_groups(
    mut scanner: Scanner<'_>,
) -> Result<(IndexMap<String, Cnf>, Vec<Diagnostic>), Diagnostic> {
    skip_comments(&mut scanner)?;
    let header = scanner.error("");
    for keyword in ["p", "gcnf"] {
        if scanner.next_word_on_line()?.is_none() || !scanner.accept(keyword) {
            return Err(scanner.expected("the header `p gcnf VARIABLES CLAUSES GROUPS`"));
        }
    }
    scanner.natural("the number of variables", u64::MAX)?;
    let declared = scanner.natural("the number of clauses", u64::MAX)?;
    scanner.skip_line()?;
    let (mut groups, mut clause, mut found) = (IndexMap::<_, Cnf>::new(), Vec::new(), 0);
    while skip_comments(&mut scanner)?.is_some() {
        let [b'{', name @ .., b'}'] = scanner.word() else {
            return Err(scanner.expected("a group such as `{1}`"));
        };
        let group = groups.entry(String::from_utf8_lossy(name).into_owned()).or_default();
        scanner.advance(name.len() + 2);
        read_clause(&mut scanner, &mut clause)?;
        group.add_clause(&clause);
        found += 1;
    }
    Ok((groups, header.miscount("clause", declared, found).into_iter().collect()))
}
