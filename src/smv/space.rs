//! States and steps of a system as a model for the checker, which keeps their values.
//!
//! Its propositions are the atoms that speak of a state. A label stands for the values of the
//! inputs, and for those of the atoms that speak of a step.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::packing::{Packing, RowTable, Rows};
use super::run::SmvRun;
use super::system::{Evaluator, SmvCondition, System, Type, Value, VarId, VarValues};
use crate::interner::Interner;
use crate::model::{Datum, Label, Model, State, StateLists, Transition, Valuations, Values};

#[derive(Clone, Debug)]
pub struct StateSpace {
    pub model: Model,
    table: Arc<ValueTable>,
    /// How many of the first states have their atoms and transitions.
    expanded: usize,
}

/// Packed states and labels.
#[derive(Debug)]
pub struct ValueTable {
    pub system: Arc<System>,
    pub states: Rows,
    /// The packed inputs, then a bit for each of the system's step atoms.
    pub labels: Rows,
    pub dead_ends: FixedBitSet,
    state_packing: Packing,
    input_packing: Packing,
}

/// A step between two listed states, with a valuation that has its inputs.
pub type ListedStep = (usize, VarValues, usize);

impl StateSpace {
    pub(super) fn new(
        system: &Arc<System>,
        lists: StateLists,
        states: Rows,
        labels: Rows,
        dead_ends: FixedBitSet,
        expanded: usize,
    ) -> Self {
        let table = Arc::new(ValueTable {
            system: Arc::clone(system),
            states,
            labels,
            dead_ends,
            state_packing: Packing::new(system, system.state_variables()),
            input_packing: Packing::new(system, system.inputs()),
        });
        let labels = (0..table.labels.count()).map(|label| table.label_text(label)).collect();
        let propositions = system.atoms.keys().cloned().collect();
        let model = lists.finish(table.states.count(), propositions, labels, Some(table.clone()));
        Self { model, table, expanded }
    }

    /// A part of a system. The states keep their numbers, and the steps of each their order.
    /// `is_dead_end` is asked of the states that no listed step leaves.
    pub fn of_steps(
        system: &Arc<System>,
        states: &[VarValues],
        initial: &[usize],
        steps: &[ListedStep],
        mut is_dead_end: impl FnMut(&VarValues) -> bool,
    ) -> Self {
        let packing = Packing::new(system, system.state_variables());
        let inputs = Packing::new(system, system.inputs());
        let step_atoms = Vec::from_iter(system.step_atoms());
        let mut labels = RowTable::new(inputs.words + step_atoms.len() / 64 + 1);
        let (mut rows, mut lists) = (Rows::new(packing.words), StateLists::default());
        let mut dead_ends = FixedBitSet::with_capacity(states.len());
        lists.initial = initial.iter().copied().map(State::new).collect();
        let mut sorted = Vec::from_iter(steps);
        sorted.sort_by_key(|step| step.0);
        let mut sorted = sorted.into_iter().peekable();
        for (number, state) in states.iter().enumerate() {
            rows.push(&packing.pack(system, state));
            lists.open_state();
            let mut evaluator = Evaluator::of_state(system, state);
            let holding = system.state_atoms().filter(|(_, atom)| evaluator.holds(atom));
            lists.holding.extend(holding.map(|(index, _)| index as u32));
            dead_ends.set(
                number,
                sorted.peek().is_none_or(|step| step.0 != number) && is_dead_end(state),
            );
            while let Some((_, chosen, to)) = sorted.next_if(|step| step.0 == number) {
                let (mut label, mut from) = (inputs.pack(system, chosen), state.clone());
                inputs.unpack(system, &label, &mut from);
                label.resize(inputs.words + step_atoms.len() / 64 + 1, 0);
                let mut evaluator = Evaluator::of_step(system, &from, &states[*to]);
                for (bit, atom) in step_atoms.iter().enumerate() {
                    label[inputs.words + bit / 64] |=
                        u64::from(evaluator.holds(atom)) << (bit % 64);
                }
                let label = Label::from_raw(labels.insert(&label).0);
                lists.transitions.push(Transition { label, to: State::new(*to) });
            }
        }
        Self::new(system, lists, rows, labels.rows, dead_ends, states.len())
    }

    /// A run as a chain of states, of which there is at least one.
    pub fn of_run(system: &Arc<System>, run: &[VarValues], ends_dead: bool) -> Self {
        let steps = Vec::from_iter((1..run.len()).map(|to| (to - 1, run[to - 1].clone(), to)));
        Self::of_steps(system, run, &[0], &steps, |_| ends_dead)
    }

    /// A run whose last state is that of an earlier place, as a chain that leads back there.
    pub fn of_lasso(system: &Arc<System>, run: &[VarValues], place: usize) -> Self {
        let states = &run[..run.len() - 1];
        let onward = (1..states.len()).chain([place]);
        let steps = onward.enumerate().map(|(from, to)| (from, run[from].clone(), to));
        Self::of_steps(system, states, &[0], &Vec::from_iter(steps), |_| false)
    }

    pub fn system(&self) -> &Arc<System> {
        &self.table.system
    }

    /// A state, with the inputs of a label.
    pub fn valuation(&self, state: State, label: Option<Label>) -> VarValues {
        self.table.valuation(Some(state.index()), label.map(Label::index))
    }

    /// Whether the expressions allow a transition.
    pub fn replays(&self, from: State, transition: Transition) -> bool {
        let (from, to) =
            (self.valuation(from, Some(transition.label)), self.valuation(transition.to, None));
        self.table.system.is_step(&from, &to)
    }

    pub fn first_dead_end(&self) -> Option<State> {
        self.table.dead_ends.minimum().map(State::new)
    }

