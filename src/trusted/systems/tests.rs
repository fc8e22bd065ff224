//! Each condition of the kernel, with a step that is refused for it and its nearest that is not.
//!
//! Formulas are written in prefix form: `(∧ p q)`. In a rule `?0` is the first metavariable.

use super::*;
use std::rc::Rc;

/// A rule, its values, and the lines of its premises.
type Step = (Rule, Vec<Formula>, Vec<usize>);

#[derive(Default)]
struct Bench {
    formulas: Formulas,
    lines: Vec<Line>,
    steps: Vec<Option<Step>>,
    hypotheses: Vec<usize>,
}

fn read(formulas: &mut Formulas, tokens: &mut dyn Iterator<Item = &str>) -> Option<Formula> {
    let token = tokens.next()?;
    let form = match token {
        ")" => return None,
        "(" => {
            let head = tokens.next().unwrap();
            let parts: Vec<Formula> = std::iter::from_fn(|| read(formulas, tokens)).collect();
            let name = formulas.names.intern(head);
            let operator = match head {
                "@" => Operator::Apply,
                ":" => Operator::Has,
                "↦" => Operator::MapsTo,
                "," => Operator::Context,
                "subst" => Operator::Substitution,
                "value" => Operator::Computed,
                "replaced" => Operator::Replaced,
                "holding" => Operator::Holding,
                "each" => Operator::Each,
                "⊢" => Operator::Sequent(name),
                "∀" | "λ" => Operator::Binder(name),
                "!" => Operator::Postfix(name),
                "⟨⟩" => Operator::Brackets(name),
                _ if parts.len() == 1 => Operator::Prefix(name),
                _ => Operator::Infix(name),
            };
            let meaning = match (head, parts.len()) {
                ("-", 1) => Some(Meaning::Negate),
                ("-", _) => Some(Meaning::Subtract),
                ("+", _) => Some(Meaning::Add),
                ("×" | "*" | "·", _) => Some(Meaning::Multiply),
                ("/" | "÷", _) => Some(Meaning::Divide),
                ("→", _) => Some(Meaning::Constructor),
                ("set", _) => Some(Meaning::MayBind),
                _ => None,
            };
            formulas
                .meanings
                .extend(meaning.map(|meaning| (operator, meaning)));
            return Some(formulas.node(operator, &parts));
        }
        _ if token.starts_with('?') => Form::Meta(Meta(token[1..].parse().unwrap())),
        _ if token.starts_with(|c: char| c.is_ascii_digit()) => {
            Form::Number(token.parse().unwrap())
        }
        _ if token.chars().count() == 1 => Form::Letter(formulas.names.intern(token)),
        _ => Form::Word(formulas.names.intern(token)),
    };
    Some(formulas.add(form))
}

impl Bench {
    fn f(&mut self, text: &str) -> Formula {
        let spaced = text.replace('(', " ( ").replace(')', " ) ");
        read(&mut self.formulas, &mut spaced.split_whitespace()).unwrap()
    }

    fn rule(&mut self, metavariables: usize, premises: &[&str], conclusion: &str) -> Rule {
        let metavariable = Metavariable {
            name: self.formulas.names.intern("M"),
            sort: Sort::Any,
        };
        let premise = |text: &&str| {
            let mut parts: Vec<Formula> = text.split('…').map(|it| self.f(it)).collect();
            Premise {
                formula: parts.pop().unwrap(),
                hypotheses: parts,
            }
        };
        Rule {
            metavariables: vec![metavariable; metavariables],
            premises: premises.iter().map(premise).collect(),
            conclusion: self.f(conclusion),
            conditions: Vec::new(),
            fresh: Vec::new(),
            contexts: Contexts::Sets,
            is_natural: true,
            grammar: Rc::default(),
        }
    }

    fn line(&mut self, text: &str, above: &[usize]) -> usize {
        let formula = self.f(text);
        self.lines.push(Line {
            above: above.to_vec(),
            ..Line::bare(formula)
        });
        self.steps.push(None);
        self.lines.len() - 1
    }

    fn assume(&mut self, text: &str, closer: Closer) -> usize {
        let line = self.line(text, &[]);
        self.lines[line].assumption = Some(Assumption {
            must_close: false,
            closer,
            is_marked: matches!(closer, Closer::Mark(_)),
        });
        line
    }

