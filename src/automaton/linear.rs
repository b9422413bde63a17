//! An LTL property for the questions whose witnesses are lassos.
//!
//! It is negated as the question needs, and only then translated, with boxes alone. So no word automaton
//! is built, and any path of a model is a witness. A witness is checked by evaluating the user's
//! formula on it, in time linear in both.

use std::borrow::Cow;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::{Automaton, Conjoin, Translated, Translation};
use crate::budget::{Budget, LimitError};
use crate::diagnostic::Diagnostic;
use crate::formula::{
    ActionFormula, Choice, Kind, LabelSet, NodeId, ParseError, Property, Valuation, deeper,
};
use crate::model::{Model, ModelBuilder};
use crate::word::{Folding, Operation, Part, PartId, PathFormula, Values};

/// The start of a hidden proposition's name. No text can hold it.
pub const HIDDEN: char = '\0';

/// A property with no branching part.
pub struct Linear<'a> {
    property: &'a Property,
    formula: PathFormula,
    steps: FxHashMap<NodeId, ActionFormula>,
    /// For its negation, and for itself.
    automata: [Automaton; 2],
}

impl<'a> Linear<'a> {
    /// With the notes on its text. The properties of one question need different numbers.
    pub fn new(
        property: &'a Property,
        number: usize,
        budget: &Budget,
    ) -> Result<(Self, Vec<Diagnostic>), ParseError> {
        let how = Translation { budget: Some(budget), ..Translation::default() };
        let translate = |negated| property.on_words(negated, &format!("{HIDDEN}{number}."), &how);
        let (fails, Translated { automaton, notes, .. }) =
            (translate(true)?.automaton, translate(false)?);
        let formula = PathFormula::new(property.formula(), property.root(), false, None);
        let (mut valuation, mut steps) = (Valuation::new(property, None), FxHashMap::default());
        for part in &formula.parts {
            if let Operation::Step(action) = part.operation {
                if !valuation.computes()
                    && (property.computes() || valuation.action(action).is_err())
                {
                    valuation.compute(budget)?;
                }
                steps.insert(part.node, valuation.action(action)?);
            }
        }
        Ok((Self { property, formula, steps, automata: [fails, automaton] }, notes))
    }

    /// Its total models have only paths on which the property holds, or only ones on which it fails.
    pub fn signed(&self, holds: bool) -> &Automaton {
        &self.automata[usize::from(holds)]
    }

    /// Whether those automata have hidden propositions.
    pub fn has_past(&self) -> bool {
        self.formula.past_depth() > 0
    }

    /// The same without them, at the cost of a word automaton.
    pub fn on_all_paths(&self, holds: bool, budget: &Budget) -> Result<Automaton, LimitError> {
        self.property.on_all_paths(!holds, budget)
    }

    /// An automaton that accepts just the lassos that satisfy the property, unless that is too large.
    pub fn on_lassos(&self, budget: &Budget) -> Result<Option<Automaton>, LimitError> {
        const MOST_TICKS: u64 = 50_000;
        match self.formula.past_depth() {
            0 => Ok(Some(self.automaton().clone())),
            _ => budget.within(MOST_TICKS, |budget| self.property.on_all_paths(false, budget)),
        }
    }

    pub fn holds_on(&self, lasso: &Lasso, budget: &Budget) -> Result<bool, LimitError> {
        let (word, lasso) = (lasso.word, &lasso.model);
        let truth = |part: &Part| match part.operation {
            Operation::State => self.truth(part.node, lasso),
            Operation::Step(_) => {
                let labels = LabelSet::matching(
                    std::slice::from_ref(&self.steps[&part.node]),
                    lasso.labels(),
                );
                let matches = |s| labels[0].contains(lasso.transitions(s)[0].label.index());
                lasso.states().filter(|&s| matches(s)).map(|s| s.index()).collect()
            }
            _ => FixedBitSet::new(),
        };
        let parts = &self.formula.parts;
        let truths = Vec::from_iter(parts.iter().map(truth));
        let leaf = |part: PartId, at| truths[part.index()].contains(at) != parts[part].negated;
        Ok(Values::new(&self.formula, word, leaf, budget)?.holds(self.formula.root, 0))
    }

    /// Where a Boolean formula holds.
    fn truth(&self, node: NodeId, lasso: &Model) -> FixedBitSet {
        let kind = self.property.formula().kind(node);
        if let Kind::Proposition(name) = kind {
            let (name, value) = Valuation::new(self.property, None).literal(node, name);
            let holds = lasso.truth([&*name]).swap_remove(0).unwrap_or_default();
            return (0..lasso.state_count()).filter(|&at| holds.contains(at) == value).collect();
        }
        let of: Vec<_> =
            kind.operands().into_iter().map(|it| deeper(|| self.truth(it, lasso))).collect();
        let holds = |&at: &usize| match *kind {
            Kind::Constant(value) => value,
            Kind::Not(_) => !of[0].contains(at),
            Kind::Junction(Choice::All, _) => of.iter().all(|it| it.contains(at)),
            Kind::Junction(Choice::Some, _) => of.iter().any(|it| it.contains(at)),
            Kind::Implies(..) => !of[0].contains(at) || of[1].contains(at),
            _ => of[0].contains(at) == of[1].contains(at),
        };
        (0..lasso.state_count()).filter(holds).collect()
    }
}

impl Conjoin for Linear<'_> {
    fn automaton(&self) -> &Automaton {
        self.signed(true)
    }

    fn conjoin<'a>(claims: &[(&'a Self, bool)]) -> Cow<'a, Automaton> {
        Cow::Owned(Automaton::junction(Choice::All, claims.iter().map(|it| it.0.signed(it.1))))
    }
}

/// A model that is one path, with its states in order.
pub struct Lasso {
    pub model: Model,
    word: Folding,
}

impl Lasso {
    /// The first path of a model, without hidden propositions, unless it ends.
    pub fn first_of(model: &Model) -> Option<Self> {
        let mut letters = Vec::new();
        let (mut positions, mut s) = (vec![None; model.state_count()], model.initial()[0]);
        let entry = loop {
            if let Some(entry) = positions[s.index()].replace(letters.len()) {
                break entry;
            }
            let next = model.transitions(s).first()?;
            let names = Vec::from_iter(model.holding(s).filter(|name| !name.starts_with(HIDDEN)));
            letters.push((names, &model.labels()[next.label.index()]));
            s = next.to;
        };
        let word = Folding::tight(&letters, entry);
        let mut lasso = ModelBuilder::default();
        let states = Vec::from_iter((0..word.len).map(|it| lasso.state(&format!("s{it}"))));
        lasso.mark_initial(states[0]);
        for (position, (names, action)) in letters[..word.len].iter().enumerate() {
            names.iter().for_each(|name| lasso.add_proposition(states[position], name));
            lasso.add_transition(states[position], action, states[word.fold(position + 1)]);
        }
        Some(Self { model: lasso.finish(), word })
    }
}
