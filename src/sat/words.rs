//! Searches for lassos. The automata of LTL have boxes alone, so each tile has one port, and any path
//! of a model is a witness.

use super::question::Subject;
use super::{Example, Finding, SatError, Search, Size};
use crate::automaton::{Automaton, Conjoin, Lasso, Linear};
use crate::budget::Budget;
use crate::formula::Choice;

impl Subject for Linear<'_> {
    fn find(search: &Search, claims: &[(&Self, bool)]) -> Result<Finding<Example>, SatError> {
        // A lasso may be shorter than the hidden propositions on it allow.
        let has_hidden = claims.iter().any(|it| it.0.has_past());
        let size =
            if has_hidden && search.size == Size::Smallest { Size::Small } else { search.size };
        let found = Search { size, ..*search }.run(&Self::conjoin(claims))?;
        let Finding::Model(mut example) = found else { return Ok(found) };
        example.is_smallest &= !has_hidden;
        let mut best = checked(example, claims)?;
        if size != search.size && !best.is_smallest {
            match smallest(search, claims) {
                Ok(Finding::Model(other)) if other.is_smallest => best = checked(other, claims)?,
                Ok(Finding::Model(_)) | Err(SatError::Exhausted(_)) => {}
                Ok(Finding::NoModel) | Err(_) => return Err(SatError::Unsound),
            }
        }
        Ok(Finding::Model(best))
    }
}

/// By word automata, which keep the past in their own states.
fn smallest(search: &Search, claims: &[(&Linear, bool)]) -> Result<Finding<Example>, SatError> {
    let automata = claims.iter().map(|&(it, holds)| it.on_all_paths(holds, search.budget));
    search.run(&Automaton::junction(Choice::All, &automata.collect::<Result<Vec<_>, _>>()?))
}

/// The first path of a model, if the claims hold on it.
fn checked(example: Example, claims: &[(&Linear, bool)]) -> Result<Example, SatError> {
    let lasso = Lasso::first_of(&example.model).ok_or(SatError::Unsound)?;
    // The answer stands even if a limit has ended the shrinking.
    let budget = &Budget::unlimited();
    for &(claim, holds) in claims {
        if claim.holds_on(&lasso, budget)? != holds {
            return Err(SatError::Unsound);
        }
    }
    let is_smallest = example.is_smallest || lasso.model.state_count() == 1;
    Ok(Example { model: lasso.model, is_smallest })
}
