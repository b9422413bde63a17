//! What a page knows beside its picture: where each subformula holds, and how each play goes on.
//!
//! `story.js` declares the same types for the scripts.

use serde::Serialize;

use super::plays::{Plays, Turn};
use super::subformulas::{Outline, Part};
use super::wording::{Phrase, phrase};
use crate::automaton::Automaton;
use crate::budget::{Budget, LimitError};
use crate::check::Plan;
use crate::diagnostic::Place;
use crate::interner::Interner;
use crate::model::{Model, State};
use crate::render::model_view::Proof;

/// How many positions a page holds, over all its claims.
const MOST_POSITIONS: usize = 20_000;

#[derive(Serialize)]
pub struct Story {
    /// The names of the states that are drawn, in their order, and then of others that plays reach.
    states: Vec<String>,
    claims: Vec<Claim>,
}

#[derive(Serialize)]
struct Claim {
    holds: bool,
    /// The text, cut wherever a part starts or ends.
    pieces: Vec<String>,
    parts: Vec<Part>,
    phrases: Vec<Phrase>,
    /// The first so many positions are where a play can start.
    starts: usize,
    positions: Vec<Turn>,
}

impl Story {
    pub fn tell(
        model: &Model,
        properties: &[(Place, &Automaton)],
        proof: Option<&Proof>,
        drawn: &[State],
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let mut states: Interner<State> = drawn.iter().copied().collect();
        let mut claims = Vec::new();
        for (place, automaton) in properties {
            let acceptance = Plan::new(automaton).solve(model, budget)?;
            let shown = proof.map_or(&[][..], |proof| &proof.initial);
            let failing = shown.iter().chain(model.initial()).find(|&&s| !acceptance.accepts(s));
            let starts = failing.map_or(model.initial(), std::slice::from_ref);
            let Outline { pieces, parts } = Outline::new(place, &acceptance, drawn);
            let room = MOST_POSITIONS / properties.len();
            let plays = Plays::new(&acceptance, starts, proof, room, budget)?;
            let mut phrased = Interner::default();
            let positions = plays.turns(&mut phrased, &mut states);
            claims.push(Claim {
                holds: failing.is_none(),
                pieces,
                parts,
                phrases: phrased.iter().map(|&q| phrase(automaton, q)).collect(),
                starts: plays.starts,
                positions,
            });
        }
        Ok(Self { states: states.iter().map(|&s| model.name(s).into()).collect(), claims })
    }
}
