//! Seeded random path formulas and fairness constraints. Formulas are closed and monotone.

use super::Temporal;
use crate::Rng;
use crate::oracle::{ACTIONS, PROPOSITIONS};

/// What a random formula may have beside the future operators.
#[derive(Clone, Copy, Debug)]
pub struct Logic {
    pub past: bool,
    pub steps: bool,
    pub quantifiers: bool,
    pub fixpoints: bool,
}

fn pick<const N: usize>(rng: &mut Rng, all: [&'static str; N]) -> &'static str {
    all[rng.usize(..N)]
}

impl Logic {
    pub const FUTURE: Self =
        Self { past: false, steps: false, quantifiers: false, fixpoints: false };
    pub const LTL: Self = Self { past: true, steps: true, ..Self::FUTURE };
    pub const CTL_STAR: Self = Self { quantifiers: true, ..Self::LTL };
    pub const FULL: Self = Self { fixpoints: true, ..Self::CTL_STAR };

    /// A formula with about `size` operators. Its outermost quantifier may be left unwritten.
    pub fn formula(&self, rng: &mut Rng, size: usize) -> Temporal {
        let binders = if self.fixpoints { rng.usize(1..=2) } else { 0 };
        let mut body = self.grow(rng, size, &vec![true; binders]);
        if binders > 0 || (self.quantifiers && rng.bool()) {
            body = body.under(pick(rng, ["A", "E"]));
        }
        (0..binders)
            .rfold(body, |body, it| Temporal::Fixpoint(pick(rng, ["mu", "nu"]), it, Box::new(body)))
    }

    /// `signs` tells for each variable whether it stands under an even number of negations.
    fn grow(&self, rng: &mut Rng, size: usize, signs: &[bool]) -> Temporal {
        if size == 0 {
            return self.leaf(rng, signs);
        }
        let (flipped, left) = (Vec::from_iter(signs.iter().map(|it| !it)), rng.usize(..size));
        let operator = match rng.u8(..20) {
            0..6 => pick(rng, ["F", "G", "X", "F", "G"]),
            6..10 => pick(rng, ["&", "|", "->", "&", "|"]),
            10 => "!",
            11 if signs.is_empty() => "<->",
            12 => {
                let (operator, from) = (pick(rng, ["F", "G"]), rng.usize(..2));
                let operand = Box::new(self.grow(rng, size.saturating_sub(2), signs));
                return Temporal::Bounded(operator, from, rng.usize(from + 1..3), operand);
            }
            13..16 if self.past => pick(rng, ["Y", "Z", "O", "H", "S", "T"]),
            16 | 17 if self.quantifiers => pick(rng, ["A", "E"]),
            _ => pick(rng, ["U", "R", "W", "M"]),
        };
        let first = if matches!(operator, "!" | "->") { &flipped } else { signs };
        if "!XFGYZOHAE".contains(operator) {
            return self.grow(rng, size - 1, first).under(operator);
        }
        self.grow(rng, left, first).with(operator, self.grow(rng, size - 1 - left, signs))
    }

    fn leaf(&self, rng: &mut Rng, signs: &[bool]) -> Temporal {
        if !signs.is_empty() && rng.bool() {
            let number = rng.usize(..signs.len());
            let variable = Temporal::Variable(number);
            return if signs[number] { variable } else { variable.under("!") };
        }
        let leaf = match rng.u8(..16) {
            15 => Temporal::Constant(rng.bool()),
            11.. if self.steps => Temporal::Step(pick(rng, ACTIONS), rng.u8(..4) > 0),
            _ => Temporal::Proposition(pick(rng, PROPOSITIONS)),
        };
        if rng.u8(..4) == 3 { leaf.under("!") } else { leaf }
    }
}

/// A weak or a strong constraint, or another Boolean combination of `G F` and `F G`.
pub fn random_constraint(rng: &mut Rng) -> Temporal {
    let event = |rng: &mut Rng| match (Logic::LTL.leaf(rng, &[]), rng.u8(..4)) {
        (leaf, 3) => leaf.with(pick(rng, ["&", "|"]), Logic::LTL.leaf(rng, &[])),
        (leaf, _) => leaf,
    };
    let often = |rng: &mut Rng| event(rng).under("F").under("G");
    let limit =
        |rng: &mut Rng| if rng.bool() { often(rng) } else { event(rng).under("G").under("F") };
    match rng.u8(..8) {
        0 | 1 => event(rng),
        2 => limit(rng),
        3..6 => often(rng).with("->", often(rng)),
        6 => limit(rng).with(pick(rng, ["&", "|", "->", "<->"]), limit(rng)),
        _ => limit(rng).with(pick(rng, ["&", "|"]), limit(rng)).with("->", limit(rng)),
    }
}
