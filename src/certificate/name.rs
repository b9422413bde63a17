//! The name of a model's state in a certificate, which holds millions of them.
//!
//! In the file it is always a string. One that spells a number is kept as that number, so that the
//! states of an `.aut` file cost neither an allocation nor a look-up by name.

use std::fmt;

use serde::de::{Error, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::model::{Model, State};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StateName {
    Number(u32),
    /// Any other spelling, such as `007`.
    Text(Box<str>),
}

impl StateName {
    pub fn of(model: &Model, s: State) -> Self {
        if model.is_numbered() { Self::Number(s.raw()) } else { Self::new(&model.name(s)) }
    }

    fn new(text: &str) -> Self {
        let is_plain = text == "0" || text.starts_with(|c| matches!(c, '1'..='9'));
        text.parse().ok().filter(|_| is_plain).map_or_else(|| Self::Text(text.into()), Self::Number)
    }

    pub fn with_text<T>(&self, read: impl FnOnce(&str) -> T) -> T {
        match self {
            Self::Number(number) => read(itoa::Buffer::new().format(*number)),
            Self::Text(text) => read(text),
        }
    }
}

impl Serialize for StateName {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.with_text(|text| serializer.serialize_str(text))
    }
}

impl<'de> Deserialize<'de> for StateName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Reader;
        impl Visitor<'_> for Reader {
            type Value = StateName;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a string")
            }

            fn visit_str<E: Error>(self, text: &str) -> Result<StateName, E> {
                Ok(StateName::new(text))
            }
        }
        deserializer.deserialize_str(Reader)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_is_kept() {
        for text in ["0", "7", "007", "+7", "-0", "", "7 ", "4294967295", "4294967296", "s1"] {
            StateName::new(text).with_text(|kept| assert_eq!(kept, text));
        }
        assert_eq!(StateName::new("10"), StateName::Number(10));
    }
}
