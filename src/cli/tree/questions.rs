//! The verbs of `musaic tree` that answer yes or no.

use std::path::Path;

use serde_json::json;

use super::files::{Subject, TREE_OUTPUTS};
use crate::cli::{Context, Outcome};
use crate::file::Format;
use crate::render::{Picture, Run};
use crate::tree::Tree;

fn prints_text(context: &Context) -> bool {
    !context.options.json && context.options.output.as_deref() != Some(Path::new("-"))
}

pub fn accepts(automaton: &Path, tree: &Path, context: &Context) -> Outcome {
    let (format, budget) = (context.output_format(TREE_OUTPUTS)?, &context.budget);
    let automaton = context.read_tree_automaton(automaton)?;
    let (roots, tree) = match context.read_subject(tree)? {
        Subject::Tree(tree) => (vec![tree.root()], tree),
        Subject::Model(model) => {
            let (tree, roots) = automaton.computation_tree(&model, budget)?;
            let (wanted, known) = (automaton.propositions(), model.proposition_names());
            let (wanted, known) =
                (wanted.iter().map(String::as_str), known.iter().map(String::as_str));
            context.warn_of_missing(wanted, known, "state of the model");
            (roots, tree)
        }
    };
    let verdict = automaton.play(&tree, &roots, budget)?;
    let most = if format.is_none() && !context.options.json { Run::MOST_LINES } else { usize::MAX };
    let (is_accepted, evidence) = (verdict.is_accepted(), verdict.evidence(most, budget)?);
    let run = Run { is_accepted, input: &tree, evidence: &evidence };
    match format {
        Some(Format::Json) => context.write_output(|out| writeln!(out, "{}", run.json()))?,
        Some(format) => context.write_tree(&evidence.tree, format, || run.picture())?,
        None => {}
    }
    if context.options.json {
        context.print_json(&json!({ "answer": is_accepted, "evidence": run.json() }))?;
    } else if prints_text(context) {
        context.print(|out| run.write(out))?;
    }
    Ok(is_accepted.into())
}

pub fn empty(automaton: &Path, context: &Context) -> Outcome {
    context.output_format(TREE_OUTPUTS)?;
    let tree = context.read_tree_automaton(automaton)?.witness(&context.budget)?;
    answer("empty", tree, "it accepts this tree", context)
}

pub fn included(a: &Path, b: &Path, context: &Context) -> Outcome {
    context.output_format(TREE_OUTPUTS)?;
    let (a, b) = (context.read_tree_automaton(a)?, context.read_tree_automaton(b)?);
    let tree = a.separating_tree(&b, &context.budget)?;
    answer("included", tree, "the first accepts this tree, and the second rejects it", context)
}

/// Says `yes`, unless there is a tree that shows the opposite.
fn answer(yes: &str, tree: Option<Tree>, reason: &str, context: &Context) -> Outcome {
    let headline = if tree.is_some() { format!("not {yes}") } else { yes.to_owned() };
    if let Some((tree, format)) = tree.as_ref().zip(context.output_format(TREE_OUTPUTS)?) {
        let picture =
            || Picture { title: format!("{headline}: {reason}"), ..Picture::of_tree(tree) };
        context.write_tree(tree, format, picture)?;
    }
    match &tree {
        _ if context.options.json => {
            let json = tree.as_ref().map(Tree::to_json);
            context.print_json(&json!({ "answer": tree.is_none(), "tree": json }))?;
        }
        _ if !prints_text(context) => {}
        None => context.print(|out| writeln!(out, "{headline}"))?,
        Some(tree) => context.print(|out| {
            writeln!(out, "{headline}\n{reason}:")?;
            let text = tree.to_string();
            text.lines()
                .take(1 + Run::MOST_LINES)
                .try_for_each(|line| writeln!(out, "  {line}"))?;
            match tree.nodes().len().saturating_sub(Run::MOST_LINES) {
                0 => Ok(()),
                more => writeln!(out, "  and {more} more (`--json` and `-o` give all)"),
            }
        })?,
    }
    Ok(tree.is_none().into())
}
