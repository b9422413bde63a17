//! Lays out the tree of instances, and declares their names.
//!
//! All names are declared before any expression is read, since a name may be used before it stands.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::scope::{
    FlatTerm, Flattener, NameMeaning, NameSlot, ROOT, Scope, ScopeId, SlotId, SlotKind, Typed,
};
use crate::diagnostic::{Diagnostic, Place, abridged, counted, nearest};
use crate::smv::error::{SmvError, SmvReadError};
use crate::smv::syntax::{Element, Item, Module, PhraseForm, PhraseId, VarDeclaration};
use crate::smv::system::{Domain, ExprId, Process, Type, Value, Var, VarRole};
use crate::stack::deeper;

const MOST_INSTANCES: usize = 100_000;
const DEEPEST_INSTANCE: usize = 1_000;
const MOST_CONSTRAINTS: usize = 4_000_000;
/// Of the full names of all that is declared.
const MOST_NAME_BYTES: usize = 500_000_000;

pub const SELECTOR: &str = "_process_selector_";

/// The instances of a file, while they are laid out.
struct Instantiation<'a> {
    modules: IndexMap<&'a str, &'a Module>,
    /// The modules that are being instantiated, the outermost first.
    open: Vec<&'a str>,
    /// All but instances and `ISA`, depth first.
    items: Vec<(ScopeId, &'a Item)>,
    variables: Vec<(SlotId, ScopeId, &'a VarDeclaration)>,
    processes: Vec<(ScopeId, Place)>,
    instances: usize,
}

impl Flattener {
    /// Declares everything, and returns each item with its instance.
    pub(super) fn declare<'a>(
        &mut self,
        modules: &'a [Module],
        notes: &mut Vec<Diagnostic>,
    ) -> Result<Vec<(ScopeId, &'a Item)>, SmvReadError> {
        let mut by_name = IndexMap::new();
        for module in modules {
            if let Some(first) = by_name.insert(module.name.text(), module) {
                let (name, first) = (abridged(module.name.text()).into(), first.name.clone());
                return Err(SmvError::DeclaredTwice { name, first }.at(&module.name));
            }
        }
        let root = root(modules, notes)?;
        let mut layout = Instantiation {
            modules: by_name,
            open: Vec::new(),
            items: Vec::new(),
            variables: Vec::new(),
            processes: vec![(ROOT, root.name.clone())],
            instances: 0,
        };
        self.scopes.push(Scope { name: String::new(), members: IndexMap::default(), process: 0 });
        self.paste(&root.name, &[], ROOT, ROOT, &mut layout)?;
        // These may reach into instances that are declared later.
        for &(scope, item) in &layout.items {
            if let Item::Define { name, body } = *item
                && !matches!(self.phrases[name].form, PhraseForm::Name)
            {
                self.define(name, body, scope)?;
            }
        }
        self.declare_processes(&layout.processes);
        for (slot, scope, declaration) in layout.variables {
            self.slots[slot].speaks_of_step = declaration.role == VarRole::Input;
            self.slots[slot].meaning =
                NameMeaning::Known(self.typed_variable(slot, scope, declaration)?);
        }
        Ok(layout.items)
    }

    fn define(
        &mut self,
        name: PhraseId,
        body: PhraseId,
        scope: ScopeId,
    ) -> Result<(), SmvReadError> {
        let meaning = NameMeaning::Written(body, scope);
        self.declare_path(name, scope, SlotKind::Definition, meaning).map(drop)
    }

    /// Declares in `scope` all that the module of this name holds.
    fn paste<'a>(
        &mut self,
        name: &Place,
        arguments: &[PhraseId],
        caller: ScopeId,
        scope: ScopeId,
        layout: &mut Instantiation<'a>,
    ) -> Result<(), SmvReadError> {
        let module = layout.enter(name, arguments.len())?;
        for (parameter, &argument) in module.parameters.iter().zip(arguments) {
            let meaning = NameMeaning::Written(argument, caller);
            self.add_slot(scope, parameter.text(), SlotKind::Parameter, meaning, parameter)?;
        }
        for item in &module.items {
            match item {
                Item::Isa(base) => deeper(|| self.paste(base, &[], scope, scope, layout))?,
                Item::Symbol(symbol) => drop(self.system.symbols.insert(symbol.text().into())),
                Item::Variable(declaration) => self.declare_variable(declaration, scope, layout)?,
                &Item::Define { name, body }
                    if matches!(self.phrases[name].form, PhraseForm::Name) =>
                {
                    self.define(name, body, scope)?;
                }
                _ => layout.items.push((scope, item)),
            }
        }
        if layout.items.len() > MOST_CONSTRAINTS {
            return Err(SmvError::TooMany { what: "constraints", most: MOST_CONSTRAINTS }.at(name));
        }
        layout.open.pop();
        Ok(())
    }

    fn declare_variable<'a>(
        &mut self,
        declaration: &'a VarDeclaration,
        scope: ScopeId,
        layout: &mut Instantiation<'a>,
    ) -> Result<(), SmvReadError> {
        let VarDeclaration { name, role, ref dimensions, ref element } = *declaration;
        let Element::Instance { module, arguments, is_process } = element else {
            if let Element::Values(values) = *element
                && let PhraseForm::Set(members) = &self.phrases[values].form
            {
                self.work += members.len();
                let members = members.iter().map(|&member| &self.phrases[member]);
                let names = members.filter(|member| matches!(member.form, PhraseForm::Name));
                self.system.symbols.extend(names.map(|member| member.place.text().to_owned()));
            }
            let slot = self.declare_path(name, scope, SlotKind::Variable, NameMeaning::Untyped)?;
            layout.variables.push((slot, scope, declaration));
            return Ok(());
        };
        if layout.modules.contains_key(module.text()) {
            if role != VarRole::State {
                let help = "declare it under `VAR`";
                return Err(SmvError::Misplaced { what: "an instance", help }.at(module));
            } else if !dimensions.is_empty() {
                let help = "declare them one by one, as in `p[0] : m; p[1] : m;`";
                return Err(
                    SmvError::Unsupported { what: "arrays of instances are", help }.at(module)
                );
            }
        }
        let slot = self.declare_path(name, scope, SlotKind::Instance, NameMeaning::Untyped)?;
        let instance = self.open_scope(slot, self.scopes[scope].process);
        if *is_process {
            self.scopes[instance].process = layout.processes.len();
            layout.processes.push((instance, self.place(name).clone()));
        }
        deeper(|| self.paste(module, arguments, scope, instance, layout))
    }

    fn open_scope(&mut self, slot: SlotId, process: usize) -> ScopeId {
        let name = self.slots[slot].name.clone();
        let scope = self.scopes.push(Scope { name, members: IndexMap::default(), process });
        self.slots[slot].meaning = NameMeaning::Known(FlatTerm::Scope(scope));
        scope
    }

    fn add_slot(
        &mut self,
        scope: ScopeId,
        key: &str,
        kind: SlotKind,
        meaning: NameMeaning,
        place: &Place,
    ) -> Result<SlotId, SmvReadError> {
        let name = self.scopes[scope].full_name(key);
        if let Some(&first) = self.scopes[scope].members.get(key) {
            let (name, first) = (abridged(&name).into(), self.slots[first].place.clone());
            return Err(SmvError::DeclaredTwice { name, first }.at(place));
        }
        self.count_name(&name, place)?;
        let slot = self.slots.push(NameSlot {
            name,
            kind,
            meaning,
            speaks_of_step: false,
            place: place.clone(),
        });
        self.scopes[scope].members.insert(key.into(), slot);
        Ok(slot)
    }

    pub(super) fn count_name(&mut self, name: &str, place: &Place) -> Result<(), SmvReadError> {
        self.name_bytes += name.len() + size_of::<NameSlot>();
        if self.name_bytes > MOST_NAME_BYTES {
            return Err(
                SmvError::TooMany { what: "bytes of names", most: MOST_NAME_BYTES }.at(place)
            );
        }
        Ok(())
    }

    /// Declares a name, which may have dots and indices.
    fn declare_path(
        &mut self,
        path: PhraseId,
        scope: ScopeId,
        kind: SlotKind,
        meaning: NameMeaning,
    ) -> Result<SlotId, SmvReadError> {
        let (owner, key) = self.owner_and_key(path, scope)?;
        self.add_slot(owner, &key, kind, meaning, &self.place(path).clone())
    }

    /// The scope that holds the last part of a path, which is made if need be, and that part.
    fn owner_and_key(
        &mut self,
        path: PhraseId,
        scope: ScopeId,
    ) -> Result<(ScopeId, String), SmvReadError> {
        let (base, key) = match self.phrases[path].form {
            PhraseForm::Name => return Ok((scope, self.place(path).text().into())),
            PhraseForm::Member(base, member) => (base, self.place(member).text().into()),
            PhraseForm::Index(base, index) => (base, format!("[{}]", self.constant(index, scope)?)),
            _ => return self.error(path, SmvError::mismatch("a name", "a selection of bits")),
        };
        let (outer, base_key) = deeper(|| self.owner_and_key(base, scope))?;
        let owner = match self.scopes[outer].members.get(&base_key) {
            None if base_key == "self" => scope,
            None => {
                let place = self.place(base).clone();
                let slot = self.add_slot(
                    outer,
                    &base_key,
                    SlotKind::Instance,
                    NameMeaning::Untyped,
                    &place,
                )?;
                self.open_scope(slot, self.scopes[outer].process)
            }
            Some(&slot) if self.slots[slot].kind == SlotKind::Variable => {
                return self.error(base, SmvError::mismatch("an instance", "a variable"));
            }
            Some(&slot) => {
                let term = self.meaning(slot, base)?;
                self.as_scope(&term, base)?
            }
        };
        Ok((owner, key))
    }

    /// Lists the processes, and if there are several, declares the selector and each `running`.
    fn declare_processes(&mut self, processes: &[(ScopeId, Place)]) {
        let selector = (processes.len() > 1).then(|| {
            let domain = Domain::Range(0, processes.len() as Value - 1);
            let (name, place) = (SELECTOR.into(), processes[0].1.clone());
            let selector = Var { name, role: VarRole::Input, ty: Type::Integer, domain, place };
            let expr =
                self.system.expressions.variable(self.system.variables.next_idx(), &selector);
            self.system.selector = Some(self.system.variables.push(selector));
            self.predefine(ROOT, SELECTOR, Typed { expr, ty: Type::Integer }, &processes[0].1);
            expr
        });
        for (index, (scope, place)) in processes.iter().enumerate() {
            let running = selector.map_or(ExprId::TRUE, |selector| {
                let index = self.build().integer(index as Value);
                let expr = self.build().equal(selector, index);
                self.predefine(*scope, "running", Typed { expr, ty: Type::Boolean }, place);
                expr
            });
            let name = if index == 0 { "main".into() } else { self.scopes[*scope].name.clone() };
            self.system.processes.push(Process { name, running, next: vec![], keeps: vec![] });
        }
    }

    /// The user's own declaration of the name comes first.
    fn predefine(&mut self, scope: ScopeId, key: &str, value: Typed, place: &Place) {
        let meaning = NameMeaning::Known(FlatTerm::Value(value));
        if let Ok(slot) = self.add_slot(scope, key, SlotKind::Definition, meaning, place) {
            self.slots[slot].speaks_of_step = true;
        }
    }
}

