//! Checks the sorts of a term and resolves its names, and then those of each function that it reaches.
//!
//! The sort that is expected helps to choose among the meanings of a name. Each node is visited once.

use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::error::DataError;
use super::expression::{
    Builtin, DataSort, Expression, ExpressionId, Expressions, Function, FunctionId, Numbers,
    RewriteRule,
};
use super::signature::{Meaning, Overload, Signature};
use super::specification::{DataEquation, Specification};
use super::typing_rules::{builtin_named, hint, result_of};
use super::value::{NormalForm, Store, ValueId, number};
use crate::diagnostic::{Place, abridged, one_of};
use crate::formula::error::{Feature, FormulaError, ParseError};
use crate::formula::label;
use crate::formula::pattern::{REST, WILDCARD};
use crate::formula::syntax::{Arithmetic, Choice, DataOperator, Formula, Kind, NodeId, deeper};
use crate::formula::vocabulary::Vocabulary;

/// Sorts are compared by recursion, so a term may build no deeper one.
const DEEPEST_CONTAINER: usize = 200;

/// The typed terms, and all that they need to be evaluated.
pub struct Program<'a> {
    pub signature: Signature<'a>,
    pub model: Option<&'a Vocabulary<'a>>,
    pub store: Store,
    pub expressions: Expressions,
    pub functions: IndexVec<FunctionId, Function>,
    /// The values of each sort that has been listed.
    pub finite: FxHashMap<DataSort, Option<Rc<[ValueId]>>>,
    reached: FxHashSet<FunctionId>,
    pending: Vec<FunctionId>,
}

/// Types the terms of one text.
pub struct Typing<'p, 'a> {
    program: &'p mut Program<'a>,
    syntax: &'a Formula,
    /// A variable whose sort we lack fails only where it is used.
    locals: Vec<(&'a str, Result<DataSort, ParseError>)>,
    /// The term is matched against labels, and only constructors stand around it.
    is_matched: bool,
}

type Typed = Result<(ExpressionId, DataSort), ParseError>;

impl<'a> Program<'a> {
    pub fn new(signature: Signature<'a>, model: Option<&'a Vocabulary<'a>>) -> Self {
        let functions = signature
            .functions
            .iter()
            .map(|it| Function { name: it.name.clone(), rules: Rc::new([]) })
            .collect();
        let (store, expressions, finite, reached, pending) = Default::default();
        Self { signature, model, store, expressions, functions, finite, reached, pending }
    }

    /// What `check` finds, once the equations that it has reached are typed too.
    pub fn typing<T>(
        &mut self,
        syntax: &'a Formula,
        check: impl FnOnce(&mut Typing<'_, 'a>) -> Result<T, ParseError>,
    ) -> Result<T, ParseError> {
        let found =
            check(&mut Typing { program: self, syntax, locals: Vec::new(), is_matched: false })?;
        while let Some(function) = self.pending.pop() {
            let (name, mut rules) = (Some(self.functions[function].name.clone()), Vec::new());
            for specification in self.signature.specifications.clone() {
                for equation in specification.equations.iter().filter(|it| it.head == name) {
                    rules.extend(self.rule(function, specification, equation)?);
                }
            }
            self.functions[function].rules = rules.into();
        }
        Ok(found)
    }

    /// `None` if the equation is for another function of that name.
    fn rule(
        &mut self,
        function: FunctionId,
        specification: &'a Specification,
        equation: &DataEquation,
    ) -> Result<Option<RewriteRule>, ParseError> {
        let (syntax, (condition, left, right)) = (&specification.syntax, equation.parts.clone()?);
        let variables = specification.variables[equation.variables.clone()]
            .iter()
            .filter(|it| equation.names.contains(&it.name));
        let locals = variables
            .map(|it| (&*it.name, self.signature.sort(&it.sort, &syntax.source.place(it.span))));
        let locals = Vec::from_iter(locals);
        let mut typing = Typing { program: self, syntax, locals, is_matched: false };
        let (left, sort) = typing.infer(left, &DataSort::Any)?;
        let patterns = match &typing.program.expressions[left].0 {
            Expression::Call(own, patterns) if *own == function => Rc::clone(patterns),
            _ => return Ok(None),
        };
        patterns.iter().try_for_each(|&it| typing.program.refuse_computed(it))?;
        let condition = condition.map(|it| typing.check(it, &DataSort::Bool)).transpose()?;
        Ok(Some(RewriteRule {
            variables: typing.locals.len(),
            patterns,
            condition,
            result: typing.check(right, &sort)?,
        }))
    }

