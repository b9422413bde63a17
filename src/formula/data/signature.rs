//! What the specifications declare: sorts, and the meanings of each name. Each is looked up when a term
//! needs it, so a declaration that we cannot use costs nothing until then.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::error::DataError;
use super::expression::{DataSort, FunctionId, Numbers};
use super::specification::{Declaration, Specification};
use crate::diagnostic::{Place, abridged};
use crate::formula::error::{Feature, FormulaError, ParseError};
use crate::formula::label;
use crate::formula::sorts::{Constructor, Definition};

const DEEPEST_SORT: usize = 200;

#[derive(Clone, Copy)]
pub enum Meaning<'a> {
    /// With the name of its sort.
    Constructor(&'a str, &'a Constructor),
    /// With the sort that it takes, and the one that it gives.
    Projection(&'a str, &'a str),
    Recogniser(&'a str),
    Function(FunctionId, &'a Declaration),
    Action(&'a Declaration),
}

pub struct Overload<'a> {
    pub meaning: Meaning<'a>,
    pub arguments: Vec<DataSort>,
    pub result: DataSort,
}

#[derive(Default)]
pub struct Signature<'a> {
    pub specifications: Vec<&'a Specification>,
    sorts: FxHashMap<&'a str, &'a Definition>,
    terms: FxHashMap<&'a str, Vec<Meaning<'a>>>,
    actions: FxHashMap<&'a str, Vec<Meaning<'a>>>,
    pub functions: Vec<&'a Declaration>,
    /// The place of each constructor in its `struct`, by its canonical name, if it has only one.
    pub ranks: FxHashMap<String, Option<usize>>,
}

impl<'a> Signature<'a> {
    /// Of two definitions of a sort, or two equal declarations, the first counts.
    pub fn new(specifications: Vec<&'a Specification>) -> Self {
        let mut this = Self::default();
        for specification in &specifications {
            let mut sorts = Vec::from_iter(&specification.syntax.declarations.sorts);
            sorts.sort_by_key(|it| it.1.1);
            sorts.retain(|it| !this.sorts.contains_key(it.0.as_str()));
            sorts.into_iter().for_each(|(sort, (definition, _))| this.define(sort, definition));
            for it in &specification.functions {
                let meanings = this.terms.entry(&it.name).or_default();
                if !meanings.iter().any(
                    |known| matches!(known, Meaning::Function(_, other) if other.sort == it.sort),
                ) {
                    meanings.push(Meaning::Function(FunctionId::new(this.functions.len()), it));
                    this.functions.push(it);
                }
            }
            specification
                .actions
                .iter()
                .for_each(|it| this.actions.entry(&it.name).or_default().push(Meaning::Action(it)));
        }
        Self { specifications, ..this }
    }

    fn define(&mut self, sort: &'a str, definition: &'a Definition) {
        self.sorts.insert(sort, definition);
        for (index, constructor) in self.constructors(sort).iter().enumerate() {
            let rank =
                self.ranks.entry(label::argument(&constructor.name).into()).or_insert(Some(index));
            rank.take_if(|it| *it != index || !constructor.is_structured);
            self.terms
                .entry(&constructor.name)
                .or_default()
                .push(Meaning::Constructor(sort, constructor));
            let fields = constructor.projections.iter().zip(&constructor.arguments);
            let projections = fields.filter_map(|(name, field)| {
                Some((name.as_ref()?, Meaning::Projection(sort, field)))
            });
            for (name, meaning) in projections
                .chain(constructor.recogniser.iter().map(|it| (it, Meaning::Recogniser(sort))))
            {
                let known = self.terms.entry(name).or_default();
                let is_same = |other: &Meaning| match (*other, meaning) {
                    (Meaning::Projection(a, b), Meaning::Projection(c, d)) => (a, b) == (c, d),
                    (Meaning::Recogniser(a), Meaning::Recogniser(b)) => a == b,
                    _ => false,
                };
                known.extend((!known.iter().any(is_same)).then_some(meaning));
            }
        }
    }

