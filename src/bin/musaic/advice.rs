//! The command that the user meant, after swapped arguments or a formula and a file mixed up.
//!
//! Advice is only ever shown, never run, and is sought only after a failure.

use std::path::Path;

use clap::CommandFactory;
use musaic::{Error, Format, Input, Misuse, Role};

use crate::Cli;

/// The words after `musaic`.
pub struct CommandLine {
    words: Vec<String>,
    /// The positions of the words that are neither a command, nor an option, nor its value.
    operands: Vec<usize>,
    /// The innermost that is named.
    command: Option<String>,
}

impl CommandLine {
    pub fn of_process() -> Self {
        let words: Vec<String> =
            std::env::args_os().skip(1).map(|word| word.to_string_lossy().into()).collect();
        let mut root = Cli::command();
        root.build();
        let (mut command, mut operands, mut name) = (&root, Vec::new(), None);
        let mut rest = words.iter().enumerate();
        while let Some((position, word)) = rest.next() {
            if let Some(inner) = command.find_subcommand(word) {
                (command, name) = (inner, Some(word.clone()));
            } else if word == "-" || !word.starts_with('-') {
                operands.push(position);
            } else if command.get_arguments().any(|option| awaits_value(option, word)) {
                rest.next();
            }
        }
        Self { words, operands, command: name }
    }

    /// What to do about an error, if an argument is not what it was taken for.
    pub fn for_error(&self, error: &Error) -> Option<String> {
        match error.misuse() {
            Some((name, misuse)) => self.for_input(name, misuse),
            None => self.for_file_after_e(error.diagnostic().locations().next()?.file()),
        }
    }

    fn for_input(&self, name: &str, misuse: Misuse) -> Option<String> {
        let at = *self.operands.iter().find(|&&at| self.words[at] == name)?;
        let after_e =
            |at| Some(format!("a formula goes after `-e`; try `{}`", self.with_formula(at)?));
        match misuse {
            Misuse::WrongRole(Format::Mcrl2, Role::Property) => {
                let mut words = self.words.clone();
                words.insert(at, "--data".into());
                Some(format!("a data specification goes after `--data`; try `{}`", typed(&words)))
            }
            Misuse::WrongRole(_, Role::Property) if self.is_only("equiv", Role::Model, 2) => {
                let files = self.operands.iter().map(|&at| self.words[at].clone());
                let words =
                    Vec::from_iter(["model".into(), "compare".into()].into_iter().chain(files));
                Some(format!("`equiv` compares properties; for models, try `{}`", typed(&words)))
            }
            Misuse::WrongRole(_, Role::Model) if self.is_only("check", Role::Property, 1) => {
                let file = quoted(name);
                Some(format!(
                    "name a model before it, or ask whether any meets it with `musaic sat {file}`"
                ))
            }
            Misuse::WrongRole(found, role) => (self.swapped(at, role))
                .map(|line| format!("the arguments are swapped; try `{line}`"))
                .or_else(|| after_e(*self.operands.iter().find(|&&at| is_bare(&self.words[at]))?))
                .or_else(|| {
                    let (line, formats) = (other_command(found, name)?, role.formats());
                    Some(format!(
                        "{role} is a {} file; for this one, try `{line}`",
                        Format::list(formats)
                    ))
                }),
            Misuse::FormulaAsName => after_e(at),
            Misuse::Missing(Role::Property) if is_bare(name) => {
                Some(format!("if it is a formula, try `{}`", self.with_formula(at)?))
            }
            _ => None,
        }
    }

    /// Whether the line is this command with just so many operands, all files of one role.
    fn is_only(&self, command: &str, role: Role, count: usize) -> bool {
        self.command.as_deref() == Some(command)
            && self.operands.len() == count
            && self.operands.iter().all(|&at| role_of(&self.words[at]) == Some(role))
    }

    /// `origin` is the name of the text that was refused.
    fn for_file_after_e(&self, origin: &str) -> Option<String> {
        let is_file = |pair: &[String]| pair[0] == "-e" && Path::new(&pair[1]).is_file();
        let at = self.words.windows(2).position(is_file)?;
        origin.starts_with("<formula").then(|| {
            let mut words = self.words.clone();
            words.remove(at);
            format!("a file needs no `-e`; try `{}`", typed(&words))
        })
    }

