//! Flattens a whole file: its assignments, constraints, definitions and specifications.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cycles::refuse_cycle;
use super::scope::{FlatTerm, Flattener, NameMeaning, ScopeId, SlotKind, Typed};
use super::specifications::FlatSpecification;
use crate::diagnostic::{Diagnostic, Place, Source, abridged};
use crate::smv::error::{SmvError, SmvReadError};
use crate::smv::syntax::{Item, Moment, PhraseForm, PhraseId, parse_file};
use crate::smv::system::{Assignment, SmvCondition, Type, VarId, VarRole};

/// Of processes times the variables that they assign.
const MOST_FRAMES: usize = 100_000_000;

/// Where each variable is assigned: at which moment, and in which process if that is `Next`.
type Assigned = FxHashMap<VarId, Vec<(Moment, usize, Place)>>;

/// One assignment of the text, in one instance.
#[derive(Clone, Copy)]
struct WrittenAssignment {
    moment: Moment,
    process: usize,
    target: PhraseId,
    value: PhraseId,
}

impl Flattener {
    /// Reads a file. Remarks on its text go to `notes`.
    pub fn read(
        source: &Arc<Source>,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<(Self, Vec<FlatSpecification>), SmvReadError> {
        let mut this = Self::default();
        let modules = parse_file(source, &mut this.phrases)?;
        let items = this.declare(&modules, notes)?;
        this.lower_definitions()?;
        let (mut assigned, mut stated) = (Assigned::default(), Vec::new());
        for (scope, item) in items {
            match *item {
                Item::Assign { moment, target, value } => {
                    let process = this.scopes[scope].process;
                    let (left, right) = (this.term(target, scope)?, this.term(value, scope)?);
                    this.assign(
                        &left,
                        &right,
                        WrittenAssignment { moment, process, target, value },
                        &mut assigned,
                    )?;
                }
                Item::Specification(ref specification) => stated.push((scope, specification)),
                _ => this.constrain(item, scope)?,
            }
        }
        this.frame_processes(&modules[0].name)?;
        let system = &this.system;
        refuse_cycle(system, system.plain.iter().chain(&system.initial), false)?;
        for process in &system.processes {
            refuse_cycle(system, process.next.iter(), true)?;
        }
        let specifications = this.specifications(stated)?;
        notes.extend(this.settle_style()?);
        Ok((this, specifications))
    }

    /// Checks every definition, used or not, and lists those that have one value in each state.
    fn lower_definitions(&mut self) -> Result<(), SmvReadError> {
        for slot in self.slots.indices() {
            let term = match self.slots[slot].meaning {
                _ if self.slots[slot].kind != SlotKind::Definition => continue,
                NameMeaning::Written(body, _) => self.meaning(slot, body)?,
                NameMeaning::Known(ref term) => term.clone(),
                _ => continue,
            };
            if let FlatTerm::Value(Typed { expr, ty }) = term
                && !self.system.expressions[expr].is_set
                && !self.system.expressions[expr].reads.step()
            {
                self.system.definitions.insert(self.slots[slot].name.clone(), (expr, ty));
            }
        }
        Ok(())
    }

    fn constrain(&mut self, item: &Item, scope: ScopeId) -> Result<(), SmvReadError> {
        if let Item::Justice(_) | Item::Compassion(..) = item {
            let kind = usize::from(matches!(item, Item::Compassion(..)));
            self.fairness_instances[kind].push(self.scopes[scope].name.clone());
        }
        let mut lower = |phrase, refusal: Option<(&'static str, bool)>| {
            let holds = self.boolean(phrase, scope)?;
            if let Some((context, inputs)) = refusal {
                self.refuse_reads(holds, inputs, context, phrase)?;
            }
            Ok::<_, SmvReadError>(self.condition(holds, phrase))
        };
        let fairness = Some(("a fairness constraint", false));
        let (condition, list) = match *item {
            Item::Init(phrase) => (lower(phrase, Some(("`INIT`", true)))?, &mut self.system.init),
            Item::Invar(phrase) => {
                (lower(phrase, Some(("`INVAR`", true)))?, &mut self.system.invar)
            }
            Item::Trans(phrase) => (lower(phrase, None)?, &mut self.system.trans),
            Item::Justice(phrase) => (lower(phrase, fairness)?, &mut self.system.justice),
            Item::Compassion(request, response) => {
                let pair = (lower(request, fairness)?, lower(response, fairness)?);
                self.system.compassion.push(pair);
                return Ok(());
            }
            _ => return Ok(()),
        };
        list.push(condition);
        Ok(())
    }

    fn assign(
        &mut self,
        left: &FlatTerm,
        right: &FlatTerm,
        written: WrittenAssignment,
        assigned: &mut Assigned,
    ) -> Result<(), SmvReadError> {
        let WrittenAssignment { moment, process, target, value } = written;
        self.spend(1, target)?;
        let (variable, mut current) = match *left {
            FlatTerm::Variable(variable, current) => (variable, current),
            FlatTerm::Array(_, ref elements) => {
                let mut pairs = elements.iter().zip(self.row(right, elements.len(), value)?);
                return pairs
                    .try_for_each(|(left, right)| self.assign(left, right, written, assigned));
            }
            _ => return self.error(target, self.not_a_variable(target)),
        };
        self.claim(variable, written, assigned)?;
        let values = self.as_values(right, value)?;
        if current.ty == Type::Boolean && values.ty == Type::Integer && !self.is_bit(values) {
            self.doubt(value, SmvError::mismatch(current.ty, values.ty));
        } else {
            self.comparable(current, values, value)?;
        }
        match moment {
            Moment::Always => self.of_state(values.expr, "a plain assignment", value)?,
            Moment::Initially => self.of_state(values.expr, "an `init` assignment", value)?,
            Moment::Next => current.expr = self.after_step(current.expr),
        }
        let place = self.place(value).clone();
        let (build, domain) =
            (&mut self.system.expressions, &self.system.variables[variable].domain);
        let failures = [build.fails(values.expr), build.escapes(values.expr, domain)];
        let (holds, fails) = (build.member(current.expr, values.expr), build.or(failures));
        let constraint = SmvCondition { holds, fails, place };
        let list = match moment {
            Moment::Always => &mut self.system.plain,
            Moment::Initially => &mut self.system.initial,
            Moment::Next => &mut self.system.processes[process].next,
        };
        list.push(Assignment { variable, value: values.expr, constraint });
        Ok(())
    }

    fn not_a_variable(&self, target: PhraseId) -> SmvError {
        let (what, help) = match self.phrases[target].form {
            PhraseForm::Index(..) => (
                "this element",
                "the index must be constant and within the array, and the array a variable",
            ),
            PhraseForm::Bits(..) => {
                ("a part of a word", "assign the whole word, and join its parts with `::`")
            }
            _ => ("this", "only a variable can be, or a parameter that stands for one"),
        };
        SmvError::NotAssignable { what, how: "", help }
    }

    /// Records that a variable is assigned, if it may be.
    fn claim(
        &self,
        variable: VarId,
        written: WrittenAssignment,
        assigned: &mut Assigned,
    ) -> Result<(), SmvReadError> {
        let WrittenAssignment { moment, process, target, .. } = written;
        let refusal =
            |what, how, help| self.error(target, SmvError::NotAssignable { what, how, help });
        match self.system.variables[variable].role {
            VarRole::Input => return refusal("an input", "", "constrain it in `TRANS`"),
            VarRole::Frozen if moment != Moment::Initially => {
                return refusal("a frozen variable", " but by `init`", "declare it under `VAR`");
            }
            _ => {}
        }
        let earlier = assigned.entry(variable).or_default();
        let clash = earlier.iter().find(|&&(other, owner, _)| match (moment, other) {
            (Moment::Next, Moment::Next) => owner == process,
            (Moment::Next, Moment::Initially) | (Moment::Initially, Moment::Next) => false,
            _ => true,
        });
        if let Some((.., first)) = clash {
            let name = abridged(&self.system.variables[variable].name).into();
            return self.error(target, SmvError::AssignedTwice { name, first: first.clone() });
        }
        earlier.push((moment, process, self.place(target).clone()));
        Ok(())
    }

    /// Says which variables each process leaves alone.
    fn frame_processes(&mut self, file: &Place) -> Result<(), SmvReadError> {
        let processes = &mut self.system.processes;
        let mut all =
            Vec::from_iter(processes.iter().flat_map(|it| &it.next).map(|it| it.variable));
        all.sort_unstable();
        all.dedup();
        if all.len() * processes.len() > MOST_FRAMES {
            let what = "pairs of a process and a variable";
            return Err(SmvError::TooMany { what, most: MOST_FRAMES }.at(file));
        }
        for process in processes {
            let own = FxHashSet::from_iter(process.next.iter().map(|it| it.variable));
            process.keeps = all.iter().copied().filter(|it| !own.contains(it)).collect();
        }
        Ok(())
    }
}
