//! Forged refutations of automata that have a model. The checker must refuse each.

use serde_json::Value;
use testkit::oracle::Grammar;
use testkit::{Rng, cases};

use super::simplified::simplified;
use super::{Entry, Journal, Refuted};
use crate::automaton::{Automaton, StateId, TransitionCondition, Translation};
use crate::budget::Budget;
use crate::certificate::{Condition, Edge, Lemma, LemmaId, Refutation, RefutationFlaw, Trace};
use crate::formula::Property;
use crate::sat::closure::Closure;
use crate::sat::prepare::{Classes, prepare};
use crate::sat::technique::{Technique, Techniques};
use crate::sat::{SatError, Search, Size, Structures};

fn automaton(text: &str) -> Automaton {
    Property::from_text(text).unwrap().automaton(&Translation::default()).unwrap().automaton
}

fn closure(automaton: &Automaton, among: Structures, techniques: Techniques) -> Closure {
    prepare(automaton, among, Classes::Quietest, techniques, &Budget::unlimited()).unwrap()
}

/// The refutation, if there is no model; and nothing at all if that takes long.
fn decide(
    automaton: &Automaton,
    among: Structures,
    techniques: Techniques,
) -> Option<Option<Refutation>> {
    let refuted = Default::default();
    let search = |budget: &Budget| match (Search {
        techniques,
        refuted: Some(&refuted),
        ..Search::new(among, Size::Any, budget)
    })
    .run(automaton)
    {
        Err(SatError::Exhausted(limit)) => Err(limit),
        found => Ok(found.unwrap()),
    };
    Budget::unlimited().within(5000, search).unwrap()?;
    Some(refuted.take().pop().map(|it| it.prove(&Budget::unlimited()).unwrap()))
}

/// Changes the kind of a fixpoint, of a junction, of a modality or of a literal, and no number.
fn perturb(rng: &mut Rng, automaton: &mut Automaton) {
    let q = StateId::new(rng.usize(..automaton.states.len()));
    match rng.u8(..4) {
        0 => automaton.states[q].condition = automaton.states[q].condition.dual(),
        1 => automaton.states[q].priority += rng.u32(1..4),
        _ => {
            let old = automaton.states[q].priority;
            automaton
                .states
                .iter_mut()
                .filter(|it| it.priority == old)
                .for_each(|it| it.priority += 1);
        }
    }
}

/// Changes, drops or repeats some part, the deeper the likelier.
fn mutate(rng: &mut Rng, value: &mut Value) {
    match value {
        Value::Bool(it) => *it ^= true,
        Value::Number(it) => {
            let old = it.as_i64().unwrap();
            *value = [old + 1, old - 1, -old, 0, rng.usize(..20) as i64][rng.usize(..5)].into();
        }
        Value::Array(all) if !all.is_empty() => {
            let index = rng.usize(..all.len());
            match rng.u8(..8) {
                0 => drop(all.remove(index)),
                1 => all.push(all[index].clone()),
                _ => mutate(rng, &mut all[index]),
            }
        }
        Value::Object(all) => {
            let (index, is_top) = (rng.usize(..all.len()), all.contains_key("lemmas"));
            let key = if is_top && rng.bool() { "lemmas" } else { all.keys().nth(index).unwrap() };
            let key = key.to_owned();
            mutate(rng, &mut all[&key]);
        }
        _ => *value = Value::Null,
    }
}

/// A refutation of a near copy is offered as it is, under the honest simplification, under the honest
/// ranks, and with random changes on top.
#[test]
fn no_refutation_of_a_near_copy_passes_for_what_has_a_model() {
    let (budget, mut flaws) =
        (Budget::unlimited(), std::collections::BTreeMap::<String, usize>::new());
    cases(1, 3000, |rng| {
        let grammar = [Grammar::MU, Grammar::LABELLED_MU, Grammar::CTL][rng.usize(..3)];
        let parts = ["", "AG ", "", "AG "]
            .map(|it| format!("{it}({})", Grammar { propositions: 2, ..grammar }.formula(rng, 4)));
        let (text, among) = (
            parts[..rng.usize(1..5)].join(" & "),
            [Structures::Total, Structures::WithDeadEnds][rng.usize(..2)],
        );
        let (honest, mut techniques) = (automaton(&text), Techniques::random(rng));
        if rng.bool() {
            techniques = techniques.without(Technique::Simplify).without(Technique::Merge);
        }
        let mut copy = honest.clone();
        (0..rng.usize(1..4)).for_each(|_| perturb(rng, &mut copy));
        let Some(Some(proof)) = decide(&copy, among, techniques) else { return };
        let Some(None) = decide(&honest, among, Techniques::ALL) else { return };

        let own = closure(&honest, among, techniques);
        let ((simplified, images), picks) = (simplified(&own), own.images.picks);
        let mut reranked = proof.clone();
        reranked.simplified.ranks = simplified.ranks.clone();
        for forged in [Refutation { simplified, images, picks, ..proof.clone() }, reranked, proof] {
            let mut all = vec![forged];
            for _ in 0..20 {
                let mut json = serde_json::to_value(&all[rng.usize(..all.len())]).unwrap();
                mutate(rng, &mut json);
                all.extend(serde_json::from_value(json));
            }
            for forged in all {
                let flaw =
                    forged.verify(&honest, among == Structures::Total, &budget).expect_err(&text);
                *flaws.entry(format!("{flaw:?}").split('(').next().unwrap().into()).or_default() +=
                    1;
            }
        }
    });
    for kind in
        ["Shape", "Image", "Ranks", "Axiom", "Move", "Start", "Edge", "Cycle", "Clause", "Open"]
    {
        assert!(flaws.contains_key(kind), "no {kind} in {flaws:?}");
    }
}

