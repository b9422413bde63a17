//! Turns specifications into properties, whose propositions and actions name atoms of the system.
//!
//! An atom is a part without temporal operators. A small one is split at its connectives, so that
//! explanations and vacuity can speak of its parts, unless one part guards another against failure.
//! Bounded operators of CTL and of the past are unrolled.

use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::{Flattener, ROOT, ScopeId};
use crate::diagnostic::{Place, Span, abridged};
use crate::file::Format;
use crate::formula::{Choice, Formula, Kind, NodeId, Path, Property, Tense};
use crate::smv::error::{SmvError, SmvReadError};
use crate::smv::syntax::{
    Infix, PhraseForm, PhraseId, Stated, StatedClaim, Temporal, Window, parse_atom,
};
use crate::smv::system::{ExprId, SmvCondition, Type};
use crate::stack::deeper;

const LARGEST_SPLIT: usize = 32;
const LARGEST_FORMULA: usize = 1_000_000;

#[derive(Clone, Debug)]
pub enum SmvQuestion {
    /// It is asked of the initial states that have a fair path, even if it has no CTL operator.
    Ctl(Property),
    Ltl(Property),
    /// The condition may speak of a step. The property says the same, as `[true*]p`.
    Invariant(SmvCondition, Property),
    /// The length of the shortest or longest path between two sets of states, given in CTL.
    Compute {
        longest: bool,
        from: Property,
        to: Property,
    },
    Psl,
}

/// A specification of the file, for one instance.
#[derive(Clone, Debug)]
pub struct FlatSpecification {
    /// After `NAME`, with the instance's name before it.
    pub name: Option<String>,
    /// Empty for `main`.
    pub instance: String,
    pub place: Place,
    pub question: SmvQuestion,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum SpecificationLogic {
    Ctl,
    Ltl,
    Invariant,
}

struct PropertyWriter<'a> {
    flattener: &'a mut Flattener,
    formula: Formula,
    scope: ScopeId,
    logic: SpecificationLogic,
}

impl Flattener {
    /// In the order of the text, and for each in the order of the instances.
    pub(super) fn specifications(
        &mut self,
        mut stated: Vec<(ScopeId, &Stated)>,
    ) -> Result<Vec<FlatSpecification>, SmvReadError> {
        stated.sort_by_key(|(scope, stated)| (stated.place.span, *scope));
        let (mut specifications, mut names) = (Vec::new(), FxHashMap::default());
        for (mut scope, Stated { name, claim, context, place }) in stated {
            let full_name = name.as_ref().map(|name| self.scopes[scope].full_name(name.text()));
            if let (Some(name), Some(place)) = (&full_name, name)
                && let Some(first) = names.insert(name.clone(), place.clone())
            {
                return Err(
                    SmvError::DeclaredTwice { name: abridged(name).into(), first }.at(place)
                );
            }
            if let Some(context) = *context {
                let instance = self.term(context, scope)?;
                scope = self.as_scope(&instance, context)?;
            }
            let question = match *claim {
                StatedClaim::Ctl(phrase) => {
                    SmvQuestion::Ctl(self.property(phrase, scope, SpecificationLogic::Ctl)?)
                }
                StatedClaim::Ltl(phrase) => {
                    SmvQuestion::Ltl(self.property(phrase, scope, SpecificationLogic::Ltl)?)
                }
                StatedClaim::Invariant(phrase) => {
                    let holds = self.invariant(phrase, scope)?;
                    let property = self.property(phrase, scope, SpecificationLogic::Invariant)?;
                    let condition = self.condition(holds, phrase);
                    self.system.name_atom(&self.scopes[scope].name, condition.clone());
                    SmvQuestion::Invariant(condition, property)
                }
                StatedClaim::Compute { longest, from, to } => SmvQuestion::Compute {
                    longest,
                    from: self.property(from, scope, SpecificationLogic::Ctl)?,
                    to: self.property(to, scope, SpecificationLogic::Ctl)?,
                },
                StatedClaim::Psl => SmvQuestion::Psl,
            };
            let instance = self.scopes[scope].name.clone();
            specifications.push(FlatSpecification {
                name: full_name,
                instance,
                place: place.clone(),
                question,
            });
        }
        Ok(specifications)
    }