    fn step(&mut self, text: &str, above: &[usize], rule: &Rule, values: &[&str]) -> usize {
        let line = self.line(text, above);
        let values = values.iter().map(|it| self.f(it)).collect();
        self.steps[line] = Some((
            rule.clone(),
            values,
            above[..rule.premises.len().min(above.len())].to_vec(),
        ));
        line
    }

    /// A line that a rule of its own gives.
    fn axiom(&mut self, text: &str) -> usize {
        let rule = self.rule(0, &[], text);
        self.step(text, &[], &rule, &[])
    }

    fn check(&mut self) -> Result<Vec<Formula>, Refusal> {
        let instances = self.steps.iter().map(|step| {
            step.as_ref().map(|(rule, values, premises)| Instance {
                rule,
                values: values.clone(),
                premises: premises.clone(),
            })
        });
        let open = check(
            &mut self.formulas,
            &self.lines,
            &Vec::from_iter(instances),
            &self.hypotheses,
        );
        let distinct = |leaves: Vec<usize>| {
            let mut seen = hashbrown::HashSet::new();
            let formulas = leaves.into_iter().map(|leaf| self.lines[leaf].formula);
            formulas.filter(|&formula| seen.insert(formula)).collect()
        };
        open.map(distinct).map_err(|(_, refusal)| refusal)
    }

    fn condition(&mut self, relation: Relation, left: &str, right: &str) -> Condition {
        Condition {
            relation,
            is_negated: false,
            left: self.f(left),
            right: self.f(right),
        }
    }

    fn truth(&mut self, relation: Relation, is_negated: bool, left: &str, right: &str) -> Truth {
        let condition = Condition {
            is_negated,
            ..self.condition(relation, left, right)
        };
        self.formulas.decide(&condition, &[], &Grammar::default())
    }

    fn are_same(&mut self, one: &str, other: &str, contexts: Contexts) -> bool {
        let [one, other] = [one, other].map(|it| self.f(it));
        self.formulas.are_same(one, other, contexts)
    }

    fn instance(&mut self, pattern: &str, values: &[&str]) -> Option<Formula> {
        self.f("(- 1)");
        let values: Vec<Formula> = values.iter().map(|it| self.f(it)).collect();
        let pattern = self.f(pattern);
        self.formulas.instantiate(pattern, &values)
    }

    fn gives(&mut self, pattern: &str, values: &[&str], expected: &str) -> bool {
        let expected = self.f(expected);
        let instance = self.instance(pattern, values);
        instance.is_some_and(|it| self.formulas.are_same(it, expected, Contexts::Multisets))
    }
}

/// `p` and `q` over `p ∧ q`.
fn conjunction() -> Bench {
    let mut bench = Bench::default();
    let rule = bench.rule(2, &["?0", "?1"], "(∧ ?0 ?1)");
    let leaves = ["p", "q"].map(|it| bench.assume(it, Closer::AnyStep));
    bench.step("(∧ p q)", &leaves, &rule, &["p", "q"]);
    bench
}

fn damaged(damage: impl FnOnce(&mut Bench)) -> Refusal {
    let mut bench = conjunction();
    damage(&mut bench);
    bench.check().unwrap_err()
}

fn root(bench: &mut Bench) -> &mut Step {
    bench.steps.last_mut().unwrap().as_mut().unwrap()
}

#[test]
fn the_root_rests_on_its_open_assumptions() {
    let mut bench = conjunction();
    assert_eq!(bench.check(), Ok(vec![bench.f("p"), bench.f("q")]));
    let rule = root(&mut bench).0.clone();
    let again = bench.assume("p", Closer::AnyStep);
    bench.step("(∧ (∧ p q) p)", &[2, again], &rule, &["(∧ p q)", "p"]);
    assert_eq!(bench.check().unwrap().len(), 2);
}

#[test]
fn the_root_must_be_derived() {
    assert_eq!(
        damaged(|it| it.steps[2] = None),
        Refusal::Leaf(2, Truth::Undecided)
    );
    assert!(Bench::default().check().is_err());
}

#[test]
fn a_part_that_is_left_out_is_refused() {
    assert_eq!(
        damaged(|it| it.lines[2].is_left_out = true),
        Refusal::LeftOut
    );
}

