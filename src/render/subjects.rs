//! The pictures of automata and games. Node `i` is always state or vertex `i`.

use super::{Edge, Node, Picture, Shape};
use crate::automaton::{Automaton, TransitionCondition};
use crate::diagnostic::abridged;
use crate::game::{Game, Player, Solution, Vertex};

impl Picture {
    /// Each state with what it means, and its priority unless that is 0.
    pub fn of_automaton(automaton: &Automaton) -> Self {
        use TransitionCondition::{And, Box};
        let legend = "A square state needs all of its moves to accept, a round one just one. A move \
                      marked [] or <> follows transitions. @ gives a priority other than 0.";
        let mut picture = Self { legend: legend.into(), ..Self::default() };
        let mut describe = automaton.descriptions();
        for (q, state) in automaton.states.iter_enumerated() {
            let condition = &state.condition;
            picture.nodes.push(Node {
                name: describe(q),
                details: Vec::from_iter(
                    (state.priority > 0).then(|| format!("@{}", state.priority)),
                ),
                shape: if matches!(condition, And(_) | Box(..)) {
                    Shape::Square
                } else {
                    Shape::Round
                },
                initial: q == automaton.start,
                ..Node::default()
            });
            let label = modality(automaton, condition, false).unwrap_or_default();
            let edge = |to| Edge { from: q.index(), to, label: label.clone(), ..Edge::default() };
            picture.edges.extend(condition.successors().iter().map(|to| edge(to.index())));
        }
        picture
    }

    /// Each vertex with its priority. With a solution, also its winner and the winning moves.
    pub fn of_game(
        game: &Game,
        name: impl Fn(Vertex) -> String,
        solution: Option<&Solution>,
    ) -> Self {
        let mut legend = "Even moves in the round vertices, Odd in the square ones.".to_owned();
        if solution.is_some() {
            legend += " The bold arrows are the winning moves.";
        }
        let mut picture = Self { legend, ..Self::default() };
        for v in game.vertices() {
            let winner = solution.map(|solution| solution.winner(v));
            let mut details = vec![format!("priority {}", game.priority(v))];
            details.extend(winner.map(|winner| format!("{winner} wins")));
            picture.nodes.push(Node {
                name: name(v),
                details,
                shape: if game.owner(v) == Player::Even { Shape::Round } else { Shape::Square },
                initial: v.index() == 0,
                winner,
                ..Node::default()
            });
            picture.edges.extend(game.successors(v).iter().map(|&to| Edge {
                from: v.index(),
                to: to.index(),
                highlighted: solution.is_some_and(|solution| solution.strategy(v) == Some(to)),
                ..Edge::default()
            }));
        }
        picture
    }
}

/// The `[a]` or `<a>` of a condition, or that of its dual.
pub(super) fn modality(
    automaton: &Automaton,
    condition: &TransitionCondition,
    dual: bool,
) -> Option<String> {
    let (action, is_box) = match *condition {
        TransitionCondition::Box(action, _) => (&automaton.actions[action], !dual),
        TransitionCondition::Diamond(action, _) => (&automaton.actions[action], dual),
        _ => return None,
    };
    let action = if action.is_any() { String::new() } else { action.to_string() };
    let (open, close) = if is_box { ('[', ']') } else { ('<', '>') };
    Some(format!("{open}{}{close}", abridged(&action)))
}
