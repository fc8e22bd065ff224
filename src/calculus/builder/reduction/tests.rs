//! Properties of reduction and audits, on random derivations and random redexes.

mod random;

use super::carry::{audit_step, join_audits};
use super::locate::steps_between;
use super::steps::{Frame, Redex, step};
use super::strategy::Strategy;
use super::witnesses::Obstacle;
use crate::calculus::builder::proof::evaluate::Depth;
use crate::calculus::builder::proof::{
    Claim, Encoding, Proof, Rule, Term, Workspace, emit, evaluate,
};
use crate::diagnostic::Input;
use crate::trusted::calculus::certificate::Spelling;
use crate::trusted::limits::Limits;
use fastrand::Rng;
use random::Generator;

/// `LVEC_SEEDS=100000` widens the search for counterexamples.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("LVEC_SEEDS").map_or(300, |count| count.parse().unwrap())
}

fn certificate(space: &mut Workspace, proof: Proof, spelling: Spelling) -> Input {
    let certificate = emit(
        space,
        &[Claim {
            name: "claim".to_owned(),
            proof,
            context: None,
        }],
        spelling,
    );
    Input::new(
        "random.ron",
        crate::calculus::builder::proof::write(&certificate, Encoding::Ron),
    )
}

fn kernel_accepts(space: &mut Workspace, proof: Proof, seed: u64) {
    let input = certificate(space, proof, Spelling::compact_if(!seed.is_multiple_of(4)));
    crate::check(&input, &Limits::default()).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
}

fn has_split(space: &mut Workspace, proof: Proof) -> bool {
    let mut seen = hashbrown::HashSet::new();
    let mut pending = vec![proof];
    while let Some(proof) = pending.pop() {
        if let Rule::ArrowE(function, _, with) = space.rule(proof) {
            let instances = with
                .iter()
                .map(|(_, values)| space.types.domain_at(space.type_of(function), values));
            if instances.collect::<hashbrown::HashSet<_>>().len() < with.len() {
                return true;
            }
        }
        pending.extend(
            space
                .rule(proof)
                .premises()
                .into_iter()
                .filter(|&premise| seen.insert(premise)),
        );
    }
    false
}

fn random_redex(space: &mut Workspace, rng: &mut Rng, term: Term) -> Option<Redex> {
    rng.choice(Strategy::default().redexes(space, &term.into(), 50))
}

#[test]
fn theorem_4_1_holds_where_the_errata_say() {
    let mut rules = hashbrown::HashSet::new();
    let mut obstacles = Vec::new();
    let mut refined_outside_f = 0;
    for seed in seeds() {
        let Generator {
            mut space,
            mut rng,
            root: mut proof,
            ..
        } = Generator::run(seed);
        let mut audits = Vec::new();
        let mut layout = super::layout::Layout::from(space.term_of(proof));
        for _ in 0..25 {
            let term = space.term_of(proof);
            let Some(redex) = random_redex(&mut space, &mut rng, term) else {
                break;
            };
            let split = has_split(&mut space, proof);
            let rule = redex.instance.rule;
            let reduct = step(&mut space, term, &redex);
            assert!(
                steps_between(&mut space, term, reduct)
                    .iter()
                    .any(|found| found.instance.rule == rule),
                "seed {seed}: {rule:?} not located"
            );
            match audit_step(&mut space, proof, &redex) {
                Ok((audit, retyped)) => {
                    let outside_f = retyped.refinement.is_some() && !rule.factorises();
                    assert!(
                        split || !outside_f || redex.frames.contains(&Frame::Lambda),
                        "seed {seed}: {rule:?} changed the type"
                    );
                    assert_eq!(space.term_of(retyped.after), reduct, "seed {seed}");
                    refined_outside_f += usize::from(outside_f);
                    rules.insert(rule);
                    audits.push(audit);
                    assert_eq!(layout.mark(&mut space, &redex).term(), term, "seed {seed}");
                    [layout, _] = layout.step(&mut space, &redex);
                    assert_eq!(layout.term(), reduct, "seed {seed}");
                    proof = retyped.after;
                }
                Err(obstacle) => {
                    assert!(
                        redex.frames.contains(&Frame::Lambda),
                        "seed {seed}: {obstacle:?} outside any λ"
                    );
                    obstacles.push(obstacle);
                }
            }
        }
        let whole = if audits.is_empty() {
            proof
        } else {
            join_audits(&mut space, &audits)
        };
        kernel_accepts(&mut space, whole, seed);
    }
    assert!(
        rules.len() == 16
            && refined_outside_f > 0
            && obstacles.contains(&Obstacle::FactorisationInArgument),
        "the generator is too tame"
    );
}

fn normalise(
    space: &mut Workspace,
    mut term: Term,
    mut choose: impl FnMut(&mut Workspace, Term) -> Option<Redex>,
) -> Term {
    for _ in 0..100_000 {
        let Some(redex) = choose(space, term) else {
            return term;
        };
        term = step(space, term, &redex);
    }
    panic!("a typed term did not terminate");
}

#[test]
fn typed_terms_have_one_normal_form_however_it_is_reached() {
    for seed in seeds() {
        let Generator {
            mut space,
            mut rng,
            root,
            ..
        } = Generator::run(seed);
        let term = space.term_of(root);
        let mut strategy = Strategy::default();
        let [weak, strong] = [Depth::Weak, Depth::Strong].map(|depth| {
            let stepwise = normalise(&mut space, term, |space, term| {
                strategy.next(space, &term.into(), depth)
            });
            assert_eq!(
                evaluate::normal_form(&mut space, term, depth, u64::MAX).ok(),
                Some(stepwise),
                "seed {seed}"
            );
            stepwise
        });
        assert_eq!(
            [weak, strong].map(|term| super::steps::has_redex(&space, term)),
            [weak != strong, false],
            "seed {seed}"
        );
        assert_eq!(
            normalise(&mut space, term, |space, term| random_redex(
                space, &mut rng, term
            )),
            strong,
            "seed {seed}"
        );
        assert_eq!(
            normalise(&mut space, term, |space, term| Strategy::default()
                .redexes(space, &term.into(), 1)
                .pop()),
            strong,
            "seed {seed}"
        );
    }
}

#[test]
fn any_certificate_is_imported_and_audited() {
    for seed in seeds() {
        let Generator {
            mut space, root, ..
        } = Generator::run(seed);
        let input = certificate(&mut space, root, Spelling::Explicit);
        crate::audit(&input, &Default::default())
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    }
}

#[test]
fn with_enough_annotations_every_derivation_is_found_again() {
    for seed in seeds() {
        let source = Input::new("random.lvec", Generator::run(seed).source());
        let derived = crate::derive(&source, &Default::default())
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let certificate = Input::new("random.ron", derived.certificate.encode(Encoding::Ron));
        crate::check_against(&certificate, &source, &Limits::default())
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    }
}

#[test]
fn no_typed_term_is_said_to_have_no_type() {
    for seed in seeds() {
        let Generator {
            mut space, root, ..
        } = Generator::run(seed);
        let term = space.term_of(root);
        assert!(
            crate::calculus::builder::infer::weights::obstacle(&mut space, term).is_none(),
            "seed {seed}"
        );
    }
}
