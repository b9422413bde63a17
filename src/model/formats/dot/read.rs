//! Reads the items of a `.dot` file piece by piece, and pairs off its braces.
//!
//! The last item of a piece may go on in the next, so it is read again with that. Memory is linear in the
//! graph and the longest item.

use std::borrow::Cow;
use std::sync::Arc;

use pest::Parser;

use super::graph::{Attributes, Graph, NodeId};
use super::label::{from_markup, unquoted};
use super::scan::{self, PlainStatement};
use crate::budget::Budget;
use crate::diagnostic::{Place, Source, Span, SyntaxError};
use crate::file::Input;
use crate::grammar::{self, GrammarError, ParseTree};
use crate::model::Model;
use crate::model::formats::error::{ModelError, ReadError};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/dot.pest"]
struct Grammar;

type Pair<'a> = grammar::Pair<'a, Rule>;
type Pairs<'a> = grammar::Pairs<'a, Rule>;

const DEEPEST: usize = 1000;
/// As many as the grammar's `items` takes.
const ITEMS_AT_ONCE: usize = 4;
const HELP: &str = "a graph reads `digraph { a [label=\"x = 1\"]; a -> b [label=\"go\"]; }`";

/// The graph or a subgraph, while it is open.
#[derive(Default)]
struct Scope {
    node_defaults: Attributes<'static>,
    edge_defaults: Attributes<'static>,
    is_legend: bool,
    /// The nodes that it has mentioned, and the operands of a chain of which it is the next.
    members: Vec<NodeId>,
    before: Vec<Vec<NodeId>>,
}

#[derive(Default)]
struct Reader {
    graph: Graph,
    scopes: Vec<Scope>,
    head: Option<Place>,
}

pub fn read(input: Input, budget: &Budget) -> Result<Model, ReadError> {
    read_with(input, true, budget)
}

/// Unless it `scans`, every statement goes through the grammar.
pub(super) fn read_with(
    mut input: Input,
    scans: bool,
    budget: &Budget,
) -> Result<Model, ReadError> {
    let mut piece = input.next_piece()?.unwrap_or_else(|| Source::new(input.name(), ""));
    let (mut reader, mut is_last, mut start) = (Reader::default(), false, 0);
    loop {
        budget.tick()?;
        start += if scans { reader.scan(&piece.text[start..]) } else { 0 };
        let tree = parse(&piece, start)?;
        let mut items = Vec::from_iter(tree.pairs(&piece.text));
        let is_whole = items.pop_if(|it| it.rule == Rule::EOI).is_some();
        let has_more = items.len() == ITEMS_AT_ONCE;
        let end = items.last().map_or(start, |it| it.span.end as usize);
        start = items.pop_if(|_| has_more || !is_last).map_or(start, |it| it.span.start as usize);
        items.into_iter().try_for_each(|item| reader.item(item, &piece))?;
        if has_more {
            continue;
        } else if is_last && is_whole {
            return reader.finish(&piece);
        } else if is_last {
            let error = Grammar::parse(Rule::next_item, &piece.text[end..]);
            let error = error.expect_err("no item follows");
            return Err(SyntaxError::from_pest(&piece, end, &error, describe, HELP).into());
        }
        budget.check()?;
        match input.lengthen(&piece, start)? {
            Some(longer) => (piece, start) = (longer, 0),
            None => is_last = true,
        }
    }
}

fn parse(piece: &Arc<Source>, start: usize) -> Result<ParseTree<Rule>, ReadError> {
    let span = Span::new(start, piece.text.len());
    ParseTree::parse::<Grammar>(Rule::items, &piece.text, span, DEEPEST).map_err(
        |error| match error {
            GrammarError::Syntax(error) => {
                SyntaxError::from_pest(piece, start, &error, describe, HELP).into()
            }
            GrammarError::TooDeep(at) => {
                ModelError::TooDeep(DEEPEST).at(piece.place(Span::new(at, at)))
            }
        },
    )
}

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::word | Rule::quoted | Rule::html | Rule::attribute | Rule::joined => "a name",
        Rule::open | Rule::opening => "`{`",
        Rule::close_square => "`]`",
        Rule::equals => "`=`",
        Rule::arrow => "`->`",
        Rule::chain | Rule::setting => "a statement",
        _ => return None,
    })
}

