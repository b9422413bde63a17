//! The refinements against each other, and each equivalence against its definition.

use std::collections::{BTreeSet, VecDeque};

use testkit::Rng;

use super::alphabet::Alphabet;
use super::distinguish::Distinguisher;
use super::history::History;
use super::logic::Logic;
use super::reduce::Reduced;
use super::{Equivalence, compare, minimize, rounds, slices, weak};
use crate::automaton::Translation;
use crate::budget::Budget;
use crate::check::Plan;
use crate::formula::{ActionFormula, Property};
use crate::model::{Model, ModelBuilder, State};

const ACTIONS: [&str; 7] = ["tau", "a", "tau", "i", "b(1, x)", "", "a"];

#[derive(Clone, Debug)]
struct System {
    colours: Vec<usize>,
    edges: Vec<(usize, &'static str, usize)>,
    initial: Vec<usize>,
}

fn silent() -> [ActionFormula; 2] {
    ["tau", "i"].map(ActionFormula::label)
}

impl System {
    fn random(rng: &mut Rng, most: usize) -> Self {
        let (size, actions, colours) =
            (rng.usize(1..=most), rng.usize(2..=7), 1 + rng.usize(..5) / 2);
        let colours = (0..size).map(|_| rng.usize(..colours) * usize::from(rng.bool())).collect();
        let count = rng.usize(..=2 * size);
        let edge = |_| (rng.usize(..size), ACTIONS[rng.usize(..actions)], rng.usize(..size));
        let edges = (0..count).map(edge).collect();
        Self {
            colours,
            edges,
            initial: (0..size).filter(|&it| it == 0 || rng.u8(..8) == 7).collect(),
        }
    }

    /// One with a few changes, most of which some equivalence ignores.
    fn relative(&self, rng: &mut Rng) -> Self {
        let mut other = self.clone();
        for _ in 0..rng.usize(1..4) {
            let (new, edges) = (other.colours.len(), &mut other.edges);
            let Some(index) = rng.choice(0..edges.len()) else { break };
            let (from, action, to) = edges[index];
            let onward = edges.iter().copied().filter(|it| it.0 == to).collect::<Vec<_>>();
            match rng.u8(..5) {
                0 => edges.push((to, "tau", to)),
                1 => edges.extend(
                    onward.iter().filter(|it| it.1 == "tau").map(|it| (from, action, it.2)),
                ),
                2 => _ = edges.swap_remove(index),
                choice => {
                    other.colours.push(other.colours[to]);
                    edges.push((from, action, new));
                    match choice {
                        3 => edges.push((new, "i", to)),
                        _ => edges.extend(
                            onward.iter().filter(|_| rng.bool()).map(|it| (new, it.1, it.2)),
                        ),
                    }
                }
            }
        }
        other
    }

    fn model(&self) -> Model {
        let mut builder = ModelBuilder::default();
        let states: Vec<_> =
            (0..self.colours.len()).map(|it| builder.state(&it.to_string())).collect();
        for (&state, &colour) in states.iter().zip(&self.colours) {
            ["X", "q"][..colour].iter().for_each(|name| builder.add_proposition(state, name));
        }
        self.edges.iter().for_each(|it| builder.add_transition(states[it.0], it.1, states[it.2]));
        self.initial.iter().for_each(|&it| builder.mark_initial(states[it]));
        builder.finish()
    }

    fn beside(&self, other: &Self) -> Self {
        let shifted = other
            .edges
            .iter()
            .map(|it| (it.0 + self.colours.len(), it.1, it.2 + self.colours.len()));
        let edges = self.edges.iter().copied().chain(shifted).collect();
        Self { colours: [&self.colours[..], &other.colours].concat(), edges, initial: Vec::new() }
    }

    /// Each with its action, which is `None` if it is hidden.
    fn moves(&self, from: usize, kind: Equivalence) -> impl Iterator<Item = (Option<&str>, usize)> {
        self.edges.iter().filter(move |it| it.0 == from).map(move |&(_, action, to)| {
            let action = if action == "i" { "tau" } else { action };
            let is_hidden = action == "tau"
                && kind.hides_silent_steps()
                && self.colours[from] == self.colours[to];
            ((!is_hidden).then_some(action), to)
        })
    }

    fn closure(
        &self,
        mut set: BTreeSet<usize>,
        kind: Equivalence,
        through: impl Fn(usize) -> bool,
    ) -> BTreeSet<usize> {
        for _ in &self.colours {
            let next = set
                .iter()
                .flat_map(|&it| self.moves(it, kind))
                .filter(|it| it.0.is_none() && through(it.1));
            set.extend(next.map(|it| it.1).collect::<Vec<_>>());
        }
        set
    }

    fn after(&self, set: &BTreeSet<usize>, action: &str, kind: Equivalence) -> BTreeSet<usize> {
        let next =
            set.iter().flat_map(|&it| self.moves(it, kind)).filter(|it| it.0 == Some(action));
        self.closure(next.map(|it| it.1).collect(), kind, |_| true)
    }

