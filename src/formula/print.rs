//! Prints a property so that it reads back the same: as it was read, or in negation normal form.
//!
//! The first is linear. The second writes the operands of `<->` twice, so it can be exponential.

use super::comparison::is_bare;
use super::pattern::NEGATIONS;
use super::property::Property;
use super::sorts::Definition;
use super::syntax::{
    Arithmetic, Choice, DataOperator, Fixpoint, Formula, Kind, Link, Node, NodeId, Path, Tense,
    VariableId, deeper,
};
use super::tokens::{is_bare_name, is_keyword};
use super::{LONGEST_FORMULA, label, negation};
use crate::budget::LimitError;
use crate::file::{quote, typed};

/// A name as a formula must spell it.
pub fn spelled(name: &str) -> String {
    let survives = name.is_ascii() || typed("", name).text == name;
    let is_bare = is_bare_name(name) && !is_keyword(name) && name != "_" && survives;
    if is_bare { name.to_owned() } else { quote(name) }
}

/// Whether a comparison can do without quotes. Its name has lost its spaces, and between brackets it
/// may hold any text.
fn reads_back(name: &str) -> bool {
    let is_word = |it: &str| !it.is_empty() && it.bytes().all(|it| it.is_ascii_alphanumeric());
    let is_itself = |it: Property| matches!(it.formula().kind(it.root()), Kind::Proposition(again) if **again == *name);
    name.split_once('=').is_some_and(|(left, right)| is_word(left) && is_word(right))
        || Property::from_text(name).is_ok_and(is_itself)
}

impl Property {
    /// The text with brackets around every operator but the outermost. Of an automaton, its lines.
    pub fn bracketed(&self) -> String {
        let mut printer = Printer::new(self, false);
        let written = match self.formula().equations[..] {
            [] => printer.members(self),
            _ => printer.equations(self.root()),
        };
        written.expect("only a normal form has a limit");
        printer.out
    }

    /// An equivalent formula without `->` and `<->`, in which only atoms are negated. The property
    /// must be a formula.
    pub fn negation_normal_form(&self) -> Result<String, LimitError> {
        let mut printer = Printer::new(self, true);
        printer.members(self)?;
        Ok(printer.out)
    }
}

/// A part of a formula, with brackets around every operator but the outermost.
pub(super) fn bracketed(formula: &Formula, node: NodeId) -> String {
    let mut printer = Printer { formula, normalises: false, out: String::new() };
    printer.bare(node, false).expect("only a normal form has a limit");
    printer.out
}

type Written = Result<(), LimitError>;

struct Printer<'a> {
    formula: &'a Formula,
    /// Whether negations are pushed inwards, and prefix operators go without brackets.
    normalises: bool,
    out: String,
}

impl<'a> Printer<'a> {
    fn new(property: &'a Property, normalises: bool) -> Self {
        let formula = property.formula();
        let is_function = |&it: &NodeId| matches!(formula.kind(it), Kind::Term(name, _) if formula.declarations.functions.contains(&**name));
        // The name of an action may be that of a function too.
        let has_function = |node: &Node| {
            !matches!(node.kind, Kind::Action(_)) && node.kind.operands().iter().any(is_function)
        };
        let own = property.own_specification().filter(|_| formula.nodes.iter().any(has_function));
        // Statements that were passed over may be anything, and can spoil the others in print.
        let own = own.map(|it| format!("{}form ", it.text));
        let own = own.filter(|it| Property::from_text(&format!("{it}true")).is_ok());
        let out = own.unwrap_or_else(|| declarations(formula));
        Self { formula, normalises, out }
    }

    fn put(&mut self, text: &str) -> Written {
        self.out.push_str(text);
        if self.normalises && self.out.len() >= LONGEST_FORMULA {
            return Err(LimitError::Size);
        }
        Ok(())
    }

    fn variable(&mut self, variable: VariableId) -> Written {
        self.put(&spelled(&self.formula.variables[variable].name))
    }

    fn enclosed(&mut self, brackets: bool, write: impl FnOnce(&mut Self) -> Written) -> Written {
        self.put(if brackets { "(" } else { "" })?;
        deeper(|| write(self))?;
        self.put(if brackets { ")" } else { "" })
    }

