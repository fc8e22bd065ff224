//! Warnings about what parses and can hardly be meant. None changes a meaning.

use crate::diagnostic::{Diagnostic, Edit, Reason};
use crate::notation::Space;
use crate::trusted::calculus::syntax::Binder;
use crate::trusted::names::Span;
use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

/// A name in plain letters: `𝑥` is `x`, and `ﬁrst` is `first`.
pub fn unstyled(name: &str) -> Cow<'_, str> {
    if name.is_ascii() {
        Cow::Borrowed(name)
    } else {
        Cow::Owned(name.nfkc().collect())
    }
}

/// The names that a paper would see in `XY` or `x1x2`: a letter each, with its digits and primes.
pub fn letters(name: &str) -> Vec<&str> {
    let starts = name.char_indices().filter(|&(index, c)| {
        index == 0 || c == '%' || (c.is_alphabetic() && !name[..index].ends_with('%'))
    });
    let starts: Vec<usize> = starts.map(|(index, _)| index).chain([name.len()]).collect();
    starts
        .windows(2)
        .map(|pair| &name[pair[0]..pair[1]])
        .collect()
}

/// Whether a binder would be doubtful if its variable were never used.
pub fn may_be_several(name: &str) -> bool {
    matches!(name, "lambda" | "Lambda")
        || (name.len() <= 24 && !name.contains('_') && letters(name).len() > 1)
}

/// For a variable that is never used. `is_first` of several binders, and `is_split` if its letters are used.
pub fn unused_binder(
    binder: &Binder,
    space: Space,
    is_first: bool,
    is_split: bool,
) -> Option<Diagnostic> {
    let name = binder.name;
    if is_first && space == Space::Terms && matches!(name, "lambda" | "Lambda") {
        let sign = if name == "lambda" { "λ" } else { "Λ" };
        let headline =
            format!("`\\` is the λ itself, so `{name}` is one more variable, and is never used");
        let warning = Diagnostic::warning(Reason::LatexLambda, headline).spanning(binder.span);
        return Some(warning.hint(format!("write `{sign}` for LaTeX's `\\{name}`")));
    }
    let apart = letters(name).join(" ");
    let is_capitals = space == Space::Types && !name.contains(char::is_lowercase);
    (is_split || is_capitals).then(|| {
        Diagnostic::warning(
            Reason::JoinedBinders,
            format!("`{name}` is one variable, and is never used"),
        )
        .spanning(binder.span)
        .hint(format!(
            "to bind several, put spaces between them: `{apart}`"
        ))
    })
}

/// For a type variable in a mathematical alphabet. `is_known` says whether a name is defined or bound.
pub fn styled_variable(
    name: &str,
    span: Span,
    is_known: impl Fn(&str) -> bool,
) -> Option<Diagnostic> {
    let plain = unstyled(name);
    let is_double_struck =
        name.starts_with(|c| matches!(c, '𝔸'..='𝕐' | 'ℂ' | 'ℍ' | 'ℕ' | 'ℙ' | 'ℚ' | 'ℝ' | 'ℤ'));
    let warning = |headline| Diagnostic::warning(Reason::StyledName, headline).spanning(span);
    if is_double_struck {
        return Some(
            warning(format!("`{name}` is a unit variable like any other"))
                .hint(format!("a general variable is written `%{plain}`")),
        );
    }
    (plain != name && is_known(&plain)).then(|| {
        warning(format!("`{name}` and `{plain}` are two names"))
            .mended_by([Edit::replace(span, plain)])
    })
}
