//! What each fuzz target does with its bytes, through the library's public surface.
//!
//! No input may panic or fail a self-check, and every report must be short. What is read must be
//! read back the same from its own text, and is then put to a small question.

use std::fmt::Display;
use std::path::PathBuf;
use std::time::Duration;

use musaic::{
    Arena, Certificate, Checker, Data, Decider, Engine, Error, ErrorKind, Event, Limits, Model,
    ParityGame, Property, Simulator, SmvModel, Tree, TreeAutomaton,
};

const MODEL: &str = include_str!("../../models/channel.kripke");
const GAME: &str = "0 2 0 0,1; 1 3 1 0,1,2; 2 0 1 2,3; 3 1 0 0,3;";

fn limits() -> Limits {
    Limits::default().time(Duration::from_millis(200))
}

/// The result of `read` on a file with these bytes, so that unpacking and decoding are tried too.
fn from_file<T>(
    extension: &str,
    bytes: &[u8],
    read: impl FnOnce(PathBuf) -> Result<T, Error>,
) -> Option<T> {
    let path = std::env::temp_dir().join(format!("musaic-{}.{extension}", std::process::id()));
    std::fs::write(&path, bytes).unwrap();
    let result = read(path.clone());
    std::fs::remove_file(path).unwrap();
    accepted(result)
}

fn accepted<T>(result: Result<T, Error>) -> Option<T> {
    let inspect = |error: &Error| {
        assert_ne!(error.kind(), ErrorKind::Bug, "{error}");
        assert!(error.to_string().len() < 20_000, "{error}");
    };
    result.inspect_err(inspect).ok()
}

fn assert_reads_back<T: Display>(value: &T, parse: fn(&str) -> Result<T, Error>) {
    let sorted = |value: &T| {
        let mut signs: Vec<char> = value.to_string().chars().collect();
        signs.sort_unstable();
        signs
    };
    // Names are numbered by their first mention, so a list may come back in another order.
    let again = parse(&value.to_string()).unwrap_or_else(|error| panic!("{value}\n{error}"));
    assert!(sorted(value) == sorted(&again), "{value}\nis read back as\n{again}");
}

pub fn model(extension: &str, bytes: &[u8]) {
    accepted(Model::parse(&String::from_utf8_lossy(bytes)));
    // A short header can count millions of states.
    let model = from_file(extension, bytes, Model::read).filter(|it| it.states().len() < 1000);
    if let Some(model) = model {
        assert_reads_back(&model, Model::parse);
        accepted(model.minimize(limits()));
    }
}

/// Both engines must give the same answers, or both find an error.
pub fn smv(bytes: &[u8]) {
    let Some(model) = from_file("smv", bytes, SmvModel::read) else { return };
    let specifications = Vec::from_iter(model.specifications().take(4));
    let answers = [Engine::Explicit, Engine::Symbolic].map(|engine| {
        let (checker, mut answers) =
            (Checker::of_smv(&model).engine(engine).limits(limits()), vec![]);
        let result = checker.answer_all(&specifications, |event| {
            if let Event::Verdict(verdict) = event {
                answers.push((verdict.answer(), verdict.value()));
            }
            Ok(())
        });
        let is_limit = result.as_ref().is_err_and(|error| error.limit().is_some());
        (!is_limit).then(|| accepted(result).map(|_| answers))
    });
    if let [Some(explicit), Some(symbolic)] = answers {
        assert_eq!(explicit, symbolic);
    }
    let mut simulator = Simulator::of_smv(&model, 0, limits());
    for _ in 0..4 {
        accepted(simulator.step_at_random());
    }
    accepted(simulator.trace());
}