    /// The classes of a bisimulation after each round of its definition.
    fn approximations(&self, kind: Equivalence) -> Vec<Vec<usize>> {
        let mut rounds = vec![self.colours.clone()];
        for round in 0..self.colours.len() {
            let class = &rounds[round];
            let observations = |s: usize| {
                let is_weak = kind == Equivalence::Weak;
                let near = self.closure([s].into(), kind, |it| is_weak || class[it] == class[s]);
                let mut seen = BTreeSet::from([(None, class[s])]);
                for (action, to) in near.iter().flat_map(|&it| self.moves(it, kind)) {
                    let ends = self.closure([to].into(), kind, |_| is_weak);
                    seen.extend(ends.iter().map(|&end| (action, class[end])));
                }
                let cycles = |&it: &usize| {
                    let inert =
                        self.moves(it, kind).filter(|it| it.0.is_none() && class[it.1] == class[s]);
                    self.closure(inert.map(|it| it.1).collect(), kind, |it| class[it] == class[s])
                        .contains(&it)
                };
                (
                    class[s],
                    seen,
                    kind == Equivalence::DivergenceBranching && near.iter().any(cycles),
                )
            };
            let all: Vec<_> = (0..class.len()).map(observations).collect();
            rounds
                .push(all.iter().map(|own| all.iter().position(|it| it == own).unwrap()).collect());
            if round > 0 && rounds[round] == rounds[round + 1] {
                break;
            }
        }
        rounds
    }

