//! The owner of all diagrams over one order of bits.
//!
//! Between operations it collects garbage, once the table has grown by a factor, and sifts, once the
//! live nodes have. Sifting goes on past a fixed share of all steps only while it pays.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use super::handle::{Bdd, Roots};
use super::kernel::{EdgeResult, Kernel, Overseer, Store};
use super::relation::{Direction, LevelEvent, Saturation};
use super::sift::Sifter;
use super::table::BddEdge;
use crate::budget::LimitError;

/// The table grows to this many nodes before any is collected.
const FIRST_COLLECTION: usize = 1 << 17;
/// Fewer live nodes than this are not worth sifting.
const FIRST_SIFTING: usize = 1 << 12;
/// How many nodes sifting may look at for each step of the images, which it is to speed up.
const VISITS_PER_STEP: u64 = 6;
/// Enough to move a group or two, and see whether that pays.
const LEAST_VISITS_PER_NODE: u64 = 6;
/// The stack that the recursions need for each level.
const STACK_PER_LEVEL: usize = 1 << 10;

index_vec::define_index_type! {
    /// A bit of a state or of an input.
    pub struct Bit = u32;
}

/// Which of a bit's two variables is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Time {
    Current,
    Next,
}

/// What the diagrams have cost so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Work {
    pub steps: u64,
    pub peak_nodes: usize,
    pub collections: usize,
    pub siftings: usize,
    /// The nodes that sifting has looked at.
    pub visits: u64,
}

/// A relation in parts, for saturation. It suits one order of the bits.
#[derive(Default)]
pub struct Events {
    /// From the top down. Each leaves all above its bit as it is, and does not mention it.
    pub events: Vec<(Bit, Bdd)>,
    /// Relations that take every set that will be met, from their bit down, to itself.
    pub identities: Vec<(Bit, Bdd)>,
}

pub(super) struct Order {
    /// From the top down. The bits of a group stay together.
    groups: Vec<Vec<Bit>>,
    pub bits: Vec<Bit>,
    pub places: IndexVec<Bit, u32>,
}

pub struct Manager<'a> {
    pub(super) store: RefCell<Store>,
    overseer: &'a dyn Overseer,
    pub(super) order: RefCell<Order>,
    roots: Rc<RefCell<Roots>>,
    /// The lists of events that the cache knows, by their numbers in this one list.
    events: RefCell<Vec<Vec<(Bit, Bdd)>>>,
    /// For a walk over some nodes. It is clear between two.
    pub(super) marks: RefCell<FixedBitSet>,
    work: Cell<Work>,
    /// The steps of images, closures and relational products.
    searched: Cell<u64>,
    next_collection: Cell<usize>,
    /// It is due at so many live nodes, or after so many steps.
    next_sifting: Cell<(usize, u64)>,
    /// While this is set, the order stays as it is.
    is_pinned: Cell<bool>,
    stack: usize,
    /// The limit of the budget that has ended all operations.
    limit: Cell<Option<LimitError>>,
}

impl Order {
    fn new(groups: Vec<Vec<Bit>>) -> Self {
        let bits = groups.concat();
        let mut places = index_vec![0; bits.len()];
        bits.iter().zip(0..).for_each(|(&bit, place)| places[bit] = place);
        Self { groups, bits, places }
    }

    #[inline]
    pub fn level(&self, bit: Bit, time: Time) -> u32 {
        2 * self.places[bit] + time as u32
    }

    #[inline]
    pub fn variable(&self, level: u32) -> (Bit, Time) {
        (self.bits[level as usize / 2], [Time::Current, Time::Next][level as usize % 2])
    }
}

