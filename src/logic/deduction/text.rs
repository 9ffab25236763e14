//! Reads and writes proofs as text.
//!
//! ```text
//! goal: p & q |- q -> p
//! 1  p & q    premise
//! 2  | q      assume
//! 3  | p      and_e1 1
//! 4  q -> p   imp_i 2-3
//! ```

use std::fmt;

use super::{Line, Proof, Rule};
use crate::input::{Diagnostic, Source, Text};
use crate::logic::{Formula, Logic, expand};

const BARS: [char; 2] = ['|', '│'];
/// Rules line up to the right of formulas no longer than this.
const MAX_ALIGNED: usize = 60;

struct Reader<'a, 't> {
    logic: &'a Logic,
    text: &'t Text,
}

impl<'a> Proof<'a> {
    /// Reads a proof, right or wrong.
    ///
    /// # Errors
    /// If a line is not a formula followed by a known rule, or the lines are misnumbered.
    pub fn read(logic: &'a Logic, source: Source<'_>) -> Result<Self, Diagnostic> {
        let text = source.read_text()?;
        let reader = Reader { logic, text: &text };
        let (mut goal, mut lines) = (None, Vec::new());
        for line in text.content.lines() {
            let line = line.split('#').next().unwrap_or_default().trim_matches(is_blank);
            let is_ruling = |c| is_blank(c) || BARS.contains(&c) || "-_─├└+".contains(c);
            if line.chars().all(is_ruling) || line.starts_with("//") {
                continue;
            }
            match line.split_at_checked(5).filter(|(start, _)| start.eq_ignore_ascii_case("goal:"))
            {
                Some((_, sequent)) if goal.is_none() => goal = Some(reader.sequent(sequent)?),
                _ => lines.push(reader.line(line, lines.len() + 1)?),
            }
        }
        let Some(outermost) = lines.iter().map(|line| line.depth).min() else {
            return Err(Diagnostic::about_file(&text.name, "the proof has no lines"));
        };
        // Some draw a bar beside the whole proof.
        if !lines.iter().any(|line| line.depth == outermost && line.rule == Rule::Assume) {
            lines.iter_mut().for_each(|line| line.depth -= outermost);
        }
        Ok(Self { goal, lines })
    }
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\x1A')
}

impl<'a> Reader<'a, '_> {
    fn formula(&self, part: &str) -> Result<Formula<'a>, Diagnostic> {
        let statements = expand::statements(self.logic, self.text, self.text.span_of(part))?;
        Ok(self.logic.all(statements.iter().map(|statement| statement.formula)))
    }

    fn sequent(&self, sequent: &str) -> Result<(Vec<Formula<'a>>, Formula<'a>), Diagnostic> {
        let (premises, conclusion) =
            sequent.split_once("|-").or_else(|| sequent.split_once('⊢')).unwrap_or(("", sequent));
        let (mut depth, mut is_quoted) = (0, false);
        let is_separator = |c| {
            is_quoted ^= c == '"';
            depth += i32::from(!is_quoted)
                * (i32::from("([{".contains(c)) - i32::from(")]}".contains(c)));
            c == ',' && depth == 0 && !is_quoted
        };
        let premises = premises.split(is_separator).filter(|part| !part.trim().is_empty());
        Ok((
            premises.map(|part| self.formula(part)).collect::<Result<_, _>>()?,
            self.formula(conclusion)?,
        ))
    }

    fn line(&self, line: &str, number: usize) -> Result<Line<'a>, Diagnostic> {
        let is_margin = |c| is_blank(c) || BARS.contains(&c);
        let unbarred = line.trim_start_matches(is_margin);
        let (written, rest) =
            unbarred.split_at(unbarred.bytes().take_while(u8::is_ascii_digit).count());
        if !written.is_empty() && written.parse() != Ok(number) {
            let message =
                format!("this is line {number} of the proof; number them 1, 2, 3 or not at all");
            return Err(self.text.error_in(written, message));
        }
        let body = rest.trim_start_matches(['.', ':', ')']).trim_start_matches(is_margin);
        let depth = line[..line.len() - body.len()].matches(BARS).count();

        // From the right: the citations, then the rule, which may end in a digit itself.
        let is_citation = |c: char| c.is_ascii_digit() || is_blank(c) || ",-–".contains(c);
        let name_end = body.trim_end_matches(is_citation).len();
        let name_end = name_end + body[name_end..].bytes().take_while(u8::is_ascii_digit).count();
        let (formula, name) =
            body[..name_end].rsplit_once(is_blank).unwrap_or((&body[..0], &body[..name_end]));
        let Some(rule) = Rule::named(name) else {
            let message =
                format!("`{name:.30}` is no rule; a line ends in one, as in `and_i 1, 2`");
            return Err(self.text.error_in(name, message));
        };
        let numbers =
            body[name_end..].split(|c: char| !c.is_ascii_digit()).filter(|n| !n.is_empty());
        let cites = numbers.map(|number| number.parse().unwrap_or(usize::MAX)).collect();
        Ok(Line { depth, formula: self.formula(formula)?, rule, cites })
    }
}

impl fmt::Display for Proof<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((premises, conclusion)) = &self.goal {
            let premises: Vec<_> = premises.iter().map(|p| format!(" {}", p.in_full())).collect();
            writeln!(f, "goal:{} |- {}", premises.join(","), conclusion.in_full())?;
        }
        let left =
            |line: &Line<'_>| format!("{}{}", "| ".repeat(line.depth), line.formula.in_full());
        let widths = self.lines.iter().map(|line| left(line).chars().count());
        let width = widths.filter(|&width| width <= MAX_ALIGNED).max().unwrap_or(0);
        let digits = self.lines.len().to_string().len();
        let mut depth = 0;
        for (number, line) in (1..).zip(&self.lines) {
            // A gap in the bar sets a box apart from one that ends right above it.
            if std::mem::replace(&mut depth, line.depth) >= line.depth && line.rule == Rule::Assume
            {
                writeln!(f, "{}", format!("{:digits$} {}", "", " |".repeat(depth - 1)).trim_end())?;
            }
            write!(f, "{number:>digits$}  {:width$}   {}", left(line), line.rule.name())?;
            let (singles, boxes) = line.cites.split_at(line.rule.cited_lines(line.cites.len()));
            let boxes = boxes.chunks(2).map(|ends| format!("{}-{}", ends[0], ends[1]));
            for (index, cite) in singles.iter().map(usize::to_string).chain(boxes).enumerate() {
                write!(f, "{}{cite}", if index == 0 { " " } else { ", " })?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}
