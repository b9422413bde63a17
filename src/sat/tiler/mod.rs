//! Finds tiles for demands, one at a time, with a SAT solver, refined by counterexamples as in
//! CEGAR tableaux (Goré and Kikkert, 2021).
//!
//! It keeps *lemmas*, sets of states that no model satisfies, and *hypotheses*, sets that a search
//! wants to stay clear of for now. No port of a tile that it returns demands all of one. They wait in
//! tries, and become clauses only when a proposed tile runs into one, so that a query costs about as
//! much with a million lemmas as with none.

mod cutting;
mod descent;
mod encoding;
mod instance;
mod query;
mod senders;

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use self::descent::Descent;
use self::instance::SolverInstance;
pub use self::query::{Hypothesis, Query, Refutation};
use self::senders::Senders;
use super::closure::Closure;
use super::demand::Demand;
use super::proof::{self, Journal};
use super::subsets::{Entry, Subsets};
use super::technique::{Technique, Techniques};
use super::tile::Tile;
use crate::budget::{Budget, LimitError};

#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub tiles: u64,
    pub lemmas: u64,
    /// In the units of the SAT solver's work.
    pub work: u64,
}

pub struct Tiler<'a> {
    pub techniques: Techniques,
    pub budget: &'a Budget,
    pub counts: Counts,
    /// Kept if the answer is to be proved.
    pub journal: Option<Journal>,
    instance: Option<SolverInstance<'a>>,
    descent: Descent,
    senders: Senders,
    lemmas: Subsets<()>,
    latest: VecDeque<(Entry, Demand)>,
    hypotheses: Subsets<Hypothesis>,
    entries: FxHashMap<Hypothesis, Entry>,
}

/// What a query costs however small it is.
const WORK_OF_A_QUERY: u64 = 30;
/// The first tiles of a demand, which tend to be the best, follow the order of the options.
const TILES_IN_ORDER: usize = 64;
const MOST_LATEST: usize = 256;

impl<'a> Tiler<'a> {
    pub fn new(closure: &Closure, techniques: Techniques, budget: &'a Budget) -> Self {
        Self {
            techniques,
            budget,
            counts: Counts::default(),
            journal: None,
            instance: None,
            descent: Descent::new(closure.len()),
            senders: Senders::new(closure),
            lemmas: Subsets::new(closure.len()),
            latest: VecDeque::new(),
            hypotheses: Subsets::new(closure.len()),
            entries: FxHashMap::default(),
        }
    }

    /// Records that no state of any model satisfies these states. That must follow from the journal
    /// by one tile, or by an induction on the focus.
    pub fn learn(&mut self, closure: &Closure, demand: &Demand) {
        let lost = demand.unfocused();
        if !self.knows_lost(&lost) {
            self.note(|_| proof::Entry::Induction(vec![demand.clone()]));
            self.counts.lemmas += 1;
            self.preload(closure, &lost, None);
            self.store(lost);
        }
    }

    /// A search that backs out of a dead end finds ever stronger lemmas, and the trie is slow if it
    /// keeps them all.
    fn store(&mut self, lemma: Demand) {
        let is_subsumed = |(_, old): &mut (Entry, Demand)| lemma.is_subset(old);
        while let Some((entry, _)) = self.latest.pop_back_if(is_subsumed) {
            self.lemmas.remove(entry);
        }
        let entry = self.lemmas.insert(&lemma, ());
        if self.techniques.has(Technique::Subsume) {
            if self.latest.len() == MOST_LATEST {
                self.latest.pop_front();
            }
            self.latest.push_back((entry, lemma));
        }
    }

    /// Adds to the journal, if one is kept.
    pub fn note(&mut self, entry: impl FnOnce(&mut Journal) -> proof::Entry) {
        if let Some(journal) = &mut self.journal {
            let entry = entry(journal);
            journal.entries.push(entry);
        }
    }

    /// The next query is most likely about the tile that led to the set, so this saves it a round.
    fn preload(&mut self, closure: &Closure, set: &Demand, hypothesis: Option<Hypothesis>) {
        if self.techniques.has(Technique::Preload)
            && let Some(instance) = &mut self.instance
            && let Some(clause) = self.senders.clause(closure, &instance.encoding, set)
        {
            instance.add(clause, hypothesis, 0);
        }
    }

    pub fn knows_lost(&mut self, demand: &Demand) -> bool {
        self.lemmas.find(demand).is_some()
    }

    /// Replaces what the hypothesis was. The set must have something in focus.
    pub fn suppose(&mut self, closure: &Closure, hypothesis: Hypothesis, avoided: &Demand) {
        debug_assert!(avoided.has_focus());
        self.retract(hypothesis);
        self.entries.insert(hypothesis, self.hypotheses.insert(avoided, hypothesis));
        self.preload(closure, avoided, Some(hypothesis));
    }

