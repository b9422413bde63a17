//! `musaic check`: does a model satisfy each property?
//!
//! Properties are solved side by side. Each yields its whole output, which is printed in the order
//! of the command line, so the number of threads never shows.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::fairness::FairArgs;
use super::files::MODEL_OUTPUTS;
use super::property::{Named, PropertyArgs};
use super::{Context, Failure, Outcome, console, workers};
use crate::automaton::{Query, Setting};
use crate::certificate::{Certificate, Proof};
use crate::check::SolvedQuery;
use crate::diagnostic::Diagnostic;
use crate::model::Model;
use crate::render::{Exhibit, Palette, Report, cautions};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  musaic check models/mutex.kripke models/mutex-safety.ctl -e 'AG EF crit1'
  musaic check models/mutex-bug.kripke models/mutex-safety.ctl -o evidence.html

-o writes the part of the model that proves the answer: for the first property that fails, or else
for all of them.")]
pub struct Args {
    /// A .kripke, .json or .aut file, or `-`
    model: PathBuf,
    #[command(flatten)]
    properties: PropertyArgs,
    /// List every state that satisfies the property, reachable or not
    #[arg(long)]
    states: bool,
    /// Also explain a property that holds
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    fair: FairArgs,
    /// Warn of every subformula that does not affect the answer
    #[arg(long)]
    vacuity: bool,
    /// Save a proof of each answer, for `musaic verify`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
}

/// All that is to be said about one property.
struct Finding<'a> {
    holds: bool,
    warnings: Vec<Diagnostic>,
    answer: Printout,
    proof: Option<Proof>,
    /// Kept only if evidence is wanted.
    verdict: Option<SolvedQuery<'a>>,
}

enum Printout {
    Text(String),
    Json(Value),
}

pub fn run(args: Args, context: &Context) -> Outcome {
    context.output_format(MODEL_OUTPUTS)?;
    let properties = args.properties.read(context)?;
    let constraints = args.fair.read(context)?;
    properties.iter().for_each(|named| context.ask(json!({ "property": named.name })));
    args.check_certificate_path(context)?;
    let model = context.read_model(&args.model)?;
    args.check_certificate_path(context)?;
    let (setting, queries) = context.queries(&model, &properties, &constraints)?;
    let formulas = properties.iter().map(|named| &named.property);
    for warning in cautions::on_paths(&model, formulas, setting.is_fair(), &context.budget)? {
        context.warn(warning);
    }

    let is_stdout = |path: &Option<PathBuf>| path.as_deref() == Some(Path::new("-"));
    let is_quiet = is_stdout(&context.options.output) || is_stdout(&args.certificate);
    let (mut all_hold, mut proofs, mut verdicts) = (true, Vec::new(), Vec::new());
    let run = Run { args: &args, context, model: &model, setting: &setting };
    let examine = |index: usize| run.examine(&properties[index], &queries[index], index == 0);
    workers::in_order(queries.len(), examine, |finding| {
        let finding = finding?;
        finding.warnings.into_iter().for_each(|warning| context.warn(warning));
        all_hold &= finding.holds;
        proofs.extend(finding.proof);
        verdicts.extend(finding.verdict);
        match finding.answer {
            Printout::Json(object) => context.print_json(&object),
            Printout::Text(_) if is_quiet => Ok(()),
            Printout::Text(text) => context.print(|out| out.write_all(text.as_bytes())),
        }
    })?;

    if let Some(path) = &args.certificate {
        let certificate = Certificate::new(&model, args.fair.texts.clone(), proofs);
        context.write_file(path, |out| certificate.write(out))?;
    }
    if !verdicts.is_empty() {
        let (evidence, proved) = SolvedQuery::evidence(&verdicts, &context.budget)?;
        let claims =
            proved.iter().map(|it| (it.query.place.clone(), &it.query.automaton)).collect();
        let fairly = if setting.is_fair() { " under fairness" } else { "" };
        let title = Palette::PLAIN.answer(all_hold) + fairly;
        context.write_exhibit(&Exhibit {
            title,
            model: &model,
            evidence: Some(&evidence),
            claims,
        })?;
    }
    Ok(all_hold.into())
}

impl Args {
    fn check_certificate_path(&self, context: &Context) -> Result<(), Failure> {
        let Some(path) = &self.certificate else { return Ok(()) };
        let absolute = |path: &PathBuf| std::path::absolute(path).ok();
        if context.options.output.as_ref().map(absolute) == Some(absolute(path)) {
            let report = Diagnostic::error("`-o` and `--certificate` name the same file");
            return Err(report.help("give each its own").into());
        }
        context.check_writable(path)
    }
}

/// What the properties of one command share.
struct Run<'a> {
    args: &'a Args,
    context: &'a Context,
    model: &'a Model,
    setting: &'a Setting<'a>,
}

impl<'a> Run<'a> {
    fn examine(
        &self,
        named: &Named,
        query: &'a Query,
        is_first: bool,
    ) -> Result<Finding<'a>, Failure> {
        let Self { args, context, model, setting } = *self;
        let budget = &context.budget;
        let verdict = SolvedQuery::new(query, model, budget)?;
        let holds = verdict.holds();

        let mut warnings =
            Vec::from_iter(cautions::on_unfair_states(&verdict).filter(|_| is_first));
        if args.vacuity {
            let apart = setting.query_apart(&named.property)?;
            let idle = crate::explain::idle_subformulas(&apart, model, holds, budget)?;
            warnings.extend(idle.into_iter().map(|place| cautions::idle(place, holds)));
        } else {
            warnings.extend(cautions::on_vacuity(&verdict, budget)?);
        }

        let explanation = if args.explain || !holds { verdict.explain(budget)? } else { None };
        let report =
            Report { name: &named.name, verdict: &verdict, explanation, states: args.states };
        let answer = match context.options.json {
            true => Printout::Json(report.json()),
            false => Printout::Text(report.text(Palette { colour: console::stdout_has_colour() })),
        };
        let proof = args.certificate.as_ref().map(|_| verdict.proof(budget)).transpose()?;
        let verdict = context.options.output.is_some().then_some(verdict);
        Ok(Finding { holds, warnings, answer, proof, verdict })
    }
}
