//! Everyday syntax, as `regex-syntax` reads it.

use regex_syntax::ast::parse::ParserBuilder;
use regex_syntax::ast::{Ast, ErrorKind};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{self, Hir, HirKind};

use super::{Op, Regex, ascii, dialect, javascript, looks};
use crate::automata::Class;
use crate::input::{Diagnostic, Text};

/// Passes over the syntax tree recurse, so its depth is bounded.
pub(super) const MAX_NESTING: u32 = 400;
/// The pattern is parsed once more for each look-around.
const MAX_AROUND: usize = 1000;

/// `regex-syntax` has no look-around, so each becomes a group whose name starts so.
const AROUND: &str = "_clausal_around_";

/// Where a pattern goes wrong, as an offset, and how.
pub(super) type Fault = (usize, String);

/// `pattern` is a slice of `text`.
pub(super) fn parse(
    text: &Text,
    pattern: &str,
    is_ascii: bool,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Regex, Diagnostic> {
    let pasted = pattern.strip_prefix('/').and_then(|rest| rest.rsplit_once('/'));
    let pasted = pasted.filter(|(body, flags)| {
        !body.is_empty() && flags.chars().all(|c| "adgimsuvxy".contains(c))
    });
    let (body, flags) = pasted.unwrap_or((pattern, ""));
    if flags.contains('v') && has_set_operation(body) {
        return javascript::parse(text, pattern);
    }
    if pasted.is_some()
        && javascript::unescaped(body).any(|(_, c, is_in_class)| c == '/' && !is_in_class)
    {
        let message = "the outer slashes are taken for those of `/PATTERN/FLAGS`; to match them, start with `\\/`";
        warnings.push(text.error_in(pattern, message).into_warning());
    }
    let is_ascii = is_ascii || flags.contains('a');
    let in_dialect = || {
        let (rewritten, origins) = dialect::rewrite(body, flags.contains(['u', 'v']))?;
        compile(&rewritten, flags, is_ascii)
            .map_err(|(at, message)| (origins.get(at).copied().unwrap_or(body.len()), message))
    };
    let code = if pasted.is_some() {
        in_dialect()
    } else {
        compile(body, flags, is_ascii).or_else(|_| in_dialect())
    };
    let code = code.map_err(|(at, message)| text.error_in(&body[at..at], message))?;
    Ok(Regex::over_unicode(code))
}

/// Whether a class has what only JavaScript's flag `v` gives a meaning.
fn has_set_operation(pattern: &str) -> bool {
    let opens =
        |at: usize| ["[", "--", "&&", "\\q"].iter().any(|sign| pattern[at..].starts_with(sign));
    javascript::unescaped(pattern).any(|(at, _, is_in_class)| is_in_class && opens(at))
}

/// The characters of a class such as `[a-z]`.
pub(in crate::automata) fn everyday_class(pattern: &str) -> Result<Class, String> {
    match &mut compile(pattern, "", false).map_err(|fault| fault.1)?[..] {
        [Op::Class(class)] => Ok(std::mem::take(class)),
        _ => Err("this is not one class of characters".to_owned()),
    }
}

/// The syntax tree, and the pattern that it is of. Its look-around has become named groups, each noted in
/// `growth` with where it ends and by how much it has made the pattern longer.
fn syntax_tree(
    pattern: &str,
    flags: &str,
    growth: &mut Vec<(usize, usize)>,
) -> Result<(Ast, String), Fault> {
    let mut pattern = pattern.to_owned();
    loop {
        let mut parser = ParserBuilder::new();
        parser.nest_limit(MAX_NESTING).ignore_whitespace(flags.contains('x'));
        let error = match parser.build().parse(&pattern) {
            Ok(tree) => return Ok((tree, pattern)),
            Err(error) => error,
        };
        let span = error.span().start.offset..error.span().end.offset;
        match error.kind() {
            ErrorKind::UnsupportedLookAround if growth.len() < MAX_AROUND => {
                let opener = &pattern[span.clone()];
                let [direction, truth] = ['<', '='].map(|sign| u8::from(opener.contains(sign)));
                let group = format!("(?P<{AROUND}{direction}{truth}_{}>", growth.len());
                growth.push((span.start + group.len(), group.len().saturating_sub(span.len())));
                pattern.replace_range(span, &group);
            }
            ErrorKind::UnsupportedLookAround => {
                return Err((span.start, format!("a pattern may look around {MAX_AROUND} times")));
            }
            ErrorKind::UnsupportedBackreference => {
                return Err((span.start, dialect::BACKREFERENCE.to_owned()));
            }
            kind => return Err((span.start, kind.to_string())),
        }
    }
}

fn compile(pattern: &str, flags: &str, is_ascii: bool) -> Result<Vec<Op>, Fault> {
    let mut growth = Vec::new();
    let code = syntax_tree(pattern, flags, &mut growth)
        .and_then(|(tree, pattern)| translate(tree, &pattern, flags, is_ascii));
    let code = code.map_err(|(at, message)| {
        let before = growth.iter().filter(|group| group.0 <= at).map(|group| group.1);
        (pattern.floor_char_boundary(at.saturating_sub(before.sum())), message)
    })?;
    let spelled_out = |op| match op {
        Op::Look(look) if !growth.is_empty() => looks::as_look_around(look),
        other => vec![other],
    };
    Ok(code.into_iter().flat_map(spelled_out).collect())
}

fn translate(mut tree: Ast, pattern: &str, flags: &str, is_ascii: bool) -> Result<Vec<Op>, Fault> {
    let mut folds = flags.contains('i');
    if is_ascii {
        ascii::restrict(&mut tree, &mut folds);
    }
    let mut translator = TranslatorBuilder::new();
    translator
        .case_insensitive(folds && !is_ascii)
        .multi_line(flags.contains('m'))
        .dot_matches_new_line(flags.contains('s'));
    let hir = translator
        .build()
        .translate(pattern, &tree)
        .map_err(|e| (e.span().start.offset, e.kind().to_string()))?;
    let mut code = Vec::new();
    emit(&hir, is_ascii, &mut code);
    Ok(code)
}

fn emit(hir: &Hir, is_ascii: bool, code: &mut Vec<Op>) {
    match hir.kind() {
        HirKind::Empty => code.push(Op::EmptyWord),
        HirKind::Literal(hir::Literal(bytes)) => {
            for (index, c) in String::from_utf8_lossy(bytes).chars().enumerate() {
                code.push(Op::Class(Class::range(c, c)));
                code.extend((index > 0).then_some(Op::Concat));
            }
        }
        HirKind::Class(hir::Class::Unicode(class)) => {
            code.push(Op::Class(Class::of_unicode(class)));
        }
        HirKind::Class(hir::Class::Bytes(class)) => {
            code.push(Op::Class(
                class.to_unicode_class().as_ref().map(Class::of_unicode).unwrap_or_default(),
            ));
        }
        &HirKind::Look(look) => {
            code.push(Op::Look(if is_ascii { ascii::look(look) } else { look }));
        }
        HirKind::Repetition(repetition) => {
            emit(&repetition.sub, is_ascii, code);
            code.push(Op::Repeat(repetition.min, repetition.max));
        }
        HirKind::Capture(capture) => {
            emit(&capture.sub, is_ascii, code);
            let kind = capture.name.as_deref().and_then(|name| name.strip_prefix(AROUND));
            if let Some(&[direction, truth, ..]) = kind.map(str::as_bytes) {
                code.push(Op::Around { is_behind: direction == b'1', is_negated: truth == b'0' });
            }
        }
        kind @ (HirKind::Concat(parts) | HirKind::Alternation(parts)) => {
            for (index, part) in parts.iter().enumerate() {
                emit(part, is_ascii, code);
                code.extend((index > 0).then_some(if matches!(kind, HirKind::Concat(_)) {
                    Op::Concat
                } else {
                    Op::Union
                }));
            }
        }
    }
}
