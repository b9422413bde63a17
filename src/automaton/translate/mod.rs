//! From a property to its automaton, with a few states for each subformula and sign.
//!
//! Negations are pushed to the propositions on the way down. Every cycle passes the state of a
//! fixpoint, and outer fixpoints outrank inner ones; [`AutomatonBuilder::finish`] then reduces these
//! ranks to the priorities that the alternation needs. Only quantifiers over data and
//! over the paths of LTL make it more than linear.

mod constraint;
mod ctl;
mod parameters;
mod quantifier;
mod reach;
mod regular;
mod runs;
mod scopes;
mod words;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use self::reach::System;
use self::scopes::{Frame, Instances, Parameters};
use super::paths::Event;
use super::{Automaton, AutomatonBuilder, Operator, Origin, StateId, TransitionCondition};
use crate::budget::Budget;
use crate::diagnostic::{Diagnostic, Place, abridged};
use crate::formula::{
    Choice, DEEPEST_NESTING, DataError, Fixpoint, FormulaError, Kind, NodeId, ParseError, Property,
    Valuation, VariableId, Vocabulary, deeper,
};
use crate::word::{Alternatives, Replacement};

/// What a translation depends on, beside the property.
#[derive(Clone, Copy, Debug, Default)]
pub struct Translation<'a> {
    /// The model that quantifiers take their values from, and that names are looked up in.
    pub model: Option<&'a Vocabulary<'a>>,
    /// The model's labels, if each transition has just one and is matched by its text.
    pub labels: Option<&'a [String]>,
    /// What is known of the actions of a model with variables.
    pub equations: Option<&'a Equations>,
    /// If it is given, a fixpoint with parameters gets only the instances that plays on it reach.
    pub system: Option<System<'a>>,
    /// If there are any, quantifiers range over the infinite paths that satisfy them all.
    pub fair: &'a [Constraint],
    /// Gives equal subformulas states of their own, so that each state has one place in the text.
    pub apart: bool,
    /// Keeps what it takes to explain a path quantifier.
    pub is_explained: bool,
    /// It needs `apart`.
    pub replaced: Option<Replacement>,
    /// Word automata can be exponential.
    pub budget: Option<&'a Budget>,
}

/// The actions that say that some term has some value, with a number for each of the two. No step
/// matches two that give one term different values.
pub type Equations = FxHashMap<String, (usize, usize)>;

/// What a fair path must satisfy.
#[derive(Clone, Debug)]
pub struct Constraint {
    automaton: Automaton,
    /// On the states and actions of the automaton. `None` for a state formula, which is the
    /// automaton's start, and must hold infinitely often.
    alternatives: Option<Alternatives<Event>>,
    place: Place,
}

#[derive(Clone, Debug)]
pub struct Translated {
    pub automaton: Automaton,
    /// It is right only in the positions that plays on the system reach.
    pub is_partial: bool,
    /// Warnings of names that the model lacks, and notes on the values of variables.
    pub notes: Vec<Diagnostic>,
}

impl Property {
    pub fn automaton(&self, options: &Translation) -> Result<Translated, ParseError> {
        self.translate(options, false)
    }

    /// The shape of the automaton, which needs no model: each quantifier has one instance, each
    /// path operator one state, and data that cannot be evaluated is left as it is. It does not have
    /// the property's language.
    pub fn outline(&self) -> Result<Automaton, ParseError> {
        Ok(self.translate(&Translation::default(), true)?.automaton)
    }

    fn translate(&self, options: &Translation, is_outline: bool) -> Result<Translated, ParseError> {
        let ((automaton, is_partial), notes) =
            Translator::with(self, options, is_outline, |translator| {
                translator.equations()?;
                let start = translator.state(self.root(), false)?;
                Ok((translator.finish(start)?, translator.is_partial()))
            })?;
        Ok(Translated { automaton, is_partial, notes })
    }
}

/// How far out a fixpoint stands. Two loops of operators share a cycle only through a binder.
#[derive(Clone, Copy)]
enum Rank {
    /// The loop of a star or of an operator of CTL.
    Loop,
    /// The loop around all the fairness constraints.
    FairLoop,
    /// A binder inside so many others.
    Binder(usize),
    /// An equation, above so many other priorities.
    Equation(usize),
}

impl Rank {
    fn priority(self, fixpoint: Fixpoint) -> u32 {
        let rank = match self {
            Self::Loop => 1,
            Self::FairLoop => 2,
            Self::Binder(depth) => 3 + DEEPEST_NESTING - depth,
            Self::Equation(above) => 4 + DEEPEST_NESTING + above,
        };
        2 * rank as u32 + u32::from(fixpoint == Fixpoint::Least)
    }
}

