//! The construction of Safra (1988) and Piterman (2006): one step of the deterministic parity
//! automaton that follows all runs of a nondeterministic Büchi automaton with accepting
//! transitions.
//!
//! A tree is an ordered forest whose nodes are numbered by age, so a parent comes before its
//! children. Each live Büchi state is kept at the deepest node that holds it, and every node keeps
//! at least one. A node flashes when each of its runs has accepted since its last flash. Some run
//! is accepting exactly if some node eventually keeps its number and flashes for ever.
//!
//! A step costs O(t log t) for t transitions. There are 2^O(n log n) trees over n states.

use super::Priority;

/// Priorities count down from here, since the oldest node matters most. It is even.
const TOP: Priority = 1 << 30;
const NO_PARENT: u32 = u32::MAX;

/// A state of the deterministic automaton.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct SafraTree {
    parents: Vec<u32>,
    /// (Büchi state, node), sorted by state.
    members: Vec<(u32, u32)>,
}

impl SafraTree {
    /// The Büchi states that some run is in, in ascending order.
    pub fn states(&self) -> impl Iterator<Item = u32> + '_ {
        self.members.iter().map(|&(state, _)| state)
    }

    /// Each state with each node that holds it, and whether a descendant of that node does too.
    pub fn holders(&self) -> impl Iterator<Item = (u32, u32, bool)> + '_ {
        let parent = |&node: &u32| Some(self.parents[node as usize]).filter(|&it| it != NO_PARENT);
        self.members.iter().flat_map(move |&(state, deepest)| {
            std::iter::successors(Some(deepest), parent)
                .map(move |node| (state, node, node != deepest))
        })
    }

    /// For a step from this tree with that priority, how many of the oldest nodes are sure to keep their
    /// numbers, and whether the last of them flashes.
    pub fn lasting(&self, priority: Priority) -> (u32, bool) {
        match priority {
            1 => (self.parents.len() as u32, false),
            _ => ((TOP - priority) / 2, priority.is_multiple_of(2)),
        }
    }

    /// Starts runs in those of `states` that no run is in, under a new youngest root.
    pub fn admit(&mut self, states: impl IntoIterator<Item = u32>) {
        let (known, root) = (self.members.len(), self.parents.len() as u32);
        for state in states {
            if self.members[..known].binary_search_by_key(&state, |&(s, _)| s).is_err() {
                self.members.push((state, root));
            }
        }
        if self.members.len() > known {
            self.parents.push(NO_PARENT);
            self.members.sort_unstable();
            self.members.dedup();
        }
    }

    /// Reads one letter, on which `successors(state, emit)` calls `emit(next, accepting)` for each
    /// transition. Some run is accepting exactly if the greatest priority that the steps give
    /// infinitely often is even. Priorities are large and sparse.
    pub fn step(
        &self,
        mut successors: impl FnMut(u32, &mut dyn FnMut(u32, bool)),
    ) -> (Self, Priority) {
        let old = self.parents.len();
        let order = self.post_order();
        // Node `old + n` is a new youngest child of `n`, for the runs that have just accepted.
        // Where runs meet, the one that is leftmost, and then deepest, survives.
        let mut moves = Vec::with_capacity(2 * self.members.len());
        for &(state, node) in &self.members {
            let rank = 2 * order[node as usize];
            successors(state, &mut |next, accepting| {
                moves.push(match accepting {
                    true => (next, rank, old as u32 + node),
                    false => (next, rank + 1, node),
                });
            });
        }
        moves.sort_unstable();
        moves.dedup_by_key(|&mut (next, ..)| next);

        let parent =
            |node: usize| if node < old { self.parents[node] } else { (node - old) as u32 };
        let mut keeps_a_state = vec![false; 2 * old];
        for &(.., node) in &moves {
            keeps_a_state[node as usize] = true;
        }
        let mut alive = keeps_a_state.clone();
        for node in (0..2 * old).rev() {
            if alive[node] && parent(node) != NO_PARENT {
                alive[parent(node) as usize] = true;
            }
        }

        // A node that keeps no state of its own flashes, and swallows its descendants.
        let mut priority = 1;
        let mut parents = Vec::new();
        let mut renamed = vec![NO_PARENT; 2 * old];
        let mut swallows = vec![false; 2 * old];
        for node in 0..2 * old {
            let above = parent(node) as usize;
            if !alive[node] {
                if node < old {
                    priority = priority.max(TOP - 2 * node as u32 - 1);
                }
            } else if swallows.get(above) == Some(&true) {
                swallows[node] = true;
                renamed[node] = renamed[above];
            } else {
                renamed[node] = parents.len() as u32;
                parents.push(renamed.get(above).copied().unwrap_or(NO_PARENT));
                if !keeps_a_state[node] {
                    swallows[node] = true;
                    priority = priority.max(TOP - 2 * node as u32 - 2);
                }
            }
        }
        let members = moves.iter().map(|&(next, _, node)| (next, renamed[node as usize])).collect();
        (Self { parents, members }, priority)
    }

    /// Each node's place when children come before their parent, and older before younger.
    fn post_order(&self) -> Vec<u32> {
        let mut size = vec![1; self.parents.len()];
        for (node, &parent) in self.parents.iter().enumerate().rev() {
            if parent != NO_PARENT {
                size[parent as usize] += size[node];
            }
        }
        // After the loop, `free[n]` is past all the descendants of `n`, which is its own place.
        let mut free = vec![0; self.parents.len()];
        let mut free_at_top = 0;
        for (node, &parent) in self.parents.iter().enumerate() {
            let slot = free.get_mut(parent as usize).unwrap_or(&mut free_at_top);
            let first = *slot;
            *slot += size[node];
            free[node] = first;
        }
        free
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For each letter of a lasso, the transitions (from, to, accepting).
    type Word = Vec<Vec<(u32, u32, bool)>>;

    fn some_run_accepts(word: &Word, loop_start: usize) -> bool {
        let next = |i: usize| if i + 1 < word.len() { i + 1 } else { loop_start };
        let reach = |from: (usize, u32)| {
            let mut seen = vec![from];
            let mut done = 0;
            while let Some(&(i, state)) = seen.get(done) {
                for &(_, to, _) in word[i].iter().filter(|edge| edge.0 == state) {
                    if !seen.contains(&(next(i), to)) {
                        seen.push((next(i), to));
                    }
                }
                done += 1;
            }
            seen
        };
        reach((0, 0)).into_iter().any(|(i, state)| {
            word[i].iter().any(|&(from, to, accepting)| {
                from == state && accepting && reach((next(i), to)).contains(&(i, state))
            })
        })
    }

    fn determinised_accepts(word: &Word, loop_start: usize) -> bool {
        let mut run: Vec<(usize, SafraTree, Priority)> = Vec::new();
        let (mut i, mut tree) = (0, SafraTree::default());
        tree.admit([0]);
        loop {
            if let Some(first) = run.iter().position(|(j, seen, _)| (*j, seen) == (i, &tree)) {
                return run[first..].iter().map(|step| step.2).max().unwrap() % 2 == 0;
            }
            let (next, priority) = tree.step(|state, emit| {
                word[i].iter().filter(|edge| edge.0 == state).for_each(|edge| emit(edge.1, edge.2))
            });
            run.push((i, std::mem::replace(&mut tree, next), priority));
            i = if i + 1 < word.len() { i + 1 } else { loop_start };
        }
    }

    #[test]
    fn agrees_with_a_search_for_an_accepting_run() {
        let mut accepted = 0;
        testkit::cases(1, 5000, |rng| {
            let states = rng.u32(1..7);
            let word: Word = (0..rng.usize(1..6))
                .map(|_| {
                    (0..rng.u32(states..=2 * states))
                        .map(|_| (rng.u32(..states), rng.u32(..states), rng.u8(..7) == 0))
                        .collect()
                })
                .collect();
            let loop_start = rng.usize(..word.len());
            let expected = some_run_accepts(&word, loop_start);
            assert_eq!(determinised_accepts(&word, loop_start), expected, "{word:?} {loop_start}");
            accepted += usize::from(expected);
        });
        assert!((500..4500).contains(&accepted));
    }
}