    fn list<T: Copy>(
        &mut self,
        items: &[T],
        separator: &str,
        mut write: impl FnMut(&mut Self, T) -> Written,
    ) -> Written {
        items.iter().enumerate().try_for_each(|(index, &item)| {
            self.put(if index == 0 { "" } else { separator })?;
            write(self, item)
        })
    }

    /// Each property on a line, after its name.
    fn members(&mut self, property: &Property) -> Written {
        let members = property.members();
        let is_list = members.len() > 1 || property.name().is_some();
        // After declarations, `name:` or `gear=1` would be read as one more of them.
        let has_comparison = || self.formula.nodes.indices().any(|it| is_bare(self.formula, it));
        let is_marked = !self.out.is_empty() && (is_list || has_comparison());
        if is_list && self.out.ends_with("form ") {
            self.out.truncate(self.out.len() - "form ".len());
        }
        self.put(if is_marked && !self.out.ends_with("form ") { "SPEC " } else { "" })?;
        self.list(&Vec::from_iter(&members), "\n", |printer, member| {
            member.name().map_or(Ok(()), |name| printer.put(&format!("{}: ", spelled(name))))?;
            printer.state(member.root(), false, false)?;
            printer.put(if is_list { ";" } else { "" })
        })
    }

    fn equations(&mut self, start: NodeId) -> Written {
        self.put("start ")?;
        self.bare(start, false)?;
        self.formula.equations.iter().try_for_each(|equation| {
            self.put("\n")?;
            self.variable(equation.state)?;
            self.put(&format!(" @{} = ", equation.priority))?;
            self.bare(equation.condition, false)
        })
    }

    /// A state formula or its negation, with the brackets that it needs if it `is_operand`.
    fn state(&mut self, mut node: NodeId, mut negated: bool, is_operand: bool) -> Written {
        while let (true, &Kind::Not(operand)) = (self.normalises, self.formula.kind(node)) {
            (node, negated) = (operand, !negated);
        }
        let is_tight = match *self.formula.kind(node) {
            Kind::Constant(_) | Kind::Proposition(_) | Kind::Variable(_) | Kind::Val(_) => true,
            Kind::Ctl(_, Path::Until(..) | Path::Release(..) | Path::WeakUntil(..)) => true,
            Kind::Step(_) => true,
            Kind::Call(callee, _) => matches!(self.formula.kind(callee), Kind::Variable(_)),
            Kind::Not(_) | Kind::Modality(..) | Kind::Ctl(..) => self.normalises,
            Kind::Paths(..) | Kind::Unary(..) | Kind::Bounded(..) => self.normalises,
            _ => false,
        };
        self.enclosed(is_operand && !is_tight, |printer| printer.bare(node, negated))
    }

    fn operands(&mut self, operands: &[(NodeId, bool)], sign: &str) -> Written {
        self.list(operands, sign, |printer, (node, negated)| printer.state(node, negated, true))
    }

