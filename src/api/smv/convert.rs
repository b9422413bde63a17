//! An SMV file as a plain model: its reachable states, with their values as propositions.

use std::sync::Arc;

use super::explicit::{ExplicitEngine, LISTING};
use crate::api::Error;
use crate::budget::Budget;
use crate::diagnostic::{Diagnostic, Source};
use crate::model::Model;
use crate::smv::{ListingExtent, SmvFile};

/// The model, and warnings of what it cannot hold.
pub fn convert(source: &Arc<Source>, budget: &Budget) -> Result<(Model, Vec<Diagnostic>), Error> {
    let file = SmvFile::read(source).map_err(|error| *error)?;
    let (system, extent) = (file.system_for([]), ListingExtent { every_input: true, ..LISTING });
    let space = ExplicitEngine::list(&system, extent, budget, &mut |_| {})?;
    if space.model.initial().is_empty() {
        let help = "`INIT`, `INVAR` and the assignments contradict each other";
        return Err(Diagnostic::error("the model has no initial state").help(help).into());
    }
    let mut warnings = file.remarks.clone();
    if let Some(constraint) = system.justice.first().or(system.compassion.first().map(|it| &it.0)) {
        let report = Diagnostic::warning(
            "the listed states have no fairness, so verdicts on them can differ",
        );
        warnings
            .push(report.at(constraint.place.clone(), "left out").help("check them with `--fair`"));
    }
    if space.first_dead_end().is_some() {
        let report = Diagnostic::warning(
            "the model has a dead end, so verdicts on the listed states can differ",
        );
        warnings.push(
            report.help("in SMV a path that ends does not count; `--fair true` says the same"),
        );
    }
    Ok((space.model.labelled_by_values(false, budget)?, warnings))
}
