//! The first order of the bits, from the text of the model alone.
//!
//! Wide numbers that meet, in an assignment, a sum or a comparison, have their bits interleaved and
//! count as one vertex. Each small part of a constraint is an edge over its vertices. The few that
//! touch far more than the others, such as a scheduler, go on top; the others are put in a line of short edges.

use index_vec::{IndexVec, index_vec};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::line::Hypergraph;
use crate::bdd::Bit;
use crate::smv::{BinaryOperator, ExprId, Op, System, Type, VarId, VarRole};

/// A number of fewer bits is not interleaved, and its bits stay together when the order changes.
const WIDE: usize = 4;
/// An expression over more vertices is no edge; its parts are.
const LARGEST_EDGE: usize = 8;
const LEAST_STEERED: usize = 8;
/// How many expressions are looked at for each one that there is.
const EFFORT: usize = 20;

/// The vertices that an expression reads, ascending, unless they are too many.
type Support = Option<SmallVec<[u32; LARGEST_EDGE]>>;

/// Sets of variables from the top down. The bits of one set are interleaved.
pub struct Arrangement {
    sets: Vec<Vec<VarId>>,
    /// So many at the top are there because they steer the rest.
    hubs: usize,
    /// A variable of each set in which two are multiplied.
    factors: Vec<VarId>,
}

impl Arrangement {
    pub fn declared(system: &System) -> Self {
        Self {
            sets: system.variables.indices().map(|variable| vec![variable]).collect(),
            hubs: 0,
            factors: Vec::new(),
        }
    }

    pub fn new(system: &System) -> Self {
        let (sets, factors) = meeting_numbers(system);
        let mut vertices = index_vec![0; system.variables.len()];
        for (set, vertex) in sets.iter().zip(0..) {
            set.iter().for_each(|&variable| vertices[variable] = vertex);
        }
        let mut edges = edges(system, &vertices);
        let mut neighbours = vec![FxHashSet::default(); sets.len()];
        for edge in edges.keys() {
            edge.iter()
                .for_each(|&vertex| neighbours[vertex as usize].extend(edge.iter().copied()));
        }
        let mut reaches = Vec::from_iter(neighbours.iter().map(FxHashSet::len));
        reaches.sort_unstable();
        let usual = reaches.get(reaches.len() / 2).copied().unwrap_or(0);
        let is_hub = |&vertex: &usize| {
            let (first, reach) = (sets[vertex][0], neighbours[vertex].len());
            let share = if system.variables[first].role == VarRole::Input { 3 } else { 2 };
            let stands_out = 4 * reach > sets.len() + 4 && reach >= 3 * usual.max(3);
            let is_wide = sets[vertex].len() > 1;
            Some(first) == system.selector
                || (!is_wide && (reach * share > sets.len() + 4 || stands_out))
        };
        let mut hubs: Vec<usize> = (0..sets.len()).filter(is_hub).collect();
        hubs.sort_by_key(|&hub| system.variables[sets[hub][0]].role != VarRole::Input);
        let mut graph = Hypergraph::new(sets.len());
        let mut sorted: Vec<_> = edges.drain().collect();
        sorted.sort_unstable();
        for (edge, count) in sorted {
            let members = edge.iter().map(|&it| it as usize).filter(|it| !hubs.contains(it));
            graph.add(members.collect(), count);
        }
        let mut line = graph.line();
        line.retain(|vertex| !hubs.contains(vertex));
        hoist(&mut line, &neighbours);
        // Data below control: a word is cheap once it is known what happens to it.
        line.sort_by_key(|&vertex| sets[vertex].len() > 1);
        let order = hubs.iter().chain(&line).map(|&vertex| sets[vertex].clone());
        Self { sets: order.collect(), hubs: hubs.len(), factors }
    }

    /// The same line from its other end, with only the inputs among the hubs left on top.
    pub fn reversed(&self, system: &System) -> Self {
        let is_input = |set: &&Vec<VarId>| system.variables[set[0]].role == VarRole::Input;
        let (hubs, mut sets) =
            (self.sets[..self.hubs].iter().filter(is_input).count(), self.sets.clone());
        sets[hubs..].reverse();
        Self { sets, hubs, factors: self.factors.clone() }
    }

    /// The groups of bits that move together, from the top down. High bits stand above low ones,
    /// but not in a product, whose low bits depend only on those of its factors.
    pub fn groups(&self, bits: &IndexVec<VarId, Vec<Bit>>) -> Vec<Vec<Bit>> {
        let mut groups = Vec::new();
        for set in &self.sets {
            let width = set.iter().map(|&variable| bits[variable].len()).max().unwrap_or(0);
            let slice = |index| set.iter().filter_map(move |&it| bits[it].get(index).copied());
            let rises = set.iter().any(|variable| self.factors.contains(variable));
            let order = (0..width).map(|i| if rises { i } else { width - 1 - i }).flat_map(slice);
            if set.len() > 1 || width > 2 * WIDE {
                groups.extend(order.map(|bit| vec![bit]));
            } else if width > 0 {
                groups.push(order.collect());
            }
        }
        groups
    }
}

/// Moves each vertex that steers many lesser ones from among them to just above them.
fn hoist(line: &mut [usize], neighbours: &[FxHashSet<u32>]) {
    let mut places = vec![None; neighbours.len()];
    line.iter().enumerate().for_each(|(place, &vertex)| places[vertex] = Some(place));
    let others = |vertex: usize| {
        neighbours[vertex].iter().map(|&it| it as usize).filter(|&it| places[it].is_some())
    };
    let degrees = Vec::from_iter((0..places.len()).map(|vertex| others(vertex).count()));
    line.sort_by_cached_key(|&vertex| {
        let lesser = others(vertex).filter(|&other| 2 * degrees[other] <= degrees[vertex]);
        let first = lesser.clone().filter_map(|it| places[it]).min();
        let first = first.filter(|_| lesser.count() >= LEAST_STEERED);
        (first.into_iter().chain(places[vertex]).min(), std::cmp::Reverse(degrees[vertex]))
    });
}

