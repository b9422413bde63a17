//! Turns a set that no successor may be asked for into a clause about the present state.
//!
//! Several boxes and diamonds may send the same obligation, and a clause for each combination would
//! be too many. So the clause is about those that sent it last. It is sound whichever they are.

use super::descent::Descent;
use super::encoding::Encoding;
use crate::automaton::{StateId, TransitionCondition};
use crate::sat::alphabet::Class;
use crate::sat::closure::Closure;
use crate::sat::demand::{Demand, Obligation};
use crate::sat::solver::Lit;
use crate::sat::tile::{Port, Tile};

pub struct Senders {
    /// By the index of the obligation.
    latest: Vec<Option<StateId>>,
    class: Class,
}

impl Senders {
    pub fn new(closure: &Closure) -> Self {
        Self { latest: vec![None; 2 * closure.len()], class: Class::new(0) }
    }

    /// Notes who sends what through a port. A box is preferred, since it serves every port.
    pub fn note(&mut self, closure: &Closure, descent: &Descent, tile: &Tile, port: &Port) {
        let boxes = tile.boxes.iter().copied().filter(|&q| port.carries(closure, q));
        for modal in port.diamond.into_iter().chain(boxes) {
            for sent in descent.sent_by(closure, modal) {
                self.latest[sent.index()] = Some(modal);
            }
        }
        self.class = port.class;
    }

    /// There is one if the latest senders can share a port, as those of the port just noted do.
    pub fn clause(&self, closure: &Closure, encoding: &Encoding, set: &Demand) -> Option<Vec<Lit>> {
        let mut port = Port { diamond: None, class: self.class, demand: Demand::default() };
        for sent in set.iter() {
            let modal = self.latest[sent.index()]?;
            if let TransitionCondition::Diamond(only, _) = closure.conditions[modal] {
                (port.diamond, port.class) = (Some(modal), closure.alphabet.class_of(only));
            }
        }
        let variables = &encoding.variables;
        let sending = |sent: Obligation| {
            let modal = self.latest[sent.index()].filter(|&it| port.carries(closure, it))?;
            let sender = if sent.is_focused() { Obligation::focused } else { Obligation::plain };
            variables.is_encoded(modal).then(|| !variables.obligation(sender(modal)))
        };
        let mut clause = set.iter().map(sending).collect::<Option<Vec<_>>>()?;
        if port.diamond.is_none() {
            clause.push(!variables.class(port.class)?);
        }
        Some(clause)
    }
}
