//! Checks that a model of the given automaton is one of the simplified automaton, with its axioms.
//!
//! Each state must imply its image by one local rule. That turns a winning strategy of the first
//! automaton into one of the second, if no good trace becomes a bad one or comes to rest. So none of the
//! rewriting that a search does is trusted. The cost is about linear.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cycles::{Arc, good_walk};
use super::flaw::RefutationFlaw;
use super::format::{ClassId, Condition, Refutation, Simplified};
use crate::automaton::{ActionSet, Automaton, StateId, TransitionCondition as Given};
use crate::budget::{Budget, LimitError};
use crate::formula::representatives;
use crate::omega::Rank;

/// The kinds of action that an automaton tells apart.
pub(super) struct Labels {
    pub is_total: bool,
    /// For each kind, the sets that it is in, in ascending order.
    sets: Vec<Vec<usize>>,
    /// For each set, its kinds.
    kinds: Vec<Vec<usize>>,
}

impl Labels {
    pub fn new(automaton: &Automaton, is_total: bool, budget: &Budget) -> Result<Self, LimitError> {
        let all = representatives(&automaton.actions.raw, budget)?;
        let sets = Vec::from_iter(all.into_iter().map(|it| it.matches));
        let mut kinds = vec![Vec::new(); automaton.actions.len()];
        for (kind, its_sets) in sets.iter().enumerate() {
            its_sets.iter().for_each(|&set| kinds[set].push(kind));
        }
        Ok(Self { is_total, sets, kinds })
    }

    pub fn is_everything(&self, set: ActionSet) -> bool {
        self.kinds[set.index()].len() == self.sets.len()
    }
}

struct Weakening<'a> {
    proof: &'a Refutation,
    simplified: &'a Simplified,
    given: &'a Automaton,
    labels: &'a Labels,
    picks: FxHashMap<StateId, StateId>,
    /// Sets, or all actions, that are known to lie within some classes.
    split: FxHashSet<(Option<ActionSet>, Vec<ClassId>)>,
    /// The steps of the given automaton's traces, with the ranks that their images meet.
    arcs: Vec<Arc>,
    budget: &'a Budget,
}

pub(super) fn check(
    proof: &Refutation,
    given: &Automaton,
    labels: &Labels,
    budget: &Budget,
) -> Result<(), RefutationFlaw> {
    let (simplified, picks) = (&proof.simplified, proof.picks.iter().copied().collect());
    let (split, arcs) = Default::default();
    let mut weakening = Weakening { proof, simplified, given, labels, picks, split, arcs, budget };
    if proof.images[given.start] != Some(simplified.start) {
        return Err(RefutationFlaw::Image(given.start));
    }
    for (q, &image) in proof.images.iter_enumerated() {
        budget.tick()?;
        if let Some(image) = image
            && !weakening.implies(q, image)?
        {
            return Err(RefutationFlaw::Image(q));
        }
    }
    if simplified.totality.is_some() != labels.is_total {
        return Err(RefutationFlaw::Totality);
    }
    if let Some(totality) = simplified.totality {
        let is_true = |q: StateId| simplified.conditions[q] == Condition::True;
        if weakening.diamonds(None, totality, is_true).is_none() {
            return Err(RefutationFlaw::Totality);
        }
    }
    if let Some(q) = good_walk(given.states.len(), weakening.arcs, budget)? {
        return Err(RefutationFlaw::Ranks(StateId::new(q)));
    }
    Ok(())
}

impl<'a> Weakening<'a> {
    fn is_false(&self, q: StateId) -> bool {
        self.proof.images[q].is_some_and(|it| self.simplified.conditions[it] == Condition::False)
    }

    /// A step of a trace, on which its image meets `rank` or rests.
    fn step(&mut self, from: StateId, to: StateId, rank: Option<Rank>) -> bool {
        // Priorities count the other way. The image counts against the proof unless it is good.
        let own = Rank::MAX - 1 - self.given.states[to].priority;
        let ranks = [Some(own), rank.map(|rank| rank + 1)];
        self.arcs.push(Arc { from: from.index(), to: to.index(), ranks });
        true
    }

    /// A step of both traces, to a state and its image.
    fn advance(&mut self, from: StateId, to: StateId) -> bool {
        self.step(from, to, self.proof.images[to].map(|image| self.simplified.ranks[image]))
    }

