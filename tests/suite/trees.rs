//! Tree automata: their formats, constructions and questions, against enumeration of terms.

use std::collections::BTreeSet;
use std::fmt::Write;

use clausal::Verdict;
use clausal::automata::trees::{Term, TreeAutomaton};
use clausal::input::{Diagnostic, Source};
use clausal::limits::{Limits, Stop};
use clausal::reduce::{Engine, Question, Search};
use fastrand::Rng;

use crate::support::root;

const SYMBOLS: [(&str, usize); 5] = [("a", 0), ("b", 0), ("g", 1), ("f", 2), ("h", 3)];
const MAX_NODES: usize = 6;

fn try_read(text: &str) -> Result<(TreeAutomaton, Vec<Diagnostic>), Diagnostic> {
    TreeAutomaton::read(Source::new("text", text.as_bytes()))
}

fn read(text: &str) -> TreeAutomaton {
    try_read(text).unwrap().0
}

fn search(engine: Engine, bound: Option<usize>) -> Search {
    let mut search = Search::default();
    (search.engine, search.bound) = (engine, bound);
    search
}

/// An automaton as plain rules, with a simulator of its own.
struct Model {
    rules: Vec<(&'static str, Vec<usize>, usize)>,
    accepting: Vec<usize>,
}

impl Model {
    fn random(random: &mut Rng) -> Self {
        let states = random.usize(1..=4);
        let rule = |index| {
            let (name, rank) =
                SYMBOLS[if index < 2 { index } else { random.usize(1..SYMBOLS.len()) }];
            (name, (0..rank).map(|_| random.usize(..states)).collect(), random.usize(..states))
        };
        let rules = (0..2 + 3 * states).map(rule).collect();
        Self { rules, accepting: (0..states).filter(|_| random.bool()).collect() }
    }

    fn automaton(&self) -> TreeAutomaton {
        let list = |states: &[usize]| states.iter().fold(String::new(), |s, q| format!("{s} q{q}"));
        let mut text = "tree v1\nsymbols: a/0 b/0 g/1 f/2 h/3\n".to_owned();
        _ = writeln!(text, "accept:{}", list(&self.accepting));
        for (name, arguments, to) in &self.rules {
            _ = writeln!(text, "{name}{} -> q{to}", list(arguments));
        }
        read(&text)
    }

    fn states<'a>(&self, nodes: &mut impl Iterator<Item = (&'a str, usize)>) -> BTreeSet<usize> {
        let (name, rank) = nodes.next().unwrap();
        let children: Vec<_> = (0..rank).map(|_| self.states(nodes)).collect();
        let fits =
            |arguments: &[usize]| arguments.iter().zip(&children).all(|(q, set)| set.contains(q));
        self.rules
            .iter()
            .filter(|rule| rule.0 == name && fits(&rule.1))
            .map(|rule| rule.2)
            .collect()
    }

    fn accepts(&self, term: &Term) -> bool {
        self.states(&mut term.nodes()).iter().any(|state| self.accepting.contains(state))
    }
}

/// Every term of up to `MAX_NODES`, the smaller first.
fn terms() -> Vec<Term> {
    let reader = Model { rules: Vec::new(), accepting: Vec::new() }.automaton();
    let (mut terms, mut open) = (Vec::new(), vec![(String::new(), 1)]);
    for _ in 0..MAX_NODES {
        let longer = open.iter().flat_map(|(text, missing)| {
            SYMBOLS.map(|(name, rank)| (format!("{text}{name}"), missing + rank - 1))
        });
        let whole: Vec<_>;
        (whole, open) = longer.partition(|prefix| prefix.1 == 0);
        terms.extend(whole.iter().map(|prefix| reader.term(&prefix.0).unwrap()));
    }
    terms
}

