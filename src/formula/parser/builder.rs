//! The formula under construction, and the binders around the next pair.

use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Diagnostic, Place, Source, Span, abridged};
use crate::file::{Format, unquote};
use crate::formula::error::{DEEPEST_NESTING, FormulaError, ParseError};
use crate::formula::lint::MOST_WARNINGS;
use crate::formula::syntax::{Formula, Kind, NodeId, VariableId, deeper};
use crate::formula::tokens::{Grammar, Rule};
use crate::grammar::{self, GrammarError, ParseTree};

pub type Parsed<T = NodeId> = Result<T, ParseError>;
pub type Pair<'a> = grammar::Pair<'a, Rule>;
pub type Pairs<'a> = grammar::Pairs<'a, Rule>;

/// The name that a `name` or a `quoted` stands for.
pub fn name_of(pair: Pair) -> String {
    unquote(pair.text()).into_owned()
}

/// Fixpoints and data have names of their own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Namespace {
    Fixpoints,
    Data,
}

/// A binder whose body stops at an operator that the longer reach would take in.
#[derive(Clone, Copy)]
pub struct Cut {
    pub binder: Span,
    pub operator: Span,
}

/// How much had been built at some time.
pub struct Mark {
    nodes: NodeId,
    variables: usize,
    warnings: usize,
}

pub struct Builder {
    pub formula: Formula,
    pub warnings: Vec<Diagnostic>,
    /// What the grammar reads in place of the source: no comments, and a model's names kept whole.
    masked: Option<String>,
    /// Where the text has declarations.
    pub sections: Vec<Span>,
    /// The innermost binder of each name.
    pub scope: FxHashMap<(Namespace, String), VariableId>,
    /// The text that is being read: the file, or one condition of an automaton.
    pub extent: Span,
    /// Where the last token taken ends.
    pub taken: u32,
    /// The rule and the opening sign of the innermost bracket.
    pub bracket: Option<(Rule, Span)>,
    depth: usize,
    /// The nesting below each node. `depth` misses what is read in a loop, such as `a***`.
    heights: IndexVec<NodeId, usize>,
    /// Whether a binder after an operator takes only operators at least as tight, as in mCRL2.
    pub short_reach: bool,
    /// The first binder that the short reach has cut.
    pub cut: Option<Cut>,
    /// How many names no binder has claimed.
    pub free_names: usize,
    /// The `U` that ends the operand being read, as in `E[p & q U r]`.
    pub loosest_link: Option<Span>,
    /// Those that were tried as the loosest operator, and have a path formula beside them.
    pub tight_links: FxHashSet<Span>,
}

impl Builder {
    pub fn new(source: &Arc<Source>, format: Format, masked: Option<String>) -> Self {
        Self {
            formula: Formula::new(Arc::clone(source), format),
            warnings: Vec::new(),
            masked,
            sections: Vec::new(),
            scope: FxHashMap::default(),
            extent: Span::new(0, source.text.len()),
            taken: 0,
            bracket: None,
            depth: 0,
            heights: IndexVec::new(),
            short_reach: format == Format::Mcf,
            cut: None,
            free_names: 0,
            loosest_link: None,
            tight_links: FxHashSet::default(),
        }
    }

    /// The text that the grammar reads. Its offsets are those of the source.
    pub fn text(&self) -> &str {
        self.masked.as_ref().unwrap_or(&self.formula.source.text)
    }

    /// The pairs of the extent.
    pub fn parse(&self, entry: Rule) -> Parsed<ParseTree<Rule>> {
        let tree = ParseTree::parse::<Grammar>(entry, self.text(), self.extent, DEEPEST_NESTING);
        tree.map_err(|error| {
            let GrammarError::TooDeep(offset) = error else {
                unreachable!("the rules for mistakes match any text")
            };
            FormulaError::TooDeep.at(self.place(Span::new(offset, offset)))
        })
    }

    /// Whether the text is a name, perhaps with arguments.
    pub fn is_applied(&self, span: Span) -> bool {
        ParseTree::parse::<Grammar>(Rule::applied, self.text(), span, DEEPEST_NESTING).is_ok()
    }

    /// Turns to another text, and forgets the one that an error may have left half read.
    pub fn restart(&mut self, extent: Span) {
        (self.extent, self.taken, self.bracket) = (extent, extent.start, None);
        self.scope.clear();
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        self.warnings.extend((self.warnings.len() < MOST_WARNINGS).then_some(warning));
    }

