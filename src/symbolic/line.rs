//! Puts the vertices of a hypergraph in a line, so that its edges span little.
//!
//! Three lines are tried: the given one, that of FORCE (Aloul, Markov and Sakallah 2003), and one that
//! grows by the vertex most tied to it. Each is improved by moving one vertex at a time to its best
//! place, within a fixed effort. Of the lines that are about as short as the best, the given one wins,
//! and else the one with the most short edges: a ring is better cut open than folded.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

const FORCE_ROUNDS: usize = 30;
/// How many vertices of edges the improvement of one line may look at.
const EFFORT: usize = 4_000_000;
/// The weight of an edge of two vertices. Larger ones get a share.
const UNIT: usize = 840;

pub struct Hypergraph {
    edges: Vec<(Vec<usize>, i64)>,
    /// The edges at each vertex.
    touching: Vec<Vec<usize>>,
}

fn places(line: &[usize]) -> Vec<usize> {
    let mut places = vec![0; line.len()];
    line.iter().enumerate().for_each(|(place, &vertex)| places[vertex] = place);
    places
}

fn ends(places: impl Iterator<Item = usize>) -> (usize, usize) {
    places.fold((usize::MAX, 0), |(first, last), place| (first.min(place), last.max(place)))
}

impl Hypergraph {
    pub fn new(vertices: usize) -> Self {
        Self { edges: Vec::new(), touching: vec![Vec::new(); vertices] }
    }

    pub fn add(&mut self, members: Vec<usize>, count: usize) {
        if members.len() > 1 {
            members.iter().for_each(|&vertex| self.touching[vertex].push(self.edges.len()));
            let weight = count * UNIT / (members.len() - 1);
            self.edges.push((members, weight as i64));
        }
    }

    pub fn line(&self) -> Vec<usize> {
        let given: Vec<usize> = (0..self.touching.len()).collect();
        let mut tried = vec![given.clone(), self.grown(), self.forced(given.clone())];
        tried.extend(tried.clone().into_iter().map(|line| self.improved(line)));
        let span = |line: &[usize]| self.cost(line, |length| length as i64);
        let least = tried.iter().map(|line| span(line)).min().unwrap_or(0);
        tried.retain(|line| 9 * span(line) <= 10 * least);
        let roughness = |line: &[usize]| self.cost(line, |length| (length << 8).isqrt() as i64);
        tried.into_iter().min_by_key(|line| (*line != given, roughness(line))).unwrap_or(given)
    }

    /// The weighted sum of a measure of each edge's length.
    fn cost(&self, line: &[usize], measure: impl Fn(usize) -> i64) -> i64 {
        let places = places(line);
        let cost = |(members, weight): &(Vec<usize>, i64)| {
            let (first, last) = ends(members.iter().map(|&vertex| places[vertex]));
            weight * measure(last - first)
        };
        self.edges.iter().map(cost).sum()
    }

    /// Each vertex moves to the mean of the centres of its edges.
    fn forced(&self, mut line: Vec<usize>) -> Vec<usize> {
        for _ in 0..FORCE_ROUNDS {
            let places = places(&line);
            let mut pulls: Vec<(f64, f64)> = places.iter().map(|&it| (it as f64, 1.0)).collect();
            for (members, weight) in &self.edges {
                let centre =
                    members.iter().map(|&it| places[it] as f64).sum::<f64>() / members.len() as f64;
                for &vertex in members {
                    pulls[vertex].0 += *weight as f64 * centre;
                    pulls[vertex].1 += *weight as f64;
                }
            }
            line.sort_by(|&a, &b| (pulls[a].0 / pulls[a].1).total_cmp(&(pulls[b].0 / pulls[b].1)));
        }
        line
    }

    /// The next vertex is the one with the greatest share of its edges already begun.
    fn grown(&self) -> Vec<usize> {
        let count = self.touching.len();
        let total =
            |vertex: usize| self.touching[vertex].iter().map(|&it| self.edges[it].1).sum::<i64>();
        let totals: Vec<i64> = (0..count).map(total).collect();
        let (mut ties, mut is_placed) = (vec![0; count], vec![false; count]);
        let (mut is_begun, mut line) = (vec![false; self.edges.len()], Vec::new());
        let mut queue: BinaryHeap<_> = (0..count).map(|vertex| (0, 0, Reverse(vertex))).collect();
        while let Some((.., Reverse(vertex))) = queue.pop() {
            if std::mem::replace(&mut is_placed[vertex], true) {
                continue;
            }
            line.push(vertex);
            for &edge in &self.touching[vertex] {
                if !std::mem::replace(&mut is_begun[edge], true) {
                    for &other in &self.edges[edge].0 {
                        ties[other] += self.edges[edge].1;
                        queue.push((
                            1 + 1000 * ties[other] / totals[other],
                            line.len(),
                            Reverse(other),
                        ));
                    }
                }
            }
        }
        line
    }

    fn improved(&self, mut line: Vec<usize>) -> Vec<usize> {
        let cost = line.len() + self.edges.iter().map(|edge| edge.0.len()).sum::<usize>();
        let mut unmoved = 0;
        for vertex in (0..line.len()).cycle().take(EFFORT / cost.max(1)) {
            unmoved = if self.move_to_best(&mut line, vertex) { 0 } else { unmoved + 1 };
            if unmoved >= line.len() {
                break;
            }
        }
        line
    }

    /// Whether there was a better place for the vertex.
    fn move_to_best(&self, line: &mut Vec<usize>, vertex: usize) -> bool {
        if self.touching[vertex].is_empty() {
            return false;
        }
        let places = places(line);
        let from = places[vertex];
        // How the span changes from each gap of the other vertices to the next, and how that does.
        let (mut jumps, mut slopes) = (vec![0; line.len() + 1], vec![0; line.len() + 1]);
        for (members, weight) in &self.edges {
            let others = members.iter().filter(|&&other| other != vertex);
            let (first, last) = ends(others.map(|&it| places[it] - usize::from(places[it] > from)));
            if members.contains(&vertex) {
                slopes[0] -= weight;
                slopes[first + 1] += weight;
                slopes[last + 2] += weight;
            } else {
                jumps[first + 1] += weight;
                jumps[last + 1] -= weight;
            }
        }
        let (mut span, mut slope) = (0, 0);
        let span_at = |gap: usize| {
            slope += slopes[gap];
            span += slope + jumps[gap];
            span
        };
        let spans: Vec<i64> = (0..line.len()).map(span_at).collect();
        let best =
            (0..line.len()).min_by_key(|&gap| (spans[gap], gap.abs_diff(from))).unwrap_or(from);
        line.remove(from);
        line.insert(best, vertex);
        best != from
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shuffled_chain_is_found_again_and_a_ring_is_cut_open() {
        testkit::cases(1, 100, |rng| {
            let (count, is_ring) = (rng.usize(8..60), rng.bool());
            let (mut names, mut graph) = (Vec::from_iter(0..count), Hypergraph::new(count));
            (1..count).for_each(|last| names.swap(last, rng.usize(..=last)));
            let links = (usize::from(!is_ring)..count).map(|it| [(it + count - 1) % count, it]);
            links.for_each(|link| graph.add(link.map(|it| names[it]).into(), 1));
            let places = places(&graph.line());
            assert!(crate::omega::sorted(places.iter().copied()).into_iter().eq(0..count));
            let is_long = |link: &&[usize]| places[link[0]].abs_diff(places[link[1]]) > 1;
            assert!(names.windows(2).filter(is_long).count() <= 2, "{names:?} {places:?}");
        });
    }
}
