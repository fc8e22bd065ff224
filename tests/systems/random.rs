//! Random derivations in random systems, built without lvec, and the same with damage.

use super::statuses;
use fastrand::Rng;
use lvec::Status;

const OPERATORS: [&str; 6] = [
    r"\odot",
    r"\boxplus",
    r"\sqcap",
    r"\star",
    r"\uplus",
    r"\ltimes",
];
const CONSTANTS: [&str; 3] = ["nil", "one", "top"];
const JUDGEMENTS: [&str; 3] = [r"\leadsto", r"\Downarrow", r"\bowtie"];

#[derive(Clone, PartialEq)]
enum Term {
    Letter(usize),
    Constant(usize),
    Node(usize, Box<[Term; 2]>),
}

impl Term {
    fn random(rng: &mut Rng, depth: usize, leaf: &impl Fn(&mut Rng) -> Self) -> Self {
        match depth == 0 || rng.u8(..3) == 0 {
            true => leaf(rng),
            false => Self::Node(
                rng.usize(..3),
                Box::new([(); 2].map(|()| Self::random(rng, depth - 1, leaf))),
            ),
        }
    }

    fn spelt(&self, operators: &[&str]) -> String {
        match self {
            Self::Letter(index) => ["a", "b", "c", "d", "e", "f"][*index].to_owned(),
            Self::Constant(index) => format!(r"\mathsf{{{}}}", CONSTANTS[*index]),
            Self::Node(operator, parts) => format!(
                "({} {} {})",
                parts[0].spelt(operators),
                operators[*operator],
                parts[1].spelt(operators)
            ),
        }
    }

    fn with(&self, values: &[Self]) -> Self {
        match self {
            Self::Letter(index) => values[*index].clone(),
            Self::Constant(_) => self.clone(),
            Self::Node(operator, parts) => {
                Self::Node(*operator, Box::new([0, 1].map(|it| parts[it].with(values))))
            }
        }
    }

    fn matches(&self, term: &Self, values: &mut [Option<Self>; 6]) -> bool {
        match (self, term) {
            (Self::Letter(index), _) => values[*index].get_or_insert(term.clone()) == term,
            (Self::Node(one, patterns), Self::Node(other, parts)) => {
                one == other && (0..2).all(|it| patterns[it].matches(&parts[it], values))
            }
            _ => self == term,
        }
    }

    fn damage(&mut self, rng: &mut Rng, leaf: &impl Fn(&mut Rng) -> Self) {
        match self {
            Self::Node(_, parts) if rng.u8(..4) > 0 => parts[rng.usize(..2)].damage(rng, leaf),
            Self::Node(operator, _) if rng.bool() => *operator = (*operator + 1) % 3,
            Self::Node(_, parts) => parts.swap(0, 1),
            _ => *self = leaf(rng),
        }
    }
}

fn constant(rng: &mut Rng) -> Term {
    Term::Constant(rng.usize(..CONSTANTS.len()))
}

/// The two sides of a judgement.
type Line = [Term; 2];

#[derive(Clone)]
struct Tree {
    line: Line,
    above: Vec<Tree>,
}

impl Tree {
    fn spelt(&self, spell: &impl Fn(&Line) -> String) -> String {
        let above = Vec::from_iter(self.above.iter().map(|it| it.spelt(spell)));
        format!(r"\infer{{{}}}{{{}}}", spell(&self.line), above.join(" & "))
    }

    fn any_line(&mut self, rng: &mut Rng) -> &mut Line {
        match rng.usize(..=self.above.len()).checked_sub(1) {
            Some(position) => self.above[position].any_line(rng),
            None => &mut self.line,
        }
    }
}

/// Its premises are `a R b` and `c R d`, as many as it has. `e` and `f` are free to be anything.
struct Rule {
    premises: usize,
    conclusion: Line,
}

impl Rule {
    fn random(rng: &mut Rng, premises: usize) -> Self {
        let leaf = |rng: &mut Rng| match rng.usize(..2 * premises + 2) {
            0 => constant(rng),
            1 => Term::Letter(4),
            index => Term::Letter(index - 2),
        };
        // A letter that only the result has would be left to the prose.
        let subject = Term::Node(
            rng.usize(..3),
            Box::new([Term::Letter(4), Term::random(rng, 1, &leaf)]),
        );
        Self {
            premises,
            conclusion: [subject, Term::random(rng, 2, &leaf)],
        }
    }