    fn implies(&mut self, q: StateId, image: StateId) -> Result<bool, LimitError> {
        let (images, simplified) = (&self.proof.images, self.simplified);
        let wanted = &simplified.conditions[image];
        let is_choice = matches!(wanted, Condition::Or(_)) || wanted.operands().len() == 1;
        let is_option =
            |it: StateId| is_choice && images[it].is_some_and(|it| wanted.has_operand(it));
        Ok(match (&self.given.states[q].condition, wanted) {
            (Given::False, _) | (_, Condition::True) => true,
            (Given::Literal(p, value), _) => *wanted == Condition::Literal(*p, *value),
            (&Given::Box(set, next), &Condition::Box(same, target)) => {
                set == same && images[next] == Some(target) && self.advance(q, next)
            }
            (&Given::Box(set, next), _) => {
                let must_move = self.labels.is_total && self.labels.is_everything(set);
                must_move && self.is_false(next) && self.step(q, next, None)
            }
            (&Given::Diamond(set, _), _) if self.labels.kinds[set.index()].is_empty() => true,
            (&Given::Diamond(_, next), _) if self.is_false(next) => self.step(q, next, None),
            (&Given::Diamond(set, next), _) => {
                let options = self.diamonds(Some(set), image, |it| images[next] == Some(it));
                let rank = |it: StateId| simplified.ranks[it];
                let least = |&it: &StateId| rank(it).min(images[next].map_or(0, rank));
                options.is_some_and(|all| all.iter().all(|it| self.step(q, next, Some(least(it)))))
            }
            (Given::Or(options), _) => options.iter().all(|&next| match is_option(next) {
                true => self.advance(q, next),
                false => {
                    (images[next] == Some(image) || self.is_false(next)) && self.step(q, next, None)
                }
            }),
            (conjunction, _) => {
                let mut operands = conjunction.successors().iter().copied();
                if let Some(&pick) = self.picks.get(&q) {
                    operands.any(|it| it == pick) && self.is_false(pick) && self.step(q, pick, None)
                } else if let Some(next) = operands.clone().find(|&it| is_option(it)) {
                    self.advance(q, next)
                } else if matches!(wanted, Condition::And(_)) && self.has_conjuncts(q, wanted)? {
                    true
                } else {
                    let same = operands.find(|&it| images[it] == Some(image));
                    same.is_some_and(|next| self.step(q, next, None))
                }
            }
        })
    }

    /// Whether each wanted operand is the image of one of the conjunction, or of its parts.
    fn has_conjuncts(&mut self, q: StateId, wanted: &Condition) -> Result<bool, LimitError> {
        let (mut steps, mut found) = (Vec::new(), FxHashSet::default());
        let (mut pending, mut seen) = (vec![q], FxHashSet::default());
        while let Some(part) = pending.pop() {
            let condition = &self.given.states[part].condition;
            let is_choice = matches!(condition, Given::Or(_));
            let live =
                condition.successors().iter().filter(|&&it| !(is_choice && self.is_false(it)));
            match condition {
                Given::And(_) | Given::State(_) => {}
                Given::Or(_) if live.clone().count() == 1 => {}
                _ => continue,
            }
            for &next in live {
                self.budget.tick()?;
                match self.proof.images[next] {
                    Some(image) if wanted.has_operand(image) => _ = found.insert(image),
                    Some(_) => continue,
                    None => pending.extend(seen.insert(next).then_some(next)),
                }
                steps.push((part, next));
            }
        }
        let has_all = wanted.operands().iter().all(|it| found.contains(it));
        Ok(has_all && steps.into_iter().all(|(from, to)| self.advance(from, to)))
    }

    /// The diamonds that `image` is or chooses from, if each action of the set is in the class of one.
    fn diamonds(
        &mut self,
        set: Option<ActionSet>,
        image: StateId,
        is_target: impl Fn(StateId) -> bool,
    ) -> Option<Vec<StateId>> {
        let Self { simplified, labels, .. } = *self;
        let options = match &simplified.conditions[image] {
            Condition::Or(options) => options.clone(),
            _ => vec![image],
        };
        let class = |&option: &StateId| match simplified.conditions[option] {
            Condition::Diamond(class, target) if is_target(target) => Some(class),
            _ => None,
        };
        let key = (set, options.iter().map(class).collect::<Option<Vec<_>>>()?);
        if !self.split.contains(&key) {
            let has_class = |kind: usize| {
                let is_in = |set: &ActionSet| labels.sets[kind].binary_search(&set.index()).is_ok();
                key.1.iter().any(|&class| simplified.classes[class].iter().all(is_in))
            };
            let is_split = match set {
                Some(set) => labels.kinds[set.index()].iter().copied().all(has_class),
                None => (0..labels.sets.len()).all(has_class),
            };
            is_split.then(|| self.split.insert(key))?;
        }
        Some(options)
    }
}

/// The start demands each axiom, and the axioms together hand each to all successors. So their
/// conjuncts, which this gives, hold everywhere.
pub(super) fn invariants(
    simplified: &Simplified,
    labels: &Labels,
) -> Result<FixedBitSet, RefutationFlaw> {
    let conjuncts = |mut pending: Vec<StateId>| {
        let mut seen = FixedBitSet::with_capacity(simplified.conditions.len());
        while let Some(q) = pending.pop() {
            if let (false, Condition::And(all)) = (seen.put(q.index()), &simplified.conditions[q]) {
                pending.extend(all);
            }
        }
        seen
    };
    let sent_everywhere = |q: usize| match simplified.conditions[q] {
        Condition::Box(set, target) if labels.is_everything(set) => Some(target),
        _ => None,
    };
    let at_first = conjuncts(vec![simplified.start]);
    let invariants = conjuncts(simplified.axioms.clone());
    let later = FxHashSet::from_iter(invariants.ones().filter_map(sent_everywhere));
    let stray = simplified.axioms.iter().find(|q| !at_first[q.index()] || !later.contains(q));
    stray.map_or(Ok(invariants), |&q| Err(RefutationFlaw::Axiom(q)))
}
