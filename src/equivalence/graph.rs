//! Transition systems as the equivalences see them: labels and sets of propositions are numbers.
//!
//! Refinement needs every silent transition to lead to a state with a lower number.
//! [`Graph::contracted`] brings that about in linear time, and quotients keep it so.

use crate::budget::{Budget, LimitError};
use crate::model::{CAPACITY, Label, State, Transition};

/// A silent action between states with the same propositions, where the equivalence hides it.
pub const SILENT: Label = Label::from_raw_unchecked(0);
/// A silent action that is seen, as it is where it changes the propositions.
pub const TAU: Label = Label::from_raw_unchecked(1);
/// A loop that stands for a cycle of silent steps.
pub const DIVERGENCE: Label = Label::from_raw_unchecked(2);
/// Any number of silent steps, as a weak transition.
pub const EMPTY: Label = Label::from_raw_unchecked(3);
pub const FIRST_ACTION: usize = 4;

index_vec::define_index_type! {
    /// A distinct set of propositions.
    pub struct Colour = u32;
}

pub struct Graph {
    offsets: Vec<u32>,
    transitions: Vec<Transition>,
    colours: Vec<Colour>,
    pub has_silent: bool,
}

impl Graph {
    pub fn with_capacity(states: usize, transitions: usize) -> Self {
        let (mut offsets, colours) = (Vec::with_capacity(states + 1), Vec::with_capacity(states));
        offsets.push(0);
        Self { offsets, transitions: Vec::with_capacity(transitions), colours, has_silent: false }
    }

    /// Adds the next state.
    pub fn push(
        &mut self,
        colour: Colour,
        moves: impl Iterator<Item = Transition>,
    ) -> Result<(), LimitError> {
        self.transitions.extend(moves.inspect(|it| self.has_silent |= it.label == SILENT));
        if self.transitions.len().max(self.len()) > CAPACITY {
            return Err(LimitError::Size);
        }
        self.offsets.push(self.transitions.len() as u32);
        self.colours.push(colour);
        Ok(())
    }

    /// Adds the next state with each of `moves` once, and leaves that list empty.
    pub fn push_set(
        &mut self,
        colour: Colour,
        moves: &mut Vec<Transition>,
    ) -> Result<(), LimitError> {
        moves.sort_unstable();
        moves.dedup();
        self.push(colour, moves.drain(..))
    }

    pub fn len(&self) -> usize {
        self.colours.len()
    }

    pub fn transition_count(&self) -> usize {
        self.transitions.len()
    }

    pub fn states(&self) -> impl Iterator<Item = State> + use<> {
        (0..self.len() as u32).map(State::from_raw)
    }

    pub fn colour(&self, state: State) -> Colour {
        self.colours[state.index()]
    }

    /// The numbers of the transitions that leave `state`.
    #[inline]
    pub fn range(&self, state: State) -> std::ops::Range<usize> {
        self.offsets[state.index()] as usize..self.offsets[state.index() + 1] as usize
    }

    pub fn transition(&self, number: usize) -> Transition {
        self.transitions[number]
    }

    #[inline]
    pub fn transitions(&self, state: State) -> &[Transition] {
        &self.transitions[self.range(state)]
    }

    pub fn silent(&self, state: State) -> impl Iterator<Item = State> {
        self.transitions(state).iter().filter(|it| it.label == SILENT).map(|it| it.to)
    }

    /// The states that silent steps lead to from `starts`, these included, in ascending order.
    /// `starts` must be in that order too.
    pub fn closure(&self, starts: Vec<State>, budget: &Budget) -> Result<Vec<State>, LimitError> {
        if !self.has_silent {
            return budget.tick().map(|()| starts);
        }
        let (mut pending, mut closure) = (std::collections::BinaryHeap::from(starts), Vec::new());
        while let Some(state) = pending.pop() {
            budget.tick()?;
            if closure.last() != Some(&state) {
                closure.push(state);
                pending.extend(self.silent(state));
            }
        }
        closure.reverse();
        Ok(closure)
    }

