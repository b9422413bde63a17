//! Values, their types, and the domains of variables.
//!
//! Every value is a whole number: a truth value is 0 or 1, a word is the number that it denotes,
//! and a symbol is a number above all integers. So one set of operators serves all types.

use std::fmt;

pub type Value = i128;

/// The value of the first symbol. The others follow it.
pub const FIRST_SYMBOL: Value = 1 << 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Boolean,
    /// Signed, of 32 bits.
    Integer,
    Symbolic,
    /// Integers and symbols.
    Mixed,
    /// Of 1 to 64 bits.
    Word {
        signed: bool,
        width: u32,
    },
}

impl Type {
    /// The least and the greatest value.
    pub fn bounds(self) -> (Value, Value) {
        match self {
            Self::Boolean => (0, 1),
            Self::Integer => (i32::MIN.into(), i32::MAX.into()),
            Self::Symbolic => (FIRST_SYMBOL, 2 * FIRST_SYMBOL - 1),
            Self::Mixed => (i32::MIN.into(), 2 * FIRST_SYMBOL - 1),
            Self::Word { signed: false, width } => (0, (1 << width) - 1),
            Self::Word { signed: true, width } => (-(1 << (width - 1)), (1 << (width - 1)) - 1),
        }
    }

    /// The value of this type, an integer or a word, that has the same low bits.
    pub fn wrap(self, value: Value) -> Value {
        let (low, high) = self.bounds();
        (value.wrapping_sub(low) & (high - low)) + low
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Boolean => write!(f, "a Boolean"),
            Self::Integer => write!(f, "an integer"),
            Self::Symbolic => write!(f, "a symbol"),
            Self::Mixed => write!(f, "a symbol or integer"),
            Self::Word { signed: true, width } => write!(f, "a signed word[{width}]"),
            Self::Word { signed: false, width } => write!(f, "an unsigned word[{width}]"),
        }
    }
}

/// The values of a variable, numbered from 0 in ascending order. It is never empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Domain {
    /// Both ends included. Booleans, words and enumerations without gaps are ranges too.
    Range(Value, Value),
    /// Ascending.
    Listed(Box<[Value]>),
}

impl Domain {
    /// The domain of at least one value.
    pub fn of(mut values: Vec<Value>) -> Self {
        values.sort_unstable();
        values.dedup();
        let (low, high) = (values[0], values[values.len() - 1]);
        let dense = high - low + 1 == values.len() as Value;
        if dense { Self::Range(low, high) } else { Self::Listed(values.into()) }
    }

    /// The number of its greatest value.
    #[inline]
    pub fn last(&self) -> u64 {
        match self {
            Self::Range(low, high) => (high - low) as u64,
            Self::Listed(values) => values.len() as u64 - 1,
        }
    }

    /// How many bits the number of a value takes: none if there is only one.
    pub fn bits(&self) -> u32 {
        u64::BITS - self.last().leading_zeros()
    }

    #[inline]
    pub fn value(&self, number: u64) -> Value {
        match self {
            Self::Range(low, _) => low + Value::from(number),
            Self::Listed(values) => values[number as usize],
        }
    }

    #[inline]
    pub fn number(&self, value: Value) -> Option<u64> {
        match self {
            Self::Range(low, high) => (*low..=*high).contains(&value).then(|| (value - low) as u64),
            Self::Listed(values) => values.binary_search(&value).ok().map(|number| number as u64),
        }
    }

    /// The first and the last number of the values from `low` to `high`, if there are any.
    #[inline]
    pub fn numbers(&self, low: Value, high: Value) -> Option<(u64, u64)> {
        let (first, last) = match self {
            Self::Range(least, greatest) => (low.max(*least) - least, high.min(*greatest) - least),
            Self::Listed(values) => {
                let before = |bound| values.partition_point(|&value| value < bound) as Value;
                (before(low), before(high + 1) - 1)
            }
        };
        (first <= last).then_some((first as u64, last as u64))
    }

    /// Whether it has every value from `low` to `high`.
    pub fn covers(&self, low: Value, high: Value) -> bool {
        self.numbers(low, high).is_some_and(|(first, last)| Value::from(last - first) == high - low)
    }

    /// The least and the greatest value.
    #[inline]
    pub fn bounds(&self) -> (Value, Value) {
        (self.value(0), self.value(self.last()))
    }
}
