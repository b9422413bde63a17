//! Questions about LTL, whose witnesses are lassos.
//!
//! Each property is negated as the question needs, and only then translated, with boxes alone. So no
//! word automaton is built, each tile has one port, and any path of a model is a witness. That path
//! is checked by evaluating the user's formulas on it.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::question::{Question, Subject};
use super::{Example, Finding, SatError, Search, Size};
use crate::automaton::{Automaton, Translated, Translation};
use crate::budget::{Budget, LimitError};
use crate::diagnostic::Diagnostic;
use crate::formula::{
    ActionFormula, Choice, Kind, LabelSet, NodeId, ParseError, Property, Valuation, deeper,
};
use crate::model::{Model, ModelBuilder};
use crate::word::{Folding, Operation, Part, PartId, PathFormula, Values};

/// The start of a hidden proposition's name. No text can hold it.
const HIDDEN: char = '\0';

/// A property with no branching part.
pub struct Linear<'a> {
    property: &'a Property,
    formula: PathFormula,
    steps: FxHashMap<NodeId, ActionFormula>,
    /// For its negation, and for itself.
    automata: [Automaton; 2],
}

impl Question<'_, Property> {
    /// Whether its total models, if it has any, include a lasso: at most one path must exist.
    pub fn is_about_words(&self) -> bool {
        let is_linear = |claims: &Vec<(&Property, bool)>| {
            let demands_path =
                |it: &&(&Property, bool)| it.0.quantifier() == Some(Choice::All.dual_if(it.1));
            claims.iter().filter(demands_path).count() <= 1
                && claims.iter().all(|it| it.0.branching_part().is_none())
                && claims.iter().any(|it| it.0.has_path_formula())
        };
        self.searches().iter().all(is_linear)
    }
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
        let (fails, Translated { automaton, notes }) =
            (translate(true)?.automaton, translate(false)?);
        let formula = PathFormula::new(property.formula(), property.root(), false, None);
        let (mut valuation, mut steps) = (Valuation::new(property, None), FxHashMap::default());
        for part in &formula.parts {
            if let Operation::Step(action) = part.operation {
                steps.insert(part.node, valuation.action(action)?);
            }
        }
        Ok((Self { property, formula, steps, automata: [fails, automaton] }, notes))
    }

    /// Its total models have only paths that satisfy the property.
    pub fn automaton(&self) -> &Automaton {
        &self.automata[1]
    }

    /// An automaton that accepts just the lassos that satisfy the property, unless that is too large.
    pub fn on_lassos(&self, budget: &Budget) -> Result<Option<Automaton>, LimitError> {
        const MOST_TICKS: u64 = 1_000_000;
        match self.formula.past_depth() {
            0 => Ok(Some(self.automaton().clone())),
            _ => budget.within(MOST_TICKS, |budget| self.property.on_all_paths(false, budget)),
        }
    }

    fn holds_on(&self, lasso: &Model, word: Folding, budget: &Budget) -> Result<bool, LimitError> {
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

impl Subject for Linear<'_> {
    fn find(search: &Search, claims: &[(&Self, bool)]) -> Result<Finding<Example>, SatError> {
        // A lasso may be shorter than the hidden propositions on it allow.
        let has_hidden = claims.iter().any(|it| it.0.formula.past_depth() > 0);
        let size =
            if has_hidden && search.size == Size::Smallest { Size::Small } else { search.size };
        let automata = claims.iter().map(|&(it, holds)| &it.automata[usize::from(holds)]);
        let found = Search { size, ..*search }.run(&Automaton::junction(Choice::All, automata))?;
        let Finding::Model(mut example) = found else { return Ok(found) };
        example.is_smallest &= !has_hidden;
        let mut best = checked(example, claims)?;
        if size != search.size && !best.is_smallest {
            match smallest(search, claims) {
                Ok(Finding::Model(other)) if other.is_smallest => best = checked(other, claims)?,
                Ok(Finding::Model(_)) | Err(SatError::Exhausted(_)) => {}
                Ok(Finding::NoModel) | Err(SatError::Unsound) => return Err(SatError::Unsound),
            }
        }
        Ok(Finding::Model(best))
    }
}

/// By word automata, which keep the past in their own states.
fn smallest(search: &Search, claims: &[(&Linear, bool)]) -> Result<Finding<Example>, SatError> {
    let automata = claims.iter().map(|(it, holds)| it.property.on_all_paths(!holds, search.budget));
    search.run(&Automaton::junction(Choice::All, &automata.collect::<Result<Vec<_>, _>>()?))
}

/// The first path of a model, without hidden propositions, if the claims hold on it.
fn checked(example: Example, claims: &[(&Linear, bool)]) -> Result<Example, SatError> {
    let (model, mut letters) = (&example.model, Vec::new());
    let (mut positions, mut s) = (vec![None; model.state_count()], model.initial()[0]);
    let entry = loop {
        if let Some(entry) = positions[s.index()].replace(letters.len()) {
            break entry;
        }
        let next = model.transitions(s).first().ok_or(SatError::Unsound)?;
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
    let lasso = lasso.finish();
    // The answer stands even if a limit has ended the shrinking.
    let budget = &Budget::unlimited();
    for &(claim, holds) in claims {
        if claim.holds_on(&lasso, word, budget)? != holds {
            return Err(SatError::Unsound);
        }
    }
    Ok(Example { model: lasso, is_smallest: example.is_smallest || word.len == 1 })
}
