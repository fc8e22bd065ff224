//! The commands that define others.

use super::macros::{Macro, Meaning, Meanings, Parameter};
use super::mouth::{Mouth, characters};
use super::tokens::{Kind, Token};
use crate::trusted::syntax::Name;
use std::rc::Rc;

#[derive(Clone, Copy)]
pub enum Definer {
    Command,
    Environment,
    DocumentCommand,
    DocumentEnvironment,
    Def,
    /// `\edef`, whose body may use the old meaning of the name.
    Edef,
    Let,
    Copy,
    Operator,
    Alphabet,
    Delimiters,
    If,
}

impl Definer {
    pub fn named(command: &str) -> Option<Self> {
        let verbs = [
            "new", "renew", "provide", "New", "Renew", "Provide", "Declare",
        ];
        let noun = verbs.iter().find_map(|verb| command.strip_prefix(verb));
        Some(
            match (
                command,
                noun.map(|noun| noun.trim_start_matches("Expandable")),
            ) {
                ("def" | "gdef", _) => Self::Def,
                ("edef" | "xdef", _) => Self::Edef,
                ("let", _) => Self::Let,
                ("LetLtxMacro", _) | (_, Some("CommandCopy")) => Self::Copy,
                ("newif", _) => Self::If,
                (_, Some("command" | "robustcmd" | "RobustCommand")) => Self::Command,
                (_, Some("environment")) => Self::Environment,
                (_, Some("DocumentCommand")) => Self::DocumentCommand,
                (_, Some("DocumentEnvironment")) => Self::DocumentEnvironment,
                (_, Some("MathOperator")) => Self::Operator,
                (_, Some("MathAlphabet" | "SymbolFontAlphabet")) => Self::Alphabet,
                (_, Some("PairedDelimiter")) => Self::Delimiters,
                _ => return None,
            },
        )
    }

    /// Reads a definition. One that is malformed, or that computes its own name, defines nothing.
    pub fn read(
        self,
        mouth: &mut Mouth,
        meanings: &Meanings,
        at: Token,
    ) -> Option<Vec<(Name, Meaning)>> {
        let plain = |mouth: &Mouth, parameters, body: &[Token]| {
            Meaning::Macro(Rc::new(Macro::new(parameters, body, &mouth.names)))
        };
        let token = |kind| Token { kind, ..at };
        mouth.eat(Kind::Char('*'));
        if let Self::Environment | Self::DocumentEnvironment = self {
            let name = mouth.word();
            let parameters = if let Self::Environment = self {
                Some(counted(mouth))
            } else {
                specified(mouth)?
            };
            let (begin, end) = (mouth.argument()?, mouth.argument()?);
            let names = [
                mouth.names.intern(&name),
                mouth.names.intern(&format!("end{name}")),
            ];
            return Some(vec![
                (names[0], plain(mouth, parameters?, &begin)),
                (names[1], plain(mouth, Vec::new(), &end)),
            ]);
        }
        let name = command(mouth)?;
        let meaning = match self {
            Self::Command => {
                let (parameters, body) = (counted(mouth), mouth.argument()?);
                plain(mouth, parameters, &body)
            }
            Self::DocumentCommand => match (specified(mouth)?, mouth.argument()?) {
                (Some(parameters), body) => plain(mouth, parameters, &body),
                (None, _) => Meaning::Token(Kind::Doubtful(name)),
            },
            Self::Def | Self::Edef => {
                let pattern = mouth.until(&[Kind::Open])?;
                let mut body = mouth.until(&[Kind::Close])?;
                if let Self::Edef = self {
                    let old = if let Some(Meaning::Macro(old)) = meanings.get(name) {
                        old.body.clone()
                    } else {
                        vec![token(Kind::Doubtful(name))]
                    };
                    let copies = body
                        .iter()
                        .filter(|own| own.kind == Kind::Command(name))
                        .count();
                    crate::trusted::limits::spend(4 * copies * old.len());
                    body = body
                        .into_iter()
                        .flat_map(|own| {
                            if own.kind == Kind::Command(name) {
                                old.clone()
                            } else {
                                vec![own]
                            }
                        })
                        .collect();
                }
                patterned(&pattern).map_or(Meaning::Token(Kind::Doubtful(name)), |parameters| {
                    plain(mouth, parameters, &body)
                })
            }
            Self::Let | Self::Copy => {
                let other = match self {
                    Self::Copy => Kind::Command(command(mouth)?),
                    _ => {
                        mouth.eat(Kind::Char('='));
                        mouth
                            .peek()
                            .map(|other| other.kind)
                            .filter(|&other| other != Kind::Stop && mouth.eat(other))?
                    }
                };
                match other {
                    Kind::Command(other) => meanings
                        .get(other)
                        .cloned()
                        .unwrap_or(Meaning::Token(Kind::Primitive(other))),
                    _ => Meaning::Token(other),
                }
            }
            Self::Operator => {
                let start = [
                    Kind::Primitive(mouth.names.intern("operatorname")),
                    Kind::Open,
                ]
                .map(token);
                let body = [&start[..], &mouth.argument()?, &[token(Kind::Close)]].concat();
                plain(mouth, Vec::new(), &body)
            }
            Self::Delimiters => {
                let body = [
                    mouth.argument()?,
                    ['#', '3'].map(|c| token(Kind::Char(c))).into(),
                    mouth.argument()?,
                ]
                .concat();
                plain(
                    mouth,
                    vec![
                        Parameter::Star,
                        Parameter::Optional(None),
                        Parameter::Mandatory,
                    ],
                    &body,
                )
            }
            Self::Alphabet => Meaning::Token(Kind::Alphabet(name)),
            Self::If => {
                let (stem, assign) = (
                    mouth.names.text(name).strip_prefix("if")?.to_owned(),
                    Kind::Primitive(mouth.names.intern("let")),
                );
                let mut defined = vec![(
                    name,
                    Meaning::Token(Kind::Primitive(mouth.names.intern("iffalse"))),
                )];
                for value in ["true", "false"] {
                    let body = [
                        assign,
                        Kind::Command(name),
                        Kind::Primitive(mouth.names.intern(&format!("if{value}"))),
                    ]
                    .map(token);
                    let setter = Macro {
                        is_plain: true,
                        ..Macro::new(Vec::new(), &body, &mouth.names)
                    };
                    defined.push((
                        mouth.names.intern(&format!("{stem}{value}")),
                        Meaning::Macro(Rc::new(setter)),
                    ));
                }
                return Some(defined);
            }
            Self::Environment | Self::DocumentEnvironment => unreachable!("these were read above"),
        };
        Some(vec![(name, meaning)])
    }
}