impl<'a> Manager<'a> {
    /// The groups list each bit once, from the top down.
    pub fn new(groups: Vec<Vec<Bit>>, may_sift: bool, overseer: &'a dyn Overseer) -> Self {
        let order = Order::new(groups);
        Self {
            store: RefCell::new(Store::new()),
            overseer,
            stack: (64 + 2 * order.bits.len()) * STACK_PER_LEVEL,
            order: RefCell::new(order),
            limit: Cell::new(None),
            roots: Rc::default(),
            events: RefCell::default(),
            marks: RefCell::default(),
            work: Cell::default(),
            searched: Cell::default(),
            next_collection: Cell::new(FIRST_COLLECTION),
            next_sifting: Cell::default(),
            is_pinned: Cell::new(!may_sift),
        }
    }

    pub fn steps(&self) -> u64 {
        self.store.borrow().steps
    }

    pub fn work(&self) -> Work {
        let (work, nodes) = (self.work.get(), self.store.borrow().table.nodes.len());
        Work { steps: self.steps(), peak_nodes: work.peak_nodes.max(nodes), ..work }
    }

    pub fn limit(&self) -> Option<LimitError> {
        self.limit.get()
    }

    /// The bits from the top down.
    pub fn bits(&self) -> Vec<Bit> {
        self.order.borrow().bits.clone()
    }

    /// Runs a search, and drops it after so many steps.
    pub fn within<T>(
        &self,
        steps: u64,
        search: impl FnOnce() -> Result<T, LimitError>,
    ) -> Result<Option<T>, LimitError> {
        let (outer, own) = (self.store.borrow().last_step, self.steps().saturating_add(steps));
        self.store.borrow_mut().stop_at(own.min(outer));
        let result = search();
        self.store.borrow_mut().stop_at(outer);
        match result {
            Err(LimitError::Size) if (own..outer).contains(&self.steps()) => Ok(None),
            result => result.map(Some),
        }
    }

    /// Runs a computation that relies on the order.
    pub fn pinned<T>(&self, run: impl FnOnce() -> T) -> T {
        let before = self.is_pinned.replace(true);
        let result = run();
        self.is_pinned.set(before);
        result
    }

    pub(super) fn deep<T>(&self, recursion: impl FnOnce() -> T) -> T {
        stacker::maybe_grow(self.stack, 2 * self.stack, recursion)
    }

    fn hold(&self, edge: BddEdge) -> Bdd {
        Bdd::new(&self.roots, edge)
    }

    fn run(&self, operation: impl FnOnce(&mut Kernel) -> EdgeResult) -> Result<Bdd, LimitError> {
        let result = self.limit.get().map_or_else(|| self.run_and_tidy(operation), Err);
        result.inspect_err(|&limit| self.limit.set((limit != LimitError::Size).then_some(limit)))
    }

    fn search(&self, operation: impl FnOnce(&mut Kernel) -> EdgeResult) -> Result<Bdd, LimitError> {
        self.run(|kernel| {
            let result = operation(kernel);
            self.searched.set(self.searched.get() + kernel.steps - kernel.began);
            result
        })
    }

    fn run_and_tidy(
        &self,
        operation: impl FnOnce(&mut Kernel) -> EdgeResult,
    ) -> Result<Bdd, LimitError> {
        let mut store = self.store.borrow_mut();
        let mut kernel = Kernel { store: &mut store, overseer: self.overseer };
        kernel.began = kernel.steps;
        kernel.step()?;
        let result = self.hold(self.deep(|| operation(&mut kernel))?);
        let is_full = kernel.table.nodes.len() >= self.next_collection.get();
        drop(store);
        if is_full {
            self.tidy()?;
        }
        Ok(result)
    }

    fn tidy(&self) -> Result<(), LimitError> {
        let (mut live, work) = (self.collect(), self.work());
        let credit = (VISITS_PER_STEP * self.searched.get()).saturating_sub(work.visits);
        let (most_nodes, most_steps) = self.next_sifting.get();
        if !self.is_pinned.get()
            && live >= FIRST_SIFTING
            && (live >= most_nodes || work.steps >= most_steps)
        {
            let before = live;
            live = self.sift(credit.max(LEAST_VISITS_PER_NODE * live as u64))?;
            let factor = if 10 * live > 9 * before { 4 } else { 2 };
            self.next_sifting.set((factor * live, 2 * factor as u64 * work.steps));
        }
        let floor = FIRST_COLLECTION.max(self.store.borrow().cache.size());
        self.next_collection.set(floor + 2 * live);
        Ok(())
    }

