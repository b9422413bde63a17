//! Checks a model with variables: one engine answers the questions in turn, and each answer is
//! explained, replayed against the model's expressions, and reported.

use std::collections::hash_map::Entry;
use std::slice;

use rustc_hash::FxHashMap;

use super::agenda::Agenda;
use super::choice::with_engine;
use super::engine::{Asked, EngineFinding, QuestionTurn, Reply, Started};
use super::hollowness::Hollowness;
use super::listing::Listing;
use super::model::{SmvModel, Specification};
use super::monitor::Audience;
use super::questions::{Paths, Questions, SmvTask, Wanted};
use crate::api::check::{Checker, Handler, Subject};
use crate::api::trace::Trace;
use crate::api::{Diagnostic, Error, ErrorKind, Event, OpenQuestion, Summary, Verdict};
use crate::automaton::{Query, Setting};
use crate::budget::Budget;
use crate::check::SolvedQuery;
use crate::diagnostic::{self, counted};
use crate::explain::Explanation;
use crate::model::Model;
use crate::render::{self, SmvReport};
use crate::smv::{SmvQuestion, StateSpace};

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
        let listed = self.lists_states || self.keeps_certificate || self.keeps_evidence;
        let (questions, budget) =
            (&Questions::new(model, wanted, &self.fair, listed)?, &self.limits.budget());
        on(Event::Started(
            questions.tasks.iter().map(|task| OpenQuestion(task.keys.clone())).collect(),
        ))?;
        // A constraint that is refused is refused before the search.
        questions.setting(Paths::Compassionate, || Ok(false), budget)?;
        Diagnostic::cautions(questions.warnings.clone())
            .into_iter()
            .map(Event::Diagnostic)
            .try_for_each(&mut *on)?;
        let audience = &Audience::new(on);
        with_engine(self.engine, &questions.system, (budget, audience), |engine| {
            let listing = Listing::new(questions, engine.listed(), budget);
            let mut answering = Answering {
                checker: self,
                questions,
                engine,
                listing: &listing,
                budget,
                hollowness: &Hollowness::new(engine, &questions.system),
                summary: Summary::new(None),
                kept: None,
                explained: None,
            };
            answering.answer_all(Agenda::new(questions.tasks.len(), audience))?;
            let Answering { mut summary, explained, .. } = answering;
            listing.finish(self, &mut summary, explained, &mut |event| audience.tell(event))?;
            Ok(summary)
        })
    }
}

/// The answers of one run so far.
struct Answering<'s, 'a> {
    checker: &'s Checker<'a>,
    questions: &'s Questions,
    engine: &'s dyn Started,
    listing: &'s Listing<'s>,
    budget: &'s Budget,
    hollowness: &'s Hollowness<'s>,
    summary: Summary<'a>,
    /// The answer and the place of the question whose trace the summary has.
    kept: Option<(bool, usize)>,
    /// The states of the explanation that evidence is about.
    explained: Option<Model>,
}

/// A question as automata, which is kept from one of its turns to the next.
struct TaskAutomata<'s> {
    setting: Setting<'s>,
    queries: Vec<Query>,
}