#[test]
fn an_instance_has_the_shape_of_its_rule_and_of_its_step() {
    assert_eq!(damaged(|it| _ = root(it).1.pop()), Refusal::Malformed);
    assert_eq!(damaged(|it| _ = root(it).2.pop()), Refusal::Malformed);
    assert_eq!(damaged(|it| root(it).2 = vec![0, 0]), Refusal::Malformed);
    assert_eq!(
        damaged(|it| it.lines[2].above = vec![0]),
        Refusal::Malformed
    );
}

#[test]
fn a_value_has_the_sort_of_its_metavariable() {
    assert_eq!(
        damaged(|it| root(it).0.metavariables[1].sort = Sort::Numeral),
        Refusal::Sort(Meta(1))
    );
    let mut bench = Bench::default();
    for (text, sorts) in [
        ("x", [true, false, true]),
        ("true", [true, false, true]),
        ("7", [true, true, false]),
        ("(- 7)", [true, true, false]),
        ("(¬ 7)", [true, false, false]),
        ("(,)", [false, false, false]),
        ("(, p q)", [false, false, false]),
    ] {
        let value = bench.f(text);
        let found = [Sort::Single, Sort::Numeral, Sort::Variable]
            .map(|it| bench.formulas.has_sort(value, it));
        assert_eq!(found, sorts, "{text}");
    }
}

#[test]
fn each_line_is_what_the_rule_gives() {
    assert_eq!(
        damaged(|it| it.lines[2].formula = it.f("(∧ q p)")),
        Refusal::OtherLine(2)
    );
    assert_eq!(
        damaged(|it| it.lines[1].formula = it.f("r")),
        Refusal::OtherLine(1)
    );
    assert_eq!(damaged(|it| root(it).2 = vec![1, 0]), Refusal::OtherLine(1));
}

#[test]
fn a_value_that_cannot_be_computed_is_refused() {
    assert_eq!(
        damaged(|it| root(it).0.conclusion = it.f("(value (+ ?0 ?1))")),
        Refusal::Uncomputed
    );
}

#[test]
fn only_natural_deduction_assumes_a_bare_leaf() {
    assert_eq!(
        damaged(|it| root(it).0.is_natural = false),
        Refusal::Leaf(0, Truth::Undecided)
    );
    assert_eq!(
        damaged(|it| it.lines[1].assumption = None),
        Refusal::Leaf(1, Truth::Undecided)
    );
    let mut bench = conjunction();
    root(&mut bench).0.is_natural = false;
    bench.lines[0].assumption.as_mut().unwrap().is_marked = true;
    bench.lines[1].condition = Some(bench.condition(Relation::Less, "1", "2"));
    assert_eq!(bench.check(), Ok(vec![bench.f("p")]));
    // There, a true condition is no premise unless it is assumed.
    root(&mut bench).0.is_natural = true;
    bench.lines[1].assumption = None;
    assert_eq!(bench.check(), Err(Refusal::Leaf(1, Truth::Undecided)));
}

#[test]
fn a_line_that_is_no_premise_is_a_true_condition() {
    for (condition, expected) in [
        (None, Some(Truth::Undecided)),
        (Some("1"), Some(Truth::False)),
        (Some("2"), None),
    ] {
        let mut bench = Bench::default();
        let rule = bench.rule(0, &[], "p");
        let side = bench.line("side", &[]);
        bench.lines[side].condition = condition.map(|it| bench.condition(Relation::Less, "1", it));
        bench.step("p", &[side], &rule, &[]);
        assert_eq!(
            bench.check().err(),
            expected.map(|truth| Refusal::Leaf(side, truth))
        );
    }
}

#[test]
fn each_condition_of_the_rule_holds_and_a_false_one_is_named_first() {
    let with = |sides: &[[&str; 2]]| {
        let mut bench = conjunction();
        let conditions = sides
            .iter()
            .map(|[left, right]| bench.condition(Relation::Less, left, right))
            .collect();
        root(&mut bench).0.conditions = conditions;
        bench.check().err()
    };
    assert_eq!(with(&[["1", "2"]]), None);
    assert_eq!(
        with(&[["1", "2"], ["?0", "2"]]),
        Some(Refusal::Condition(1, Truth::Undecided))
    );
    assert_eq!(
        with(&[["?0", "2"], ["2", "2"]]),
        Some(Refusal::Condition(1, Truth::False))
    );
}