    /// Collects garbage, and gives the number of live nodes.
    pub(super) fn collect(&self) -> usize {
        self.work.set(Work { collections: self.work.get().collections + 1, ..self.work() });
        let store = &mut *self.store.borrow_mut();
        let moved = store.table.collect(&mut self.roots.borrow_mut().edges);
        store.cache.relocate(&moved);
        store.table.nodes.len()
    }

    /// Sifts just after a collection, and gives the number of live nodes.
    pub(super) fn sift(&self, most_visits: u64) -> Result<usize, LimitError> {
        let (store, order) = (&mut *self.store.borrow_mut(), &mut *self.order.borrow_mut());
        self.events.take();
        store.cache.clear();
        let roots = &mut self.roots.borrow_mut().edges;
        store.table.collect(roots);
        let widths = order.groups.iter().map(|group| 2 * group.len());
        let mut sifter = Sifter::new(&store.table, roots, widths);
        let pulse = |visits, nodes| self.overseer.pulse(visits / VISITS_PER_STEP, nodes);
        sifter.sift(most_visits, pulse)?;
        let work = self.work.get();
        self.work.set(Work {
            siftings: work.siftings + 1,
            visits: work.visits + sifter.visits,
            ..work
        });
        let (table, groups) = sifter.finish(roots);
        *order = Order::new(groups.iter().map(|&old| order.groups[old].clone()).collect());
        store.table = table;
        Ok(store.table.nodes.len())
    }

    pub fn constant(&self, value: bool) -> Bdd {
        self.hold(BddEdge(value.into()))
    }

    pub fn variable(&self, bit: Bit, time: Time) -> Bdd {
        self.cube([(bit, time, true)])
    }

    /// The conjunction of literals on distinct variables.
    pub fn cube(&self, literals: impl IntoIterator<Item = (Bit, Time, bool)>) -> Bdd {
        let order = self.order.borrow();
        let place = |(bit, time, value)| (order.level(bit, time), value);
        let mut literals: Vec<(u32, bool)> = literals.into_iter().map(place).collect();
        literals.sort_unstable();
        let table = &mut self.store.borrow_mut().table;
        self.hold(literals.iter().rfold(BddEdge::TRUE, |rest, &(level, value)| match value {
            true => table.node(level, BddEdge::FALSE, rest),
            false => table.node(level, rest, BddEdge::FALSE),
        }))
    }

    /// A set of variables to quantify.
    pub fn variables(&self, bits: impl IntoIterator<Item = Bit>, time: Time) -> Bdd {
        self.cube(bits.into_iter().map(|bit| (bit, time, true)))
    }

