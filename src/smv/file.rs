//! An SMV file, read: its system, its specifications, and the means to read more atoms against it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::error::{SmvError, SmvReadError};
use super::flatten::{FlatSpecification, Flattener, SmvQuestion};
use super::syntax::one_line;
use super::system::{SmvCondition, System};
use crate::diagnostic::{Diagnostic, Place, Source, Span};
use crate::file::Format;
use crate::formula::{Choice, Formula, Kind, NodeId, ParseError, Property, Tense};

const MOST_INDEPENDENT_REQUESTS: usize = 3;

#[derive(Clone, Debug)]
pub struct SmvFile {
    flattener: Flattener,
    pub specifications: Vec<FlatSpecification>,
    /// The fairness constraints, in the forms that `--fair` takes. Each has a text of its own, by
    /// which explanations tell it from the property.
    pub justice: Vec<Property>,
    pub compassion: Vec<Property>,
    /// Notes and warnings on its text.
    pub remarks: Vec<Diagnostic>,
}

impl SmvFile {
    pub fn read(source: &Arc<Source>) -> Result<Self, SmvReadError> {
        let mut remarks = Vec::new();
        let (mut flattener, specifications) = Flattener::read(source, &mut remarks)?;
        let Flattener { system, fairness_instances: [of_justice, of_compassion], .. } =
            &mut flattener;
        let justice =
            system.justice.clone().into_iter().zip(&*of_justice).map(|(condition, instance)| {
                let text = qualified(&condition, instance);
                let (span, mut formula) = (
                    Span::new(0, text.len()),
                    Formula::new(Source::new(&source.name, text), Format::Mu),
                );
                formula.root = atom(system, &mut formula, instance, condition, span);
                closed(formula)
            });
        let justice = justice.collect();
        let compassion = strong_fairness(system, of_compassion, source);
        Ok(Self { flattener, specifications, justice, compassion, remarks })
    }

    /// With the atoms of all specifications, and of all properties that were bound.
    pub fn system(&self) -> &System {
        &self.flattener.system
    }

    /// Gives the first condition of each `COMPASSION` a hidden variable, if many that speak of steps
    /// can hold at once. An automaton would have to tell every set of those apart.
    pub fn remember_requests(&mut self) {
        let Flattener { system, fairness_instances: [_, instances], .. } = &mut self.flattener;
        if system.independent_requests() > MOST_INDEPENDENT_REQUESTS {
            system.remember_requests();
            let source = Arc::clone(&system.compassion[0].0.place.source);
            self.compassion = strong_fairness(system, instances, &source);
        }
    }

    /// The names that a formula would not read as one word by itself.
    pub fn unusual_names(&self) -> Vec<&str> {
        self.flattener.declared_names().filter(|name| name.contains(['-', '#', '$'])).collect()
    }

    /// The property as it reads where the names with `-`, `#` and `$` are known.
    pub fn reread(&self, property: &Property) -> Result<Property, ParseError> {
        let (Formula { source, format, root, .. }, names) =
            (property.formula(), self.unusual_names());
        if !names.iter().any(|name| source.text.contains(name)) {
            return Ok(property.clone());
        }
        let whole = Property::parse_with_names(source, *format, &names)?;
        let is_same = |it: &Property| {
            *root != property.root() && it.place().span.start == property.place().span.start
        };
        Ok(whole.members().into_iter().find(is_same).unwrap_or(whole))
    }

    /// Reads the propositions and actions of a property outside the file as expressions.
    pub fn bind(&mut self, property: &Property) -> Result<(), SmvReadError> {
        let formula = property.formula();
        for node in formula.parts(property.root()) {
            let Some((name, is_action)) = atom_name(formula, node) else {
                if matches!(formula.kind(node), Kind::Action(_) | Kind::Regex(_)) {
                    let what = "an action with arguments, parts or a pattern";
                    let help = "an action is an expression over the inputs, in quotes unless it is one word";
                    return Err(SmvError::Misplaced { what, help }.at(&formula.place(node)));
                }
                continue;
            };
            let mut place = formula.place(node);
            let text = place.text();
            if text.starts_with('"')
                && !self
                    .flattener
                    .declared_names()
                    .any(|it| text.starts_with(it) && it.starts_with('"'))
            {
                place = unquoted(place, name);
            }
            self.flattener.bind(name, &place, is_action)?;
        }
        Ok(())
    }

