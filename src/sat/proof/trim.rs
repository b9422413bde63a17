//! Drops the lemmas, pairs, variables and traces that a refutation does not use, in linear time.

use index_vec::{Idx, IndexVec, index_vec};

use crate::certificate::{LemmaId, Refutation};

/// Numbers anew what is asked for, in that order.
struct Selection<I: Idx> {
    numbers: IndexVec<I, Option<I>>,
    chosen: IndexVec<I, I>,
}

impl<I: Idx> Selection<I> {
    fn new(count: usize) -> Self {
        Self { numbers: index_vec![None; count], chosen: IndexVec::new() }
    }

    fn number(&mut self, old: I) -> I {
        *self.numbers[old].get_or_insert_with(|| self.chosen.push(old))
    }
}

/// `root` becomes the first lemma.
pub fn trimmed(mut proof: Refutation, root: LemmaId) -> Refutation {
    let (mut lemmas, mut pairs) =
        (Selection::new(proof.lemmas.len()), Selection::new(proof.pairs.len()));
    let (mut numbers, mut variables) = (vec![0; proof.variables.len()], Vec::new());
    let mut kept = IndexVec::<LemmaId, _>::new();
    lemmas.number(root);
    while let Some(&old) = lemmas.chosen.get(kept.len()) {
        let mut lemma = std::mem::take(&mut proof.lemmas[old]);
        lemma.edges.iter_mut().for_each(|edge| edge.to = lemmas.number(edge.to));
        lemma.imports.iter_mut().for_each(|import| import.0 = lemmas.number(import.0));
        lemma.pairs.iter_mut().for_each(|pair| *pair = pairs.number(*pair));
        for literal in lemma.clauses.iter_mut().flatten() {
            let old = literal.unsigned_abs() as usize - 1;
            if numbers[old] == 0 {
                variables.push(proof.variables[old]);
                numbers[old] = variables.len() as i32;
            }
            *literal = literal.signum() * numbers[old];
        }
        kept.push(lemma);
    }
    let mut threads: IndexVec<LemmaId, u32> = index_vec![0; kept.len()];
    for (id, lemma) in kept.iter_enumerated() {
        for edge in &lemma.edges {
            [id, edge.to].into_iter().for_each(|it| threads[it] = threads[it].max(edge.threads));
        }
    }
    kept.iter_mut()
        .zip(threads)
        .filter(|it| it.0.imports.is_empty())
        .for_each(|(it, threads)| it.traces.retain(|it| it.1.thread < threads));

    let mut kept_pairs = IndexVec::new();
    while let Some(&old) = pairs.chosen.get(kept_pairs.len()) {
        let mut pair = proof.pairs[old].clone();
        pair.next.iter_mut().for_each(|next| *next = pairs.number(*next));
        kept_pairs.push(pair);
    }
    Refutation { lemmas: kept, pairs: kept_pairs, variables, ..proof }
}