#[test]
#[expect(clippy::many_single_char_names, reason = "two models, and their automata")]
fn constructions_keep_or_combine_the_languages() {
    let (terms, limits, mut random) = (terms(), Limits::none(), Rng::with_seed(1));
    for _ in 0..40 {
        let (x, y) = (Model::random(&mut random), Model::random(&mut random));
        let (a, b) = (x.automaton(), y.automaton());
        let (dfa, least) = (a.determinize(&limits).unwrap(), a.minimize(&limits).unwrap());
        let complete = least.completed(&limits).unwrap();
        assert!(dfa.is_deterministic() && complete.is_deterministic() && complete.is_complete());
        assert_eq!(complete.state_count(), least.complete_state_count());
        let written = [read(&dfa.to_string()), read(&a.to_timbuk().unwrap())];
        let same = [&a, &dfa, &least, &complete, &a.trimmed(), &written[0], &written[1]];
        let combined = [
            a.union(&b),
            a.intersection(&b, &limits).unwrap(),
            a.complement(&limits).unwrap(),
            a.difference(&b, &limits).unwrap(),
            a.symmetric_difference(&b, &limits).unwrap(),
        ];
        for term in &terms {
            let (p, q) = (x.accepts(term), y.accepts(term));
            assert_eq!(same.map(|own| own.accepts(term)), [p; 7], "{a}{term}");
            let found = combined.each_ref().map(|own| own.accepts(term));
            assert_eq!(found, [p || q, p && q, !p, p && !q, p != q], "{a}{b}{term}");
        }
        // The smallest automaton depends on the language alone.
        let detour = combined[1].union(&combined[3]).minimize(&limits).unwrap();
        let size = |own: &TreeAutomaton| (own.state_count(), own.rule_count());
        assert_eq!(size(&detour), size(&least), "{a}{b}");
    }
}

#[test]
fn every_engine_finds_a_smallest_witness() {
    let (terms, limits, mut random) = (terms(), Limits::none(), Rng::with_seed(2));
    let mut refuted = 0;
    for round in 0..240 {
        let (question, count, is_witness): (_, _, fn(&[bool]) -> bool) = match round % 5 {
            0 => (Question::Empty, 3, |has| has == [true; 3]),
            1 => (Question::Subset, 2, |has| has == [true, false]),
            2 => (Question::Subset, 3, |has| has == [true, true, false]),
            3 => (Question::Equivalent, 2, |has| has[0] != has[1]),
            _ => (Question::Universal, 1, |has| !has[0]),
        };
        let models: Vec<_> = (0..count).map(|_| Model::random(&mut random)).collect();
        let automata: Vec<_> = models.iter().map(Model::automaton).collect();
        let shows =
            |term: &Term| is_witness(&models.iter().map(|m| m.accepts(term)).collect::<Vec<_>>());
        let fewest = terms.iter().find(|term| shows(term)).map(Term::node_count);
        refuted += usize::from(fewest.is_some());
        for (engine, bound) in [(Engine::Auto, None), (Engine::Sat, Some(MAX_NODES))] {
            let operands: Vec<_> = automata.iter().collect();
            let decision =
                question.decide_trees(&operands, search(engine, bound), &limits).unwrap();
            assert!(decision.witness.iter().all(shows));
            let nodes = decision.witness.as_ref().map(Term::node_count);
            assert_eq!(nodes.filter(|&nodes| nodes <= MAX_NODES), fewest, "{round} {engine}");
            assert!(engine == Engine::Sat || decision.answer() != Verdict::Unknown);
        }
    }
    assert!((60..200).contains(&refuted), "{refuted}");
}

#[test]
fn antichains_agree_with_complementing() {
    let (limits, mut random) = (Limits::none(), Rng::with_seed(3));
    for _ in 0..150 {
        let [a, b, c] = [(); 3].map(|()| Model::random(&mut random).automaton());
        let b = b.union(&c);
        let nodes = |question: Question, automata: &[&TreeAutomaton]| {
            question.decide_trees(automata, Search::default(), &limits).unwrap().witness_nodes
        };
        let difference = a.difference(&b, &limits).unwrap();
        assert_eq!(nodes(Question::Subset, &[&a, &b]), nodes(Question::Empty, &[&difference]));
    }
}