    /// With an input or `next` in its text, an invariant speaks of steps, so a dead end passes it.
    fn invariant(&mut self, phrase: PhraseId, scope: ScopeId) -> Result<ExprId, SmvReadError> {
        let before = self.steps_met;
        let holds = self.boolean(phrase, scope)?;
        Ok(if self.steps_met > before { self.build().on_step(holds) } else { holds })
    }

    fn property(
        &mut self,
        phrase: PhraseId,
        scope: ScopeId,
        logic: SpecificationLogic,
    ) -> Result<Property, SmvReadError> {
        let Place { source, span } = self.place(phrase).clone();
        let formula = Formula::new(
            source,
            if logic == SpecificationLogic::Ctl { Format::Ctl } else { Format::Mu },
        );
        let mut writer = PropertyWriter { flattener: self, formula, scope, logic };
        let root = match logic {
            SpecificationLogic::Ctl => writer.formula(phrase)?,
            SpecificationLogic::Ltl => {
                let path = writer.formula(phrase)?;
                writer.formula.add(Kind::Paths(Choice::All, path), span)
            }
            SpecificationLogic::Invariant => writer.invariant(phrase)?,
        };
        let formula = Formula { root, ..writer.formula };
        Ok(Property::from_formula(formula).expect("it has no variable that could be negated"))
    }

    /// Reads the text at `place` as the atom `name` of a property outside the file. Only an action
    /// may speak of a step.
    pub fn bind(&mut self, name: &str, place: &Place, is_action: bool) -> Result<(), SmvReadError> {
        let mut dashed = FxHashSet::default();
        if place.text().contains('-') {
            dashed.extend(self.declared_names().filter(|it| it.contains('-')).map(str::to_owned));
        }
        let phrase = parse_atom(place, &mut self.phrases, |name| dashed.contains(name))?;
        let style = self.style.clone();
        self.mentioned.clear();
        let holds = self.boolean(phrase, ROOT).and_then(|holds| self.settle_style().map(|_| holds));
        self.style = style;
        let holds = holds?;
        if is_action {
            self.system.actions.insert(name.into());
        } else {
            self.of_state(holds, "a state formula", phrase)?;
        }
        let condition = self.condition(holds, phrase);
        self.system.atoms.insert(name.into(), condition);
        self.note_mentions(name);
        Ok(())
    }

    fn note_mentions(&mut self, atom: &str) {
        let names = self.mentioned.drain(..).map(|slot| self.slots[slot].name.clone());
        self.system.mentions.insert(atom.into(), names.collect());
    }
}