/// The assumption `p` under `hypothesis → p`.
fn implication(closer: Option<&str>, hypothesis: &str) -> Bench {
    let mut bench = Bench::default();
    let rule = bench.rule(2, &["?0 … ?1"], "(→ ?0 ?1)");
    let closer = closer.map_or(Closer::AnyStep, |it| {
        Closer::Mark(bench.formulas.names.intern(it))
    });
    let leaf = bench.assume("p", closer);
    bench.step(
        &format!("(→ {hypothesis} p)"),
        &[leaf],
        &rule,
        &[hypothesis, "p"],
    );
    bench
}

#[test]
fn a_step_discharges_its_hypothesis_and_no_other() {
    assert_eq!(implication(None, "p").check(), Ok(vec![]));
    assert_eq!(implication(None, "q").check().unwrap().len(), 1);
    let mut bench = implication(None, "p");
    bench.lines[0].assumption.as_mut().unwrap().closer = Closer::NoStep;
    assert_eq!(bench.check().unwrap().len(), 1);
}

#[test]
fn a_marked_leaf_is_closed_by_the_step_with_its_mark() {
    let with = |hypothesis: &str, marks: &[&str], indices: &[&str]| {
        let mut bench = implication(Some("1"), hypothesis);
        bench.lines[1].marks = marks
            .iter()
            .map(|it| bench.formulas.names.intern(it))
            .collect();
        bench.lines[1].indices = indices
            .iter()
            .map(|it| bench.formulas.names.intern(it))
            .collect();
        bench.check().map(|open| open.len())
    };
    assert_eq!(with("p", &["1"], &[]), Ok(0));
    assert_eq!(with("p", &[], &["1"]), Ok(0));
    assert_eq!(with("p", &["2"], &["2"]), Ok(1));
    assert!(matches!(
        with("q", &["1"], &[]),
        Err(Refusal::NotDischarged(_))
    ));
    assert!(matches!(
        with("q", &[], &["1"]),
        Err(Refusal::NotDischarged(_))
    ));
}

#[test]
fn an_index_is_no_mark_on_a_rule_that_discharges_nothing() {
    let mut bench = conjunction();
    let mark = bench.formulas.names.intern("1");
    bench.lines[0].assumption.as_mut().unwrap().closer = Closer::Mark(mark);
    bench.lines[2].indices = vec![mark];
    assert_eq!(bench.check().unwrap().len(), 2);
    bench.lines[2].marks = vec![mark];
    assert!(matches!(bench.check(), Err(Refusal::NotDischarged(_))));
}

#[test]
fn a_hypothesis_is_discharged_only_in_its_own_premise() {
    let mut bench = conjunction();
    root(&mut bench).0.premises[0].hypotheses = vec![bench.f("?1")];
    assert_eq!(bench.check().unwrap().len(), 2);
}

#[test]
fn an_eigenvariable_is_a_letter_that_is_free_only_in_its_scope() {
    let refusal = |value: &str, [inside, outside, conclusion]: [&str; 3], is_assumed: bool| {
        let mut bench = Bench::default();
        let mut rule = bench.rule(4, &["?0", "?1"], "?2");
        rule.fresh.push(Fresh {
            variable: Meta(3),
            scope: vec![0],
        });
        let first = if is_assumed {
            bench.assume(inside, Closer::AnyStep)
        } else {
            bench.axiom(inside)
        };
        let second = bench.axiom(outside);
        bench.step(
            conclusion,
            &[first, second],
            &rule,
            &[inside, outside, conclusion, value],
        );
        bench.check().err().map(|refusal| match refusal {
            Refusal::NotFresh(Meta(3), formula) => [value, inside, outside, conclusion]
                .iter()
                .position(|it| bench.f(it) == formula)
                .unwrap(),
            other => panic!("{other:?}"),
        })
    };
    assert_eq!(refusal("a", ["(@ P a)", "q", "(∀ a (@ P a))"], false), None);
    assert_eq!(refusal("zero", ["p", "q", "r"], false), Some(0));
    assert_eq!(refusal("a", ["(@ P a)", "q", "r"], true), Some(1));
    assert_eq!(refusal("a", ["p", "(@ Q a)", "r"], false), Some(2));
    assert_eq!(refusal("a", ["p", "q", "(@ R a)"], false), Some(3));
}

