//! The text of the file.

use super::claims::{Grounds, Relation, Stated};
use super::field::Field;
use super::nodes::{Line, NodeId, line};
use super::reader::Reader;
use super::statements::{Speller, comment};
use super::steps::{Fact, Replay};
use crate::calculus::check::Accepted;
use crate::export::naming::statement;
use crate::trusted::calculus::certificate::RewriteRule;
use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};
use hashbrown::HashMap;
use std::collections::BTreeSet;

const CALCULUS: &str = include_str!("../../../theory/Calculus.v");

macro_rules! files {
    ($($path:literal)*) => { [$(($path, include_str!(concat!("../../../theory/", $path, ".v")))),*] };
}

/// The checker and what it rests on, each after what it imports.
const CHECKER: [(&str, &str); 16] = files!(
    "Substitution" "Equivalence" "Structural" "Generation" "Checker/Partial" "Checker/Scalars" "Checker/Combinations" "Checker/Nodes"
    "Checker/Meaning" "Checker/Closed" "Checker/Images" "Checker/Rules" "Checker/Quantifiers" "Checker/Soundness" "Checker/Decoding" "Checker/Claims"
);

const LIBRARIES: &str = "Require Import List Bool PArith NArith ZArith Lia Setoid Morphisms Ring Ring_polynom InitialRing FMapPositive.\nRequire Hexadecimal Number.\n";

const INTRODUCTION: &str = "\
(** Written by lvec; check it with `coqc`. To know what it proves, read the definitions of the calculus, and the section
    `Theorems` at the end. What lies between needs no trust, and each `Print Assumptions` must answer that it is closed. *)
";

/// A file of the theory as a module, whose names do not get out.
fn module((path, text): (&str, &str)) -> String {
    let lines = text
        .lines()
        .filter(|line| !line.starts_with("Require "))
        .map(
            |line| match line.strip_prefix("From Vectorial Require Import") {
                Some(files) => format!(
                    "Import{}\n",
                    files.replace(" Calculus", "").replace("Checker.", "")
                )
                .replace("Import.\n", ""),
                None => format!("{line}\n"),
            },
        );
    let name = path.trim_start_matches("Checker/");
    format!(
        "\nModule {name}.\n{}End {name}.\n",
        lines.collect::<String>()
    )
}

fn push_number(digits: &mut String, mut number: UBig) {
    loop {
        let digit = &number % 8u8;
        number >>= 3;
        digits.extend(char::from_digit(
            u32::from(digit + if number.is_zero() { 0 } else { 8 }),
            16,
        ));
        if number.is_zero() {
            return;
        }
    }
}

/// A table as `theory/Checker/Decoding.v` reads it. Rocq's stack bounds the length of a numeral, and that of a list.
fn table(name: &str, lines: &[Line]) -> String {
    let mut digits = String::new();
    let mut before: &[UBig] = &[];
    for line in lines {
        push_number(&mut digits, line.len().into());
        for (index, field) in line.iter().enumerate() {
            let difference = IBig::from(field.clone())
                - IBig::from(before.get(index).cloned().unwrap_or_default());
            push_number(
                &mut digits,
                (&difference).unsigned_abs() * 2u8 - u8::from(difference < IBig::ZERO),
            );
        }
        before = line;
    }
    let chunks: Vec<_> = (0..digits.len())
        .step_by(1000)
        .map(|start| {
            format!(
                "0x1{}%chunk",
                &digits[start..digits.len().min(start + 1000)]
            )
        })
        .collect();
    list(name, "chunk", &chunks)
}

fn list(name: &str, of: &str, items: &[String]) -> String {
    let parts: Vec<_> = items
        .chunks(20)
        .zip(1..)
        .map(|(part, number)| (format!("{name}_{number}"), part.join(";\n  ")))
        .collect();
    let definitions: String = parts
        .iter()
        .map(|(name, items)| format!("Definition {name} : list {of} := [\n  {items}].\n"))
        .collect();
    format!(
        "{definitions}Definition {name} : list {of} := {}[].\n",
        parts
            .iter()
            .map(|(name, _)| format!("{name} ++ "))
            .collect::<String>()
    )
}