/// The states that the fair forms of one path quantifier share.
#[derive(Clone)]
struct Fairness {
    /// `None` unless all are state formulas.
    constraints: Option<Vec<StateId>>,
    /// A fair path starts here.
    has_path: StateId,
}

struct Translator<'a> {
    property: &'a Property,
    options: &'a Translation<'a>,
    is_outline: bool,
    instances: Instances,
    parameters: Parameters,
    budget: &'a Budget,
    builder: AutomatonBuilder,
    valuation: Valuation<'a>,
    frames: FxHashMap<VariableId, Frame>,
    frame_count: usize,
    /// The values of the quantifiers that are open.
    values: Option<Arc<str>>,
    /// How many binders are open.
    depth: usize,
    /// The state of each shape, sign and frame of its innermost free variable.
    done: FxHashMap<(u32, bool, Option<usize>), StateId>,
    /// For `A` and for `E`, once they are needed.
    fairness: [Option<Fairness>; 2],
    alternatives: [Option<Alternatives<Event>>; 2],
}

impl Translator<'_> {
    /// What `build` makes of a property, and the notes on its text.
    fn with<T>(
        property: &Property,
        options: &Translation,
        is_outline: bool,
        build: impl Fn(&mut Translator) -> Result<T, ParseError>,
    ) -> Result<(T, Vec<Diagnostic>), ParseError> {
        let attempt = |instances| Self::attempt(property, options, (is_outline, instances), &build);
        let first = match (is_outline || !property.computes()).then(|| attempt(Instances::None)) {
            Some(Err(error)) if error.problem.needs_computation() => Some(error),
            Some(found) => return found,
            None => None,
        };
        let found = match options.system {
            Some(_) => attempt(Instances::Few).or_else(|_| attempt(Instances::Reached)),
            None => attempt(Instances::All),
        };
        // Where both ways lack the values of a variable, the first says better why.
        found.map_err(|second| match (first, &second.problem) {
            (Some(first), FormulaError::Data(DataError::Unbounded { .. }))
                if matches!(first.problem, FormulaError::UnknownValues { .. }) =>
            {
                first
            }
            _ => second,
        })
    }

    fn attempt<T>(
        property: &Property,
        options: &Translation,
        (is_outline, instances): (bool, Instances),
        build: impl Fn(&mut Translator) -> Result<T, ParseError>,
    ) -> Result<(T, Vec<Diagnostic>), ParseError> {
        let unlimited = Budget::unlimited();
        let mut translator = Translator {
            property,
            options,
            is_outline,
            instances,
            parameters: Parameters::default(),
            budget: options.budget.unwrap_or(&unlimited),
            builder: AutomatonBuilder::default(),
            valuation: Valuation::new(property, options.model),
            frames: FxHashMap::default(),
            frame_count: 0,
            values: None,
            depth: 0,
            done: FxHashMap::default(),
            fairness: [None, None],
            alternatives: [None, None],
        };
        if instances != Instances::None {
            translator.valuation.compute(translator.budget)?;
        }
        let built = build(&mut translator)?;
        Ok((built, translator.valuation.into_notes()))
    }

    fn tick(&self, at: &Origin) -> Result<(), ParseError> {
        self.budget.tick().map_err(|limit| FormulaError::Limit(limit).at(at.place.clone()))
    }

    fn equations(&mut self) -> Result<(), ParseError> {
        let formula = self.property.formula();
        let mut priorities: Vec<_> = formula.equations.iter().map(|it| it.priority).collect();
        priorities.sort_unstable();
        let mut states = Vec::new();
        for equation in &formula.equations {
            let rank = Rank::Equation(priorities.partition_point(|&it| it < equation.priority));
            let fixpoint = Fixpoint::Greatest.dual_if(equation.priority % 2 == 1);
            let place = formula.binder(equation.state);
            let name = Some(formula.variables[equation.state].name.as_str().into());
            let origin = Origin {
                place,
                operator: Operator::Equation,
                negated: false,
                whole: true,
                name,
                values: None,
                is_instance: false,
            };
            let q = self.open_loop(rank, fixpoint, &origin);
            self.enter(equation.state, Some(q));
            states.push(q);
        }
        for (equation, q) in formula.equations.iter().zip(states) {
            let body = self.state(equation.condition, false)?;
            // An equation takes over the outermost operator, so a basic automaton gains no state.
            let condition = match &self.builder.states[body] {
                operator if operator.priority == 0 => operator.condition.clone(),
                _ => TransitionCondition::State(body),
            };
            self.builder.define(q, condition);
        }
        Ok(())
    }

    fn enter(&mut self, variable: VariableId, state: Option<StateId>) {
        self.frame_count += 1;
        self.frames.insert(
            variable,
            Frame { number: self.frame_count, values: self.values.clone(), state, scope: None },
        );
    }

    fn add(&mut self, condition: TransitionCondition, origin: &Origin) -> StateId {
        self.builder.add(condition, 0, Some(origin.clone()))
    }

    fn join(
        &mut self,
        choice: Choice,
        states: impl Into<Vec<StateId>>,
        origin: &Origin,
    ) -> StateId {
        self.add(TransitionCondition::junction(choice, states.into()), origin)
    }

    /// The state of a fixpoint, to be defined once its body is there.
    fn open_loop(&mut self, rank: Rank, fixpoint: Fixpoint, origin: &Origin) -> StateId {
        self.builder.add(TransitionCondition::False, rank.priority(fixpoint), Some(origin.clone()))
    }

    /// The state that means `node`, or its negation.
    fn state(&mut self, mut node: NodeId, mut negated: bool) -> Result<StateId, ParseError> {
        let formula = self.property.formula();
        while let Kind::Not(operand) = *formula.kind(node)
            && !formula.is_path(node)
        {
            self.valuation.spend(node, 1)?;
            (node, negated) = (operand, !negated);
        }
        self.valuation.spend(node, 1)?;
        if let Some((_, value)) = self.options.replaced.filter(|it| it.0 == node) {
            return Ok(self.builder.add(TransitionCondition::constant(value), 0, None));
        }
        if let Kind::Call(callee, _) = *formula.kind(node) {
            if self.is_outline {
                return self.state(callee, negated);
            } else if let Kind::Variable(_) = formula.kind(callee) {
                let instance = self.call(node, callee, &self.origin(node, negated));
                return self.unless_undefined(instance);
            }
        }
        if let Kind::Variable(variable) = formula.kind(node) {
            // The formula is monotone, so the binder was translated with the same sign.
            return Ok(self.frames[variable].state.expect("a fixpoint binds it"));
        }
        let shape = self.property.shape(node);
        let frame = shape.innermost_free.map(|variable| self.frames[&variable].number);
        let key = (if self.options.apart { node.raw() } else { shape.number }, negated, frame);
        if let Some(&q) = self.done.get(&key) {
            return Ok(q);
        }
        let origin = self.origin(node, negated);
        let q = deeper(|| self.new_state(node, negated, &origin));
        let q = self.unless_undefined(q)?;
        let name = match *formula.kind(node) {
            Kind::Fixpoint(_, variable, _) => {
                Some(formula.variables[variable].name.as_str().into())
            }
            _ => None,
        };
        self.builder.states[q].origin = Some(Origin { whole: true, name, ..origin });
        self.done.insert(key, q);
        Ok(q)
    }

    /// The origin of the states that serve `node`.
    fn origin(&self, node: NodeId, negated: bool) -> Origin {
        let (formula, free) = (self.property.formula(), self.property.shape(node).innermost_free);
        let head = if let Kind::Call(callee, _) = *formula.kind(node) { callee } else { node };
        let (place, operator) = (formula.place(node), operator(formula.kind(head)));
        let values = free.and_then(|variable| self.frames[&variable].values.clone());
        Origin { place, operator, negated, whole: false, name: None, values, is_instance: false }
    }

    fn new_state(
        &mut self,
        node: NodeId,
        negated: bool,
        at: &Origin,
    ) -> Result<StateId, ParseError> {
        let (all, some) = (Choice::All.dual_if(negated), Choice::Some.dual_if(negated));
        Ok(match *self.property.formula().kind(node) {
            // A conjunct of an LTL property keeps the `A` around it.
            _ if self.property.formula().is_path(node) => self.paths(node, Choice::All, at)?,
            Kind::Paths(choice, _) => self.paths(node, choice, at)?,
            Kind::Proposition(ref name) => {
                let (name, value) = self.valuation.literal(node, name);
                let proposition = self.builder.proposition(&name);
                self.add(TransitionCondition::Literal(proposition, value != negated), at)
            }
            Kind::Call(callee, _) => {
                let instance = self.call(node, callee, at)?;
                self.add(TransitionCondition::State(instance), at)
            }
            _ if self.valuation.computes()
                && let Some((choice, mut operands)) = self.property.formula().junction(node) =>
            {
                operands.iter_mut().for_each(|it| it.1 ^= negated);
                self.computed_junction(choice.dual_if(negated), &operands, at)?
            }
            Kind::Junction(choice, ref operands) => {
                let states: Result<Vec<_>, _> =
                    operands.iter().map(|&operand| self.state(operand, negated)).collect();
                self.join(choice.dual_if(negated), states?, at)
            }
            Kind::Implies(f, g) => {
                let states = [self.state(f, !negated)?, self.state(g, negated)?];
                self.join(some, states, at)
            }
            Kind::Iff(f, g) => {
                let forth = [self.state(f, !negated)?, self.state(g, negated)?];
                let back = [self.state(f, negated)?, self.state(g, !negated)?];
                let both = [forth, back].map(|states| self.join(some, states, at));
                self.join(all, both, at)
            }
            Kind::Quantifier(choice, variable, body) => {
                let mut states = Vec::new();
                let domain = if self.is_outline {
                    [self.property.formula().variables[variable].name.clone()].into()
                } else {
                    self.valuation.domain(node, variable)?
                };
                let outer = self.values.take();
                let before = outer.as_ref().map_or_else(String::new, |outer| format!("{outer}, "));
                let name = &self.property.formula().variables[variable].name;
                for value in domain.iter() {
                    self.values = Some(abridged(&format!("{before}{name} = {value}")).into());
                    self.valuation.bind(variable, value);
                    self.enter(variable, None);
                    states.push(self.state(body, negated)?);
                }
                self.values = outer;
                self.join(choice.dual_if(negated), states, at)
            }
            Kind::Fixpoint(fixpoint, variable, body) => {
                let q = self.open_loop(Rank::Binder(self.depth), fixpoint.dual_if(negated), at);
                self.enter(variable, Some(q));
                // Only an outline comes here with parameters.
                self.property
                    .formula()
                    .parameters(node)
                    .iter()
                    .for_each(|&it| self.enter(it, None));
                self.depth += 1;
                let body = self.state(body, negated)?;
                self.depth -= 1;
                self.builder.define(q, TransitionCondition::State(body));
                q
            }
            Kind::Modality(choice, path, operand) => {
                let goal = self.state(operand, negated)?;
                self.regular(choice.dual_if(negated), path, goal, at)?
            }
            Kind::Ctl(choice, path) => self.ctl(choice.dual_if(negated), path, at)?,
            _ => {
                let value = self.is_outline || self.valuation.truth(node)?;
                self.add(TransitionCondition::constant(value != negated), at)
            }
        })
    }
}