#[test]
fn a_variable_has_one_type() {
    let mut bench = conjunction();
    let typings = ["(: x A)", "(: x B)"].map(|text| bench.f(text));
    for (line, typing) in typings.into_iter().enumerate() {
        bench.lines[line].formula = typing;
    }
    bench.lines[2].formula = bench.f("(∧ (: x A) (: x B))");
    bench.steps[2].as_mut().unwrap().1 = typings.to_vec();
    assert_eq!(bench.check(), Err(Refusal::TwoTypes(bench.f("x"))));
    let hidden = "(⊢ (, (: x A) (: x B)) p)";
    let refusal = |premise: &str, conclusion: &str, contexts| {
        let mut bench = Bench::default();
        let rule = Rule {
            contexts,
            ..bench.rule(0, &[premise], conclusion)
        };
        let leaf = bench.assume(premise, Closer::AnyStep);
        bench.step(conclusion, &[leaf], &rule, &[]);
        matches!(bench.check(), Err(Refusal::TwoTypes(_)))
    };
    assert!(refusal("p", hidden, Contexts::Sets));
    assert!(refusal(hidden, "p", Contexts::Multisets));
    assert!(!refusal(hidden, "p", Contexts::Sets));
    assert!(!refusal("p", "(⊢ (, (↦ x 1) (↦ x 2)) p)", Contexts::Sets));
    assert!(!refusal("p", "(∧ (, (: x A) (: x B)) p)", Contexts::Sets));
}

#[test]
fn formulas_are_the_same_up_to_bound_names_and_the_order_of_contexts() {
    let mut bench = Bench::default();
    // As sets, and as multisets.
    for (one, other, expected) in [
        ("(λ x (λ y x))", "(λ y (λ x y))", [true, true]),
        ("(λ x (λ y x))", "(λ x (λ y y))", [false, false]),
        ("(λ x (λ x x))", "(λ x (λ y y))", [true, true]),
        ("(λ x y)", "(λ y y)", [false, false]),
        ("(λ x x x)", "(λ y y x)", [true, true]),
        ("(λ x x x)", "(λ y y y)", [false, false]),
        (
            "(∧ (@ f x) (λ x (@ f x)))",
            "(∧ (@ f x) (λ y (@ f x)))",
            [false, false],
        ),
        (
            "(∧ (λ x (@ f x)) (@ f x))",
            "(∧ (λ y (@ f y)) (@ f y))",
            [false, false],
        ),
        ("(∀ x x)", "(λ x x)", [false, false]),
        ("(, p q)", "(, q p)", [true, true]),
        ("(∧ p q)", "(∧ q p)", [false, false]),
        ("(, p p)", "p", [true, false]),
        ("(, (: x A) (: x B))", "(: x B)", [true, false]),
        ("(, (: x A) (: x B))", "(, (: x B) (: x A))", [false, true]),
        ("(, (↦ x 1) (↦ x 2))", "(↦ x 2)", [true, true]),
        (
            "(, (: (@ f x) A) (: (@ f x) B))",
            "(: (@ f x) B)",
            [false, false],
        ),
        ("(, (∧ x A) (∧ x B))", "(∧ x B)", [false, false]),
    ] {
        let found = [Contexts::Sets, Contexts::Multisets].map(|it| bench.are_same(one, other, it));
        assert_eq!(found, expected, "{one} and {other}");
    }
}

#[test]
fn substitution_never_captures() {
    let mut bench = Bench::default();
    for (subject, value, expected) in [
        ("(@ x z)", "y", "(@ y z)"),
        ("(λ x x)", "y", "(λ x x)"),
        ("(λ y (@ x y))", "y", "(λ z (@ y z))"),
        ("(λ z (@ x z))", "y", "(λ z (@ y z))"),
        ("(λ x x x)", "y", "(λ x x y)"),
        ("(λ y (λ x x x))", "y", "(λ z (λ x x y))"),
        ("(λ y (λ z x))", "(λ y y y)", "(λ w (λ z (λ y y y)))"),
    ] {
        assert!(
            bench.gives("(subst ?0 x ?1)", &[subject, value], expected),
            "{subject}"
        );
    }
}

#[test]
fn an_operator_goes_on_each_member() {
    let mut bench = Bench::default();
    assert!(bench.gives("(each ?1 (□ ?1))", &["r", "(, p q)"], "(, (□ p) (□ q))"));
    assert!(bench.gives("(each ?0 (□ ?0))", &["(,)"], "(,)"));
    assert_eq!(bench.instance("(each p (□ p))", &[]), None);
}

