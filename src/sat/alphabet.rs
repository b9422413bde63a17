//! The finitely many kinds of transition that an automaton can tell apart.
//!
//! Each class of actions also gets an action set of its own, after those of the automaton, so that
//! a diamond can name exactly one class.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use crate::automaton::{ActionSet, Automaton};
use crate::budget::{Budget, LimitError};
use crate::formula::{ActionFormula, representatives};

index_vec::define_index_type! {
    /// The actions that satisfy the same action formulas.
    pub struct Class = u32;
}

#[derive(Debug)]
pub struct Alphabet {
    labels: IndexVec<Class, String>,
    /// Sorted.
    sets: IndexVec<Class, Vec<ActionSet>>,
    members: IndexVec<ActionSet, Vec<Class>>,
    any: ActionSet,
}

impl Alphabet {
    pub fn new(automaton: &Automaton, budget: &Budget) -> Result<Self, LimitError> {
        let mut formulas = automaton.actions.clone();
        let any = formulas.position(ActionFormula::is_any);
        let any = any.unwrap_or_else(|| formulas.push(ActionFormula::any()));
        let mut members = index_vec![Vec::new(); formulas.len()];
        let (mut labels, mut sets) = (IndexVec::new(), IndexVec::new());
        for representative in representatives(&formulas.raw, budget)? {
            let class: Class = labels.push(representative.label);
            let matches: Vec<_> = representative.matches.into_iter().map(ActionSet::new).collect();
            matches.iter().for_each(|&set| members[set].push(class));
            sets.push(matches);
        }
        members.extend(labels.indices().map(|class| vec![class]));
        Ok(Self { labels, sets, members, any })
    }

    pub fn class_count(&self) -> usize {
        self.labels.len()
    }

    pub fn classes(&self) -> impl Iterator<Item = Class> + use<> {
        (0..self.class_count()).map(Class::new)
    }

    pub fn set_count(&self) -> usize {
        self.members.len()
    }

    /// The text of an action of the class; empty for a transition without one.
    pub fn label(&self, class: Class) -> &str {
        &self.labels[class]
    }

    pub fn any(&self) -> ActionSet {
        self.any
    }

    pub fn is_everything(&self, set: ActionSet) -> bool {
        self.members[set].len() == self.class_count()
    }

    pub fn members(&self, set: ActionSet) -> &[Class] {
        &self.members[set]
    }

    /// The sets of the automaton that hold the class.
    pub fn sets(&self, class: Class) -> &[ActionSet] {
        &self.sets[class]
    }

    #[inline]
    pub fn holds(&self, set: ActionSet, class: Class) -> bool {
        self.sets[class].binary_search(&set).is_ok()
    }

    pub fn only(&self, class: Class) -> ActionSet {
        ActionSet::new(self.members.len() - self.class_count() + class.index())
    }

    /// The inverse of [`Self::only`].
    #[inline]
    pub fn class_of(&self, only: ActionSet) -> Class {
        self.members[only][0]
    }

    /// The members of `set` that wake the fewest of the `boxed` sets. No diamond needs the others.
    pub fn quietest(
        &self,
        set: ActionSet,
        boxed: &FixedBitSet,
        budget: &Budget,
    ) -> Result<Vec<Class>, LimitError> {
        let woken = |class: Class| self.sets[class].iter().filter(|it| boxed.contains(it.index()));
        let mut members = self.members[set].clone();
        members.sort_by_cached_key(|&class| woken(class).count());
        let mut kept: Vec<Class> = Vec::new();
        for class in members {
            budget.tick()?;
            let wakes = |&set| self.holds(set, class);
            if !kept.iter().any(|&quieter| woken(quieter).all(wakes)) {
                kept.push(class);
            }
        }
        Ok(kept)
    }
}