fn group(fact: &Fact) -> &'static str {
    use RewriteRule::*;
    match fact.rule {
        Some(E1 | E2 | E3 | E4 | E5) => "E",
        Some(F1 | F2 | F3 | F4) => "F",
        Some(B) => "B",
        _ => "A",
    }
}

/// A claim as a proposition, and as data for the checker.
fn spelt(
    speller: &mut Speller,
    stated: &Stated,
    Grounds { renaming, facts }: &Grounds,
    positions: &HashMap<NodeId, usize>,
) -> [String; 2] {
    let context = stated
        .context
        .iter()
        .map(|&ty| speller.spelt(ty))
        .collect::<Vec<_>>()
        .join("; ");
    let listed = stated
        .context
        .iter()
        .map(|ty| positions[ty].to_string())
        .collect::<Vec<_>>()
        .join("; ");
    let parts = stated.propositions.iter().enumerate().map(|(index, it)| {
        let [left, right] = it.sides.map(|side| speller.operand(side));
        let [a, b] = it.sides.map(|side| positions[&side]);
        let Some(fact) = facts.get(index) else {
            return [
                format!("@equiv K {left} {right}"),
                format!("ClaimEquiv {a} {b}"),
            ];
        };
        let head = format!("{} {}", fact.number, renaming.0);
        let strong = fact.is_strong;
        let group = group(fact);
        match it.relation {
            Relation::Typing => [
                format!("@typing K [{context}] {left} {right}"),
                format!("ClaimTyping {head} [{listed}] {a} {b}"),
            ],
            Relation::Order | Relation::Equiv => [
                format!("@order K [{context}] {left} {right}"),
                format!("ClaimOrder {head} [{listed}] {a} {b}"),
            ],
            Relation::Step => [
                format!("@step K {strong} {group} {left} {right}"),
                format!("ClaimSteps {head} {strong} (Some {group}) {a} {b}"),
            ],
            Relation::Steps => [
                format!("(exists g u, @step K {strong} g {left} u /\\ steps {strong} u {right})"),
                format!("ClaimSteps {head} {strong} None {a} {b}"),
            ],
        }
    });
    let parts: Vec<_> = parts.collect();
    parts
        .into_iter()
        .rev()
        .reduce(|[rest, others], [first, own]| {
            [
                format!("{first} /\\\n  {rest}"),
                format!("ClaimBoth ({own}) ({others})"),
            ]
        })
        .unwrap_or_default()
}

/// Says which name each free variable of a statement has in the certificate.
fn legend(constructor: &str, names: &[String]) -> String {
    let entries: Vec<_> = names
        .iter()
        .enumerate()
        .map(|(index, name)| format!("{constructor} {index} is {name}"))
        .collect();
    if names.is_empty() {
        String::new()
    } else {
        comment(&format!("Outside any binder, {}.", entries.join(", "))) + "\n"
    }
}