impl<'a> Instantiation<'a> {
    /// The module of this name, if it may be instantiated here with so many arguments.
    fn enter(&mut self, place: &Place, given: usize) -> Result<&'a Module, SmvReadError> {
        let name = || abridged(place.text()).into_owned();
        let too_many = |what, most| Err(SmvError::TooMany { what, most }.at(place));
        let Some((&key, &module)) = self.modules.get_key_value(place.text()) else {
            let what = match place.text() {
                "integer" | "Integer" => "nuXmv's unbounded type `integer` is",
                "real" | "Real" => "nuXmv's type `real` is",
                "clock" | "continuous" => "nuXmv's clocks are",
                other => {
                    let known = self.modules.keys().copied().chain(["boolean"]);
                    let nearest = nearest(other, known).map(str::to_owned);
                    return Err(SmvError::UnknownModule { name: name(), nearest }.at(place));
                }
            };
            let help = "give the variable a finite type, such as `0..255`";
            return Err(SmvError::Unsupported { what, help }.at(place));
        };
        self.instances += 1;
        if let Some(first) = self.open.iter().position(|&open| open == key) {
            let names = self.open[first..].iter().chain([&key]).map(|it| abridged(it).into());
            return Err(SmvError::cycle("modules", names.collect()).at(place));
        } else if module.parameters.len() != given {
            let (expected, module) =
                (counted(module.parameters.len(), "argument"), module.name.clone());
            return Err(SmvError::Arguments { name: name(), expected, given, module }.at(place));
        } else if self.instances > MOST_INSTANCES {
            return too_many("instances", MOST_INSTANCES);
        } else if self.open.len() > DEEPEST_INSTANCE {
            return too_many("levels of instances", DEEPEST_INSTANCE);
        }
        self.open.push(key);
        Ok(module)
    }
}

