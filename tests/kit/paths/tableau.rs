//! CTL* on a model, by the tableau of Lichtenstein and Pnueli, one quantifier at a time.
//!
//! A node is a transition, with a guess for each temporal subformula: its value at the next position,
//! or at the one before. Fairness is decided by trying each value of each `G F` in the constraints.

use std::collections::HashMap;

use super::Temporal;
use crate::oracle::Kripke;

/// A value for each state of the model, each transition, or each node.
type Set = Vec<bool>;

/// The operators that all others are made of, on the indices of earlier ones.
enum Core {
    Leaf(Set),
    Not(usize),
    And(usize, usize),
    Next(usize),
    Until(usize, usize),
    Yesterday(usize),
    Since(usize, usize),
}

pub struct Tableau<'a> {
    model: &'a Kripke,
    fair: &'a [Temporal],
    /// Source, action and target. Without fairness, a dead end has a loop that is no transition.
    moves: Vec<(usize, Option<&'a Option<String>>, usize)>,
}

impl<'a> Tableau<'a> {
    pub fn new(model: &'a Kripke, fair: &'a [Temporal]) -> Self {
        let mut moves: Vec<_> =
            model.edges.iter().map(|it| (it.from, Some(&it.action), it.to)).collect();
        let is_stuck = |&s: &usize| fair.is_empty() && model.edges.iter().all(|it| it.from != s);
        moves.extend((0..model.len()).filter(is_stuck).map(|s| (s, None, s)));
        Self { model, fair, moves }
    }

    /// The answer in each state; `None` without a fair path.
    pub fn answers(&self, formula: &Temporal) -> Vec<Option<bool>> {
        let holds =
            if formula.is_path() { self.always(formula, &[]) } else { self.states(formula, &[]) };
        let has_path = self.exists(&Temporal::Constant(true), &[]);
        holds.into_iter().zip(has_path).map(|(holds, has_path)| has_path.then_some(holds)).collect()
    }

    fn states(&self, formula: &Temporal, variables: &[Set]) -> Set {
        let each = |holds: &dyn Fn(usize) -> bool| (0..self.model.len()).map(holds).collect();
        match formula {
            Temporal::Constant(value) => each(&|_| *value),
            Temporal::Proposition(name) => {
                each(&|s| self.model.props[s].iter().any(|it| it == name))
            }
            Temporal::Variable(number) => variables[*number].clone(),
            Temporal::Fixpoint(binder, _, body) => {
                let mut value: Set = each(&|_| *binder == "nu");
                loop {
                    let next = self.states(body, &[variables, &[value.clone()]].concat());
                    if std::mem::replace(&mut value, next) == value {
                        return value;
                    }
                }
            }
            Temporal::Unary("!", f) => not(self.states(f, variables)),
            Temporal::Unary(quantifier, f) => {
                let is_all = *quantifier == "A";
                let holds =
                    if is_all { self.always(f, variables) } else { self.exists(f, variables) };
                // `AX` holds in a dead end, and `EX` fails.
                let is_ctl = matches!(&**f, Temporal::Unary("X", g) if !g.is_path());
                let is_stuck = |s| self.model.edges.iter().all(|it| it.from != s);
                each(&|s| if is_ctl && is_stuck(s) { is_all } else { holds[s] })
            }
            Temporal::Binary(operator, f, g) => {
                let (f, g) = (self.states(f, variables), self.states(g, variables));
                each(&|s| connect(operator, f[s], g[s]))
            }
            _ => panic!("{formula} is no state formula"),
        }
    }

    fn always(&self, formula: &Temporal, variables: &[Set]) -> Set {
        not(self.exists(&formula.clone().under("!"), variables))
    }

