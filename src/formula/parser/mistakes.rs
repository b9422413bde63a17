//! The words for each rule of `grammar/mistakes.pest`: what was expected, and how to mend it.

use super::builder::{Builder, Pair, Parsed};
use crate::diagnostic::{Span, SyntaxError, abridged};
use crate::file::Format;
use crate::formula::error::{Feature, FormulaError, ParseError};
use crate::formula::syntax::Kind;
use crate::formula::tokens::{Rule, is_bare_name, is_ctl_prefix, tokens};

pub const AUTOMATON_HELP: &str =
    "an automaton has a line `start Q`, and lines such as `Q @1 = p | <>Q`";
const FIXPOINT_HELP: &str = "a fixpoint reads `mu X. …` or `nu X. …`";
const QUANTIFIER_HELP: &str = "a quantifier reads `forall d: D. …` or `exists d, e: D, b: Bool. …`";
const SORT_HELP: &str = "a sort is declared as in `sort D = struct d1 | d2;`";
const ACTION_HELP: &str =
    "an action looks like `send` or `put(_, 1)`; `||` is or, and `|` is a multi-action";

impl Builder {
    pub fn refuse_mistake(&self, pair: Pair) -> Parsed<()> {
        let at = pair.span.start;
        let expected = |what, help| self.unexpected(at, &[what], help);
        Err(match pair.rule {
            Rule::no_formula => self.expected_formula(at),
            Rule::no_action => expected("an action", ACTION_HELP),
            Rule::no_value => {
                expected("a value", "a value looks like `1`, `true`, `d1`, `f(d1)` or `_`")
            }
            Rule::no_close => self.unclosed(at),
            Rule::no_end | Rule::no_statement => self.after_formula(at),
            Rule::no_fixpoint_variable => expected("a variable", FIXPOINT_HELP),
            Rule::no_fixpoint_dot => expected("`.`", FIXPOINT_HELP),
            Rule::no_variable => expected("a variable", QUANTIFIER_HELP),
            Rule::no_sort_of_variable => expected("`:` and a sort", QUANTIFIER_HELP),
            Rule::no_quantifier_dot => expected("`.`", QUANTIFIER_HELP),
            Rule::no_name => expected("a name", SORT_HELP),
            Rule::no_constructor => expected("a constructor", SORT_HELP),
            Rule::no_sort => expected("a sort", SORT_HELP),
            Rule::no_sort_close => expected("`)`", SORT_HELP),
            Rule::no_colon => expected("`:`", SORT_HELP),
            Rule::no_semicolon => expected("`;`", SORT_HELP),
            Rule::no_finite_trace => self.unsupported(Feature::FiniteTraces, at),
            Rule::no_probability => self.unsupported(Feature::Quantities, at),
            Rule::no_equals => {
                expected("`=`", "write `f(x) = x + 1;`, or `x + y whr x = 1, y = 2 end`")
            }
            Rule::no_end_word => expected("`end`", "write `x + y whr x = 1, y = 2 end`"),
            Rule::no_initial_value => {
                expected("`=` and an initial value", "write `nu X(n: Nat = 0). …`")
            }
            Rule::no_lambda | Rule::no_function_value => {
                self.unsupported(Feature::FunctionValues, at)
            }
            Rule::no_bag => self.unsupported(Feature::Bags, at),
            Rule::no_real => self.unsupported(Feature::Reals, at),
            _ => return Ok(()),
        })
    }

    /// The first token from `at` on. At the end of the text it is empty, and follows the last token.
    pub fn found(&self, at: u32) -> (Span, &str) {
        let from = |start| tokens(self.text(), Span { start, ..self.extent });
        from(at).next().unwrap_or_else(|| {
            let end = from(self.taken).last().map_or(self.taken, |(last, _)| last.end);
            (Span { start: end, end }, "")
        })
    }

