//! Checks the claims that a demand has no model.
//!
//! For each lemma, unit propagation must show that a state which meets its demand takes one of its
//! edges. A model of the start would so yield an endless walk through the lemmas. On it some thread goes
//! on for ever and makes progress again and again, and by König's lemma that thread holds a bad trace.
//! No winning strategy allows one. Threads are the nodes of Safra's trees, or the set of a breakpoint
//! construction; with them, this is the cyclic proof system of Jungteerapanich (2009) and Stirling (2014).

use fixedbitset::FixedBitSet;

use super::clauses::{Clause, Clauses, Lit};
use super::cycles::{Arc, good_walk};
use super::flaw::RefutationFlaw;
use super::format::{Edge, LemmaId, Refutation};
use super::propagation::Propagation;
use crate::budget::Budget;

pub(super) fn check(proof: &Refutation, budget: &Budget) -> Result<(), RefutationFlaw> {
    let first = proof.lemmas.first().ok_or(RefutationFlaw::Start)?;
    if first.demand.iter().any(|&q| q != proof.simplified.start) {
        return Err(RefutationFlaw::Start);
    }
    let (mut clauses, mut facts) = (Clauses::new(&proof.simplified), Propagation::default());
    let mut arcs = Vec::new();
    let exporting: FixedBitSet =
        proof.lemmas.iter().flat_map(|it| &it.imports).map(|it| it.0.index()).collect();
    for (id, lemma) in proof.lemmas.iter_enumerated() {
        // Clauses that earlier lemmas needed change no outcome, but they take time.
        if id == 0 || facts.work > 10_000 + 200 * clauses.variables.len() {
            facts = Propagation::default();
            clauses.restart().into_iter().for_each(|it| facts.add(&[it]));
        }
        arcs.extend(lemma.imports.iter().map(|it| Arc {
            from: id.index(),
            to: it.0.index(),
            ranks: [None; 2],
        }));
        check_tiles(proof, id, exporting.contains(id.index()), &mut clauses, &mut facts, budget)?;
        arcs.extend(lemma.edges.iter().map(|&Edge { to, threads, progress, .. }| {
            // A thread that ends counts for more than the progress of any younger one.
            let rank = 2 * threads - u32::from(progress);
            Arc { from: id.index(), to: to.index(), ranks: [Some(rank), None] }
        }));
    }
    let walk = good_walk(proof.lemmas.len(), arcs, budget)?;
    walk.map_or(Ok(()), |lemma| Err(RefutationFlaw::LemmaCycle(LemmaId::new(lemma))))
}

/// Supposes a state that meets the demand and takes no edge, and finds a contradiction. The clauses of a
/// lemma that exports some must not rest on its demand.
fn check_tiles(
    proof: &Refutation,
    id: LemmaId,
    exports: bool,
    clauses: &mut Clauses,
    facts: &mut Propagation,
    budget: &Budget,
) -> Result<(), RefutationFlaw> {
    budget.tick()?;
    let lemma = &proof.lemmas[id];
    let (assumptions, mut supposed) = (clauses.assumptions(lemma), Vec::new());
    for (index, &edge) in lemma.edges.iter().enumerate() {
        budget.tick()?;
        let clause = clauses.avoiding(edge, &proof.lemmas[edge.to]);
        supposed.push(clause.ok_or(RefutationFlaw::Edge(id, index))?);
    }
    for (index, cycle) in lemma.cycles.iter().enumerate() {
        supposed.push(clauses.breaking(cycle).ok_or(RefutationFlaw::Cycle(id, index))?);
    }
    for &pair in &lemma.pairs {
        supposed.push(proof.pairs[pair].states.iter().map(|&q| !clauses.holds(q)).collect());
    }
    let mut literal = |&number: &i32| -> Lit {
        let literal = clauses.literal(proof.variables[number.unsigned_abs() as usize - 1]);
        if number > 0 { literal } else { !literal }
    };
    let imported =
        lemma.imports.iter().map(|&(from, index)| &proof.lemmas[from].clauses[index as usize]);
    supposed.extend(imported.map(|it| it.iter().map(&mut literal).collect::<Clause>()));
    let derived: Vec<Clause> =
        lemma.clauses.iter().map(|it| it.iter().map(&mut literal).collect()).collect();
    clauses.define(|clause| facts.add(clause));

    let before = facts.mark();
    assumptions.iter().filter(|_| !exports).for_each(|&it| facts.add(&[it]));
    supposed.iter().for_each(|clause| facts.add(clause));
    let mut expiring = vec![Vec::new(); derived.len()];
    for (index, clause) in derived.iter().enumerate() {
        budget.tick()?;
        let known = facts.mark();
        clause.iter().for_each(|&it| facts.add(&[!it]));
        if !facts.has_conflict {
            return Err(RefutationFlaw::Clause(id, index));
        }
        facts.return_to(known);
        facts.add(clause);
        let last_use = lemma.last_uses.get(index).and_then(|&it| expiring.get_mut(it as usize));
        last_use.into_iter().for_each(|marks| marks.push((known, facts.mark())));
        expiring[index].drain(..).for_each(|(from, to)| facts.forget(from, to));
    }
    assumptions.iter().for_each(|&it| facts.add(&[it]));
    if !facts.has_conflict {
        return Err(RefutationFlaw::Open(id));
    }
    facts.return_to(before);
    Ok(())
}