    fn gives(&self, tree: &Tree) -> bool {
        let in_order = |order: &[usize]| {
            let mut values = [const { None }; 6];
            for (premise, &line) in order.iter().enumerate() {
                for side in 0..2 {
                    values[2 * premise + side] = Some(tree.above[line].line[side].clone());
                }
            }
            (0..2).all(|side| self.conclusion[side].matches(&tree.line[side], &mut values))
        };
        self.premises == tree.above.len()
            && (in_order(&[0, 1][..self.premises]) || self.premises == 2 && in_order(&[1, 0]))
    }
}

fn derivation(rng: &mut Rng, rules: &[Rule], depth: usize) -> Tree {
    let usable = Vec::from_iter(rules.iter().filter(|it| (it.premises == 0) == (depth == 0)));
    let rule = rng.choice(usable).unwrap();
    let above = Vec::from_iter((0..rule.premises).map(|_| {
        let depth = rng.usize(..depth);
        derivation(rng, rules, depth)
    }));
    let mut values = Vec::from_iter(above.iter().flat_map(|it| it.line.clone()));
    values.resize_with(6, || Term::random(rng, 1, &constant));
    Tree {
        line: [0, 1].map(|side| rule.conclusion[side].with(&values)),
        above,
    }
}

fn follows(rules: &[Rule], tree: &Tree) -> bool {
    rules.iter().any(|rule| rule.gives(tree)) && tree.above.iter().all(|it| follows(rules, it))
}

#[test]
fn a_tree_is_valid_exactly_if_the_stated_rules_give_it() {
    let mut damaged = 0;
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let rules = [0, 0, 1, 1, 2, 2].map(|premises| Rule::random(rng, premises));
        let operators = &OPERATORS[rng.usize(..=3)..];
        let sign = rng.choice(JUDGEMENTS).unwrap();
        let spell = |line: &Line| {
            format!(
                "{} {sign} {}",
                line[0].spelt(operators),
                line[1].spelt(operators)
            )
        };
        let mut body = String::new();
        for rule in &rules {
            let premises =
                (0..rule.premises).map(|it| spell(&[2 * it, 2 * it + 1].map(Term::Letter)));
            body += &format!(
                "\\[ \\infer{{{}}}{{{}}} \\]\n",
                spell(&rule.conclusion),
                Vec::from_iter(premises).join(" & ")
            );
        }
        let mut expected = Vec::new();
        for count in 0..8 {
            let mut tree = derivation(rng, &rules, 3);
            if count % 2 == 1 {
                let side = rng.usize(..2);
                tree.any_line(rng)[side].damage(rng, &constant);
            }
            expected.push(if follows(&rules, &tree) {
                Status::Valid
            } else {
                Status::Wrong
            });
            body += &format!("\\[ {} \\]\n", tree.spelt(&spell));
        }
        damaged += expected.iter().filter(|it| **it == Status::Wrong).count();
        let found = |system| Vec::from_iter(statuses(&body, system).into_iter().map(|it| it.0));
        assert_eq!(found(Some("document")), expected, "seed {seed}:\n{body}");
        let are_valid =
            |statuses: &[Status]| Vec::from_iter(statuses.iter().map(|it| *it == Status::Valid));
        assert_eq!(
            are_valid(&found(None)),
            are_valid(&expected),
            "seed {seed}:\n{body}"
        );
    }
    assert!(damaged > 100, "{damaged}");
}

const CONNECTIVES: [&str; 3] = [r"\land", r"\lor", r"\to"];

/// `row` has a bit for each letter.
fn truth(formula: &Term, row: usize) -> bool {
    match formula {
        Term::Letter(index) => row >> index & 1 == 1,
        Term::Constant(_) => unreachable!("a formula has only letters"),
        Term::Node(operator, parts) => {
            let [left, right] = [0, 1].map(|it| truth(&parts[it], row));
            [left && right, left || right, !left || right][*operator]
        }
    }
}