    /// A shortest run to a state, where the states are numbered breadth first. It takes one pass
    /// over the transitions of the states before it.
    pub fn run_to(&self, goal: State) -> SmvRun {
        let initial = self.model.initial().len();
        let mut parents: Vec<(State, Label)> = Vec::new();
        for from in self.model.states().take(goal.index()) {
            for transition in self.model.transitions(from) {
                if transition.to.index() == initial + parents.len() {
                    parents.push((from, transition.label));
                }
            }
        }
        let parent = |state: State| state.index().checked_sub(initial).map(|index| parents[index]);
        let before = std::iter::successors(parent(goal), |&(state, _)| parent(state));
        let mut run = vec![self.valuation(goal, None)];
        run.extend(before.map(|(state, label)| self.valuation(state, Some(label))));
        run.reverse();
        run
    }

    /// A shortest run that breaks an invariant among the states that were expanded, where they are
    /// numbered breadth first. The invariant must be an atom.
    pub fn violation(&self, invariant: &SmvCondition) -> Option<SmvRun> {
        let system = &self.table.system;
        let (name, _) = system.atoms.iter().find(|(_, atom)| atom.holds == invariant.holds)?;
        let mut states = self.model.states().take(self.expanded);
        if !system.expressions[invariant.holds].reads.step() {
            let holds = self.model.truth([name.as_str()]).remove(0).unwrap_or_default();
            return states.find(|state| !holds.contains(state.index())).map(|it| self.run_to(it));
        }
        let holds = self.table.labels_with(name);
        let (from, step) = states.find_map(|from| {
            Some((
                from,
                self.model.transitions(from).iter().find(|it| !holds.contains(it.label.index()))?,
            ))
        })?;
        let mut run = self.run_to(from);
        run.pop();
        run.extend([self.valuation(from, Some(step.label)), self.valuation(step.to, None)]);
        Some(run)
    }
}

impl System {
    pub fn datum(&self, ty: Type, value: Value) -> Datum {
        match (ty, i32::try_from(value)) {
            (Type::Boolean, _) => Datum::Boolean(value != 0),
            (Type::Integer | Type::Mixed, Ok(number)) => Datum::Integer(number.into()),
            _ => Datum::Text(self.spell(ty, value)),
        }
    }

    /// The selector's value is the name of the process.
    pub fn values(
        &self,
        variables: impl Iterator<Item = VarId>,
        valuation: &VarValues,
    ) -> Values<'_> {
        let datum = |variable: VarId| match valuation[variable] {
            index if Some(variable) == self.selector => {
                Datum::Text(self.processes[index as usize].name.clone())
            }
            value => self.datum(self.variables[variable].ty, value),
        };
        variables
            .filter(|variable| variable.index() < self.variables.len() - self.hidden)
            .map(|variable| (self.variables[variable].name.as_str(), datum(variable)))
            .collect()
    }

    /// The inputs of a step, as in `p1, press, !reset, floor=2`.
    pub fn label(&self, valuation: &VarValues) -> String {
        let words =
            self.inputs().zip(self.values(self.inputs(), valuation)).map(|(input, value)| {
                match value {
                    (_, process) if Some(input) == self.selector => process.to_string(),
                    (name, Datum::Boolean(truth)) => {
                        format!("{}{name}", if truth { "" } else { "!" })
                    }
                    (name, value) => format!("{name}={value}"),
                }
            });
        Vec::from_iter(words).join(", ")
    }
}

impl ValueTable {
    fn valuation(&self, state: Option<usize>, label: Option<usize>) -> VarValues {
        let mut valuation = self.system.least_valuation();
        if let Some(state) = state {
            self.state_packing.unpack(&self.system, self.states.get(state), &mut valuation);
        }
        if let Some(label) = label {
            self.input_packing.unpack(&self.system, self.labels.get(label), &mut valuation);
        }
        valuation
    }

    fn label_text(&self, label: usize) -> String {
        self.system.label(&self.valuation(None, Some(label)))
    }
}

impl Valuations for ValueTable {
    fn values(&self, state: usize) -> Values<'_> {
        self.system.values(self.system.state_variables(), &self.valuation(Some(state), None))
    }

    fn definitions(&self, state: usize, atoms: Option<&[String]>) -> Values<'_> {
        let (system, valuation) = (&*self.system, self.valuation(Some(state), None));
        let mut evaluator = Evaluator::of_state(system, &valuation);
        let names: Interner<&String> = match atoms {
            Some(atoms) => {
                atoms.iter().filter_map(|it| system.mentions.get(it)).flatten().collect()
            }
            None => system.definitions.keys().collect(),
        };
        let definitions = names.into_iter().filter_map(|name| {
            let &(expr, ty) = system.definitions.get(name)?;
            Some((name.as_str(), system.datum(ty, evaluator.value(expr).ok()?)))
        });
        definitions.collect()
    }

    fn inputs(&self, label: usize) -> Values<'_> {
        self.system.values(self.system.inputs(), &self.valuation(None, Some(label)))
    }

    fn process(&self, label: usize) -> Option<&str> {
        let index = self.input_packing.fields[self.system.selector?].get(self.labels.get(label));
        Some(&self.system.processes[index as usize].name)
    }

    fn labels_with(&self, action: &str) -> FixedBitSet {
        let index = self.system.actions.get_index_of(action);
        let has = |label: &usize| {
            let bits = &self.labels.get(*label)[self.input_packing.words..];
            index.is_some_and(|bit| bits[bit / 64] >> (bit % 64) & 1 == 1)
        };
        (0..self.labels.count()).filter(has).collect()
    }

    fn is_dead_end(&self, state: usize) -> bool {
        self.dead_ends.contains(state)
    }
}