pub fn property(extension: &str, bytes: &[u8]) {
    let Some(property) = from_file(extension, bytes, Property::read) else { return };
    property.warnings().for_each(drop);
    if extension != "ata" {
        let printed = property.to_string();
        Property::parse(&printed).unwrap_or_else(|error| panic!("{printed}\n{error}"));
    }
    let model = Model::parse(&format!("{MODEL}\nready -> ready [r(d1, true)|s(2)]")).unwrap();
    let checker = Checker::new(&model).limits(limits());
    if let Some(verdict) = accepted(checker.check(&property))
        && let Some(certificate) = accepted(checker.certify(&property))
    {
        match checker.verify(&certificate, &property) {
            Ok(holds) => assert_eq!(holds, verdict.holds()),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Timeout, "{error}"),
        }
    }
}

pub fn specification(bytes: &[u8]) {
    let Some(data) = from_file("mcrl2", bytes, Data::read) else { return };
    let model = Model::parse(MODEL).unwrap();
    for text in [
        "val(g([f(1, d1), f(0, d2(0, []))]))",
        "forall d: D, n: Nat. val(n < 3) => [send]val(f(n, d) > 0 && g([]))",
    ] {
        accepted(
            Checker::new(&model)
                .limits(limits())
                .check(&Property::parse(text).unwrap().with_data(&data)),
        );
    }
}

pub fn certificate(bytes: &[u8]) {
    let Some(certificate) = from_file("json", bytes, Certificate::read) else { return };
    let (model, property) = (Model::parse(MODEL).unwrap(), Property::parse("EF lost").unwrap());
    let proved = accepted(Checker::new(&model).limits(limits()).verify(&certificate, &property));
    assert_ne!(proved, Some(false), "a false claim is verified");
}

/// The seed is a refutation of the first formula. The second has a model, and differs in one fixpoint.
pub fn decision(bytes: &[u8]) {
    let Some(certificate) = from_file("json", bytes, Certificate::read) else { return };
    let verify = |fixpoint: &str| {
        let text =
            format!("(nu X. <a>true & [a]X & (p | q) & (!p | !q)) & {fixpoint} Y. p & q | [a]Y");
        let decider = Decider::new().limits(limits());
        accepted(decider.verify(&certificate, &[Property::parse(&text).unwrap()], |_| Ok(())))
    };
    let is_sat = certificate.to_string().contains(r#""question":"sat""#);
    assert_ne!(verify("mu").and_then(|it| it.holds()), Some(true), "a false claim is verified");
    // A digest only says which formula a proof was made for, so the steps themselves must fail.
    let Some(other) =
        verify("nu").filter(|_| is_sat && certificate.to_string().contains("\"refutations\":"))
    else {
        return;
    };
    assert!(
        other.flaw().is_some_and(|it| !it.ends_with("another property")),
        "a false claim is proved"
    );
}

pub fn parity_game(bytes: &[u8]) {
    let Some(game) = from_file("pg", bytes, ParityGame::read) else { return };
    if let Some(solution) = accepted(game.solve(limits())) {
        assert_eq!(game.find_flaw(&solution.to_string(), Limits::default()).unwrap(), None);
    }
}

pub fn solution(bytes: &[u8]) {
    accepted(ParityGame::parse(GAME).unwrap().find_flaw(&String::from_utf8_lossy(bytes), limits()));
}

pub fn arena(bytes: &[u8]) {
    if let Some(arena) = from_file("arena", bytes, Arena::read) {
        accepted(arena.solve(limits()));
    }
}

pub fn tree_automaton(bytes: &[u8]) {
    if let Some(automaton) = from_file("nta", bytes, TreeAutomaton::read) {
        let again = TreeAutomaton::parse(&automaton.to_string()).unwrap();
        let is_empty = |it: &TreeAutomaton| Some(accepted(it.witness(limits()))?.is_none());
        if let (Some(before), Some(after)) = (is_empty(&automaton), is_empty(&again)) {
            assert_eq!(before, after);
        }
    }
}

pub fn tree(bytes: &[u8]) {
    let extension = if bytes.starts_with(b"{") { "json" } else { "tree" };
    if let Some(tree) = from_file(extension, bytes, Tree::read) {
        assert_reads_back(&tree, Tree::parse);
    }
}
