//! The data sections of a text, statement by statement. One that cannot be read keeps its error.

use std::sync::Arc;

use super::builder::{Builder, Pair, Pairs, Parsed, name_of};
use crate::diagnostic::{Source, Span};
use crate::file::Format;
use crate::formula::data::{DataEquation, Declaration, Specification};
use crate::formula::syntax::NodeId;
use crate::formula::tokens::{Rule, is_bare_name, tokens};

/// `masked` is the text without its comments, and `spans` are where it has sections.
pub fn parse(
    source: &Arc<Source>,
    masked: Option<String>,
    spans: &[Span],
) -> Parsed<Specification> {
    let mut builder = Builder::new(source, Format::Mcf, masked);
    let (functions, actions, variables, equations, unread, text) = Default::default();
    let mut found = Specification {
        syntax: builder.formula.clone(),
        functions,
        actions,
        variables,
        equations,
        unread,
        text,
    };
    let (mut section, mut heading, mut first_variable) = (String::new(), None, 0);
    for &span in spans {
        builder.extent = span;
        let tree = builder.parse(Rule::statements)?;
        for pair in tree.pairs(&source.text) {
            let written = &builder.text()[pair.span.start as usize..pair.span.end as usize];
            let written =
                Vec::from_iter(written.split_whitespace()).join(" ").replace(['#', '\u{1}'], "♯");
            if pair.rule == Rule::section_word {
                if (&*section, pair.text()) != ("var", "eqn") {
                    first_variable = found.variables.len();
                }
                section = pair.text().to_owned();
                heading = (section != "form").then(|| section.clone());
                continue;
            }
            found.text += &line(&mut heading, &written);
            let outcome = match &*section {
                "sort" => builder
                    .statement(Rule::sort_statement, pair.span, |this, pairs| this.sections(pairs)),
                "cons" => builder
                    .statement(Rule::cons_statement, pair.span, |this, pairs| this.sections(pairs)),
                "map" | "glob" => builder.declared(pair.span).map(|it| found.functions.extend(it)),
                "var" => builder.declared(pair.span).map(|it| found.variables.extend(it)),
                // An action is declared only so that its arguments can be checked.
                "act" => builder.declared(pair.span).map(|it| found.actions.extend(it)).or(Ok(())),
                "eqn" => {
                    found.equations.push(
                        builder.data_equation(pair.span, first_variable..found.variables.len()),
                    );
                    Ok(())
                }
                _ => Ok(()),
            };
            if let Err(why) = outcome {
                let declaring = pair
                    .text()
                    .find([':', '='])
                    .filter(|_| section != "sort")
                    .unwrap_or(pair.text().len());
                let mut names =
                    builder.names_in(Span { end: pair.span.start + declaring as u32, ..pair.span });
                // A sort's declaration also names the sorts that it uses, which are not at fault.
                names.retain(|it| !["Bool", "Pos", "Nat", "Int"].contains(&&**it));
                found.unread.push((names, why));
            }
        }
    }
    Ok(Specification { syntax: builder.formula, ..found })
}

/// A statement as it is printed, after the heading of its section if that is still due. Outside an
/// `.mcf` file a name must follow a heading, and only an equation can do without one.
fn line(heading: &mut Option<String>, statement: &str) -> String {
    let first = tokens(statement, Span::new(0, statement.len())).next().map_or("", |it| it.1);
    let lead = match heading.as_deref() {
        None => return format!("{statement}\n"),
        _ if is_bare_name(first) || (first.len() > 1 && first.starts_with('"')) => "",
        Some("eqn") if statement.contains("->") => "true && ",
        Some("eqn") => "true -> ",
        Some(_) => return String::new(),
    };
    format!("{} {lead}{statement}\n", heading.take().unwrap_or_default())
}

impl Builder {
    /// Reads a span by a rule of its own, whatever became of the last.
    fn statement<T>(
        &mut self,
        entry: Rule,
        span: Span,
        read: impl FnOnce(&mut Self, &mut Pairs) -> Parsed<T>,
    ) -> Parsed<T> {
        self.restart(span);
        let (tree, source) = (self.parse(entry)?, Arc::clone(&self.formula.source));
        let mut pairs = tree.pairs(&source.text);
        let found = read(self, &mut pairs)?;
        pairs.try_for_each(|rest| self.refuse_mistake(rest)).map(|()| found)
    }

    fn names_in(&self, span: Span) -> Vec<String> {
        tokens(self.text(), span)
            .map(|it| it.1)
            .filter(|it| is_bare_name(it))
            .map(str::to_owned)
            .collect()
    }

    fn declared(&mut self, span: Span) -> Parsed<Vec<Declaration>> {
        self.statement(Rule::typed_statement, span, |this, pairs| {
            let names = this.names(pairs)?;
            let sort =
                pairs.eat(Rule::sort).map(|it| this.sort(it)).transpose()?.unwrap_or_default();
            Ok(names
                .into_iter()
                .map(|it| Declaration { name: name_of(it), sort: sort.clone(), span: it.span })
                .collect())
        })
    }

    fn data_equation(&mut self, span: Span, variables: std::ops::Range<usize>) -> DataEquation {
        let mut spans = Vec::new();
        let split = self.statement(Rule::eqn_statement, span, |_, pairs| {
            let is_part = |it: &Pair| matches!(it.rule, Rule::eqn_part | Rule::eqn_result);
            spans.extend({ *pairs }.filter(is_part).map(|it| it.span));
            Ok(())
        });
        let left = spans.iter().rev().nth(usize::from(split.is_ok())).copied().unwrap_or(span);
        let names = self.names_in(left);
        let head = names.first().filter(|_| self.is_applied(left)).cloned();
        let parts = split.and_then(|()| {
            let read = |&span: &Span| self.statement(Rule::whole_value, span, Self::whole);
            let nodes: Vec<NodeId> = spans.iter().map(read).collect::<Parsed<_>>()?;
            Ok((
                (nodes.len() == 3).then_some(nodes[0]),
                nodes[nodes.len() - 2],
                nodes[nodes.len() - 1],
            ))
        });
        DataEquation { head, names, span, variables, parts }
    }
}