    pub fn and(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, LimitError> {
        self.run(|kernel| kernel.and(f.edge(), g.edge()))
    }

    pub fn or(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, LimitError> {
        self.run(|kernel| kernel.or(f.edge(), g.edge()))
    }

    pub fn without(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, LimitError> {
        self.run(|kernel| kernel.and(f.edge(), !g.edge()))
    }

    pub fn xor(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, LimitError> {
        self.run(|kernel| kernel.xor(f.edge(), g.edge()))
    }

    pub fn ite(&self, f: &Bdd, g: &Bdd, h: &Bdd) -> Result<Bdd, LimitError> {
        self.run(|kernel| kernel.ite(f.edge(), g.edge(), h.edge()))
    }

    /// The conjunction, as a balanced tree, which keeps most operands small.
    pub fn all(&self, mut operands: Vec<Bdd>) -> Result<Bdd, LimitError> {
        while operands.len() > 1 {
            let join = |pair: &[Bdd]| self.and(&pair[0], &pair[pair.len() - 1]);
            operands = operands.chunks(2).map(join).collect::<Result<_, _>>()?;
        }
        Ok(operands.pop().unwrap_or_else(|| self.constant(true)))
    }

    /// The conjunction from the lowest operand up, which is linear if each spans few levels.
    pub fn stack(&self, mut operands: Vec<Bdd>) -> Result<Bdd, LimitError> {
        operands.sort_by_cached_key(|f| self.store.borrow().table.level(f.edge()));
        operands.iter().try_rfold(self.constant(true), |lower, f| self.and(f, &lower))
    }

    pub fn any(&self, operands: Vec<Bdd>) -> Result<Bdd, LimitError> {
        Ok(!self.all(operands.into_iter().map(|f| !f).collect())?)
    }

    pub fn exists(&self, f: &Bdd, variables: &Bdd) -> Result<Bdd, LimitError> {
        self.run(|kernel| kernel.and_exists(BddEdge::TRUE, f.edge(), variables.edge()))
    }

    pub fn and_exists(&self, f: &Bdd, g: &Bdd, variables: &Bdd) -> Result<Bdd, LimitError> {
        self.search(|kernel| kernel.and_exists(f.edge(), g.edge(), variables.edge()))
    }

    /// Exchanges current and next variables. `f` must not depend on both of a bit.
    pub fn shift(&self, f: &Bdd) -> Result<Bdd, LimitError> {
        self.run(|kernel| kernel.shift(f.edge()))
    }

    /// A function that agrees with `f` on `care`. If that is a cube, it is the cofactor.
    pub fn restrict(&self, f: &Bdd, care: &Bdd) -> Result<Bdd, LimitError> {
        self.run(|kernel| kernel.restrict(f.edge(), care.edge()))
    }

    /// Whether the two can be true together.
    pub fn meets(&self, f: &Bdd, g: &Bdd) -> Result<bool, LimitError> {
        Ok(self.run(|kernel| Ok(BddEdge(kernel.meets(f.edge(), g.edge())?.into())))?.is_true())
    }

    /// The successors or predecessors of `set` that lie `within`. Both are over current variables.
    pub fn image(
        &self,
        direction: Direction,
        set: &Bdd,
        relation: &Bdd,
        within: &Bdd,
    ) -> Result<Bdd, LimitError> {
        self.search(|kernel| match direction {
            Direction::Forward => kernel.image::<true>(set.edge(), relation.edge(), within.edge()),
            Direction::Backward => {
                kernel.image::<false>(set.edge(), relation.edge(), within.edge())
            }
        })
    }

    /// Adds to `set` what the events from one on reach `within` a superset, and tells whether that
    /// is all: it pauses after about so many steps.
    pub fn saturate(
        &self,
        direction: Direction,
        (set, within): (&Bdd, &Bdd),
        (Events { events, identities }, from): (&Events, usize),
        steps: u64,
    ) -> Result<(Bdd, bool), LimitError> {
        let (pause, mut is_closed) = (self.steps().saturating_add(steps), false);
        let closure = self.search(|kernel| {
            let (order, mut known) = (self.order.borrow(), self.events.borrow_mut());
            let list = known.iter().position(|list| list == events).unwrap_or_else(|| {
                known.push(events.to_vec());
                known.len() - 1
            });
            let first: usize = known[..list].iter().map(Vec::len).sum();
            let event = |((bit, relation), name): (&(Bit, Bdd), u32)| LevelEvent {
                level: order.level(*bit, Time::Current),
                relation: relation.edge(),
                name,
            };
            let events: Vec<LevelEvent> = events.iter().zip(first as u32..).map(event).collect();
            let how = Saturation { events: &events, direction, pause };
            kernel.identities.resize(order.bits.len(), BddEdge::FALSE);
            for (bit, identity) in identities {
                kernel.identities[order.places[*bit] as usize] = identity.edge();
            }
            let closure = kernel.saturate(&how, from, set.edge(), within.edge());
            kernel.identities.clear();
            is_closed = kernel.steps < pause;
            closure
        })?;
        Ok((closure, is_closed))
    }
}
