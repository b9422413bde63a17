//! The solution of an arena with any condition: regions, and strategies as machines.

use std::io::{self, Write};

use serde_json::{Map, Value, json};

use super::regions::list;
use super::{Edge, Node, Picture, Shape};
use crate::budget::{Budget, LimitError};
use crate::game::conditions::{ArenaFile, Machine, Reaction};
use crate::game::{Method, Player, Vertex};
use crate::notation::spelled;

/// How many states of a machine the text shows.
const MOST_STATES: usize = 100;

pub struct Machines<'a> {
    pub file: &'a ArenaFile,
    even: Machine,
    odd: Machine,
}

impl<'a> Machines<'a> {
    pub fn solve(file: &'a ArenaFile, solver: Method, budget: &Budget) -> Result<Self, LimitError> {
        let strategies = file.arena.solve_with(solver, budget)?;
        let machine = |player| Machine::new(&file.arena, &strategies, player, budget);
        Ok(Self { file, even: machine(Player::Even)?, odd: machine(Player::Odd)? })
    }

    pub fn machine(&self, player: Player) -> &Machine {
        if player == Player::Even { &self.even } else { &self.odd }
    }

    pub fn winner(&self, v: Vertex) -> Player {
        if self.even.region.binary_search(&v).is_ok() { Player::Even } else { Player::Odd }
    }

    fn headline(&self) -> String {
        let start = self.file.start;
        format!("{} wins from vertex {}", self.winner(start), spelled(self.file.name(start)))
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let name = |v| spelled(self.file.name(v)).into_owned();
        writeln!(out, "{}", self.headline())?;
        for player in [Player::Even, Player::Odd] {
            let machine = self.machine(player);
            writeln!(out, "{player} wins: {}", list(machine.region.iter().copied(), name))?;
            let count = machine.states.len();
            if !machine.is_memoryless() {
                writeln!(out, "  by a machine with {count} states, which starts in m0")?;
            }
            for (state, table) in (0..).zip(&machine.states).take(MOST_STATES) {
                let rule = |(&v, &Reaction { memory, to }): (&Vertex, &Reaction)| {
                    let change = (memory != state).then(|| format!(" then m{memory}"));
                    let step = to.map(|to| format!(" -> {}", name(to)));
                    (step.is_some() || change.is_some())
                        .then(|| name(v) + &step.unwrap_or_default() + &change.unwrap_or_default())
                };
                let mut rules = table.iter().filter_map(rule).peekable();
                if rules.peek().is_some() {
                    let lead =
                        if count == 1 { "by moving".into() } else { format!("in m{state}:") };
                    writeln!(out, "  {lead} {}", list(rules, |rule| rule))?;
                }
            }
            if count > MOST_STATES {
                writeln!(out, "  and {} more (`--json` gives all)", count - MOST_STATES)?;
            }
        }
        Ok(())
    }

    pub fn json(&self) -> Value {
        let name = |v| self.file.name(v);
        let region =
            |machine: &Machine| machine.region.iter().map(|&v| name(v)).collect::<Vec<_>>();
        let states = |machine: &Machine| -> Vec<Map<String, Value>> {
            let rule = |(&v, it): (&Vertex, &Reaction)| {
                (name(v).to_owned(), json!({ "move": it.to.map(name), "next": it.memory }))
            };
            machine.states.iter().map(|table| table.iter().map(rule).collect()).collect()
        };
        let memoryless = [&self.even, &self.odd].into_iter().filter(|it| it.is_memoryless());
        let strategy: Map<_, _> = memoryless
            .flat_map(|machine| &machine.states[0])
            .filter_map(|(&v, reaction)| Some((name(v).to_owned(), name(reaction.to?).into())))
            .collect();
        json!({
            "answer": true,
            "start": name(self.file.start),
            "winner": self.winner(self.file.start).to_string().to_lowercase(),
            "even": region(&self.even),
            "odd": region(&self.odd),
            "strategy": strategy,
            "machines": { "even": states(&self.even), "odd": states(&self.odd) },
        })
    }

    pub fn picture(&self) -> Picture {
        let (file, game) = (self.file, &self.file.arena.game);
        let legend = "Even moves in rounded boxes and Odd in squares. Bold arrows are winning moves, \
                      labelled with the machine's states that take them.";
        let mut picture =
            Picture { title: self.headline(), legend: legend.into(), ..Picture::default() };
        for v in game.vertices() {
            let winner = self.winner(v);
            let machine = self.machine(winner);
            let rules =
                || (0..).zip(&machine.states).filter_map(|(m, table)| Some((m, *table.get(&v)?)));
            let mut details = Vec::from_iter(
                (file.colour(v) != file.name(v)).then(|| format!("colour {}", file.colour(v))),
            );
            details.push(format!("{winner} wins"));
            let changes = rules().filter(|(m, rule)| rule.memory != *m);
            details.extend(changes.map(|(m, rule)| format!("m{m} then m{}", rule.memory)));
            picture.nodes.push(Node {
                name: file.name(v).into(),
                details,
                shape: if game.owner(v) == Player::Even { Shape::Round } else { Shape::Square },
                initial: v == file.start,
                winner: Some(winner),
                ..Node::default()
            });
            for &to in game.successors(v) {
                let taking = rules().filter(|(_, rule)| rule.to == Some(to));
                let states: Vec<_> = taking.map(|(m, _)| format!("m{m}")).collect();
                picture.edges.push(Edge {
                    from: v.index(),
                    to: to.index(),
                    label: if machine.is_memoryless() { String::new() } else { states.join(", ") },
                    highlighted: !states.is_empty(),
                    ..Edge::default()
                });
            }
        }
        picture
    }
}
