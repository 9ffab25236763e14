//! Regexes, machines, grammars and sequents as books print them and students type them.

use crate::support::Desk;

/// Each row is a file, a language that it must equal, and a part of its warning if it must have one.
pub fn reads_as(rows: &[(&str, &str, &str)]) {
    let desk = Desk::new();
    for (content, language, warning) in rows {
        desk.write("file", content);
        let run = desk.run(&format!("lang equiv file '{language}' --bound 8"));
        let is_same = run.code == 0 || run.out.contains("no word of up to 8 symbols says no");
        let warns_so =
            if warning.is_empty() { run.err.is_empty() } else { run.err.contains(warning) };
        assert!(is_same && warns_so, "{content}\n{}{}", run.out, run.err);
    }
}

#[test]
fn a_word_needs_no_spaces_and_may_be_any_sign_for_the_empty_one() {
    let desk = Desk::new();
    for (language, word) in [
        ("a*", "ϵ"),
        ("a*", "lambda"),
        ("eps", "eps"),
        ("<id>(\\+<id>)*", "id+id"),
        ("<ab><cd>+<abc>", "abcd"),
    ] {
        assert_eq!(desk.run(&format!("lang accepts 'tb:{language}' {word}")).code, 0, "{word}");
    }
}

#[test]
fn printed_regexes_are_read_or_draw_a_warning() {
    reads_as(&[
        ("tb:a³b¹⁰", "re:aaab{10}", ""),
        ("tb:(a ∘ b)∗ ∣ Λ ∪ ɛ{}", "re:(ab)*", ""),
        ("tb:a + φ", "re:a", "as the empty set"),
        ("tb:{0, 1}*1", "re:[01]*1", "a set of symbols"),
        ("tb:1.0", r"re:1\.0", "`.` is read as a symbol"),
        (r"tb:1\.\φ", r"re:1\.φ", ""),
        ("tb:a U b", "re:aUb", "union is"),
        ("tb:a + eps", "re:a|eps", "letters in a row"),
        ("tb:aⁿ", "re:aⁿ", "is read as a symbol"),
    ]);
    let desk = Desk::new();
    let written = desk.run(r"lang convert 're:\{a,b\}φ²Λ' --to textbook").out;
    reads_as(&[(&written, r"re:\{a,b\}φ²Λ", "")]);
}

#[test]
fn sets_of_states_and_strings_on_the_stack_are_taken_apart() {
    reads_as(&[
        (
            "nfa\nstart: {p}\naccept: {q, r}\np a -> {p, q}\np {b,c} -> r\nq a -> ∅",
            "re:a*[abc]",
            "",
        ),
        ("nfa\nstart: {p}\naccept: {p,q}\n{p} a -> {p,q}\n{p,q} b -> ∅\n∅ b -> ∅", "re:a", ""),
        ("nfa\nstart: p\naccept: q\np lambda -> q\nq { } -> q", "re:[{}]*", ""),
        ("nfa\nstart: p\naccept: q\np ∈ -> q", "re:∈", "the empty word is"),
        ("nfa\nstart: p\naccept: p\np a b ab -> p", "tb:(a + b + <ab>)*", "one symbol"),
        (
            "pda\nstart: p\nstack: Z0\naccept: q\np a Z0 -> p AZ0\np a A -> p AA\np b AAZ0 -> q",
            "re:aab",
            "",
        ),
        ("pda\nstart: p\naccept: p\np a ε -> p X", "re:a*", "`X` is never popped"),
        ("pda\nstart: p\naccept: q\np a Z -> q Z", "tb:∅", "`stack: Z`"),
        ("tm\nalphabet: a\nstart: p\naccept: q\np a -> p a R\np □ -> q □ S", "tb:a*", ""),
        ("tm\nalphabet: a\nstart: p\naccept: q\np B -> q B S", "tb:∅", "`blank: B`"),
    ]);
}

