//! Whether a formula in a file whose name does not say so could be `.mcf`, in one pass over its lines.

/// Whether a text has none of the signs that are ours alone, outside mCRL2's comments.
pub(super) fn could_be_mcf(text: &str) -> bool {
    let ours = ["&", "--", "//", "\"", "<>", "->", "<=>", "==>", "~"];
    text.lines().flat_map(|line| line.split('%').next()).all(|code| {
        let code = code.replace("&&", "");
        code.is_ascii() && !ours.iter().any(|sign| code.contains(sign))
    })
}