    /// The system with only the atoms of these properties and of its fairness constraints. An
    /// invariant among them is an atom as a whole too.
    pub fn system_for<'a>(
        &'a self,
        properties: impl IntoIterator<Item = &'a Property>,
    ) -> Arc<System> {
        let (mut needed, mut wholes) = (FxHashSet::default(), FxHashSet::default());
        for property in properties.into_iter().chain(&self.justice).chain(&self.compassion) {
            let formula = property.formula();
            let atoms = formula.parts(property.root()).filter_map(|node| atom_name(formula, node));
            needed.extend(atoms.map(|(name, _)| name));
            wholes.insert(property.place().span);
        }
        let invariants = self.specifications.iter().filter_map(|it| match &it.question {
            SmvQuestion::Invariant(condition, _) if wholes.contains(&it.place.span) => {
                Some(condition.holds)
            }
            _ => None,
        });
        let invariants = FxHashSet::from_iter(invariants);
        let atoms = self.system().atoms.iter().filter(|(_, atom)| invariants.contains(&atom.holds));
        needed.extend(atoms.map(|(name, _)| name.as_str()));
        let mut system = self.system().clone();
        system.atoms.retain(|name, _| needed.contains(name.as_str()));
        system.actions.retain(|name| needed.contains(name.as_str()));
        Arc::new(system)
    }
}

/// The `COMPASSION` constraints, in the form that `--fair` takes.
fn strong_fairness(system: &mut System, instances: &[String], source: &Source) -> Vec<Property> {
    let compassion =
        system.compassion.clone().into_iter().zip(instances).map(|(pair, instance)| {
            let [request, response] = [&pair.0, &pair.1].map(|it| qualified(it, instance));
            let text = format!("{request}, {response}");
            let spans = [Span::new(0, request.len()), Span::new(request.len() + 2, text.len())];
            let mut formula = Formula::new(Source::new(&source.name, text), Format::Mu);
            let [request, response] =
                [(pair.0, spans[0]), (pair.1, spans[1])].map(|(condition, span)| {
                    let now = atom(system, &mut formula, instance, condition, span);
                    let later = formula.add(Kind::Unary(Tense::Finally, now), span);
                    formula.add(Kind::Unary(Tense::Globally, later), span)
                });
            let span = spans[0].to(spans[1]);
            let strong = formula.add(Kind::Implies(request, response), span);
            formula.root = formula.add(Kind::Paths(Choice::All, strong), span);
            closed(formula)
        });
    compassion.collect()
}

/// The name of the atom that a node is, and whether it is an action.
fn atom_name(formula: &Formula, node: NodeId) -> Option<(&str, bool)> {
    match formula.kind(node) {
        Kind::Proposition(name) => Some((name, false)),
        Kind::Label(name) => Some((name, true)),
        Kind::Action(terms) if terms.len() == 1 => match formula.kind(terms[0]) {
            Kind::Term(name, arguments) if arguments.is_empty() => Some((name, true)),
            _ => None,
        },
        _ => None,
    }
}

/// The place between the quotes, or if there are escapes, a text of its own.
fn unquoted(place: Place, content: &str) -> Place {
    let Span { start, end } = place.span;
    if place.text().strip_prefix('"').and_then(|it| it.strip_suffix('"')) == Some(content) {
        return Place { span: Span { start: start + 1, end: end - 1 }, ..place };
    }
    Source::new(&place.source.name, content).place(Span::new(0, content.len()))
}

/// The text of a constraint as seen from `main`, which is how explanations quote it.
fn qualified(constraint: &SmvCondition, instance: &str) -> String {
    let text = one_line(constraint.place.text());
    match text.as_str() {
        _ if instance.is_empty() => text,
        "running" => format!("{instance}.running"),
        _ => format!("{text} IN {instance}"),
    }
}

fn atom(
    system: &mut System,
    formula: &mut Formula,
    instance: &str,
    condition: SmvCondition,
    span: Span,
) -> NodeId {
    let is_step = system.expressions[condition.holds].reads.step();
    let name = system.name_atom(instance, condition).into();
    let kind = if is_step {
        Kind::Step(formula.add(Kind::Label(name), span))
    } else {
        Kind::Proposition(name)
    };
    formula.add(kind, span)
}

fn closed(formula: Formula) -> Property {
    Property::from_formula(formula).expect("it has no variable that could be negated")
}