    /// A left side is matched, so it can have only constructors and variables.
    fn refuse_computed(&self, pattern: ExpressionId) -> Result<(), ParseError> {
        match &self.expressions[pattern] {
            (Expression::Value(_) | Expression::Local(_), _) => Ok(()),
            (
                Expression::Construct(_, all)
                | Expression::Apply(Builtin::List | Builtin::Operator(DataOperator::Cons), all),
                _,
            ) => all.iter().try_for_each(|&it| deeper(|| self.refuse_computed(it))),
            (_, place) => {
                Err(FormulaError::Unsupported(Feature::ComputedPatterns).at(place.clone()))
            }
        }
    }
}

fn mismatch(found: &DataSort, wanted: String, at: Place) -> ParseError {
    FormulaError::Data(DataError::Mismatch {
        found: format!("`{}`", abridged(&found.to_string())),
        wanted,
    })
    .at(at)
}

fn listed(sorts: &[DataSort]) -> String {
    let text = Vec::from_iter(sorts.iter().map(ToString::to_string)).join(" # ");
    if sorts.is_empty() { "no argument".into() } else { format!("`{}`", abridged(&text)) }
}

impl<'a> Typing<'_, 'a> {
    pub fn check(&mut self, node: NodeId, wanted: &DataSort) -> Result<ExpressionId, ParseError> {
        match self.infer(node, wanted)? {
            (expression, sort) if sort.fits(wanted) => Ok(expression),
            (_, sort) => {
                Err(mismatch(&sort, listed(std::slice::from_ref(wanted)), self.syntax.place(node)))
            }
        }
    }

    /// The arguments of an action, which need not be declared.
    pub fn action(&mut self, node: NodeId) -> Result<Rc<[ExpressionId]>, ParseError> {
        let Kind::Term(name, arguments) = self.syntax.kind(node) else { return Ok(Rc::new([])) };
        let overloads = self.program.signature.overloads(name, true, &self.syntax.place(node))?;
        self.is_matched = true;
        if overloads.is_empty() {
            return arguments.iter().map(|&it| self.check(it, &DataSort::Any)).collect();
        }
        Ok(self.choose(node, name, overloads, &DataSort::Any)?.1)
    }

    fn add(&mut self, expression: Expression, sort: DataSort, node: NodeId) -> Typed {
        Ok((self.program.expressions.push((expression, self.syntax.place(node))), sort))
    }

    fn value(&mut self, form: NormalForm, sort: DataSort, node: NodeId) -> Typed {
        let value = self.program.store.add(form);
        self.add(Expression::Value(value), sort, node)
    }

    fn infer(&mut self, node: NodeId, expected: &DataSort) -> Typed {
        let was_matched = self.is_matched;
        self.is_matched &= match self.syntax.kind(node) {
            Kind::Term(name, _) => self.program.signature.only_constructs(name),
            kind => matches!(kind, Kind::List(_) | Kind::Wildcard | Kind::Rest),
        };
        let typed = deeper(|| self.infer_by_kind(node, expected));
        self.is_matched = was_matched;
        typed
    }

