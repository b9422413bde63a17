//! Numbers the labels and the sets of propositions of some models, as formulas tell them apart, and
//! spells them in a formula again. One pass over each model.

use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::graph::{Colour, FIRST_ACTION, Graph, SILENT, TAU};
use crate::budget::{Budget, LimitError};
use crate::file::folded;
use crate::formula::{ActionFormula, LabelSet, label_key, spelled, spelled_label};
use crate::interner::Interner;
use crate::model::{Label, Model, Transition};

/// With more actions than this, "none of them" is written as a regular expression.
const MOST_EXCLUDED: usize = 4;

index_vec::define_index_type! {
    /// A proposition of any of the models.
    pub struct Atom = u32;
}

#[derive(Default)]
pub struct Alphabet<'a> {
    /// The first spelling of each visible action, by its canonical text.
    actions: IndexMap<String, &'a str, FxBuildHasher>,
    /// The same for the silent ones.
    silent: IndexMap<String, &'a str, FxBuildHasher>,
    /// The action formulas that match those.
    silent_formulas: Interner<String>,
    /// The first spelling of each proposition, by its folded name.
    atoms: IndexMap<String, &'a str, FxBuildHasher>,
    /// Each is sorted.
    pub colours: IndexVec<Colour, Vec<Atom>>,
    /// Whether some silent action changes the propositions.
    pub has_visible_tau: bool,
}

impl<'a> Alphabet<'a> {
    /// The models side by side, in their order. The labels that `silent` matches are one action.
    pub fn join(
        models: &[&'a Model],
        silent: &[ActionFormula],
        hides: bool,
        budget: &Budget,
    ) -> Result<(Self, Graph), LimitError> {
        let sum = |count: fn(&Model) -> usize| models.iter().map(|it| count(it)).sum();
        let mut graph = Graph::with_capacity(sum(Model::state_count), sum(Model::transition_count));
        let (mut alphabet, mut colours, mut set) =
            (Self::default(), Interner::<Vec<Atom>>::default(), Vec::new());
        for model in models {
            let (labels, offset) = (alphabet.add_labels(model, silent), graph.len());
            let own: Vec<_> =
                model.proposition_names().iter().map(|name| alphabet.add_atom(name)).collect();
            let mut colour_of = Vec::with_capacity(model.state_count());
            for state in model.states() {
                set.clear();
                set.extend(model.proposition_numbers(state).iter().map(|&it| own[it as usize]));
                set.sort_unstable();
                set.dedup();
                let known = colours.get_index_of(&set);
                colour_of
                    .push(Colour::new(known.unwrap_or_else(|| colours.insert_full(set.clone()).0)));
            }
            for (state, &colour) in model.states().zip(&colour_of) {
                budget.tick()?;
                let lift = |it: &Transition| {
                    let mut label = labels[it.label.index()];
                    if label == TAU && hides {
                        let is_seen = colour_of[it.to.index()] != colour;
                        alphabet.has_visible_tau |= is_seen;
                        label = if is_seen { TAU } else { SILENT };
                    }
                    Transition { label, to: it.to + offset }
                };
                graph.push(colour, model.transitions(state).iter().map(lift))?;
            }
        }
        Ok((Self { colours: colours.into_iter().collect(), ..alphabet }, graph))
    }

    fn add_labels(&mut self, model: &'a Model, silent: &[ActionFormula]) -> Vec<Label> {
        let sets = LabelSet::matching(silent, model.labels());
        let number = |(index, label): (usize, &'a String)| {
            let key = label_key(label);
            let Some(formula) = sets.iter().position(|set| set.contains(index) && !key.is_empty())
            else {
                let entry = self.actions.entry(key);
                let number = Label::new(FIRST_ACTION + entry.index());
                entry.or_insert(label);
                return number;
            };
            self.silent.entry(key).or_insert(label);
            self.silent_formulas.insert(silent[formula].to_string());
            TAU
        };
        model.labels().iter().enumerate().map(number).collect()
    }

    fn add_atom(&mut self, name: &'a str) -> Atom {
        let entry = self.atoms.entry(folded(name).into_owned());
        let atom = Atom::new(entry.index());
        entry.or_insert(name);
        atom
    }

    /// The label that a model gets. Several silent actions all become `tau`.
    pub fn label(&self, label: Label) -> &'a str {
        match label.index().checked_sub(FIRST_ACTION) {
            Some(action) => self.actions[action],
            None if self.silent.len() == 1 => self.silent[0],
            None => "tau",
        }
    }

    /// An action formula for just this label, which can stand in a sequence or under a star.
    pub fn action(&self, label: Label) -> String {
        let any_of = |all: Vec<String>| {
            if all.len() == 1 { all.concat() } else { format!("({})", all.join(" || ")) }
        };
        let Some(action) = label.index().checked_sub(FIRST_ACTION) else {
            return match self.silent.len() {
                ..=MOST_EXCLUDED => {
                    any_of(self.silent.values().map(|it| spelled_label(it)).collect())
                }
                _ => format!(
                    "({})",
                    Vec::from_iter(self.silent_formulas.iter().map(|it| &**it)).join(" || ")
                ),
            };
        };
        let named = self.actions.iter().chain(&self.silent).filter(|it| !it.0.is_empty());
        match self.actions.len() + self.silent.len() - 1 {
            _ if !self.actions[action].trim().is_empty() => spelled_label(self.actions[action]),
            0 => "true".to_owned(),
            1..=MOST_EXCLUDED => {
                format!("(!{})", any_of(named.map(|it| spelled_label(it.1)).collect()))
            }
            _ => r#"(!re".*\S.*")"#.to_owned(),
        }
    }

    pub fn has_silent_actions(&self) -> bool {
        !self.silent.is_empty()
    }

    pub fn proposition(&self, atom: Atom) -> String {
        spelled(self.atoms[atom.index()])
    }

    /// A name for a fixpoint's variable that is no proposition.
    pub fn variable(&self) -> String {
        let mut names = (0..).map(|it| if it == 0 { "X".to_owned() } else { format!("X{it}") });
        names.find(|name| !self.atoms.contains_key(name)).expect("the names never end")
    }
}
