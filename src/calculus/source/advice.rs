//! What to do about a name that means nothing.

use super::program::Program;
use super::repair::{self, Known, Shape};
use super::resolve::in_prelude;
use super::terms::Site;
use crate::diagnostic::{Content, Diagnostic, Reason, quoted};
use crate::trusted::calculus::scalar::Scalars;
use crate::trusted::names::{Name, Names};

/// The hint for a name that the prelude would define with this keyword, had it been read.
pub fn prelude_hint(program: &Program, keyword: &str, name: &str) -> Option<String> {
    let needs_c = in_prelude(keyword, name)?;
    let name = quoted(name);
    match program.has_prelude {
        false => Some(format!(
            "{name} is in the prelude, which a file sees only after `import prelude;`"
        )),
        true => needs_c.then(|| format!("the prelude has {name} only in the ring C")),
    }
}

/// The error for a term variable that nothing binds.
pub fn unbound(
    program: &Program,
    names: &Names,
    scalars: &Scalars,
    name: Name,
    site: Site,
) -> Diagnostic {
    let text = names.text(name);
    let input = &program.files[site.file];
    let fault = Diagnostic::invalid(Reason::Unbound, format!("{} is not defined", quoted(text)))
        .spanning(site.span);
    if let Some(hint) = prelude_hint(program, "let", text) {
        return input.place(fault.hint(hint));
    }
    let holds = |own: &Site| {
        own.file == site.file && (own.span.start..own.span.end).contains(&site.span.start)
    };
    let statement = program
        .statements
        .iter()
        .map(|(own, _)| *own)
        .find(holds)
        .unwrap_or(site);
    let earlier = program.definitions.iter().take_while(|definition| {
        definition.site.span != statement.span || definition.site.file != site.file
    });
    let terms = earlier
        .filter_map(|definition| definition.name)
        .chain(program.assumptions.iter().map(|assumption| assumption.name));
    let shape = if input.content() == Content::Term {
        Shape::Judgement
    } else {
        Shape::Statements
    };
    let mended = repair::mend(
        fault,
        input.text(),
        statement.span,
        shape,
        &Known::new(terms.map(|name| names.text(name)), scalars.symbols()),
    );
    let assume = match shape {
        Shape::Judgement => format!("give it a type with `{text} : U |- …`"),
        _ => format!("define it earlier, or give it a type with `assume {text} : U;`"),
    };
    let hint = (mended.edits().count() == 0).then(|| format!("bind it, {assume}"));
    input.place(mended.hints_from(hint))
}