#[test]
fn delta_lines_and_tables_give_every_kind_of_machine() {
    let ends_in_a = "re:[ab]*a";
    reads_as(&[
        ("dfa v1\nstart: s\naccept: t\nδ(s, a) = t\ndelta(t, b) → s.", "re:a(ba)*", ""),
        (
            "Σ = {a, b}\nq0 = s\nF = {t}\nδ(s, a) = { s, t }\nδ(s, b) = {s}\nδ(t, a) = ∅",
            ends_in_a,
            "",
        ),
        ("initial: s\nfinal: t\ns --a--> t\ns a b --> s", ends_in_a, ""),
        (
            "q0 = p\nZ0 = Z\nF = {q}\nδ(p, (, Z) = {(p, (Z), (q, Z)}\nδ(p, ), () = {(p, ε)}",
            r"re:(\(\))*\(",
            "",
        ),
        ("Σ = {a}\nq0 = p\nF = {r}\nδ(p, a) = (q, a, R)\nδ(q, ⊔) = (r, ⊔, L)", "tb:a", ""),
        ("     a  b\n→ s  t  s\n* t  t  s", ends_in_a, ""),
        ("δ | a b\n--+----\n->s | {s, t} s\nt* | - ∅", ends_in_a, ""),
        (
            "| δ | a | b | ε |\n|---|---|---|---|\n| →s | s,u | s | |\n| u | | | t |\n| *t | | | |",
            ends_in_a,
            "",
        ),
        (",state,a,b\n->,s,\"s,t\",s\n*,t,,", ends_in_a, ""),
        ("\ta\tb\ns\tt\ts\n*t\tt\ts", ends_in_a, "the first is taken"),
        ("  a\n↔ s  z", "tb:ε", "`z` has no row"),
        ("alphabet: a\n   a  _\n→ p  (q,a,R)  -\nq  -  (r,_,L)\n* r  - -", "tb:a", ""),
        ("stack: Z\n  (a,Z)  (b,A)\n→ p  (p,AZ)  (q,ε)\n* q  -  -", "tb:ab", ""),
    ]);
    let run = Desk::new().pipe("lang info -", "  a b\n→ s t s\n* t t");
    assert!(run.code == 2 && run.err.contains(":3:") && run.err.contains("2 cells"), "{}", run.err);
}

#[test]
fn grammars_are_read_however_their_rules_are_spaced_and_punctuated() {
    let desk = Desk::new();
    desk.write("anbn.cfg", "grammar v1\nS -> a S b | ε");
    let anbn = desk.path("anbn.cfg").display().to_string();
    let same = [
        "S ⟶ aSb | A B | Λ\nA → a\nB -> b",
        "S → T_aU₁ ∣ lambda\nU₁ → ST_b\nT_a → a\nT_b → b",
        "S → aA | ε,\nA → Sb.",
        "S → AC | ε, C → SB; A → a    B → b",
        "P = {S → aSb, S → ε}",
        "{ S => aSb | ϵ }",
        "(1) S → a S b\n(2) S → ε.",
        "S ::= aSb | ab | epsilon",
        "S = aSb | ε",
        "<s> → a <s> b |",
    ];
    reads_as(&same.map(|text| (text, &*anbn, "")));
    reads_as(&[
        ("E → id | (T)\nT → x := ID | ()", r"tb:<id> + \((x<:=><ID> + \(\))\)", ""),
        ("Expr -> (Term) | num\nTerm -> x", r"tb:<num> + \(x\)", ""),
        ("D -> 0 | 1 | ... | 7", "re:[0-7]", ""),
        ("S -> a B;\nB -> b;", "re:ab", "taken for punctuation"),
        ("S -> a ;", "re:a;", "taken for a terminal"),
        ("S -> aS | ∈", "re:a*∈", "the empty word is"),
        ("S -> a / b", "re:a/b", "alternatives have"),
        ("list -> item*\nitem -> a", r"re:a\*", "not in a repeat"),
        ("S -> (a | b)c", r"re:\(a|b\)c", "do not match"),
        ("S -> a | bX", "re:a", "`X` has no rule"),
        ("<pair> ::= a | <digti>\n<digit> ::= 0", "re:a", "did you mean `digit`?"),
        ("Stmt -> a Trem\nTerm -> b", "tb:a<Trem>", "read as one terminal"),
    ]);
    desk.write("sums.cfg", "E → T | E + T\nT → F | T * F\nF → a | (E)");
    assert_eq!(desk.run("lang accepts sums.cfg 'a+(a*a)'").code, 0);
}

#[test]
fn a_sequent_may_be_one_operand() {
    let desk = Desk::new();
    for (sequent, code) in [
        ("p → q, ¬q ⊢ ¬p", 0),
        ("⊨ p ∨ ¬p", 0),
        ("exactly(1, p, q), p |- !q", 0),
        ("forall i, j in 1..2: p[i] -> p[j], p[1] ∴ p[2]", 0),
        ("p, q |= r", 1),
        ("p, ⊢ p", 2),
    ] {
        for command in ["entails", "valid"] {
            assert_eq!(desk.run(&format!("logic {command} '{sequent}'")).code, code, "{sequent}");
        }
    }
    assert_eq!(desk.run("logic prove 'p → q, ¬q ⊢ ¬p'").code, 0);
}

#[test]
fn stray_text_before_the_first_rule_of_ebnf_is_pointed_at() {
    let desk = Desk::new();
    desk.write("sums.ebnf", "(* sums *)\nFigure 3.\nsum = \"1\", { \"+\", \"1\" } ;\n");
    let run = desk.run("lang info sums.ebnf");
    assert_eq!(run.code, 2);
    assert!(run.err.contains("sums.ebnf:2:1: expected a rule"), "{}", run.err);
}