#[test]
fn arithmetic_is_exact_and_is_not_done_inside_a_value() {
    let mut bench = Bench::default();
    for (pattern, expected) in [
        ("(+ 2 (× 3 4))", Some("14")),
        ("(- 2 5)", Some("(- 3)")),
        ("(- 5 5)", Some("0")),
        ("(- (- 2))", Some("2")),
        ("(/ 12 4)", Some("3")),
        ("(/ 7 2)", None),
        ("(/ 0 0)", None),
        ("(⊕ 1 1)", None),
        ("(! 3)", None),
        ("(+ ?0 1)", None),
        ("(→ A B)", Some("(→ A B)")),
        ("(⟨⟩ 1 2)", Some("(⟨⟩ 1 2)")),
        ("(@ (, (↦ x 1) (↦ y 5) (↦ x 2)) x)", Some("2")),
        ("(@ (↦ x 1) y)", None),
    ] {
        let found = bench.instance(&format!("(value {pattern})"), &["(+ 1 1)"]);
        assert_eq!(found, expected.map(|it| bench.f(it)), "{pattern}");
    }
}

#[test]
fn a_condition_is_true_false_or_undecided() {
    use Relation::*;
    use Truth::*;
    let mut bench = Bench::default();
    // The condition, and its negation.
    for (relation, left, right, expected) in [
        (Equal, "(@ f x)", "(@ f x)", [True, False]),
        (Equal, "(+ 1 2)", "3", [True, False]),
        (Equal, "(+ 1 2)", "4", [False, True]),
        (Equal, "n", "4", [Undecided; 2]),
        (Equal, "x", "y", [False, True]),
        (Equal, "(→ a b)", "(→ a c)", [False, True]),
        (Equal, "(⟨⟩ 1)", "(⟨⟩ 2)", [Undecided; 2]),
        (Member, "(⟨⟩ x A)", "(: x A)", [Undecided; 2]),
        (Equal, "(@ len l)", "4", [Undecided; 2]),
        (Equal, "(@ (↦ x 1) x)", "1", [True, False]),
        (Equal, "1", "(@ (↦ x 1) y)", [False, True]),
        (Equal, "(@ (, s (↦ x 1)) y)", "1", [Undecided; 2]),
        (Equal, "(+ (↦ x 1) y)", "1", [Undecided; 2]),
        (Less, "1", "2", [True, False]),
        (Less, "2", "2", [False, True]),
        (Less, "3", "2", [False, True]),
        (Less, "n", "2", [Undecided; 2]),
        (Member, "(: x A)", "(, Γ (: x A))", [True, False]),
        (Member, "(: x A)", "(, Γ (: x A) (: x B))", [False, True]),
        (Member, "(: x A)", "(: y A)", [False, True]),
        (Member, "(: x A)", "(, Γ (: y A))", [Undecided; 2]),
        (Member, "x", "(: x A)", [True, False]),
        (Member, "x", "(, x y)", [True, False]),
        (Member, "x", "(: y A)", [False, True]),
        (Member, "A", "(: x A)", [Undecided; 2]),
        (Member, "3", "(, 1 2)", [False, True]),
        (Member, "3", "(, 1 n)", [Undecided; 2]),
        (Member, "n", "(, 1 2)", [Undecided; 2]),
        (Included, "(, 1 2)", "(, 2 3 1)", [True, False]),
        (Included, "(, 1 4)", "(, 2 3 1)", [False, True]),
        (Included, "(,)", "Γ", [True, False]),
        (InDomain, "x", "(, Γ (: x A))", [True, False]),
        (InDomain, "x", "(: y A)", [False, True]),
        (InDomain, "x", "Γ", [Undecided, True]),
        (FreeIn, "x", "(λ y x)", [True, False]),
        (FreeIn, "x", "(λ x x)", [False, True]),
        (FreeIn, "x", "(λ x y x)", [True, False]),
        (FreeIn, "(@ f x)", "y", [Undecided; 2]),
        (InCategory, "x", "values", [Undecided; 2]),
        (Unknown, "x", "x", [Undecided; 2]),
    ] {
        let found = [false, true].map(|is_negated| bench.truth(relation, is_negated, left, right));
        assert_eq!(found, expected, "{left} {relation:?} {right}");
    }
}