    /// Appends a formula in terms of the core operators, and gives its index.
    fn core(&self, formula: &Temporal, variables: &[Set], all: &mut Vec<Core>) -> usize {
        let mut of = |f: &Temporal| self.core(f, variables, all);
        let (truth, no) = (Temporal::Constant(true), |f: &Temporal| f.clone().under("!"));
        let core = match formula {
            _ if !formula.is_path() => {
                let states = self.states(formula, variables);
                Core::Leaf(self.moves.iter().map(|it| states[it.0]).collect())
            }
            Temporal::Step(action, is) => {
                let matches = |it: &Option<String>| (it.as_deref() == Some(action)) == *is;
                Core::Leaf(self.moves.iter().map(|it| it.1.is_some_and(matches)).collect())
            }
            Temporal::Unary(operator, f) => match *operator {
                "!" => Core::Not(of(f)),
                "X" => Core::Next(of(f)),
                "Y" => Core::Yesterday(of(f)),
                "F" => Core::Until(of(&truth), of(f)),
                "O" => Core::Since(of(&truth), of(f)),
                "G" => Core::Not(of(&no(f).under("F"))),
                "H" => Core::Not(of(&no(f).under("O"))),
                _ => Core::Not(of(&no(f).under("Y"))),
            },
            Temporal::Binary("<->" | "W" | "M", f, g) => {
                let Temporal::Binary(operator, ..) = formula else { unreachable!() };
                let (f, g) = (of(f), of(g));
                let mut add = |core| {
                    all.push(core);
                    all.len() - 1
                };
                let (not_f, not_g) = (add(Core::Not(f)), add(Core::Not(g)));
                let (both, neither) = (add(Core::And(f, g)), add(Core::And(not_f, not_g)));
                match *operator {
                    "M" => Core::Until(g, both),
                    "W" => Core::Not(add(Core::Until(not_g, neither))),
                    _ => {
                        let (not_both, one) = (add(Core::Not(both)), add(Core::Not(neither)));
                        Core::Not(add(Core::And(not_both, one)))
                    }
                }
            }
            Temporal::Binary(operator, f, g) => match *operator {
                "&" => Core::And(of(f), of(g)),
                "U" => Core::Until(of(f), of(g)),
                "S" => Core::Since(of(f), of(g)),
                "|" => Core::Not(of(&no(f).with("&", no(g)))),
                "->" => Core::Not(of(&(**f).clone().with("&", no(g)))),
                "R" => Core::Not(of(&no(f).with("U", no(g)))),
                _ => Core::Not(of(&no(f).with("S", no(g)))),
            },
            Temporal::Bounded("G", from, to, f) => {
                let first = of(f);
                (0..*to).rev().for_each(|distance| {
                    all.push(Core::Next(all.len() - 1));
                    all.extend((distance >= *from).then_some(Core::And(first, all.len() - 1)));
                });
                return all.len() - 1;
            }
            Temporal::Bounded(_, from, to, f) => {
                Core::Not(of(&Temporal::Bounded("G", *from, *to, Box::new(no(f)))))
            }
            _ => unreachable!("the others are state formulas"),
        };
        all.push(core);
        all.len() - 1
    }

    /// The states with a fair path that satisfies the formula.
    fn exists(&self, formula: &Temporal, variables: &[Set]) -> Set {
        let mut cores = Vec::new();
        let root = self.core(formula, variables, &mut cores);
        let graph = Graph::new(self, &cores);
        let mut duties: Vec<Set> = Vec::new();
        for (index, core) in cores.iter().enumerate() {
            if let Core::Until(_, goal) = *core {
                duties.push(
                    graph.nodes.iter().map(|it| !it.values[index] || it.values[goal]).collect(),
                );
            }
        }
        let mut events = Vec::new();
        self.fair.iter().for_each(|it| _ = self.is_met(it, true, &mut events, 0));
        let mut good = vec![false; graph.nodes.len()];
        for recurring in 0..1 << events.len() {
            if self.fair.iter().all(|it| self.is_met(it, true, &mut events, recurring)) {
                let (mut allowed, mut duties) = (vec![true; good.len()], duties.clone());
                for (bit, event) in events.iter().enumerate() {
                    let occurs: Set = graph.nodes.iter().map(|it| event[it.step]).collect();
                    match recurring >> bit & 1 {
                        1 => duties.push(occurs),
                        _ => allowed = and(&allowed, &not(occurs)),
                    }
                }
                good = not(and(&not(good), &not(graph.staying(allowed, &duties))));
            }
        }
        let good = graph.reaching(good, &vec![true; graph.nodes.len()]);
        let mut states = vec![false; self.model.len()];
        for (node, _) in graph.nodes.iter().zip(good).filter(|it| it.1) {
            states[self.moves[node.step].0] |= node.is_first && node.values[root];
        }
        states
    }

    /// The value of a constraint if just the `events` whose bits are set recur. New ones are added.
    fn is_met(
        &self,
        constraint: &Temporal,
        is_whole: bool,
        events: &mut Vec<Set>,
        recurring: usize,
    ) -> bool {
        let mut recurs = |event: &Temporal| {
            let mut cores = Vec::new();
            let root = self.core(event, &[], &mut cores);
            let set: Set = (0..self.moves.len()).map(|it| values(&cores, it, &[])[root]).collect();
            let known = events.iter().position(|it| *it == set);
            events.extend(known.is_none().then_some(set));
            recurring >> known.unwrap_or(events.len() - 1) & 1 == 1
        };
        match constraint {
            _ if is_whole && !constraint.to_string().contains('G') => recurs(constraint),
            Temporal::Unary(outer, inner) => match (*outer, &**inner) {
                ("G", Temporal::Unary("F", event)) => recurs(event),
                ("F", Temporal::Unary("G", event)) => !recurs(&(**event).clone().under("!")),
                _ => panic!("{constraint} is no constraint"),
            },
            Temporal::Binary(operator, f, g) => {
                let [f, g] = [f, g].map(|it| self.is_met(it, false, events, recurring));
                connect(operator, f, g)
            }
            _ => panic!("{constraint} is no constraint"),
        }
    }
}