    pub fn mark(&self) -> Mark {
        let (variables, warnings) = (self.formula.variables.len(), self.warnings.len());
        Mark { nodes: self.formula.nodes.next_idx(), variables, warnings }
    }

    pub fn roll_back(&mut self, mark: Mark) {
        self.truncate(mark.nodes);
        self.formula.variables.truncate(mark.variables);
        self.warnings.truncate(mark.warnings);
    }

    /// Removes the nodes from `first` on.
    pub fn truncate(&mut self, first: NodeId) {
        self.formula.nodes.truncate(first.index());
        self.heights.truncate(first.index());
    }

    pub fn is_mcf(&self) -> bool {
        self.formula.format == Format::Mcf
    }

    pub fn place(&self, span: Span) -> Place {
        self.formula.source.place(span)
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        Span { start: start.start, end: self.taken }
    }

    /// Takes the next pair, unless it is a mistake.
    pub fn take<'a>(&mut self, pairs: &mut Pairs<'a>) -> Parsed<Pair<'a>> {
        let pair = pairs.next().expect("the grammar has a pair or a mistake here");
        self.refuse_mistake(pair)?;
        if pair.inner.peek().is_none() {
            self.taken = pair.span.end;
        }
        Ok(pair)
    }

    /// Takes the next pair if it is this token.
    pub fn eat<'a>(&mut self, pairs: &mut Pairs<'a>, rule: Rule) -> Option<Pair<'a>> {
        pairs.eat(rule).inspect(|token| self.taken = token.span.end)
    }

    /// Reads what is inside a pair that ends in a sign of its own, such as a closing bracket.
    pub fn inside<'a, T>(
        &mut self,
        pair: Pair<'a>,
        read: impl FnOnce(&mut Self, &mut Pairs<'a>) -> Parsed<T>,
    ) -> Parsed<T> {
        let text = pair.text();
        let open = match pair.rule {
            Rule::weak_box | Rule::weak_diamond => 0..2,
            Rule::spin_property => text.find('{').map_or(0..0, |at| at..at + 1),
            _ => 0..text.ceil_char_boundary(1),
        };
        let open =
            Span::new(pair.span.start as usize + open.start, pair.span.start as usize + open.end);
        let (outer, mut inner) = (self.bracket.replace((pair.rule, open)), pair.inner);
        let result = self.nested(pair.span, |builder| read(builder, &mut inner))?;
        inner.try_for_each(|rest| self.refuse_mistake(rest))?;
        (self.bracket, self.taken) = (outer, pair.span.end);
        Ok(result)
    }

    /// Runs a step that may recurse, for the text that begins at `start`.
    pub fn nested<T>(
        &mut self,
        start: Span,
        step: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        if self.depth == DEEPEST_NESTING {
            return Err(FormulaError::TooDeep.at(self.place(Span { end: start.start, ..start })));
        }
        self.depth += 1;
        let result = deeper(|| step(self));
        self.depth -= 1;
        result
    }

    /// Adds a node for the text from `start` to the last token taken.
    pub fn add(&mut self, kind: Kind, start: Span) -> Parsed {
        self.add_at(kind, self.since(start))
    }

    pub fn add_at(&mut self, kind: Kind, span: Span) -> Parsed {
        use Kind::*;
        let (operands, formula) = (kind.operands(), &self.formula);
        if let Not(_) | Junction(..) | Implies(..) | Iff(..) | Quantifier(..) | Step(_) = kind
            && let Some(&path) = operands.iter().find(|&&node| formula.kind(node).is_regular())
        {
            return Err(FormulaError::RegularOperand.at(formula.place(path)));
        }
        if let Modality(_, _, body) | Fixpoint(_, _, body) | Quantifier(_, _, body) = kind
            && formula.is_path(body)
        {
            let (place, outer) = (formula.place(body), self.place(span));
            let text = abridged(place.text()).into_owned();
            return Err(FormulaError::Unquantified { text, outer }.at(place));
        }
        let height = operands.iter().map(|&it| self.heights[it] + 1).max().unwrap_or(0);
        if height > DEEPEST_NESTING {
            return Err(FormulaError::TooDeep.at(self.place(span)));
        }
        self.heights.push(height);
        Ok(self.formula.add(kind, span))
    }

    pub fn bound(&self, namespace: Namespace, name: Pair) -> Option<VariableId> {
        (!self.scope.is_empty()).then(|| self.scope.get(&(namespace, name_of(name))).copied())?
    }
}
