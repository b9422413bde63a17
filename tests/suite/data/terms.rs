//! The values and the sorts of terms, and the values that quantifiers try.

use musaic::{Data, Error, Model, Property};

use crate::support::{Scratch, corpus, corpus_table, musaic};

const MODEL: &str =
    "init s\ns -> s [n(1)]\ns -> s [n(2)]\ns -> s [send(frame(d1, 7))]\ns -> s [all([1, 2])]\n";

const DATA: &str = "
sort D = struct d1 | d2;
     Frame = struct frame(item: D, number: Nat)?is_frame | idle?is_idle;
     Tree = struct leaf | node(left: Tree, right: Tree);
     Id = Nat;
     Table = Nat -> D;
     Odd;
cons this, that: Odd;
map  N: Pos; fib, total, spin, other: Nat -> Nat; valid: Id -> Bool; size: Tree -> Pos;
     sum: List(Int) -> Int; show: D -> Nat; show: Bool -> Nat; same: D # D -> Bool;
     table: Table; rate: Real; broken: Nat -> Nat; double: Nat -> Nat;
var  n: Nat; i: Int; l: List(Int); s, t: Tree; d, e: D; b: Bool; x: Odd;
eqn  N = 3;
     n < 2 -> fib(n) = n;
     n >= 2 -> fib(n) = fib(Int2Nat(n - 1)) + fib(Int2Nat(n - 2));
     total(n) = if(n == 0, 0, n + total(Int2Nat(n - 1)));
     spin(n) = spin(n + 1);
     other(0) = 1; other(1) = 0;
     valid(n) = n < N;
     size(leaf) = 1; size(node(s, t)) = a + c whr a = size(s), c = size(t) end;
     sum([]) = 0; sum(i |> l) = i + sum(l);
     show(d) = 1; b => b -> show(b) = 2;
     same(d, d) = true; d != e -> same(d, e) = false;
     table = lambda n: Nat. d1;
     broken(n) = n +;
     double(n + 1) = 2;
     x == this = true;
act  n: Nat; send: Frame;
proc P = sum k: Nat. (k < 3) -> n(k) . P <> delta;
init P;
";

fn holds(formula: &str) -> Result<bool, Error> {
    let property = Property::parse(formula)?.with_data(&Data::parse(DATA)?);
    let again = Property::parse(&property.to_string())?;
    assert_eq!(again.to_string(), property.to_string());
    Ok(Model::parse(MODEL)?.check(&property)?.holds())
}

#[test]
fn terms_have_the_values_that_mcrl2_gives_them() {
    for term in [
        "1 + 2 * 3 == 7 && 7 div 2 == 3 && -7 div 2 == -4 && -7 mod 2 == 1 && 9 mod 2 * 2 == 1",
        "exp(2, 200) div exp(2, 199) == 2 && 170141183460469231731687303715884105727 + 1 > 0",
        "min(1, -1) == -1 && max(0, 2 - 5) == 0 && abs(-3) == 3 && succ(0) == pred(2) && sqrt(17) == 4",
        "1 <= 1 && !(1 < 1) && 2 >= 1 && false < true && d1 < d2 && [1, 2] < [2] && frame(d2, 0) < idle",
        "1 |> 2 |> [] == [1] <| 2 && [1] ++ [2, 3] == [1, 2, 3] && #[4, 5] == 2 && [4, 5] . 1 == 5",
        "head([1, 2]) == 1 && tail([1, 2]) == [2] && rhead([1, 2]) == 2 && rtail([1, 2]) == [1] && 2 in [1, 2]",
        "item(frame(d2, 1)) == d2 && is_frame(frame(d1, 0)) && !is_idle(frame(d1, 0)) && is_idle(idle)",
        "{1, 2} == {2, 1, 1} && {1} + {2} - {1} == {2} && {d1} < {d1, d2} && {d: D | d != d1} * {d2} == {d2}",
        "fib(80) == 23416728348467685 && total(20000) == 200010000 && sum([1, -2, 3]) == 2",
        "size(node(leaf, node(leaf, leaf))) == 3 && show(d1) + show(true) == 3 && same(d1, d1) && !same(d1, d2)",
        "(exists k: Nat. valid(k) && k * k == 4) && forall d: D, k: Int. abs(k) < 2 => k < show(d) + 1",
        "!(head([]) == 1 && false) && if(true, 1, other(5)) == 1 && (x + x whr x = N end) == 6",
    ] {
        assert_eq!(holds(&format!("val({term})")).map_err(|it| it.to_string()), Ok(true), "{term}");
        assert!(!holds(&format!("val(!({term}))")).unwrap(), "{term}");
    }
}

#[test]
fn a_quantifier_tries_what_its_guards_or_the_labels_leave() {
    for (formula, expected) in [
        ("forall i: Nat. val(i <= 2) => <n(i)>true", false),
        ("forall i: Pos. val(valid(i)) => <n(i)>true", true),
        ("exists i: Int. val(i > 1000000000 && i < 1000000003) && [n(Int2Nat(i))]false", true),
        ("exists i: Int. val(i < 0 && i * -1 == 77)", true),
        ("forall i, j: Pos. val(i < j && j < 3) => <n(i) . n(j)>true", true),
        ("forall i: Nat. [n(i)]val(i < N)", true),
        ("forall i: Nat. [n(i)]<n(i + 1)>true", false),
        ("exists i: Nat. <n(i + 2)>val(i == 0)", true),
        ("<exists i: Nat. val(i >= N) && n(i)>true", false),
        ("forall f: Frame. [send(f)]val(number(f) == 7)", true),
        ("exists k: Nat. <send(frame(_, k))>val(k > 6)", true),
        ("exists l: List(Nat). <all(l)>val(#l == 2)", true),
        ("exists t: Tree. val(t == node(leaf, leaf) && size(t) == 2)", true),
        ("forall i: Nat. <n(1)>true && [n(i + 5)]false", true),
        ("forall d: D. <send(frame(d, _))>true", false),
        ("[n(0)]val(other(9) == 0)", true),
    ] {
        assert_eq!(holds(formula).map_err(|it| it.to_string()), Ok(expected), "{formula}");
    }
}

