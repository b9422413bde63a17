//! `musaic formula`: how a property is read, its measures, and its equivalent forms.

use std::io::{self, Write};

use serde_json::json;

use super::property::PropertyArgs;
use super::{Answer, Context, Outcome};
use crate::automaton::{Form, Profile};
use crate::diagnostic::counted;
use crate::file::Format;

/// The terminal shows no more of a closure than this.
const MOST_LISTED: usize = 50;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  musaic formula -e 'AG p -> EF q & r'
  musaic formula --mu -e '[true*.req]AF grant'")]
pub struct Args {
    #[command(flatten)]
    property: PropertyArgs,
    /// Print the negation normal form
    #[arg(long)]
    nnf: bool,
    /// Print it in the plain μ-calculus, with CTL and regular modalities spelled out
    #[arg(long)]
    mu: bool,
    /// Print it in the plain μ-calculus, with a modality between each binder and its variable
    #[arg(long)]
    guarded: bool,
}

pub fn run(args: Args, context: &Context) -> Outcome {
    context.output_format(&[Format::Mu])?;
    let [named] = args.property.read_exactly(context)?;
    // Each form is also all those after it.
    let forms =
        [(args.guarded, Form::Guarded), (args.mu, Form::Mu), (args.nnf, Form::NegationNormal)];
    if let Some((_, form)) = forms.into_iter().find(|&(wanted, _)| wanted) {
        return context.deliver("formula", &named.property.in_form(form, &context.budget)??);
    }
    let (text, profile) = (named.property.bracketed(), named.property.profile()?);
    if context.options.output.is_some() {
        context.write_output(|out| writeln!(out, "{text}"))?;
    }
    if context.options.json {
        context.print_json(&json!({
            "answer": true,
            "formula": text,
            "fragment": profile.fragment.to_string(),
            "alternation_depth": profile.alternation_depth,
            "guarded": profile.is_guarded,
            "closure": profile.closure,
        }))?;
    } else {
        context.print(|out| describe(&text, &profile, out))?;
    }
    Ok(Answer::Done)
}

fn describe(text: &str, profile: &Profile, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{text}")?;
    writeln!(out, "fragment: {}", profile.fragment)?;
    writeln!(out, "alternation depth: {}", profile.alternation_depth)?;
    writeln!(out, "guarded: {}", if profile.is_guarded { "yes" } else { "no" })?;
    writeln!(out, "closure: {}", counted(profile.closure.len(), "formula"))?;
    profile.closure.iter().take(MOST_LISTED).try_for_each(|member| writeln!(out, "  {member}"))?;
    match profile.closure.len().saturating_sub(MOST_LISTED) {
        0 => Ok(()),
        more => writeln!(out, "  … and {more} more, which --json lists"),
    }
}

impl Context {
    /// Ends a command whose result is a text. It goes where `-o` says, and under `key` in JSON.
    pub fn deliver(&self, key: &str, text: &str) -> Outcome {
        if self.options.output.is_some() || !self.options.json {
            self.write_output(|out| writeln!(out, "{}", text.trim_end_matches('\n')))?;
        }
        if self.options.json {
            self.print_json(&json!({ "answer": true, key: text }))?;
        }
        Ok(Answer::Done)
    }
}
