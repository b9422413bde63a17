//! The course of each arrow: a smooth curve through the points that the layout keeps free for it.
//!
//! An arrow leaves and meets its nodes at a port of its own, and never swings out further than its
//! points do, so it stays clear of the nodes beside it.

use dugong::Point;

use super::block::Block;
use super::relax::{Wish, line_up};
use super::{Excerpt, Shape};

/// How far a loop stands out from its node.
pub const LOOP_REACH: f64 = 28.0;
pub const HEAD_LENGTH: f64 = 8.0;
const PORT_GAP: f64 = 14.0;
/// How far an arrow may lean where it meets a node, as dx/dy.
const MOST_LEAN: f64 = 0.9;
const SAFE_LEAN: f64 = 0.45;
pub const CORNER_RADIUS: f64 = 14.0;

/// Cubic Bézier curves from `start`, and an arrowhead.
pub struct Route {
    pub start: Point,
    pub curves: Vec<[Point; 3]>,
    /// The middle of the head's base, and its tip.
    pub head: [Point; 2],
}

/// `waypoints` run downwards, and are empty for a loop.
pub fn routes(
    excerpt: &Excerpt,
    nodes: &[Block],
    labels: &[Block],
    waypoints: &[Vec<Point>],
) -> Vec<Route> {
    let ports = ports(excerpt, nodes, waypoints);
    let route = |index: usize| {
        let (arrow, [top, bottom]) = (&excerpt.arrows[index], ports[index]);
        if arrow.from == arrow.to {
            return around(&nodes[arrow.from], &labels[index]);
        }
        let mut points = vec![top];
        for three in [&[top], &waypoints[index][..], &[bottom]].concat().windows(3) {
            // An arrow that is steep enough cannot graze the nodes of a layer. Others turn upright.
            let (point, leaning) = (three[1], |end| slope(three[1], end).abs() > SAFE_LEAN);
            let beside = nodes.iter().filter(|node| node.centre.y == point.y);
            let half = beside.map(|node| node.height * 0.35).fold(0.0, f64::max);
            let [above, below] = [three[0], three[2]].map(|end| half > 0.0 && leaning(end));
            points.extend(above.then(|| shifted(point, 0.0, -half)));
            points.extend((!above || !below).then_some(point));
            points.extend(below.then(|| shifted(point, 0.0, half)));
        }
        points.push(bottom);
        let downwards = arrow.from < arrow.to;
        if !downwards {
            points.reverse();
        }
        let last = points.len() - 1;
        let tip = points[last];
        let lean = lean(points[last - 1], tip);
        let dy = HEAD_LENGTH / lean.hypot(1.0) * if downwards { -1.0 } else { 1.0 };
        points[last] = shifted(tip, lean * dy, dy);
        Route { start: points[0], curves: monotone_curves(&points), head: [points[last], tip] }
    };
    (0..excerpt.arrows.len()).map(route).collect()
}

fn shifted(Point { x, y }: Point, dx: f64, dy: f64) -> Point {
    Point { x: x + dx, y: y + dy }
}

fn slope(a: Point, b: Point) -> f64 {
    (b.x - a.x) / (b.y - a.y)
}

fn lean(a: Point, b: Point) -> f64 {
    slope(a, b).clamp(-MOST_LEAN, MOST_LEAN)
}

/// Where each arrow meets its upper and its lower node. Those on one side of a node keep the order
/// of the points that they head for.
fn ports(excerpt: &Excerpt, nodes: &[Block], waypoints: &[Vec<Point>]) -> Vec<[Point; 2]> {
    let mut sides = vec![[Vec::new(), Vec::new()]; nodes.len()];
    for (index, (arrow, points)) in excerpt.arrows.iter().zip(waypoints).enumerate() {
        if let (Some(first), Some(last)) = (points.first(), points.last()) {
            sides[arrow.from.min(arrow.to)][0].push((first.x, index));
            sides[arrow.from.max(arrow.to)][1].push((last.x, index));
        }
    }
    let mut ports = vec![[Point { x: 0.0, y: 0.0 }; 2]; waypoints.len()];
    for ((node, block), sides) in excerpt.nodes.iter().zip(nodes).zip(sides) {
        let corner = if node.shape == Shape::Round { CORNER_RADIUS - 4.0 } else { 5.0 };
        for (end, mut side) in sides.into_iter().enumerate() {
            side.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (reach, gaps) = (block.width / 2.0 - corner, side.len() as f64 - 1.0);
            let after = PORT_GAP.min(2.0 * reach / gaps.max(1.0));
            let wish = |&(x, _): &(f64, _)| Wish {
                wanted: (x - block.centre.x) * 0.6,
                weight: 1.0,
                after,
            };
            let offsets = line_up(&side.iter().map(wish).collect::<Vec<_>>());
            let dy = block.height / if end == 0 { 2.0 } else { -2.0 };
            for (place, ((_, index), dx)) in side.into_iter().zip(offsets).enumerate() {
                let (before, behind) = (place as f64 * after, (gaps - place as f64) * after);
                ports[index][end] =
                    shifted(block.centre, dx.max(before - reach).min(reach - behind), dy);
            }
        }
    }
    ports
}

/// Interpolates x as a function of y, without overshooting (Fritsch and Carlson, 1980).
fn monotone_curves(points: &[Point]) -> Vec<[Point; 3]> {
    let (mut tangents, last) = (vec![0.0; points.len()], points.len() - 1);
    (tangents[0], tangents[last]) =
        (lean(points[0], points[1]), lean(points[last - 1], points[last]));
    for (index, three) in points.windows(3).enumerate() {
        let (before, after) = (slope(three[0], three[1]), slope(three[1], three[2]));
        if before * after > 0.0 {
            tangents[index + 1] = 2.0 * before * after / (before + after);
        }
    }
    let curve = |(ends, tangents): (&[Point], &[f64])| {
        let reach = (ends[1].y - ends[0].y) / 2.0;
        let leaving = shifted(ends[0], tangents[0] * reach, reach);
        [leaving, shifted(ends[1], -tangents[1] * reach, -reach), ends[1]]
    };
    points.windows(2).zip(tangents.windows(2)).map(curve).collect()
}

/// A loop on the right of a node, which reaches almost to its label.
fn around(node: &Block, label: &Block) -> Route {
    let side = shifted(node.centre, node.width / 2.0, 0.0);
    let reach = (label.centre.x - label.width / 2.0 - side.x) * 1.15;
    let (start, tip) = (shifted(side, -1.0, -7.0), shifted(side, -1.0, 7.0));
    let base = shifted(tip, 0.94 * HEAD_LENGTH, 0.34 * HEAD_LENGTH);
    let curve = [shifted(side, reach, -22.0), shifted(side, reach, 20.0), base];
    Route { start, curves: vec![curve], head: [base, tip] }
}