/// Each constraint, with the variable that it assigns.
fn constraints(system: &System) -> impl Iterator<Item = (ExprId, Option<VarId>)> {
    let next = system.processes.iter().flat_map(|process| &process.next);
    let assignments = next.chain(&system.plain).chain(&system.initial);
    let others = system.trans.iter().chain(&system.invar).chain(&system.init);
    let assignments = assignments.map(|it| (it.constraint.holds, Some(it.variable)));
    assignments.chain(others.map(|condition| (condition.holds, None)))
}

/// The variables, with the wide numbers that meet in one set, in the order of their declarations;
/// and a factor of each product.
fn meeting_numbers(system: &System) -> (Vec<Vec<VarId>>, Vec<VarId>) {
    let (expressions, count) = (&system.expressions, system.variables.len());
    let mut factors = Vec::new();
    let mut classes = UnionFind::<usize>::new(count);
    // A wide variable that each expression's value comes from.
    let mut sources: IndexVec<ExprId, Option<usize>> = IndexVec::new();
    for node in (0..expressions.count()).map(|index| &expressions[ExprId::new(index)]) {
        let mut meet = |a: ExprId, b: ExprId| {
            if let (Some(a), Some(b)) = (sources[a], sources[b]) {
                classes.union(a, b);
            }
            sources[a].or(sources[b])
        };
        let source = match node.op {
            Op::Current(id) | Op::Next(id) => {
                (system.variables[id].domain.bits() as usize >= WIDE).then_some(id.index())
            }
            Op::Convert(a)
            | Op::Binary(BinaryOperator::ShiftLeft | BinaryOperator::ShiftRight, a, _) => {
                sources[a]
            }
            Op::If(_, a, b) | Op::Binary(_, a, b) | Op::Equal(a, b) | Op::Less(a, b) => meet(a, b),
            _ => None,
        };
        if let Op::Binary(BinaryOperator::Multiply, a, b) = node.op {
            factors.extend(sources[a].and(sources[b]).map(VarId::new));
        }
        sources.push(source.filter(|_| node.ty != Type::Boolean));
    }
    let mut sets = indexmap::IndexMap::<usize, Vec<VarId>>::new();
    for variable in system.variables.indices() {
        sets.entry(classes.find_mut(variable.index())).or_default().push(variable);
    }
    (sets.into_values().collect(), factors)
}

fn join(mut both: SmallVec<[u32; LARGEST_EDGE]>, b: &Support) -> Support {
    for &vertex in b.as_ref()? {
        if let Err(place) = both.binary_search(&vertex) {
            (both.len() < LARGEST_EDGE).then(|| both.insert(place, vertex))?;
        }
    }
    Some(both)
}

/// The edges, each with the number of constraints that have it.
fn edges(system: &System, vertices: &IndexVec<VarId, u32>) -> FxHashMap<Vec<u32>, usize> {
    let expressions = &system.expressions;
    let single = |variable: VarId| Some(SmallVec::from_slice(&[vertices[variable]]));
    let mut supports: IndexVec<ExprId, Support> = IndexVec::new();
    for node in (0..expressions.count()).map(|index| &expressions[ExprId::new(index)]) {
        let is_frame = |a: ExprId, b: ExprId| matches!((&expressions[a].op, &expressions[b].op), (Op::Current(x), Op::Next(y)) if x == y);
        supports.push(match node.op {
            Op::Current(variable) | Op::Next(variable) => single(variable),
            // That a variable stays as it is ties it to nothing.
            Op::Equal(a, b) if is_frame(a, b) || is_frame(b, a) => Some(SmallVec::new()),
            ref op => {
                op.operands().iter().try_fold(SmallVec::new(), |all, &it| join(all, &supports[it]))
            }
        });
    }
    let (mut edges, mut effort) = (FxHashMap::default(), EFFORT * expressions.count());
    let mut seen = index_vec![usize::MAX; expressions.count()];
    for (index, (root, assigned)) in constraints(system).enumerate() {
        let (mut pending, mut own) = (vec![root], FxHashSet::default());
        let mut add = |support: &Support| {
            let mut edge = support.iter().flatten().copied().collect::<Vec<_>>();
            edge.extend(assigned.map(|variable| vertices[variable]));
            edge.sort_unstable();
            edge.dedup();
            own.insert(edge);
        };
        while let Some(expression) = pending.pop() {
            let (node, before) =
                (&expressions[expression], std::mem::replace(&mut seen[expression], index));
            if before == index || (effort == 0 && before != usize::MAX) {
                continue;
            }
            effort = effort.saturating_sub(1);
            let is_top = expression == root && assigned.is_none();
            let splits = assigned.is_none() && node.reads.next && matches!(node.op, Op::Or(_));
            match node.op {
                Op::And(ref all) if is_top => pending.extend(all),
                _ if supports[expression].is_some() && !splits => add(&supports[expression]),
                Op::And(ref all) if node.reads.next && assigned.is_none() => {
                    let mut small = all.iter().map(|&it| &supports[it]).filter(|it| it.is_some());
                    add(&small.try_fold(SmallVec::new(), join));
                    pending.extend(all);
                }
                ref op => pending.extend(op.operands()),
            }
        }
        own.into_iter()
            .filter(|edge| edge.len() > 1)
            .for_each(|edge| *edges.entry(edge).or_default() += 1);
    }
    edges
}
