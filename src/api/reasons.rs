//! Why there is no model: the conjuncts that conflict, and an argument from them alone.

use std::cell::RefCell;

use super::forms::Forms;
use super::{Error, Property, Question};
use crate::automaton::Automaton;
use crate::budget::{Budget, LimitError};
use crate::explain::refutation::{Argument, Statement, Step, argue};
use crate::formula::Choice;
use crate::sat::{Finding, SatError, Search, Size, Structures, Technique};

/// An argument need not start from the fewest conjuncts, so the search for them gets only so many steps,
/// and as many for each tile of the first search.
const TICKS: u64 = 1_000_000;
const TICKS_PER_TILE: u64 = 100;
/// For a search without the shortcuts that leave steps out. A longer argument would not be read.
const TICKS_FOR_DETAIL: u64 = 10_000;

fn automata(
    parts: &[(Property, bool)],
    as_words: bool,
    budget: &Budget,
) -> Result<Vec<Automaton>, Error> {
    let properties = Vec::from_iter(parts.iter().map(|it| &it.0));
    Ok(Forms::new(&properties, as_words, budget, &mut |_| Ok(()))?
        .signed(parts.iter().map(|it| it.1)))
}

/// The conjuncts that conflict, and whether that set is proved minimal.
pub(super) fn core(
    search: &Search,
    conjuncts: Vec<Property>,
    as_words: bool,
) -> Result<(Vec<Property>, bool), Error> {
    let parts = Vec::from_iter(conjuncts.into_iter().map(|it| (it, true)));
    let conflict = search.conflict(&automata(&parts, as_words, search.budget)?)?;
    Ok((
        conflict.conjuncts.iter().map(|&index| parts[index].0.clone()).collect(),
        conflict.is_minimal,
    ))
}

/// One for each search of a question that has found no model, in so many tiles. A `core` spares the
/// search for one.
pub(super) fn arguments(
    search: &Search,
    question: Question,
    core: Option<&[Property]>,
    as_words: bool,
    tiles: u64,
) -> Result<Vec<Argument>, Error> {
    let ticks = if core.is_some() { 0 } else { TICKS + TICKS_PER_TILE * tiles };
    let properties = question.properties();
    let argument = |claims: Vec<(&&Property, bool)>| {
        let parts = claims.into_iter().flat_map(|(&property, holds)| {
            let parts = match (holds, core) {
                (true, Some(core)) => core.to_vec(),
                (true, None) => property.conjuncts(),
                (false, _) => vec![property.clone()],
            };
            parts.into_iter().map(move |it| (it, holds))
        });
        argument(search, &Vec::from_iter(parts), as_words, ticks)
    };
    question.about(&properties).searches().into_iter().map(argument).collect()
}

fn argument(
    search: &Search,
    parts: &[(Property, bool)],
    as_words: bool,
    ticks: u64,
) -> Result<Argument, Error> {
    let (mut automata, budget) = (automata(parts, as_words, search.budget)?, search.budget);
    if !as_words && search.structures == Structures::Total {
        // The states of a word automaton have no text of their own.
        for ((property, holds), automaton) in parts.iter().zip(&mut automata) {
            if let Some(readable) = property.inner.as_ctl(budget) {
                *automaton = if *holds { readable } else { readable.complement() };
            }
        }
    }
    let mut chosen = Ok(Vec::from_iter(0..parts.len()));
    budget.within(ticks, |budget| {
        chosen = Search { budget, ..*search }.conflict(&automata).map(|it| it.conjuncts);
        Ok::<_, LimitError>(())
    })?;
    let chosen = chosen?;
    let all = Automaton::junction(Choice::All, chosen.iter().map(|&it| &automata[it]));
    let mut steps = steps_of(search, &all)?;
    if steps.last().is_some_and(Step::is_abrupt) {
        // The search has seen at once what a reader wants to be shown.
        let techniques = search.techniques.without(Technique::Merge).without(Technique::Simulation);
        let slowly = |budget: &Budget| {
            Ok::<_, LimitError>(steps_of(&Search { techniques, budget, ..*search }, &all).ok())
        };
        steps = budget.within(TICKS_FOR_DETAIL, slowly)?.flatten().unwrap_or(steps);
    }
    let statement = |&index: &usize| {
        let (property, holds) = &parts[index];
        Statement {
            place: property.inner.place(),
            name: property.name().map(str::to_owned),
            holds: *holds,
        }
    };
    Ok(Argument { supposed: chosen.iter().map(statement).collect(), is_linear: as_words, steps })
}

fn steps_of(search: &Search, automaton: &Automaton) -> Result<Vec<Step>, SatError> {
    let refuted = RefCell::default();
    let found = Search { size: Size::Any, refuted: Some(&refuted), ..*search }.run(automaton)?;
    let (Finding::NoModel, Some(refuted)) = (found, refuted.into_inner().pop()) else {
        return Err(SatError::Unproved);
    };
    let equals = refuted.equals();
    Ok(argue(automaton, &refuted.prove(search.budget)?, &equals))
}