    /// One state for each strongly connected component of silent steps, and the new number of each
    /// state. Tarjan's algorithm finishes a component after all that it leads to.
    pub fn contracted(
        &self,
        marks_divergence: bool,
        budget: &Budget,
    ) -> Result<(Self, Vec<State>), LimitError> {
        const DONE: u32 = u32::MAX;
        let mut graph = Self::with_capacity(self.len(), self.transition_count());
        let (mut numbers, mut lows) = (vec![State::new(0); self.len()], vec![0; self.len()]);
        let (mut stack, mut path, mut members) =
            (Vec::new(), Vec::new(), Vec::with_capacity(self.len()));
        let mut count = 0;
        for root in self.states() {
            let mut entered = (lows[root.index()] == 0).then_some(root);
            loop {
                if let Some(state) = entered.take() {
                    budget.tick()?;
                    stack.push(state);
                    lows[state.index()] = stack.len() as u32;
                    path.push((state, stack.len() as u32, self.silent(state)));
                }
                let Some((state, height, successors)) = path.last_mut() else { break };
                entered = successors.find(|next| lows[next.index()] == 0);
                if entered.is_some() {
                    continue;
                }
                let low =
                    self.silent(*state).map(|next| lows[next.index()]).fold(*height, u32::min);
                lows[state.index()] = low;
                if low == *height {
                    for member in stack.drain(low as usize - 1..) {
                        (lows[member.index()], numbers[member.index()]) = (DONE, State::new(count));
                        members.push(member);
                    }
                    count += 1;
                }
                path.pop();
            }
        }
        for component in members.chunk_by(|a, b| numbers[a.index()] == numbers[b.index()]) {
            let own = numbers[component[0].index()];
            let lift = |it: &Transition| match (it.label, numbers[it.to.index()]) {
                (SILENT, to) if to == own => {
                    marks_divergence.then_some(Transition { label: DIVERGENCE, to })
                }
                (label, to) => Some(Transition { label, to }),
            };
            let moves = component.iter().flat_map(|&member| self.transitions(member));
            graph.push(self.colour(component[0]), moves.filter_map(lift))?;
        }
        Ok((graph, numbers))
    }

    /// The weak transitions of a state: each takes any silent steps before and after its action.
    pub fn weak_transitions(
        &self,
        state: State,
        budget: &Budget,
    ) -> Result<Vec<Transition>, LimitError> {
        let near = self.closure(vec![state], budget)?;
        let all = near.iter().flat_map(|&it| self.transitions(it));
        let mut visible = Vec::from_iter(all.filter(|it| it.label != SILENT).copied());
        visible.sort_unstable();
        let mut moves = Vec::from_iter(near.into_iter().map(|to| Transition { label: EMPTY, to }));
        for alike in visible.chunk_by(|a, b| a.label == b.label) {
            let ends = self.closure(alike.iter().map(|it| it.to).collect(), budget)?;
            moves.extend(ends.into_iter().map(|to| Transition { to, ..alike[0] }));
        }
        Ok(moves)
    }

    /// The graph of the weak transitions, unless they are more than `most`.
    pub fn saturated(&self, most: usize, budget: &Budget) -> Result<Option<Self>, LimitError> {
        let mut graph = Self::with_capacity(self.len(), 0);
        for state in self.states() {
            graph.push(self.colour(state), self.weak_transitions(state, budget)?.into_iter())?;
            if graph.transition_count() > most {
                return Ok(None);
            }
        }
        Ok(Some(graph))
    }

    /// For each state, what `entry` makes of the source and the number of each transition into it.
    pub fn incoming<T: Copy + Default>(
        &self,
        entry: impl Fn(State, usize) -> Option<T>,
    ) -> Lists<T> {
        let all =
            || self.states().flat_map(|from| self.range(from).map(move |number| (from, number)));
        let entries = || {
            all().filter_map(|(from, it)| Some((self.transitions[it].to.index(), entry(from, it)?)))
        };
        // Shifted by one, so that filling leaves each cursor at the start of the next state.
        let mut offsets = vec![0u32; self.len() + 2];
        entries().for_each(|(to, _)| offsets[to + 2] += 1);
        (2..offsets.len()).for_each(|state| offsets[state] += offsets[state - 1]);
        let mut items = vec![T::default(); offsets[self.len() + 1] as usize];
        entries().for_each(|(to, item)| {
            items[offsets[to + 1] as usize] = item;
            offsets[to + 1] += 1;
        });
        Lists { offsets, items }
    }

    /// The sources of the silent transitions into each state.
    pub fn silent_sources(&self) -> Lists<u32> {
        self.incoming(|from, number| {
            (self.transitions[number].label == SILENT).then_some(from.raw())
        })
    }
}

/// A list for each state.
pub struct Lists<T> {
    offsets: Vec<u32>,
    items: Vec<T>,
}

impl<T> Lists<T> {
    pub fn of(&self, state: State) -> &[T] {
        &self.items[self.offsets[state.index()] as usize..self.offsets[state.index() + 1] as usize]
    }
}