    pub fn constructors(&self, sort: &str) -> &'a [Constructor] {
        if let Some(Definition::Struct(all)) = self.sorts.get(sort) { all } else { &[] }
    }

    pub fn declares(&self, name: &str) -> bool {
        self.terms.contains_key(name)
    }

    /// Whether every meaning of the name, if it has any, is a constructor.
    pub fn only_constructs(&self, name: &str) -> bool {
        self.terms.get(name).into_iter().flatten().all(|it| matches!(it, Meaning::Constructor(..)))
    }

    /// Fails if a declaration that cannot be read has this name.
    pub fn refuse_unread(&self, name: &str) -> Result<(), ParseError> {
        let mut unread = self.specifications.iter().flat_map(|it| &it.unread);
        unread.find(|it| it.0.iter().any(|it| it == name)).map_or(Ok(()), |it| Err(it.1.clone()))
    }

    pub fn sort(&self, text: &str, at: &Place) -> Result<DataSort, ParseError> {
        self.nested_sort(text, at, 0)
    }

    fn nested_sort(&self, text: &str, at: &Place, depth: usize) -> Result<DataSort, ParseError> {
        let lacks = |feature| Err(FormulaError::Unsupported(feature).at(at.clone()));
        let inner = |text| self.nested_sort(text, at, depth + 1);
        Ok(match text.strip_suffix(')').and_then(|it| it.split_once('(')) {
            _ if depth > DEEPEST_SORT => {
                return Err(FormulaError::Data(DataError::CircularSort {
                    name: abridged(text).into(),
                })
                .at(at.clone()));
            }
            _ if text.contains(['#', '>']) => return lacks(Feature::FunctionValues),
            Some(("List", item)) => DataSort::List(Rc::new(inner(item)?)),
            Some(("Set" | "FSet", item)) => DataSort::Set(Rc::new(inner(item)?)),
            Some(("Bag" | "FBag", _)) => return lacks(Feature::Bags),
            _ => match (self.sorts.get(text), text) {
                (Some(Definition::Alias(other)), _) => inner(other)?,
                (Some(Definition::Struct(_)), _) => DataSort::Struct(text.into()),
                (None, "Bool") => DataSort::Bool,
                (None, "Real") => return lacks(Feature::Reals),
                (None, _) if let Some(numbers) = Numbers::named(text) => DataSort::Number(numbers),
                (None, _) => self.refuse_unread(text).map(|()| DataSort::Any)?,
            },
        })
    }

    /// The meanings of a name that we can use. If it has only others, that is an error.
    pub fn overloads(
        &self,
        name: &str,
        is_action: bool,
        at: &Place,
    ) -> Result<Vec<Overload<'a>>, ParseError> {
        let meanings =
            if is_action { &self.actions } else { &self.terms }.get(name).into_iter().flatten();
        let (usable, mut others): (Vec<_>, Vec<_>) =
            meanings.map(|&it| self.overload(it, at)).partition(Result::is_ok);
        others.pop().filter(|_| usable.is_empty()).into_iter().chain(usable).collect()
    }

    fn overload(&self, meaning: Meaning<'a>, at: &Place) -> Result<Overload<'a>, ParseError> {
        let product =
            |text: &'a str| label::split(text, b'#').filter(|it| !it.is_empty()).collect();
        let (arguments, result): (Vec<&str>, &str) = match meaning {
            Meaning::Constructor(sort, it) => {
                (it.arguments.iter().map(String::as_str).collect(), sort)
            }
            Meaning::Projection(sort, field) => (vec![sort], field),
            Meaning::Recogniser(sort) => (vec![sort], "Bool"),
            Meaning::Action(it) => (product(&it.sort), "Bool"),
            Meaning::Function(_, it) => it
                .sort
                .split_once("->")
                .map_or((Vec::new(), &it.sort), |(before, after)| (product(before), after)),
        };
        // A field of a sort that we lack does no harm until it is computed with.
        let is_held = matches!(meaning, Meaning::Constructor(..) | Meaning::Action(_));
        let sort = |text| {
            self.sort(text, at).or_else(|why| if is_held { Ok(DataSort::Any) } else { Err(why) })
        };
        Ok(Overload {
            meaning,
            arguments: arguments.into_iter().map(sort).collect::<Result<_, _>>()?,
            result: sort(result)?,
        })
    }

    /// Fails if equations give an operator such as `==` a meaning of their own on this sort, or on a
    /// part of it.
    pub fn refuse_own_operators(&self, sort: &DataSort, at: &Place) -> Result<(), ParseError> {
        let equations = self
            .specifications
            .iter()
            .flat_map(|it| it.equations.iter().map(move |equation| (it, equation)));
        for (specification, equation) in equations.filter(|it| it.1.head.is_none()) {
            let (mut pending, mut seen) = (vec![sort.clone()], Vec::new());
            while let Some(sort) = pending.pop() {
                let DataSort::Struct(name) = &sort else {
                    pending.extend(Some(sort.item()).filter(|it| *it != DataSort::Any));
                    continue;
                };
                let variables = specification.variables[equation.variables.clone()].iter();
                let variables =
                    variables.filter(|it| self.sort(&it.sort, at).is_ok_and(|it| it == sort));
                let mut names = variables
                    .map(|it| &it.name)
                    .chain(self.constructors(name).iter().map(|it| &it.name));
                if names.any(|it| equation.names.contains(it)) {
                    let place = specification.syntax.source.place(equation.span);
                    return Err(FormulaError::Unsupported(Feature::OwnOperators).at(place));
                } else if !seen.contains(&sort) {
                    let fields = self.constructors(name).iter().flat_map(|it| &it.arguments);
                    pending.extend(fields.filter_map(|it| self.sort(it, at).ok()));
                    seen.push(sort);
                }
            }
        }
        Ok(())
    }
}
