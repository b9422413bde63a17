//! A Büchi word automaton that runs along one path, as states of the tree automaton.
//!
//! The comments speak of `E`; `A` is built by the same code, dually. Without fairness, each word state
//! is one fixpoint with diamonds to the others. With it, the path reaches a set of positions in which
//! it can stay fairly (Emerson and Lei, "Efficient model checking in fragments of the propositional
//! mu-calculus"): there it meets the weak constraints in turn, and breaks the `F G` of a strong one
//! only where it can go on to that one's `G F`. So k constraints cost k copies of the automaton, and
//! two priorities.

use std::collections::BTreeMap;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::regular::reaching;
use super::{Rank, Translator};
use crate::automaton::paths::{Event, Guard, PathQuantifier, RunState, Staying};
use crate::automaton::{ActionSet, Origin, StateId, TransitionCondition};
use crate::formula::{ActionFormula, Choice, LabelSet, ParseError};
use crate::interner::Interner;
use crate::omega::sorted;
use crate::word::{Alternatives, StreettPair, WordStateId};

/// A state of the word automaton, with its conditions translated.
pub(super) struct Source {
    pub is_accepting: bool,
    pub is_final: bool,
    pub component: usize,
    pub edges: Vec<(Guard, WordStateId)>,
    /// Where it accepts in a dead end, if that needs saying.
    pub at_dead_end: Option<StateId>,
}

pub(super) struct Runs<'t, 'a> {
    pub translator: &'t mut Translator<'a>,
    pub choice: Choice,
    pub at: &'t Origin,
    steps: FxHashMap<(ActionSet, StateId), StateId>,
}

/// A state of the tree automaton for each word state of one component.
type Row = FxHashMap<WordStateId, StateId>;

/// The steps that a path may take while it stays in a component.
struct Leeway<'s> {
    word: &'s IndexVec<WordStateId, Source>,
    classes: Vec<ActionClass>,
}

/// Actions that are in the same ones of some sets.
struct ActionClass {
    action: ActionSet,
    /// Its labels, if the model's are known.
    labels: Vec<usize>,
    /// Where each state may take it; `None` for everywhere.
    allowed: Option<Row>,
}

impl<'t, 'a> Runs<'t, 'a> {
    pub fn new(translator: &'t mut Translator<'a>, choice: Choice, at: &'t Origin) -> Self {
        Self { translator, choice, at, steps: FxHashMap::default() }
    }

    pub fn constant(&mut self, value: bool) -> StateId {
        let condition = TransitionCondition::constant(value == (self.choice == Choice::Some));
        self.translator.add(condition, self.at)
    }

    /// A conjunction or a disjunction, as `E` would have it.
    pub fn join(&mut self, kind: Choice, states: impl IntoIterator<Item = StateId>) -> StateId {
        match Vec::from_iter(states) {
            none if none.is_empty() => self.constant(kind.unit()),
            only if only.len() == 1 => only[0],
            all => self.translator.join(kind.dual_if(self.choice == Choice::All), all, self.at),
        }
    }

    fn open(&mut self, may_go_on: bool) -> StateId {
        let rank = if may_go_on { Rank::FairLoop } else { Rank::Loop };
        self.translator.open_loop(rank, reaching(self.choice).dual_if(may_go_on), self.at)
    }

    fn open_row(&mut self, members: &[WordStateId], may_go_on: bool) -> Row {
        members.iter().map(|&q| (q, self.open(may_go_on))).collect()
    }

    fn define(&mut self, q: StateId, kind: Choice, states: Vec<StateId>) {
        let kind = kind.dual_if(self.choice == Choice::All);
        self.translator.builder.define(q, TransitionCondition::junction(kind, states));
    }

    fn step(&mut self, action: ActionSet, goal: StateId) -> StateId {
        let condition = TransitionCondition::modality(self.choice, action, goal);
        *self.steps.entry((action, goal)).or_insert_with(|| self.translator.add(condition, self.at))
    }

    fn is_any(&self, action: ActionSet) -> bool {
        self.translator.builder.action_formula(action).is_any()
    }

    /// The transitions that all the sets follow.
    fn common(&mut self, sets: impl IntoIterator<Item = ActionSet>) -> ActionSet {
        let sets = sorted(sets.into_iter().filter(|&it| !self.is_any(it)));
        let builder = &mut self.translator.builder;
        let parts = sets.into_iter().map(|it| builder.action_formula(it).clone()).collect();
        builder.action(ActionFormula::all(parts))
    }

