//! The `accept` line: a condition under the names of its colours.

use std::fmt::{self, Write};

use super::{Line, NotationError, Rule, TextError, Token, name, parts, spelled};
use crate::diagnostic::{Diagnostic, Place, abridged, nearest};
use crate::interner::Interner;
use crate::omega::{Colour, Condition, Extremum, Pair, sorted};

/// An `accept` line, and the colours of the file around it.
pub struct AcceptLine<'a, 'b> {
    pub line: Line<'a>,
    pub token: Token<'a>,
    /// Grows by the names that occur on this line alone.
    pub colours: &'b mut Interner<String>,
    /// What a colour is to the user, as in `state`.
    pub noun: &'static str,
    pub warnings: &'b mut Vec<Diagnostic>,
}

impl<'a> AcceptLine<'a, '_> {
    /// The condition. `place` tells where a colour is first used. If `numeric`, a colour that is a
    /// number is its own rank under a parity condition, unless the line gives it another.
    pub fn read(
        mut self,
        place: impl Fn(usize) -> Place,
        numeric: bool,
    ) -> Result<Condition, TextError> {
        let body = self.token.clone().into_inner().last().expect("the grammar has a body");
        Ok(match body.as_rule() {
            Rule::buchi => Condition::Buchi(self.sets(&body).concat()),
            Rule::muller => Condition::Muller(self.sets(&body).into_iter().collect()),
            Rule::rabin => Condition::Rabin(self.pairs(&body)),
            Rule::streett => Condition::Streett(self.pairs(&body)),
            _ => {
                let is_min = parts(&body, Rule::min).next().is_some();
                let extremum = if is_min { Extremum::Min } else { Extremum::Max };
                Condition::Parity(extremum, self.ranks(&body, place, numeric)?)
            }
        })
    }

    fn colour(&mut self, token: &Token) -> Colour {
        /// Each warning costs a search for the nearest name.
        const MOST_WARNINGS: usize = 10;
        let name = name(token);
        if !self.colours.contains(&*name) && self.warnings.len() < MOST_WARNINGS {
            let message = format!("the {} `{}` occurs only here", self.noun, abridged(&name));
            let near = nearest(&name, self.colours.iter().map(String::as_str));
            let help = near.map_or("remove it".into(), |near| format!("did you mean `{near}`?"));
            let warning = Diagnostic::warning(message).at(self.line.place(token), "never seen");
            self.warnings.push(warning.help(help));
        }
        self.colours.insert_full(name.into_owned()).0 as Colour
    }

    fn sets(&mut self, token: &Token) -> Vec<Vec<Colour>> {
        let set = |set| sorted(parts(&set, Rule::name).map(|name| self.colour(&name)));
        parts(token, Rule::set).map(set).collect()
    }

    fn pairs(&mut self, token: &Token) -> Vec<Pair> {
        let pair = |pair| {
            let [missed, met] = self.sets(&pair).try_into().expect("a pair has two sets");
            Pair { missed, met }
        };
        parts(token, Rule::pair).map(pair).collect()
    }

    fn ranks(
        &mut self,
        body: &Token<'a>,
        place: impl Fn(usize) -> Place,
        numeric: bool,
    ) -> Result<Vec<u32>, TextError> {
        let mut given = vec![None; self.colours.len()];
        for entry in parts(body, Rule::rank) {
            let [name, _, number] = [0, 1, 2].map(|i| entry.clone().into_inner().nth(i));
            let (name, number) = name.zip(number).expect("a rank has a name and a number");
            let (colour, rank) =
                (self.colour(&name) as usize, self.line.number(&number, u32::MAX)?);
            given.resize(self.colours.len(), None);
            if let Some((_, first)) = given[colour].replace((rank, entry.clone())) {
                let what = format!("the colour of `{}`", abridged(&self.colours[colour]));
                let first = self.line.place(&first);
                return Err(NotationError::Repeated { what, first }.at(self.line.place(&entry)));
            }
        }
        let rank = |(colour, name): (usize, &String)| {
            let own = || name.parse().ok().filter(|_| numeric);
            given[colour].as_ref().map(|entry| entry.0).or_else(own).ok_or_else(|| {
                let accept = self.line.place(&self.token);
                NotationError::NoColour { name: name.clone(), accept }.at(place(colour))
            })
        };
        self.colours.iter().enumerate().map(rank).collect()
    }
}

/// Writes what follows `accept`.
pub fn write_condition(
    condition: &Condition,
    names: &[String],
    out: &mut dyn Write,
) -> fmt::Result {
    let set = |set: &[Colour]| {
        let names: Vec<_> = set.iter().map(|&colour| spelled(&names[colour as usize])).collect();
        format!("{{{}}}", names.join(" "))
    };
    let mut pairs = |keyword, pairs: &[Pair]| {
        write!(out, "{keyword}")?;
        pairs.iter().try_for_each(|p| write!(out, " ({}, {})", set(&p.missed), set(&p.met)))
    };
    match condition {
        Condition::Rabin(rabin) => pairs("rabin", rabin),
        Condition::Streett(streett) => pairs("streett", streett),
        Condition::Buchi(accepting) => write!(out, "buchi {}", set(accepting)),
        Condition::Muller(family) => {
            write!(out, "muller")?;
            family.iter().try_for_each(|member| write!(out, " {}", set(member)))
        }
        Condition::Parity(extremum, ranks) => {
            write!(out, "parity {}", if *extremum == Extremum::Min { "min" } else { "max" })?;
            names.iter().zip(ranks).try_for_each(|(q, rank)| write!(out, " {}:{rank}", spelled(q)))
        }
    }
}
