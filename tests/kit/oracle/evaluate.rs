//! The set of states that satisfy a formula, by iterating each fixpoint from scratch.
//!
//! To check evidence, some transitions can be hidden. A formula then has a lower bound, where it
//! holds wherever the hidden transitions might lead, and an upper bound. With nothing hidden the
//! two agree.

use super::{Action, Connective, Edge, Formula, Kripke, Path, Quantifier, Regular};

type Set = Vec<bool>;

#[derive(Clone, Copy, PartialEq)]
enum Bound {
    Lower,
    Upper,
}

impl Bound {
    fn flipped(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }
}

pub struct Oracle<'a> {
    model: &'a Kripke,
    /// For each transition, whether it is known.
    shown: Vec<bool>,
    fair: Vec<Formula>,
    variables: Vec<(String, Set)>,
}

fn not(a: &[bool]) -> Set {
    a.iter().map(|a| !a).collect()
}

fn and(a: &[bool], b: &[bool]) -> Set {
    a.iter().zip(b).map(|(a, b)| a & b).collect()
}

fn or(a: &[bool], b: &[bool]) -> Set {
    a.iter().zip(b).map(|(a, b)| a | b).collect()
}

fn iterate(mut set: Set, mut step: impl FnMut(&Set) -> Set) -> Set {
    loop {
        let next = step(&set);
        if next == set {
            return set;
        }
        set = next;
    }
}

fn matches(action: &Action, edge: &Edge) -> bool {
    match action {
        Action::Constant(value) => *value,
        Action::Named(name) => edge.action.as_ref() == Some(name),
        Action::Not(a) => !matches(a, edge),
        Action::And(a, b) => matches(a, edge) && matches(b, edge),
        Action::Or(a, b) => matches(a, edge) || matches(b, edge),
    }
}

impl<'a> Oracle<'a> {
    pub fn new(model: &'a Kripke) -> Self {
        let shown = vec![true; model.edges.len()];
        Self { model, shown, fair: Vec::new(), variables: Vec::new() }
    }

    /// Lets CTL's quantifiers range over the infinite paths that meet each formula infinitely often.
    pub fn fair(mut self, constraints: &[Formula]) -> Self {
        self.fair = constraints.to_vec();
        self
    }

    /// For each state, whether it satisfies the formula.
    pub fn satisfying(&mut self, formula: &Formula) -> Vec<bool> {
        self.formula(formula, Bound::Lower)
    }

    /// Whether every initial state satisfies the formula.
    pub fn holds(&mut self, formula: &Formula) -> bool {
        let satisfying = self.satisfying(formula);
        self.model.initial.iter().all(|&state| satisfying[state])
    }

    /// For each state, whether a fair path starts there.
    pub fn fair_states(&mut self) -> Vec<bool> {
        self.always(&self.constant(true), Bound::Lower)
    }

    /// Whether `evidence` is a part of the model that settles the formula in its initial states,
    /// wherever the transitions that it leaves out might lead.
    pub fn is_proved_by(&mut self, evidence: &Kripke, formula: &Formula) -> bool {
        let model = self.model;
        let original = |state: usize| model.index(&evidence.names[state]);
        let edges: Vec<Edge> = (evidence.edges.iter())
            .map(|e| Edge { from: original(e.from), action: e.action.clone(), to: original(e.to) })
            .collect();
        let same_props = (0..evidence.len()).all(|state| {
            let (part, whole) = (&evidence.props[state], &model.props[original(state)]);
            part.len() == whole.len() && part.iter().all(|prop| whole.contains(prop))
        });
        self.shown = model.edges.iter().map(|edge| edges.contains(edge)).collect();
        let proved = self.satisfying(formula);
        self.shown.fill(true);
        same_props
            && edges.iter().all(|edge| model.edges.contains(edge))
            && evidence.initial.iter().all(|&state| proved[original(state)])
    }

    fn constant(&self, value: bool) -> Set {
        vec![value; self.model.len()]
    }

    fn formula(&mut self, formula: &Formula, bound: Bound) -> Set {
        match formula {
            Formula::Constant(value) => self.constant(*value),
            Formula::Proposition(name) => {
                self.model.props.iter().map(|p| p.contains(name)).collect()
            }
            Formula::Variable(name) => {
                self.variables.iter().rfind(|(bound, _)| bound == name).expect("bound").1.clone()
            }
            Formula::Not(f) => not(&self.formula(f, bound.flipped())),
            Formula::Binary(connective, f, g) => match connective {
                Connective::And => and(&self.formula(f, bound), &self.formula(g, bound)),
                Connective::Or => or(&self.formula(f, bound), &self.formula(g, bound)),
                Connective::Implies => self.implication(f, g, bound),
                Connective::Iff => {
                    and(&self.implication(f, g, bound), &self.implication(g, f, bound))
                }
            },
            Formula::Modal(quantifier, path, f) => {
                let any = Regular::Step(Action::Constant(true));
                let (path, goal) = (path.as_ref().unwrap_or(&any), self.formula(f, bound));
                match quantifier {
                    Quantifier::Exists => self.before(path, &goal, bound),
                    Quantifier::All => not(&self.before(path, &not(&goal), bound.flipped())),
                }
            }
            Formula::Mu(name, body) | Formula::Nu(name, body) => {
                iterate(self.constant(matches!(formula, Formula::Nu(..))), |set| {
                    self.variables.push((name.clone(), set.clone()));
                    let next = self.formula(body, bound);
                    self.variables.pop();
                    next
                })
            }
            Formula::Ctl(quantifier, path) => self.ctl(*quantifier, path, bound),
        }
    }

