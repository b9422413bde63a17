//! Which nodes of a graph are states, and which of those are initial, in linear time.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use super::graph::{Graph, NodeId};
use crate::diagnostic::{Diagnostic, Place, abridged};
use crate::file::Format;
use crate::interner::Interner;
use crate::model::formats::error::{ModelError, ReadError};
use crate::model::{Model, ModelBuilder};

/// Whether each node is only there to be drawn.
fn decorations(graph: &Graph) -> IndexVec<NodeId, bool> {
    let is_blank = |id: NodeId| {
        graph.nodes[id].is_point || !(graph.nodes[id].has_outline || graph.nodes[id].has_text)
    };
    let [mut is_entered, mut is_left, mut leads_to_blank] =
        [(); 3].map(|()| index_vec![false; graph.nodes.len()]);
    for edge in &graph.edges {
        (is_entered[edge.to], is_left[edge.from]) = (true, true);
        leads_to_blank[edge.from] |= is_blank(edge.to);
    }
    let is_decoration = |(id, name): (NodeId, &str)| {
        // Some releases of pydot, by which AALpy writes, add a node for the last line end.
        let is_stray =
            name.eq_ignore_ascii_case("legend") || ["\\n", "\\r\\n", "\n"].contains(&name);
        // A graph may draw all its states as points.
        let is_marker = is_blank(id) && !leads_to_blank[id];
        graph.nodes[id].is_invisible
            || name.starts_with("__start")
            || (!is_entered[id] && (is_marker || (is_stray && !is_left[id])))
    };
    graph.nodes.indices().zip(graph.ids.names.iter()).map(is_decoration).collect()
}

/// The distinct propositions, with those of one variable together, so that every state shows its
/// variables in the same order.
fn by_variable<'g>(graph: &'g Graph, facts: impl Iterator<Item = &'g u32>) -> Vec<&'g str> {
    let (all, mut variables) = (&graph.propositions.names, Interner::default());
    let mut is_seen = FixedBitSet::with_capacity(all.len());
    let names = facts.map(|&it| it as usize).filter(|&it| !is_seen.put(it)).map(|it| all.get(it));
    let keyed = |name: &'g str| (variables.insert_full(name.split('=').next()).0, name);
    let mut names = Vec::from_iter(names.map(keyed));
    names.sort_by_key(|it| it.0);
    names.into_iter().map(|it| it.1).collect()
}

/// `head` is where the graph begins.
pub fn model(graph: Graph, head: Place) -> Result<Model, ReadError> {
    let (is_decoration, mut builder) = (decorations(&graph), ModelBuilder::default());
    let all = || graph.nodes.indices().filter(|&id| !is_decoration[id]);
    let title = |id: NodeId| graph.nodes[id].title.map(|it| graph.titles.get(it as usize));
    let has_titles = FxHashSet::from_iter(all().filter_map(title)).len() == all().count();
    let name =
        |id: NodeId| title(id).filter(|_| has_titles).unwrap_or(graph.ids.names.get(id.index()));

    if !has_titles {
        let facts = all().flat_map(|id| &graph.facts[graph.nodes[id].facts.clone()]);
        by_variable(&graph, facts).into_iter().for_each(|name| _ = builder.proposition(name));
    }
    let mut states = index_vec![None; graph.nodes.len()];
    for id in all() {
        let (state, node) = (*states[id].insert(builder.state(name(id))), &graph.nodes[id]);
        let facts = graph.facts[node.facts.clone()]
            .iter()
            .map(|&it| graph.propositions.names.get(it as usize));
        facts
            .chain(node.is_accepting.then_some("accepting"))
            .for_each(|it| builder.add_proposition(state, it));
    }
    let mut initial = Vec::new();
    for edge in &graph.edges {
        match (states[edge.from], states[edge.to]) {
            (Some(from), Some(to)) if !edge.is_invisible => {
                builder.add_transition(from, graph.labels.names.get(edge.label as usize), to)
            }
            (None, Some(_)) => initial.push(edge.to),
            _ => {}
        }
    }
    let mut note = None;
    if initial.is_empty() {
        initial
            .extend(all().filter(|&id| graph.nodes[id].is_filled && !graph.nodes[id].is_excluded));
        note = (initial.len() > 1 && initial.len() == all().count())
            .then(|| "every node is filled, so every state is initial".to_owned());
    }
    if initial.is_empty() {
        let first =
            all().next().ok_or_else(|| ModelError::NoInitialState(Format::Dot).at(head.clone()))?;
        note = Some(format!(
            "the initial state is taken to be the first node, `{}`",
            abridged(name(first))
        ));
        initial.push(first);
    }
    initial.into_iter().filter_map(|id| states[id]).for_each(|state| builder.mark_initial(state));
    let mut model = builder.finish();
    let help = "to name the initial states, add an edge to each, as in `__start -> idle`";
    model.warnings.extend(note.map(|it| Diagnostic::note(it).at(head, "in this graph").help(help)));
    Ok(model)
}
