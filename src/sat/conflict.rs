//! A minimal set of conjuncts that conflict.
//!
//! Runs of conjuncts are left out while the rest stays unsatisfiable, and the runs are halved down to
//! single conjuncts. For k conjuncts in conflict among n, that takes O(k log n) searches. A run with a
//! conjunct that is known to be necessary needs none.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::rotation::{find_necessary, literals};
use super::{Example, Finding, SatError, Search, Size};
use crate::automaton::Automaton;
use crate::formula::Choice;

pub struct Conflict {
    /// Indices of conjuncts, in order.
    pub conjuncts: Vec<usize>,
    /// Without any one of them the rest is satisfiable. Only a limit leaves that open.
    pub is_minimal: bool,
}

impl Search<'_> {
    /// The conjuncts must have no common model.
    pub fn conflict(&self, conjuncts: &[Automaton]) -> Result<Conflict, SatError> {
        let search = Search { size: Size::Any, frees_memory: true, refuted: None, ..*self };
        let mut kept: Vec<_> = (0..conjuncts.len()).collect();
        match search.minimise(conjuncts, &mut kept) {
            Ok(()) => Ok(Conflict { conjuncts: kept, is_minimal: true }),
            Err(SatError::Exhausted(_)) => Ok(Conflict { conjuncts: kept, is_minimal: false }),
            Err(bug) => Err(bug),
        }
    }

    /// What is `kept` conflicts at all times.
    fn minimise(&self, conjuncts: &[Automaton], kept: &mut Vec<usize>) -> Result<(), SatError> {
        let search = |chosen: &[usize]| -> Result<Finding<Example>, SatError> {
            self.budget.check()?;
            self.run(&Automaton::junction(Choice::All, chosen.iter().map(|&it| &conjuncts[it])))
        };
        let opposed = opposed(conjuncts);
        if (1..kept.len() / 4).contains(&opposed.len())
            && let Finding::NoModel = search(&opposed)?
        {
            *kept = opposed;
        }
        let mut necessary = FixedBitSet::with_capacity(conjuncts.len());
        let mut run = kept.len();
        while run > 1 {
            run = run.min(kept.len()).div_ceil(2);
            let mut first = 0;
            while first < kept.len() && run < kept.len() {
                let end = kept.len().min(first + run);
                let dropped = &kept[first..end];
                if !dropped.iter().any(|&it| necessary[it]) {
                    let rest = [&kept[..first], &kept[end..]].concat();
                    let Finding::Model(Example { model, .. }) = search(&rest)? else {
                        *kept = rest;
                        continue;
                    };
                    find_necessary(
                        conjuncts,
                        (kept, dropped),
                        &model,
                        &mut necessary,
                        self.budget,
                    )?;
                }
                first = end;
            }
        }
        Ok(())
    }
}

/// A guess at where the conflict is: the conjuncts that are not made of pure literals, whose
/// opposites occur nowhere. It spares the searches for models of thousands of unrelated conjuncts.
fn opposed(conjuncts: &[Automaton]) -> Vec<usize> {
    let all: FxHashSet<_> = conjuncts.iter().flat_map(literals).collect();
    let is_opposed = |conjunct: &Automaton| {
        conjunct.propositions.is_empty()
            || literals(conjunct).any(|(p, value)| all.contains(&(p, !value)))
    };
    (0..conjuncts.len()).filter(|&index| is_opposed(&conjuncts[index])).collect()
}