fn letter(rng: &mut Rng) -> Term {
    Term::Letter(rng.usize(..3))
}

/// A tree of natural deduction. A leaf that has a mark is in brackets.
struct Proof {
    formula: Term,
    mark: Option<usize>,
    above: Vec<Proof>,
}

impl Proof {
    /// A proof of a formula, whose leaves are hypotheses where they can be.
    fn of(rng: &mut Rng, formula: Term, hypotheses: &[Term], depth: usize) -> Self {
        let node = |operator, left: &Term, right: &Term| {
            Term::Node(operator, Box::new([left.clone(), right.clone()]))
        };
        let other = rng
            .choice(hypotheses)
            .cloned()
            .unwrap_or_else(|| letter(rng));
        let third = letter(rng);
        let mut mark = None;
        let goals: Vec<(Term, Option<Term>)> = match (&formula, rng.u8(..5)) {
            _ if depth == 0 => {
                mark = hypotheses.iter().rposition(|it| *it == formula);
                Vec::new()
            }
            (Term::Node(0, parts), 0..3) => parts.iter().map(|it| (it.clone(), None)).collect(),
            (Term::Node(1, parts), 0..3) => vec![(parts[rng.usize(..2)].clone(), None)],
            (Term::Node(2, parts), 0..3) => vec![(parts[1].clone(), Some(parts[0].clone()))],
            (_, 0 | 3) => vec![(node(2, &other, &formula), None), (other, None)],
            (_, 1 | 4) => vec![(node(0, &other, &formula), None)],
            _ => vec![
                (node(1, &other, &third), None),
                (formula.clone(), Some(other)),
                (formula.clone(), Some(third)),
            ],
        };
        if goals.iter().any(|it| it.1.is_some()) {
            mark = Some(hypotheses.len());
        }
        let above = goals.into_iter().map(|(goal, hypothesis)| {
            let depth = rng.usize(..depth);
            Self::of(
                rng,
                goal,
                &[hypotheses, hypothesis.as_slice()].concat(),
                depth,
            )
        });
        Self {
            above: above.collect(),
            formula,
            mark,
        }
    }

    fn spelt(&self) -> String {
        let formula = self.formula.spelt(&CONNECTIVES);
        let above = Vec::from_iter(self.above.iter().map(Self::spelt)).join(" & ");
        match (self.mark, self.above.is_empty()) {
            (None, true) => formula,
            (Some(mark), true) => format!("[{formula}]^{mark}"),
            (None, false) => format!(r"\infer{{{formula}}}{{{above}}}"),
            (Some(mark), false) => format!(r"\infer[{mark}]{{{formula}}}{{{above}}}"),
        }
    }

    fn damage(&mut self, rng: &mut Rng) {
        match rng.usize(..=self.above.len()).checked_sub(1) {
            Some(position) => self.above[position].damage(rng),
            None if rng.u8(..3) == 0 => self.mark = Some(rng.usize(..3)),
            None => self.formula.damage(rng, &letter),
        }
    }

    fn leaves(&self) -> Vec<&Term> {
        match self.above.is_empty() {
            true => vec![&self.formula],
            false => self.above.iter().flat_map(Self::leaves).collect(),
        }
    }
}

/// A formula as lvec shows it, less its parentheses and spaces.
fn skeleton(text: &str) -> String {
    let signs = CONNECTIVES.iter().zip(["∧", "∨", "→"]);
    let text = signs.fold(text.to_owned(), |text, (command, sign)| {
        text.replace(command, sign)
    });
    text.replace(['(', ')', ' '], "")
}

