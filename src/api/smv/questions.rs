//! The questions of one run, each with the paths that it speaks of.
//!
//! Paths are infinite and fair. The file's `SPEC` and `COMPUTE` leave out `COMPASSION`, as NuSMV
//! does. Invariants, and properties without a path operator, see every transition.

use std::borrow::Cow;
use std::sync::Arc;

use serde_json::Value;

use super::model::{SmvModel, Specification};
use crate::api::{Error, ErrorKind, Property};
use crate::automaton::Setting;
use crate::budget::Budget;
use crate::diagnostic::Diagnostic;
use crate::formula;
use crate::render::cautions;
use crate::smv::{SmvFile, SmvQuestion, System};

/// What a caller asks.
#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    Properties(&'a [Property]),
    Specifications(&'a [Specification]),
}

/// Which paths count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paths {
    Unrestricted,
    Just,
    Compassionate,
}

pub struct SmvTask {
    pub title: String,
    pub keys: Value,
    pub paths: Paths,
    /// A property outside the file counts as CTL here, whatever its logic.
    pub question: SmvQuestion,
}

impl SmvTask {
    /// All that are translated.
    pub fn properties(&self) -> Vec<&formula::Property> {
        match &self.question {
            SmvQuestion::Compute { from, to, .. } => vec![from, to],
            _ => Vec::from_iter(self.property()),
        }
    }

    /// The property that gets a verdict.
    pub fn property(&self) -> Option<&formula::Property> {
        match &self.question {
            SmvQuestion::Ctl(it) | SmvQuestion::Ltl(it) | SmvQuestion::Invariant(_, it) => Some(it),
            _ => None,
        }
    }
}

pub struct Questions {
    pub tasks: Vec<SmvTask>,
    /// With just the atoms that are needed.
    pub system: Arc<System>,
    pub warnings: Vec<Diagnostic>,
    justice: Vec<formula::Property>,
    compassion: Vec<formula::Property>,
    propositions: Vec<String>,
    actions: Vec<String>,
}

impl Questions {
    /// Where all states are to be `listed`, they must be just the model's own.
    pub fn new(
        model: &SmvModel,
        wanted: Wanted,
        fair: &[Property],
        listed: bool,
    ) -> Result<Self, Error> {
        let mut file: Cow<SmvFile> = Cow::Borrowed(&model.file);
        let mut bind = |property: &Property| {
            let property = file.reread(&property.inner)?;
            file.to_mut().bind(&property).map(|()| property).map_err(|it| Error::from(*it))
        };
        let given: Vec<_> = fair.iter().map(&mut bind).collect::<Result<_, _>>()?;
        let outside = |property: &Property| {
            let bound = bind(property)?;
            let paths =
                if bound.speaks_of_paths() { Paths::Compassionate } else { Paths::Unrestricted };
            Ok(SmvTask {
                title: property.title(),
                keys: property.keys(),
                paths,
                question: SmvQuestion::Ctl(bound),
            })
        };
        let tasks: Vec<SmvTask> = match wanted {
            Wanted::Properties(all) => all.iter().map(outside).collect::<Result<_, Error>>()?,
            Wanted::Specifications(all) => {
                all.iter().map(|it| task(model, it)).collect::<Result<_, _>>()?
            }
        };

        let is_compassionate = tasks.iter().any(|it| it.paths == Paths::Compassionate);
        if is_compassionate && !listed && !file.compassion.is_empty() {
            file.to_mut().remember_requests();
        }
        let mut warnings = Vec::new();
        if let Some((constraint, _)) = file
            .system()
            .compassion
            .first()
            .filter(|_| tasks.iter().any(|it| it.paths == Paths::Just))
        {
            let report =
                Diagnostic::warning("`SPEC` and `COMPUTE` ignore `COMPASSION`, as in NuSMV");
            let help = "`LTLSPEC` obeys it, and so does a CTL property outside the file";
            warnings.push(report.at(constraint.place.clone(), "ignored").help(help));
        }
        if matches!(wanted, Wanted::Properties(_)) && !fair.is_empty() {
            let pathless = tasks.iter().filter(|it| it.paths == Paths::Unrestricted);
            warnings.extend(
                pathless
                    .filter_map(SmvTask::property)
                    .map(|it| cautions::fairness_unused(it.place())),
            );
        }
        let asked = tasks.iter().flat_map(SmvTask::properties);
        let system = file.system_for(asked.chain(&given));
        let (propositions, actions) =
            (system.atoms.keys().cloned().collect(), system.actions.iter().cloned().collect());
        let (justice, compassion) = ([&file.justice[..], &given].concat(), file.compassion.clone());
        Ok(Self { tasks, system, warnings, justice, compassion, propositions, actions })
    }

    /// Without any constraint, fairness matters only if the model `may_end`.
    pub fn setting(
        &self,
        paths: Paths,
        may_end: impl FnOnce() -> Result<bool, Error>,
        budget: &Budget,
    ) -> Result<Setting<'_>, Error> {
        let mut constraints = match paths {
            Paths::Unrestricted => Vec::new(),
            Paths::Just => self.justice.clone(),
            Paths::Compassionate => [&self.justice[..], &self.compassion].concat(),
        };
        if paths != Paths::Unrestricted && constraints.is_empty() && may_end()? {
            constraints.push(formula::Property::from_text("true")?);
        }
        let mut setting = Setting::new(&self.actions, &self.propositions, &constraints, budget)?;
        setting.equations = self.system.equations().collect();
        Ok(setting)
    }
}

fn task(model: &SmvModel, specification: &Specification) -> Result<SmvTask, Error> {
    if !Arc::ptr_eq(&model.file, &specification.file) {
        return Err(Error::new(ErrorKind::Invalid, "the specification belongs to another model"));
    }
    let question = specification.inner().question.clone();
    let paths = match question {
        SmvQuestion::Ctl(_) | SmvQuestion::Compute { .. } => Paths::Just,
        SmvQuestion::Ltl(_) => Paths::Compassionate,
        SmvQuestion::Invariant(..) | SmvQuestion::Psl => Paths::Unrestricted,
    };
    Ok(SmvTask { title: specification.to_string(), keys: specification.keys(), paths, question })
}
