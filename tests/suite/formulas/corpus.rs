//! mCRL2's own answers on formulas with data, and on the corners of its syntax.

use crate::support::{Scratch, corpus, corpus_table, musaic};

/// The status of each row of a class, with the status that mCRL2's verdict means.
fn statuses(class: &str) -> Vec<(String, i32, i32)> {
    let rows = corpus_table("lts/expected.tsv").into_iter().filter(|row| row["class"] == class);
    rows.map(|row| {
        let [model, formula] = ["model", "formula"].map(|key| corpus(&format!("lts/{}", row[key])));
        let run = musaic(&["check", &model, &formula]);
        (format!("{formula}\n{}", run.stderr), run.status, i32::from(row["verdict"] == "false"))
    })
    .collect()
}

#[test]
#[ignore = "needs the corpus"]
fn quantified_formulas_agree_with_mcrl2() {
    let rows = statuses("quantified");
    assert_eq!(rows.len(), 49);
    rows.iter().for_each(|(story, status, expected)| assert_eq!(status, expected, "{story}"));
}

#[test]
#[ignore = "needs the corpus"]
fn formulas_with_data_agree_or_are_refused_by_name() {
    let rows = statuses("data");
    assert_eq!(rows.len(), 29);
    for (story, status, expected) in rows {
        let is_named = ["not supported", "may be a function", "nothing bounds"]
            .iter()
            .any(|it| story.contains(it));
        assert!(status == expected || (status == 2 && is_named), "{story}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn what_mcrl2_accepts_is_read_the_same_way() {
    let table = std::fs::read_to_string(corpus("lts/probes.tsv")).unwrap();
    let quoted = |text: &str| {
        let text = text.split('\'').nth(1).expect(text);
        text.replace("\\n", "\n").replace("\\r", "\r").replace("\\t", "\t")
    };
    let mut rows = table.lines().skip(1);
    let base = quoted(rows.next().expect("the base model"));
    for row in rows {
        let [formula, model, result] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        // The sort that mCRL2 was given. Its `Nat` has values that no model can show.
        let sorts = if formula.contains(":D") { "sort D = struct d1 | d2;\n" } else { "" };
        let run = Scratch::new()
            .with("m.aut", if model == "base" { base.clone() } else { quoted(model) })
            .with("f.mcf", format!("{sorts}{}", formula.replace("\\n", "\n")))
            .musaic(&["check", "m.aut", "f.mcf"]);
        match result {
            _ if formula == "forall k:Nat. <n(k)>true" => _ = run.reports("the model's values: 2"),
            "true" | "false" => {
                assert_eq!(run.status, i32::from(result == "false"), "{row}\n{run:?}")
            }
            _ => assert!(run.status <= 2, "{row}\n{run:?}"),
        }
    }
}
