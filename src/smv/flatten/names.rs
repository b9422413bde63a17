//! Resolves names. Definitions and parameters are lowered when they are first used.

use super::instances::SELECTOR;
use super::scope::{FlatTerm, Flattener, NameMeaning, ROOT, ScopeId, SlotId, SlotKind, Typed};
use crate::diagnostic::{abridged, nearest};
use crate::smv::error::{SmvError, SmvReadError};
use crate::smv::syntax::PhraseId;
use crate::smv::system::{FIRST_SYMBOL, Type, Value};

impl Flattener {
    pub(super) fn symbol(&self, name: &str) -> Option<Value> {
        self.system.symbols.get_index_of(name).map(|index| FIRST_SYMBOL + index as Value)
    }

    /// The symbol that is spelled as this phrase.
    pub(super) fn as_symbol(&mut self, phrase: PhraseId) -> Option<Typed> {
        let value = self.symbol(self.place(phrase).text())?;
        Some(Typed { expr: self.build().constant(Type::Symbolic, value), ty: Type::Symbolic })
    }

    /// Every symbol, and every part of a declared name.
    pub fn declared_names(&self) -> impl Iterator<Item = &str> {
        let members = self.scopes.iter().flat_map(|scope| scope.members.keys());
        members.chain(&self.system.symbols).map(String::as_str)
    }

    pub(super) fn name(
        &mut self,
        phrase: PhraseId,
        scope: ScopeId,
    ) -> Result<FlatTerm, SmvReadError> {
        let name = self.place(phrase).text();
        let owner = if name == SELECTOR { ROOT } else { scope };
        let Some(&slot) = self.scopes[owner].members.get(name) else {
            return match name {
                "self" => Ok(FlatTerm::Scope(scope)),
                "main" if self.system.selector.is_some() && self.symbol(name).is_none() => {
                    Ok(FlatTerm::Scope(ROOT))
                }
                _ => self
                    .as_symbol(phrase)
                    .map(FlatTerm::Value)
                    .ok_or_else(|| self.unknown(phrase, scope, true)),
            };
        };
        let is_symbol = self.symbol(name).is_some();
        let term = self.meaning(slot, phrase)?;
        if is_symbol && !matches!(term, FlatTerm::Scope(_)) {
            let other = match self.slots[slot].kind {
                SlotKind::Definition => "a definition",
                SlotKind::Parameter => "a parameter",
                _ => "a variable",
            };
            let name = abridged(self.place(phrase).text()).into();
            let declared = self.slots[slot].place.clone();
            return self.error(phrase, SmvError::Ambiguous { name, other, declared });
        }
        Ok(term)
    }

    pub(super) fn member(
        &mut self,
        owner: ScopeId,
        name: PhraseId,
    ) -> Result<FlatTerm, SmvReadError> {
        match self.scopes[owner].members.get(self.place(name).text()) {
            Some(&slot) => self.meaning(slot, name),
            None => Err(self.unknown(name, owner, false)),
        }
    }

    /// What a declared name stands for, where `used` mentions it.
    pub(super) fn meaning(
        &mut self,
        slot: SlotId,
        used: PhraseId,
    ) -> Result<FlatTerm, SmvReadError> {
        if self.open.is_empty() && self.slots[slot].kind == SlotKind::Definition {
            self.mentioned.push(slot);
        }
        self.steps_met += usize::from(self.slots[slot].speaks_of_step);
        let steps_before = self.steps_met;
        let (body, scope) = match self.slots[slot].meaning {
            NameMeaning::Known(ref term) => return Ok(term.clone()),
            NameMeaning::Written(body, scope) => (body, scope),
            NameMeaning::Untyped => return self.error(used, SmvError::NotConstant),
            NameMeaning::BeingLowered => {
                let cycle = self.open.iter().skip_while(|&&open| open != slot).chain([&slot]);
                let names = cycle.map(|&slot| abridged(&self.slots[slot].name).into()).collect();
                return self.error(used, SmvError::cycle("definitions", names));
            }
        };
        self.slots[slot].meaning = NameMeaning::BeingLowered;
        self.open.push(slot);
        let term = self.term(body, scope).and_then(|term| match self.slots[slot].kind {
            SlotKind::Definition => self.map_values(&term, body, &mut |_, value| Ok(value)),
            _ => Ok(term),
        });
        self.open.pop();
        self.slots[slot].speaks_of_step = self.steps_met > steps_before;
        self.slots[slot].meaning =
            term.clone().map_or(NameMeaning::Written(body, scope), NameMeaning::Known);
        term
    }

    /// `alone` says that the name follows no dot, and so may be meant as a symbol.
    fn unknown(&self, phrase: PhraseId, scope: ScopeId, alone: bool) -> SmvReadError {
        let place = self.place(phrase);
        let name = place.text();
        let members = self.scopes[scope].members.keys();
        let known = members.chain(self.system.symbols.iter().filter(|_| alone)).map(String::as_str);
        let before_dash = name.split_once('-').map(|(before, _)| before);
        let is_dashed = before_dash.is_some_and(|before| known.clone().any(|it| it == before));
        let help = if name.ends_with('-')
            && place.source.text[place.span.end as usize..].starts_with('>')
        {
            "a name may hold `-`, so put a space before `->`".into()
        } else if is_dashed && name.contains("--") {
            "a name may hold `-`, so put a space before the comment".into()
        } else if is_dashed {
            let spaced = name.replace('-', " - ");
            format!("a name may hold `-`, so to subtract, write `{}`", abridged(&spaced))
        } else if ["true", "false"].contains(&name.to_lowercase().as_str()) {
            format!("write `{}`", name.to_uppercase())
        } else if name == "running" {
            "only a `process` instance, and `main` beside one, has `running`".into()
        } else if let Some(near) = nearest(name, known) {
            format!("did you mean `{near}`?")
        } else if alone && scope != ROOT && self.scopes[ROOT].members.contains_key(name) {
            "a module sees only its own names; pass this one as a parameter".into()
        } else if let Some(inner) = self.scopes.iter().find(|it| it.members.contains_key(name)) {
            format!("did you mean `{}`?", abridged(&inner.full_name(name)))
        } else {
            "declare it under `VAR` or `DEFINE`, or list it in an enumeration".into()
        };
        let name = if alone { name.into() } else { self.scopes[scope].full_name(name) };
        SmvError::UnknownName { name: abridged(&name).into(), help }.at(place)
    }
}
