//! The values that quantified variables range over.

use std::collections::BTreeSet;

use musaic::{Model, Property};
use testkit::Rng;

use super::{check, fan};
use crate::support::{Scratch, musaic};

#[test]
fn variables_that_are_compared_share_their_values() {
    let path = "des (0,3,3)\n(0,get(d1),1)\n(1,put(d2),2)\n(1,\"box(pair(d2, 0))\",2)";
    for found in [
        "exists e: D. val(e == d) && [put(e)]false",
        "exists e: D. !val(d != e) && [put(e)]false",
        "exists m, e: D. val(m == d && e == m) && [put(e)]false",
        "exists e: D. val([e] == [d]) && [put(e)]false",
        "exists e: D. val(pair(e, 0) == pair(d1, 0)) && [put(e)]false",
        "exists x: P. val(x == pair(d, 0)) && [box(x)]false",
        "exists x: P. exists e: D. val(x == pair(d, 0) && pair(e, 0) == x) && [put(e)]false",
    ] {
        check(path, &format!("forall d: D. [get(d)] !({found})")).exits(1);
    }
    let unguarded = "forall d: D. [get(d)] exists e: D. val(e != d)";
    check(path, unguarded).exits(2).reports("the values of `e` are not known");
}

#[test]
fn a_number_keeps_to_its_sort() {
    let model = fan(&["n(0)", "n(-1)", "n(2)", "n(true)", "l([0])", "m(0)"]);
    for (formula, holds) in [
        ("exists p: Pos. val(p != 2) && <n(p)>true", false),
        ("exists k: Nat. val(k != 2) && <n(k)>true", true),
        ("exists k: Nat. val(k != 2 && k != 0) && <n(k)>true", false),
        ("exists k: Int. val(k != 2 && k != 0) && <n(k)>val(k == -1)", true),
        ("sort Id = Pos; exists p: Id. <m(p)>true", false),
        ("exists p: Pos. val(p == 0) && <n(p)>true", false),
        ("<exists p: Pos. m(p)>true", false),
        ("<forall p: Pos. !n(p) && n(0)>true", true),
        ("exists q: List(Pos). <l(q)>true", false),
        ("exists q: List(Nat). <l(q)>true", true),
    ] {
        check(&model, formula).exits(i32::from(!holds));
    }
}

#[test]
fn so_it_does_without_a_model() {
    let no_pos = "[exists p: Pos. n(p)]false";
    musaic(&["sat", "-e", &format!("<exists k: Nat. n(k)>true & {no_pos}")])
        .exits(0)
        .prints("n(0)");
    musaic(&["sat", "-e", &format!("<n(1)>true & {no_pos}")]).exits(1);
    musaic(&["implies", "-e", "[exists k: Int. n(k)]false", "-e", no_pos]).exits(0);
    let folder = Scratch::new().with("zero.aut", fan(&["n(0)"])).with("one.aut", fan(&["n(1)"]));
    folder.musaic(&["automaton", "from", "-e", no_pos, "-o", "f.ata"]).exits(0);
    folder.musaic(&["check", "zero.aut", "f.ata"]).exits(0);
    folder.musaic(&["check", "one.aut", "f.ata"]).exits(1);
}

/// Enough labels for the checker to sort the transitions by them.
#[test]
fn each_of_many_labels_is_followed() {
    let mut model = "init s\n".to_owned();
    for value in 0..1500 {
        let answer = if value == 1234 { 0 } else { value };
        model += &format!("s -> t{value} [a({value}, x)]\nt{value} -> s [b({answer})]\n");
    }
    let rule = "[a(d, _)]<b(d)>true";
    check(&model, &format!("forall d: D. {rule}")).exits(1).prints("(for d = 1234)");
    check(&model, &format!("forall d: D. {rule} <-> val(d != 1234)")).exits(0);
}

const SORTS: [(&str, i32); 4] = [("D", i32::MIN), ("Int", i32::MIN), ("Nat", 0), ("Pos", 1)];
const GATES: [&str; 3] = ["a", "b", "c"];

/// A variable is its number. It stands at the gate of that number, and at no other.
enum Formula {
    Not(Box<Self>),
    And(Box<Self>, Box<Self>),
    Exists(usize, Box<Self>),
    Can(usize, Box<Self>),
    /// `<exists x. gate(x)>true`, with the sort of this variable.
    CanAny(usize),
    Same(usize, usize),
    Is(usize, i32),
}

struct Case {
    sorts: [usize; 3],
    /// Source, gate, value and target.
    edges: Vec<(usize, usize, i32, usize)>,
    /// The variables that are compared, and the constants.
    links: Vec<(usize, usize)>,
    constants: Vec<(usize, i32)>,
}