#[test]
fn a_dense_automaton_is_inside_its_copy_with_more_rules() {
    const STATES: usize = 300;
    let mut random = Rng::with_seed(5);
    let mut rules = |count: usize| -> String {
        let mut state = || random.usize(..STATES);
        let rule = |_| format!("f q{} q{} -> q{}\n", state(), state(), state());
        (0..count).map(rule).collect::<Vec<_>>().concat()
    };
    let constants =
        (0..30).map(|state| format!("c{} -> q{state}\n", state % 7)).collect::<Vec<_>>().concat();
    let text = format!("tree v1\naccept: q299\n{constants}{}", rules(5 * STATES));
    let (inner, outer) = (read(&text), read(&(text + &rules(STATES))));
    let found =
        Question::Subset.decide_trees(&[&inner, &outer], Search::default(), &Limits::none());
    assert_eq!(found.unwrap().answer(), clausal::Verdict::Yes);
}

#[test]
fn a_language_is_infinite_if_it_has_a_term_higher_than_its_states() {
    let (limits, mut random) = (Limits::none(), Rng::with_seed(4));
    // Its state is a lower bound on the height.
    let mut high = "tree v1\naccept: 5\na -> 1\nb -> 1\n".to_owned();
    for (height, next) in (1..=5).map(|height| (height, (height + 1).min(5))) {
        for left in ["g #", "f # 1", "f 1 #", "h # 1 1", "h 1 # 1", "h 1 1 #"] {
            _ = writeln!(high, "{} -> 1 {next}", left.replace('#', &height.to_string()));
        }
    }
    let (high, mut finite) = (read(&high), 0);
    for _ in 0..100 {
        let mut model = Model::random(&mut random);
        model.rules.truncate(random.usize(2..7));
        let a = model.automaton();
        let is_low =
            Question::Empty.decide_trees(&[&a, &high], Search::default(), &limits).unwrap();
        assert_eq!(a.is_finite(), is_low.answer() == Verdict::Yes, "{a}");
        finite += usize::from(a.is_finite());
    }
    assert!((20..95).contains(&finite), "{finite}");
}

#[test]
fn a_witness_too_large_to_write_is_still_a_no() {
    for (height, nodes) in [(30, (1 << 31) - 1), (80, u64::MAX)] {
        let mut text = format!("tree v1\naccept: {height}\nleaf -> 0\n");
        (0..height).for_each(|level| _ = writeln!(text, "f {level} {level} -> {}", level + 1));
        let decision = Question::Empty
            .decide_trees(&[&read(&text)], Search::default(), &Limits::none())
            .unwrap();
        assert_eq!((decision.answer(), decision.witness_nodes), (Verdict::No, Some(nodes)));
        assert!(decision.witness.is_none());
    }
}

#[test]
fn sat_finds_a_small_term_in_an_intersection_too_large_to_build() {
    // The i-th automaton accepts the terms in which the constant i occurs.
    let having = |wanted| {
        let mut text =
            "tree v1\naccept: y\nf n n -> n\nf y n -> y\nf n y -> y\nf y y -> y\n".to_owned();
        (0..12).for_each(|i| _ = writeln!(text, "c{i} -> {}", if i == wanted { 'y' } else { 'n' }));
        read(&(text + "all -> n\ng n -> n\ng y -> y\nk n n n n -> y\n"))
    };
    let automata: Vec<_> = (0..12).map(having).collect();
    let (operands, limits): (Vec<_>, _) = (automata.iter().collect(), Limits::none().states(200));
    let stopped = Question::Empty.decide_trees(&operands, search(Engine::Explicit, None), &limits);
    assert_eq!(stopped.err(), Some(Stop::Size));
    let decision = Question::Empty.decide_trees(&operands, Search::default(), &limits).unwrap();
    assert_eq!((decision.engine, decision.witness_nodes), (Engine::Sat, Some(5)));
}

