//! The formulas that tell states apart: built with sharing, evaluated on a quotient, and printed.
//!
//! Where a silent action can change the propositions, `tau*` would take that step too. Silent steps
//! are then guarded by literals that hold in states of one colour alone.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::alphabet::{Alphabet, Atom};
use super::graph::{Colour, DIVERGENCE, Graph, SILENT, TAU};
use crate::budget::{Budget, LimitError};
use crate::formula::LONGEST_FORMULA;
use crate::interner::Interner;
use crate::model::{Label, State};
use crate::stack::deeper;

index_vec::define_index_type! {
    pub struct Claim = u32;
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Node {
    Atom(Atom),
    Not(Claim),
    And(Vec<Claim>),
    /// After one transition; for [`SILENT`], after at most one.
    Step(Label, Claim),
    /// After any silent steps, through states that satisfy the first.
    Silently(Claim, Claim),
}

pub struct Logic<'a> {
    alphabet: &'a Alphabet<'a>,
    graph: &'a Graph,
    budget: &'a Budget,
    nodes: Interner<Node>,
    truths: FxHashMap<(Claim, State), bool>,
    colours: IndexVec<Colour, Option<Claim>>,
}

impl<'a> Logic<'a> {
    pub const TRUE: Claim = Claim::from_raw_unchecked(0);

    pub fn new(alphabet: &'a Alphabet<'a>, graph: &'a Graph, budget: &'a Budget) -> Self {
        let (nodes, truths) = (Interner::from_iter([Node::And(Vec::new())]), FxHashMap::default());
        Self {
            alphabet,
            graph,
            budget,
            nodes,
            truths,
            colours: alphabet.colours.iter().map(|_| None).collect(),
        }
    }

    fn add(&mut self, node: Node) -> Claim {
        Claim::new(self.nodes.insert_full(node).0)
    }

    pub fn not(&mut self, claim: Claim) -> Claim {
        match self.nodes[claim.index()] {
            Node::Not(operand) => operand,
            _ => self.add(Node::Not(claim)),
        }
    }

    pub fn and(&mut self, claims: impl IntoIterator<Item = Claim>) -> Claim {
        let mut all = Interner::default();
        for claim in claims {
            match &self.nodes[claim.index()] {
                Node::And(parts) => all.extend(parts.iter().copied()),
                _ => _ = all.insert(claim),
            }
        }
        if all.len() == 1 { all[0] } else { self.add(Node::And(all.into_iter().collect())) }
    }

    /// Few literals that hold in `colour`, and not all in any other of `others`.
    pub fn literals(&mut self, colour: Colour, mut others: Vec<Colour>) -> Claim {
        let (sets, mut literals) = (&self.alphabet.colours, Vec::new());
        let has = |colour: Colour, atom: &Atom| sets[colour].binary_search(atom).is_ok();
        others.retain(|&other| other != colour);
        while let Some(&other) = others.last() {
            let mut atoms = sets[colour].iter().chain(&sets[other]);
            let atom = atoms.find(|it| has(colour, it) != has(other, it)).expect("colours differ");
            others.retain(|&other| has(other, atom) == has(colour, atom));
            let claim = self.add(Node::Atom(*atom));
            literals.push(if has(colour, atom) { claim } else { self.not(claim) });
        }
        self.and(literals)
    }

    /// Holds in just the states of this colour.
    pub fn exactly(&mut self, colour: Colour) -> Claim {
        let claim = self.colours[colour]
            .unwrap_or_else(|| self.literals(colour, self.colours.indices().collect()));
        *self.colours[colour].insert(claim)
    }

    fn guard(&mut self, colour: Colour) -> Claim {
        if self.alphabet.has_visible_tau { self.exactly(colour) } else { Self::TRUE }
    }

    /// A transition with this label leads to a state of this colour that satisfies `claim`.
    pub fn step(&mut self, label: Label, colour: Colour, mut claim: Claim) -> Claim {
        if matches!(label, SILENT | TAU | DIVERGENCE) {
            let guard = self.guard(colour);
            if !matches!(self.nodes[claim.index()], Node::Silently(own, _) if own == guard) {
                claim = self.and([guard, claim]);
            }
        }
        self.add(Node::Step(label, claim))
    }

    /// Silent steps among the states of this colour lead to one that satisfies `claim`.
    pub fn silently(&mut self, colour: Colour, claim: Claim) -> Claim {
        let guard = self.guard(colour);
        match self.nodes[claim.index()] {
            _ if claim == Self::TRUE || claim == guard => guard,
            _ if !self.alphabet.has_silent_actions() => claim,
            Node::Silently(own, _) if own == guard => claim,
            _ => self.add(Node::Silently(guard, claim)),
        }
    }

