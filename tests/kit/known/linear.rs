//! The constructions for LTL.

use crate::Rng;
use crate::oracle::PROPOSITIONS;
use crate::paths::{Lasso, Letter, Logic, Temporal};

fn formula(rng: &mut Rng, size: usize) -> Temporal {
    Logic { past: rng.u8(..4) == 0, ..Logic::FUTURE }.formula(rng, size)
}

pub fn theory(rng: &mut Rng, size: usize) -> Temporal {
    let len = rng.usize(1..=10);
    let letter = |_| {
        let props = PROPOSITIONS.iter().filter(|_| rng.bool()).map(|&it| it.into()).collect();
        Letter { props, step: Some(None) }
    };
    let lasso = Lasso { letters: (0..len).map(letter).collect(), entry: rng.usize(..len) };
    let mut all = Temporal::Constant(true).under("X");
    for _ in 0..rng.usize(1..=3 * size) {
        let size = rng.usize(1..=size);
        let formula = formula(rng, size);
        let signs = [formula.clone(), formula.under("!")];
        let always = signs.clone().map(|it| it.under("G"));
        let often = signs.clone().map(|it| it.under("F").under("G"));
        let first = 2 * rng.usize(..3);
        let mut claims = [always, often, signs].into_iter().flatten().skip(first);
        all = all.with("&", claims.find(|it| lasso.satisfies(it)).expect("one sign holds"));
    }
    all
}

pub fn induction(rng: &mut Rng, size: usize) -> Temporal {
    let [f, g, invariant] = [(); 3].map(|()| formula(rng, size / 2));
    let operator = ["U", "W", "R", "M"][rng.usize(..4)];
    let [inner, outer] = if "UW".contains(operator) { ["&", "|"] } else { ["|", "&"] };
    let step = g.clone().with(outer, f.clone().with(inner, invariant.clone().under("X")));
    let towards = |other: Temporal| match "UM".contains(operator) {
        true => other.with("->", invariant.clone()),
        false => invariant.clone().with("->", other),
    };
    towards(step).under("G").with("->", towards(f.with(operator, g))).under("!")
}

pub fn rewriting(rng: &mut Rng, size: usize) -> Temporal {
    let formula = formula(rng, size);
    rewritten(rng, formula.clone()).with("<->", formula).under("!").under("F")
}

fn rewritten(rng: &mut Rng, formula: Temporal) -> Temporal {
    match formula {
        Temporal::Unary(operator, f) => match (operator, rewritten(rng, *f)) {
            (_, f) if rng.bool() => f.under(operator),
            ("F" | "G" | "O" | "H", f) if rng.bool() => f.under(operator).under(operator),
            ("F", f) => f.clone().with("|", f.under("X").under("F")),
            ("G", f) => f.clone().with("&", f.under("X").under("G")),
            ("X", Temporal::Binary(link, f, g)) if !"ST".contains(link) => {
                f.under("X").with(link, g.under("X"))
            }
            ("Y", f) => f.under("!").under("Z").under("!"),
            (_, f) => f.under(operator),
        },
        Temporal::Binary(operator, f, g) => {
            let (f, g) = (rewritten(rng, *f), rewritten(rng, *g));
            match operator {
                _ if rng.bool() => f.with(operator, g),
                "U" => f.with("W", g.clone()).with("&", g.under("F")),
                "W" => g.clone().with("R", f.with("|", g)),
                "R" => g.clone().with("W", f.with("&", g)),
                "M" => g.clone().with("U", f.with("&", g)),
                "S" => f.under("!").with("T", g.under("!")).under("!"),
                "&" | "|" | "<->" => g.with(operator, f),
                _ => f.with(operator, g),
            }
        }
        other => other,
    }
}