/// `main`, or else the only module that no other uses.
fn root<'a>(
    modules: &'a [Module],
    notes: &mut Vec<Diagnostic>,
) -> Result<&'a Module, SmvReadError> {
    if let Some(main) = modules.iter().find(|module| module.name.text() == "main") {
        return main.parameters.first().map_or(Ok(main), |parameter| {
            let help = "declare it under `VAR`, `IVAR` or `FROZENVAR`";
            Err(SmvError::Misplaced { what: "a parameter of `main`", help }.at(parameter))
        });
    }
    let used = modules.iter().flat_map(|module| &module.items).filter_map(|item| match item {
        Item::Variable(VarDeclaration { element: Element::Instance { module, .. }, .. })
        | Item::Isa(module) => Some(module.text()),
        _ => None,
    });
    let used = FxHashSet::from_iter(used);
    match *Vec::from_iter(modules.iter().filter(|module| !used.contains(module.name.text()))) {
        [root] if root.parameters.is_empty() => {
            let name = abridged(root.name.text());
            let note =
                Diagnostic::note(format!("there is no module `main`, so `{name}` is the model"));
            notes.push(note.at(root.name.clone(), "no other module uses it"));
            Ok(root)
        }
        _ => Err(SmvError::NoMain.at(&modules[0].name)),
    }
}