    pub fn holds(&mut self, claim: Claim, state: State) -> Result<bool, LimitError> {
        self.budget.tick()?;
        if let Some(&known) = self.truths.get(&(claim, state)) {
            return Ok(known);
        }
        let graph = self.graph;
        let after = |label, next| {
            graph
                .transitions(state)
                .iter()
                .filter(move |it| it.label == label)
                .map(move |it| (next, it.to))
        };
        let truth = deeper(|| {
            Ok(match self.nodes[claim.index()].clone() {
                Node::Atom(atom) => {
                    self.alphabet.colours[graph.colour(state)].binary_search(&atom).is_ok()
                }
                Node::Not(operand) => !self.holds(operand, state)?,
                Node::And(all) => !self.finds(false, all.into_iter().map(|it| (it, state)))?,
                Node::Step(label, next) => self.finds(
                    true,
                    after(label, next).chain((label == SILENT).then_some((next, state))),
                )?,
                Node::Silently(guard, goal) => {
                    self.holds(guard, state)?
                        && (self.holds(goal, state)? || self.finds(true, after(SILENT, claim))?)
                }
            })
        })?;
        self.truths.insert((claim, state), truth);
        Ok(truth)
    }

    fn finds(
        &mut self,
        truth: bool,
        all: impl Iterator<Item = (Claim, State)>,
    ) -> Result<bool, LimitError> {
        for (claim, state) in all {
            if self.holds(claim, state)? == truth {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The formula as `check` reads it. It can be exponentially longer than it is here.
    pub fn text(&self, claim: Claim) -> Result<String, LimitError> {
        let mut printer =
            Printer { logic: self, actions: FxHashMap::default(), out: String::new() };
        printer.write(claim, false, false)?;
        Ok(printer.out)
    }
}

struct Printer<'a> {
    logic: &'a Logic<'a>,
    actions: FxHashMap<Label, String>,
    out: String,
}

impl Printer<'_> {
    fn action(&mut self, label: Label) -> String {
        self.actions.entry(label).or_insert_with(|| self.logic.alphabet.action(label)).clone()
    }

    fn write(&mut self, claim: Claim, negated: bool, is_operand: bool) -> Result<(), LimitError> {
        deeper(|| self.operator(claim, negated, is_operand))
    }

    fn operator(
        &mut self,
        claim: Claim,
        negated: bool,
        is_operand: bool,
    ) -> Result<(), LimitError> {
        self.logic.budget.tick()?;
        if self.out.len() > LONGEST_FORMULA {
            return Err(LimitError::Size);
        }
        let (alphabet, sign) = (self.logic.alphabet, if negated { "!" } else { "" });
        let [open, close] = if is_operand { ["(", ")"] } else { ["", ""] };
        let end = match self.logic.nodes[claim.index()] {
            Node::Atom(atom) => format!("{sign}{}", alphabet.proposition(atom)),
            Node::Not(operand) => return self.write(operand, !negated, is_operand),
            Node::And(ref all) if all.is_empty() => (!negated).to_string(),
            Node::And(ref all) => {
                for (index, &part) in all.iter().enumerate() {
                    self.out.push_str(if index == 0 {
                        open
                    } else if negated {
                        " | "
                    } else {
                        " & "
                    });
                    self.write(part, negated, true)?;
                }
                close.to_owned()
            }
            Node::Step(DIVERGENCE, lasting) => {
                let (x, tau) = (alphabet.variable(), self.action(TAU));
                self.out += &format!("{sign}(nu {x}. ");
                if lasting != Logic::TRUE {
                    self.write(lasting, false, true)?;
                    self.out += " & ";
                }
                format!("<{tau}>{x})")
            }
            Node::Silently(guard, goal) if guard != Logic::TRUE => {
                let (x, tau) = (alphabet.variable(), self.action(TAU));
                self.out += &format!("{sign}(mu {x}. ");
                self.write(guard, false, false)?;
                self.out += " & (";
                self.write(goal, false, true)?;
                format!(" | <{tau}>{x}))")
            }
            _ => return self.modality(claim, negated),
        };
        self.out += &end;
        Ok(())
    }

    /// Joins a run of diamonds into one.
    fn modality(&mut self, mut claim: Claim, negated: bool) -> Result<(), LimitError> {
        let mut steps = Vec::new();
        loop {
            let (step, next) = match self.logic.nodes[claim.index()] {
                Node::Step(DIVERGENCE, _) => break,
                Node::Step(SILENT, next) => (format!("({} + false*)", self.action(TAU)), next),
                Node::Step(label, next) => (self.action(label), next),
                Node::Silently(Logic::TRUE, next) => (self.action(TAU) + "*", next),
                _ => break,
            };
            steps.push(step);
            claim = next;
        }
        let [open, close] = if negated { ["[", "]"] } else { ["<", ">"] };
        self.out.extend([open, &steps.join(" . "), close]);
        self.write(claim, negated, true)
    }
}