    fn bare(&mut self, node: NodeId, negated: bool) -> Written {
        let sign = |choice: Choice| pick(choice.dual_if(negated), " & ", " | ");
        let negation = if negated { "!" } else { "" };
        let operand = match *self.formula.kind(node) {
            Kind::Constant(value) => return self.put(&(value != negated).to_string()),
            Kind::Proposition(ref name) if is_bare(self.formula, node) && reads_back(name) => {
                return self.put(&format!("{negation}{name}"));
            }
            Kind::Proposition(ref name) => {
                return self.put(&format!("{negation}{}", spelled(name)));
            }
            // The formula is monotone, so its binder has been dualised with it.
            Kind::Variable(variable) => return self.variable(variable),
            Kind::Junction(choice, ref all) => {
                let operands: Vec<_> = all.iter().map(|&operand| (operand, negated)).collect();
                return self.operands(&operands, sign(choice));
            }
            Kind::Implies(f, g) if self.normalises => {
                return self.operands(&[(f, !negated), (g, negated)], sign(Choice::Some));
            }
            Kind::Iff(f, g) if self.normalises => {
                return self.list(&[false, true], " | ", |printer, both| {
                    let operands = [(f, both), (g, both != negated)];
                    printer.enclosed(true, |printer| printer.operands(&operands, " & "))
                });
            }
            Kind::Implies(f, g) => return self.operands(&[(f, false), (g, false)], " -> "),
            Kind::Iff(f, g) => return self.operands(&[(f, false), (g, false)], " <-> "),
            Kind::Ctl(choice, path) => return self.ctl(choice.dual_if(negated), path, negated),
            Kind::Paths(_, path) if self.formula.is_implicit(node) => {
                return self.state(path, negated, false);
            }
            Kind::Paths(choice, path) => return self.paths(choice.dual_if(negated), path, negated),
            Kind::Unary(tense, operand) => {
                let [letter, dual] = match tense {
                    Tense::Next => ["X ", "X "],
                    Tense::Finally => ["F ", "G "],
                    Tense::Globally => ["G ", "F "],
                    Tense::Yesterday => ["Y ", "Z "],
                    Tense::WeakYesterday => ["Z ", "Y "],
                    Tense::Once => ["O ", "H "],
                    Tense::Historically => ["H ", "O "],
                };
                self.put(if negated { dual } else { letter })?;
                operand
            }
            Kind::Bounded(choice, [least, most], operand) => {
                let letter = pick(choice.dual_if(negated), "G", "F");
                self.put(&if least == most {
                    format!("X[{most}] ")
                } else {
                    format!("{letter}[{least},{most}] ")
                })?;
                operand
            }
            Kind::Binary(link, f, g) => {
                let [letter, dual] = match link {
                    Link::Until => [" U ", " R "],
                    Link::Release => [" R ", " U "],
                    Link::WeakUntil => [" W ", " M "],
                    Link::StrongRelease => [" M ", " W "],
                    Link::Since => [" S ", " T "],
                    Link::Trigger => [" T ", " S "],
                };
                return self
                    .operands(&[(f, negated), (g, negated)], if negated { dual } else { letter });
            }
            Kind::Step(action) => return self.items(&format!("{negation}{{"), &[action], "", "}"),
            Kind::Not(operand) => self.put("!").map(|()| operand)?,
            Kind::Quantifier(choice, variable, body) => {
                self.quantifier(choice.dual_if(negated), variable)?;
                return self.state(body, negated, !self.normalises);
            }
            Kind::Fixpoint(..) => return self.fixpoint(node, &[], negated),
            Kind::Call(callee, ref values) => return self.fixpoint(callee, values, negated),
            Kind::Modality(choice, path, operand) => {
                self.put(pick(choice.dual_if(negated), "[", "<"))?;
                let is_sign = self.formula.place(path).text().starts_with(['[', '<', '□', '◇']);
                if !is_sign || self.formula.kind(path).is_regular() {
                    self.inner(path, false)?;
                }
                self.put(pick(choice.dual_if(negated), "]", ">"))?;
                operand
            }
            _ => return self.put(negation).and_then(|()| self.inner(node, false)),
        };
        self.state(operand, negated, true)
    }

    /// A binder or its variable, with a value for each parameter.
    fn fixpoint(&mut self, node: NodeId, values: &[NodeId], negated: bool) -> Written {
        let Kind::Fixpoint(fixpoint, variable, body) = *self.formula.kind(node) else {
            return self.bare(node, negated).and_then(|()| self.items("(", values, ", ", ")"));
        };
        self.put(if fixpoint.dual_if(negated) == Fixpoint::Least { "mu " } else { "nu " })?;
        self.variable(variable)?;
        for (index, (&parameter, &value)) in
            self.formula.parameters(node).iter().zip(values).enumerate()
        {
            self.put(if index == 0 { "(" } else { ", " })?;
            self.sorted(parameter)?;
            self.items(" = ", &[value], "", "")?;
        }
        self.put(if values.is_empty() { ". " } else { "). " })?;
        self.state(body, negated, !self.normalises)
    }

    fn sorted(&mut self, variable: VariableId) -> Written {
        self.variable(variable)?;
        let sort = self.formula.variables[variable].sort.as_deref().expect("it is data");
        self.put(&format!(": {}", spelled(sort)))
    }

