//! What each learnt clause rests on, so that a refutation can be cut down to the clauses that it needs.
//!
//! A clause is known by a hash of its literals, which keeps all of this out of the solver's loops.
//! Recording a conflict costs about as much as analysing it.

use rustc_hash::FxHashMap;

use super::clauses::{Clauses, Conflict};
use super::trail::{Lit, Trail};

index_vec::define_index_type! {
    struct StepId = u32;
}

/// The caller's number for a derivation, and the number of a clause in it.
pub type Home = (usize, u32);

/// A derivation with no more steps than this stands alone.
const MOST_REPEATED: usize = 60;

enum Source {
    /// It only joins other steps.
    Propagation,
    Premise(usize),
    Learnt(Box<[Lit]>),
}

struct Step {
    source: Source,
    /// Earlier steps. Clauses that were added without a number are none.
    uses: Box<[StepId]>,
    extraction: u32,
    /// Where a learnt clause was last written down.
    home: Option<Home>,
}

/// The last answer "no" follows by unit propagation from these, and the clauses without a number.
#[derive(Default)]
pub struct Derivation<'a> {
    pub premises: Vec<usize>,
    /// Learnt clauses of earlier derivations.
    pub imports: Vec<Home>,
    /// Each follows in that way from those before it.
    pub learnt: Vec<&'a [Lit]>,
    /// For each of them, the last that needs it, or their number if the answer does.
    pub last_uses: Vec<u32>,
}

#[derive(Default)]
pub struct Derivations {
    steps: index_vec::IndexVec<StepId, Step>,
    by_content: FxHashMap<u64, StepId>,
    /// The step behind each variable of level 0, and how many of those have been seen.
    fixed: FxHashMap<usize, StepId>,
    settled: usize,
    /// For each variable, the last walk that met it.
    met: Vec<u32>,
    walks: u32,
    extractions: u32,
    answer: Option<StepId>,
}

