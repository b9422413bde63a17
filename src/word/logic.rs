//! Which properties speak of paths, and which of them speak of one word only.

use crate::diagnostic::Diagnostic;
use crate::file::Format;
use crate::formula::{Choice, Kind, NodeId, Property};

impl Property {
    /// Whether it has a path operator or a step that is no part of CTL, or comes from an `.ltl` file.
    pub fn has_path_formula(&self) -> bool {
        let formula = self.formula();
        formula.format == Format::Ltl
            || formula
                .parts(self.root())
                .any(|it| formula.is_path(it) || matches!(formula.kind(it), Kind::Paths(..)))
    }

    /// Whether fairness and dead ends bear on it.
    pub fn speaks_of_paths(&self) -> bool {
        self.is_ctl() || self.has_path_formula()
    }

    /// Whether it claims something of all paths, so that one which is left out can hide a failure.
    pub fn speaks_of_all_paths(&self) -> bool {
        let (formula, mut pending) = (self.formula(), vec![(self.root(), false)]);
        while let Some((node, negated)) = pending.pop() {
            let kind = formula.kind(node);
            match *kind {
                Kind::Ctl(choice, _) | Kind::Paths(choice, _)
                    if choice.dual_if(negated) == Choice::All =>
                {
                    return true;
                }
                Kind::Iff(..)
                    if formula
                        .below(node)
                        .any(|it| matches!(formula.kind(it), Kind::Ctl(..) | Kind::Paths(..))) =>
                {
                    return true;
                }
                Kind::Iff(..) => {}
                Kind::Not(operand) => pending.push((operand, !negated)),
                Kind::Implies(left, right) => pending.extend([(left, !negated), (right, negated)]),
                _ => pending.extend(kind.operands().into_iter().map(|it| (it, negated))),
            }
        }
        formula.is_path(self.root())
    }

    /// A note on its first bare `[]` or `<>`, for a question that also has an `.ltl` file.
    pub fn note_on_boxes(&self) -> Option<Diagnostic> {
        let formula = self.formula();
        let bare = formula.below(self.root()).filter_map(|node| match *formula.kind(node) {
            Kind::Modality(_, path, _) => Some(formula.place(path)),
            _ => None,
        });
        let place =
            bare.filter(|it| ["[]", "<>"].contains(&it.text())).min_by_key(|it| it.span.start)?;
        let (sign, operator) = if place.text() == "[]" { ("[]", "G") } else { ("<>", "F") };
        let note = Diagnostic::note(format!("`{sign}` is `{operator}` only in an .ltl file"));
        Some(
            note.at(place, "here it takes one step")
                .help(format!("write `{operator}` if that is meant")),
        )
    }

    /// The quantifier around the whole, written or not.
    pub fn quantifier(&self) -> Option<Choice> {
        match *self.formula().kind(self.root()) {
            Kind::Paths(choice, _) | Kind::Ctl(choice, _) => Some(choice),
            _ if self.formula().joined_paths(self.root()).is_some() => Some(Choice::All),
            _ => self.formula().is_path(self.root()).then_some(Choice::All),
        }
    }

    /// The first part within that quantifier that is no LTL.
    pub fn branching_part(&self) -> Option<NodeId> {
        let formula = self.formula();
        let mut pending = match formula.kind(self.root()) {
            kind @ (Kind::Paths(..) | Kind::Ctl(..)) => kind.operands().into_iter().rev().collect(),
            _ => formula.joined_paths(self.root()).map_or(vec![self.root()], |mut paths| {
                paths.reverse();
                paths
            }),
        };
        while let Some(node) = pending.pop() {
            match formula.kind(node) {
                Kind::Constant(_) | Kind::Proposition(_) | Kind::Step(_) => {}
                kind @ (Kind::Not(_) | Kind::Junction(..) | Kind::Implies(..) | Kind::Iff(..))
                | kind @ (Kind::Unary(..) | Kind::Binary(..) | Kind::Bounded(..)) => {
                    pending.extend(kind.operands().into_iter().rev());
                }
                _ => return Some(node),
            }
        }
        None
    }
}
