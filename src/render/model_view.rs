//! A model as the subject of a picture, and where its evidence lies in it.

use std::io::{self, Write};

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::values::picture_lines;
use super::{Edge, Node};
use crate::file::Format;
use crate::model::{Model, State};
use crate::picture::Subject;

/// The states and transitions of a model that its evidence has.
pub struct Proof {
    /// The model's state for each of the evidence.
    pub originals: Vec<State>,
    pub initial: Vec<State>,
    states: FixedBitSet,
    transitions: FixedBitSet,
}

impl Proof {
    /// Finds the evidence by its names, in time linear in the model.
    pub fn locate(evidence: &Model, model: &Model) -> Self {
        let named: FxHashMap<_, _> = evidence.states().map(|s| (evidence.name(s), s)).collect();
        let mut originals = vec![State::new(0); evidence.state_count()];
        for s in model.states() {
            if let Some(copy) = named.get(&model.name(s)) {
                originals[copy.index()] = s;
            }
        }
        let mut transitions = FixedBitSet::with_capacity(model.transition_count());
        for (copy, &s) in evidence.states().zip(&originals) {
            let taken = evidence.transitions(copy).iter();
            let taken: FxHashSet<_> = taken
                .map(|t| (&evidence.labels()[t.label.index()], originals[t.to.index()]))
                .collect();
            for (number, t) in model.transition_range(s).zip(model.transitions(s)) {
                transitions.set(number, taken.contains(&(&model.labels()[t.label.index()], t.to)));
            }
        }
        Self {
            initial: evidence.initial().iter().map(|copy| originals[copy.index()]).collect(),
            states: originals.iter().map(|s| s.index()).collect(),
            originals,
            transitions,
        }
    }

    /// Whether the evidence has the transition with this index among those of `from`.
    pub fn takes(&self, model: &Model, from: State, index: usize) -> bool {
        self.transitions.contains(model.transition_range(from).start + index)
    }
}

/// Each state with its propositions, and each transition with its action.
pub struct ModelView<'a> {
    title: &'a str,
    model: &'a Model,
    /// If there is one, it is bold and the rest is faded.
    proof: Option<&'a Proof>,
    initial: FixedBitSet,
}

impl<'a> ModelView<'a> {
    pub fn new(title: &'a str, model: &'a Model, proof: Option<&'a Proof>) -> Self {
        Self { title, model, proof, initial: model.initial().iter().map(|s| s.index()).collect() }
    }
}

/// Writes a model as `.dot`, `.svg` or `.html`.
pub fn draw_model(model: &Model, format: Format, out: impl Write) -> io::Result<()> {
    crate::picture::draw(&ModelView::new("", model, None), format, out)
}

impl Subject for ModelView<'_> {
    fn title(&self) -> &str {
        self.title
    }

    fn legend(&self) -> &str {
        self.proof.map_or("", |_| "The bold part of the model is the evidence.")
    }

    fn size(&self) -> usize {
        self.model.state_count()
    }

    fn starts(&self) -> impl Iterator<Item = usize> {
        self.proof.map_or(self.model.initial(), |proof| &proof.initial).iter().map(|s| s.index())
    }

    fn node(&self, index: usize) -> Node {
        let proves = self.proof.map(|proof| proof.states.contains(index));
        let line = self.model.holding(State::new(index)).collect::<Vec<_>>().join(", ");
        let details = match self.model.valuations() {
            Some(valuations) => picture_lines(&valuations.values(index)),
            None => Vec::from_iter((!line.is_empty()).then_some(line)),
        };
        Node {
            name: self.model.name(State::new(index)).into(),
            details,
            initial: self.initial.contains(index),
            highlighted: proves == Some(true),
            faded: proves == Some(false),
            ..Node::default()
        }
    }

    fn propositions(&self, index: usize) -> Vec<&str> {
        self.model
            .holding(State::new(index))
            .filter(|_| self.model.valuations().is_none())
            .collect()
    }

    fn edges(&self, from: usize) -> impl Iterator<Item = Edge> {
        let s = State::new(from);
        self.model.transitions(s).iter().enumerate().map(move |(index, transition)| {
            let proves = self.proof.map(|proof| proof.takes(self.model, s, index));
            Edge {
                from,
                to: transition.to.index(),
                label: self.model.labels()[transition.label.index()].clone(),
                highlighted: proves == Some(true),
                faded: proves == Some(false),
            }
        })
    }
}
