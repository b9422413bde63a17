//! The operators of CTL, over maximal paths or over fair ones.
//!
//! The comments speak of `E`. The same code builds `A`, with `choice` and its dual exchanged: every
//! operator, its negation included, is a fixpoint of `g | (f & step)` or of `g & (f | step)`.

use super::regular::reaching;
use super::{Constraint, Fairness, Rank, Translator};
use crate::automaton::{Origin, StateId, TransitionCondition};
use crate::formula::{ActionFormula, Choice, Fixpoint, ParseError, Path};

/// `g outer (f inner step)`, where `inner` is the dual of `outer`.
#[derive(Clone, Copy)]
struct Unfolding {
    outer: Choice,
    f: Option<StateId>,
    g: StateId,
}

impl Translator<'_> {
    /// A new state for the operator. `choice` is already dualised if `at` is negated.
    pub(super) fn ctl(
        &mut self,
        choice: Choice,
        path: Path,
        at: &Origin,
    ) -> Result<StateId, ParseError> {
        let is_fair = !self.options.fair.is_empty();
        let (fixpoint, outer, f, g) = match path {
            Path::Next(g) => {
                let mut goal = self.state(g, at.negated)?;
                if is_fair {
                    goal = self.on_fair_path(choice, goal, at)?;
                }
                return Ok(self.step(choice, goal, at));
            }
            Path::Finally(g) => (Fixpoint::Least, Choice::Some, None, g),
            Path::Globally(g) => (Fixpoint::Greatest, Choice::All, None, g),
            Path::Until(f, g) => (Fixpoint::Least, Choice::Some, Some(f), g),
            Path::Release(f, g) => (Fixpoint::Greatest, Choice::All, Some(f), g),
            Path::WeakUntil(f, g) => (Fixpoint::Greatest, Choice::Some, Some(f), g),
        };
        let f = f.map(|f| self.state(f, at.negated)).transpose()?;
        let g = self.state(g, at.negated)?;
        let unfolding = Unfolding { outer: outer.dual_if(at.negated), f, g };
        let may_go_on = fixpoint.dual_if(at.negated) != reaching(choice);
        Ok(if is_fair {
            self.fair(choice, may_go_on, unfolding, at)?
        } else {
            self.unfold(choice, may_go_on, unfolding, at)
        })
    }

    pub(super) fn step(&mut self, choice: Choice, goal: StateId, at: &Origin) -> StateId {
        let any = self.builder.action(ActionFormula::any());
        self.add(TransitionCondition::modality(choice, any, goal), at)
    }

    /// If the path `may_go_on` for ever, it may also end in a dead end.
    fn unfold(&mut self, choice: Choice, may_go_on: bool, body: Unfolding, at: &Origin) -> StateId {
        let q = self.open_loop(Rank::Loop, reaching(choice).dual_if(may_go_on), at);
        let mut rest = self.step(choice, q, at);
        if may_go_on {
            let nothing = self.add(TransitionCondition::constant(choice.unit()), at);
            let dead_end = self.step(choice.dual(), nothing, at);
            rest = self.join(choice, [rest, dead_end], at);
        }
        if let Some(f) = body.f {
            rest = self.join(body.outer.dual(), [f, rest], at);
        }
        self.builder.define(q, TransitionCondition::junction(body.outer, vec![body.g, rest]));
        q
    }

    /// Either the path is settled in a state that has a fair path, or it goes on fairly for ever.
    fn fair(
        &mut self,
        choice: Choice,
        may_go_on: bool,
        body: Unfolding,
        at: &Origin,
    ) -> Result<StateId, ParseError> {
        let (settles, lasts) =
            if body.outer == choice { (Some(body.g), body.f) } else { (body.f, Some(body.g)) };
        let mut ways = Vec::new();
        if let Some(settles) = settles {
            let end = self.on_fair_path(choice, settles, at)?;
            let body = if body.outer == choice {
                Unfolding { g: end, ..body }
            } else {
                Unfolding { f: Some(end), ..body }
            };
            ways.push(self.unfold(choice, false, body, at));
        }
        if may_go_on {
            let constraints = self.fairness(choice, at)?.constraints;
            ways.push(self.fair_for_ever(choice, lasts, constraints.as_deref(), at)?);
        }
        Ok(if let [only] = ways[..] { only } else { self.join(choice, ways, at) })
    }

    fn on_fair_path(
        &mut self,
        choice: Choice,
        q: StateId,
        at: &Origin,
    ) -> Result<StateId, ParseError> {
        let has_path = self.fairness(choice, at)?.has_path;
        Ok(self.join(choice.dual(), [q, has_path], at))
    }

    /// `nu Z. lasts & <>E[lasts U c1 & E[lasts U c2 & … Z]]`. The constraints are met in turn, so
    /// one player makes every choice, and a winning play is one fair path.
    fn fair_for_ever(
        &mut self,
        choice: Choice,
        lasts: Option<StateId>,
        constraints: Option<&[StateId]>,
        at: &Origin,
    ) -> Result<StateId, ParseError> {
        let Some(constraints) = constraints else { return self.fair_run(choice, lasts, at) };
        let z = self.open_loop(Rank::FairLoop, reaching(choice).dual_if(true), at);
        let round = constraints.iter().rfold(z, |rest, &constraint| {
            let g = self.join(choice.dual(), [constraint, rest], at);
            self.unfold(choice, false, Unfolding { outer: choice, f: lasts, g }, at)
        });
        let demands = lasts.into_iter().chain([self.step(choice, round, at)]).collect();
        self.builder.define(z, TransitionCondition::junction(choice.dual(), demands));
        Ok(z)
    }

    fn fairness(&mut self, choice: Choice, at: &Origin) -> Result<Fairness, ParseError> {
        if let Some(known) = &self.fairness[choice as usize] {
            return Ok(known.clone());
        }
        let fair = self.options.fair;
        let constraints = if fair.iter().all(Constraint::is_state_formula) {
            Some(Vec::from_iter(fair.iter().map(|it| self.include(it, choice))))
        } else {
            self.fair_alternatives(choice, at)?;
            None
        };
        let first = self.builder.states.next_idx();
        let has_path = self.fair_for_ever(choice, None, constraints.as_deref(), at)?;
        // These states serve every operator, and stand for no part of the user's text.
        self.builder.states[first..].iter_mut().for_each(|state| state.origin = None);
        Ok(self.fairness[choice as usize].insert(Fairness { constraints, has_path }).clone())
    }
}
