//! Every construction, printed and read back, against the oracles on random models.

use musaic::{Automaton, Limits, Property};
use testkit::Rng;

use super::equations::Equations;
use crate::support::Scratch;
use testkit::oracle::{Grammar, Kripke, Oracle, random_model};

/// Properties, each with the states of one model where it should hold.
struct Claims {
    model: Kripke,
    folder: Scratch,
    files: Vec<String>,
    expected: Vec<(Vec<bool>, String)>,
}

impl Claims {
    fn new(rng: &mut Rng) -> Self {
        let model = random_model(rng, 9, false);
        let folder = Scratch::new().with("model.kripke", model.to_text());
        Self { model, folder, files: Vec::new(), expected: Vec::new() }
    }

    fn add(&mut self, extension: &str, text: impl ToString, holds: &[bool], from: impl ToString) {
        let (file, text) = (format!("{}.{extension}", self.files.len()), text.to_string());
        self.folder.write(&file, &text);
        self.files.push(file);
        self.expected.push((holds.to_vec(), format!("{text}\nfrom\n{}", from.to_string())));
    }

    fn check(self) {
        let mut args = vec!["check", "--states", "--json", "model.kripke"];
        args.extend(self.files.iter().map(String::as_str));
        let run = self.folder.musaic(&args);
        let answers = run.json_lines();
        assert_eq!(answers.len(), self.expected.len(), "{}", run.stderr);
        for (answer, (expected, story)) in answers.iter().zip(&self.expected) {
            let states = answer["states"].as_array().expect("a list of states");
            let holds: Vec<_> =
                self.model.names.iter().map(|it| states.contains(&(**it).into())).collect();
            assert_eq!(&holds, expected, "{story}\non\n{}", self.model.to_text());
        }
    }
}

/// Each priority and transition condition of an `.ata` text.
fn lines(ata: &str) -> impl Iterator<Item = (u32, &str)> {
    ata.lines().skip(1).map(|line| {
        let (head, rest) = line.split_once(" = ").expect(line);
        let priority = head.split_once('@').expect(line).1.parse().expect(line);
        (priority, rest.split('#').next().expect(line).trim())
    })
}

fn assert_is_basic(ata: &str) {
    for (_, condition) in lines(ata) {
        let is_state = |name: &str| ata.lines().any(|line| line.split(' ').next() == Some(name));
        let is_basic = match condition.split(' ').collect::<Vec<_>>()[..] {
            _ if condition.starts_with(['[', '<']) => {
                condition.rsplit([']', '>']).take(1).all(is_state)
            }
            [left, "&" | "|", right] => left != right && is_state(left) && is_state(right),
            [atom] => atom.trim_start_matches('!').chars().all(|c| c.is_alphanumeric() || c == '_'),
            _ => false,
        };
        assert!(is_basic, "{condition} in\n{ata}");
    }
}

#[test]
fn constructions_on_random_automata_accept_what_they_should() {
    let limits = Limits::default();
    testkit::cases(6, 25, |rng| {
        let mut claims = Claims::new(rng);
        for _ in 0..20 {
            let [first, second] = [(); 2].map(|()| Equations::random(rng));
            let [a, b] = [&first, &second].map(|it| Automaton::parse(&it.to_string()).unwrap());
            let [in_a, in_b] = [&first, &second].map(|it| it.accepting(&claims.model));
            let combined = |join: fn(bool, bool) -> bool| -> Vec<bool> {
                in_a.iter().zip(&in_b).map(|(&x, &y)| join(x, y)).collect()
            };
            let both = format!("{first}{second}");
            claims.add("ata", &first, &in_a, "itself");
            claims.add("ata", a.complement(), &combined(|x, _| !x), &first);
            claims.add("ata", a.union(&b), &combined(|x, y| x || y), &both);
            claims.add("ata", a.intersect(&b), &combined(|x, y| x && y), &both);
            assert_is_basic(&a.basic().to_string());
            claims.add("ata", a.basic(), &in_a, &first);
            claims.add("mu", a.to_formula(&limits).unwrap(), &in_a, &first);
            let guarded = a.to_property().unwrap().to_guarded(&limits).unwrap();
            assert!(
                Property::parse(&guarded).unwrap().profile().unwrap().is_guarded(),
                "{guarded}"
            );
            claims.add("mu", guarded, &in_a, &first);
            if let Ok(buchi) = a.buchi() {
                claims.add("ata", buchi, &in_a, &first);
            }
        }
        claims.check();
    });
}

#[test]
fn the_acceptance_game_of_a_basic_automaton_is_linear() {
    testkit::cases(10, 40, |rng| {
        let basic = Automaton::parse(&Equations::random(rng).to_string()).unwrap().basic();
        let (ata, model) = (basic.to_string(), random_model(rng, 12, false));
        let folder = Scratch::new().with("a.ata", &ata).with("m.kripke", model.to_text());
        let game = folder.musaic(&["automaton", "game", "a.ata", "m.kripke"]).exits(0).stdout;
        let moves = game.lines().skip(1).map(|line| line.split(' ').nth(3).expect(line));
        let edges: usize = moves.map(|list| list.split(',').count()).sum();
        let states = lines(&ata).count();
        assert!(game.lines().skip(1).count() <= states * model.len(), "{ata}{game}");
        assert!(edges <= 2 * states * (model.edges.len() + 1), "{ata}{game}");
    });
}

#[test]
fn every_form_of_a_random_formula_means_the_same() {
    let limits = Limits::default();
    testkit::cases(7, 25, |rng| {
        let mut claims = Claims::new(rng);
        for size in (1..=7).cycle().take(21) {
            let formula = Grammar::FULL.formula(rng, size);
            let holds = Oracle::new(&claims.model).satisfying(&formula);
            let property = Property::parse(&formula.to_string()).unwrap();
            let bracketed = property.to_string();
            assert_eq!(Property::parse(&bracketed).unwrap().to_string(), bracketed);
            claims.add("mu", bracketed, &holds, &formula);

            let nnf = property.to_nnf(&limits).unwrap();
            assert!(
                !["->", "![", "!<", "!A", "!E", "!X"].iter().any(|it| nnf.contains(it)),
                "{nnf}"
            );
            claims.add("mu", nnf, &holds, &formula);
            let plain = property.to_mu(&limits).unwrap();
            assert!(!plain.contains(['A', 'E', '*', '+']), "{plain}");
            claims.add("mu", plain, &holds, &formula);
            let guarded = property.to_guarded(&limits).unwrap();
            assert!(
                Property::parse(&guarded).unwrap().profile().unwrap().is_guarded(),
                "{guarded}"
            );
            claims.add("mu", guarded, &holds, &formula);

            let automaton = Automaton::of(&property).unwrap();
            claims.add("ata", &automaton, &holds, &formula);
            assert_is_basic(&automaton.basic().to_string());
            claims.add("ata", automaton.basic(), &holds, &formula);
            let buchi = automaton.buchi();
            assert_eq!(buchi.is_ok(), property.profile().unwrap().alternation_depth() <= 1);
            for buchi in buchi.iter().flat_map(|it| [it.to_string(), it.basic().to_string()]) {
                assert!(lines(&buchi).all(|(priority, _)| matches!(priority, 1 | 2)), "{buchi}");
                claims.add("ata", buchi, &holds, &formula);
            }
        }
        claims.check();
    });
}
