//! The entries of a `.json` model, which borrow their names from the text where they can.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;
use serde::de::value::MapAccessDeserializer;
use serde::de::{DeserializeSeed, Deserializer, IntoDeserializer, MapAccess, Visitor};

#[derive(Deserialize)]
#[serde(bound = "'de: 'a")]
pub struct StateEntry<'a> {
    pub name: Name<'a>,
    pub props: Option<Vec<Name<'a>>>,
}

#[derive(Deserialize)]
#[serde(bound = "'de: 'a")]
pub struct TransitionEntry<'a> {
    pub from: Name<'a>,
    pub to: Name<'a>,
    pub action: Option<Name<'a>>,
}

/// An entry has one key that may be left out, so a wrong name for it would pass unnoticed.
pub trait Entry {
    const REQUIRED: &[&str];
    const OPTIONAL: &str;
    /// What other formats call it.
    const SYNONYMS: &[&str];

    fn is_meant_by(key: &str) -> bool {
        Self::SYNONYMS.iter().any(|synonym| synonym.eq_ignore_ascii_case(key))
            || (key.len().abs_diff(Self::OPTIONAL.len()) <= 1
                && strsim::osa_distance(key, Self::OPTIONAL) <= 1)
    }
}

impl Entry for StateEntry<'_> {
    const REQUIRED: &'static [&'static str] = &["name"];
    const OPTIONAL: &'static str = "props";
    const SYNONYMS: &'static [&'static str] = &[
        "props",
        "prop",
        "proposition",
        "propositions",
        "properties",
        "label",
        "labels",
        "ap",
        "aps",
        "atoms",
    ];
}

impl Entry for TransitionEntry<'_> {
    const REQUIRED: &'static [&'static str] = &["from", "to"];
    const OPTIONAL: &'static str = "action";
    const SYNONYMS: &'static [&'static str] =
        &["action", "actions", "act", "label", "labels", "event", "symbol", "input", "name"];
}

/// A string, or a whole number that stands for its digits.
pub struct Name<'a>(pub Cow<'a, str>);

impl<'de: 'a, 'a> Deserialize<'de> for Name<'a> {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_any(NameVisitor).map(Self)
    }
}

struct NameVisitor;

impl<'de> Visitor<'de> for NameVisitor {
    type Value = Cow<'de, str>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a name")
    }

    fn visit_borrowed_str<E>(self, name: &'de str) -> Result<Self::Value, E> {
        Ok(name.into())
    }

    fn visit_str<E>(self, name: &str) -> Result<Self::Value, E> {
        Ok(name.to_owned().into())
    }

    fn visit_u64<E>(self, number: u64) -> Result<Self::Value, E> {
        Ok(number.to_string().into())
    }
}

/// An entry that must have keys. Left to itself, serde would also take a list and guess its order.
pub struct Object<T> {
    pub entry: T,
    /// A key that seems to stand for the optional one, which is missing.
    pub misnamed: Option<String>,
}

impl<'de, T: Deserialize<'de> + Entry> Deserialize<'de> for Object<T> {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_map(ObjectVisitor(PhantomData))
    }
}

struct ObjectVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de> + Entry> Visitor<'de> for ObjectVisitor<T> {
    type Value = Object<T>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Object<T>, A::Error> {
        let mut keys = WatchedKeys { map, entry: self.0, has_optional: false, stray: None };
        let entry = T::deserialize(MapAccessDeserializer::new(&mut keys))?;
        Ok(Object {
            entry,
            misnamed: keys.stray.filter(|_| !keys.has_optional).map(Cow::into_owned),
        })
    }
}

/// Hands on the members of an object, and looks at their keys on the way.
struct WatchedKeys<'de, A, T> {
    map: A,
    entry: PhantomData<T>,
    has_optional: bool,
    stray: Option<Cow<'de, str>>,
}

impl<'de, A: MapAccess<'de>, T: Entry> MapAccess<'de> for WatchedKeys<'de, A, T> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, A::Error> {
        let Some(Name(key)) = self.map.next_key()? else { return Ok(None) };
        let field = seed.deserialize((&*key).into_deserializer()).map(Some);
        if key == T::OPTIONAL {
            self.has_optional = true;
        } else if !self.has_optional && !T::REQUIRED.contains(&&*key) && T::is_meant_by(&key) {
            self.stray = Some(key);
        }
        field
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.map.next_value_seed(seed)
    }
}
