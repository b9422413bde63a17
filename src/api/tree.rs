//! Automata on ranked infinite trees, and the regular trees that they read.

use std::borrow::Cow;
use std::fmt;
use std::path::Path;

use super::error::plain;
use super::{Error, ErrorKind, Limits, Model, Property, read_text};
use crate::automaton::Translation;
use crate::diagnostic::Diagnostic;
use crate::file::{Format, Role, decoded};
pub use crate::tree::ConditionKind;
use crate::tree::{self, Letters, NodeId, TreeError};

/// A nondeterministic or alternating automaton on ranked infinite trees. It displays as `.nta` text.
///
/// ```
/// use musaic::{Limits, TreeAutomaton};
///
/// let finitely_many_b = TreeAutomaton::parse(
///     "alphabet a b \n start q \n accept parity min q:2 r:1
///      q a -> (q, q) \n q b -> (r, r) \n r a -> (q, q) \n r b -> (r, r)",
/// )?;
/// let limits = Limits::default();
/// let tree = finitely_many_b.complement(limits)?.witness(limits)?.expect("it is not empty");
/// assert!(!finitely_many_b.accepts(&tree, limits)?);
/// assert!(tree.nodes().any(|node| node.letter() == "b"));
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone)]
pub struct TreeAutomaton {
    inner: tree::TreeAutomaton,
    warnings: Vec<Diagnostic>,
}

impl TreeAutomaton {
    /// Reads `.nta` text.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let (inner, warnings) = tree::TreeAutomaton::parse(&decoded("<automaton>", text))?;
        Ok(Self { inner, warnings })
    }

    /// Reads an `.nta` file, which may be gzipped.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (source, _) = read_text(path.as_ref(), Role::TreeAutomaton)?;
        let (inner, warnings) = tree::TreeAutomaton::parse(&source)?;
        Ok(Self { inner, warnings })
    }

    /// The alternating automaton of the trees with these degrees that satisfy a property. Its
    /// letters are the sets of the property's propositions and of `more_propositions`.
    ///
    /// ```
    /// use musaic::{Limits, Model, Property, TreeAutomaton};
    ///
    /// let limits = Limits::default();
    /// let automaton = TreeAutomaton::from_property(&Property::parse("AG EF p")?, &[1, 2], &[], limits)?;
    /// let model = Model::parse("init s \n s -> s, t \n t -> s \n t: p")?;
    /// assert!(automaton.accepts_model(&model, limits)?);
    /// # Ok::<(), musaic::Error>(())
    /// ```
    pub fn from_property(
        property: &Property,
        degrees: &[u32],
        more_propositions: &[&str],
        limits: Limits,
    ) -> Result<Self, Error> {
        let automaton = property.0.automaton(&Translation::default())?.automaton;
        let more: Vec<_> = more_propositions.iter().map(|&name| name.to_owned()).collect();
        let (place, letters, budget) =
            (property.0.place(), Letters::Subsets(&more), limits.budget());
        Self::built(tree::TreeAutomaton::from_property(
            &automaton, &place, letters, degrees, &budget,
        )?)
    }

    fn built(inner: tree::TreeAutomaton) -> Result<Self, Error> {
        inner.check_length()?;
        Ok(Self { inner, warnings: Vec::new() })
    }

    /// What is doubtful in the text that was read, such as a state without a row.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.warnings.iter().map(plain)
    }

    /// How many states there are.
    pub fn state_count(&self) -> usize {
        self.inner.state_count()
    }

    /// The kind of its acceptance condition.
    pub fn kind(&self) -> ConditionKind {
        self.inner.kind()
    }

    /// Whether every row sends exactly one copy to each child.
    pub fn is_nondeterministic(&self) -> bool {
        self.inner.is_nondeterministic()
    }

    /// Whether it accepts the tree. A letter or a degree that it does not know is an error.
    pub fn accepts(&self, tree: &Tree, limits: Limits) -> Result<bool, Error> {
        Ok(self.inner.accepts(&tree.0, &limits.budget())?)
    }

    /// Whether it accepts the computation tree of every initial state.
    pub fn accepts_model(&self, model: &Model, limits: Limits) -> Result<bool, Error> {
        let budget = limits.budget();
        let (tree, roots) = self.inner.computation_tree(&model.0, &budget)?;
        Ok(self.inner.play(&tree, &roots, &budget)?.is_accepted())
    }

    /// An accepting run on the tree, or else Pathfinder's refutation. Its nodes are named
    /// `node.state` and its letters are states; its children are where the winner lets plays go on.
    pub fn evidence(&self, tree: &Tree, limits: Limits) -> Result<Tree, Error> {
        let budget = limits.budget();
        let verdict = self.inner.play(&tree.0, &[tree.0.root()], &budget)?;
        Ok(Tree(verdict.evidence(usize::MAX, &budget)?.tree))
    }

    /// A tree that it accepts, or `None` if it is empty.
    pub fn witness(&self, limits: Limits) -> Result<Option<Tree>, Error> {
        Ok(self.inner.witness(&limits.budget())?.map(Tree))
    }

    /// A tree that it accepts and `other` rejects, or `None` if it is included in `other`.
    pub fn separating_tree(&self, other: &Self, limits: Limits) -> Result<Option<Tree>, Error> {
        Ok(self.inner.separating_tree(&other.inner, &limits.budget())?.map(Tree))
    }

    /// A nondeterministic parity automaton for the trees that it rejects.
    pub fn complement(&self, limits: Limits) -> Result<Self, Error> {
        Self::built(self.inner.complement(&limits.budget())?)
    }

    /// An automaton for the trees that either accepts. Both need the same letters and degrees.
    pub fn union(&self, other: &Self, limits: Limits) -> Result<Self, Error> {
        Self::built(self.inner.union(&other.inner, &limits.budget())?)
    }

    /// An automaton for the trees that both accept. Both need the same letters and degrees.
    pub fn intersect(&self, other: &Self, limits: Limits) -> Result<Self, Error> {
        Self::built(self.inner.intersect(&other.inner, &limits.budget())?)
    }

    /// An automaton for its trees with their letters renamed as `map` says, as in `a=c,b=c`.
    pub fn project(&self, map: &str, limits: Limits) -> Result<Self, Error> {
        Self::built(self.inner.project(&decoded("<map>", map), &limits.budget())?)
    }

    /// An equivalent nondeterministic automaton with this kind of condition. Asking for Büchi is an
    /// error where there may be none.
    pub fn convert(&self, kind: ConditionKind, limits: Limits) -> Result<Self, Error> {
        Self::built(self.inner.convert(Some(kind), &limits.budget())?)
    }
}