    pub fn retract(&mut self, hypothesis: Hypothesis) {
        if let Some(entry) = self.entries.remove(&hypothesis) {
            self.hypotheses.remove(entry);
            self.instance.iter_mut().for_each(|instance| instance.retract(hypothesis));
        }
    }

    pub fn tile(
        &mut self,
        closure: &Closure,
        query: &Query,
    ) -> Result<Result<Tile, Refutation>, LimitError> {
        if self.techniques.has(Technique::Recycle) {
            self.instance.take_if(|it| it.is_worn_out());
        }
        let mut before = self.work();
        let instance = self
            .instance
            .get_or_insert_with(|| SolverInstance::new(closure, self.techniques, self.budget));
        instance.pose(closure, query, self.techniques);
        self.descent.forget();
        let known = query
            .unlike
            .filter(|it| it.1.len() >= TILES_IN_ORDER && self.techniques.has(Technique::Variety));
        self.descent.whim = known.map(|_| fastrand::Rng::with_seed(self.counts.tiles));
        loop {
            self.budget.tick()?;
            let instance = self.instance.as_mut().expect("the query is posed");
            let conflicts = instance.encoding.solver.conflicts();
            let has_tile = instance.solve(closure, query, &mut self.descent, self.techniques)?;
            let now = instance.encoding.solver.work() + self.descent.steps;
            let cost = now - std::mem::replace(&mut before, now) + WORK_OF_A_QUERY;
            self.counts.work += cost;
            instance.lessons += instance.encoding.solver.conflicts().saturating_sub(conflicts + 1);
            if instance.encoding.solver.conflicts() == conflicts {
                // Much propagation outside the tile is due to states encoded for other demands.
                let walked = self.descent.visited.len() as u64;
                instance.waste += cost.saturating_sub(4 * walked + 2 * WORK_OF_A_QUERY);
            }
            if !has_tile {
                let mut refutation = instance.refutation(query.demand);
                if !self.techniques.has(Technique::Cores) {
                    refutation.core = query.demand.clone();
                }
                return Ok(Err(refutation));
            }
            if let Some(mut tile) = self.vet(closure, query.demand, cost)? {
                tile.is_forced = self.is_forced(&tile, query);
                self.counts.tiles += 1;
                return Ok(Ok(tile));
            }
        }
    }

    /// A focus and footprints bring assumptions of their own, which no model need respect.
    fn is_forced(&self, tile: &Tile, query: &Query) -> bool {
        let Some(SolverInstance { encoding, .. }) = &self.instance else { return false };
        let mut modals = tile.ports.iter().flat_map(|it| &it.diamond).chain(&tile.boxes);
        self.techniques.has(Technique::ForcedLosses)
            && !(query.discharge || query.demand.has_focus() || query.unlike.is_some())
            && modals.all(|&q| encoding.solver.is_implied(encoding.variables.holds(q)))
    }

    /// The steps of the present solver, and of the descent.
    fn work(&self) -> u64 {
        self.descent.steps + self.instance.as_ref().map_or(0, |it| it.encoding.solver.work())
    }

    /// The tile of the descent, or else clauses that tell the instance what is wrong with it.
    fn vet(
        &mut self,
        closure: &Closure,
        demand: &Demand,
        cost: u64,
    ) -> Result<Option<Tile>, LimitError> {
        let instance = self.instance.as_mut().expect("it has just answered");
        if closure.has_bad_local_cycles
            && let Some(cycle) = self.descent.bad_cycle(closure, self.budget)?
        {
            instance.add(instance.encoding.variables.excluding(closure, &cycle), None, cost);
            return Ok(None);
        }
        self.descent.spread_focus(closure, demand);
        let tile = self.descent.tile(closure, self.techniques.has(Technique::FewPorts));
        let mut is_good = true;
        for port in &tile.ports {
            self.counts.work += port.demand.len() as u64;
            self.senders.note(closure, &self.descent, &tile, port);
            let (set, hypothesis) = if let Some((entry, ())) = self.lemmas.find(&port.demand) {
                (self.lemmas.set(entry), None)
            } else if let Some((entry, hypothesis)) = self.hypotheses.find(&port.demand) {
                (self.hypotheses.set(entry), Some(hypothesis))
            } else {
                continue;
            };
            let clause = self.senders.clause(closure, &instance.encoding, &set);
            instance.add(clause.expect("the port sends all of the set"), hypothesis, cost);
            is_good = false;
        }
        Ok(is_good.then_some(tile))
    }
}