#[test]
fn a_category_has_what_its_productions_give() {
    let mut bench = Bench::default();
    let [values, others] = ["values", "others"].map(|it| bench.f(it));
    let category = |name, productions, is_partial| Category {
        name,
        letter: None,
        productions,
        is_partial,
    };
    let grammar = Grammar {
        categories: vec![
            category(others, vec![], true),
            category(
                values,
                Vec::from(["nil", "?0", "(∧ ?1 ?1)"].map(|it| bench.f(it))),
                false,
            ),
        ],
        slots: vec![Slot::Sort(Sort::Numeral), Slot::Category(values)],
    };
    for (category, text, expected) in [
        (values, "(∧ nil (∧ 1 2))", Truth::True),
        (values, "(∧ nil none)", Truth::False),
        (values, "(∧ none nil)", Truth::False),
        (values, "(∨ nil nil)", Truth::False),
        (values, "(∧ nil nil nil)", Truth::False),
        (values, "(∧ v nil)", Truth::Undecided),
        (values, "(∧ v none)", Truth::False),
        (others, "nil", Truth::Undecided),
    ] {
        let formula = bench.f(text);
        assert_eq!(
            grammar.has(&bench.formulas, category, formula),
            expected,
            "{text}"
        );
    }
}

#[test]
fn a_renamed_binder_keeps_its_letter() {
    let mut bench = Bench::default();
    let renamed = bench.instance("(subst ?0 x y)", &["(λ y x)"]).unwrap();
    let primed = bench.formulas.names.intern("y'");
    assert_eq!(
        bench.formulas.find(&Form::Letter(primed)),
        Some(bench.formulas.parts(renamed)[0])
    );
}

#[test]
fn a_leaf_that_is_drawn_as_proved_may_not_stay_open() {
    let barred = |bench: &mut Bench| bench.lines[0].assumption.as_mut().unwrap().must_close = true;
    assert_eq!(damaged(barred), Refusal::Leaf(0, Truth::Undecided));
    let mut bench = implication(None, "p");
    barred(&mut bench);
    assert_eq!(bench.check(), Ok(vec![]));
}

#[test]
fn a_line_is_the_premise_of_one_step() {
    let mut bench = conjunction();
    let rule = root(&mut bench).0.clone();
    bench.step("(∧ (∧ p q) p)", &[2, 0], &rule, &["(∧ p q)", "p"]);
    assert_eq!(bench.check(), Err(Refusal::Malformed));
}

#[test]
fn no_substitution_goes_under_a_construct_that_may_bind() {
    let mut bench = Bench::default();
    assert_eq!(bench.instance("(subst ?0 x y)", &["(↦ y x)"]), None);
    assert!(bench.gives("(subst ?0 x z)", &["(↦ y x)"], "(↦ y z)"));
    let word = bench.f("lam");
    bench.formulas.binding_words.insert(word);
    for subject in ["(set y (< y x))", "(replaced x y z)", "(@ (@ lam y) x)"] {
        assert_eq!(bench.instance("(subst ?0 x y)", &[subject]), None);
        assert!(bench.gives("(subst ?0 w y)", &[subject], subject));
        assert!(bench.gives("(subst ?0 x x)", &[subject], subject));
        assert_eq!(
            bench.truth(Relation::FreeIn, false, "x", subject),
            Truth::Undecided
        );
        assert_eq!(
            bench.truth(Relation::FreeIn, false, "w", subject),
            Truth::False
        );
    }
    assert!(bench.gives("(subst ?0 x y)", &["(holding φ x)"], "(holding φ y)"));
    assert_eq!(
        bench.truth(Relation::FreeIn, true, "x", "(holding φ x)"),
        Truth::Undecided
    );
}

#[test]
fn an_operator_with_no_meaning_computes_nothing() {
    let mut bench = Bench::default();
    assert!(bench.gives("(value (+ 1 1))", &[], "2"));
    assert_eq!(bench.instance("(value (+_2 1 1))", &[]), None);
    assert_eq!(
        bench.truth(Relation::Equal, true, "(⟨⟩ 1)", "1"),
        Truth::Undecided
    );
}

#[test]
fn a_letter_that_may_be_a_constant_is_known_only_as_itself() {
    let mut bench = Bench::default();
    assert_eq!(bench.truth(Relation::Itself, false, "Z", "Z"), Truth::True);
    assert_eq!(
        bench.truth(Relation::Itself, false, "(@ S Z)", "Z"),
        Truth::Undecided
    );
}

