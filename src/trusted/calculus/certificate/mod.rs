//! Certificate format 1 as serde types. Nothing here gives the text a meaning.

mod read;

pub use read::{Key, Record, Undecodable, decode, read, stream};

use serde::{Deserialize, Serialize};
use std::borrow::Cow;

pub const FORMAT: u64 = 1;

/// Optional values are written bare. As a default, the extension is used without being announced.
pub fn ron_options() -> ron::Options {
    ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME)
}

/// A string, borrowed from the file unless it has escapes.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Text<'a>(#[serde(borrow)] pub Cow<'a, str>);

impl std::ops::Deref for Text<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl std::borrow::Borrow<str> for Text<'_> {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl<S: Into<String>> From<S> for Text<'_> {
    fn from(text: S) -> Self {
        Self(Cow::Owned(text.into()))
    }
}

/// A name and the text that it stands for.
pub type Abbreviation<'a> = (Text<'a>, Text<'a>);

#[derive(Clone, Debug, Default)]
pub struct Certificate<'a> {
    pub ring: Option<Text<'a>>,
    pub symbols: Vec<Text<'a>>,
    pub types: Vec<Abbreviation<'a>>,
    pub terms: Vec<Abbreviation<'a>>,
    pub steps: Vec<Step<'a>>,
    pub claims: Vec<Claim<'a>>,
}

#[cfg(feature = "builder")]
impl<'a> Certificate<'a> {
    /// The steps with these ids and all that they cite, in file order.
    pub fn steps_behind<'c>(&'c self, ids: impl Iterator<Item = &'c str>) -> Vec<&'c Step<'a>> {
        let mut cited = hashbrown::HashSet::<&str>::from_iter(ids);
        let mut steps = Vec::new();
        for step in self.steps.iter().rev() {
            if cited.contains(&*step.id) {
                cited.extend(step.by.outline().1.into_iter().map(|id| &**id));
                steps.push(step);
            }
        }
        steps.reverse();
        steps
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Step<'a> {
    pub id: Text<'a>,
    pub by: Rule<'a>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shows: Option<Text<'a>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Claim<'a> {
    pub name: Text<'a>,
    pub step: Text<'a>,
    pub shows: Text<'a>,
}

/// The sixteen reduction rules of Figure 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[rustfmt::skip]
pub enum RewriteRule { E1, E2, E3, E4, E5, F1, F2, F3, F4, B, A1, A2, A3, A4, A5, A6 }

impl RewriteRule {
    /// Whether the rule is in group F.
    pub fn factorises(self) -> bool {
        matches!(self, Self::F1 | Self::F2 | Self::F3 | Self::F4)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
#[rustfmt::skip]
pub enum Rule<'a> {
    Ax { var: Text<'a>, r#type: Text<'a> },
    ZeroI { of: Text<'a> },
    ArrowI { of: Text<'a>, var: Text<'a>, r#type: Text<'a> },
    ArrowE {
        fun: Text<'a>,
        arg: Text<'a>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        with: Vec<(Text<'a>, Vec<Text<'a>>)>,
    },
    ForallI { of: Text<'a>, vars: Vec<Text<'a>> },
    ForallE { of: Text<'a>, types: Vec<Text<'a>> },
    ScaleI { of: Text<'a>, scalar: Text<'a> },
    SumI { left: Text<'a>, right: Text<'a> },
    Equiv { of: Text<'a> },
    Module { left: Text<'a>, right: Text<'a> },
    OrderRefl { r#type: Text<'a> },
    OrderZero { r#type: Text<'a>, extra: Text<'a> },
    OrderFactor { left: Text<'a>, right: Text<'a>, alpha: Text<'a>, beta: Text<'a> },
    OrderTrans { first: Text<'a>, second: Text<'a> },
    OrderSum { of: Text<'a>, r#type: Text<'a> },
    OrderScale { of: Text<'a>, scalar: Text<'a> },
    OrderArrow { of: Text<'a>, var: Text<'a>, r#type: Text<'a> },
    OrderForall { of: Text<'a>, vars: Vec<Text<'a>> },
    Rewrite { rule: RewriteRule, from: Text<'a>, to: Text<'a> },
    InScale { of: Text<'a>, scalar: Text<'a> },
    InSum { of: Text<'a>, term: Text<'a> },
    InFun { of: Text<'a>, arg: Text<'a> },
    InArg { of: Text<'a>, fun: Text<'a> },
    InLambda { of: Text<'a>, var: Text<'a> },
    Keeps { before: Text<'a>, step: Text<'a>, after: Text<'a> },
    Refines { before: Text<'a>, step: Text<'a>, after: Text<'a>, again: Text<'a>, order: Text<'a> },
    Then { first: Text<'a>, second: Text<'a> },
}

impl<'a> Rule<'a> {
    /// The rule's name, and the ids of the steps that it cites.
    pub fn outline(&self) -> (&'static str, Vec<&Text<'a>>) {
        match self {
            Self::Ax { .. } => ("Ax", vec![]),
            Self::ZeroI { of } => ("ZeroI", vec![of]),
            Self::ArrowI { of, .. } => ("ArrowI", vec![of]),
            Self::ArrowE { fun, arg, .. } => ("ArrowE", vec![fun, arg]),
            Self::ForallI { of, .. } => ("ForallI", vec![of]),
            Self::ForallE { of, .. } => ("ForallE", vec![of]),
            Self::ScaleI { of, .. } => ("ScaleI", vec![of]),
            Self::SumI { left, right } => ("SumI", vec![left, right]),
            Self::Equiv { of } => ("Equiv", vec![of]),
            Self::Module { .. } => ("Module", vec![]),
            Self::OrderRefl { .. } => ("OrderRefl", vec![]),
            Self::OrderZero { .. } => ("OrderZero", vec![]),
            Self::OrderFactor { left, right, .. } => ("OrderFactor", vec![left, right]),
            Self::OrderTrans { first, second } => ("OrderTrans", vec![first, second]),
            Self::OrderSum { of, .. } => ("OrderSum", vec![of]),
            Self::OrderScale { of, .. } => ("OrderScale", vec![of]),
            Self::OrderArrow { of, .. } => ("OrderArrow", vec![of]),
            Self::OrderForall { of, .. } => ("OrderForall", vec![of]),
            Self::Rewrite { .. } => ("Rewrite", vec![]),
            Self::InScale { of, .. } => ("InScale", vec![of]),
            Self::InSum { of, .. } => ("InSum", vec![of]),
            Self::InFun { of, .. } => ("InFun", vec![of]),
            Self::InArg { of, .. } => ("InArg", vec![of]),
            Self::InLambda { of, .. } => ("InLambda", vec![of]),
            Self::Keeps {
                before,
                step,
                after,
            } => ("Keeps", vec![before, step, after]),
            Self::Refines {
                before,
                step,
                after,
                again,
                order,
            } => ("Refines", vec![before, step, after, again, order]),
            Self::Then { first, second } => ("Then", vec![first, second]),
        }
    }
}

/// How much a certificate that lvec writes says beyond its rules.
#[cfg(feature = "builder")]
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    /// Every step has a `shows`, and `Equiv` marks each change in the spelling of a type.
    Explicit,
    Compact,
}

#[cfg(feature = "builder")]
impl Spelling {
    pub fn compact_if(compact: bool) -> Self {
        if compact {
            Self::Compact
        } else {
            Self::Explicit
        }
    }
}