    /// The length of a shortest trace that just one of the two has.
    fn trace_distance(&self, [s, t]: [usize; 2], kind: Equivalence) -> Option<usize> {
        if self.colours[s] != self.colours[t] {
            return Some(0);
        }
        let mut pending =
            VecDeque::from([([s, t].map(|it| self.closure([it].into(), kind, |_| true)), 0)]);
        let mut seen = BTreeSet::new();
        while let Some((sets, length)) = pending.pop_front() {
            if sets[0].is_empty() != sets[1].is_empty() {
                return Some(length);
            }
            for action in ["tau", "a", "b(1, x)", ""].into_iter().filter(|_| !seen.contains(&sets))
            {
                let next = sets.each_ref().map(|set| self.after(set, action, kind));
                let of = |colour| {
                    next.each_ref().map(|set| {
                        set.iter().copied().filter(|&it| self.colours[it] == colour).collect()
                    })
                };
                pending.extend((0..3).map(|colour| (of(colour), length + 1)));
            }
            seen.insert(sets);
        }
        None
    }
}

fn truths(formula: &str, model: &Model) -> Vec<bool> {
    let automaton = Property::from_text(formula)
        .expect(formula)
        .automaton(&Translation::default())
        .unwrap()
        .automaton;
    let acceptance = Plan::new(&automaton).solve(model, &Budget::unlimited()).unwrap();
    model.states().map(|state| acceptance.accepts(state)).collect()
}

/// Of a formula without stars and fixpoints.
fn modal_depth(formula: &str) -> usize {
    let (mut starts, mut depth, mut deepest, mut is_inside) = (vec![0], 0, 0, false);
    for sign in formula.chars() {
        match sign {
            '<' | '[' | '.' => (depth, is_inside) = (depth + 1, true),
            '>' | ']' => is_inside = false,
            _ if is_inside => {}
            '(' => starts.push(depth),
            ')' => _ = starts.pop(),
            '&' | '|' => depth = starts[starts.len() - 1],
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    deepest
}

#[test]
fn comparison_agrees_with_the_definitions() {
    let mut counts = [[0; 2]; 6];
    testkit::cases(1, 600, |rng| {
        let first = System::random(rng, 5);
        let second = first.relative(rng);
        let (both, models) = (first.beside(&second), [first.model(), second.model()]);
        let initial = [
            first.initial.clone(),
            second.initial.iter().map(|it| it + first.colours.len()).collect(),
        ];
        for (&kind, count) in Equivalence::ALL.iter().zip(&mut counts) {
            let rounds =
                if kind.is_bisimulation() { both.approximations(kind) } else { Vec::new() };
            let distance = |s: usize, t: usize| match kind.is_bisimulation() {
                true => rounds.iter().position(|class| class[s] != class[t]),
                false => both.trace_distance([s, t], kind),
            };
            let from_all = |side: usize, t| {
                initial[side].iter().try_fold(0, |most, &s| Some(distance(s, t)?.max(most)))
            };
            let least = |side: usize| {
                Some((side, initial[1 - side].iter().filter_map(|&t| from_all(side, t)).min()?))
            };
            let expected = least(0).or_else(|| least(1));
            let found = compare(models.each_ref(), kind, &silent(), &Budget::unlimited()).unwrap();
            let context = format!("{kind:?} {first:?} {second:?}");
            assert_eq!(found.as_ref().map(|it| it.holds_in), expected.map(|it| it.0), "{context}");
            count[usize::from(found.is_some())] += 1;
            let Some((difference, (side, depth))) = found.zip(expected) else { continue };
            let formula = difference.formula.unwrap();
            let truths = truths(&formula, &both.model());
            let holds = |side: usize| initial[side].iter().all(|&it| truths[it]);
            assert!(holds(side) && !holds(1 - side), "{formula} {context}");
            assert!(
                kind.hides_silent_steps() || modal_depth(&formula) == depth,
                "{formula} {context}"
            );
            // It is about the equivalence, and so cannot tell related states apart.
            let is_invariant =
                |class: &Vec<usize>| (0..class.len()).all(|it| truths[it] == truths[class[it]]);
            assert!(rounds.last().is_none_or(is_invariant), "{formula} {context}");
        }
    });
    assert!(counts.iter().flatten().all(|&count| count > 40), "{counts:?}");
}

#[test]
fn a_quotient_is_equivalent_and_has_a_state_for_each_class() {
    let budget = Budget::unlimited();
    testkit::cases(2, 300, |rng| {
        let system = System::random(rng, 8);
        let model = system.model();
        for &kind in Equivalence::ALL.iter().filter(|it| it.is_bisimulation()) {
            let classes = BTreeSet::from_iter(system.approximations(kind).pop().unwrap());
            let quotient = minimize(&model, kind, &silent(), &budget).unwrap();
            let names = quotient.states().map(|it| quotient.name(it).parse::<usize>().unwrap());
            assert!(names.eq(classes), "{kind:?} {system:?}");
            assert!(compare([&model, &quotient], kind, &silent(), &budget).unwrap().is_none());
            let is_silent = |label: &str| ["tau", "i"].contains(&label);
            let loops = |s| {
                quotient
                    .transitions(s)
                    .iter()
                    .any(|it| it.to == s && is_silent(&quotient.labels()[it.label.index()]))
            };
            assert!(
                !matches!(kind, Equivalence::Branching | Equivalence::Weak)
                    || !quotient.states().any(loops)
            );
        }
    });
}

#[test]
fn slices_finish_what_rounds_leave_and_their_history_gives_formulas() {
    let budget = Budget::unlimited();
    testkit::cases(3, 800, |rng| {
        let (model, hides) = (System::random(rng, 60).model(), rng.u8(..4) > 0);
        let (alphabet, graph) = Alphabet::join(&[&model], &silent(), hides, &budget).unwrap();
        let graph = graph.contracted(rng.bool(), &budget).unwrap().0;
        let [mut whole, mut mixed] = [(); 2].map(|()| History::new(&graph));
        assert!(rounds::refine(&graph, &mut whole, usize::MAX, &budget).unwrap());
        rounds::refine(&graph, &mut mixed, rng.usize(..600), &budget).unwrap();
        slices::refine(&graph, &mut mixed, &budget).unwrap();
        let pairs: BTreeSet<_> = whole.block_of.iter().zip(&mixed.block_of).collect();
        assert_eq!([whole.sizes.len(), mixed.sizes.len()], [pairs.len(); 2], "{model:?}");

        let [s, t] = [(); 2].map(|()| State::new(rng.usize(..graph.len())));
        let blocks = mixed.block_of.clone();
        let reduced =
            Reduced { quotient: graph, images: Vec::new(), is_weak: false, history: mixed, blocks };
        if whole.block(s) != whole.block(t) {
            let logic = Logic::new(&alphabet, &reduced.quotient, &budget);
            let mut distinguisher = Distinguisher::new(&reduced, logic, hides, &budget);
            let claim = distinguisher.separate(s, vec![t]).unwrap();
            assert_eq!(
                [s, t].map(|it| distinguisher.logic.holds(claim, it).unwrap()),
                [true, false]
            );
        }
    });
}

#[test]
fn weak_signatures_part_the_states_as_listed_weak_transitions_do() {
    let budget = Budget::unlimited();
    testkit::cases(4, 800, |rng| {
        let mut system = System::random(rng, 80);
        if rng.bool() {
            // A chain takes many rounds, so that the shared sets are also made anew.
            system.colours.fill(0);
            system.edges.truncate(rng.usize(..6));
            let step = |to: usize| (to - 1, ["a", "tau", "tau"][rng.usize(..3)], to);
            system.edges.extend((1..system.colours.len()).map(step));
        }
        let model = system.model();
        let graph = Alphabet::join(&[&model], &silent(), true, &budget).unwrap().1;
        let graph = graph.contracted(false, &budget).unwrap().0;
        let saturated = graph.saturated(usize::MAX, &budget).unwrap().unwrap();
        let [mut listed, mut shared] = [(); 2].map(|()| History::new(&graph));
        assert!(rounds::refine(&saturated, &mut listed, usize::MAX, &budget).unwrap());
        weak::refine(&graph, &mut shared, &budget).unwrap();
        // Formulas are read off the history, so each round must agree.
        for time in 0..=listed.time.max(shared.time) {
            let blocks = |history: &History| {
                Vec::from_iter(history.block_of.iter().map(|&block| history.at(block, time)))
            };
            let both = [blocks(&listed), blocks(&shared)];
            let pairs = BTreeSet::from_iter(both[0].iter().zip(&both[1])).len();
            assert_eq!(both.map(|it| BTreeSet::from_iter(it).len()), [pairs; 2], "{system:?}");
        }
    });
}