fn operator(kind: &Kind) -> Operator {
    use crate::formula::Path;
    let (choice, all, some) = match *kind {
        Kind::Proposition(_) => return Operator::Proposition,
        Kind::Implies(..) => return Operator::Implies,
        Kind::Iff(..) => return Operator::Iff,
        Kind::Fixpoint(Fixpoint::Least, ..) => return Operator::Mu,
        Kind::Fixpoint(Fixpoint::Greatest, ..) => return Operator::Nu,
        Kind::Junction(choice, _) => (choice, Operator::And, Operator::Or),
        Kind::Quantifier(choice, ..) => (choice, Operator::Forall, Operator::Exists),
        Kind::Modality(choice, ..) => (choice, Operator::Box, Operator::Diamond),
        Kind::Paths(choice, _) => (choice, Operator::AllPaths, Operator::ExistsPaths),
        Kind::Unary(..) | Kind::Binary(..) | Kind::Bounded(..) | Kind::Step(_) => {
            return Operator::Path;
        }
        Kind::Ctl(choice, path) => match path {
            Path::Next(_) => (choice, Operator::AllNext, Operator::ExistsNext),
            Path::Finally(_) => (choice, Operator::AllFinally, Operator::ExistsFinally),
            Path::Globally(_) => (choice, Operator::AllGlobally, Operator::ExistsGlobally),
            Path::Until(..) => (choice, Operator::AllUntil, Operator::ExistsUntil),
            Path::Release(..) => (choice, Operator::AllRelease, Operator::ExistsRelease),
            Path::WeakUntil(..) => (choice, Operator::AllWeakUntil, Operator::ExistsWeakUntil),
        },
        _ => return Operator::Constant,
    };
    if choice == Choice::All { all } else { some }
}