    /// An operator on data that stands around its operands, or after them.
    fn operation(&mut self, operator: DataOperator, operands: &[NodeId]) -> Written {
        match (operator, self.formula.kind(*operands.first().unwrap_or(&self.formula.root))) {
            (DataOperator::Comprehension, &Kind::Quantifier(_, variable, condition)) => {
                self.put("{")?;
                self.sorted(variable)?;
                self.items(" | ", &[condition], "", "}")
            }
            (DataOperator::Where, _) => self.enclosed(true, |printer| {
                printer.inner(operands[0], true)?;
                printer.put(" whr ")?;
                printer.list(&Vec::from_iter(operands[1..].chunks(2)), ", ", |printer, it| {
                    printer.items("", it, " = ", "")
                })?;
                printer.put(" end")
            }),
            _ => self.items("{", operands, ", ", "}"),
        }
    }

    fn quantifier(&mut self, choice: Choice, variable: VariableId) -> Written {
        self.put(pick(choice, "forall ", "exists "))?;
        self.sorted(variable)?;
        self.put(". ")
    }

    /// A quantifier that is none of CTL. Its operand must not come to stand directly after it as an
    /// `X`, which would then be CTL's and differ in a dead end, nor as `X[3]`, which would be a box.
    fn paths(&mut self, choice: Choice, path: NodeId, negated: bool) -> Written {
        let mut first = path;
        while let (true, &Kind::Not(operand)) = (self.normalises, self.formula.kind(first)) {
            first = operand;
        }
        let (before, after) = match *self.formula.kind(first) {
            Kind::Unary(Tense::Next, f) if !self.formula.is_path(f) => ("(true & ", ")"),
            Kind::Bounded(_, [least, most], _) if least == most => ("((", "))"),
            _ if !self.formula.is_path(path) => ("((", "))"),
            _ => ("(", ")"),
        };
        self.put(pick(choice, "A ", "E "))?;
        self.put(before)?;
        deeper(|| self.state(path, negated, false))?;
        self.put(after)
    }

    /// `choice` is already dualised if the path is `negated`.
    fn ctl(&mut self, choice: Choice, path: Path, negated: bool) -> Written {
        self.put(pick(choice, "A", "E"))?;
        let (operator, operand) = match (path, negated) {
            (Path::Next(f), _) => ("X ", f),
            (Path::Finally(f), false) | (Path::Globally(f), true) => ("F ", f),
            (Path::Finally(f), true) | (Path::Globally(f), false) => ("G ", f),
            (Path::WeakUntil(f, g), true) => {
                self.put("[")?;
                self.state(g, true, true)?;
                self.put(" U (")?;
                self.operands(&[(f, true), (g, true)], " & ")?;
                return self.put(")]");
            }
            (Path::Until(f, g) | Path::Release(f, g) | Path::WeakUntil(f, g), _) => {
                let operator = match path {
                    Path::WeakUntil(..) => " W ",
                    _ if matches!(path, Path::Until(..)) != negated => " U ",
                    _ => " R ",
                };
                self.put("[")?;
                self.operands(&[(f, negated), (g, negated)], operator)?;
                return self.put("]");
            }
        };
        self.put(operator)?;
        self.state(operand, negated, true)
    }

