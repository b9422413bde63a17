//! The word automaton of an LTL property as a user sees it: in the Hanoi Omega-Automata format
//! (Babiak et al.), and as a picture.
//!
//! A condition is a sum of cubes. Where that is long, HOA gets an alias for each test of its diagram.

use std::fmt::Write;

use index_vec::IndexVec;

use super::atoms::{Atoms, Opaque};
use super::buchi::Buchi;
use super::conditions::{AtomId, Conditions, Cube, Letters};
use super::parts::PathFormula;
use crate::budget::{Budget, LimitError};
use crate::formula::{Kind, Property, Valuation, deeper, one_line, shortened, spelled};
use crate::interner::Interner;
use crate::picture::{Edge, Node, Picture};

const MOST_CUBES: usize = 32;
const LONGEST_NAME: usize = 200;
const LONGEST_LABEL: usize = 60;

#[derive(Clone, Debug)]
pub struct Shown {
    pub hoa: String,
    pub picture: Picture,
}

impl Shown {
    /// The automaton of the words that satisfy an LTL property.
    pub fn new(property: &Property, budget: &Budget) -> Result<Self, LimitError> {
        let formula = property.formula();
        let path = PathFormula::new(formula, property.root(), false, None);
        let mut atoms = Atoms::new(property, Opaque::Nothing, budget);
        let buchi = Buchi::new(&path, &[path.root], &mut atoms)?;
        let names = |write: fn(&str) -> String| -> IndexVec<AtomId, String> {
            let name = |node| match formula.kind(node) {
                Kind::Proposition(name) => {
                    write(&Valuation::new(property, None).literal(node, name).0)
                }
                _ => one_line(&formula.place(node), usize::MAX - 1),
            };
            atoms.all.iter().map(|atom| name(atom.node)).collect()
        };
        let (plain, spelled) = (names(str::to_owned), names(spelled));
        let title = one_line(&property.place(), LONGEST_NAME);
        let hoa = hoa(&buchi, &title, &plain, &mut atoms.conditions)?;
        let picture = picture(&buchi, title, &spelled, &mut atoms.conditions);
        atoms.conditions.check()?;
        Ok(Self { hoa, picture })
    }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

fn sum(cubes: &[Cube], [truth, and]: [&str; 2], name: impl Fn(AtomId) -> String) -> String {
    let literal =
        |&(atom, value): &(AtomId, bool)| format!("{}{}", if value { "" } else { "!" }, name(atom));
    let product = |cube: &Cube| match &cube[..] {
        [] => truth.to_owned(),
        _ => cube.iter().map(literal).collect::<Vec<_>>().join(and),
    };
    cubes.iter().map(product).collect::<Vec<_>>().join(" | ")
}

fn hoa(
    buchi: &Buchi,
    title: &str,
    names: &IndexVec<AtomId, String>,
    conditions: &mut Conditions,
) -> Result<String, LimitError> {
    let (mut aliases, mut body) = (Aliases::default(), String::new());
    for (q, state) in buchi.states.iter_enumerated() {
        let mark = if state.is_accepting { " {0}" } else { "" };
        _ = writeln!(body, "State: {}{mark}", q.index());
        for &(letters, to) in &state.edges {
            conditions.check()?;
            let label = match conditions.cubes(letters, MOST_CUBES) {
                Some(cubes) => sum(&cubes, ["t", "&"], |atom| atom.index().to_string()),
                None => aliases.of(letters, conditions),
            };
            _ = writeln!(body, "[{label}] {}", to.index());
        }
    }
    let atoms: String = names.iter().map(|name| format!(" {}", quoted(name))).collect();
    Ok(format!(
        "HOA: v1\nname: {}\nStates: {}\nStart: 0\nAP: {}{atoms}\n{}acc-name: Buchi\n\
         Acceptance: 1 Inf(0)\nproperties: trans-labels explicit-labels state-acc\n\
         --BODY--\n{body}--END--\n",
        quoted(title),
        buchi.states.len(),
        names.len(),
        aliases.lines,
    ))
}

#[derive(Default)]
struct Aliases {
    known: Interner<Letters>,
    /// Each after those that it uses.
    lines: String,
}

impl Aliases {
    fn of(&mut self, letters: Letters, conditions: &Conditions) -> String {
        let Some(test) = conditions.test(letters) else {
            return if letters.is_empty() { "f" } else { "t" }.to_owned();
        };
        let number = self.known.get_index_of(&letters).unwrap_or_else(|| {
            let [low, high] = [test.low, test.high].map(|it| deeper(|| self.of(it, conditions)));
            let (number, atom) = (self.known.insert_full(letters).0, test.atom.index());
            _ = writeln!(self.lines, "Alias: @c{number} {atom}&{high} | !{atom}&{low}");
            number
        });
        format!("@c{number}")
    }
}

fn picture(
    buchi: &Buchi,
    title: String,
    names: &IndexVec<AtomId, String>,
    conditions: &mut Conditions,
) -> Picture {
    let legend = "A word is accepted if a run on it passes a bold state infinitely often.".into();
    let mut picture = Picture { title, legend, ..Picture::default() };
    for (q, state) in buchi.states.iter_enumerated() {
        picture.nodes.push(Node {
            name: q.index().to_string(),
            details: Vec::from_iter(state.is_accepting.then(|| "accepting".into())),
            initial: q == Buchi::START,
            highlighted: state.is_accepting,
            ..Node::default()
        });
        for &(letters, to) in &state.edges {
            let text = |cubes: Vec<Cube>| sum(&cubes, ["true", " & "], |atom| names[atom].clone());
            let label = conditions.cubes(letters, MOST_CUBES).map_or_else(|| "…".into(), text);
            let label = shortened(label, LONGEST_LABEL);
            picture.edges.push(Edge { from: q.index(), to: to.index(), label, ..Edge::default() });
        }
    }
    picture
}