fn connect(operator: &str, f: bool, g: bool) -> bool {
    match operator {
        "&" => f && g,
        "|" => f || g,
        "->" => !f || g,
        _ => f == g,
    }
}

fn not(set: Set) -> Set {
    set.into_iter().map(|it| !it).collect()
}

fn and(left: &Set, right: &Set) -> Set {
    left.iter().zip(right).map(|(a, b)| a & b).collect()
}

/// The value of each core at a transition, given a guess for each temporal one.
fn values(cores: &[Core], step: usize, guesses: &[bool]) -> Set {
    let (mut values, mut guesses) = (Set::new(), guesses.iter());
    for core in cores {
        values.push(match *core {
            Core::Leaf(ref set) => set[step],
            Core::Not(f) => !values[f],
            Core::And(f, g) => values[f] && values[g],
            Core::Next(_) | Core::Yesterday(_) => *guesses.next().unwrap(),
            Core::Until(f, g) | Core::Since(f, g) => {
                values[g] | values[f] & guesses.next().unwrap()
            }
        });
    }
    values
}

struct Node {
    step: usize,
    values: Set,
    /// It guesses that nothing held before.
    is_first: bool,
    /// The joints before and after it: a state, with what must be agreed on across one step.
    joints: [usize; 2],
}

struct Graph {
    nodes: Vec<Node>,
    /// The nodes before each joint.
    entering: Vec<Vec<usize>>,
}

impl Graph {
    fn new(tableau: &Tableau, cores: &[Core]) -> Self {
        // For each temporal core, whether it looks ahead, and the core whose value it guesses.
        let temporal: Vec<(bool, usize)> = (cores.iter().enumerate())
            .filter_map(|(index, core)| match *core {
                Core::Next(f) => Some((true, f)),
                Core::Until(..) => Some((true, index)),
                Core::Yesterday(f) => Some((false, f)),
                Core::Since(..) => Some((false, index)),
                _ => None,
            })
            .collect();
        let (mut nodes, mut joints) = (Vec::new(), HashMap::new());
        for (step, &(from, _, to)) in tableau.moves.iter().enumerate() {
            for bits in 0..1 << temporal.len() {
                let guesses: Set = (0..temporal.len()).map(|bit| bits >> bit & 1 == 1).collect();
                let (values, both) =
                    (values(cores, step, &guesses), || temporal.iter().zip(&guesses));
                let joints = [(from, false), (to, true)].map(|(state, is_after)| {
                    let agreed = both().map(
                        |(&(ahead, of), &guess)| if ahead == is_after { guess } else { values[of] },
                    );
                    let count = joints.len();
                    *joints.entry((state, agreed.collect::<Set>())).or_insert(count)
                });
                let is_first = both().all(|(&(ahead, _), &guess)| ahead || !guess);
                nodes.push(Node { step, values, is_first, joints });
            }
        }
        let mut entering = vec![Vec::new(); joints.len()];
        nodes.iter().enumerate().for_each(|(index, it)| entering[it.joints[1]].push(index));
        Self { nodes, entering }
    }

    /// The nodes with a path of at least one step to a goal, through allowed nodes.
    fn reaching(&self, goals: Set, allowed: &Set) -> Set {
        let mut pending: Vec<usize> = (0..goals.len()).filter(|&it| goals[it]).collect();
        let mut found = vec![false; goals.len()];
        while let Some(node) = pending.pop() {
            for &before in &self.entering[self.nodes[node].joints[0]] {
                if allowed[before] && !std::mem::replace(&mut found[before], true) {
                    pending.push(before);
                }
            }
        }
        found
    }

    /// The nodes with an infinite path through allowed nodes that meets each duty again and again.
    fn staying(&self, mut allowed: Set, duties: &[Set]) -> Set {
        loop {
            let onward = self.reaching(allowed.clone(), &allowed);
            let next = duties.iter().fold(onward, |it, duty| self.reaching(and(duty, &it), &it));
            if std::mem::replace(&mut allowed, next) == allowed {
                return allowed;
            }
        }
    }
}
