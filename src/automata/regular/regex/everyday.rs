//! Everyday syntax, as `regex-syntax` reads it.

use regex_syntax::ast::ErrorKind;
use regex_syntax::ast::parse::ParserBuilder;
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{self, Hir, HirKind};

use super::{Op, Regex, ascii, dialect};
use crate::automata::Class;
use crate::input::{Diagnostic, Text};

/// Passes over the syntax tree recurse, so its depth is bounded.
const MAX_NESTING: u32 = 400;

/// Where a pattern goes wrong, as an offset, and how.
pub(super) type Fault = (usize, String);

/// `pattern` is a slice of `text`.
pub(super) fn parse(text: &Text, pattern: &str, is_ascii: bool) -> Result<Regex, Diagnostic> {
    let pasted = pattern.strip_prefix('/').and_then(|rest| rest.rsplit_once('/'));
    let pasted = pasted.filter(|(body, flags)| {
        !body.is_empty() && flags.chars().all(|c| "adgimsuvxy".contains(c))
    });
    let (body, flags) = pasted.unwrap_or((pattern, ""));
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
    Ok(Regex { code, alphabet: Class::unicode() })
}

/// The characters of a class such as `[a-z]`.
pub(in crate::automata) fn everyday_class(pattern: &str) -> Result<Class, String> {
    match &mut compile(pattern, "", false).map_err(|fault| fault.1)?[..] {
        [Op::Class(class)] => Ok(std::mem::take(class)),
        _ => Err("this is not one class of characters".to_owned()),
    }
}

fn compile(pattern: &str, flags: &str, is_ascii: bool) -> Result<Vec<Op>, Fault> {
    let mut parser =
        ParserBuilder::new().nest_limit(MAX_NESTING).ignore_whitespace(flags.contains('x')).build();
    let mut tree = parser.parse(pattern).map_err(|error| {
        let message = match error.kind() {
            ErrorKind::UnsupportedBackreference => dialect::BACKREFERENCE.to_owned(),
            ErrorKind::UnsupportedLookAround => {
                "look-around (lookahead or lookbehind) is not supported".to_owned()
            }
            kind => kind.to_string(),
        };
        (error.span().start.offset, message)
    })?;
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
        HirKind::Capture(capture) => emit(&capture.sub, is_ascii, code),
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