    /// What is wrong and what to type, if a command is missing before the first operand.
    pub fn for_missing_command(&self) -> Option<(String, String)> {
        let (root, &first) = (Cli::command(), self.operands.first()?);
        let files = || self.operands.iter().map(|&at| self.words[at].as_str());
        let models = files().filter(|file| role_of(file) == Some(Role::Model)).count();
        let (word, mut words) = (&self.words[first], self.words.clone());
        let owners = || root.get_subcommands().filter(|it| it.find_subcommand(word).is_some());
        let (command, fault) = match (self.command.as_deref(), role_of(word)) {
            (None, None) => {
                let owner = owners().find(|it| models > 0 && it.get_name() == "model");
                let owner = owner.or_else(|| owners().next())?.get_name();
                (owner, format!("`{word}` is a command of `musaic {owner}`"))
            }
            (group, role) => {
                let command = match (group, role?) {
                    (None, _) if models > 0 => "check",
                    (None, Role::Property) => "sat",
                    (None, Role::Game) => "game solve",
                    (Some("model"), Role::Model) => ["info", "compare"][usize::from(models > 1)],
                    (Some("game"), Role::Game) => "solve",
                    (Some("automaton"), Role::Property) => "from",
                    _ => return None,
                };
                (command, "a command must come before the files".to_owned())
            }
        };
        let at = if self.command.is_some() { first } else { 0 };
        words.splice(at..at, command.split(' ').map(str::to_owned));
        Some((fault, format!("try `{}`", typed(&words))))
    }

    /// The file at `at` exchanged for one that can play `role`, if each then suits its place.
    fn swapped(&self, at: usize, role: Role) -> Option<String> {
        let own = role_of(&self.words[at])?;
        let suits = |&other: &usize| other != at && role_of(&self.words[other]) == Some(role);
        let other = self.operands.iter().copied().find(suits)?;
        // Of `check MODEL PROPERTY MODEL`, no exchange makes a command.
        let alike = self.operands.iter().filter(|&&at| role_of(&self.words[at]) == Some(own));
        if own != Role::Property && alike.count() > 1 {
            return None;
        }
        let mut words = self.words.clone();
        words.swap(at, other);
        Some(typed(&words))
    }

    /// The word at `at` as a formula, with its neighbours if the shell has cut it, as in `AG p`.
    fn with_formula(&self, at: usize) -> Option<String> {
        self.takes_formulas().then_some(())?;
        let is_part = |at: &usize| {
            let word = &self.words[*at];
            self.operands.contains(at) && is_bare(word) && !word.contains(' ')
        };
        let (mut start, mut end) = (at, at + 1);
        let is_operator = |word: &str| word.len() <= 2 && word.starts_with(['A', 'E']);
        if is_part(&at) && self.words.iter().any(|word| is_operator(word)) {
            start -= (0..at).rev().take_while(is_part).count();
            end += (end..self.words.len()).take_while(is_part).count();
        }
        let mut words = Vec::new();
        for (position, word) in self.words.iter().enumerate() {
            if position == start {
                words.extend(["-e".to_owned(), self.words[start..end].join(" ")]);
            } else if !(start..end).contains(&position) {
                let is_formula = self.operands.contains(&position) && is_bare(word);
                words.extend(is_formula.then(|| "-e".to_owned()));
                words.push(word.clone());
            }
        }
        Some(typed(&words))
    }

    fn takes_formulas(&self) -> bool {
        let root = Cli::command();
        let command =
            self.words.iter().fold(&root, |at, word| at.find_subcommand(word).unwrap_or(at));
        command.get_arguments().any(|option| option.get_short() == Some('e'))
    }
}

/// Whether `word` is this option, whose value is then the next word.
fn awaits_value(option: &clap::Arg, word: &str) -> bool {
    let spellings = [
        option.get_long().map(|long| format!("--{long}")),
        option.get_short().map(|short| format!("-{short}")),
    ];
    option.get_action().takes_values() && spellings.iter().flatten().any(|known| known == word)
}

/// Whether `word` is no file, and was not meant for one.
fn is_bare(word: &str) -> bool {
    let path = Path::new(word);
    word != "-" && !path.exists() && !word.contains('/') && Format::of_path(path).is_none()
}

/// The usual role of a file, by its name or else by its content.
fn role_of(word: &str) -> Option<Role> {
    let path = Path::new(word);
    let by_content = || match Input::open(path.is_file().then_some(path)?, Role::Property, &[]) {
        Ok(input) => Some(input.format()),
        Err(error) => match error.misuse()? {
            (_, Misuse::WrongRole(found, _)) => Some(found),
            _ => None,
        },
    };
    Role::of(Format::of_path(path).or_else(by_content)?)
}

/// The command that a file of this format is usually for.
fn other_command(format: Format, file: &str) -> Option<String> {
    let file = quoted(file);
    Some(match Role::of(format)? {
        Role::Model if format == Format::Smv => format!("musaic check {file}"),
        Role::Model => format!("musaic check {file} PROPERTY"),
        Role::Property => format!("musaic check MODEL {file}"),
        Role::Data => format!("musaic check MODEL.aut PROPERTY --data {file}"),
        Role::Game => format!("musaic game solve {file}"),
        Role::Solution => format!("musaic game verify GAME {file}"),
        Role::TreeAutomaton => format!("musaic tree empty {file}"),
        Role::Tree => format!("musaic tree accepts AUTOMATON {file}"),
        _ => return None,
    })
}

/// The command as it is typed into a POSIX shell.
fn typed(words: &[String]) -> String {
    words.iter().fold("musaic".to_owned(), |line, word| format!("{line} {}", quoted(word)))
}

fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_./=,:+@".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
