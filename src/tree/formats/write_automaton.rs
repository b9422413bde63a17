//! Writes an automaton as `.nta`. A row that can be a tuple is written as one.

use std::fmt::{self, Write};

use crate::file::LONGEST_TEXT;
use crate::game::Player;
use crate::notation::{spelled, write_condition};
use crate::stack::deeper;
use crate::tree::automaton::{Row, START, TreeAutomaton};
use crate::tree::error::{TreeError, TreeInputError};
use crate::tree::formulas::{AND, Formula, Junction, Move, OR};

impl TreeAutomaton {
    /// Refuses rows that are too long to read back, as they can be when their parts are shared.
    pub fn check_length(&self) -> Result<(), TreeError> {
        let mut lengths: Vec<usize> = Vec::new();
        let length = |lengths: &[usize], formula: Formula| match formula {
            Formula::Move(step) => self.name(step.state).len() + "0: & ".len(),
            Formula::Junction(id) => lengths[id.index()],
        };
        for junction in self.delta.formulas.junctions() {
            let operands = junction.operands.iter().map(|&operand| length(&lengths, operand));
            lengths.push(operands.fold(0, usize::saturating_add));
        }
        let rows = self.delta.all_rows().map(|row| length(&lengths, row.formula));
        if rows.fold(0, usize::saturating_add) > LONGEST_TEXT {
            return Err(TreeInputError::TooLong(LONGEST_TEXT).maybe_at(None));
        }
        Ok(())
    }

    fn write(&self, out: &mut dyn Write) -> fmt::Result {
        write!(out, "alphabet")?;
        self.alphabet.letters.iter().try_for_each(|letter| write!(out, " {letter}"))?;
        if self.alphabet.degrees != [2] {
            write!(out, "\ndegrees")?;
            self.alphabet.degrees.iter().try_for_each(|degree| write!(out, " {degree}"))?;
        }
        write!(out, "\nstart {}\naccept ", spelled(self.name(START)))?;
        write_condition(&self.condition, &self.names, out)?;
        writeln!(out)?;
        for q in self.delta.states() {
            for &Row { symbol, formula } in self.delta.rows(q) {
                write!(out, "{} {}", spelled(self.name(q)), self.alphabet.text(symbol.letter))?;
                if let Some(states) = self.delta.formulas.as_tuple(formula, symbol.degree) {
                    let names: Vec<_> = states.iter().map(|&q| spelled(self.name(q))).collect();
                    writeln!(out, " -> ({})", names.join(", "))?;
                    continue;
                }
                if self.alphabet.degrees.len() > 1 {
                    write!(out, "/{}", symbol.degree)?;
                }
                write!(out, " -> ")?;
                self.write_formula(formula, OR, out)?;
                writeln!(out)?;
            }
        }
        Ok(())
    }

    fn write_formula(&self, formula: Formula, around: Player, out: &mut dyn Write) -> fmt::Result {
        let Junction { chooser, operands } = match formula {
            Formula::TRUE => return write!(out, "true"),
            Formula::FALSE => return write!(out, "false"),
            Formula::Move(Move { direction, state }) => {
                return write!(out, "{direction}:{}", spelled(self.name(state)));
            }
            Formula::Junction(id) => &self.delta.formulas[id],
        };
        let (open, close) = if (around, *chooser) == (AND, OR) { ("(", ")") } else { ("", "") };
        let sign = if *chooser == AND { " & " } else { " | " };
        for (index, &operand) in operands.iter().enumerate() {
            write!(out, "{}", if index == 0 { open } else { sign })?;
            deeper(|| self.write_formula(operand, *chooser, out))?;
        }
        write!(out, "{close}")
    }
}

impl fmt::Display for TreeAutomaton {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(out)
    }
}
