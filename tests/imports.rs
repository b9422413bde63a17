//! The source's layering: no two files import each other, and `certificate` imports no engine.
//!
//! A file imports the file that defines a name, through however many re-exports. Unit tests may
//! import anything.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The names from the crate's root to a module, or to an item.
type ItemPath = Vec<String>;

/// For each module, the paths that it mentions, each under the name that it gets there.
struct Modules(BTreeMap<ItemPath, Vec<(String, ItemPath)>>);

impl Modules {
    fn of_library() -> Self {
        let mut modules = Self(BTreeMap::new());
        modules.read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[]);
        modules
    }

    fn read(&mut self, folder: &Path, parent: &[String]) {
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let stem = path.file_stem().unwrap().to_str().unwrap();
            let mut module = parent.to_vec();
            module.extend((!["mod", "lib"].contains(&stem)).then(|| stem.to_owned()));
            if ["tests", "bin", "main"].contains(&stem) {
                continue;
            } else if path.is_dir() {
                self.read(&path, &module);
            } else if path.extension().is_some_and(|it| it == "rs") {
                self.add(module, &std::fs::read_to_string(&path).unwrap());
            }
        }
    }

    fn add(&mut self, module: ItemPath, text: &str) {
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
        let tokens: Vec<_> = lines.flat_map(tokens).collect();
        let (mut rest, mut mentions) = (&tokens[..], Vec::new());
        while let [_, others @ ..] = rest {
            rest = match rest {
                [_, "::", ..] => read_tree(rest, module.clone(), &mut mentions),
                _ => others,
            };
        }
        self.0.insert(module, mentions);
    }

    /// The module that defines what the path names.
    fn home(&self, path: &[String]) -> ItemPath {
        let known = (0..=path.len()).rfind(|&end| self.0.contains_key(&path[..end])).unwrap();
        let (module, item) = path.split_at(known);
        let is_import = |(name, other): &&(String, ItemPath)| {
            Some(name) == item.first() && self.0.contains_key(&other[..other.len() - 1])
        };
        match self.0[module].iter().filter(is_import).find(|it| it.1 != path[..=known]) {
            Some((_, other)) => self.home(&[other, &item[1..]].concat()),
            None => module.to_vec(),
        }
    }

    /// Each pair of a module and another that it imports, as `a::b`.
    fn imports(&self) -> BTreeSet<(String, String)> {
        let pairs = self.0.iter().flat_map(|(module, mentions)| {
            let items = mentions.iter().filter(|(_, path)| !self.0.contains_key(path));
            items.map(|(_, path)| (module.join("::"), self.home(path).join("::")))
        });
        pairs.filter(|(from, to)| from != to).collect()
    }
}

/// Words, `::`, and single signs.
fn tokens(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        line = line.trim_start();
        let word = line.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(line.len());
        let sign = if line.starts_with("::") { 2 } else { line.chars().next()?.len_utf8() };
        let token;
        (token, line) = line.split_at(word.max(sign));
        Some(token)
    })
}

/// Reads a path, which may branch as in a `use`, and gives the tokens after it.
fn read_tree<'a>(
    mut tokens: &'a [&'a str],
    mut path: ItemPath,
    mentions: &mut Vec<(String, ItemPath)>,
) -> &'a [&'a str] {
    loop {
        match tokens[0] {
            "{" => {
                while tokens[0] != "}" && tokens[1] != "}" {
                    tokens = read_tree(&tokens[1..], path.clone(), mentions);
                }
                return &tokens[1..];
            }
            "crate" => path.clear(),
            "super" => _ = path.pop(),
            "self" => {}
            name => path.push(name.to_owned()),
        }
        match tokens {
            [_, "::", rest @ ..] => tokens = rest,
            [_, "as", name, rest @ ..] | [name, rest @ ..] => {
                let name = if *name == "self" { path.last().unwrap() } else { *name };
                mentions.push((name.to_owned(), path));
                return rest;
            }
            [] => unreachable!("a path has a name"),
        }
    }
}

fn mutual(imports: &BTreeSet<(String, String)>) -> Vec<String> {
    let is_mutual = |(a, b): &&(String, String)| a < b && imports.contains(&(b.clone(), a.clone()));
    imports.iter().filter(is_mutual).map(|(a, b)| format!("{a} and {b}")).collect()
}

#[test]
fn imports_are_followed_through_re_exports() {
    let mut modules = Modules(BTreeMap::new());
    for (module, text) in [
        (&[][..], "mod a;"),
        (&["a"], "pub use self::{b::B as Bee, c::{C, D},};"),
        (&["a", "b"], "use super::D;"),
        (&["a", "c"], "fn f() { crate::a::Bee::new(Vec::<u8>::new()); }"),
        (&["a", "d"], "use super::C; // And nothing imports this."),
    ] {
        modules.add(module.iter().map(ToString::to_string).collect(), text);
    }
    assert_eq!(mutual(&modules.imports()), ["a::b and a::c"]);
}

#[test]
fn no_two_files_import_each_other() {
    let pairs = mutual(&Modules::of_library().imports());
    assert!(pairs.is_empty(), "these import each other:\n{}", pairs.join("\n"));
}

/// A proof must not rest on what found it, even by way of a third file.
#[test]
fn the_checker_of_certificates_imports_no_engine() {
    let engines = ["check", "sat", "tree", "symbolic", "game::solver", "game::conditions"];
    let is_in =
        |module: &str, folder: &str| format!("{module}::").starts_with(&format!("{folder}::"));
    let imports = Modules::of_library().imports();
    let mut pending: Vec<_> = imports.iter().filter(|it| is_in(&it.0, "certificate")).collect();
    assert!(!pending.is_empty());
    let mut seen = BTreeSet::new();
    while let Some((from, to)) = pending.pop() {
        assert!(!engines.iter().any(|engine| is_in(to, engine)), "{from} imports {to}");
        if seen.insert(to) {
            pending.extend(imports.iter().filter(|it| it.0 == *to));
        }
    }
}
