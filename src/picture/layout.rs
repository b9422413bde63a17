//! Where everything in an excerpt goes. The layers and their order come from `dugong`, and
//! are then [relaxed](super::relax).
//!
//! It is handed each arrow in the direction of the breadth-first numbering. That leaves no cycle to
//! break, puts the start on top, and keeps the picture far flatter than a depth-first search would.

use std::ops::Range;

use dugong::graphlib::{Graph, GraphOptions};
use dugong::{EdgeLabel, GraphLabel, LayoutError, NodeLabel, Point};

use super::block::Block;
use super::excerpt::Arrow;
use super::relax::{Spot, relax};
use super::route::{self, LOOP_REACH, Route};
use super::{Excerpt, Node};

/// The length of the arrow that marks an initial node.
pub const START_REACH: f64 = 26.0;
const NODE_MARGIN: f64 = 6.0;

pub struct Layout {
    pub width: f64,
    pub height: f64,
    pub nodes: Vec<Block>,
    /// The label and the course of each arrow.
    pub arrows: Vec<(Block, Route)>,
}

impl Layout {
    pub fn of(excerpt: &Excerpt) -> Result<Self, LayoutError> {
        let mut nodes: Vec<_> = excerpt.nodes.iter().map(Block::of_node).collect();
        let mut labels: Vec<_> =
            excerpt.arrows.iter().map(|arrow| Block::new("", &arrow.labels, (3.0, 0.0))).collect();

        // A node claims room for the start arrow on the left, and for its loops on the right.
        let spot = |(node, block): (&Node, &Block)| {
            let start = if node.initial { START_REACH } else { 0.0 };
            let half = block.width / 2.0 + NODE_MARGIN;
            Spot {
                at: block.centre,
                left: half + start,
                right: half,
                height: block.height,
                links: vec![],
            }
        };
        let mut spots: Vec<_> = excerpt.nodes.iter().zip(&nodes).map(spot).collect();
        for (arrow, label) in excerpt.arrows.iter().zip(&mut labels) {
            if arrow.from == arrow.to {
                let spot = &mut spots[arrow.from];
                label.centre.x = spot.right - NODE_MARGIN + LOOP_REACH + label.width / 2.0;
                spot.right += LOOP_REACH + label.width;
                spot.height = spot.height.max(label.height);
            }
        }
        let courses = arrange(&excerpt.arrows, &labels, &mut spots)?;
        let (width, height) = relax(&mut spots);

        nodes.iter_mut().zip(&spots).for_each(|(node, spot)| node.centre = spot.at);
        for (label, course) in labels.iter_mut().zip(&courses) {
            let Point { x, y } = spots[course.label].at;
            label.centre = Point { x: x + label.centre.x, y };
        }
        let bends =
            |course: &Course| spots[course.bends.clone()].iter().map(|spot| spot.at).collect();
        let waypoints: Vec<Vec<_>> = courses.iter().map(bends).collect();
        let routes = route::routes(excerpt, &nodes, &labels, &waypoints);
        Ok(Self { width, height, nodes, arrows: labels.into_iter().zip(routes).collect() })
    }
}

/// The spots that an arrow passes on its way down, and the one that its label is placed from.
struct Course {
    bends: Range<usize>,
    label: usize,
}

/// Puts the spots of the nodes into layers, and adds one wherever an arrow crosses a layer.
fn arrange(
    arrows: &[Arrow],
    labels: &[Block],
    spots: &mut Vec<Spot>,
) -> Result<Vec<Course>, LayoutError> {
    let options = GraphOptions { multigraph: true, ..GraphOptions::default() };
    let mut graph = Graph::<NodeLabel, EdgeLabel, GraphLabel>::new(options);
    graph.set_graph(GraphLabel::default());
    for (index, spot) in spots.iter().enumerate() {
        let (width, height) = (spot.left + spot.right, spot.height);
        graph.set_node(index.to_string(), NodeLabel { width, height, ..NodeLabel::default() });
    }
    let ends = |arrow: &Arrow| [arrow.from.min(arrow.to), arrow.from.max(arrow.to)];
    for (index, (arrow, &Block { width, height, .. })) in arrows.iter().zip(labels).enumerate() {
        let [upper, lower] = ends(arrow).map(|end| end.to_string());
        if upper != lower {
            let label = EdgeLabel { width, height, weight: weight(arrow), ..EdgeLabel::default() };
            graph.set_edge_named(upper, lower, Some(index.to_string()), Some(label));
        }
    }
    dugong::layout(&mut graph)?;

    for (index, spot) in spots.iter_mut().enumerate() {
        let placed = graph.node(&index.to_string()).and_then(|node| node.x.zip(node.y));
        spot.at = placed.map(|(x, y)| Point { x, y }).expect("every node is placed");
    }
    let course = |(index, (arrow, label)): (usize, (&Arrow, &Block))| {
        let ([upper, lower], first) = (ends(arrow), spots.len());
        let edge = graph.edge(&upper.to_string(), &lower.to_string(), Some(&index.to_string()));
        let Some(edge) = edge else { return Course { bends: 0..0, label: upper } };
        let bend = |&at| Spot { at, left: 0.0, right: 0.0, height: 0.0, links: vec![] };
        spots.extend(edge.points[1..edge.points.len() - 1].iter().map(bend));
        let bends = first..spots.len();
        let chain: Vec<_> = [upper].into_iter().chain(bends.clone()).chain([lower]).collect();
        for (&above, &below) in chain.iter().zip(&chain[1..]) {
            // The middle of a long arrow is kept straight.
            let weight = weight(arrow) * if above.min(below) >= first { 3.0 } else { 1.0 };
            spots[above].links.push((below, weight));
            spots[below].links.push((above, weight));
        }
        let holder = bends.clone().find(|&bend| Some(spots[bend].at.y) == edge.y).unwrap_or(first);
        let spot = &mut spots[holder];
        (spot.left, spot.right, spot.height) = (label.width / 2.0, label.width / 2.0, label.height);
        Course { bends, label: holder }
    };
    Ok(arrows.iter().zip(labels).enumerate().map(course).collect())
}

/// How much it matters that an arrow is short and upright.
fn weight(arrow: &Arrow) -> f64 {
    if arrow.faded { 1.0 } else { 3.0 }
}
