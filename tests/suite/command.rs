//! The commands as requests of the library: their results are what `--json` prints.

use std::time::Duration;

use clausal::Verdict;
use clausal::automata::Format;
use clausal::command::check::Check;
use clausal::command::count::Count;
use clausal::command::lang::{Describe, Form, Lang};
use clausal::command::solve::{Engine, Proof, Solve, Status};
use clausal::command::{Context, Error, Input, Listing, Verification, encode, explain, logic, tm};
use clausal::input::Source;
use clausal::limits::{Limits, Stop};
use clausal::logic::Logic;
use clausal::proof::Notation;
use clausal::puzzles::Queens;
use clausal::reduce::Question;
use clausal::sat::classic::Method;
use serde::Serialize;

use crate::support::{Desk, hopeless, lits, parse, pigeonhole, sample};

#[test]
fn json_is_the_serialisation_of_the_result() {
    fn assert_prints(line: &str, result: Result<impl Serialize, Error>) {
        let json = serde_json::to_string(&result.unwrap()).unwrap();
        assert_eq!(Desk::new().run(&format!("{line} --json")).out, json + "\n");
    }
    let (context, pigeons) = (&Context::new(), &sample("pigeons-3-in-2.cnf"));
    assert_prints("core cnf-samples/pigeons-3-in-2.cnf", explain::core(pigeons, context));
    assert_prints("count cnf-samples/pigeons-3-in-2.cnf", Count::default().run(pigeons, context));
    let queens = encode::solutions(&Queens::new(4), Listing::Keep, context);
    assert_prints("encode queens 4 --all", queens);

    let store = Logic::new();
    let question = logic::Question::Valid(store.parse("p -> q").unwrap());
    assert_prints("logic valid 'p -> q'", question.ask(context));

    let lang = Lang::new(context);
    let [star, plus] = ["re:a*", "re:a+"].map(|pattern| lang.load(pattern).unwrap());
    assert_prints("lang equiv 're:a*' re:a+", lang.decide(Question::Equivalent, &[&star, &plus]));
    assert_prints("lang info re:a+", lang.info(&plus, &Describe::default()));
    assert_prints("lang convert re:a+ --to dfa", lang.convert(&plus, Form::Dfa, Format::Text));
    let beaver = lang.load("examples/machines/beaver.tm").unwrap();
    let run = tm::Accepts::new(beaver.machine().unwrap(), "").unwrap().ask(context);
    assert_prints("tm run examples/machines/beaver.tm", run);
}

#[test]
fn a_formula_at_hand_is_refuted_in_lrat_and_checked() {
    let (cnf, file) = (pigeonhole(5), tempfile::NamedTempFile::new().unwrap());
    let mut request = Solve::default();
    request.proof = Some(Proof::lrat(file.reopen().unwrap(), Notation::Text));
    let report = request.run(&cnf, &Context::new().verify().threads(2)).unwrap();
    assert!(
        report.status == Status::Unsatisfiable && report.has_proof && report.verified == Some(true)
    );
    let checked = Check::default().run(&cnf, Source::open(file.path()).unwrap(), &Context::new());
    assert_eq!(checked.unwrap().answer(), Verdict::Yes);

    let mut request = Solve::default();
    request.assumptions = lits([-1]).to_vec();
    let model = request.run(&parse("p cnf 3 1\n1 2 0\n"), &Context::new()).unwrap().model.unwrap();
    assert_eq!(model.lits().collect::<Vec<_>>(), lits([-1, 2, -3]));

    let mut request = Solve::default();
    request.engine = Engine::Classic(Method::Horn);
    let Err(Error::Input(error)) = request.run(&cnf, &Context::new()) else {
        panic!("it is not Horn")
    };
    assert!(error.line().is_some());
}

#[test]
fn a_proof_that_cannot_be_written_ends_the_search() {
    let mut request = Solve::default();
    request.proof = Some(Proof::drat(std::io::Cursor::new([0; 16]), Notation::Binary));
    let error = request.run(&hopeless(), &Context::new()).unwrap_err();
    assert!(error.to_string().starts_with("cannot write the proof"), "{error}");
}

#[test]
fn a_limit_is_the_answer_unknown_and_no_error() {
    let context = Context::new().limits(Limits::none().time(Duration::ZERO)).verify();
    let report = Solve::default().run(&hopeless(), &context).unwrap();
    assert_eq!((report.status, report.stopped), (Status::Unknown, Some(Stop::Time)));

    let lang = Lang::new(&Context::new().limits(Limits::none().states(5)).verify());
    let finding = lang.decide(Question::Universal, &[&lang.load("re:a{100}").unwrap()]).unwrap();
    assert_eq!((finding.answer, finding.stopped), (Verdict::Unknown, Some(Stop::Size)));
    assert_eq!(finding.verified, Some(Verification::NotPossible));
}

#[test]
fn warnings_wait_in_the_context() {
    let (context, source) = (Context::new(), || Source::new("short", &b"p cnf 2 2\n1 2 0\n"[..]));
    let tally = Count::default().run(source(), &context).unwrap();
    assert_eq!(tally.count.unwrap().to_string(), "3");
    assert_eq!((context.take_warnings().len(), context.take_warnings().len()), (1, 0));
    assert!(Count::default().run(Input::from(source()).strict(), &context).is_err());
}
