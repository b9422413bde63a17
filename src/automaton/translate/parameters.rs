//! Fixpoints with parameters: a state for each list of values that a call gives them.
//!
//! An instance waits until something needs it. Without a model all are needed. With one, only those that
//! a play can reach, since `X(n + 1)` is often finite only because the model is; the others stay `false`,
//! and the automaton is *partial*. A term without a value waits in the same way, and is an error if reached.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::reach::Reach;
use super::scopes::{Frame, Instances, Parameters, Scope, Waiting};
use super::{Rank, Translator};
use crate::automaton::{Automaton, Origin, StateId, TransitionCondition};
use crate::budget::LimitError;
use crate::diagnostic::abridged;
use crate::formula::{Choice, DataError, FormulaError, Kind, NodeId, ParseError};

/// With no more instances than this, all are built, whatever the model.
const FEW_INSTANCES: usize = 64;

impl Translator<'_> {
    /// The instance that a call names. A binder is a call with its initial values.
    pub(super) fn call(
        &mut self,
        call: NodeId,
        callee: NodeId,
        at: &Origin,
    ) -> Result<StateId, ParseError> {
        let formula = self.property.formula();
        let arguments = self.valuation.computation()?.arguments(call)?;
        let number = if let Kind::Variable(variable) = formula.kind(callee) {
            self.frames[variable].scope.expect("its binder has parameters")
        } else {
            let (frames, environment) =
                (self.frames.clone(), self.valuation.computation()?.environment().clone());
            let (origin, values, states) =
                (self.binder_origin(callee, at), self.values.clone(), IndexMap::default());
            let number = self.parameters.scopes.len();
            self.parameters.scopes.push(Scope {
                binder: callee,
                origin,
                depth: self.depth,
                frames,
                environment,
                values,
                states,
            });
            let Kind::Fixpoint(_, variable, _) = *formula.kind(callee) else {
                unreachable!("it is a binder")
            };
            self.enter(variable, None);
            let frame = Frame { scope: Some(number), ..self.frames[&variable].clone() };
            self.parameters.scopes[number].frames.insert(variable, frame);
            number
        };
        let scope = &self.parameters.scopes[number];
        if let Some(&known) = scope.states.get(&arguments) {
            return Ok(known);
        }
        let Kind::Fixpoint(fixpoint, ..) = *formula.kind(scope.binder) else {
            unreachable!("it is a binder")
        };
        let computation = self.valuation.computation()?;
        let shown = formula.parameters(scope.binder).iter().zip(&arguments);
        let shown = shown.map(|(&it, &value)| {
            format!("{} = {}", formula.variables[it].name, computation.excerpt(value))
        });
        let shown =
            Vec::from_iter(scope.values.iter().map(ToString::to_string).chain(shown)).join(", ");
        let (rank, index) = (Rank::Binder(scope.depth), scope.states.len());
        let origin = Origin { values: Some(abridged(&shown).into()), ..scope.origin.clone() };
        let q = self.open_loop(rank, fixpoint.dual_if(origin.negated), &origin);
        self.parameters.scopes[number].states.insert(arguments, q);
        Ok(self.wait(q, Waiting::Instance(number, index)))
    }

    fn binder_origin(&self, binder: NodeId, at: &Origin) -> Origin {
        let formula = self.property.formula();
        let Kind::Fixpoint(_, variable, _) = *formula.kind(binder) else {
            unreachable!("it is a binder")
        };
        let name = Some(formula.variables[variable].name.as_str().into());
        Origin { whole: true, is_instance: true, name, ..at.clone() }
    }

    fn wait(&mut self, q: StateId, why: Waiting) -> StateId {
        self.parameters.waiting.insert(q, why);
        self.parameters.queue.push(q);
        q
    }

    /// A state that stands for a term without a value, if that is why there is none.
    pub(super) fn unless_undefined(
        &mut self,
        state: Result<StateId, ParseError>,
    ) -> Result<StateId, ParseError> {
        match state {
            Err(error)
                if matches!(error.problem, FormulaError::Data(DataError::Undefined { .. })) =>
            {
                let q = self.builder.add(TransitionCondition::False, 0, None);
                Ok(self.wait(q, Waiting::Undefined(error)))
            }
            other => other,
        }
    }

    fn instantiate(&mut self, q: StateId) -> Result<(), ParseError> {
        let (number, index) = match self.parameters.waiting.remove(&q) {
            Some(Waiting::Instance(number, index)) => (number, index),
            Some(Waiting::Undefined(error)) => return Err(error),
            None => return Ok(()),
        };
        let (formula, scope) = (self.property.formula(), &self.parameters.scopes[number]);
        let Kind::Fixpoint(_, _, body) = *formula.kind(scope.binder) else {
            unreachable!("it is a binder")
        };
        let (parameters, negated) = (formula.parameters(scope.binder), scope.origin.negated);
        let environment = self.valuation.computation()?.environment();
        environment.clone_from(&scope.environment);
        environment.extend(
            parameters
                .iter()
                .copied()
                .zip(scope.states.get_index(index).into_iter().flat_map(|it| it.0).copied()),
        );
        self.frames.clone_from(&scope.frames);
        self.depth = scope.depth + 1;
        self.values = self.builder.states[q].origin.as_ref().and_then(|it| it.values.clone());
        parameters.iter().for_each(|&it| self.enter(it, None));
        let body = self.state(body, negated)?;
        self.builder.define(q, TransitionCondition::State(body));
        self.budget.tick().map_err(|limit| FormulaError::Limit(limit).at(self.property.place()))
    }

    /// The automaton from `start`, with the instances that it needs.
    pub(super) fn finish(&mut self, start: StateId) -> Result<Automaton, ParseError> {
        self.complete(start).map_err(|error| match error.problem {
            FormulaError::Limit(limit) => self.growth(limit).unwrap_or(error),
            FormulaError::TooManyInstances => self.growth(LimitError::Size).unwrap_or(error),
            _ => error,
        })?;
        Ok(std::mem::take(&mut self.builder).finish(start))
    }

    pub(super) fn is_partial(&self) -> bool {
        !self.parameters.waiting.is_empty()
    }

    fn complete(&mut self, start: StateId) -> Result<(), ParseError> {
        let exhausted = |limit| FormulaError::Limit(limit).at(self.property.place());
        if let (Instances::Reached, Some(system)) = (self.instances, self.options.system) {
            let mut reach = Reach::new(system, start, self.budget);
            loop {
                let Parameters { waiting, guarded, .. } = &self.parameters;
                match reach
                    .next(&self.builder, |q| waiting.contains_key(&q), guarded)
                    .map_err(exhausted)?
                {
                    Some(q) => self.instantiate(q)?,
                    None => return Ok(()),
                }
            }
        }
        let mut done = 0;
        while let Some(&q) = self.parameters.queue.get(done) {
            done += 1;
            if self.instances == Instances::Few && done > FEW_INSTANCES {
                return Err(exhausted(LimitError::Size));
            }
            self.instantiate(q)?;
        }
        Ok(())
    }

    /// Names the parameter that has had the most values.
    fn growth(&mut self, limit: LimitError) -> Option<ParseError> {
        let (formula, scope) = (
            self.property.formula(),
            self.parameters.scopes.iter().max_by_key(|it| it.states.len())?,
        );
        let count = |&(index, _): &(usize, _)| {
            FxHashSet::from_iter(scope.states.keys().map(|it| it[index])).len()
        };
        let widest = formula.parameters(scope.binder).iter().enumerate().max_by_key(count)?;
        let latest =
            abridged(&self.valuation.computation().ok()?.excerpt(scope.states.last()?.0[widest.0]))
                .into();
        let [name, fixpoint] = [&formula.variables[*widest.1].name, scope.origin.name.as_deref()?]
            .map(|it| abridged(it).into());
        let error = DataError::Growth { name, fixpoint, count: count(&widest), latest, limit };
        Some(FormulaError::Data(error).at(formula.binder(*widest.1)))
    }

    /// A junction in a formula with data. If conditions decide it, the other operands are not looked at.
    pub(super) fn computed_junction(
        &mut self,
        choice: Choice,
        operands: &[(NodeId, bool)],
        at: &Origin,
    ) -> Result<StateId, ParseError> {
        for &(node, negated) in operands {
            if self
                .valuation
                .computation()?
                .decided(node)?
                .is_some_and(|it| (it != negated) != choice.unit())
            {
                let only = self.state(node, negated)?;
                return Ok(self.join(choice, [only], at));
            }
        }
        let mut states: Vec<_> =
            operands.iter().map(|it| self.state(it.0, it.1)).collect::<Result<_, _>>()?;
        let is_guard = Vec::from_iter(
            operands
                .iter()
                .map(|it| self.instances == Instances::Reached && self.is_guard(it.0, 1)),
        );
        let guards = operands.iter().zip(&is_guard).filter(|it| *it.1).map(|it| *it.0);
        let mut opposites = Vec::new();
        for (node, negated) in guards {
            if self.valuation.computation()?.decided(node)?.is_none() {
                opposites.push(self.state(node, !negated)?);
            }
        }
        // `g & f` becomes `g & (!g | f)`. Where g fails, no strategy then goes into f, and no search need.
        for (state, _) in
            states.iter_mut().zip(is_guard).filter(|it| !it.1 && !opposites.is_empty())
        {
            let either =
                TransitionCondition::junction(choice.dual(), [&opposites[..], &[*state]].concat());
            *state = self.builder.add(either, 0, None);
            self.parameters.guarded.insert(*state);
        }
        Ok(self.join(choice, states, at))
    }

    /// Whether it is decided by a state and so many steps from there.
    fn is_guard(&self, node: NodeId, steps: usize) -> bool {
        let formula = self.property.formula();
        crate::formula::deeper(|| match *formula.kind(node) {
            Kind::Constant(_) | Kind::Proposition(_) | Kind::Val(_) => true,
            Kind::Modality(_, path, operand) => {
                steps > 0 && !formula.kind(path).is_regular() && self.is_guard(operand, steps - 1)
            }
            ref kind @ (Kind::Not(_) | Kind::Junction(..) | Kind::Implies(..) | Kind::Iff(..)) => {
                kind.operands().into_iter().all(|it| self.is_guard(it, steps))
            }
            _ => false,
        })
    }
}