#[test]
fn terms_are_read_in_both_notations_at_any_depth() {
    let lists =
        TreeAutomaton::read(Source::open(root().join("tests/stored/lists-v1.tree")).unwrap());
    let (lists, warnings) = lists.unwrap();
    assert_eq!(warnings, []);
    for text in ["cons(s(zero), cons(zero(), nil))", " cons s zero cons zero nil "] {
        let term = lists.term(text).unwrap();
        assert_eq!(term.to_string(), "cons(s(zero),cons(zero,nil))");
        assert_eq!(lists.root_states(&term), ["good"]);
    }
    let deep = format!("cons({}zero{},nil)", "s(".repeat(50_000), ")".repeat(50_000));
    let term = lists.term(&deep).unwrap();
    assert!(lists.accepts(&term) && term.to_string() == deep);
    assert!(!lists.accepts(&lists.term("cons(one,nil)").unwrap()));
    for (text, message) in [
        ("", "the term ends too soon"),
        ("cons zero", "the term ends too soon"),
        ("nil nil", "the term has ended before this"),
        ("cons(nil)", "`cons` has rank 2, not 1"),
        ("s(zero", "expected `,` or `)`"),
        ("s(zero))", "the term has ended before this"),
        ("cons(nil,)", "expected a symbol"),
        ("s one", "`one` is no symbol of the automaton"),
    ] {
        assert_eq!(lists.term(text).unwrap_err().message(), message, "{text}");
    }
    assert!(lists.diagram().to_svg().contains(">cons<"));
}

#[test]
fn timbuk_is_read_as_other_tools_write_it() {
    for text in [
        "Ops f:2 #:0 \n\n\nAutomaton A\n\nStates p:0 q:0 \n\nFinal States q \n\nTransitions \n# -> p\nf(p,p) -> q\n",
        "Ops\nAutomaton anonymous\nStates\nFinal States q\nTransitions\n#()->p\nf(p, p)->q",
        "# made by hand\n(* ranks *) Ops f : 2 #:0 Automaton A States p q Final States q Transitions # -> p f(p,p) -> q",
    ] {
        let (automaton, warnings) = try_read(text).unwrap();
        assert_eq!((automaton.rule_count(), warnings), (2, Vec::new()), "{text}");
        let again = read(&automaton.to_string());
        assert!(again.accepts(&again.term("f##").unwrap()));
    }
    let two_ranks = "Ops\nAutomaton A\nStates\nFinal States q\nTransitions\nb -> p\nb(p,p) -> q\n";
    let (automaton, warnings) = try_read(two_ranks).unwrap();
    assert!(automaton.accepts(&automaton.term("b(b,b)").unwrap()));
    assert_eq!(warnings[0].line(), Some(7));
}

#[test]
fn faults_are_named_and_located() {
    let timbuk =
        |rest| format!("Ops a:0\nAutomaton A\nStates p q\nFinal States q\nTransitions\n{rest}");
    for (text, line, message) in [
        ("tree v2\n".to_owned(), 1, "version `v1`"),
        ("tree v1\na -> q\n".to_owned(), 1, "`accept:` is missing"),
        ("tree v1\nsymbols: a\n".to_owned(), 2, "with its rank"),
        ("tree v1\nsymbols: a/99999\n".to_owned(), 2, "rank from 0 to 1000"),
        ("tree v1\nsymbols: a/0\naccept: q\nb -> q\n".to_owned(), 4, "not among the `symbols:`"),
        ("tree v1\naccept: q\na -> q\na q -> q\n".to_owned(), 4, "has rank 0, not 1"),
        ("tree v1\naccept: r\nstates: q\n".to_owned(), 2, "not among the `states:`"),
        ("tree v1\naccept: q\nstart: q\n".to_owned(), 3, "expected a rule"),
        ("tree v1\naccept: q\na ->\n".to_owned(), 3, "a state after it"),
        (timbuk("p -> q"), 6, "from a state to a state"),
        (timbuk("a -> p\nAutomaton B"), 7, "only one automaton"),
        (timbuk("f(g(p)) -> q"), 6, "expected `,` or `)`"),
        (timbuk("a ->"), 6, "expected a state"),
        ("Ops a:0\nVars x\n".to_owned(), 2, "`Vars` is not read"),
    ] {
        let error = try_read(&text).unwrap_err();
        assert!(error.line() == Some(line) && error.message().contains(message), "{text}: {error}");
    }
}
