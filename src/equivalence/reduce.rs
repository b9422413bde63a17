//! The quotient by a bisimulation, in about O(m log n) time except for the last stage of `weak`.

use super::alphabet::Alphabet;
use super::graph::{DIVERGENCE, Graph, SILENT};
use super::history::{Block, History};
use super::kind::Equivalence;
use super::{rounds, slices, weak};
use crate::budget::{Budget, LimitError};
use crate::formula::ActionFormula;
use crate::interner::Interner;
use crate::model::{Label, Model, State, Transition};

/// What refining in rounds may spend for each state and transition, and on any graph.
const EFFORT_PER_TRANSITION: usize = 64;
const LEAST_EFFORT: usize = 1 << 22;
/// The weak transitions are listed if they are at most so many for each state and transition.
const WEAK_PER_TRANSITION: usize = 4;

/// The coarsest partition that is a branching bisimulation, which without silent steps is a strong one.
fn refine(graph: &Graph, budget: &Budget) -> Result<History, LimitError> {
    let mut history = History::new(graph);
    let effort = LEAST_EFFORT + EFFORT_PER_TRANSITION * (graph.len() + graph.transition_count());
    if !rounds::refine(graph, &mut history, effort, budget)? {
        slices::refine(graph, &mut history, budget)?;
    }
    Ok(history)
}

/// The coarsest weak bisimulation. Listed transitions keep the cost near-linear in their number.
fn refine_weakly(graph: &Graph, budget: &Budget) -> Result<History, LimitError> {
    let most = WEAK_PER_TRANSITION * (graph.len() + graph.transition_count());
    if let Some(saturated) = graph.saturated(most, budget)? {
        return refine(&saturated, budget);
    }
    let mut history = History::new(graph);
    weak::refine(graph, &mut history, budget).map(|()| history)
}

/// A graph modulo strong or branching bisimulation, with the classes of a perhaps coarser one.
pub struct Reduced {
    pub quotient: Graph,
    /// The state of the quotient that each state of the graph becomes.
    pub images: Vec<State>,
    /// Whether `history` is about the weak transitions of the quotient.
    pub is_weak: bool,
    pub history: History,
    /// The class of each state of the quotient.
    pub blocks: Vec<Block>,
}

impl Reduced {
    pub fn new(mut graph: Graph, kind: Equivalence, budget: &Budget) -> Result<Self, LimitError> {
        let mut images: Vec<State> = graph.states().collect();
        if graph.has_silent {
            (graph, images) = graph.contracted(kind == Equivalence::DivergenceBranching, budget)?;
        }
        let mut history = refine(&graph, budget)?;
        // The lowest state of a block has no inert transition, and so has every other one.
        let (mut numbers, mut lowest) = (vec![None; history.sizes.len()], Vec::new());
        let number = |state| {
            *numbers[history.block(state).index()].get_or_insert_with(|| {
                lowest.push(state);
                State::new(lowest.len() - 1)
            })
        };
        let classes: Vec<State> = graph.states().map(number).collect();
        let (mut quotient, mut moves) = (Graph::with_capacity(lowest.len(), 0), Vec::new());
        for &state in &lowest {
            let lift = |it: &Transition| Transition { to: classes[it.to.index()], ..*it };
            moves.extend(graph.transitions(state).iter().map(lift));
            quotient.push_set(graph.colour(state), &mut moves)?;
        }
        drop(graph);
        images.iter_mut().for_each(|image| *image = classes[image.index()]);
        let mut blocks = lowest.iter().map(|&state| history.block(state)).collect();
        let is_weak = kind == Equivalence::Weak && quotient.has_silent;
        if is_weak {
            history = refine_weakly(&quotient, budget)?;
            blocks = history.block_of.clone();
        }
        Ok(Self { quotient, images, is_weak, history, blocks })
    }
}

/// One state for each class of a bisimulation, without the silent steps within a class. A divergent
/// class keeps one silent loop.
pub fn minimize(
    model: &Model,
    kind: Equivalence,
    silent: &[ActionFormula],
    budget: &Budget,
) -> Result<Model, LimitError> {
    let (alphabet, graph) = Alphabet::join(&[model], silent, kind.hides_silent_steps(), budget)?;
    let Reduced { quotient, images, history, blocks, .. } = Reduced::new(graph, kind, budget)?;
    let (mut numbers, mut count) = (vec![None; history.sizes.len()], 0);
    let mut class = |state: State| {
        *numbers[blocks[state.index()].index()].get_or_insert_with(|| {
            count += 1;
            State::new(count - 1)
        })
    };
    let classes: Vec<State> = images.iter().map(|&image| class(image)).collect();
    let targets: Vec<State> = quotient.states().map(class).collect();
    let mut members: Vec<State> = quotient.states().collect();
    members.sort_by_key(|member| targets[member.index()]);
    let mut members = members.chunk_by(|a, b| targets[a.index()] == targets[b.index()]);
    let mut labels = Interner::<Label>::default();
    let merged = model.merged(&classes, |_, moves| {
        let members = members.next().expect("each class has members");
        for it in members.iter().flat_map(|&member| quotient.transitions(member)) {
            let to = targets[it.to.index()];
            if it.label != SILENT || to != targets[members[0].index()] {
                let label = if it.label <= DIVERGENCE { SILENT } else { it.label };
                moves.push(Transition { label: Label::new(labels.insert_full(label).0), to });
            }
        }
    });
    Ok(merged.with_labels(labels.iter().map(|&label| alphabet.label(label).to_owned()).collect()))
}