impl Case {
    /// Each variable is bound once, on the way to the only leaf that is deep.
    fn formula(&mut self, rng: &mut Rng, bound: usize, size: usize) -> Formula {
        if bound < 3 && (bound == 0 || size == 0 || rng.bool()) {
            let uses = Formula::Can(bound, Box::new(self.leaf(rng, bound + 1)));
            let body = self.formula(rng, bound + 1, size);
            let [left, right] = [uses, body].map(|it| Box::new(negated_or_not(rng, it)));
            return Formula::Exists(
                bound,
                Box::new(negated_or_not(rng, Formula::And(left, right))),
            );
        }
        let Some(size) = size.checked_sub(1) else { return self.leaf(rng, bound) };
        let rest = self.formula(rng, bound, size);
        let rest = Box::new(negated_or_not(rng, rest));
        match rng.bool() {
            true => Formula::Can(rng.usize(..bound), rest),
            false => Formula::And(Box::new(self.leaf(rng, bound)), rest),
        }
    }

    fn leaf(&mut self, rng: &mut Rng, bound: usize) -> Formula {
        let (x, y, value) = (rng.usize(..bound), rng.usize(..bound), rng.u8(..5) as i32 - 1);
        let leaf = match rng.u8(..5) {
            0 => Formula::CanAny(x),
            1 => {
                self.constants.push((x, value));
                Formula::Is(x, value)
            }
            _ => {
                self.links.extend([(x, y), (y, x)]);
                Formula::Same(x, y)
            }
        };
        negated_or_not(rng, leaf)
    }

    fn text(&self, formula: &Formula) -> String {
        let sort = |x: &usize| SORTS[self.sorts[*x]].0;
        match formula {
            Formula::Not(f) => format!("!{}", self.text(f)),
            Formula::And(f, g) => format!("({} && {})", self.text(f), self.text(g)),
            Formula::Exists(x, f) => format!("(exists x{x}: {}. {})", sort(x), self.text(f)),
            Formula::Can(x, f) => format!("<{}(x{x})>{}", GATES[*x], self.text(f)),
            Formula::CanAny(x) => format!("<exists y: {}. {}(y)>true", sort(x), GATES[*x]),
            Formula::Same(x, y) => format!("val(x{x} == x{y})"),
            Formula::Is(x, value) => format!("val(x{x} == {value})"),
        }
    }

    /// Where its sort has none of the values, a variable gets one that nothing has.
    fn values(&self, x: usize) -> BTreeSet<i32> {
        let mut circle = BTreeSet::from([x]);
        for _ in GATES {
            circle.extend(
                self.links
                    .iter()
                    .filter(|it| circle.contains(&it.0))
                    .map(|it| it.1)
                    .collect::<Vec<_>>(),
            );
        }
        let all = self.edges.iter().map(|it| (it.1, it.2)).chain(self.constants.iter().copied());
        let fits = |&(owner, value): &(usize, i32)| {
            circle.contains(&owner) && value >= SORTS[self.sorts[x]].1
        };
        let values: BTreeSet<_> = all.filter(fits).map(|it| it.1).collect();
        if values.is_empty() { BTreeSet::from([99]) } else { values }
    }

    fn holds(&self, formula: &Formula, state: usize, values: [i32; 3]) -> bool {
        let steps = |gate| self.edges.iter().filter(move |it| (it.0, it.1) == (state, gate));
        match *formula {
            Formula::Not(ref f) => !self.holds(f, state, values),
            Formula::And(ref f, ref g) => {
                self.holds(f, state, values) && self.holds(g, state, values)
            }
            Formula::Exists(x, ref f) => self.values(x).into_iter().any(|value| {
                self.holds(
                    f,
                    state,
                    std::array::from_fn(|y| if x == y { value } else { values[y] }),
                )
            }),
            Formula::Can(x, ref f) => {
                steps(x).any(|it| it.2 == values[x] && self.holds(f, it.3, values))
            }
            Formula::CanAny(x) => steps(x).any(|it| it.2 >= SORTS[self.sorts[x]].1),
            Formula::Same(x, y) => values[x] == values[y],
            Formula::Is(x, value) => values[x] == value,
        }
    }
}

fn negated_or_not(rng: &mut Rng, formula: Formula) -> Formula {
    if rng.bool() { Formula::Not(Box::new(formula)) } else { formula }
}

#[test]
fn quantifiers_agree_with_their_plain_expansion() {
    let mut verdicts = [0; 2];
    testkit::cases(7, 1500, |rng| {
        let sorts = [(); 3].map(|()| rng.usize(..SORTS.len()));
        let count = rng.usize(1..9);
        let edge = |_| (rng.usize(..2), rng.usize(..3), rng.u8(..4) as i32 - 1, rng.usize(..2));
        let edges = (0..count).map(edge).collect();
        let mut case = Case { sorts, edges, links: Vec::new(), constants: Vec::new() };
        let size = rng.usize(..4);
        let formula = case.formula(rng, 0, size);
        let line = |&(from, gate, value, to): &(usize, usize, i32, usize)| {
            format!("{from} -> {to} [{}({value})]\n", GATES[gate])
        };
        let model = format!("init 0\n{}", case.edges.iter().map(line).collect::<String>());
        let (text, expected) = (case.text(&formula), case.holds(&formula, 0, [0; 3]));
        let verdict =
            Model::parse(&model).unwrap().check(&Property::parse(&text).unwrap()).unwrap().holds();
        assert_eq!(verdict, expected, "{text}\n{model}");
        verdicts[usize::from(verdict)] += 1;
    });
    assert!(verdicts.iter().all(|&count| count > 200), "{verdicts:?}");
}