    /// The error of finding the token at `at` where one of `expected` belongs.
    pub fn unexpected(&self, at: u32, expected: &[&'static str], help: &str) -> ParseError {
        let (span, token) = self.found(at);
        let (before, rest) = self.text().split_at(span.start as usize);
        let help = match token {
            "*" if before.ends_with('(')
                && self.bracket.is_some_and(|it| it.0 == Rule::arguments) =>
            {
                "write `_` for any one argument, and `...` for any number"
            }
            "*" if before.ends_with('(') => "close the comment by `*)`",
            "/" if rest.starts_with("/*") => "close the comment by `*/`",
            "\"" => "close the quotation mark on the same line",
            sign if sign.starts_with(char::is_control) => {
                "this is a control character, such as a colour code; save the text without it"
            }
            _ => help,
        };
        let found = abridged(token).into_owned();
        let error = SyntaxError { expected: expected.to_vec(), found, help: help.to_owned() };
        FormulaError::Syntax(error).at(self.place(span))
    }

    pub fn unsupported(&self, feature: Feature, at: u32) -> ParseError {
        FormulaError::Unsupported(feature).at(self.place(self.found(at).0))
    }

    pub fn expected_formula(&self, at: u32) -> ParseError {
        if self.is_mcf() && self.found(at).1 == "-" {
            return self.unsupported(Feature::Quantities, at);
        }
        let help = "a formula looks like `p`, `<a>true`, `AG p` or `mu X. p | <>X`";
        self.unexpected(at, &["a formula"], help)
    }

    /// What closes the innermost bracket.
    fn closer(&self) -> &'static str {
        match self.bracket.map(|(_, open)| &self.text()[open.start as usize..open.end as usize]) {
            Some("(") => "`)`",
            Some("[") => "`]`",
            Some("{") => "`}`",
            Some("[[") => "`]]`",
            Some("<<") => "`>>`",
            Some(_) => "`>`",
            None => "the end",
        }
    }

    fn unclosed(&self, at: u32) -> ParseError {
        let ((rule, open), (span, token)) =
            (self.bracket.expect("a bracket is open"), self.found(at));
        if token.is_empty() {
            let (open, end) = (self.place(open), self.place(span));
            return FormulaError::Unclosed { bracket: open.text().to_owned(), end }.at(open);
        }
        let help = match (rule, token) {
            (Rule::group | Rule::path | Rule::spin_property, _) => return self.after_formula(at),
            (
                Rule::value_group | Rule::arguments | Rule::list | Rule::set | Rule::parameters,
                _,
            ) => "separate arguments by commas; `...` can only be the last",
            (_, "@") => return self.unsupported(Feature::Time, at),
            (_, "^" | "⁻" | "˘") => return self.unsupported(Feature::BackwardModalities, at),
            (_, "|") => "`|` joins the names of a multi-action; for a choice write `||` or `+`",
            (_, "&&" | "||" | "&" | "=>" | "->") => "operators on actions cannot follow `*` or `+`",
            _ => "join actions by `.` or `+`; to make any text one action, put it in double quotes",
        };
        self.unexpected(at, &["an operator", self.closer()], help)
    }

    /// The error of a token that neither goes on with a state formula nor ends it.
    pub fn after_formula(&self, at: u32) -> ParseError {
        let (span, token) = self.found(at);
        let previous = self.formula.nodes.last().map(|node| &node.kind);
        let name = if let Some(Kind::Proposition(name)) = previous { &**name } else { "" };
        let is_tenses = !name.is_empty() && name.bytes().all(|letter| b"XFG".contains(&letter));
        let before = self.text()[..span.start as usize].trim_end_matches([' ', '\t']);
        let mended;
        let help = match token {
            _ if self.bracket.is_none() && self.formula.format == Format::Ata => {
                return self.unexpected(at, &["an operator", "a new statement"], AUTOMATON_HELP);
            }
            "+" | "*" | "-" if self.is_mcf() => return self.unsupported(Feature::Quantities, at),
            _ if self.is_mcf()
                && (is_ctl_prefix(name) || is_tenses || matches!(name, "A" | "E")) =>
            {
                "a .mcf file has no CTL or LTL: name the file .mu, .ctl or .ltl"
            }
            "U" | "R" | "W" | "~" if self.is_mcf() => {
                "a .mcf file has no CTL or LTL: name the file .mu, .ctl or .ltl"
            }
            "AU" | "EU" | "AR" | "ER" | "AW" | "EW" => {
                let last = self.formula.nodes.last_idx();
                let [left, right] =
                    [self.formula.place(last).text(), self.found(span.end).1].map(|text| {
                        if is_bare_name(text) { abridged(text).into_owned() } else { "…".into() }
                    });
                mended = format!("write `{}[{left} {} {right}]`", &token[..1], &token[1..]);
                &mended
            }
            ")" | "]" | ">" | "}" => "this bracket closes none that is open here",
            _ if self.bracket.is_none() && before.ends_with('\n') => {
                "end each property with `;`, or join the lines by `&`"
            }
            _ if (is_tenses && name.len() > 1)
                || matches!(name, "always" | "eventually")
                || token == "until" =>
            {
                "write `G`, `F` and `U`, with spaces between them, or name the file .ltl"
            }
            "=" | "==" | "!=" | "<" if !name.is_empty() && !self.is_mcf() => {
                "a comparison reads `gear = 1`; before a modality, add `&`, `|` or `->`"
            }
            "." | "-" | "(" if !name.is_empty() => {
                "to make any text one proposition, put it in double quotes"
            }
            _ => "join formulas by `&`, `|`, `->` or `<->`",
        };
        self.unexpected(at, &["an operator", self.closer()], help)
    }
}