    fn infer_by_kind(&mut self, node: NodeId, expected: &DataSort) -> Typed {
        let (syntax, kind) = (self.syntax, self.syntax.kind(node));
        match *kind {
            Kind::Constant(value) => self.value(NormalForm::Bool(value), DataSort::Bool, node),
            Kind::Val(inner) => Ok((self.check(inner, &DataSort::Bool)?, DataSort::Bool)),
            Kind::Wildcard | Kind::Rest if self.is_matched => {
                let symbol =
                    self.program.store.symbol(if *kind == Kind::Rest { REST } else { WILDCARD });
                self.value(NormalForm::Constructed(symbol, Box::default()), DataSort::Any, node)
            }
            Kind::DataVariable(variable) => {
                self.local(&syntax.variables[variable].name, node).unwrap_or_else(|| {
                    let sort = syntax.variables[variable].sort.as_deref().unwrap_or_default();
                    self.add(
                        Expression::Outer(variable),
                        self.program.signature.sort(sort, &syntax.binder(variable))?,
                        node,
                    )
                })
            }
            Kind::Term(ref name, ref arguments) => self.term(node, name, arguments, expected),
            Kind::Junction(choice, ref all) => {
                let all = all
                    .iter()
                    .map(|&it| self.check(it, &DataSort::Bool))
                    .collect::<Result<_, _>>()?;
                self.add(Expression::Junction(choice, all), DataSort::Bool, node)
            }
            Kind::Implies(premise, conclusion) => {
                let both = [
                    self.apply(Builtin::Not, premise, &[premise], expected)?.0,
                    self.check(conclusion, &DataSort::Bool)?,
                ];
                self.add(Expression::Junction(Choice::Some, both.into()), DataSort::Bool, node)
            }
            Kind::Quantifier(choice, ..) => self.quantifier(node, Some(choice)),
            Kind::Operation(DataOperator::Comprehension, ref inner) => {
                self.quantifier(inner[0], None)
            }
            Kind::Operation(DataOperator::Where, ref all) => {
                let typed = all[1..].chunks(2).map(|it| self.infer(it[1], &DataSort::Any));
                let ((values, sorts), outer): ((Vec<_>, Vec<_>), _) =
                    (typed.collect::<Result<_, _>>()?, self.locals.len());
                let name = |it: &[NodeId]| {
                    if let Kind::Term(name, _) = syntax.kind(it[0]) { &**name } else { "" }
                };
                self.locals.extend(all[1..].chunks(2).map(name).zip(sorts.into_iter().map(Ok)));
                let (body, sort) = self.infer(all[0], expected)?;
                self.locals.truncate(outer);
                self.add(Expression::Where(body, values.into()), sort, node)
            }
            Kind::Arithmetic(Arithmetic::Subtract, zero, literal)
                if let [Some(zero), Some(literal)] =
                    [zero, literal].map(|it| written_number(syntax, it)) =>
            {
                self.value(NormalForm::Number(zero - literal), DataSort::Number(Numbers::Int), node)
            }
            Kind::Not(_) => self.apply(Builtin::Not, node, &kind.operands(), expected),
            Kind::Equal(..) => self.apply(Builtin::Equal, node, &kind.operands(), expected),
            Kind::List(ref all) => self.apply(Builtin::List, node, all, expected),
            Kind::Arithmetic(operator, ..) => {
                self.apply(Builtin::Arithmetic(operator), node, &kind.operands(), expected)
            }
            Kind::Operation(operator, ref all) => {
                self.apply(Builtin::Operator(operator), node, all, expected)
            }
            _ => Err(FormulaError::Unsupported(Feature::ComparedWildcard).at(syntax.place(node))),
        }
    }

    fn local(&mut self, name: &str, node: NodeId) -> Option<Typed> {
        let index = self.locals.iter().rposition(|it| it.0 == name)?;
        Some(
            self.locals[index]
                .1
                .clone()
                .and_then(|sort| self.add(Expression::Local(index), sort, node)),
        )
    }

    fn quantifier(&mut self, node: NodeId, choice: Option<Choice>) -> Typed {
        let Kind::Quantifier(_, variable, body) = *self.syntax.kind(node) else {
            unreachable!("the parser has made one")
        };
        let (bound, binder) = (&self.syntax.variables[variable], self.syntax.binder(variable));
        let sort =
            self.program.signature.sort(bound.sort.as_deref().unwrap_or_default(), &binder)?;
        self.locals.push((&bound.name, Ok(sort.clone())));
        let body = self.check(body, &DataSort::Bool)?;
        self.locals.pop();
        let result =
            if choice.is_some() { DataSort::Bool } else { DataSort::Set(sort.clone().into()) };
        self.add(
            Expression::Quantifier(choice, Rc::new((bound.name.clone(), sort)), body),
            result,
            node,
        )
    }