/// A regular tree: a finite graph of lettered nodes, unfolded from its root. It displays as `.tree`
/// text.
#[derive(Clone)]
pub struct Tree(tree::Tree);

/// A node of a [`Tree`]'s graph.
#[derive(Clone, Copy)]
pub struct TreeNode<'a> {
    tree: &'a tree::Tree,
    id: NodeId,
}

impl Tree {
    /// Reads `.tree` or `.json` text, whichever it is.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let source = decoded("<tree>", text);
        let is_json = source.text.trim_start().starts_with('{');
        Ok(Self(if is_json {
            tree::Tree::parse_json(&source)
        } else {
            tree::Tree::parse(&source)
        }?))
    }

    /// Reads a `.tree` or `.json` file, which may be gzipped.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self(match read_text(path.as_ref(), Role::Tree)? {
            (source, Format::Json) => tree::Tree::parse_json(&source),
            (source, _) => tree::Tree::parse(&source),
        }?))
    }

    /// The node that it is unfolded from.
    pub fn root(&self) -> TreeNode<'_> {
        TreeNode { tree: &self.0, id: self.0.root() }
    }

    /// Every node of its graph.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = TreeNode<'_>> {
        self.0.nodes().map(|id| TreeNode { tree: &self.0, id })
    }
}

impl<'a> TreeNode<'a> {
    /// Its name, which no other node of the tree has.
    pub fn name(self) -> &'a str {
        self.tree.name(self.id)
    }

    /// Its letter: a name, or a set of propositions such as `{p,q}`.
    pub fn letter(self) -> Cow<'a, str> {
        crate::file::unquote(self.tree.letter(self.id))
    }

    /// Its children, from direction 0 on.
    pub fn children(self) -> impl ExactSizeIterator<Item = Self> {
        self.tree.children(self.id).iter().map(move |&id| Self { id, ..self })
    }
}

impl fmt::Display for TreeAutomaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.fmt(f)
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for TreeAutomaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "TreeAutomaton({:?})", self.to_string())
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Tree({:?})", self.to_string())
    }
}

impl fmt::Debug for TreeNode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TreeNode").field(&self.name()).finish()
    }
}

impl From<TreeError> for Error {
    fn from(error: TreeError) -> Self {
        match error {
            TreeError::Text(error) => (*error).into(),
            TreeError::Refused(problem, place) => problem.report(place).into(),
            TreeError::Exhausted(limit) => limit.into(),
            TreeError::Bug(what) => Self::new(ErrorKind::Bug, what),
        }
    }
}