pub fn write(
    Accepted {
        certificate,
        kernel,
        ..
    }: &Accepted,
    is_fragment: bool,
) -> String {
    let mut reader = Reader::new(certificate, kernel.types.scalars.clone());
    let claims: Vec<_> = certificate
        .claims
        .iter()
        .map(|claim| reader.stated(&claim.shows))
        .collect();
    let wishes = reader.names.clone();
    let [terms, units, generals] = reader.free.each_ref().map(|free| free.names.clone());
    let mut replay = Replay::of(certificate, reader);
    let grounds: Vec<_> = claims
        .iter()
        .zip(&certificate.claims)
        .map(|(stated, claim)| replay.grounds(stated, &claim.step))
        .collect();
    let images = &mut replay.reader.images;
    let mut evidence = table("nodes", &images.table.lines())
        + &table("images", &images.lines)
        + &table("rules", &replay.lines);
    let field = Field::new(&images.table.scalars, &images.table.coefficients);
    let mut speller = Speller::new(&mut images.table, &field);
    speller.define(claims.iter().flat_map(Stated::shown), &wishes);
    let shown = Vec::from_iter(
        claims
            .iter()
            .flat_map(Stated::shown)
            .chain(speller.names.keys().copied())
            .collect::<BTreeSet<_>>(),
    );
    let positions = shown.iter().copied().zip(1..).collect();
    let equations = field
        .equations
        .iter()
        .map(|[left, right]| format!("({}, {})", speller.reified(left), speller.reified(right)));
    evidence += &table(
        "shown",
        &shown.iter().map(|node| line([node.0])).collect::<Vec<_>>(),
    );
    evidence += &list(
        "relations",
        "(polynomial * polynomial)",
        &equations.collect::<Vec<_>>(),
    );
    evidence += &list(
        "scalars",
        "polynomial",
        &field
            .polynomials
            .iter()
            .map(|it| speller.reified(it))
            .collect::<Vec<_>>(),
    );
    let mut accepted = String::new();
    let mut theorems = String::new();
    let mut closing = String::new();
    for ((claim, stated), grounds) in certificate.claims.iter().zip(&claims).zip(&grounds) {
        let name = speller.identifiers.fresh("claim", &claim.name);
        let [proposition, data] = spelt(&mut speller, stated, grounds, &positions);
        let variables = legend(
            "Var",
            if stated.propositions[0].relation == Relation::Step {
                &terms
            } else {
                &stated.variables
            },
        );
        accepted += &format!(
            "Lemma {name} : accepts outcome ({data}) = true.\nProof. vm_cast_no_check (eq_refl true). Qed.\n"
        );
        theorems += &format!(
            "\n{}\n{variables}",
            comment(&format!(
                "{}: {}",
                &*claim.name,
                statement(kernel, &claim.shows)
            ))
        );
        theorems += &format!(
            "Theorem {name} :\n  {proposition}.\nProof. exact_no_check (proved _ Evidence.{name}). Qed.\n"
        );
        closing += &format!("Print Assumptions {name}.\n");
    }
    let mut hypotheses: String = speller
        .elements
        .iter()
        .map(|name| format!("Variable {name} : K.\n"))
        .collect();
    for (sides, number) in field.equations.iter().zip(1..) {
        hypotheses += &format!(
            "Hypothesis equation_{number} : {} = {}.\n",
            speller.polynomial(&sides[0]),
            speller.polynomial(&sides[1])
        );
    }
    let satisfied = (1..=field.equations.len()).rfold("I".to_owned(), |rest, number| {
        format!("(conj equation_{number} {rest})")
    });
    let values = speller.store(&shown, 0, 1);
    let variables = legend("UnitVar", &units) + &legend("GeneralVar", &generals);
    let elements = speller.elements.join("; ");
    let Speller {
        numerals,
        definitions,
        ..
    } = speller;
    let theory = match is_fragment {
        true => "From Vectorial Require Import Calculus.\nFrom Vectorial Require Checker.Claims.\nImport ListNotations.\n".to_owned(),
        false => format!("\n{CALCULUS}{}", CHECKER.map(module).concat()),
    };
    format!(
        r#"{INTRODUCTION}{LIBRARIES}{theory}
Module Evidence.
Import Scalars Decoding Claims.
Local Open Scope positive_scope.
{evidence}Definition tables := Build_certificate relations scalars nodes images rules shown.
Definition outcome := run tables.
Strategy expand [outcome].
Lemma is_run : outcome = run tables.
Proof. exact_no_check (eq_refl outcome). Qed.
Definition spelt := Eval vm_compute in spellings outcome.
Lemma is_spelt : spelt = spellings outcome.
Proof. vm_cast_no_check (eq_refl spelt). Qed.
{accepted}End Evidence.

Section Theorems.
Variable K : ring.
Local Infix "+" := (add K).
Local Infix "*" := (mul K).
{numerals}{hypotheses}
{variables}{definitions}
(* The evidence is about these terms and types. *)
Definition values : Claims.store K := {values}.
Lemma proved : forall claim, Claims.accepts Evidence.outcome claim = true -> Claims.states (Claims.fetch values) claim.
Proof. apply (Claims.certified Evidence.tables [{elements}] values _ _ Evidence.is_run Evidence.is_spelt); [exact_no_check {satisfied} | Claims.as_written]. Qed.
{theorems}
End Theorems.

{closing}"#
    )
}