    /// The states for "a path from here is accepted", with no formula yet.
    pub fn quantifier(
        &mut self,
        word: IndexVec<WordStateId, Source>,
        acceptance: Option<Alternatives<Event>>,
    ) -> Result<PathQuantifier, ParseError> {
        let is_plain = acceptance.is_none();
        let is_done = |q: WordStateId| is_plain && word[q].is_final;
        let has_path: IndexVec<WordStateId, _> = (word.iter_enumerated())
            .map(|(q, state)| match is_done(q) {
                true => self.constant(true),
                false => self.open(is_plain && state.is_accepting),
            })
            .collect();
        let mut staying: IndexVec<WordStateId, Vec<Staying>> =
            word.iter().map(|_| Vec::new()).collect();
        let order = sorted(word.indices().map(|q| (word[q].component, q)));
        for members in order.chunk_by(|a, b| a.0 == b.0) {
            let members: Vec<_> = members.iter().map(|it| it.1).collect();
            let can_accept = members.iter().any(|&q| word[q].is_accepting);
            for pairs in acceptance.iter().flatten().filter(|_| can_accept) {
                let all = self.staying(&word, &members, pairs)?;
                members.iter().zip(all).for_each(|(&q, it)| staying[q].push(it));
            }
        }
        let (any, never) = (self.common([]), self.constant(false));
        let is_stuck = TransitionCondition::modality(self.choice.dual(), any, never);
        let is_stuck = self.translator.add(is_stuck, self.at);
        for (q, state) in word.iter_enumerated().filter(|it| !is_done(it.0)) {
            let mut ways: Vec<_> = staying[q].iter().map(|it| it.has_path).collect();
            for &(Guard { holds, action }, to) in &state.edges {
                self.translator.tick(self.at)?;
                let is_over = is_done(to) && self.is_any(action);
                let step = (!is_over).then(|| self.step(action, has_path[to]));
                ways.push(self.join(Choice::All, holds.into_iter().chain(step)));
            }
            ways.extend(state.at_dead_end.map(|it| self.join(Choice::All, [it, is_stuck])));
            self.define(has_path[q], Choice::Some, ways);
        }
        let state = self.translator.add(TransitionCondition::State(has_path.raw[0]), self.at);
        let run = word.into_iter().zip(has_path).zip(staying).map(|((it, has_path), staying)| {
            let Source { is_accepting, is_final, component, edges, .. } = it;
            RunState { is_accepting, is_final, component, edges, has_path, staying }
        });
        let (choice, may_end) = (self.choice, self.translator.options.fair.is_empty());
        Ok(PathQuantifier { state, choice, run: run.collect(), acceptance, may_end, formula: None })
    }

    /// For each member of a component, the states of the paths that stay in it and meet the pairs.
    fn staying(
        &mut self,
        word: &IndexVec<WordStateId, Source>,
        members: &[WordStateId],
        pairs: &[StreettPair<Event>],
    ) -> Result<Vec<Staying>, ParseError> {
        let live = self.open_row(members, true);
        let renewals: Vec<Option<Row>> = (pairs.iter())
            .map(|pair| (!pair.stays.guards.is_empty()).then(|| self.open_row(members, false)))
            .collect();
        let strong: Vec<_> = pairs
            .iter()
            .zip(&renewals)
            .filter_map(|(pair, row)| Some((pair, row.as_ref()?)))
            .collect();
        let leeway = Leeway { word, classes: self.allowed(members, &strong)? };
        for (pair, row) in strong {
            self.seek(&leeway, members, |_| &pair.recurs.guards, row, &live)?;
        }
        let mut round = live.clone();
        for pair in pairs.iter().rev().filter(|pair| pair.stays.guards.is_empty()) {
            let row = self.open_row(members, false);
            self.seek(&leeway, members, |_| &pair.recurs.guards, &row, &round)?;
            round = row;
        }
        if members.iter().any(|&q| !word[q].is_accepting) {
            let (row, always) =
                (self.open_row(members, false), [Guard { holds: None, action: self.common([]) }]);
            self.seek(
                &leeway,
                members,
                |q| &always[..usize::from(word[q].is_accepting)],
                &row,
                &round,
            )?;
            round = row;
        }
        let mut all = Vec::new();
        for q in members {
            let ways = self.moves(&leeway, *q, None, &round)?;
            self.define(live[q], Choice::Some, ways);
            let renewals = renewals.iter().map(|row| row.as_ref().map(|row| row[q])).collect();
            all.push(Staying { has_path: live[q], renewals });
        }
        Ok(all)
    }

    /// For each class of actions, where such a step keeps the `F G` of each strong pair or leaves the
    /// pair a way to recur.
    fn allowed(
        &mut self,
        members: &[WordStateId],
        strong: &[(&StreettPair<Event>, &Row)],
    ) -> Result<Vec<ActionClass>, ParseError> {
        let guards = strong.iter().flat_map(|it| &it.0.stays.guards);
        let sets = Interner::from_iter(guards.map(|it| it.action).filter(|&it| !self.is_any(it)));
        let mut classes = Vec::new();
        for (class, labels) in self.classes(&sets)? {
            let builder = &mut self.translator.builder;
            let literal = |(&set, &is_in): (&ActionSet, &bool)| {
                let formula = builder.action_formula(set);
                if is_in { formula.clone() } else { formula.negated() }
            };
            let action = ActionFormula::all(sets.iter().zip(&class).map(literal).collect());
            let action = builder.action(action);
            let fits = |guard: &&Guard| sets.get_index_of(&guard.action).is_none_or(|it| class[it]);
            let open: Vec<(Vec<_>, _)> = (strong.iter())
                .filter_map(|(pair, row)| {
                    let holds = pair.stays.guards.iter().filter(fits).map(|guard| guard.holds);
                    Some((holds.collect::<Option<_>>()?, row))
                })
                .collect();
            let row = (!open.is_empty()).then(|| self.open_row(members, true));
            for q in members.iter().filter(|_| row.is_some()) {
                self.translator.tick(self.at)?;
                let demands = (open.iter())
                    .map(|(stays, row)| {
                        self.join(Choice::Some, stays.iter().copied().chain([row[q]]))
                    })
                    .collect();
                self.define(row.as_ref().expect("it has demands")[q], Choice::All, demands);
            }
            classes.push(ActionClass { action, labels, allowed: row });
        }
        Ok(classes)
    }