    /// A regular formula, an action formula or data.
    fn inner(&mut self, node: NodeId, is_operand: bool) -> Written {
        let kind = self.formula.kind(node);
        let (before, sign, after) = match *kind {
            Kind::Constant(value) => return self.put(&value.to_string()),
            Kind::Wildcard => return self.put("_"),
            Kind::Rest => return self.put("..."),
            Kind::Regex(ref text) => return self.put(&format!("re\"{text}\"")),
            Kind::DataVariable(variable) => return self.variable(variable),
            Kind::Label(ref text) => return self.put(&quote(text)),
            Kind::Action(ref terms) => return self.items("", terms, "|", ""),
            Kind::List(ref items) => return self.items("[", items, ", ", "]"),
            Kind::Val(condition) => return self.items("val(", &[condition], "", ")"),
            Kind::Term(ref name, ref arguments) => {
                let is_number = label::number(name).is_some_and(|number| number >= 0);
                let is_call = NEGATIONS.contains(&&**name) && arguments.len() == 1;
                self.put(&match () {
                    () if is_number => name.to_string(),
                    () if is_call && !negation::is_written(self.formula, node) => quote(name),
                    () => spelled(name),
                })?;
                return if arguments.is_empty() {
                    Ok(())
                } else {
                    self.items("(", arguments, ", ", ")")
                };
            }
            Kind::Not(_) => ("!", "", ""),
            Kind::Star(_) => ("", "", "*"),
            Kind::Plus(_) => ("", "", "+"),
            Kind::Junction(choice, _) => ("", pick(choice, " && ", " || "), ""),
            Kind::Implies(..) => ("", " => ", ""),
            Kind::Iff(..) => ("", " <=> ", ""),
            Kind::Sequence(_) => ("", " . ", ""),
            Kind::Equal(..) => ("", " == ", ""),
            Kind::Alternatives(_) | Kind::Arithmetic(Arithmetic::Add, ..) => ("", " + ", ""),
            Kind::Arithmetic(Arithmetic::Subtract, ..) => ("", " - ", ""),
            Kind::Arithmetic(Arithmetic::Multiply, ..) => ("", " * ", ""),
            Kind::Operation(operator, ref operands) => match operator {
                DataOperator::Less => ("", " < ", ""),
                DataOperator::AtMost => ("", " <= ", ""),
                DataOperator::Greater => ("", " > ", ""),
                DataOperator::AtLeast => ("", " >= ", ""),
                DataOperator::In => ("", " in ", ""),
                DataOperator::Cons => ("", " |> ", ""),
                DataOperator::Snoc => ("", " <| ", ""),
                DataOperator::Concat => ("", " ++ ", ""),
                DataOperator::Div => ("", " div ", ""),
                DataOperator::Mod => ("", " mod ", ""),
                DataOperator::Index => ("", " . ", ""),
                DataOperator::Length => ("♯", "", ""),
                _ => return self.operation(operator, operands),
            },
            _ => ("", "", ""),
        };
        let is_tight = self.normalises && !after.is_empty();
        self.enclosed(is_operand && !is_tight, |printer| {
            if let Kind::Quantifier(choice, variable, _) = *kind {
                printer.quantifier(choice, variable)?;
            }
            printer.put(before)?;
            printer
                .list(&kind.operands(), sign, |printer, operand| printer.inner(operand, true))?;
            printer.put(after)
        })
    }

    fn items(&mut self, open: &str, items: &[NodeId], separator: &str, close: &str) -> Written {
        self.put(open)?;
        self.list(items, separator, |printer, item| deeper(|| printer.inner(item, false)))?;
        self.put(close)
    }
}

fn pick(choice: Choice, all: &'static str, some: &'static str) -> &'static str {
    if choice == Choice::All { all } else { some }
}

/// The sorts of a file, in their order, each on a line.
fn declarations(formula: &Formula) -> String {
    let mut sorts: Vec<_> = formula.declarations.sorts.iter().collect();
    sorts.sort_by_key(|(_, (_, span))| span);
    let mut text = String::new();
    for (name, (definition, _)) in sorts {
        let definition = match definition {
            Definition::Alias(other) => spelled(other),
            Definition::Struct(constructors) => {
                let constructors = constructors.iter().map(|constructor| {
                    let arguments: Vec<_> =
                        constructor.arguments.iter().map(|it| spelled(it)).collect();
                    match arguments.join(", ") {
                        none if none.is_empty() => spelled(&constructor.name),
                        arguments => format!("{}({arguments})", spelled(&constructor.name)),
                    }
                });
                format!("struct {}", constructors.collect::<Vec<_>>().join(" | "))
            }
        };
        text.push_str(&format!("sort {} = {definition};\n", spelled(name)));
    }
    let mut functions: Vec<_> =
        formula.declarations.functions.iter().map(|it| spelled(it)).collect();
    functions.sort_unstable();
    if !functions.is_empty() {
        // None is used, so their names are all that counts.
        text.push_str(&format!("map {};\n", functions.join(", ")));
    }
    text
}