/// The control sequence that is being defined.
fn command(mouth: &mut Mouth) -> Option<Name> {
    let mut written = mouth
        .argument()?
        .into_iter()
        .filter(|token| token.kind != Kind::Space);
    let (Kind::Command(name), None) = (written.next()?.kind, written.next()) else {
        return None;
    };
    (!matches!(mouth.names.text(name), "expandafter" | "csname")).then_some(name)
}

/// LaTeX's `[2][default]`.
fn counted(mouth: &mut Mouth) -> Vec<Parameter> {
    let count = mouth
        .option()
        .and_then(|count| characters(&count).parse().ok())
        .unwrap_or(0usize)
        .min(9);
    let mut default = mouth.option();
    (0..count)
        .map(|_| {
            default.take().map_or(Parameter::Mandatory, |default| {
                Parameter::Optional(Some(default))
            })
        })
        .collect()
}

/// xparse's `{s o m}`. The inner `None` is for a letter that lvec does not know.
fn specified(mouth: &mut Mouth) -> Option<Option<Vec<Parameter>>> {
    let (written, mut parameters) = (mouth.argument()?, Vec::new());
    let mut tokens = written
        .into_iter()
        .filter(|token| !matches!(token.kind, Kind::Space | Kind::Char('+' | '!')));
    while let Some(token) = tokens.next() {
        parameters.push(match token.kind {
            Kind::Char('m') => Parameter::Mandatory,
            Kind::Char('o') => Parameter::Optional(None),
            Kind::Char('s') => Parameter::Star,
            Kind::Char('O') => {
                let mut depth = 0;
                let is_inside = |token: &Token| {
                    depth +=
                        i32::from(token.kind == Kind::Open) - i32::from(token.kind == Kind::Close);
                    depth > 0
                };
                Parameter::Optional(Some(
                    tokens.by_ref().take_while(is_inside).skip(1).collect(),
                ))
            }
            _ => return Some(None),
        });
    }
    Some(Some(parameters))
}

/// TeX's `#1#2`, or `#1.#2`. A pattern that starts with anything else is not followed.
fn patterned(pattern: &[Token]) -> Option<Vec<Parameter>> {
    let kinds: Vec<_> = pattern
        .iter()
        .map(|token| token.kind)
        .skip_while(|&kind| kind == Kind::Space)
        .collect();
    let mut parts = kinds.split(|&kind| kind == Kind::Char('#'));
    parts.next().filter(|lead| lead.is_empty())?;
    let parameter = |part: &[Kind]| match part {
        [Kind::Char('1'..='9')] => Some(Parameter::Mandatory),
        [Kind::Char('1'..='9'), delimiter @ ..] => Some(Parameter::Delimited(delimiter.to_vec())),
        _ => None,
    };
    parts.map(parameter).collect()
}