    /// Which of the sets a transition can be in at once: as the model's labels are, or in any way.
    fn classes(
        &mut self,
        sets: &Interner<ActionSet>,
    ) -> Result<BTreeMap<Vec<bool>, Vec<usize>>, ParseError> {
        if let Some(labels) = self.translator.options.labels.filter(|_| !sets.is_empty()) {
            let formula = |&set: &ActionSet| self.translator.builder.action_formula(set).clone();
            let matches = LabelSet::matching(&Vec::from_iter(sets.iter().map(formula)), labels);
            let mut classes = BTreeMap::<_, Vec<_>>::new();
            for label in 0..labels.len() {
                classes
                    .entry(matches.iter().map(|it| it.contains(label)).collect())
                    .or_default()
                    .push(label);
            }
            return Ok(classes);
        }
        let equations = Vec::from_iter(sets.iter().map(|&set| self.equation(set)));
        let is_possible = |class: &Vec<bool>| {
            let mut values = FxHashMap::default();
            let mut met = equations.iter().zip(class).filter_map(|(it, &is_in)| {
                it.filter(|&(_, is_positive)| is_positive == is_in).map(|it| it.0)
            });
            met.all(|(term, value)| *values.entry(term).or_insert(value) == value)
        };
        (0..sets.len()).try_fold(BTreeMap::from([(Vec::new(), Vec::new())]), |classes, _| {
            let longer =
                classes.keys().flat_map(|it| [false, true].map(|last| [it, &[last][..]].concat()));
            (longer.filter(is_possible))
                .map(|class| self.translator.tick(self.at).map(|()| (class, Vec::new())))
                .collect()
        })
    }

    /// The equation that a set stands for, and whether it is not negated.
    fn equation(&self, set: ActionSet) -> Option<((usize, usize), bool)> {
        let equations = self.translator.options.equations?;
        self.translator.builder.action_formula(set).fold(
            |name| Some((*equations.get(name)?, true)),
            |operand| operand.map(|(equation, is_positive)| (equation, !is_positive)),
            |_, _| None,
        )
    }

    /// Defines `row` as the way to an event, and from there on to `then`.
    fn seek<'g>(
        &mut self,
        leeway: &Leeway,
        members: &[WordStateId],
        event: impl Fn(WordStateId) -> &'g [Guard],
        row: &Row,
        then: &Row,
    ) -> Result<(), ParseError> {
        for &q in members {
            let mut ways = Vec::new();
            for &Guard { holds, action } in event(q) {
                let onward = match self.is_any(action) {
                    true => vec![then[&q]],
                    false => self.moves(leeway, q, Some(action), then)?,
                };
                let onward = self.join(Choice::Some, onward);
                ways.push(self.join(Choice::All, holds.into_iter().chain([onward])));
            }
            ways.extend(self.moves(leeway, q, None, row)?);
            self.define(row[&q], Choice::Some, ways);
        }
        Ok(())
    }

    /// The ways to take one allowed step from `q` into `row`.
    fn moves(
        &mut self,
        leeway: &Leeway,
        q: WordStateId,
        only: Option<ActionSet>,
        row: &Row,
    ) -> Result<Vec<StateId>, ParseError> {
        let mut ways = Vec::new();
        let labels = self.translator.options.labels.filter(|_| leeway.classes.len() > 1);
        let matching = only.zip(labels).map(|(only, labels)| {
            let formula = self.translator.builder.action_formula(only);
            LabelSet::matching(std::slice::from_ref(formula), labels).swap_remove(0)
        });
        for ActionClass { action: class, labels, allowed } in &leeway.classes {
            if matching.as_ref().is_some_and(|set| !labels.iter().any(|&it| set.contains(it))) {
                continue;
            }
            for (guard, to) in &leeway.word[q].edges {
                self.translator.tick(self.at)?;
                let Some(&goal) = row.get(to) else { continue };
                let action = self.common([guard.action, *class].into_iter().chain(only));
                let (allowed, step) =
                    (allowed.as_ref().map(|row| row[&q]), self.step(action, goal));
                ways.push(
                    self.join(Choice::All, guard.holds.into_iter().chain(allowed).chain([step])),
                );
            }
        }
        Ok(ways)
    }
}
