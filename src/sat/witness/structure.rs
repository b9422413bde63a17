//! A model in the closure's own terms, which is cheap to build and to change.

use std::hash::BuildHasher;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxBuildHasher;

use crate::automaton::Proposition;
use crate::model::{Model, ModelBuilder};
use crate::omega::sorted;
use crate::sat::alphabet::Class;
use crate::sat::closure::Closure;

index_vec::define_index_type! {
    /// A state of a structure.
    pub struct World = u32;
}

pub const ROOT: World = World::from_raw_unchecked(0);

#[derive(Clone, Debug, Default)]
pub struct Contents {
    /// The propositions that are true.
    pub facts: Vec<Proposition>,
    pub edges: Vec<(Class, World)>,
}

#[derive(Clone, Debug, Default)]
pub struct Structure {
    pub worlds: IndexVec<World, Contents>,
}

impl Structure {
    /// What `root` reaches in a graph on `0..count`, numbered breadth first.
    pub fn explore<E: IntoIterator<Item = (Class, usize)>>(
        count: usize,
        root: usize,
        mut visit: impl FnMut(usize) -> (Vec<Proposition>, E),
    ) -> Self {
        let mut number = vec![None; count];
        number[root] = Some(ROOT);
        let mut order: IndexVec<World, usize> = index_vec![root];
        let mut worlds = IndexVec::new();
        while let Some(&vertex) = order.get(worlds.next_idx()) {
            let (facts, edges) = visit(vertex);
            let mut world = |to: usize| *number[to].get_or_insert_with(|| order.push(to));
            let edges = sorted(edges.into_iter().map(|(class, to)| (class, world(to))));
            worlds.push(Contents { facts: sorted(facts), edges });
        }
        Self { worlds }
    }

    /// What the root still reaches when every edge to a world goes to `instead` of it.
    pub fn redirected(&self, instead: impl Fn(World) -> World) -> Self {
        self.rooted_at(instead(ROOT), instead)
    }

    pub fn rooted_at(&self, root: World, instead: impl Fn(World) -> World) -> Self {
        Self::explore(self.len(), root.index(), |world| {
            let Contents { facts, edges } = &self.worlds[world];
            (facts.clone(), edges.iter().map(|&(class, to)| (class, instead(to).index())))
        })
    }

    pub fn len(&self) -> usize {
        self.worlds.len()
    }

    /// Otherwise no two worlds are bisimilar.
    pub fn repeats_facts(&self) -> bool {
        let hashes = self.worlds.iter().map(|world| FxBuildHasher.hash_one(&world.facts));
        sorted(hashes).len() < self.len()
    }

    /// Worlds and edges.
    pub fn size(&self) -> usize {
        self.worlds.iter().map(|world| 1 + world.edges.len()).sum()
    }

    /// Its states have the numbers of the worlds.
    pub fn to_model(&self, closure: &Closure) -> Model {
        let mut model = ModelBuilder::default();
        let (mut name, mut digits) = (String::from("s"), itoa::Buffer::new());
        let mut state = |world: World| {
            name.replace_range(1.., digits.format(world.index()));
            model.state(&name)
        };
        let states: IndexVec<World, _> = self.worlds.indices().map(&mut state).collect();
        model.mark_initial(states[ROOT]);
        let (mut numbers, mut facts) = (vec![None; closure.propositions.len()], Vec::new());
        for (world, &state) in self.worlds.iter().zip(&states) {
            let mut number = |fact: &Proposition| {
                let name = &closure.propositions[fact.index()];
                *numbers[fact.index()].get_or_insert_with(|| model.proposition(name))
            };
            // In order, which spares the model a sort of all facts.
            facts.extend(world.facts.iter().map(&mut number));
            facts.sort_unstable();
            facts.drain(..).for_each(|fact| model.add_fact(state, fact));
            for &(class, to) in &world.edges {
                model.add_transition(state, closure.alphabet.label(class), states[to]);
            }
        }
        model.finish()
    }
}
