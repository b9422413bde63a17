//! Checks a model with variables: one engine answers the questions in turn, and each answer is
//! explained, replayed against the model's expressions, and reported.

use std::cell::OnceCell;
use std::slice;

use serde_json::json;

use super::choice::start;
use super::engine::{Asked, Finding, Started};
use super::explicit::way;
use super::listing::Listing;
use super::model::{SmvModel, Specification};
use super::questions::{Paths, Questions, Task, Wanted};
use crate::api::check::{Checker, Handler, Subject};
use crate::api::trace::Trace;
use crate::api::{Diagnostic, Error, ErrorKind, Event, OpenQuestion, Summary, Verdict};
use crate::automaton::Setting;
use crate::budget::Budget;
use crate::check::SolvedQuery;
use crate::diagnostic::{self, counted};
use crate::explain::Explanation;
use crate::model::Model;
use crate::render::{self, SmvReport};
use crate::smv::{Question, Run, StateSpace};

/// A longer path is cut in the middle, in text and in JSON.
const LONGEST_IN_TEXT: usize = 100;
const LONGEST_IN_JSON: usize = 10_000;

impl<'a> Checker<'a> {
    /// The answer to one specification of its [`SmvModel`].
    pub fn answer(&self, specification: &Specification) -> Result<Verdict<'a>, Error> {
        Self::only_verdict(|on| self.answer_all(slice::from_ref(specification), on))
    }

    /// As [`Checker::check_all`], for specifications of its [`SmvModel`].
    pub fn answer_all(
        &self,
        specifications: &[Specification],
        mut on: impl FnMut(Event<'a>) -> Result<(), Error>,
    ) -> Result<Summary<'a>, Error> {
        self.run_smv(self.smv_model()?, Wanted::Specifications(specifications), &mut on)
    }

    pub(super) fn smv_model(&self) -> Result<&'a SmvModel, Error> {
        match self.subject {
            Subject::Smv(model) => Ok(model),
            _ => Err(Error::new(ErrorKind::Invalid, "only an SMV model has specifications")),
        }
    }

    pub(in crate::api) fn check_smv(
        &self,
        model: &SmvModel,
        properties: &[crate::api::Property],
        on: Handler<'_, 'a>,
    ) -> Result<Summary<'a>, Error> {
        self.run_smv(model, Wanted::Properties(properties), on)
    }

    fn run_smv(
        &self,
        model: &SmvModel,
        wanted: Wanted,
        on: Handler<'_, 'a>,
    ) -> Result<Summary<'a>, Error> {
        let (questions, budget) =
            (&Questions::new(model, wanted, &self.fair)?, &self.limits.budget());
        on(Event::Started(
            questions.tasks.iter().map(|task| OpenQuestion(task.keys.clone())).collect(),
        ))?;
        // A constraint that is refused is refused before the search.
        questions.setting(Paths::Compassionate, || Ok(false), budget)?;
        Diagnostic::cautions(questions.warnings.clone())
            .into_iter()
            .map(Event::Diagnostic)
            .try_for_each(&mut *on)?;
        let engine = &*start(self.engine, &questions.system, budget, on)?;

        let listing = Listing::new(questions, engine.listed(), budget);
        let mut session = Session {
            checker: self,
            questions,
            engine,
            listing: &listing,
            budget,
            dead_end: OnceCell::new(),
            warned: Vec::new(),
            summary: Summary::new(None),
            explained: None,
        };
        for task in &questions.tasks {
            let verdict = match (session.answer(task), engine.cut_short()) {
                (Err(error), Some((_, depth))) if error.limit().is_some() => {
                    session.unanswered(task, &error, depth)
                }
                (verdict, _) => verdict?,
            };
            session.summary.holds &= verdict.answer() != Some(false);
            session.summary.is_complete &= verdict.answer().is_some();
            on(Event::Verdict(verdict))?;
        }
        if let Some((limit, _)) = engine.cut_short().filter(|_| !session.summary.is_complete) {
            return Err(limit);
        }
        let Session { mut summary, explained, .. } = session;
        listing.finish(self, &mut summary, explained, on)?;
        Ok(summary)
    }
}

/// The answers of one run so far.
struct Session<'s, 'a> {
    checker: &'s Checker<'a>,
    questions: &'s Questions,
    engine: &'s dyn Started,
    listing: &'s Listing<'s>,
    budget: &'s Budget,
    /// The way to one, if it is known whether there is any.
    dead_end: OnceCell<Option<Option<Run>>>,
    /// The messages of the warnings about the model, each of which is given once.
    warned: Vec<String>,
    summary: Summary<'a>,
    /// The states of the explanation that evidence is about.
    explained: Option<Model>,
}

