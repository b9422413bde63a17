//! Runs the grammar, and says in the user's terms why a text does not fit it.

use std::sync::Arc;

use crate::diagnostic::{Place, Source, Span, SyntaxError};
use crate::grammar::{GrammarError, Pair, ParseTree};
use crate::smv::error::{SmvError, SmvReadError};

pub const DEEPEST_NESTING: usize = 10_000;

/// What the grammar reads as a minus that ends the name before it.
pub const SEPARATE_MINUS: &str = "\u{1F}";

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/smv.pest"]
struct SmvGrammar;

pub fn too_deep(place: &Place) -> SmvReadError {
    SmvError::TooMany { what: "levels of brackets", most: DEEPEST_NESTING }.at(place)
}

/// Parses a span of `text`, which is the source's or differs from it only in [`SEPARATE_MINUS`].
pub fn parse(rule: Rule, place: &Place, text: &str) -> Result<ParseTree<Rule>, SmvReadError> {
    let Place { source, span } = place;
    ParseTree::parse::<SmvGrammar>(rule, text, *span, DEEPEST_NESTING).map_err(
        |error| match error {
            GrammarError::TooDeep(offset) => too_deep(&source.place(Span::new(offset, offset))),
            GrammarError::Syntax(error) => explain(
                source,
                SyntaxError::from_pest(source, span.start as usize, &error, describe, ""),
            ),
        },
    )
}

/// The pairs inside, without the signs and words that only give a construct its shape.
pub fn parts<'a>(pair: Pair<'a, Rule>) -> impl Iterator<Item = Pair<'a, Rule>> {
    use Rule::*;
    pair.inner.filter(|part| {
        !matches!(
            part.rule,
            open | close | close_square | close_curly | comma | colon | semicolon | becomes | dots
        ) && !matches!(part.rule, of | esac | case_word | array_word | word_word)
            && !matches!(part.rule, title_word | context_word | bounded_until_word)
    })
}

/// The next part, which the grammar promises.
pub fn take<'a>(parts: &mut impl Iterator<Item = Pair<'a, Rule>>) -> Pair<'a, Rule> {
    parts.next().expect("the grammar demands this part")
}

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::module | Rule::module_word => "`MODULE`",
        Rule::variables_word => "a section",
        Rule::name | Rule::path | Rule::variable | Rule::definition => "a name",
        Rule::assignment => "an assignment",
        Rule::expression | Rule::sign => "an expression",
        Rule::boolean => "a type",
        Rule::infix => "an operator",
        Rule::number => "a number",
        Rule::distance | Rule::extremum => "`MIN` or `MAX`",
        Rule::open => "`(`",
        Rule::close => "`)`",
        Rule::close_square => "`]`",
        Rule::close_curly => "`}`",
        Rule::comma => "`,`",
        Rule::colon => "`:`",
        Rule::semicolon => "`;`",
        Rule::becomes => "`:=`",
        Rule::dots => "`..`",
        Rule::of => "`of`",
        Rule::esac => "`esac`",
        _ => return None,
    })
}

fn explain(
    source: &Arc<Source>,
    mut error: crate::diagnostic::Located<SyntaxError>,
) -> SmvReadError {
    let (before, rest) = source.text.split_at(error.place.span.start as usize);
    let (before, problem) = (before.trim_end(), &mut error.problem);
    let expects = |what| problem.expected.contains(&what);
    let unsupported = |what, help| SmvError::Unsupported { what, help }.at(&error.place);
    let last = before.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
    let doubled = |sign: &str| before.ends_with(sign) && rest.starts_with(sign);
    let help = match problem.found.as_str() {
        "#" => {
            let help =
                "pipe the file through cpp: `cpp FILE.smv | musaic check - --input-format smv`";
            return unsupported("lines for a preprocessor, such as `#include`, are", help);
        }
        word if word == "@" || [word, last].contains(&"URGENT") => {
            return unsupported("nuXmv's timed models are", "count time in a bounded integer");
        }
        "FUN" => {
            return unsupported("uninterpreted functions are", "write a `DEFINE` with a `case`");
        }
        "(" if ["READ", "WRITE", "CONSTARRAY"].contains(&last) => {
            return unsupported(
                "`READ` and `WRITE` are",
                "declare `array 0..n of`, and write `a[i]`",
            );
        }
        _ if doubled("=") => "equality is `=`",
        _ if doubled("&") || doubled("|") => "the connectives are `&` and `|`",
        _ if doubled("<") || doubled(">") => "rotate a word with `::`, as in `w[2:0] :: w[3:3]`",
        _ if rest.starts_with("/--") || before.ends_with('/') && rest.starts_with("--") => {
            "this comment has no `--/`"
        }
        _ if rest.starts_with("/*") || rest.starts_with("//") => COMMENTS,
        "*" | "/" if before.ends_with('/') => COMMENTS,
        "(" if last == "A" || last == "E" => "CTL's until has square brackets: `A [ p U q ]`",
        "W" => "there is no weak until: write `q V (p | q)`, or in CTL `!E [ !q U !p & !q ]`",
        "R" => "release is written `V`",
        _ if ["GF", "FG", "AGF", "AFG"].contains(&last) => "put a space between two operators",
        "init" => "`init(x)` stands only before `:=`; in `INIT`, write `x`",
        "=" if expects("`:=`") => "an assignment or a definition is written with `:=`",
        "esac" if expects("`;`") => "every branch of a `case` ends with `;`, the last one too",
        "}" if before.ends_with('{') => "a set has at least one member",
        _ if expects("`;`") => "a declaration, an assignment and a branch each end with `;`",
        word if is_reserved(word) && !expects("an operator") => {
            "this word is reserved, so it cannot be a name; or something is missing before it"
        }
        _ if before.is_empty() => "a model starts with `MODULE main`",
        _ => "docs/smv.md describes the language",
    };
    problem.help = help.into();
    if problem.expected.contains(&"a type") {
        problem.expected = vec!["a type"];
    } else if problem.expected.contains(&"an expression") {
        problem.expected.retain(|&what| what != "a name" && what != "a number");
    }
    if problem.expected.contains(&"a section") {
        problem.expected.retain(|&what| what != "`MODULE`");
    }
    SmvError::Syntax(error.problem).at(&error.place)
}

const COMMENTS: &str = "a comment starts with `--`, or stands between `/--` and `--/`";

fn is_reserved(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_alphabetic())
        && <SmvGrammar as pest::Parser<Rule>>::parse(Rule::name, word).is_err()
}

/// A piece of a model's text on one line, without its comments.
pub fn one_line(text: &str) -> String {
    let tokens =
        <SmvGrammar as pest::Parser<Rule>>::parse(Rule::tokens, text).into_iter().flatten();
    let (mut line, mut end) = (String::new(), 0);
    for token in tokens.filter(|token| token.as_rule() == Rule::token) {
        line.extend([
            if token.as_span().start() > end && end > 0 { " " } else { "" },
            token.as_str(),
        ]);
        end = token.as_span().end();
    }
    line
}
