//! The values of numbers and word constants.

use crate::smv::error::SmvError;
use crate::smv::system::{Type, Value};

pub const WIDEST_WORD: u32 = 64;

pub fn integer(text: &str) -> Result<i32, SmvError> {
    let help = "integers end at 2147483647; a word holds up to 64 bits";
    text.parse().map_err(|_| SmvError::constant("this number is too large", help))
}

pub fn word_type(signed: bool, width: Value) -> Result<Type, SmvError> {
    match u32::try_from(width) {
        Ok(width @ 1..=WIDEST_WORD) => Ok(Type::Word { signed, width }),
        _ => Err(SmvError::constant(
            format!("a word cannot have {width} bits"),
            format!("a word has from 1 to {WIDEST_WORD} bits"),
        )),
    }
}

/// A constant such as `0ub4_1010`, which the grammar has matched.
pub fn word(text: &str) -> Result<(Type, Value), SmvError> {
    let malformed = |problem: &str| {
        SmvError::constant(problem, "a word constant is written as `0ub4_1010` or `0sd8_5`")
    };
    let signed = text.starts_with("0s");
    let (head, digits) =
        text[1..].trim_start_matches(['u', 's']).split_once('_').unwrap_or_default();
    let digits = digits.replace('_', "");
    let radix: u32 = match &head[..1] {
        "b" | "B" => 2,
        "o" | "O" => 8,
        "d" | "D" => 10,
        _ => 16,
    };
    let width = match &head[1..] {
        "" if radix == 10 => return Err(malformed("a decimal word constant needs a width")),
        "" => digits.len() as Value * Value::from(radix.ilog2()),
        width => integer(width)?.into(),
    };
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Err(malformed(&format!("these are not digits of base {radix}")));
    }
    let ty = word_type(signed, width)?;
    // A signed decimal may be the magnitude of the least value.
    let most = if signed && radix == 10 { 1 << (width - 1) } else { (1 << width) - 1 };
    match Value::from_str_radix(&digits, radix) {
        Ok(value) if value <= most => Ok((ty, ty.wrap(value))),
        _ => Err(SmvError::constant(format!("this value does not fit {ty}"), "give it more bits")),
    }
}
