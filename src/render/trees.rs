//! Regular trees, tree automata and their runs, as pictures and as text.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::{Edge, Node, Picture, Shape, one_line};
use crate::diagnostic::abridged;
use crate::interner::Interner;
use crate::notation::{spelled, write_condition};
use crate::omega::{Condition, contains};
use crate::tree::{AND, Evidence, Formula, NodeId, Row, State, Tree, TreeAutomaton};

/// More of the Muller sets around a state than this would not fit its label.
const MOST_SETS: usize = 20;

impl Picture {
    /// Each node with its letter, and each edge with its directions.
    pub fn of_tree(tree: &Tree) -> Self {
        tree_picture(tree, |_| 0..)
    }

    /// States lead by letters to their rows, and rows by directions to states.
    pub fn of_tree_automaton(automaton: &TreeAutomaton) -> Self {
        let TreeAutomaton { alphabet, delta, condition, names } = automaton;
        let mut title = String::from("accept ");
        _ = write_condition(condition, names, &mut title);
        let legend =
            "Letters lead to a row, and numbers are directions. Pathfinder moves in squares.";
        let mut picture =
            Self { title: abridged(&title).into(), legend: legend.into(), ..Self::default() };
        let mut parts = Interner::default();
        let mut vertex = |formula: Formula| names.len() + parts.insert_full(formula).0;
        for q in delta.states() {
            let (name, details) = (automaton.name(q).into(), role(condition, q));
            picture.nodes.push(Node { name, details, initial: q == 0, ..Node::default() });
            let edge = |row: &Row| {
                let letter = alphabet.text(row.symbol.letter);
                let label = match alphabet.degrees.len() {
                    1 => letter.to_owned(),
                    _ => format!("{letter}/{}", row.symbol.degree),
                };
                (vertex(row.formula), label)
            };
            picture.connect(q as usize, delta.rows(q).iter().map(edge));
        }
        while let Some(&formula) = parts.get_index(picture.nodes.len() - names.len()) {
            let (chooser, operands) = match formula {
                Formula::Move(_) => (AND, std::slice::from_ref(&formula)),
                Formula::Junction(id) => {
                    (delta.formulas[id].chooser, &delta.formulas[id].operands[..])
                }
            };
            let edge = |&operand: &Formula| match operand {
                Formula::Move(step) => (step.state as usize, step.direction.to_string()),
                Formula::Junction(_) => (names.len() + parts.insert_full(operand).0, String::new()),
            };
            picture.connect(picture.nodes.len(), operands.iter().map(edge));
            let (name, shape) = match chooser {
                AND if operands.is_empty() => ("true", Shape::Square),
                AND => ("&", Shape::Square),
                _ => ("|", Shape::Round),
            };
            picture.nodes.push(Node { name: name.into(), shape, ..Node::default() });
        }
        picture
    }

    /// Adds one edge to each target, with all its labels.
    fn connect(&mut self, from: usize, edges: impl Iterator<Item = (usize, String)>) {
        let mut labels = BTreeMap::<usize, Vec<String>>::new();
        edges.for_each(|(to, label)| labels.entry(to).or_default().push(label));
        let edge = |(to, labels): (_, Vec<_>)| Edge {
            from,
            to,
            label: labels.join(", "),
            ..Edge::default()
        };
        self.edges.extend(labels.into_iter().map(edge));
    }
}

fn tree_picture<D: Iterator<Item = u32>>(tree: &Tree, directions: impl Fn(NodeId) -> D) -> Picture {
    let legend = "Each node shows its letter, and each arrow its directions.".into();
    let mut picture = Picture { legend, ..Picture::default() };
    for node in tree.nodes() {
        let (name, details) = (tree.name(node).into(), vec![tree.letter(node).into()]);
        picture.nodes.push(Node { name, details, initial: node == tree.root(), ..Node::default() });
        let edges = tree.children(node).iter().zip(directions(node));
        picture.connect(
            node.index(),
            edges.map(|(to, direction)| (to.index(), direction.to_string())),
        );
    }
    picture
}

/// What the condition says of a state.
fn role(condition: &Condition, q: State) -> Vec<String> {
    let sets: Vec<String> = match condition {
        Condition::Buchi(set) => {
            return Vec::from_iter(contains(set, q).then(|| "accepting".into()));
        }
        Condition::Parity(_, ranks) => return vec![format!("colour {}", ranks[q as usize])],
        Condition::Muller(family) => {
            let sets = family.iter().zip(1..).filter(|(set, _)| contains(set, q));
            sets.map(|(_, number)| format!("F{number}")).take(MOST_SETS).collect()
        }
        Condition::Rabin(pairs) | Condition::Streett(pairs) => {
            let sets =
                pairs.iter().zip(1..).flat_map(|(p, n)| [(&p.missed, 'E', n), (&p.met, 'F', n)]);
            sets.filter(|it| contains(it.0, q)).map(|(_, side, n)| format!("{side}{n}")).collect()
        }
    };
    Vec::from_iter((!sets.is_empty()).then(|| format!("in {}", abridged(&sets.join(", ")))))
}

/// The evidence for an answer of `tree accepts`.
pub struct Run<'a> {
    pub is_accepted: bool,
    pub input: &'a Tree,
    pub evidence: &'a Evidence,
}

impl Run<'_> {
    /// How many nodes of a run, or of any tree, the text shows.
    pub const MOST_LINES: usize = 100;

    fn answer(&self) -> &'static str {
        if self.is_accepted { "accepted" } else { "rejected" }
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Evidence { tree, steps } = self.evidence;
        let (heading, sign, end) = match self.is_accepted {
            true => ("an accepting run, at each node and state", " & ", "true"),
            false => {
                ("Pathfinder's refutation: every choice needs one of these moves", " | ", "false")
            }
        };
        writeln!(out, "{}\n{heading}:", self.answer())?;
        for (node, step) in tree.nodes().zip(steps).take(Self::MOST_LINES) {
            let moves = step.directions.iter().zip(tree.children(node));
            let moves: Vec<_> =
                moves.map(|(d, &to)| format!("{d}:{}", spelled(tree.name(to)))).collect();
            let moves = if moves.is_empty() { end.into() } else { moves.join(sign) };
            let (name, letter) = (spelled(tree.name(node)), self.input.letter(step.at));
            writeln!(out, "  {}", one_line(&format!("{name} reads {letter} -> {moves}")))?;
        }
        if steps.len() > Self::MOST_LINES {
            writeln!(out, "  and more (`--json` and `-o` give all)")?;
        }
        Ok(())
    }

    /// The evidence as a tree, whose nodes also tell the input's node and the directions.
    pub fn json(&self) -> serde_json::Value {
        let mut json = self.evidence.tree.to_json();
        for (index, step) in self.evidence.steps.iter().enumerate() {
            json["nodes"][index]["at"] = self.input.name(step.at).into();
            json["nodes"][index]["directions"] = step.directions.clone().into();
        }
        json
    }

    pub fn picture(&self) -> Picture {
        let Evidence { tree, steps } = self.evidence;
        let mut picture = tree_picture(tree, |node| steps[node.index()].directions.iter().copied());
        for (node, step) in picture.nodes.iter_mut().zip(steps) {
            node.details = vec![format!("reads {}", self.input.letter(step.at))];
        }
        let legend = "Each box is a node and a state; arrows show where the winner lets plays go.";
        Picture { title: self.answer().into(), legend: legend.into(), ..picture }
    }
}