#[test]
fn no_truth_table_refutes_what_a_valid_tree_shows() {
    let mut valid_after_damage = 0;
    for seed in 0..20 {
        let rng = &mut Rng::with_seed(seed);
        let proofs = Vec::from_iter((0..40).map(|count| {
            let root = Term::random(rng, 3, &letter);
            let mut proof = Proof::of(rng, root, &[], 5);
            (0..count % 3).for_each(|_| proof.damage(rng));
            proof
        }));
        let body = String::from_iter(
            proofs
                .iter()
                .map(|it| format!("% lvec: derivation\n\\[ {} \\]\n", it.spelt())),
        );
        let found = statuses(&body, None);
        assert_eq!(found.len(), proofs.len());
        for (count, (proof, (status, shows))) in proofs.iter().zip(found).enumerate() {
            assert!(
                status == Status::Valid || count % 3 > 0,
                "seed {seed}: {status}: {}",
                proof.spelt()
            );
            if status == Status::Valid {
                let assumed =
                    Vec::from_iter(shows.split('⊢').next().unwrap().split(',').map(skeleton));
                let mut leaves = proof.leaves();
                leaves.retain(|it| assumed.contains(&skeleton(&it.spelt(&CONNECTIVES))));
                let holds =
                    |row| !leaves.iter().all(|it| truth(it, row)) || truth(&proof.formula, row);
                assert!((0..8).all(holds), "seed {seed}: {shows}: {}", proof.spelt());
                valid_after_damage += usize::from(count % 3 > 0);
            }
        }
    }
    assert!(valid_after_damage > 20, "{valid_after_damage}");
}

/// Both sides of a sequent.
type Sequent = [Vec<Term>; 2];

/// The search of G3, which draws a bar over a leaf whether or not it is an axiom.
fn searched(rng: &mut Rng, sequent: &Sequent, is_sloppy: bool) -> String {
    let side =
        |side: &Vec<Term>| Vec::from_iter(side.iter().map(|it| it.spelt(&CONNECTIVES))).join(", ");
    let mut members = (0..2).flat_map(|side| (0..sequent[side].len()).map(move |it| (side, it)));
    let mut premises = Vec::new();
    if let Some((own, position)) =
        members.find(|&(side, it)| matches!(sequent[side][it], Term::Node(..)))
    {
        let mut rest = sequent.clone();
        let Term::Node(operator, parts) = rest[own].remove(position) else {
            unreachable!()
        };
        let sides = [if operator == 2 { 1 - own } else { own }, own];
        let branches = ((operator == 0) == (own == 1)) != (is_sloppy && rng.u8(..4) == 0);
        premises = vec![rest; 1 + usize::from(branches)];
        for (index, part) in parts.into_iter().enumerate() {
            premises[index * usize::from(branches)][sides[index]].push(part);
        }
    }
    let above = Vec::from_iter(premises.iter().map(|it| searched(rng, it, is_sloppy))).join(" & ");
    format!(
        r"\infer{{{} \vdash {}}}{{{above}}}",
        side(&sequent[0]),
        side(&sequent[1])
    )
}

#[test]
fn a_sequent_has_a_valid_tree_exactly_if_it_is_a_tautology() {
    let rng = &mut Rng::with_seed(1);
    let sequents = Vec::from_iter((0..300).map(|_| {
        [2, 2].map(|count| Vec::from_iter((0..count).map(|_| Term::random(rng, 2, &letter))))
    }));
    let trees = sequents.iter().zip(0..).map(|(it, count)| {
        format!(
            "% lvec: derivation\n\\[ {} \\]\n",
            searched(rng, it, count % 2 == 1)
        )
    });
    let body = String::from_iter(trees);
    let found = statuses(&body, None);
    let in_lk = statuses(&body, Some("lk"));
    let mut counts = [0, 0];
    for (count, ([left, right], (status, shows))) in sequents.iter().zip(found).enumerate() {
        let holds =
            |row| !left.iter().all(|it| truth(it, row)) || right.iter().any(|it| truth(it, row));
        let is_tautology = (0..8).all(holds);
        counts[usize::from(is_tautology)] += 1;
        match (is_tautology, count % 2 == 1) {
            (true, true) => {}
            (true, false) => assert_eq!(status, Status::Valid, "{shows}"),
            // Unless the system is chosen, a letter may be an abbreviation.
            (false, _) => assert!(
                status != Status::Valid && in_lk[count].0 == Status::Wrong,
                "{shows}"
            ),
        }
    }
    assert!(counts.iter().all(|&it| it > 30), "{counts:?}");
}
