//! Reads an `.nta` file. Its lines may come in any order, so rows are first kept as they are
//! written, and get their letters and degrees at the end.

use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Source, Span, abridged, nearest};
use crate::interner::Interner;
use crate::notation::{self, AcceptLine, Declaration, Line, NotationError, Rule, TextError, Token};
use crate::notation::{name, parts};
use crate::omega::{Condition, sorted};
use crate::tree::alphabet::{Alphabet, GREATEST_DEGREE, Symbol, letter_text};
use crate::tree::automaton::{Delta, Row, START, TreeAutomaton};
use crate::tree::error::{TreeError, TreeInputError};
use crate::tree::formulas::{AND, Formula, Formulas, Move, OR, State, Substitution};

const HELP: &str = "lines look like `alphabet a b`, `start q`, `accept buchi {q}`, \
                    `q a -> (q, q)` and `q b -> 0:q & (1:q | 1:r)`";
/// Each warning costs a search for the nearest name.
const MOST_WARNINGS: usize = 10;

/// A row as it is written.
struct Written {
    state: State,
    letter: (usize, Span),
    /// The number after `/`, and the length of the tuple.
    degrees: [Option<(usize, Span)>; 2],
    /// The greatest direction of a formula.
    direction: Option<(u32, Span)>,
    formula: Formula,
}

#[derive(Default)]
struct Reader {
    states: Interner<String>,
    first_uses: Vec<Span>,
    letters: Interner<String>,
    formulas: Formulas,
    rows: Vec<Written>,
}

impl TreeAutomaton {
    /// The automaton, and warnings about names that look like slips.
    pub fn parse(source: &Arc<Source>) -> Result<(Self, Vec<Diagnostic>), TreeError> {
        let [mut letters, mut degrees, mut start, mut accept] =
            ["alphabet", "degrees", "start", "accept"].map(Declaration::new);
        let mut reader = Reader::default();
        let mut first = START;
        for statement in notation::lines(source, Rule::nta_line, HELP) {
            let (line, token) = statement?;
            match token.as_rule() {
                Rule::alphabet => letters.set(line, token)?,
                Rule::degrees => degrees.set(line, token)?,
                Rule::accept => accept.set(line, token)?,
                Rule::start => {
                    parts(&token, Rule::name).for_each(|name| first = reader.state(line, &name));
                    start.set(line, token)?;
                }
                _ => reader.row(line, token)?,
            }
        }
        let alphabet = alphabet(letters.required(source, "alphabet a b")?, degrees.found)?;
        start.required(source, "start q0")?;
        let (line, token) = accept.required(source, "accept buchi {q0}")?;
        let (mut warnings, colours) = (Vec::new(), &mut reader.states);
        let accept = AcceptLine { line, token, colours, noun: "state", warnings: &mut warnings };
        let condition = accept.read(|q| source.place(reader.first_uses[q]), false)?;
        warnings.extend(reader.slips(source, first, &condition));

        // The start changes places with state 0.
        let swapped = |q| {
            if q == first {
                START
            } else if q == START {
                first
            } else {
                q
            }
        };
        let old: Vec<State> = (0..reader.states.len() as State).map(swapped).collect();
        let delta = reader.delta(source, &alphabet, swapped)?;
        let names = old.iter().map(|&q| reader.states[q as usize].clone()).collect();
        Ok((Self { alphabet, names, delta, condition: condition.pulled_back(&old) }, warnings))
    }
}

fn alphabet(
    (line, token): (Line, Token),
    degrees: Option<(Line, Token)>,
) -> Result<Alphabet, TextError> {
    let letters = parts(&token, Rule::letter).map(|letter| letter_text(&letter)).collect();
    let letters_place = line.place(&token);
    let (degrees, degrees_place) = match degrees {
        Some((line, token)) => {
            let numbers = parts(&token, Rule::number).map(|it| line.number(&it, GREATEST_DEGREE));
            (sorted(numbers.collect::<Result<Vec<_>, _>>()?), line.place(&token))
        }
        None => (vec![2], letters_place.clone()),
    };
    Ok(Alphabet { letters, degrees, letters_place, degrees_place })
}

impl Reader {
    fn state(&mut self, line: Line, token: &Token) -> State {
        let name = name(token);
        self.states.get_index_of(&*name).unwrap_or_else(|| {
            self.first_uses.push(line.span(token));
            self.states.insert_full(name.into_owned()).0
        }) as State
    }

    fn row(&mut self, line: Line, token: Token) -> Result<(), TextError> {
        let (letter, formula) = (Default::default(), Formula::FALSE);
        let mut row =
            Written { state: START, letter, degrees: [None; 2], direction: None, formula };
        for part in token.into_inner() {
            let span = line.span(&part);
            match part.as_rule() {
                Rule::name => row.state = self.state(line, &part),
                Rule::letter => row.letter = (self.letters.insert_full(letter_text(&part)).0, span),
                Rule::number => {
                    row.degrees[0] = Some((line.number(&part, u32::MAX)? as usize, span))
                }
                Rule::tuple => {
                    let states: Vec<_> =
                        parts(&part, Rule::name).map(|q| self.state(line, &q)).collect();
                    row.degrees[1] = Some((states.len(), span));
                    row.formula = self.formulas.tuple(states);
                }
                Rule::formula => row.formula = self.formula(line, part, &mut row.direction)?,
                _ => {}
            }
        }
        self.rows.push(row);
        Ok(())
    }

