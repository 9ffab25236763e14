//! Rewrites a pattern's syntax tree so that `\d`, `\w`, `\s` and case folding know only ASCII, while
//! `.` and negated classes still match all of Unicode. `regex-syntax` has no such mode.

use regex_syntax::ast::{
    Ast, ClassAscii, ClassAsciiKind, ClassBracketed, ClassPerl, ClassPerlKind, ClassSet,
    ClassSetItem, ClassSetRange, ClassSetUnion, Flag, Flags, FlagsItemKind, GroupKind, Literal,
    Span,
};
use regex_syntax::hir::Look;

/// `folds` says whether case is ignored here; the flag itself is taken out of the tree.
pub(super) fn restrict(tree: &mut Ast, folds: &mut bool) {
    let bracketed = |span: Span, item| {
        Ast::class_bracketed(ClassBracketed { span, negated: false, kind: ClassSet::Item(item) })
    };
    match tree {
        Ast::Flags(set) => take_flag(&mut set.flags, folds),
        Ast::Literal(literal) if *folds => {
            *tree = bracketed(literal.span, folded(literal, literal));
        }
        Ast::ClassPerl(class) => *tree = bracketed(class.span, perl(class)),
        Ast::ClassBracketed(class) => restrict_set(&mut class.kind, *folds),
        Ast::Repetition(repetition) => restrict(&mut repetition.ast, folds),
        Ast::Group(group) => {
            let mut inside = *folds;
            if let GroupKind::NonCapturing(flags) = &mut group.kind {
                take_flag(flags, &mut inside);
            }
            restrict(&mut group.ast, &mut inside);
        }
        Ast::Alternation(alternation) => {
            alternation.asts.iter_mut().for_each(|part| restrict(part, folds));
        }
        Ast::Concat(concat) => concat.asts.iter_mut().for_each(|part| restrict(part, folds)),
        _ => {}
    }
}

fn take_flag(flags: &mut Flags, folds: &mut bool) {
    *folds = flags.flag_state(Flag::CaseInsensitive).unwrap_or(*folds);
    flags.items.retain(|item| item.kind != FlagsItemKind::Flag(Flag::CaseInsensitive));
}

fn restrict_set(set: &mut ClassSet, folds: bool) {
    match set {
        ClassSet::Item(item) => restrict_item(item, folds),
        ClassSet::BinaryOp(op) => {
            [&mut op.lhs, &mut op.rhs].into_iter().for_each(|side| restrict_set(side, folds));
        }
    }
}

fn restrict_item(item: &mut ClassSetItem, folds: bool) {
    match item {
        ClassSetItem::Literal(literal) if folds => *item = folded(literal, literal),
        ClassSetItem::Range(range) if folds => *item = folded(&range.start, &range.end),
        ClassSetItem::Ascii(class)
            if folds && matches!(class.kind, ClassAsciiKind::Lower | ClassAsciiKind::Upper) =>
        {
            class.kind = ClassAsciiKind::Alpha;
        }
        ClassSetItem::Perl(class) => *item = perl(class),
        ClassSetItem::Bracketed(class) => restrict_set(&mut class.kind, folds),
        ClassSetItem::Union(union) => {
            union.items.iter_mut().for_each(|item| restrict_item(item, folds));
        }
        _ => {}
    }
}

fn perl(class: &ClassPerl) -> ClassSetItem {
    let kind = match class.kind {
        ClassPerlKind::Digit => ClassAsciiKind::Digit,
        ClassPerlKind::Space => ClassAsciiKind::Space,
        ClassPerlKind::Word => ClassAsciiKind::Word,
    };
    ClassSetItem::Ascii(ClassAscii { span: class.span, kind, negated: class.negated })
}

/// A range, with the other case of its ASCII letters.
fn folded(low: &Literal, high: &Literal) -> ClassSetItem {
    let span = low.span;
    let range = |(a, b): (char, char)| {
        ClassSetItem::Range(ClassSetRange {
            span,
            start: Literal { c: a, ..low.clone() },
            end: Literal { c: b, ..high.clone() },
        })
    };
    let letters =
        [('a', 'z'), ('A', 'Z')].map(|(first, last)| (low.c.max(first), high.c.min(last)));
    let other_case = |c: char| char::from(c as u8 ^ 0x20);
    let others =
        letters.into_iter().filter(|(a, b)| a <= b).map(|(a, b)| (other_case(a), other_case(b)));
    ClassSetItem::Union(ClassSetUnion {
        span,
        items: others.chain([(low.c, high.c)]).map(range).collect(),
    })
}

pub(super) fn look(look: Look) -> Look {
    match look {
        Look::WordUnicode => Look::WordAscii,
        Look::WordUnicodeNegate => Look::WordAsciiNegate,
        Look::WordStartUnicode => Look::WordStartAscii,
        Look::WordEndUnicode => Look::WordEndAscii,
        Look::WordStartHalfUnicode => Look::WordStartHalfAscii,
        Look::WordEndHalfUnicode => Look::WordEndHalfAscii,
        other => other,
    }
}
