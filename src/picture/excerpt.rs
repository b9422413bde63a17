//! The part of a picture that can be read: all of a small one, or what is nearest to its start.
//!
//! Nodes are numbered breadth-first, and parallel edges become one arrow. The cost is that of the
//! edges that leave the first [`MOST_NODES`] nodes, however large the rest is.

use indexmap::IndexMap;

use super::{Node, Subject};
use crate::interner::Interner;

const MOST_NODES: usize = 100;
const MOST_ARROWS: usize = 250;
/// How many labels of parallel edges an arrow shows.
const MOST_LABELS: usize = 6;

pub struct Excerpt {
    pub title: String,
    /// The legend, and what is left out.
    pub notes: Vec<String>,
    /// Each node's index in the whole picture.
    pub indices: Interner<usize>,
    pub nodes: Vec<Node>,
    /// Whether each node has an edge to one that is left out.
    pub goes_on: Vec<bool>,
    pub arrows: Vec<Arrow>,
}

pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub labels: Vec<String>,
    pub highlighted: bool,
    pub faded: bool,
}

impl Excerpt {
    pub fn of(subject: &impl Subject) -> Self {
        let mut indices = nearest_nodes(subject);
        let mut arrows = arrows_among(subject, &indices);
        // An arrow comes with the later of its ends. The first node's own are too few to matter.
        let mut needs: Vec<_> = arrows.iter().map(|arrow| arrow.from.max(arrow.to)).collect();
        needs.sort_unstable();
        let kept = needs.get(MOST_ARROWS).copied().unwrap_or(indices.len());
        indices.truncate(kept);
        arrows.retain(|arrow| arrow.from.max(arrow.to) < kept);

        let mut notes = Vec::from_iter(Some(subject.legend().to_owned()).filter(|l| !l.is_empty()));
        if kept < subject.size() {
            notes.push(format!(
                "Only the {kept} of {} nodes nearest to the start are drawn; a dashed one leads on \
                 to others. A .dot file has them all.",
                subject.size()
            ));
        }
        let goes_on = |&from: &usize| subject.edges(from).any(|edge| !indices.contains(&edge.to));
        Self {
            title: subject.title().to_owned(),
            notes,
            nodes: indices.iter().map(|&index| subject.node(index)).collect(),
            goes_on: indices.iter().map(goes_on).collect(),
            indices,
            arrows,
        }
    }
}

/// Breadth-first from the start, and then from whatever that does not reach.
fn nearest_nodes(subject: &impl Subject) -> Interner<usize> {
    let mut found: Interner<usize> = subject.starts().take(MOST_NODES).collect();
    let mut others = 0..subject.size();
    let mut next = 0;
    while found.len() < MOST_NODES {
        if let Some(&from) = found.get_index(next) {
            next += 1;
            for edge in subject.edges(from) {
                if found.len() == MOST_NODES {
                    break;
                }
                found.insert(edge.to);
            }
        } else if let Some(other) = others.next() {
            found.insert(other);
        } else {
            break;
        }
    }
    found
}

fn arrows_among(subject: &impl Subject, indices: &Interner<usize>) -> Vec<Arrow> {
    let mut parallel = IndexMap::<_, Interner<String>>::new();
    for (from, &index) in indices.iter().enumerate() {
        for edge in subject.edges(index) {
            let Some(to) = indices.get_index_of(&edge.to) else { continue };
            parallel
                .entry((from, to, edge.highlighted, edge.faded))
                .or_default()
                .insert(edge.label);
        }
    }
    let arrow = |((from, to, highlighted, faded), labels): (_, Interner<String>)| {
        let labels = shown_labels(labels);
        Arrow { from, to, labels, highlighted, faded }
    };
    // What matters more is drawn later, and so on top.
    parallel.sort_by_key(|&(_, _, highlighted, faded), _| (highlighted, !faded));
    parallel.into_iter().map(arrow).collect()
}

fn shown_labels(labels: Interner<String>) -> Vec<String> {
    let count = labels.len();
    let shown = if count > MOST_LABELS { MOST_LABELS - 1 } else { count };
    let named = |label: String| match label.is_empty() {
        true => (count > 1).then(|| "(no action)".into()),
        false => Some(label),
    };
    let more = (shown < count).then(|| format!("and {} more", count - shown));
    labels.into_iter().take(shown).filter_map(named).chain(more).collect()
}
