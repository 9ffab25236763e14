//! The notations of real grammars, their tokens, and their lexers.

use crate::support::Desk;
use crate::textbook::reads_as;

/// Each text that the grammar of a file must accept, and each that it must reject.
pub fn parses(name: &str, content: &str, accepted: &[&str], rejected: &[&str]) {
    let desk = Desk::new();
    desk.write(name, content);
    for text in accepted.iter().chain(rejected) {
        let run = desk.run(&format!("lang accepts {name} -- {}", shlex::try_quote(text).unwrap()));
        assert_eq!(
            (run.code, &*run.err),
            (i32::from(rejected.contains(text)), ""),
            "{text}: {}",
            run.out
        );
    }
}

#[test]
fn iso_ebnf_has_exceptions_counts_ranges_and_names_of_several_words() {
    reads_as(&[
        (r#"w = { letter } - ("a", "b"); letter = "a" | "b";"#, "tb:~(ab)", ""),
        ("(* A note\n * of two lines\n *)\nw = 'a';", "re:a", ""),
        (r#"w = letter-'b'; letter = "a" .. "c";"#, "re:[ac]", ""),
        (r#"long name = 3 * odd digit, [odd]; odd digit = "1"; odd = "3";"#, "re:1113?", ""),
        (r#"w = (" " | "x"), ("  " | "x");"#, "tb:(\\ +x)(<  >+x)", ""),
        (r#"w = "a" | ? any letter ?;"#, "tb:a + <? any letter ?>", "taken for a token"),
        (r#"w = "a" | digt; digit = "0";"#, "tb:a + <digt>", "did you mean `digit`?"),
    ]);
    let run = Desk::new().pipe("lang info -", r#"w = s - "a"; s = "a", s, "b" | ;"#);
    assert!(run.code == 2 && run.err.contains("it is recursive"), "{}", run.err);
}

#[test]
fn strings_are_tokens_unless_characters_are_asked_for_or_compared_with() {
    let (desk, grammar) = (Desk::new(), r#"s = "ab", "c" | "a", "bd";"#);
    reads_as(&[(grammar, "re:ab[cd]", "spelled out"), (grammar, "tb:<ab>c + a<bd>", "")]);
    parses("s.ebnf", grammar, &["abc", "abd", "ab c"], &["a b d", "ab bd"]);
    desk.write("s.ebnf", grammar);
    assert_eq!(desk.run("lang equiv s.ebnf 're:ab[cd]' --terminals tokens").code, 1);
    assert_eq!(desk.run("lang words s.ebnf --terminals characters").out, "\"abc\"\n\"abd\"\n");
    assert!(desk.run("lang info s.ebnf").out.contains("notation: ebnf\nterminals: tokens"));
    assert!(desk.run("lang info s.ebnf --start t").err.contains("no rule `t`"));
}

#[test]
fn abnf_has_repeats_values_and_core_rules_and_ignores_case() {
    reads_as(&[
        (r#"flag = "0" / "1""#, "re:[01]", ""),
        (
            "  n = 2*3Seven ; a comment\n      [dot]\n  seven = %d55\n  dot = \".\"\n  N =/ *1%b1000001",
            r"re:7{2,3}\.?|A?",
            "",
        ),
        (r#"w = "a" %s"b" %i"c" 2%x64.65 %x30-32"#, "re:[aA]b[cC]dede[0-2]", ""),
        ("w = 1*HEXDIG CRLF 0<nothing>", r"re:[0-9a-fA-F]+\r\n", "`nothing` has no rule"),
        (r#"w = "a" / <anything else>"#, "re:[aA]", "derives nothing"),
    ]);
    let desk = Desk::new();
    desk.write("list.abnf", "list = 1#item\nitem = ALPHA");
    assert!(desk.run("lang info list.abnf").err.contains("lists of HTTP"));
    assert_eq!(desk.pipe("lang accepts - 7 --start digit", "n = 2DIGIT").code, 0);
}

#[test]
fn w3c_ebnf_has_codes_classes_and_exceptions() {
    reads_as(&[
        (r#"Pair ::= "ab" #x20 '\'"#, r"re:ab \\", ""),
        ("Num ::= [0-9]+ [.-]?", "re:[0-9]+[.-]?", ""),
        (
            "[1] C ::= '<' (Any* - (Any* '--' Any*)) /* a note */ [ wfc: Some Rule ]\n[2a] Any ::= [^#x0-#x2C.-#x10FFFF] | [a]",
            "re:<-?(a+-?)*",
            "",
        ),
        (r#"S ::= "a" [B] B ::= "b""#, "re:ab?", ""),
    ]);
}

#[test]
fn yacc_actions_are_passed_over_and_aliases_stand_for_their_tokens() {
    let grammar = r#"%{ /* %% */ %}
%union { int n; char c; }
%define api.value.type {std::map<int, int>}
%token <std::pair<int, int>> X 300 "ex" ARROW "->"
%start list
%%
item[result] : X <n>{ if (c == '}') puts("}"); /* } */ } "->" 'X'
list : %empty | list item '\n' | list error ;
%%
don't { read this"#;
    parses(
        "list.y",
        grammar,
        &["", "X ARROW 'X' \n", "ex -> 'X'\nerror"],
        &["X ARROW X \n", "X ARROW 'X'"],
    );
    reads_as(&[
        ("list : %empty | list 'x' ;", "re:x*", ""),
        ("%%\ns : 'a' | b ;", "re:a|b", "taken for a token"),
        ("%frobnicate\n%%\ns : 'a' ;", "re:a", "`%frobnicate` is not known"),
    ]);
}

#[test]
fn precedence_chooses_the_tree_and_may_leave_a_word_none() {
    let desk = Desk::new();
    let accepts = |word: &str| {
        desk.run(&format!("lang accepts examples/grammars/calculator.y '{word}' --json")).json()
    };
    let depths = |word: &str| -> Vec<_> {
        let reply = accepts(word);
        assert_eq!(reply["trees"], "1");
        let operators = reply["tree"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|node| node["symbol"].is_string() && node["symbol"] != "NUM");
        operators.map(|node| node["depth"].as_u64().unwrap()).collect()
    };
    assert_eq!(depths("NUM - NUM - NUM * NUM"), [2, 1, 2]);
    assert_eq!(depths("(- NUM ** NUM ** NUM * NUM)"), [1, 3, 4, 5, 2, 1]);
    assert_eq!(accepts("NUM < NUM < NUM")["answer"], "no");
    assert_eq!(
        desk.run("lang empty examples/grammars/calculator.y 'tb:<NUM>(\\<<NUM>)^2'").code,
        0
    );
    assert_eq!(
        desk.run("lang empty examples/grammars/calculator.y 'tb:<NUM>(\\+<NUM>)^2'").code,
        1
    );
}

#[test]
fn antlr_texts_are_cut_by_the_longest_match_and_operators_bind_by_their_order() {
    let grammar = r#"/** A header. */ grammar Calc;
options { language = Java; }
@header { import a.*; }
item [int n] returns [int m] : 'let' name=ID '=' e { act("}"); } # Let | '@' ~('@' | ID)+ ;
file : (item[1] ';')* EOF ;
e : <assoc=right> e '^' e | '-' e | e op=('*' | '/') e | e NOT? IN e | ID | STRING ;
NOT : 'not' ; IN : 'in' ;
ID : LETTER (LETTER | '0'..'9')* ;
fragment LETTER : [a-z\u00E9\]\-] ~[\u0000-\uFFFF]? ;
STRING : '"' .*? '"' ;
WS : [ \t\n]+ -> channel(HIDDEN) ;"#;
    parses(
        "Calc.g4",
        grammar,
        &["", "let letter=a1*\"x\";", "let é = - a not in b;", "let ID = STRING ;", "@ = in;"],
        &["leta=b;", "let let=a;", "let a=\"x\"y\";", "let a=b;?", "@ a;"],
    );
    let desk = Desk::new();
    desk.write("Calc.g4", grammar);
    assert_eq!(desk.run("lang ambiguous Calc.g4 --start e").code, 1);
    let tree = desk.run("lang accepts Calc.g4 --start e 'a^b^c * d / f' --json").json();
    let depth = |sign: &str| {
        tree["tree"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|node| node["symbol"] == sign)
            .map(|node| node["depth"].as_u64().unwrap())
            .collect::<Vec<_>>()
    };
    assert_eq!([depth("^"), depth("*"), depth("/")], [vec![3, 4], vec![3], vec![2]]);
}

#[test]
fn an_antlr_parser_finds_its_lexer_beside_it_and_follows_its_modes() {
    let desk = Desk::new();
    desk.write(
        "Tags.g4",
        "parser grammar Tags; options { tokenVocab = TagLexer; } doc : (TEXT | '<' NAME '>')* ;",
    );
    assert!(desk.run("lang info Tags.g4").err.contains("no `TagLexer.g4` beside"));
    let lexer = "lexer grammar TagLexer; options { caseInsensitive = true; }
        OPEN : '<' -> pushMode(TAG) ; TEXT : ~'<'+ ;
        mode TAG; CLOSE : '>' -> popMode ; NAME : [a-z]+ ; NUMBER : [0-9]+ -> type(NAME) ; S : ' ' -> skip ;";
    desk.write("TagLexer.g4", lexer);
    for (text, code) in [("a > b< Bold >c<1>", 0), ("a<b c>", 1), ("a<b", 1)] {
        let run = desk.run(&format!("lang accepts Tags.g4 '{text}'"));
        assert_eq!((run.code, &*run.err), (code, ""), "{text}");
    }
    assert!(desk.run("lang info Tags.g4 --terminals characters").err.contains("several modes"));
    assert!(desk.pipe("lang info -", "grammar P; s : {p()}? 'a' ;").err.contains("a predicate"));
}

#[test]
fn lark_tries_each_terminal_that_its_parser_can_use() {
    let grammar = r#"// A comment.
?value.2: NUMBER | STRING -> text
    | "[" [list{value, ","}] "]"
start: "let"i NAME "=" value ("!" ~ 2..3)?
list{item, gap}: item (gap item)*
NAME: "a".."z"+ /(?!\d)/
%extend value: /x\/y/ | NAME
%import common (NUMBER, WS)
%import common.ESCAPED_STRING -> STRING
%ignore WS"#;
    let accepted = ["LET let = 1.5e3", " leta=[\"a\\\"\", [], x/y] !!\n", "let a = let"];
    parses(
        "any",
        grammar,
        &accepted,
        &["let a = [1,]", "let a = 1 !", "let a = \"a\"b\"", "let a1 = 1"],
    );
    reads_as(&[
        ("start: /\\p{Lu}/ | /(a)\\1/", r"re:\p{Lu}", "never found"),
        ("start: WORD+\nWORD: /ab+/", "re:(ab+)+", "spelled out"),
        ("start: TEXT\nTEXT: /<.*?>/\n%ignore \" \"", r"re: *<[^>\n]*> *", "spelled out"),
    ]);
    let desk = Desk::new();
    for (text, message) in [
        ("start: a\n%import .other.a", "can be imported"),
        ("?start: t{start}\nt{x}: t{t{x}}", "without end"),
    ] {
        assert!(desk.pipe("lang info -", text).err.contains(message), "{text}");
    }
}

#[test]
fn the_end_of_the_input_is_matched_only_where_nothing_follows() {
    reads_as(&[
        ("grammar G; s : line+ EOF ; line : 'a' (';' | EOF) 'b'? ;", "re:(a;b?)*(a;b?|a)", ""),
        (
            "%token END 0\n%%\ns : 'a' END 'b' | 'c' t 'd' | t ;\nt : 'e' | 'f' END ;",
            "re:ced|e|f",
            "",
        ),
    ]);
}