    fn formula(
        &mut self,
        line: Line,
        token: Token,
        greatest: &mut Option<(u32, Span)>,
    ) -> Result<Formula, TextError> {
        // The disjuncts and the conjuncts so far, here and before each open bracket.
        let (mut any, mut all, mut outer) = (Vec::new(), Vec::new(), Vec::new());
        for part in token.into_inner() {
            match part.as_rule() {
                Rule::truth => all.push(Formula::TRUE),
                Rule::falsity => all.push(Formula::FALSE),
                Rule::step => {
                    let [number, _, state] = [0, 1, 2].map(|i| part.clone().into_inner().nth(i));
                    let (number, state) = number.zip(state).expect("a move has both parts");
                    let direction = line.number(&number, u32::MAX)?;
                    *greatest = (*greatest).max(Some((direction, line.span(&number))));
                    all.push(Formula::step(direction, self.state(line, &state)));
                }
                Rule::or => any.push(self.formulas.junction(AND, all.drain(..))),
                Rule::open => {
                    outer.push((std::mem::take(&mut any), std::mem::take(&mut all), part))
                }
                Rule::close => {
                    let inner = self.disjunction(any, all);
                    (any, all, _) = outer
                        .pop()
                        .ok_or_else(|| NotationError::Unbalanced.at(line.place(&part)))?;
                    all.push(inner);
                }
                _ => {}
            }
        }
        match outer.pop() {
            Some((_, _, open)) => Err(NotationError::Unbalanced.at(line.place(&open))),
            None => Ok(self.disjunction(any, all)),
        }
    }

    fn disjunction(&mut self, mut any: Vec<Formula>, last: Vec<Formula>) -> Formula {
        any.push(self.formulas.junction(AND, last));
        self.formulas.junction(OR, any)
    }

    fn delta(
        &self,
        source: &Arc<Source>,
        alphabet: &Alphabet,
        new: impl Fn(State) -> State,
    ) -> Result<Delta, TreeError> {
        let mut delta = Delta::default();
        let mut rows = vec![Vec::new(); self.states.len()];
        for row in &self.rows {
            let at = |span| move |problem: TreeInputError| problem.at(&source.place(span));
            let letter = alphabet.letter(&self.letters[row.letter.0]).map_err(at(row.letter.1))?;
            let mut degrees = &alphabet.degrees[..];
            for (children, span) in row.degrees.into_iter().flatten() {
                let index = degrees.iter().position(|&degree| degree as usize == children);
                let wrong =
                    || at(span)(TreeInputError::WrongDegree { children, degrees: degrees.into() });
                degrees = std::slice::from_ref(&degrees[index.ok_or_else(wrong)?]);
            }
            let degree = degrees[degrees.len() - 1];
            if let Some((direction, span)) = row.direction.filter(|it| it.0 >= degree) {
                return Err(at(span)(TreeInputError::NoDirection { direction, degree }));
            }
            for &degree in degrees {
                let step = |Move { direction, state }| match direction < degree {
                    true => Formula::step(direction, new(state)),
                    false => Formula::FALSE,
                };
                let formula =
                    Substitution::new(&self.formulas, step).apply(row.formula, &mut delta.formulas);
                rows[new(row.state) as usize]
                    .push(Row { symbol: Symbol { letter, degree }, formula });
            }
        }
        rows.into_iter().for_each(|rows| delta.push(rows));
        Ok(delta)
    }

    /// Warns of states that are entered, but have no row and no part in the condition.
    fn slips(&self, source: &Arc<Source>, start: State, condition: &Condition) -> Vec<Diagnostic> {
        let mut is_meant: Vec<bool> =
            condition.roles(self.states.len()).iter().map(|role| !role.is_empty()).collect();
        self.rows.iter().for_each(|row| is_meant[row.state as usize] = true);
        is_meant[start as usize] |= self.rows.is_empty();
        let meant = || self.states.iter().zip(&is_meant).filter(|it| *it.1).map(|it| it.0.as_str());
        let warning = |q: usize| {
            let name = &self.states[q];
            let message =
                format!("the state `{}` has no row, so it accepts nothing", abridged(name));
            let help = nearest(name, meant()).map(|near| format!("did you mean `{near}`?"));
            let warning = Diagnostic::warning(message).at(source.place(self.first_uses[q]), "here");
            warning.help(help.unwrap_or("give it a row".into()))
        };
        (0..self.first_uses.len())
            .filter(|&q| !is_meant[q])
            .take(MOST_WARNINGS)
            .map(warning)
            .collect()
    }
}