/// The text of an `id`. Of the escapes of a label, only `\"` is resolved.
fn text(id: Pair<'_>) -> Cow<'_, str> {
    match id.rule {
        Rule::joined => id
            .inner
            .map(|it| unquoted(it.text()))
            .reduce(|all, it| (all.into_owned() + &it).into())
            .unwrap_or_default(),
        Rule::html => from_markup(id.text()).into(),
        _ => id.text().into(),
    }
}

fn is_id(pair: &Pair) -> bool {
    matches!(pair.rule, Rule::joined | Rule::html | Rule::word)
}

fn attributes<'a>(pairs: Pairs<'a>, mut known: Attributes<'a>) -> Attributes<'a> {
    for attribute in pairs.filter(|it| it.rule == Rule::attribute) {
        let mut ids = attribute.inner.filter(is_id);
        if let (Some(name), Some(value)) = (ids.next(), ids.next()) {
            known.set(&text(name), || text(value));
        }
    }
    known
}

fn names_legend(text: &str) -> bool {
    text.to_lowercase().contains("legend")
}

impl Reader {
    /// Takes the plain statements that `text` begins with, and gives their length.
    fn scan(&mut self, text: &str) -> usize {
        let (is_nested, mut at) = (self.scopes.len() > 1, 0);
        let Some(scope) = self.scopes.last_mut().filter(|it| !it.is_legend) else { return 0 };
        while let Some(statement) = scan::statement(&text[at..], &scope.edge_defaults)
            && self.graph.has_room(1)
        {
            let PlainStatement { node, target, attributes, length } = statement;
            let mut mention = |id: &str| {
                let node = self.graph.node(id, &scope.node_defaults);
                scope.members.extend(is_nested.then_some(node));
                node
            };
            match (mention(&node), target.as_deref().map(mention)) {
                (from, Some(to)) => self.graph.connect(&[from], &[to], &attributes),
                (node, None) => self.graph.describe(node, &attributes),
            }
            at += length;
        }
        at
    }

    fn item(&mut self, item: Pair, piece: &Arc<Source>) -> Result<(), ReadError> {
        let (at, name) = (|| piece.place(item.span), { item.inner }.find(is_id).map(text));
        let expected =
            |what| Err(SyntaxError::at(piece, item.span.start as usize, [what], HELP).into());
        let Some(scope) = self.scopes.last_mut() else {
            return match (item.rule, &self.head) {
                (_, Some(_)) => expected("the end of the file"),
                (Rule::head, _) if { item.inner }.any(|it| it.rule == Rule::graph_word) => {
                    Err(ModelError::Undirected.at(at()))
                }
                (Rule::head, _) => {
                    (self.graph, self.head) = (Graph::named(name.as_deref()), Some(at()));
                    self.scopes.push(Scope::default());
                    Ok(())
                }
                _ => expected("`digraph`"),
            };
        };
        match (item.rule, item.inner.peek().map(|it| it.rule)) {
            (Rule::chain, _) => return self.chain(item, piece),
            (Rule::opening, _) => return self.open(item, Vec::new(), piece),
            (Rule::head, _) => return expected("a statement"),
            (Rule::defaults, Some(Rule::node_word)) => {
                scope.node_defaults =
                    attributes(item.inner, scope.node_defaults.clone()).into_owned()
            }
            (Rule::defaults, Some(Rule::edge_word)) => {
                scope.edge_defaults =
                    attributes(item.inner, scope.edge_defaults.clone()).into_owned()
            }
            _ => {
                let own = item
                    .inner
                    .last()
                    .filter(|_| item.rule == Rule::setting && name.as_deref() == Some("label"))
                    .map(text);
                let is_legend = own
                    .or(attributes(item.inner, Attributes::default()).label)
                    .is_some_and(|it| it.trim().eq_ignore_ascii_case("legend"));
                let depth = self.scopes.len();
                self.scopes[depth - 1].is_legend |= is_legend && depth > 1;
            }
        }
        Ok(())
    }

    fn open(
        &mut self,
        opening: Pair,
        before: Vec<Vec<NodeId>>,
        piece: &Arc<Source>,
    ) -> Result<(), ReadError> {
        let Some(outer) = self.scopes.last().filter(|_| self.scopes.len() < DEEPEST) else {
            return Err(ModelError::TooDeep(DEEPEST).at(piece.place(opening.span)));
        };
        let is_legend = outer.is_legend || { opening.inner }
            .find(is_id)
            .is_some_and(|it| names_legend(&text(it)));
        let (node_defaults, edge_defaults) =
            (outer.node_defaults.clone(), outer.edge_defaults.clone());
        self.scopes.push(Scope {
            node_defaults,
            edge_defaults,
            is_legend,
            members: Vec::new(),
            before,
        });
        Ok(())
    }

    fn chain(&mut self, chain: Pair, piece: &Arc<Source>) -> Result<(), ReadError> {
        let (mut operands, mut parts, mut names_nodes) = (vec![Vec::new()], chain.inner, true);
        if parts.eat(Rule::closing).is_some() {
            let Scope { mut members, before, .. } = self.scopes.pop().expect("a scope is open");
            members.sort_unstable();
            members.dedup();
            let is_nested = self.scopes.len() > 1;
            match (self.scopes.last_mut(), parts.peek()) {
                (Some(outer), _) => outer.members.extend(members.iter().filter(|_| is_nested)),
                (None, None) => return Ok(()),
                (None, Some(next)) => {
                    return Err(SyntaxError::at(
                        piece,
                        next.span.start as usize,
                        ["the end of the file"],
                        HELP,
                    )
                    .into());
                }
            }
            (operands, names_nodes) = (before, false);
            operands.push(members);
        }
        let depth = self.scopes.len();
        for part in parts {
            let scope = &mut self.scopes[depth - 1];
            match part.rule {
                Rule::arrow if part.text() == "--" => {
                    return Err(ModelError::Undirected.at(piece.place(part.span)));
                }
                Rule::arrow => operands.push(Vec::new()),
                Rule::opening => {
                    operands.pop();
                    return self.open(part, operands, piece);
                }
                _ if is_id(&part) && !scope.is_legend => {
                    let node = self.graph.node(&text(part), &scope.node_defaults);
                    scope.members.extend((depth > 1).then_some(node));
                    operands.last_mut().expect("an operand is open").push(node);
                }
                _ => {}
            }
        }
        if let [nodes] = &operands[..] {
            let given = attributes(parts, Attributes::default());
            nodes
                .iter()
                .filter(|_| names_nodes)
                .for_each(|&node| self.graph.describe(node, &given));
            return Ok(());
        }
        let given = attributes(parts, self.scopes[depth - 1].edge_defaults.clone());
        let count = operands.windows(2).map(|it| it[0].len() * it[1].len()).sum();
        if !self.graph.has_room(count) {
            return Err(ModelError::TooLarge.at(piece.place(chain.span)));
        }
        operands.windows(2).for_each(|it| self.graph.connect(&it[0], &it[1], &given));
        Ok(())
    }

    fn finish(self, last: &Arc<Source>) -> Result<Model, ReadError> {
        match (self.head, self.scopes.is_empty()) {
            (Some(head), true) => super::states::model(self.graph, head),
            (head, _) => Err(SyntaxError::at(
                last,
                last.text.len(),
                [if head.is_some() { "`}`" } else { "`digraph`" }],
                HELP,
            )
            .into()),
        }
    }
}
