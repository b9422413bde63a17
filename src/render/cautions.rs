//! Warnings that an answer of `check` may not mean what its reader thinks.

use super::explanation::arrow;
use super::quotation::quotation;
use super::style::one_line;
use super::verdict::some_names;
use crate::budget::{Budget, LimitError};
use crate::check::SolvedQuery;
use crate::diagnostic::{Diagnostic, Place, abridged};
use crate::explain::{Vacuity, way_to_dead_end};
use crate::formula::Property;
use crate::model::{Model, State};

/// How many transitions are shown at each end of a long way to a dead end.
const WAY_END: usize = 5;
/// How many guards one warning points at.
const MOST_GUARDS: usize = 8;

/// The quick test for vacuity.
pub fn on_vacuity(
    verdict: &SolvedQuery,
    budget: &Budget,
) -> Result<Option<Diagnostic>, LimitError> {
    let vacuities = verdict.vacuities(budget)?;
    Ok((!vacuities.is_empty()).then(|| vacuous(&vacuities, verdict.query.unfair.is_some())))
}

pub fn vacuous(vacuities: &[Vacuity], is_fair: bool) -> Diagnostic {
    let scope = if is_fair { "on a fair path" } else { "here" };
    let mut report = Diagnostic::warning("the property holds vacuously");
    for vacuity in vacuities.iter().take(MOST_GUARDS) {
        report = match vacuity {
            Vacuity::Premise(place) => {
                report.at(place.clone(), format!("the left side never holds {scope}"))
            }
            Vacuity::Path(place) => {
                report.at(place.clone(), format!("the path of this box never occurs {scope}"))
            }
        };
    }
    report.help("what follows it is never tested; `--vacuity` lists every part without effect")
}

pub fn idle(place: Place, holds: bool) -> Diagnostic {
    let message = match holds {
        true => format!(
            "the property holds vacuously: `{}` does not affect the answer",
            quotation(&place)
        ),
        false => format!("`{}` does not affect the answer", quotation(&place)),
    };
    let answer = if holds { "holds" } else { "fails" };
    Diagnostic::warning(message).at(place, format!("the property {answer} whatever stands here"))
}

pub fn on_unfair_states(verdict: &SolvedQuery) -> Option<Diagnostic> {
    let (model, states) = (verdict.model(), Vec::from_iter(verdict.initial_with(None)));
    let (names, plural) = (some_names(model, &states), if states.len() == 1 { "" } else { "s" });
    let message = format!("no fair path starts in the initial state{plural} {names}");
    let help = match states.len() {
        0 => return None,
        all if all == model.initial().len() => {
            "no initial state is left, so every property holds vacuously"
        }
        _ => "such states are left out of the answer",
    };
    Some(Diagnostic::warning(message).help(help))
}

/// Where the paths of CTL may not be those that the user has in mind.
pub fn on_paths<'a>(
    model: &Model,
    properties: impl IntoIterator<Item = &'a Property>,
    is_fair: bool,
    budget: &Budget,
) -> Result<Vec<Diagnostic>, LimitError> {
    let (ctl, others): (Vec<_>, Vec<_>) =
        properties.into_iter().partition(|it| it.speaks_of_paths());
    let way = if ctl.is_empty() { None } else { way_to_dead_end(model, budget)? };
    let is_ctl = !ctl.iter().any(|it| it.has_path_formula());
    let unused = others.iter().filter(|_| is_fair).map(|it| fairness_unused(it.place()));
    Ok(way.map(|way| dead_end(model, &way, is_fair, is_ctl)).into_iter().chain(unused).collect())
}

pub fn fairness_unused(place: Place) -> Diagnostic {
    Diagnostic::warning("`--fair` restricts only the paths of CTL operators")
        .at(place, "this has none")
        .help("its modalities follow every transition; write the fairness into its fixpoints")
}

/// A path on one line, with the middle of a long one left out.
pub fn way_text(model: &Model, way: &[State]) -> String {
    let words = |text: &str| one_line(&abridged(text));
    let mut path = words(&model.name(way[0]));
    let length = way.len() - 1;
    for (index, pair) in way.windows(2).enumerate() {
        if length <= 3 * WAY_END || index < WAY_END || index >= length - WAY_END {
            let taken = model.transitions(pair[0]).iter().find(|t| t.to == pair[1]);
            let action = taken.map_or("", |t| &model.labels()[t.label.index()]);
            path += &format!(" {} {}", arrow(action), words(&model.name(pair[1])));
        } else if index == WAY_END {
            path += &format!(" … ({} steps) …", length - 2 * WAY_END);
        }
    }
    path
}

/// `way` leads from an initial state to the dead end.
fn dead_end(model: &Model, way: &[State], is_fair: bool, is_ctl: bool) -> Diagnostic {
    let meaning = match (is_fair, is_ctl) {
        (true, true) => "a path that ends is not fair, so CTL's operators ignore it",
        (true, false) => "a path that ends is not fair, so path formulas ignore it",
        (false, true) => "a path of CTL may end there, and `AX` then holds whatever follows",
        (false, false) => "a path stays there for ever, and takes no action",
    };
    let (end, path) = (one_line(&abridged(&model.name(way[way.len() - 1]))), way_text(model, way));
    Diagnostic::warning(format!("the model can reach the dead end `{end}`: {path}")).help(meaning)
}