    fn apply(
        &mut self,
        builtin: Builtin,
        node: NodeId,
        operands: &[NodeId],
        expected: &DataSort,
    ) -> Typed {
        let (mut expressions, mut sorts) = (Vec::new(), Vec::new());
        for &operand in operands {
            let (expression, sort) = self.infer(operand, &hint(builtin, expected, &sorts))?;
            expressions.push(expression);
            sorts.push(sort);
        }
        let sort = result_of(builtin, &sorts).map_err(|(index, wanted)| {
            mismatch(&sorts[index], wanted, self.syntax.place(operands[index]))
        })?;
        let depth = std::iter::successors(Some(sort.clone()), |it| {
            Some(it.item()).filter(|it| *it != DataSort::Any)
        })
        .count();
        let sort = if depth > DEEPEST_CONTAINER { DataSort::Any } else { sort };
        if sort == DataSort::Bool
            || matches!(builtin, Builtin::Min | Builtin::Max | Builtin::Operator(DataOperator::Set))
        {
            sorts.iter().try_for_each(|it| {
                self.program.signature.refuse_own_operators(it, &self.syntax.place(node))
            })?;
        }
        self.add(Expression::Apply(builtin, expressions.into()), sort, node)
    }

    fn term(
        &mut self,
        node: NodeId,
        name: &'a str,
        arguments: &[NodeId],
        expected: &DataSort,
    ) -> Typed {
        let at = self.syntax.place(node);
        if let Some(number) = written_number(self.syntax, node) {
            let sort = if number == 0.into() { Numbers::Nat } else { Numbers::Pos };
            return self.value(NormalForm::Number(number), DataSort::Number(sort), node);
        } else if let Some(local) = self.local(name, node) {
            let lacks = FormulaError::Unsupported(Feature::FunctionValues).at(at);
            return if arguments.is_empty() { local } else { Err(lacks) };
        }
        self.program.signature.refuse_unread(name)?;
        let is_in_labels =
            self.program.model.is_some_and(|it| it.has_constructor(&label::argument(name)));
        let (overloads, builtin) = (
            self.program.signature.overloads(name, false, &at)?,
            builtin_named(name, arguments.len()),
        );
        if !overloads.is_empty() {
            return match (self.choose(node, name, overloads, expected), builtin) {
                (Ok((overload, arguments)), _) => self.declared(node, name, overload, arguments),
                (Err(_), Some(builtin)) => self.apply(builtin, node, arguments, expected),
                (Err(why), None) => Err(why),
            };
        }
        match (builtin.filter(|_| !is_in_labels), arguments) {
            (Some(builtin), _) => {
                self.is_matched = false;
                self.apply(builtin, node, arguments, expected)
            }
            (None, &[condition, then, otherwise]) if name == "if" => {
                self.is_matched = false;
                let (condition, (then, first)) =
                    (self.check(condition, &DataSort::Bool)?, self.infer(then, expected)?);
                let (last, second) = self.infer(otherwise, &first)?;
                let sort = first.join(&second).ok_or_else(|| {
                    mismatch(&second, listed(&[first]), self.syntax.place(otherwise))
                })?;
                self.add(Expression::If([condition, then, last]), sort, node)
            }
            // A constant that no label has is most often a value that the model never takes.
            _ if is_in_labels
                || (self.is_matched
                    && *expected == DataSort::Any
                    && (arguments.is_empty() || self.program.model.is_none())) =>
            {
                let arguments = arguments
                    .iter()
                    .map(|&it| self.check(it, &DataSort::Any))
                    .collect::<Result<_, _>>()?;
                let symbol = self.program.store.symbol(&label::argument(name));
                self.add(Expression::Construct(symbol, arguments), DataSort::Any, node)
            }
            _ if name.ends_with("2Real")
                || name.starts_with("Real2")
                || ["floor", "ceil", "round"].contains(&name) =>
            {
                Err(FormulaError::Unsupported(Feature::Reals).at(at))
            }
            _ if ["count", "Set2Bag", "Bag2Set"].contains(&name) => {
                Err(FormulaError::Unsupported(Feature::Bags).at(at))
            }
            _ => Err(FormulaError::UnknownFunction { name: abridged(name).into() }.at(at)),
        }
    }

