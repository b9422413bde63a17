//! Refinement by one splitter at a time, after Groote and Vaandrager (1990), with the two searches
//! in lockstep of Jansen, Groote, Keiren and Wijs (2020).
//!
//! A silent transition within a block is inert, and a state without one is a bottom state. A slice
//! holds the other transitions with one source block, label and target block. The partition is
//! stable iff every bottom state has a transition in every slice of its block. A split costs about
//! as much as the transitions of its smaller part, so each is moved O(log n) times.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::graph::{Graph, Lists, SILENT};
use super::history::{Block, History};
use crate::budget::{Budget, LimitError};
use crate::model::{Label, State};

index_vec::define_index_type! {
    struct SliceId = u32;
}

struct Slice {
    key: (Block, Label, Block),
    transitions: Vec<u32>,
    /// How many bottom states have one of them.
    covered: usize,
    is_pending: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Home {
    Inert,
    /// Taken out while its ends move.
    Detached,
    /// With its index there.
    Slice(SliceId, u32),
}

#[derive(Clone, Default)]
struct Part {
    /// The newest come last.
    bottoms: Vec<State>,
    /// At least the slices that are not pending.
    stable: Vec<SliceId>,
}

struct Refiner<'a> {
    graph: &'a Graph,
    history: &'a mut History,
    /// The source and the home of each transition.
    sources: Vec<State>,
    homes: Vec<Home>,
    incoming: Lists<u32>,
    silent_sources: Lists<u32>,
    /// For each state, how many inert transitions it has, and its index among the bottom states.
    inert: Vec<u32>,
    bottom_index: Vec<u32>,
    parts: IndexVec<Block, Part>,
    slices: IndexVec<SliceId, Slice>,
    free: Vec<SliceId>,
    by_key: FxHashMap<(Block, Label, Block), SliceId>,
    /// How many transitions a state has in a slice.
    tallies: FxHashMap<(State, SliceId), u32>,
    /// The slices to look at. New ones go first, since they are small and leave less to the others.
    new: Vec<SliceId>,
    doubtful: Vec<SliceId>,
    /// The time of the split that last saw each state, and how many of its inert transitions were
    /// not yet known to avoid the slice; 0 if it is known to reach it.
    marks: Vec<(u32, u32)>,
}

pub fn refine(graph: &Graph, history: &mut History, budget: &Budget) -> Result<(), LimitError> {
    let sources: Vec<_> = graph.states().flat_map(|it| graph.range(it).map(move |_| it)).collect();
    let mut refiner = Refiner {
        homes: vec![Home::Inert; sources.len()],
        sources,
        incoming: graph.incoming(|_, number| Some(number as u32)),
        silent_sources: graph.silent_sources(),
        inert: vec![0; graph.len()],
        bottom_index: vec![0; graph.len()],
        parts: index_vec![Part::default(); history.sizes.len()],
        slices: IndexVec::new(),
        free: Vec::new(),
        by_key: FxHashMap::default(),
        tallies: FxHashMap::default(),
        new: Vec::new(),
        doubtful: Vec::new(),
        marks: vec![(0, 0); graph.len()],
        graph,
        history,
    };
    for state in graph.states() {
        budget.tick()?;
        refiner.inert[state.index()] =
            graph.range(state).filter(|&it| refiner.is_inert(it)).count() as u32;
        if refiner.inert[state.index()] == 0 {
            refiner.add_bottom(state);
        }
        graph.range(state).for_each(|number| refiner.attach(number));
    }
    while let Some(id) = refiner.new.pop().or_else(|| refiner.doubtful.pop()) {
        budget.tick()?;
        let slice = &mut refiner.slices[id];
        let (block, is_empty) = (slice.key.0, slice.transitions.is_empty());
        // A free slice counts as pending, so that no stale entry can bring it back.
        slice.is_pending = is_empty;
        if is_empty {
            refiner.by_key.remove(&slice.key);
            slice.transitions = Vec::new();
            refiner.free.push(id);
            continue;
        }
        refiner.parts[block].stable.push(id);
        if slice.covered < refiner.parts[block].bottoms.len() {
            refiner.history.time += 1;
            let smaller = refiner.smaller_part(id);
            refiner.move_out(block, &smaller);
        }
    }
    Ok(())
}

/// One of the two searches: the states found, and how far their inert predecessors are visited.
#[derive(Default)]
struct Search {
    found: Vec<State>,
    state: usize,
    source: usize,
    seeds: usize,
}

impl Search {
    /// Takes one step. `None` once all predecessors are visited.
    fn predecessor(&mut self, sources: &Lists<u32>) -> Option<Option<State>> {
        let next = sources.of(*self.found.get(self.state)?).get(self.source);
        (self.state, self.source) =
            if next.is_some() { (self.state, self.source + 1) } else { (self.state + 1, 0) };
        Some(next.map(|&it| State::from_raw(it)))
    }
}

