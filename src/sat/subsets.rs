//! Sets of obligations in a trie (Savnik, 2013), for the question: is one of them a subset of this
//! demand?
//!
//! A query visits only those prefixes that the demand contains. Every leaf is a stored set.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

use super::demand::{Demand, Obligation};
use crate::automaton::StateId;

index_vec::define_index_type! {
    /// The place of a stored set. It is used again once that set is removed.
    pub struct Entry = u32;
}

const ROOT: Entry = Entry::from_raw_unchecked(0);

struct Node<T> {
    key: Obligation,
    parent: Entry,
    /// Sorted by key. A key repeats only where a set is stored more than once.
    children: SmallVec<[(Obligation, Entry); 2]>,
    value: Option<T>,
}

impl<T> Node<T> {
    fn new(key: Obligation, parent: Entry) -> Self {
        Self { key, parent, children: SmallVec::new(), value: None }
    }

    fn first_with(&self, key: Obligation) -> usize {
        self.children.partition_point(|child| child.0 < key)
    }

    fn children_with(&self, key: Obligation) -> impl Iterator<Item = Entry> {
        let rest = self.children[self.first_with(key)..].iter();
        rest.take_while(move |child| child.0 == key).map(|child| child.1)
    }
}

pub struct Subsets<T> {
    nodes: IndexVec<Entry, Node<T>>,
    free: Vec<Entry>,
    wanted: FixedBitSet,
    pending: Vec<Entry>,
}

impl<T: Copy> Subsets<T> {
    /// For obligations about so many states.
    pub fn new(states: usize) -> Self {
        let root = Node::new(Obligation::plain(StateId::new(0)), ROOT);
        let wanted = FixedBitSet::with_capacity(2 * states);
        Self { nodes: index_vec![root], free: Vec::new(), wanted, pending: Vec::new() }
    }

    /// A set may be stored several times, unless it is empty.
    pub fn insert(&mut self, set: &Demand, value: T) -> Entry {
        let mut at = ROOT;
        for (depth, key) in set.iter().enumerate() {
            let fits = |&child: &Entry| depth + 1 < set.len() || self.nodes[child].value.is_none();
            let known = self.nodes[at].children_with(key).find(fits);
            at = known.unwrap_or_else(|| self.add_child(at, key));
        }
        self.nodes[at].value = Some(value);
        at
    }

    fn add_child(&mut self, parent: Entry, key: Obligation) -> Entry {
        let entry = match self.free.pop() {
            Some(entry) => {
                self.nodes[entry] = Node::new(key, parent);
                entry
            }
            None => self.nodes.push(Node::new(key, parent)),
        };
        let parent = &mut self.nodes[parent];
        parent.children.insert(parent.first_with(key), (key, entry));
        entry
    }

    pub fn remove(&mut self, mut entry: Entry) {
        self.nodes[entry].value = None;
        while entry != ROOT
            && let Node { parent, ref children, value: None, .. } = self.nodes[entry]
            && children.is_empty()
        {
            self.nodes[parent].children.retain(|child| child.1 != entry);
            self.free.push(entry);
            entry = parent;
        }
    }

    /// The entry of some stored subset of `demand`, with its value.
    pub fn find(&mut self, demand: &Demand) -> Option<(Entry, T)> {
        let Self { nodes, wanted, pending, .. } = self;
        if nodes[ROOT].children.is_empty() {
            return nodes[ROOT].value.map(|value| (ROOT, value));
        }
        demand.iter().for_each(|it| wanted.insert(it.index()));
        pending.clear();
        pending.push(ROOT);
        let mut found = None;
        while let Some(at) = pending.pop() {
            let node = &nodes[at];
            if let Some(value) = node.value {
                found = Some((at, value));
                break;
            } else if node.children.len() > 8 * demand.len() {
                pending.extend(demand.iter().flat_map(|key| node.children_with(key)));
            } else {
                let children = node.children.iter().filter(|it| wanted.contains(it.0.index()));
                children.for_each(|child| pending.push(child.1));
            }
        }
        demand.iter().for_each(|it| wanted.remove(it.index()));
        found
    }

    pub fn set(&self, entry: Entry) -> Demand {
        let path = std::iter::successors(Some(entry), |&it| Some(self.nodes[it].parent));
        path.take_while(|&it| it != ROOT).map(|it| self.nodes[it].key).collect()
    }
}