    /// The overload that fits the arguments of `node`, and those.
    fn choose(
        &mut self,
        node: NodeId,
        name: &str,
        overloads: Vec<Overload<'a>>,
        expected: &DataSort,
    ) -> Result<(Overload<'a>, Rc<[ExpressionId]>), ParseError> {
        let (arguments, at) = (self.syntax.kind(node).operands(), self.syntax.place(node));
        let declared = one_of(&Vec::from_iter(overloads.iter().map(|it| listed(&it.arguments))));
        let is_open = arguments.last().is_some_and(|&it| *self.syntax.kind(it) == Kind::Rest);
        let has_arity = |it: &Overload| {
            it.arguments.len() == arguments.len()
                || (is_open && it.arguments.len() + 1 >= arguments.len())
        };
        let mut fitting = Vec::from_iter(overloads.into_iter().filter(has_arity));
        if let [only] = &fitting[..] {
            let sorts = only.arguments.iter().chain([&DataSort::Any]);
            let checked = arguments
                .iter()
                .zip(sorts)
                .map(|(&it, sort)| self.check(it, sort))
                .collect::<Result<_, _>>()?;
            return Ok((fitting.swap_remove(0), checked));
        }
        let typed = arguments.iter().map(|&it| self.infer(it, &DataSort::Any));
        let (expressions, sorts): (Vec<_>, Vec<_>) = typed.collect::<Result<_, _>>()?;
        fitting
            .retain(|it| sorts.iter().zip(&it.arguments).all(|(found, wanted)| found.fits(wanted)));
        if fitting.iter().any(|it| it.result.fits(expected)) {
            fitting.retain(|it| it.result.fits(expected));
        }
        // Constructors of one name build the same text, and so do actions.
        let are_alike = fitting
            .iter()
            .all(|it| matches!(it.meaning, Meaning::Constructor(..) | Meaning::Action(_)));
        let is_narrowest = |it: &Overload| {
            let is_within = |other: &&Overload| {
                it.arguments.iter().zip(&other.arguments).all(|(own, other)| own.fits(other))
            };
            let is_same = |other: &&Overload| other.arguments == it.arguments;
            fitting.iter().filter(is_within).count() == fitting.len()
                && fitting.iter().filter(is_same).count() == 1
        };
        let name = abridged(name).into_owned();
        let error = match fitting.iter().position(is_narrowest) {
            Some(index) => return Ok((fitting.swap_remove(index), expressions.into())),
            None if fitting.is_empty() => {
                DataError::NoOverload { name, arguments: listed(&sorts), declared }
            }
            None if are_alike => {
                return Ok((
                    Overload { result: DataSort::Any, ..fitting.swap_remove(0) },
                    expressions.into(),
                ));
            }
            None => DataError::Ambiguous { name },
        };
        Err(FormulaError::Data(error).at(at))
    }

    fn declared(
        &mut self,
        node: NodeId,
        name: &str,
        overload: Overload<'a>,
        arguments: Rc<[ExpressionId]>,
    ) -> Typed {
        let Program { signature, store, reached, pending, .. } = &mut *self.program;
        let mut symbol = |name: &str| store.symbol(&label::argument(name));
        let expression = match overload.meaning {
            Meaning::Function(function, _) => {
                pending.extend(reached.insert(function).then_some(function));
                Expression::Call(function, arguments)
            }
            Meaning::Projection(sort, _) => {
                let fields = signature.constructors(sort).iter().filter_map(|it| {
                    Some((
                        symbol(&it.name),
                        it.projections.iter().position(|it| it.as_deref() == Some(name))?,
                    ))
                });
                Expression::Project(fields.collect(), arguments[0])
            }
            Meaning::Recogniser(sort) => {
                let own = signature
                    .constructors(sort)
                    .iter()
                    .filter(|it| it.recogniser.as_deref() == Some(name));
                Expression::Recognise(
                    own.map(|it| (symbol(&it.name), it.arguments.len())).collect(),
                    arguments[0],
                )
            }
            Meaning::Constructor(..) | Meaning::Action(_) => {
                let mut equations = signature.specifications.iter().flat_map(|it| &it.equations);
                if signature.only_constructs(name)
                    && equations.any(|it| it.head.as_deref() == Some(name))
                {
                    return Err(FormulaError::Unsupported(Feature::OwnOperators)
                        .at(self.syntax.place(node)));
                }
                Expression::Construct(symbol(name), arguments)
            }
        };
        self.add(expression, overload.result, node)
    }
}

fn written_number(syntax: &Formula, node: NodeId) -> Option<num_bigint::BigInt> {
    match syntax.kind(node) {
        Kind::Term(name, arguments) if arguments.is_empty() && !name.starts_with('-') => {
            number(name)
        }
        _ => None,
    }
}