#[test]
fn a_name_is_new_only_to_a_map_that_can_be_seen_into() {
    let mut bench = Bench::default();
    assert_eq!(
        bench.truth(Relation::InDomain, true, "x", "(, Γ (: y A))"),
        Truth::True
    );
    assert_eq!(
        bench.truth(Relation::InDomain, true, "x", "(⟨⟩ (: x 5))"),
        Truth::Undecided
    );
    assert_eq!(
        bench.truth(Relation::InDomain, true, "1", "(, (: x 5) (: y 5))"),
        Truth::Undecided
    );
}

#[test]
fn sequences_keep_their_order_and_maps_have_none() {
    let mut bench = Bench::default();
    assert!(!bench.are_same("(, p q)", "(, q p)", Contexts::Sequences));
    assert!(bench.are_same(
        "(, (↦ x 1) (↦ y 2))",
        "(, (↦ y 2) (↦ x 1))",
        Contexts::Sequences
    ));
}

#[test]
fn a_letter_is_in_the_category_that_it_is_kept_for_and_in_no_other() {
    let mut bench = Bench::default();
    let [name, own, other] = ["values", "v", "t"].map(|text| bench.f(text));
    for (letter, base) in [(own, "v"), (other, "t")] {
        let base = bench.formulas.names.intern(base);
        bench.formulas.bases.insert(letter, base);
    }
    let category = Category {
        name,
        productions: Vec::new(),
        letter: bench.formulas.names.find("v"),
        is_partial: false,
    };
    let grammar = Grammar {
        categories: vec![category],
        slots: Vec::new(),
    };
    assert_eq!(grammar.has(&bench.formulas, name, own), Truth::True);
    assert_eq!(grammar.has(&bench.formulas, name, other), Truth::Undecided);
}

/// The hypothesis `q`, under these lines, over `q ∨ r`.
fn from_hypothesis(bench: &mut Bench, above: &[usize]) -> usize {
    let rule = bench.rule(2, &["?0"], "(∨ ?0 ?1)");
    let hypothesis = bench.line("q", above);
    bench.lines[hypothesis].may_be_hypothesis = true;
    bench.hypotheses.push(hypothesis);
    bench.step("(∨ q r)", &[hypothesis], &rule, &["q", "r"]);
    hypothesis
}

#[test]
fn a_hypothesis_is_named_and_is_drawn_as_one() {
    let mut bench = Bench::default();
    let hypothesis = from_hypothesis(&mut bench, &[]);
    assert_eq!(bench.check(), Ok(vec![]));
    bench.lines[hypothesis].may_be_hypothesis = false;
    assert_eq!(bench.check(), Err(Refusal::NoHypothesis));
    bench.lines[hypothesis].may_be_hypothesis = true;
    bench.hypotheses.clear();
    assert_eq!(
        bench.check(),
        Err(Refusal::Leaf(hypothesis, Truth::Undecided))
    );
}

#[test]
fn the_root_is_no_hypothesis() {
    let mut bench = Bench::default();
    from_hypothesis(&mut bench, &[]);
    bench.lines.pop();
    assert_eq!(bench.check(), Err(Refusal::NoHypothesis));
}

#[test]
fn a_false_condition_is_no_hypothesis() {
    let mut bench = Bench::default();
    let hypothesis = from_hypothesis(&mut bench, &[]);
    bench.lines[hypothesis].condition = Some(bench.condition(Relation::Less, "n", "1"));
    assert_eq!(bench.check(), Ok(vec![]));
    bench.lines[hypothesis].condition = Some(bench.condition(Relation::Less, "2", "1"));
    assert_eq!(bench.check(), Err(Refusal::Leaf(hypothesis, Truth::False)));
}

#[test]
fn a_hypothesis_keeps_the_assumptions_above_it_and_has_nothing_else_there() {
    let mut bench = Bench::default();
    let above = bench.assume("p", Closer::AnyStep);
    from_hypothesis(&mut bench, &[above]);
    assert_eq!(bench.check(), Ok(vec![bench.f("p")]));
    bench.lines[above].assumption = None;
    assert_eq!(bench.check(), Err(Refusal::NoHypothesis));

    let mut bench = Bench::default();
    let above = bench.axiom("p");
    from_hypothesis(&mut bench, &[above]);
    assert_eq!(bench.check(), Err(Refusal::NoHypothesis));
}
