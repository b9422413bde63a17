//! Random automata that come from no formula, and their meaning as nested fixpoints.

use std::fmt;

use testkit::Rng;

use testkit::oracle::{ACTIONS, Kripke, PROPOSITIONS};

#[derive(Clone, Debug)]
enum Condition {
    Constant(bool),
    Literal(&'static str, bool),
    State(usize),
    Junction { is_and: bool, operands: Vec<Condition> },
    Step { is_box: bool, action: Option<&'static str>, then: Box<Condition> },
}

/// The priority and the condition of each state. State 0 is the start.
#[derive(Clone, Debug)]
pub struct Equations(Vec<(u32, Condition)>);

fn random_condition(rng: &mut Rng, states: usize, depth: usize) -> Condition {
    let operand = |rng: &mut Rng| match depth {
        0 => Condition::State(rng.usize(..states)),
        _ => random_condition(rng, states, depth - 1),
    };
    match rng.u8(..24) {
        0 => Condition::Constant(rng.bool()),
        1..6 => Condition::Literal(PROPOSITIONS[rng.usize(..PROPOSITIONS.len())], rng.bool()),
        6..8 => Condition::State(rng.usize(..states)),
        8..16 => {
            let operands = (0..rng.usize(2..=3).min(depth + 2)).map(|_| operand(rng)).collect();
            Condition::Junction { is_and: rng.bool(), operands }
        }
        _ => {
            let action = ACTIONS.get(rng.usize(..2 * ACTIONS.len())).copied();
            Condition::Step { is_box: rng.bool(), action, then: Box::new(operand(rng)) }
        }
    }
}

impl Equations {
    pub fn random(rng: &mut Rng) -> Self {
        let (states, depth) = (rng.usize(1..=5), rng.usize(..=1));
        Self((0..states).map(|_| (rng.u32(..6), random_condition(rng, states, depth))).collect())
    }

    /// The states of the model from which the automaton accepts.
    pub fn accepting(&self, model: &Kripke) -> Vec<bool> {
        let mut order: Vec<usize> = (0..self.0.len()).collect();
        order.sort_by_key(|&q| std::cmp::Reverse(self.0[q].0));
        let mut values = vec![Vec::new(); self.0.len()];
        self.solve(&order, model, &mut values);
        values.swap_remove(0)
    }

    /// The greatest priority is the outermost fixpoint, and a greatest one if it is even.
    fn solve(&self, order: &[usize], model: &Kripke, values: &mut [Vec<bool>]) {
        let Some((&q, inner)) = order.split_first() else { return };
        let (priority, condition) = &self.0[q];
        values[q] = vec![priority % 2 == 0; model.len()];
        loop {
            self.solve(inner, model, values);
            let next: Vec<_> =
                (0..model.len()).map(|s| condition.holds(s, model, values)).collect();
            if std::mem::replace(&mut values[q], next) == values[q] {
                return;
            }
        }
    }
}

impl Condition {
    fn holds(&self, s: usize, model: &Kripke, values: &[Vec<bool>]) -> bool {
        match self {
            Self::Constant(value) => *value,
            Self::Literal(p, value) => model.props[s].iter().any(|it| it == p) == *value,
            Self::State(q) => values[*q][s],
            Self::Junction { is_and, operands } => {
                operands.iter().any(|it| it.holds(s, model, values) != *is_and) != *is_and
            }
            Self::Step { is_box, action, then } => {
                let edges = model.edges.iter().filter(|edge| edge.from == s);
                let mut edges =
                    edges.filter(|it| action.is_none() || it.action.as_deref() == *action);
                edges.any(|edge| then.holds(edge.to, model, values) != *is_box) != *is_box
            }
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(value) => write!(f, "{value}"),
            Self::Literal(p, value) => write!(f, "{}{p}", if *value { "" } else { "!" }),
            Self::State(q) => write!(f, "Q{q}"),
            Self::Junction { is_and, operands } => {
                let operands: Vec<_> = operands.iter().map(Self::to_string).collect();
                write!(f, "({})", operands.join(if *is_and { " & " } else { " | " }))
            }
            Self::Step { is_box: true, action, then } => {
                write!(f, "[{}]{then}", action.unwrap_or(""))
            }
            Self::Step { action, then, .. } => write!(f, "<{}>{then}", action.unwrap_or("")),
        }
    }
}

impl fmt::Display for Equations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "start Q0")?;
        let mut equations = self.0.iter().enumerate();
        equations.try_for_each(|(q, (priority, it))| writeln!(f, "Q{q} @{priority} = {it}"))
    }
}