fn content(literals: impl IntoIterator<Item = Lit>) -> u64 {
    let mixed = literals.into_iter().map(|it| {
        let word = (it.index() as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (word ^ word >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93).rotate_left(29)
    });
    mixed.fold(0, u64::wrapping_add)
}

impl Derivations {
    fn step(&mut self, source: Source, uses: Vec<StepId>) -> Option<StepId> {
        match source {
            Source::Propagation if uses.len() <= 1 => uses.first().copied(),
            _ => {
                Some(self.steps.push(Step { source, uses: uses.into(), extraction: 0, home: None }))
            }
        }
    }

    fn name(&mut self, clause: impl IntoIterator<Item = Lit>, step: Option<StepId>) {
        if let Some(step) = step {
            self.by_content.entry(content(clause)).or_insert(step);
        }
    }

    /// Reads the reasons of level 0, which must be done before clauses move.
    pub fn settle(&mut self, trail: &Trail, clauses: &Clauses) {
        while let Some(&literal) = trail.literals.get(self.settled)
            && trail.cause(literal).level == 0
        {
            self.settled += 1;
            let reason = trail.cause(literal).reason;
            let others = clauses.premises(&reason);
            let own = self.by_content.get(&content(others.iter().copied().chain([literal])));
            let uses = others.iter().filter_map(|it| self.fixed.get(&it.variable())).chain(own);
            let step = self.step(Source::Propagation, uses.copied().collect());
            self.fixed.extend(step.map(|step| (literal.variable(), step)));
        }
    }

    /// A new clause, before it loses the literals that are false for good.
    pub fn add(
        &mut self,
        clause: &[Lit],
        premise: Option<usize>,
        trail: &Trail,
        clauses: &Clauses,
    ) {
        self.settle(trail, clauses);
        let uses = clause.iter().filter_map(|it| self.fixed.get(&it.variable())).copied().collect();
        let step = self.step(premise.map_or(Source::Propagation, Source::Premise), uses);
        self.name(clause.iter().copied().filter(|&it| trail.fixed(it).is_none()), step);
    }

    /// The clause that a conflict teaches. At level 0 it is empty.
    pub fn learn(
        &mut self,
        (literal, reason): Conflict,
        clause: &[Lit],
        trail: &Trail,
        clauses: &Clauses,
    ) {
        let falsified = Vec::from_iter(clauses.premises(&reason).iter().copied().chain([literal]));
        let own = self.by_content.get(&content(falsified.iter().copied())).copied();
        let mut uses = self.walk(falsified, clause, trail, clauses);
        uses.extend(own);
        let source =
            if clause.is_empty() { Source::Propagation } else { Source::Learnt(clause.into()) };
        let step = self.step(source, uses);
        self.name(clause.iter().copied(), step);
    }

    /// The answer is "no", because this assumption is false, or else whatever is assumed.
    pub fn refute(&mut self, failed: Option<Lit>, trail: &Trail, clauses: &Clauses) {
        self.answer = match failed {
            Some(failed) => {
                let uses = self.walk(vec![failed], &[], trail, clauses);
                self.step(Source::Propagation, uses)
            }
            None => self.by_content.get(&content([])).copied(),
        };
    }

    /// The steps that make some literals false, given that those of `known` are.
    fn walk(
        &mut self,
        mut pending: Vec<Lit>,
        known: &[Lit],
        trail: &Trail,
        clauses: &Clauses,
    ) -> Vec<StepId> {
        self.settle(trail, clauses);
        self.walks += 1;
        self.met.resize(trail.values().len() / 2, 0);
        known.iter().for_each(|it| self.met[it.variable()] = self.walks);
        let mut uses = Vec::new();
        while let Some(literal) = pending.pop() {
            if std::mem::replace(&mut self.met[literal.variable()], self.walks) == self.walks {
                continue;
            }
            let cause = trail.cause(literal);
            if cause.level == 0 {
                uses.extend(self.fixed.get(&literal.variable()));
            } else if let others @ [_, ..] = clauses.premises(&cause.reason) {
                uses.extend(
                    self.by_content.get(&content(others.iter().copied().chain([!literal]))),
                );
                pending.extend(others);
            }
        }
        uses
    }

    /// The steps that the answer needs, unless they are too many, and the clauses that it imports instead.
    fn needed(&mut self, most: usize, shared: usize) -> Option<(Vec<StepId>, Vec<Home>)> {
        self.extractions += 1;
        let (mut needed, mut imports, mut pending) =
            (Vec::new(), Vec::new(), Vec::from_iter(self.answer));
        while let Some(id) = pending.pop() {
            let step = &mut self.steps[id];
            if std::mem::replace(&mut step.extraction, self.extractions) == self.extractions {
                continue;
            } else if let Some(home) = step.home.filter(|it| it.0 < shared) {
                imports.push(home);
            } else if needed.len() < most {
                needed.push(id);
                pending.extend(&step.uses);
            } else {
                return None;
            }
        }
        needed.sort_unstable();
        Some((needed, imports))
    }

    /// The derivation with this number. It may import from those whose numbers are less than `shared`.
    pub fn extract(&mut self, number: usize, shared: usize) -> Derivation<'_> {
        let found = self.needed(MOST_REPEATED, 0).or_else(|| self.needed(usize::MAX, shared));
        let (needed, imports) = found.expect("the second has no limit");
        let mut count = 0;
        for &id in &needed {
            if let Step { source: Source::Learnt(_), home, .. } = &mut self.steps[id] {
                (*home, count) = (Some((number, count)), count + 1);
            }
        }
        let (mut derivation, mut numbers) =
            (Derivation { imports, ..Derivation::default() }, FxHashMap::default());
        for id in needed {
            let Step { source, uses, .. } = &self.steps[id];
            let own = derivation.learnt.len() as u32;
            let until = if let Source::Learnt(_) = source { own } else { u32::MAX };
            for &used in uses.iter().filter_map(|it| numbers.get(it)) {
                let last: &mut u32 = &mut derivation.last_uses[used as usize];
                *last = until.max(*last);
            }
            match source {
                Source::Propagation => {}
                Source::Premise(number) => derivation.premises.push(*number),
                Source::Learnt(clause) => {
                    numbers.insert(id, own);
                    derivation.learnt.push(clause);
                    derivation.last_uses.push(if Some(id) == self.answer { u32::MAX } else { own });
                }
            }
        }
        derivation.last_uses.iter_mut().for_each(|last| *last = count.min(*last));
        derivation
    }
}
