//! The tiles of a closure as the models of propositional clauses.
//!
//! A state's variable says that it is demanded, and implies its condition; seldom is it forced true.
//! So each clause that a real model's winning strategy respects may be added. A state is encoded when
//! it is first demanded, together with what it demands locally, so a query pays only for its part.

use index_vec::{IndexVec, index_vec};

use crate::automaton::{Proposition, StateId, TransitionCondition};
use crate::sat::alphabet::Class;
use crate::sat::closure::{Closure, local_successors};
use crate::sat::demand::Obligation;
use crate::sat::solver::{Lit, SatSolver};
use crate::sat::tile::Footprint;

#[derive(Clone, Copy)]
struct StateVariables {
    holds: Lit,
    /// Only a mark can be in focus.
    focus: Option<Lit>,
    first_option: u32,
}

pub struct Variables {
    states: IndexVec<StateId, Option<StateVariables>>,
    /// For each option of each disjunction, that it is taken.
    options: Vec<Lit>,
    propositions: IndexVec<Proposition, Option<Lit>>,
    /// Some diamond of the class is demanded.
    classes: IndexVec<Class, Option<Lit>>,
    /// No trace in focus goes on to a successor.
    pub discharge: Lit,
}

impl Variables {
    #[inline]
    fn of(&self, q: StateId) -> StateVariables {
        self.states[q].expect("a demanded state is encoded")
    }

    pub fn holds(&self, q: StateId) -> Lit {
        self.of(q).holds
    }

    #[inline]
    pub fn focus(&self, q: StateId) -> Option<Lit> {
        self.of(q).focus
    }

    #[inline]
    pub fn obligation(&self, obligation: Obligation) -> Lit {
        let state = self.of(obligation.state());
        state.focus.filter(|_| obligation.is_focused()).unwrap_or(state.holds)
    }

    /// The variables of the `count` options of a disjunction.
    #[inline]
    pub fn options(&self, q: StateId, count: usize) -> &[Lit] {
        &self.options[self.of(q).first_option as usize..][..count]
    }

    pub fn class(&self, class: Class) -> Option<Lit> {
        self.classes[class]
    }

    pub fn is_encoded(&self, q: StateId) -> bool {
        self.states[q].is_some()
    }

    /// The clause that no tile has all of the footprint.
    pub fn excluding(&self, closure: &Closure, footprint: &Footprint) -> Vec<Lit> {
        let choices = footprint.choices.iter().flat_map(|&(q, taken)| {
            let options = closure.conditions[q].successors();
            let variables = options.iter().zip(self.options(q, options.len()));
            variables.filter(move |(option, _)| **option == taken).map(|(_, &variable)| variable)
        });
        let states = footprint.states.iter().map(|&q| self.holds(q));
        states.chain(choices).map(|variable| !variable).collect()
    }
}

pub struct Encoding<'a> {
    pub solver: SatSolver<'a>,
    pub variables: Variables,
    /// The number of states encoded.
    pub size: u64,
}

impl<'a> Encoding<'a> {
    pub fn new(closure: &Closure, mut solver: SatSolver<'a>) -> Self {
        let variables = Variables {
            states: index_vec![None; closure.len()],
            options: Vec::new(),
            propositions: index_vec![None; closure.propositions.len()],
            classes: index_vec![None; closure.alphabet.class_count()],
            discharge: solver.passive_variable(),
        };
        let mut encoding = Self { solver, variables, size: 0 };
        for axiom in closure.invariants() {
            encoding.require(closure, axiom);
            encoding.solver.add([encoding.variables.holds(axiom)]);
        }
        encoding
    }

    /// Encodes `q`, if that is not done yet.
    pub fn require(&mut self, closure: &Closure, q: StateId) {
        if self.variables.states[q].is_some() {
            return;
        }
        let (mut pending, mut new) = (vec![q], Vec::new());
        while let Some(q) = pending.pop() {
            if self.variables.states[q].is_none() {
                self.declare(closure, q);
                new.push(q);
                pending.extend(local_successors(&closure.conditions[q]));
            }
        }
        self.size += new.len() as u64;
        new.into_iter().for_each(|q| self.define(closure, q));
    }

    fn declare(&mut self, closure: &Closure, q: StateId) {
        let holds = match closure.conditions[q] {
            TransitionCondition::Literal(proposition, value) => {
                let known = self.variables.propositions[proposition];
                let variable = known.unwrap_or_else(|| self.solver.variable());
                self.variables.propositions[proposition] = Some(variable);
                variable ^ !value
            }
            _ => self.solver.variable(),
        };
        let focus = closure.layers.marked(q).map(|_| self.solver.variable());
        self.variables.states[q] = Some(StateVariables { holds, focus, first_option: 0 });
    }

    fn define(&mut self, closure: &Closure, q: StateId) {
        let StateVariables { holds, focus, .. } = self.variables.of(q);
        if let Some(focus) = focus {
            self.solver.add([!focus, holds]);
        }
        if let Some(other) = closure.complements[q]
            && let Some(complement) = self.variables.states[other]
        {
            self.solver.add([!holds, !complement.holds]);
            // This lets truth propagate upwards, where the descent would have to guess it.
            if closure.is_determined[q.index()] && closure.is_determined[other.index()] {
                self.solver.add([holds, complement.holds]);
            }
        }
        let condition = &closure.conditions[q];
        let focus_towards = |next| focus.filter(|_| closure.layers.share_marks(q, next));
        match *condition {
            TransitionCondition::True | TransitionCondition::Literal(..) => {}
            TransitionCondition::False => self.solver.add([!holds]),
            TransitionCondition::State(_) | TransitionCondition::And(_) => {
                for &next in condition.successors() {
                    self.solver.add([!holds, self.variables.holds(next)]);
                    if let Some((focus, next)) = focus_towards(next).zip(self.variables.focus(next))
                    {
                        self.solver.add([!focus, next]);
                    }
                }
            }
            TransitionCondition::Or(ref options) => self.define_choice(closure, q, options),
            TransitionCondition::Box(_, target) | TransitionCondition::Diamond(_, target) => {
                if let Some(focus) = focus_towards(target) {
                    self.solver.add([!self.variables.discharge, !focus]);
                }
            }
        }
        if let TransitionCondition::Diamond(only, _) = *condition {
            let class = closure.alphabet.class_of(only);
            let used = self.variables.classes[class].unwrap_or_else(|| self.solver.variable());
            self.variables.classes[class] = Some(used);
            self.solver.add([!holds, used]);
        }
    }

    /// Inside a layer it matters which option is taken, not only which hold.
    fn define_choice(&mut self, closure: &Closure, q: StateId, options: &[StateId]) {
        let first_option = self.variables.options.len() as u32;
        let state = StateVariables { first_option, ..self.variables.of(q) };
        self.variables.states[q] = Some(state);
        for &option in options {
            let next = self.variables.of(option);
            let mut taken = next.holds;
            if closure.layers.share(q, option) {
                taken = self.solver.variable();
                self.solver.add([!taken, next.holds]);
                if let Some((focus, next)) = state.focus.zip(next.focus)
                    && closure.layers.share_marks(q, option)
                {
                    self.solver.add([!focus, !taken, next]);
                }
            }
            self.variables.options.push(taken);
        }
        let taken = self.variables.options(q, options.len());
        self.solver.add(taken.iter().copied().chain([!state.holds]));
    }
}
