//! The steps and the claims of a certificate, and the ids that cite them.

use super::outcome::{Analysis, Role};
use crate::calculus::check::{self, Accepted, view};
use crate::calculus::source::Site;
use crate::diagnostic::Input;
use crate::notation::{Formula, Item, Printer, Sign};
use crate::session::judged::with_legend;
use crate::trusted::calculus::kernel::{Judgement, Kernel};
use crate::trusted::names::Span;
use hashbrown::HashMap;

/// Nobody reads a larger certificate, so it gets its verdict alone.
const MOST_BYTES: usize = 1 << 21;
const CITING: [&str; 12] = [
    "of", "fun", "arg", "left", "right", "first", "second", "before", "step", "after", "again",
    "order",
];

/// Each string that is the value of a key, in RON or in JSON: the key, and what is between the quotes.
fn fields(text: &str) -> impl Iterator<Item = (&str, Span)> {
    let mut position = 0;
    let strings = std::iter::from_fn(move || {
        let start = loop {
            position += text[position..].find(['"', '/'])? + 1;
            match &text.as_bytes()[position - 1..] {
                [b'"', ..] => break position,
                [_, b'/', ..] => position += text[position..].find('\n')?,
                _ => {}
            }
        };
        let mut is_escaped = false;
        position += text[start..].find(|c| {
            !std::mem::replace(&mut is_escaped, false) && {
                is_escaped = c == '\\';
                c == '"'
            }
        })? + 1;
        Some(Span::new(start, position - 1))
    });
    strings.filter_map(|span| {
        let before = text[..span.start - 1]
            .trim_end()
            .strip_suffix(':')?
            .trim_end()
            .trim_end_matches('"');
        Some((
            before.rsplit(|c: char| !c.is_ascii_alphabetic()).next()?,
            span,
        ))
    })
}

fn formula(kernel: &mut Kernel, printer: &mut Printer<Kernel>, judgement: Judgement) -> Formula {
    let assumptions = kernel.contexts.assumptions(judgement.context());
    let context = printer.context(kernel, &assumptions, Printer::full);
    let mut pair = |left, sign, right| {
        printer
            .full(kernel, left)
            .relation(sign, printer.full(kernel, right))
    };
    match judgement {
        Judgement::Typing(it) => {
            pair(Item::Term(it.term), Sign::Has, Item::Type(it.ty)).assuming(context)
        }
        Judgement::Ordering(it) => {
            pair(Item::Type(it.upper), Sign::Above, Item::Type(it.lower)).assuming(context)
        }
        Judgement::Equivalence(left, right) => {
            pair(Item::Type(left), Sign::Equivalent, Item::Type(right))
        }
        Judgement::Reduction(it) => pair(Item::Term(it.from), Sign::Reduces, Item::Term(it.to)),
        Judgement::Audit(it) => {
            let [from, to] = [(it.from, it.before), (it.to, it.after)]
                .map(|(term, ty)| pair(Item::Term(term), Sign::Has, Item::Type(ty)));
            from.relation(Sign::Leads, to).assuming(context)
        }
    }
}

pub fn index(analysis: &mut Analysis, input: &Input) {
    if input.text().len() > MOST_BYTES {
        return;
    }
    let mut steps = HashMap::new();
    let mut claims = HashMap::new();
    let mut cited = Vec::new();
    for (key, span) in fields(input.text()) {
        let name = &input.text()[span.start..span.end];
        let site = Site { file: 0, span };
        let (role, known) = match key {
            "id" => (Role::Step, &mut steps),
            "name" => (Role::Derivation, &mut claims),
            _ => {
                cited.extend(CITING.contains(&key).then_some((name, site)));
                continue;
            }
        };
        let symbol = analysis.define(name, role, Some(site), span);
        analysis.mark(site, role, Some(symbol));
        known.insert(name, symbol);
    }
    for (name, site) in cited {
        steps
            .get(name)
            .inspect(|&&symbol| analysis.mark(site, Role::Step, Some(symbol)));
    }
    let Ok(certificate) = check::decode(input) else {
        return;
    };
    let mut set = |symbol: Option<&usize>, detail| {
        symbol
            .into_iter()
            .for_each(|&symbol| analysis.symbols[symbol].detail = Some(String::clone(&detail)))
    };
    for claim in &certificate.claims {
        set(
            claims.get(&*claim.name),
            format!("states {}", &*claim.shows),
        );
    }
    for step in &certificate.steps {
        let stated = step
            .shows
            .as_ref()
            .map_or(String::new(), |shows| format!("states {}, ", &**shows));
        set(
            steps.get(&*step.id),
            format!("{stated}by {}", step.by.outline().0),
        );
    }
    let Ok(Accepted {
        certificate,
        mut kernel,
        proved,
    }) = check::verify(input, certificate)
    else {
        return;
    };
    let mut printer = view::printer(&mut kernel, &certificate, 400);
    for (step, &judgement) in certificate.steps.iter().zip(&proved.steps.conclusions) {
        let proves = with_legend(&formula(&mut kernel, &mut printer, judgement), &mut printer);
        set(
            steps.get(&*step.id),
            format!("{proves}\nby {}", step.by.outline().0),
        );
    }
}