#[test]
fn a_refutation_needs_each_of_its_lemmas_edges_and_clauses() {
    let holes = "(a | b) & (c | d) & (e | f) & !(a & c) & !(a & e) & !(c & e) & !(b & d) & !(b & f) & !(d & f)";
    let given = automaton(&format!("AG (req -> AF ack) & EF req & AG (ack -> {holes})"));
    let Some(Some(proof)) = decide(&given, Structures::Total, Techniques::ALL) else { panic!() };
    let passes = |change: &dyn Fn(&mut Refutation)| {
        let mut changed = proof.clone();
        change(&mut changed);
        changed.verify(&given, true, &Budget::unlimited()).is_ok()
    };
    assert!(passes(&|_| {}) && proof.lemmas.len() > 1);
    assert!(!passes(&|it| it.lemmas.iter_mut().for_each(|lemma| lemma.clauses.clear())));
    for (id, lemma) in proof.lemmas.iter_enumerated() {
        assert!(!passes(&|it| drop(it.lemmas.remove(id))));
        for (index, edge) in lemma.edges.iter().enumerate() {
            assert!(!passes(&|it| _ = it.lemmas[id].edges.remove(index)));
            assert!(!edge.progress || !passes(&|it| it.lemmas[id].edges[index].progress = false));
        }
    }
}

/// Each tile puts off `AF a` or `AF b`, so each of the two loops is bad. A walk that takes them in turn is not.
#[test]
fn two_bad_loops_that_alternate_prove_nothing() {
    let (given, budget) =
        (automaton("AG AX AF a & AG AX AF b & AG !(a & b)"), &Budget::unlimited());
    let closure = closure(&given, Structures::Total, Techniques::ALL);
    let is_awaited = |&q: &StateId| {
        closure.layers.is_in_any(q) && matches!(closure.conditions[q], TransitionCondition::Or(_))
    };
    let demand = Vec::from_iter(closure.conditions.indices().filter(is_awaited));
    let diamond = simplified(&closure)
        .0
        .conditions
        .position(|it| matches!(it, Condition::Diamond(..)))
        .unwrap();
    let watching =
        |index: usize, thread| (demand[index], Trace { thread, rank: 1, is_marked: false });
    let edge = |threads, progress| Edge { diamond, to: LemmaId::new(0), threads, progress };
    let (traces, edges) = (vec![watching(0, 0)], vec![edge(1, true), edge(0, false)]);
    let mut journal = Journal::default();
    journal.entries.push(Entry::Strategy(vec![Lemma {
        demand: demand.clone(),
        traces,
        edges,
        ..Lemma::default()
    }]));
    let mut proof = Refuted { closure, journal }.prove(budget).unwrap();
    assert!(matches!(proof.verify(&given, true, budget), Err(RefutationFlaw::LemmaCycle(_))));

    // With a thread for each loop the walks are bad, but a tile that fulfils the older one takes no edge.
    let id = proof.lemmas.position(|it| it.demand == demand).unwrap();
    proof.lemmas[id].traces = vec![watching(0, 0), watching(1, 1)];
    proof.lemmas[id].edges = [1, 2].map(|threads| Edge { to: id, ..edge(threads, true) }).into();
    let flaw = proof.verify(&given, true, budget);
    assert!(matches!(flaw, Err(RefutationFlaw::Open(_) | RefutationFlaw::Clause(..))), "{flaw:?}");
}