impl<'s, 'a> Answering<'s, 'a> {
    fn answer_all(&mut self, mut agenda: Agenda<'_, '_, 'a>) -> Result<(), Error> {
        let (mut translated, mut limit) = (FxHashMap::default(), None);
        while let Some(turn @ QuestionTurn { question, .. }) = agenda.next_turn() {
            let mut attempt = || {
                let automata = match translated.entry(question) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => new.insert(self.translate(question)?),
                };
                self.answer(turn, automata, &mut agenda)
            };
            let verdict = match attempt() {
                Ok(None) => continue,
                Ok(Some(verdict)) => verdict,
                Err(error) if error.limit().is_some() && self.engine.cut_short().is_some() => {
                    let verdict = agenda.decided(question).cloned();
                    verdict.unwrap_or_else(|| self.unanswered(question, limit.insert(error)))
                }
                Err(error) => return Err(error),
            };
            translated.remove(&question);
            self.summary.holds &= verdict.answer() != Some(false);
            self.summary.is_complete &= verdict.answer().is_some();
            agenda.answer(question, verdict)?;
        }
        limit.map_or(Ok(()), Err)
    }

    fn translate(&self, question: usize) -> Result<TaskAutomata<'s>, Error> {
        let task = &self.questions.tasks[question];
        // A limit that has cut the search short must not keep back a refutation that was found.
        let unlimited = Budget::unlimited();
        let is_invariant = matches!(task.question, SmvQuestion::Invariant(..));
        let budget = if is_invariant { &unlimited } else { self.budget };
        let setting = self.questions.setting(task.paths, || self.hollowness.may_end(), budget)?;
        let queries = task.properties().into_iter().map(|it| setting.query(it, budget));
        Ok(TaskAutomata { queries: queries.collect::<Result<_, _>>()?, setting })
    }

    fn report(&self, question: usize) -> SmvReport<'s> {
        let task = &self.questions.tasks[question];
        let work = self.checker.reports_work.then(|| self.engine.work(question));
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

    fn unanswered(&self, question: usize, limit: &Error) -> Verdict<'a> {
        let mut report = self.report(question);
        let is_invariant =
            matches!(self.questions.tasks[question].question, SmvQuestion::Invariant(..));
        let (mut extent, cleared) = self.engine.extent(question, is_invariant);
        if let Some(depth) = cleared {
            extent =
                format!("no counterexample within {}; {extent}", counted(depth as usize, "step"));
            report.more["no_counterexample_within"] = depth.into();
        }
        let why = format!("{}; {extent}", limit.diagnostic().message());
        report.more["progress"] = extent.into();
        report.reason = limit.limit().map(|reason| (reason, why));
        self.verdict(&report, Vec::new())
    }

    /// What is told if a limit comes between a verdict and the rest of its report.
    fn bare(&self, question: usize, holds: bool) -> Verdict<'a> {
        let title = &self.questions.tasks[question].title;
        let note = diagnostic::Diagnostic::note(match holds {
            true => format!("a limit came before the tests for dead ends and vacuity of `{title}`"),
            false => format!("a limit came before a trace was found for `{title}`"),
        });
        self.verdict(&SmvReport { answer: Some(holds), ..self.report(question) }, vec![note])
    }

    /// The answer, unless the turn ends first.
    fn answer(
        &mut self,
        turn @ QuestionTurn { question, .. }: QuestionTurn,
        TaskAutomata { setting, queries }: &TaskAutomata,
        agenda: &mut Agenda<'_, '_, 'a>,
    ) -> Result<Option<Verdict<'a>>, Error> {
        let task = &self.questions.tasks[question];
        let Some(property) = task.property() else {
            let SmvQuestion::Compute { longest, .. } = task.question else {
                let reason =
                    Some(("unsupported", "PSL is not supported; write it as an `LTLSPEC`".into()));
                return Ok(Some(
                    self.verdict(&SmvReport { reason, ..self.report(question) }, Vec::new()),
                ));
            };
            let value = self.engine.distance(turn, longest, [&queries[0], &queries[1]])?;
            let report = SmvReport { answer: Some(true), value, ..self.report(question) };
            return Ok(value.map(|_| self.verdict(&report, Vec::new())));
        };
        let invariant =
            if let SmvQuestion::Invariant(it, _) = &task.question { Some(it) } else { None };
        let Checker { explains, tests_vacuity, keeps_evidence, keeps_trace, .. } = *self.checker;
        let explains =
            explains || (keeps_evidence || keeps_trace) && self.would_keep(true, question);
        let (query, engine, mut verdict) = (&queries[0], self.engine, None);
        let obeys_compassion = task.paths == Paths::Compassionate;
        let asked = Asked {
            turn,
            setting,
            property,
            query,
            invariant,
            obeys_compassion,
            explains,
            tests_vacuity,
        };
        engine.solve(&asked, &mut |reply| match reply {
            Reply::Verdict(_) if agenda.decided(question).is_some() => Ok(()),
            Reply::Verdict(holds) => agenda.decide(question, self.bare(question, holds)),
            Reply::Finding(finding) => {
                self.conclude(task, &asked, finding).map(|it| verdict = Some(it))
            }
        })?;
        Ok(verdict)
    }

    fn conclude(
        &mut self,
        task: &SmvTask,
        asked: &Asked,
        finding: EngineFinding,
    ) -> Result<Verdict<'a>, Error> {
        let question = asked.turn.question;
        let mut warnings = match finding.holds {
            true => self.hollowness.warnings(asked.property, task.paths, &finding)?,
            false => Vec::new(),
        };
        let EngineFinding { holds, mut initial, shown, .. } = finding;
        warnings.extend(finding.warnings);
        let system = &self.questions.system;
        let mut report = SmvReport { answer: Some(holds), ..self.report(question) };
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
                if self.would_keep(holds, question) {
                    self.keep(space, solved, explanation)?;
                    self.kept = Some((holds, question));
                }
            }
            report.explanation =
                explanation.filter(|_| self.checker.explains || !holds).map(|it| (solved, it));
        }
        let values =
            |(state, answer): &(_, _)| (system.values(system.state_variables(), state), *answer);
        report.initial = initial.iter().map(values).collect();
        // Counting them can take longer than the answer did.
        if self.checker.style.is_json {
            report.initial_count = self.engine.initial_count_if_cheap().unwrap_or_default();
        }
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

    /// The summary shows the first failure, or else the first answer.
    fn would_keep(&self, holds: bool, question: usize) -> bool {
        self.kept.is_none_or(|kept| (holds, question) < kept)
    }

    fn keep(
        &mut self,
        space: &StateSpace,
        solved: &SolvedQuery,
        shown: &Explanation,
    ) -> Result<(), Error> {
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
}