#[test]
fn what_has_no_sort_or_no_value_is_refused_at_its_place() {
    for (formula, place, words) in [
        ("val(1 + true == 2)", "<formula>:1:9", "of sort `Bool`, where a number"),
        ("val(d1 == 1)", "<formula>:1:11", "where `D` is needed"),
        ("val(fib(1 - 1) == 0)", "<formula>:1:9", "`Int2Nat(…)`"),
        ("val(N)", "<formula>:1:5", "where `Bool`"),
        ("val(show(1) == 1)", "<formula>:1:5", "no `show` takes `Pos`"),
        ("<n(d1)>true", "<formula>:1:4", "where `Nat`"),
        ("[false]val(fob(1) == 1)", "<formula>:1:12", "`fob` may be a function"),
        ("<n(1)>val(other(2) == 0)", "<formula>:1:11", "`other(2)` has no value"),
        ("val(Int2Nat(0 - 1) == 0)", "<formula>:1:5", "not of that sort"),
        ("val(1 div 0 == 0)", "<formula>:1:5", "divisor"),
        ("val(item(idle) == d1)", "<formula>:1:5", "no such field"),
        ("forall i: Nat. <n(i)>true", "<formula>:1:8", "nothing bounds `i`"),
        ("exists i: Nat. val(i > 1) && [n(i)]false", "<formula>:1:8", "nothing bounds `i`"),
        ("val(exists i: Nat. fib(i) == 4)", "<formula>:1:5", "nothing bounds `i`"),
        ("val(table(0) == d1)", "<formula>:1:5", "functions as values"),
        ("val(rate > 0)", "<formula>:1:5", "real numbers"),
        ("val(1 / 2 > 0)", "<formula>:1:7", "real numbers"),
        ("val(1 in {1: 2})", "<formula>:1:12", "bags"),
        ("val(broken(0) == 0)", "<data>:", "expected a value"),
        ("val(double(1) == 2)", "<data>:", "left side of an equation"),
        ("val(that == this)", "<data>:", "equations for operators"),
    ] {
        let report = holds(formula).unwrap_err().to_string();
        assert!(report.contains(place) && report.contains(words), "{formula}\n{report}");
    }
}

#[test]
fn rewriting_that_does_not_end_is_named() {
    let folder = Scratch::new().with("m.kripke", MODEL).with("spec", DATA);
    let run = folder.musaic(&[
        "check",
        "m.kripke",
        "-e",
        "val(spin(0) == 0)",
        "--data",
        "spec",
        "--json",
    ]);
    assert_eq!(
        run.exits(3).reports("the rewriting of `spin` may not end").json()["reason"],
        "size"
    );
    folder.musaic(&["check", "m.kripke", "-e", "val(exp(10, exp(10, 9)) > 0)"]).exits(3);
}

#[test]
fn declarations_may_stand_in_the_file_of_the_formula() {
    let text = "sort P = struct p(x: Nat); map f: Nat # List(Nat) -> Nat; % a comment\n\
                form <n(f(x(p(1)), [0]))>true;\nvar k: Nat; l: List(Nat); eqn f(k, l) = k + #l;";
    let folder = Scratch::new().with("m.kripke", MODEL).with("f.mcf", text);
    folder.musaic(&["check", "m.kripke", "f.mcf"]).exits(0);
    folder.musaic(&["sat", "f.mcf"]).exits(0).prints("n(2)");
    folder.musaic(&["formula", "f.mcf", "-o", "again.mu"]).exits(0);
    folder.musaic(&["check", "m.kripke", "again.mu"]).exits(0);
}

#[test]
fn a_misspelled_action_is_noticed_though_no_value_is_tried() {
    let folder = Scratch::new().with("m.kripke", MODEL);
    folder
        .musaic(&["check", "m.kripke", "-e", "forall i: Nat. [nn(i)]val(i < 0)"])
        .exits(0)
        .reports("no action `nn(i)`");
    folder
        .musaic(&[
            "check",
            "m.kripke",
            "--strict",
            "-e",
            "[exists i: Nat. val(i > 5) && n(i)]false",
        ])
        .exits(0);
}

#[test]
#[ignore = "needs the corpus"]
fn the_formulas_with_data_of_mcrl2() {
    let mut rows = corpus_table("lts/expected.tsv");
    rows.retain(|row| row["class"] == "data");
    assert_eq!(rows.len(), 29);
    for row in rows {
        let [model, formula] = ["model", "formula"].map(|key| corpus(&format!("lts/{}", row[key])));
        let data =
            corpus(&format!("lts/specs/{}.mcrl2", row["formula"].split('/').nth(1).unwrap()));
        musaic(&["check", &model, &formula, "--data", &data])
            .exits(i32::from(row["verdict"] == "false"));
    }
}

#[test]
fn a_specification_among_the_properties_is_pointed_to_its_option() {
    musaic(&["check", "models/buffer.aut", "models/buffer-queue.mcf", "models/buffer.mcrl2"])
        .exits(2)
        .reports("models/buffer-queue.mcf --data models/buffer.mcrl2`");
}
