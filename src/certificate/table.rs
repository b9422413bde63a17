//! A number for some of the pairs of an automaton's state and a model's state.
//!
//! Each automaton state has a hash table, and an array in its place once that is about as small. So
//! memory is linear in the entries, and a proof that covers the model is looked up without hashing.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use crate::automaton::StateId;
use crate::model::State;

/// A position of the acceptance game.
pub type ProductVertex = (StateId, State);

/// A row becomes an array when it has an entry for one in so many states.
const DENSITY: usize = 16;
const NONE: u32 = u32::MAX;

#[derive(Clone)]
enum Row {
    Sparse(FxHashMap<State, u32>),
    Dense(IndexVec<State, u32>),
}

pub struct Table {
    rows: IndexVec<StateId, Row>,
    width: usize,
}

impl Table {
    pub fn new(automaton_states: usize, model_states: usize) -> Self {
        let rows = index_vec![Row::Sparse(FxHashMap::default()); automaton_states];
        Self { rows, width: model_states }
    }

    #[inline(always)]
    pub fn get(&self, (q, s): ProductVertex) -> Option<u32> {
        match &self.rows[q] {
            Row::Sparse(map) => map.get(&s).copied(),
            Row::Dense(array) => Some(array[s]).filter(|&number| number != NONE),
        }
    }

    /// A pair that has this number, by a search of the whole table.
    pub fn find(&self, number: u32) -> Option<ProductVertex> {
        self.rows.iter_enumerated().find_map(|(q, row)| match row {
            Row::Sparse(map) => map.iter().find(|it| *it.1 == number).map(|it| (q, *it.0)),
            Row::Dense(array) => array.position(|&it| it == number).map(|s| (q, s)),
        })
    }

    /// The number must be less than `u32::MAX`.
    #[inline]
    pub fn set(&mut self, (q, s): ProductVertex, number: u32) {
        match &mut self.rows[q] {
            Row::Dense(array) => array[s] = number,
            Row::Sparse(map) => {
                map.insert(s, number);
                if map.len() * DENSITY > self.width {
                    let mut array = index_vec![NONE; self.width];
                    map.iter().for_each(|(&s, &number)| array[s] = number);
                    self.rows[q] = Row::Dense(array);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_agrees_with_a_map_as_its_rows_fill() {
        testkit::cases(1, 100, |rng| {
            let width = rng.usize(1..400);
            let (mut table, mut map) = (Table::new(2, width), FxHashMap::default());
            for number in 0..100 {
                let [asked, at] = [(); 2]
                    .map(|()| (StateId::new(rng.usize(..2)), State::new(rng.usize(..width))));
                assert_eq!(table.get(asked), map.get(&asked).copied());
                table.set(at, number);
                map.insert(at, number);
            }
            assert!(map.iter().all(|(&at, &number)| table.find(number) == Some(at)));
        });
    }
}