    fn implication(&mut self, f: &Formula, g: &Formula, bound: Bound) -> Set {
        or(&not(&self.formula(f, bound.flipped())), &self.formula(g, bound))
    }

    /// The states with a path into `goal` that matches the expression.
    fn before(&self, path: &Regular, goal: &Set, bound: Bound) -> Set {
        let repeat = |r| iterate(goal.clone(), |set| or(goal, &self.before(r, set, bound)));
        match path {
            Regular::Step(action) => {
                let mut set = self.constant(false);
                for (edge, &shown) in self.model.edges.iter().zip(&self.shown) {
                    let arrives = if shown { goal[edge.to] } else { bound == Bound::Upper };
                    set[edge.from] |= arrives && matches(action, edge);
                }
                set
            }
            Regular::Sequence(r, s) => self.before(r, &self.before(s, goal, bound), bound),
            Regular::Choice(r, s) => or(&self.before(r, goal, bound), &self.before(s, goal, bound)),
            Regular::Star(r) => repeat(r),
            Regular::Plus(r) => self.before(r, &repeat(r), bound),
        }
    }

    fn step(&self, goal: &Set, bound: Bound) -> Set {
        self.before(&Regular::Step(Action::Constant(true)), goal, bound)
    }

    fn ctl(&mut self, quantifier: Quantifier, path: &Path, bound: Bound) -> Set {
        let all = self.constant(true);
        let (f, g) = match path {
            Path::Next(g) | Path::Finally(g) | Path::Globally(g) => (all, self.formula(g, bound)),
            Path::Until(f, g) | Path::Release(f, g) | Path::WeakUntil(f, g) => {
                (self.formula(f, bound), self.formula(g, bound))
            }
        };
        // A universal formula holds where no path satisfies the negation.
        let universal = quantifier == Quantifier::All;
        let (f, g, bound) =
            if universal { (not(&f), not(&g), bound.flipped()) } else { (f, g, bound) };
        let some = match (path, universal) {
            (Path::Next(_), _) => {
                let goal = and(&g, &self.counted(bound));
                self.step(&goal, bound)
            }
            (Path::Finally(_), false) | (Path::Globally(_), true) => {
                self.until(&self.constant(true), &g, bound)
            }
            (Path::Globally(_), false) | (Path::Finally(_), true) => self.always(&g, bound),
            (Path::Until(..), false) | (Path::Release(..), true) => self.until(&f, &g, bound),
            (Path::Release(..), false) | (Path::Until(..), true) => {
                or(&self.until(&g, &and(&f, &g), bound), &self.always(&g, bound))
            }
            (Path::WeakUntil(..), false) => or(&self.until(&f, &g, bound), &self.always(&f, bound)),
            (Path::WeakUntil(..), true) => self.until(&g, &and(&f, &g), bound),
        };
        if universal { not(&some) } else { some }
    }

    /// The states where some path starts that the quantifiers range over.
    fn counted(&mut self, bound: Bound) -> Set {
        let all = self.constant(true);
        if self.fair.is_empty() { all } else { self.always(&all, bound) }
    }

    fn reach(&self, through: &Set, goal: &Set, bound: Bound) -> Set {
        iterate(goal.clone(), |set| or(goal, &and(through, &self.step(set, bound))))
    }

    fn until(&mut self, through: &Set, goal: &Set, bound: Bound) -> Set {
        let goal = and(goal, &self.counted(bound));
        self.reach(through, &goal, bound)
    }

    /// The states with a maximal path inside `within`; under fairness, with a fair one.
    fn always(&mut self, within: &Set, bound: Bound) -> Set {
        let all = self.constant(true);
        if self.fair.is_empty() {
            let dead = not(&self.step(&all, bound.flipped()));
            return iterate(all, |set| and(within, &or(&dead, &self.step(set, bound))));
        }
        let constraints = std::mem::take(&mut self.fair);
        let goals: Vec<Set> = constraints.iter().map(|f| self.formula(f, bound)).collect();
        self.fair = constraints;
        iterate(all, |set| {
            goals.iter().fold(within.clone(), |kept, goal| {
                and(&kept, &self.step(&self.reach(within, &and(goal, set), bound), bound))
            })
        })
    }
}