impl PropertyWriter<'_> {
    fn add(&mut self, kind: Kind, span: Span) -> NodeId {
        self.formula.add(kind, span)
    }

    fn span(&self, phrase: PhraseId) -> Span {
        self.flattener.place(phrase).span
    }

    /// `[true*]p`, or for a condition on steps `[true*][!p]false`.
    fn invariant(&mut self, phrase: PhraseId) -> Result<NodeId, SmvReadError> {
        self.flattener.mentioned.clear();
        let (span, holds) = (self.span(phrase), self.flattener.invariant(phrase, self.scope)?);
        let any = self.add(Kind::Constant(true), span);
        let always = self.add(Kind::Star(any), span);
        let body = if self.flattener.system.expressions[holds].reads.step() {
            let name = self.name_atom(phrase, holds);
            let meets = self.add(Kind::Label(name), span);
            let (breaks, never) =
                (self.add(Kind::Not(meets), span), self.add(Kind::Constant(false), span));
            self.add(Kind::Modality(Choice::All, breaks, never), span)
        } else {
            self.formula(phrase)?
        };
        Ok(self.add(Kind::Modality(Choice::All, always, body), span))
    }

    fn formula(&mut self, phrase: PhraseId) -> Result<NodeId, SmvReadError> {
        self.flattener.spend(1, phrase)?;
        if self.formula.nodes.len() > LARGEST_FORMULA {
            let what = "operators in one specification, once its bounds are unrolled";
            return self.flattener.error(phrase, SmvError::TooMany { what, most: LARGEST_FORMULA });
        }
        let span = self.span(phrase);
        let form = self.flattener.phrases[phrase].form.clone();
        if !self.flattener.phrases[phrase].is_temporal {
            self.flattener.mentioned.clear();
            let holds = self.flattener.boolean(phrase, self.scope)?;
            if !self.splits(phrase, holds)? {
                return self.atom(phrase, holds);
            }
        }
        let kind = deeper(|| {
            Ok::<_, SmvReadError>(match form {
                PhraseForm::Not(a) => Kind::Not(self.formula(a)?),
                PhraseForm::Junction(choice, all) => Kind::Junction(
                    choice,
                    all.iter().map(|&a| self.formula(a)).collect::<Result<_, _>>()?,
                ),
                PhraseForm::Infix(Infix::Implies, a, b) => {
                    Kind::Implies(self.formula(a)?, self.formula(b)?)
                }
                PhraseForm::Infix(infix @ (Infix::Iff | Infix::Xor), a, b) => {
                    let iff = Kind::Iff(self.formula(a)?, self.formula(b)?);
                    if infix == Infix::Iff { iff } else { Kind::Not(self.add(iff, span)) }
                }
                PhraseForm::Temporal(temporal) => self.temporal(phrase, temporal)?,
                // Lowering finds the temporal operator that is out of place.
                _ => Kind::Constant(self.flattener.boolean(phrase, self.scope)? == ExprId::TRUE),
            })
        })?;
        Ok(self.add(kind, span))
    }

    /// Whether a part without temporal operators is to be split at its outermost connective.
    fn splits(&mut self, phrase: PhraseId, holds: ExprId) -> Result<bool, SmvReadError> {
        let phrases = &self.flattener.phrases;
        let is_connective = |phrase: PhraseId| {
            matches!(
                phrases[phrase].form,
                PhraseForm::Not(_)
                    | PhraseForm::Junction(..)
                    | PhraseForm::Infix(Infix::Implies | Infix::Iff | Infix::Xor, ..)
            )
        };
        let (mut parts, mut done) = (vec![phrase], 0);
        while done < parts.len() && parts.len() <= LARGEST_SPLIT {
            if is_connective(parts[done]) {
                parts.extend(phrases[parts[done]].form.operands());
            }
            done += 1;
        }
        let reads = self.flattener.system.expressions[holds].reads;
        if parts.len() == 1 || parts.len() > LARGEST_SPLIT || reads.failure || reads.step() {
            return Ok(false);
        }
        // Folding may have dropped an operand that cannot stand alone.
        for operand in phrases[phrase].form.operands() {
            let value = self.flattener.single(operand, self.scope)?;
            let reads = self.flattener.system.expressions[value.expr].reads;
            if reads.failure || reads.step() || matches!(value.ty, Type::Word { .. }) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn atom(&mut self, phrase: PhraseId, holds: ExprId) -> Result<NodeId, SmvReadError> {
        let span = self.span(phrase);
        if self.logic == SpecificationLogic::Ctl {
            self.flattener.of_state(holds, "CTL", phrase)?;
        }
        let kind = if matches!(self.flattener.phrases[phrase].form, PhraseForm::Constant(..)) {
            Kind::Constant(holds == ExprId::TRUE)
        } else if self.flattener.system.expressions[holds].reads.step() {
            let name = self.name_atom(phrase, holds);
            Kind::Step(self.add(Kind::Label(name), span))
        } else {
            Kind::Proposition(self.name_atom(phrase, holds))
        };
        Ok(self.add(kind, span))
    }

    fn name_atom(&mut self, phrase: PhraseId, holds: ExprId) -> Box<str> {
        let flattener = &mut *self.flattener;
        let condition = flattener.condition(holds, phrase);
        let name = flattener.system.name_atom(&flattener.scopes[self.scope].name, condition);
        flattener.note_mentions(&name);
        name.into()
    }

    fn temporal(&mut self, phrase: PhraseId, temporal: Temporal) -> Result<Kind, SmvReadError> {
        let is_ctl = matches!(temporal, Temporal::Ctl(..) | Temporal::CtlUntil(..));
        if self.logic != if is_ctl { SpecificationLogic::Ctl } else { SpecificationLogic::Ltl } {
            let what = if is_ctl { "an operator of CTL" } else { "an operator of LTL" };
            let help = "`SPEC` takes CTL and `LTLSPEC` takes LTL; a property outside the file may mix them";
            return self.flattener.error(phrase, SmvError::Misplaced { what, help });
        }
        let (span, some) =
            (self.span(phrase), |tense| matches!(tense, Tense::Finally | Tense::Once));
        let among = |tense| if some(tense) { Choice::Some } else { Choice::All };
        let next = |choice| move |after| Kind::Ctl(choice, Path::Next(after));
        Ok(match temporal {
            Temporal::Ctl(choice, Tense::Next, _, a) => {
                Kind::Ctl(choice, Path::Next(self.formula(a)?))
            }
            Temporal::Ctl(choice, Tense::Finally, None, a) => {
                Kind::Ctl(choice, Path::Finally(self.formula(a)?))
            }
            Temporal::Ctl(choice, _, None, a) => {
                Kind::Ctl(choice, Path::Globally(self.formula(a)?))
            }
            Temporal::CtlUntil(choice, None, a, b) => {
                Kind::Ctl(choice, Path::Until(self.formula(a)?, self.formula(b)?))
            }
            Temporal::Ctl(choice, tense, Some(window), a) => {
                self.unroll(window, among(tense), None, a, &next(choice), span)?
            }
            Temporal::CtlUntil(choice, Some(window), a, b) => {
                self.unroll(window, Choice::Some, Some(a), b, &next(choice), span)?
            }
            Temporal::Ltl(tense, None, a) => Kind::Unary(tense, self.formula(a)?),
            Temporal::Ltl(tense @ (Tense::Finally | Tense::Globally), Some(window), a) => {
                Kind::Bounded(among(tense), window, self.formula(a)?)
            }
            Temporal::Ltl(tense, Some(window), a) => {
                let back = |before| Kind::Unary(Tense::Yesterday, before);
                self.unroll(window, among(tense), None, a, &back, span)?
            }
            Temporal::LtlLink(link, a, b) => Kind::Binary(link, self.formula(a)?, self.formula(b)?),
        })
    }

    /// `goal` at some or all steps of the window, and `before` at every step before that.
    fn unroll(
        &mut self,
        [first, last]: Window,
        among: Choice,
        before: Option<PhraseId>,
        goal: PhraseId,
        step: &dyn Fn(NodeId) -> Kind,
        span: Span,
    ) -> Result<Kind, SmvReadError> {
        if last as usize > LARGEST_FORMULA {
            let error =
                SmvError::TooMany { what: "steps in a bounded operator", most: LARGEST_FORMULA };
            return Err(error.at(&self.formula.source.place(span)));
        }
        self.flattener.spend(last as usize, goal)?;
        let mut rest = self.formula(goal)?;
        for now in (0..last).rev() {
            rest = self.add(step(rest), span);
            if let Some(before) = before {
                let before = self.formula(before)?;
                rest = self.add(Kind::Junction(Choice::All, vec![before, rest]), span);
            }
            if now >= first {
                let goal = self.formula(goal)?;
                rest = self.add(Kind::Junction(among, vec![goal, rest]), span);
            }
        }
        // The caller adds the outermost node, which is the last one.
        Ok(self.formula.nodes.pop().expect("the goal is there").kind)
    }
}
