//! The exercises in propositional and first-order logic.

use clausal::cnf::Lit;
use clausal::limits::Limits;
use clausal::logic::{Form, Logic};
use clausal::sat::classic::Method;
use serde_json::{Value, json};

use super::{ask, for_each_case, is_yes, list, text, texts};

fn count(formula: &str) -> Value {
    text(&ask(&["logic", "count", formula])["count"]).parse::<u64>().unwrap().into()
}

fn holds_in(witness: &Value, formula: &str) -> bool {
    Logic::new().parse(formula).unwrap().evaluate(|name| witness[name] == true)
}

fn check_proof(proof: &str) -> Value {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, proof).unwrap();
    ask(&["logic", "check", file.path().to_str().unwrap()])
}

fn check_sequent(input: &Value, holds: &Value) {
    let sequent = [texts(&input["premises"]), vec![text(&input["conclusion"])]].concat();
    assert_eq!(is_yes(&ask(&[&["logic", "entails"], &sequent[..]].concat())), *holds);
    let reply = ask(&[&["logic", "prove"], &sequent[..]].concat());
    assert_eq!(is_yes(&reply), *holds);
    if *holds == true {
        assert_eq!(is_yes(&check_proof(text(&reply["proof"]))), true);
        assert!(reply["lines"].as_u64() <= Some(12));
    }
}

#[test]
#[ignore = "needs the corpus"]
fn formulas_sequents_and_equivalences() {
    for_each_case("formula", |input, expect| {
        let formula = text(&input["formula"]);
        let sat = ask(&["logic", "sat", formula]);
        assert_eq!(ask(&["logic", "table", formula])["variables"], expect["vars"]);
        assert_eq!(
            (is_yes(&sat), count(formula)),
            (expect["sat"].clone(), expect["models"].clone())
        );
        assert_eq!(is_yes(&ask(&["logic", "valid", formula])), expect["valid"]);
        assert!(sat["witness"].is_null() || holds_in(&sat["witness"], formula));
    });
    for_each_case("entails", |input, expect| check_sequent(input, &expect["holds"]));
    for_each_case("equiv", |input, expect| {
        let [left, right] = ["left", "right"].map(|side| text(&input[side]));
        let reply = ask(&["logic", "equiv", left, right]);
        let witness = &reply["witness"];
        assert_eq!(is_yes(&reply), expect["equivalent"]);
        assert!(witness.is_null() || holds_in(witness, left) != holds_in(witness, right));
        let [a, b] = [left, right].map(|formula| is_yes(&ask(&["logic", "sat", formula])));
        assert_eq!(a == b, expect["equisatisfiable"]);
    });
}

#[test]
#[ignore = "needs the corpus"]
fn clause_sets() {
    for_each_case("cnf", |input, expect| {
        let clauses: Vec<_> =
            list(&input["clauses"]).iter().map(|c| texts(c).join(" | ")).collect();
        let (formula, logic) = (clauses.join("; "), Logic::new());
        assert_eq!(is_yes(&ask(&["logic", "sat", &formula])), expect["sat"]);
        assert_eq!(count(&formula), expect["models"]);
        let signed = |name: &str, value: bool| format!("{}{name}", if value { "" } else { "!" });
        let backbone = ask(&["logic", "backbone", &formula])["backbone"].as_object().cloned();
        let backbone =
            backbone.map(|map| map.iter().map(|(n, v)| signed(n, *v == true)).collect::<Vec<_>>());
        assert_eq!(json!(backbone), expect["backbone"]);

        let encoding = logic.parse(&formula).unwrap().tseitin(Form::Full).unwrap();
        let names: Vec<_> = encoding.variables().map(|(_, name)| name).collect();
        let named = |mut lits: Vec<Lit>| {
            lits.sort_by_key(|lit| &names[lit.var().index()]);
            lits.iter()
                .map(|lit| signed(&names[lit.var().index()], lit.is_positive()))
                .collect::<Value>()
        };
        assert_eq!(named(encoding.cnf().pure_literals()), expect["pure"]);
        let horn = Method::Horn.solve(encoding.cnf(), &Limits::none());
        assert_eq!(horn.is_ok(), expect["horn"]);
        let least = horn.ok().and_then(|outcome| outcome.model);
        let least =
            least.map(|model| named(model.lits().filter(|lit| lit.is_positive()).collect()));
        assert_eq!(json!(least), expect["least_model"]);
    });
}

#[test]
#[ignore = "needs the corpus"]
fn proofs() {
    for_each_case("proof", |input, expect| {
        let line = |line: &Value| {
            let bars = "| ".repeat(line["depth"].as_u64().unwrap() as usize);
            let cites = line["refs"].to_string().replace(['[', ']'], "");
            format!("{bars}{} {} {cites}", text(&line["formula"]), text(&line["rule"]))
        };
        let goal = format!(
            "goal: {} |- {}",
            texts(&input["premises"]).join(", "),
            text(&input["conclusion"])
        );
        let lines: Vec<_> =
            [goal].into_iter().chain(list(&input["lines"]).iter().map(line)).collect();
        let reply = check_proof(&lines.join("\n"));
        assert_eq!(
            (is_yes(&reply), &reply["line"]),
            (expect["correct"].clone(), &expect["first_bad_line"])
        );
        check_sequent(input, &expect["holds"]);
    });
}

#[test]
#[ignore = "needs the corpus"]
fn subset_sums() {
    for_each_case("subset_sum", |input, expect| {
        let numbers: Vec<_> = list(&input["numbers"]).iter().map(Value::to_string).collect();
        let target = input["target"].to_string();
        let reply =
            ask(&["encode", "subset-sum", &numbers.join(","), "--target", &target, "--all"]);
        assert_eq!(list(&reply["solutions"]).len(), list(&expect["solutions"]).len());
        assert!(
            list(&expect["solutions"])
                .iter()
                .all(|subset| list(&reply["solutions"]).contains(subset))
        );
    });
}

#[test]
#[ignore = "needs the corpus"]
fn first_order_formulas() {
    for_each_case("fol", |input, expect| {
        let constants = format!("--constants={}", texts(&input["constants"]).join(","));
        let about = |command, more: &[&str]| {
            ask(&[&["logic", command, text(&input["formula"]), &constants], more].concat())
        };
        let symbols = about("symbols", &[]);
        for key in ["free", "bound", "functions", "predicates"] {
            assert_eq!(symbols[key], expect[key]);
        }
        for (pair, expected) in list(&input["substitute"]).iter().zip(list(&expect["substituted"]))
        {
            let result = about("substitute", &texts(pair));
            assert_eq!(
                json!(result["formula"].as_str().map(|text| text.replace(", ", ","))),
                *expected
            );
        }
        let counts: Vec<_> = list(&expect["models_by_size"]).iter().map(Value::to_string).collect();
        let most = format!("--max-size={}", counts.len());
        assert_eq!(texts(&about("model", &[&most, "--count"])["counts"]), counts);
        let smallest = counts.iter().position(|count| count != "0").map(|index| index + 1);
        assert_eq!(about("model", &[&most])["size"], json!(smallest));
    });
}