impl Refiner<'_> {
    fn key(&self, number: usize) -> (Block, Label, Block) {
        let transition = self.graph.transition(number);
        (
            self.history.block(self.sources[number]),
            transition.label,
            self.history.block(transition.to),
        )
    }

    fn is_inert(&self, number: usize) -> bool {
        matches!(self.key(number), (from, SILENT, to) if from == to)
    }

    fn attach(&mut self, number: usize) {
        if self.is_inert(number) {
            return;
        }
        let (key, from) = (self.key(number), self.sources[number]);
        let id = *self.by_key.entry(key).or_insert_with(|| {
            let slice = Slice { key, transitions: Vec::new(), covered: 0, is_pending: true };
            let id = self.free.pop().unwrap_or(self.slices.next_idx());
            match self.slices.get_mut(id) {
                Some(old) => *old = slice,
                None => _ = self.slices.push(slice),
            }
            self.new.push(id);
            id
        });
        let (slice, tally) = (&mut self.slices[id], self.tallies.entry((from, id)).or_default());
        slice.covered += usize::from(*tally == 0 && self.inert[from.index()] == 0);
        *tally += 1;
        self.homes[number] = Home::Slice(id, slice.transitions.len() as u32);
        slice.transitions.push(number as u32);
    }

    fn detach(&mut self, number: usize, detached: &mut Vec<usize>) {
        let (Home::Slice(id, index), from) = (self.homes[number], self.sources[number]) else {
            return;
        };
        let slice = &mut self.slices[id];
        slice.transitions.swap_remove(index as usize);
        if let Some(&other) = slice.transitions.get(index as usize) {
            self.homes[other as usize] = Home::Slice(id, index);
        }
        self.homes[number] = Home::Detached;
        detached.push(number);
        let tally = self.tallies.get_mut(&(from, id)).expect("the transition was counted");
        *tally -= 1;
        if *tally == 0 {
            self.tallies.remove(&(from, id));
            slice.covered -= usize::from(self.inert[from.index()] == 0);
            self.doubt(id);
        }
    }

    fn doubt(&mut self, id: SliceId) {
        if !std::mem::replace(&mut self.slices[id].is_pending, true) {
            self.doubtful.push(id);
        }
    }

    fn add_bottom(&mut self, state: State) {
        let part = &mut self.parts[self.history.block(state)];
        self.bottom_index[state.index()] = part.bottoms.len() as u32;
        part.bottoms.push(state);
        std::mem::take(&mut part.stable).into_iter().for_each(|id| self.doubt(id));
    }

    /// The states of the block that reach the slice by inert steps, or those that do not, whichever
    /// are found first and are at most half.
    fn smaller_part(&mut self, id: SliceId) -> Vec<State> {
        let (slice, time) = (&self.slices[id], self.history.time);
        let (block, bottoms) = (slice.key.0, &self.parts[slice.key.0].bottoms);
        let half = self.history.sizes[block] as usize / 2;
        let is_inside = |&state: &State| self.history.block(state) == block;
        let has_own = |state: State| self.tallies.contains_key(&(state, id));
        let (mut reaching, mut avoiding) = (Search::default(), Search::default());
        let mut uncovered = bottoms.len() - slice.covered;
        loop {
            if reaching.found.len() <= half {
                let seed =
                    slice.transitions.get(reaching.seeds).map(|&it| self.sources[it as usize]);
                reaching.seeds += 1;
                let Some(next) =
                    seed.map(Some).or_else(|| reaching.predecessor(&self.silent_sources))
                else {
                    return reaching.found;
                };
                let is_new = |it: &State| {
                    std::mem::replace(&mut self.marks[it.index()], (time, 0)) != (time, 0)
                };
                reaching.found.extend(next.filter(is_inside).filter(is_new));
            }
            if avoiding.found.len() > half {
                continue;
            }
            if uncovered > 0 {
                avoiding.seeds += 1;
                let seed = Some(bottoms[bottoms.len() - avoiding.seeds]).filter(|&it| !has_own(it));
                uncovered -= usize::from(seed.is_some());
                avoiding.found.extend(seed);
                continue;
            }
            let Some(next) = avoiding.predecessor(&self.silent_sources) else {
                return avoiding.found;
            };
            let Some(state) = next.filter(is_inside) else { continue };
            let mark = &mut self.marks[state.index()];
            match if mark.0 == time { mark.1 } else { self.inert[state.index()] } {
                0 => {}
                1 => avoiding.found.extend((!has_own(state)).then_some(state)),
                left => *mark = (time, left - 1),
            }
        }
    }

    fn move_out(&mut self, block: Block, states: &[State]) {
        let graph = self.graph;
        let mut incident: Vec<usize> = states.iter().flat_map(|&it| graph.range(it)).collect();
        incident.extend(states.iter().flat_map(|&it| self.incoming.of(it)).map(|&it| it as usize));
        let mut detached = Vec::new();
        incident.iter().for_each(|&number| self.detach(number, &mut detached));
        let new = self.history.split_off(block, states.len() as u32);
        self.parts.push(Part::default());
        for &state in states {
            self.history.block_of[state.index()] = new;
            if self.inert[state.index()] == 0 {
                let (bottoms, index) =
                    (&mut self.parts[block].bottoms, self.bottom_index[state.index()]);
                bottoms.swap_remove(index as usize);
                if let Some(other) = bottoms.get(index as usize) {
                    self.bottom_index[other.index()] = index;
                }
                self.add_bottom(state);
            }
        }
        for number in incident {
            if self.homes[number] != Home::Inert || self.is_inert(number) {
                continue;
            }
            let from = self.sources[number];
            self.homes[number] = Home::Detached;
            detached.push(number);
            if self.inert[from.index()] == 1 {
                // Its transitions are put back once it counts as a bottom state.
                graph.range(from).for_each(|own| self.detach(own, &mut detached));
                self.add_bottom(from);
            }
            self.inert[from.index()] -= 1;
        }
        detached.into_iter().for_each(|number| self.attach(number));
    }
}
