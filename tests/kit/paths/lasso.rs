//! LTL on a word that ends in a loop, by the definition of each operator.

use std::collections::HashMap;

use super::Temporal;
use crate::oracle::{Edge, Kripke};

#[derive(Clone, Debug, Default)]
pub struct Letter {
    pub props: Vec<String>,
    /// The transition that follows, with its action; `None` in a dead end.
    pub step: Option<Option<String>>,
}

#[derive(Clone, Debug)]
pub struct Lasso {
    pub letters: Vec<Letter>,
    /// The letter that follows the last.
    pub entry: usize,
}

type Known = HashMap<(*const Temporal, usize), bool>;

impl Lasso {
    /// The only path of a model in which no state has two transitions.
    pub fn of(model: &Kripke) -> Self {
        let (mut states, mut letters, mut state) = (Vec::new(), Vec::new(), model.initial[0]);
        while !states.contains(&state) {
            let edges: Vec<&Edge> = model.edges.iter().filter(|it| it.from == state).collect();
            assert!(edges.len() <= 1, "it branches:\n{}", model.to_text());
            let step = edges.first().map(|it| it.action.clone());
            letters.push(Letter { props: model.props[state].clone(), step });
            states.push(state);
            state = edges.first().map_or(state, |it| it.to);
        }
        Self { letters, entry: states.iter().position(|&it| it == state).unwrap() }
    }

    pub fn satisfies(&self, formula: &Temporal) -> bool {
        // After a round for each past operator, all values repeat.
        let rounds = 1 + formula.to_string().matches(['Y', 'Z', 'O', 'H', 'S', 'T']).count();
        self.holds(formula, 0, self.entry + rounds * self.period(), &mut Known::new())
    }

    fn period(&self) -> usize {
        self.letters.len() - self.entry
    }

    fn holds(&self, formula: &Temporal, at: usize, settled: usize, known: &mut Known) -> bool {
        if at >= settled + self.period() {
            return self.holds(formula, at - self.period(), settled, known);
        }
        if let Some(&value) = known.get(&(formula, at)) {
            return value;
        }
        let index =
            if at < self.entry { at } else { self.entry + (at - self.entry) % self.period() };
        let (letter, mut future) = (&self.letters[index], at..at.max(settled) + self.period());
        let mut holds = |f: &Temporal, at| self.holds(f, at, settled, known);
        let value = match formula {
            Temporal::Constant(value) => *value,
            Temporal::Proposition(name) => letter.props.iter().any(|it| it == name),
            Temporal::Step(action, is) => {
                letter.step.as_ref().is_some_and(|it| (it.as_deref() == Some(action)) == *is)
            }
            Temporal::Unary("!", f) => !holds(f, at),
            Temporal::Unary("X", f) => holds(f, at + 1),
            Temporal::Unary("F", f) => future.any(|it| holds(f, it)),
            Temporal::Unary("G", f) => future.all(|it| holds(f, it)),
            Temporal::Unary("Y", f) => at > 0 && holds(f, at - 1),
            Temporal::Unary("Z", f) => at == 0 || holds(f, at - 1),
            Temporal::Unary("O", f) => (0..=at).any(|it| holds(f, it)),
            Temporal::Unary("H", f) => (0..=at).all(|it| holds(f, it)),
            Temporal::Bounded("F", from, to, f) => (at + from..=at + to).any(|it| holds(f, it)),
            Temporal::Bounded(_, from, to, f) => (at + from..=at + to).all(|it| holds(f, it)),
            Temporal::Binary(operator, f, g) => match *operator {
                "&" => holds(f, at) && holds(g, at),
                "|" => holds(f, at) || holds(g, at),
                "->" => !holds(f, at) || holds(g, at),
                "<->" => holds(f, at) == holds(g, at),
                "U" => future.any(|j| holds(g, j) && (at..j).all(|i| holds(f, i))),
                "W" => future.all(|j| holds(f, j) || (at..=j).any(|i| holds(g, i))),
                "R" => future.all(|j| holds(g, j) || (at..j).any(|i| holds(f, i))),
                "M" => future.any(|j| holds(f, j) && (at..=j).all(|i| holds(g, i))),
                "S" => (0..=at).any(|j| holds(g, j) && (j + 1..=at).all(|i| holds(f, i))),
                _ => (0..=at).all(|j| holds(g, j) || (j + 1..=at).any(|i| holds(f, i))),
            },
            _ => panic!("{formula} is no LTL"),
        };
        known.insert((formula, at), value);
        value
    }
}