impl<'s, 'a> Session<'s, 'a> {
    fn dead_end(&self) -> Result<Option<Option<&Run>>, Error> {
        if self.dead_end.get().is_none() {
            let found = self.engine.dead_end_if_cheap()?;
            self.dead_end.get_or_init(|| found);
        }
        Ok(self.dead_end.get().and_then(Option::as_ref).map(Option::as_ref))
    }

    fn setting(&self, task: &Task) -> Result<Setting<'s>, Error> {
        self.questions.setting(task.paths, || Ok(self.dead_end()? != Some(None)), self.budget)
    }

    fn report<'r>(&self, task: &'r Task) -> SmvReport<'r> {
        let work = self.checker.reports_work.then(|| self.engine.work());
        SmvReport {
            work: work.map(|it| (it.to_string(), it.counts)),
            ..SmvReport::new(&task.title, &task.keys)
        }
    }

    fn verdict(&self, report: &SmvReport, warnings: Vec<diagnostic::Diagnostic>) -> Verdict<'a> {
        let style = &self.checker.style;
        let text = if style.is_json {
            format!("{}\n", report.json())
        } else {
            report.text(style.palette())
        };
        Verdict::of_smv(
            report.answer,
            report.value,
            warnings,
            style.escapes().apply(&text).into_owned(),
        )
    }

    fn unanswered(&self, task: &Task, limit: &Error, depth: Option<usize>) -> Verdict<'a> {
        let mut report = self.report(task);
        let mut why = limit.diagnostic().message().to_owned();
        if let (Question::Invariant(..), Some(depth)) = (&task.question, depth) {
            why += &format!("; no counterexample within {}", counted(depth, "step"));
            report.more = json!({ "no_counterexample_within": depth });
        }
        report.reason = limit.limit().map(|reason| (reason, why));
        self.verdict(&report, Vec::new())
    }

    fn answer(&mut self, task: &Task) -> Result<Verdict<'a>, Error> {
        // A limit that has cut the search short must not keep back a refutation that was found.
        let unlimited = Budget::unlimited();
        let is_rescue =
            self.engine.cut_short().is_some() && matches!(task.question, Question::Invariant(..));
        let (setting, budget) =
            (&self.setting(task)?, if is_rescue { &unlimited } else { self.budget });
        let Some(property) = task.property() else {
            let Question::Compute { longest, from, to } = &task.question else {
                let reason =
                    Some(("unsupported", "PSL is not supported; write it as an `LTLSPEC`".into()));
                return Ok(self.verdict(&SmvReport { reason, ..self.report(task) }, Vec::new()));
            };
            let (from, to) = (setting.query(from, budget)?, setting.query(to, budget)?);
            let value = Some(self.engine.distance(*longest, &from, &to)?);
            return Ok(self.verdict(
                &SmvReport { answer: Some(true), value, ..self.report(task) },
                Vec::new(),
            ));
        };
        let invariant =
            if let Question::Invariant(it, _) = &task.question { Some(it) } else { None };
        let Checker { explains, tests_vacuity, keeps_evidence, keeps_trace, .. } = *self.checker;
        let explains = explains || (keeps_evidence || keeps_trace) && self.summary.trace.is_none();
        let (query, engine, mut verdict) = (&setting.query(property, budget)?, self.engine, None);
        let asked = Asked { setting, property, query, invariant, explains, tests_vacuity };
        engine.solve(&asked, &mut |finding| {
            verdict = Some(self.conclude(task, &asked, finding)?);
            Ok(())
        })?;
        Ok(verdict.expect("an engine hands over its finding"))
    }

    fn conclude(
        &mut self,
        task: &Task,
        asked: &Asked,
        finding: Finding,
    ) -> Result<Verdict<'a>, Error> {
        let mut warnings =
            if finding.holds { self.on_hollowness(task, asked, &finding)? } else { Vec::new() };
        let Finding { holds, mut initial, shown, .. } = finding;
        warnings.extend(finding.warnings);
        let system = &self.questions.system;
        let mut report = SmvReport { answer: Some(holds), ..self.report(task) };
        let mut trace = None;
        if let Some((space, solved)) = shown.filter(|_| asked.explains || !holds) {
            let longest =
                if self.checker.style.is_json { LONGEST_IN_JSON } else { LONGEST_IN_TEXT };
            let explanation = self.explain(space, solved, longest)?;
            trace = explanation.as_ref().map(|it| Trace::of_explanation(solved, it));
            if let Some(explanation) = &explanation {
                let first = (space.valuation(explanation.steps[0].state, None), Some(holds));
                initial.retain(|(state, _)| {
                    system.state_variables().any(|it| state[it] != first.0[it])
                });
                initial.insert(0, first);
                self.keep(space, solved, explanation, holds)?;
            }
            report.explanation =
                explanation.filter(|_| self.checker.explains || !holds).map(|it| (solved, it));
        }
        let values =
            |(state, answer): &(_, _)| (system.values(system.state_variables(), state), *answer);
        report.initial = initial.iter().map(values).collect();
        // Counting them can take longer than the answer did.
        report.initial_count =
            self.checker.style.is_json.then(|| self.engine.initial_count()).transpose()?;
        if self.checker.lists_states {
            report.states = self.listing.satisfying(asked.query)?;
        }
        Ok(self.verdict(&report, warnings).with_trace(trace))
    }

    /// An explanation, each of whose steps the model's expressions allow.
    fn explain(
        &self,
        space: &StateSpace,
        solved: &SolvedQuery,
        longest: usize,
    ) -> Result<Option<Explanation>, Error> {
        let unlimited = Budget::unlimited();
        let budget = if self.engine.cut_short().is_some() { &unlimited } else { self.budget };
        let Some(explanation) = solved.explain_up_to(longest, budget)? else { return Ok(None) };
        let steps = &explanation.steps;
        let mut replays = space.system().is_initial(&space.valuation(steps[0].state, None));
        for step in steps.iter().filter(|step| step.depth == steps[step.parent].depth + 1) {
            budget.tick()?;
            replays &=
                step.transition.is_some_and(|it| space.replays(steps[step.parent].state, it));
        }
        replays
            .then_some(Some(explanation))
            .ok_or_else(|| Error::new(ErrorKind::Bug, "a trace does not replay"))
    }

    /// Keeps what shows the first failure, or else the first answer.
    fn keep(
        &mut self,
        space: &StateSpace,
        solved: &SolvedQuery,
        shown: &Explanation,
        holds: bool,
    ) -> Result<(), Error> {
        if !self.summary.holds || holds && self.summary.trace.is_some() {
            return Ok(());
        }
        let whole =
            if self.checker.keeps_trace { self.explain(space, solved, usize::MAX)? } else { None };
        self.summary.trace = Some(Trace::of_explanation(solved, whole.as_ref().unwrap_or(shown)));
        if self.checker.keeps_evidence {
            let longer = self.explain(space, solved, LONGEST_IN_JSON)?;
            self.explained =
                Some(render::states_of(&space.model, longer.as_ref().unwrap_or(shown)));
        }
        Ok(())
    }

    /// Says where a property holds for want of states or paths.
    fn on_hollowness(
        &mut self,
        task: &Task,
        asked: &Asked,
        finding: &Finding,
    ) -> Result<Vec<diagnostic::Diagnostic>, Error> {
        let (system, mut warnings) = (&self.questions.system, Vec::new());
        let mut warn = |message: &str, help: String| {
            warnings.push(diagnostic::Diagnostic::warning(message).help(help))
        };
        let unfair = finding.initial.iter().find(|(_, answer)| answer.is_none());
        if finding.initial.is_empty() {
            let help = "`INIT`, `INVAR` and the assignments contradict each other";
            warn("the model has no initial state, so every property holds", help.into());
        } else if let Some((state, _)) = unfair {
            let message = match finding.initial.iter().all(|(_, answer)| answer.is_none()) {
                true => {
                    "no fair path starts in any initial state, so every property of paths holds"
                }
                false => "some initial states have no fair path, and are left out of the answer",
            };
            let state = way(system, &vec![state.clone()], false);
            warn(
                message,
                format!("every path ends or breaks a fairness constraint, as from here:\n{state}"),
            );
        }
        if task.paths != Paths::Unrestricted
            && (unfair.is_some() || asked.property.speaks_of_all_paths())
            && let Some(Some(run)) = self.dead_end()?
        {
            let message = "the model can reach a dead end, and a path that ends counts for neither CTL nor LTL";
            warn(
                message,
                format!(
                    "`INVARSPEC` sees it, and so does `[true*]<true>true`. The way there:\n{}",
                    way(system, run, false)
                ),
            );
        }
        warnings.retain(|warning| !self.warned.contains(&warning.message));
        self.warned.extend(warnings.iter().map(|warning| warning.message.clone()));
        Ok(warnings)
    }
}
