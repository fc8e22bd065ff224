//! Pictures of written trees, written reductions and inferred derivations.

use super::picture::{Picture, PictureLine};
use crate::calculus::builder::judge::Outcome;
use crate::calculus::builder::proof::{Conclusion, Proof, Rule};
use crate::calculus::source::{
    Body, Leaf, Line, Reduct, RuleName, Says, Steps, Subject, TermKind, WrittenContext,
};
use crate::diagnostic::{Site, Status};
use crate::notation::{Formula, Item, Level, Printer, Sign, Space};
use crate::session::analysis::rule_name;
use crate::session::judged::Presenter;
use crate::trusted::limits::descend;
use hashbrown::{HashMap, HashSet};

/// An inferred derivation is drawn to this many rules above its root, with no more lines than this.
const MOST_HEIGHT: usize = 12;
const MOST_LINES: usize = 120;
/// How many of the steps behind one arrow are listed.
const MOST_STEPS: usize = 200;
/// How many nodes of a term or a type that lvec has found are shown.
const NODES: usize = 60;

/// A rule of Figure 2 or of the ordering, with `/` for its bar.
fn schema(rule: RuleName) -> &'static str {
    match rule {
        RuleName::Ax => "/ Γ, x : U ⊢ x : U",
        RuleName::ZeroI => "Γ ⊢ t : T / Γ ⊢ 0 : 0·T",
        RuleName::ArrowI => "Γ, x : U ⊢ t : T / Γ ⊢ λx. t : U → T",
        RuleName::ArrowE => {
            "Γ ⊢ t : Σ αi·∀X. (U → Ti);  Γ ⊢ r : Σ βj·U[Aj/X] / Γ ⊢ t r : Σ Σ αi·βj·Ti[Aj/X]"
        }
        RuleName::ForallI => "Γ ⊢ t : Σ αi·Ui / Γ ⊢ t : Σ αi·∀X. Ui, provided X ∉ FV(Γ)",
        RuleName::ForallE => "Γ ⊢ t : Σ αi·∀X. Ui / Γ ⊢ t : Σ αi·Ui[A/X]",
        RuleName::ScaleI => "Γ ⊢ t : T / Γ ⊢ α·t : α·T",
        RuleName::SumI => "Γ ⊢ t : T;  Γ ⊢ r : R / Γ ⊢ t + r : T + R",
        RuleName::Equiv => "Γ ⊢ t : T;  T ≡ R / Γ ⊢ t : R",
        RuleName::Module => "/ T ≡ R, if the two have one canonical form",
        RuleName::OrderRefl => "/ T ⊒ T",
        RuleName::OrderZero => "/ T ⊒ T + 0·R",
        RuleName::OrderFactor => "Γ ⊢ t : T;  Γ ⊢ t : R / Γ ⊢ (α + β)·T ⊒ α·T + β·R",
        RuleName::OrderTrans => "S ⊒ T;  T ⊒ R / S ⊒ R",
        RuleName::OrderSum => "S ⊒ T / S + R ⊒ T + R",
        RuleName::OrderScale => "S ⊒ T / α·S ⊒ α·T",
        RuleName::OrderArrow => "Γ, x : U ⊢ S ⊒ T / Γ ⊢ U → S ⊒ U → T",
        RuleName::OrderForall => "Γ ⊢ U ⊒ V / Γ ⊢ ∀X. U ⊒ ∀X. V, provided X ∉ FV(Γ)",
    }
}

/// The one rule that could give a line, going by its term.
fn rule_by_shape(presenter: &mut Presenter, lines: &[Line], line: &Line) -> Option<RuleName> {
    let mut erased = |line: &Line| presenter.reader.erase(presenter.space, line.term()?).ok();
    let own = erased(line)?;
    if line
        .premises
        .iter()
        .any(|&premise| erased(&lines[premise]) == Some(own))
    {
        return None;
    }
    match line.term()?.kind() {
        TermKind::Variable(_) => Some(RuleName::Ax),
        _ if line.premises.is_empty() => None,
        TermKind::Lambda(..) | TermKind::Thunk(_) => Some(RuleName::ArrowI),
        TermKind::Apply(..) => Some(RuleName::ArrowE),
        TermKind::Zero(_) => Some(RuleName::ZeroI),
        TermKind::Sum(summands) if summands.len() == 1 => Some(RuleName::ScaleI),
        TermKind::Sum(_) => Some(RuleName::SumI),
        _ => None,
    }
}

impl Presenter<'_> {
    /// `earlier` has the derivations of definitions, at which an inferred tree stops.
    pub fn picture(
        &mut self,
        subject: Subject,
        outcome: &Outcome,
        earlier: &HashSet<Proof>,
    ) -> Option<Picture> {
        let program = &self.reader.program;
        let mut picture = Picture::default();
        match subject {
            Subject::Definition(index) => {
                let site = program.definitions[index].site;
                self.inferred(
                    outcome.found.claims.first()?.proof,
                    site,
                    0,
                    earlier,
                    &mut picture.lines,
                );
            }
            Subject::Derivation(index) => match &program.derivations[index].body {
                Body::Tree(lines) if outcome.status != Status::Unread => {
                    picture.lines = self.tree(lines, outcome)
                }
                Body::Reduction(lines) => {
                    picture = Picture {
                        lines: self.chain(lines, outcome),
                        is_chain: true,
                    }
                }
                _ => return Picture::as_typeset(program, index),
            },
        }
        Some(picture)
    }

    fn brief(
        &mut self,
        item: Item<crate::calculus::builder::egraph::Type, crate::calculus::builder::proof::Term>,
    ) -> Formula {
        self.printer.brief(self.space, item, NODES)
    }

    /// A line that cannot be shown as it was read is shown as it is typed.
    fn line_at(&self, site: Site, shown: Option<Formula>) -> PictureLine {
        let program = &self.reader.program;
        let typed = || {
            let text = program.files[site.file]
                .text()
                .get(site.span.start..site.span.end);
            Vec::from_iter(text.unwrap_or_default().split_whitespace()).join(" ")
        };
        PictureLine::new(
            program,
            site,
            &shown.map_or_else(typed, |it| it.to_string()),
        )
    }

    fn written_context(&mut self, context: &WrittenContext) -> Option<Option<Formula>> {
        let mut entries = Vec::new();
        for &name in &context.named {
            entries.push(Space::Types.variable(self.space.names.text(name)));
        }
        for entry in &context.listed {
            let variable = Space::Terms.variable(self.space.names.text(entry.name));
            entries.push(variable.relation(Sign::Assumed, self.ty(&entry.ty)?));
        }
        Some((!entries.is_empty()).then(|| Formula::joined(Level::Binder, Sign::Comma, entries)))
    }

    fn written(&mut self, line: &Line) -> Option<Formula> {
        let context = match &line.context {
            Some(context) => Some(self.written_context(context)?),
            None => None,
        };
        let body = match &line.says {
            Says::Typing(term, ty) => self.term(term)?.relation(Sign::Has, self.ty(ty)?),
            Says::Ordering(upper, lower) => self.ty(upper)?.relation(Sign::Above, self.ty(lower)?),
            Says::Equivalence(left, right) => {
                self.ty(left)?.relation(Sign::Equivalent, self.ty(right)?)
            }
            Says::Fresh(names) => {
                let names = names
                    .iter()
                    .map(|&(space, name)| space.variable(self.space.names.text(name)));
                let names = Formula::joined(Level::Binder, Sign::Comma, names);
                let context = context.flatten().unwrap_or(Space::Types.variable("Γ"));
                return Some(names.relation(Sign::NotIn, context.under("FV")));
            }
        };
        Some(match (context, line.leaf) {
            (Some(context), _) => body.assuming(context),
            (None, Leaf::Discharged) => body.bracketed(crate::notation::Bracket::Square),
            (None, _) => body,
        })
    }

    /// What the letters of a rule stand for, where the line and its premises do not show it.
    fn instance(&mut self, rule: &Rule) -> Option<String> {
        let list = |this: &mut Self, types: &[_]| {
            let shown = types
                .iter()
                .map(|&ty| this.brief(Item::Type(ty)).to_string());
            Vec::from_iter(shown).join(", ")
        };
        Some(match *rule {
            Rule::Ax(name, ty) | Rule::ArrowI(_, name, ty) | Rule::OrderArrow(_, name, ty) => {
                let ty = list(self, &[ty]);
                format!("x = {};  U = {ty}", self.space.names.text(name))
            }
            Rule::ArrowE(function, argument, ref with) => {
                let types = [function, argument].map(|it| self.space.type_of(it));
                let mut text = format!(
                    "t : {};  r : {}",
                    list(self, &types[..1]),
                    list(self, &types[1..])
                );
                for ((beta, types), j) in with.iter().filter(|it| !it.1.is_empty()).zip(1..=16) {
                    let beta = self.printer.scalar(self.space, *beta);
                    text += &format!(";  β{j} = {beta};  A{j} = {}", list(self, types));
                }
                text
            }
            Rule::ForallI(_, ref names) | Rule::OrderForall(_, ref names) => {
                format!(
                    "X = {}",
                    Vec::from_iter(names.iter().map(|&it| self.space.names.text(it))).join(", ")
                )
            }
            Rule::ForallE(_, ref types) => format!("A = {}", list(self, types)),
            Rule::ScaleI(_, alpha) | Rule::OrderScale(_, alpha) => {
                format!("α = {}", self.printer.scalar(self.space, alpha))
            }
            Rule::SumI(left, right) => {
                let [left, right] = [left, right].map(|it| self.space.type_of(it));
                format!("T = {};  R = {}", list(self, &[left]), list(self, &[right]))
            }
            Rule::ZeroI(of) => format!("T = {}", list(self, &[self.space.type_of(of)])),
            Rule::OrderZero(_, extra) | Rule::OrderSum(_, extra) => {
                format!("R = {}", list(self, &[extra]))
            }
            Rule::OrderFactor(.., alpha, beta) => {
                let [alpha, beta] = [alpha, beta].map(|it| self.printer.scalar(self.space, it));
                format!("α = {alpha};  β = {beta}")
            }
            _ => return None,
        })
    }

    fn add_rule(&mut self, line: &mut PictureLine, rule: &Rule) {
        if let Some(name) = rule_name(rule) {
            line.label = name.to_string();
            line.has_bar = true;
            line.add_detail(&format!("by the rule {name}: {}", schema(name)));
            self.instance(rule)
                .inspect(|values| line.add_detail(&format!("with {values}")));
        }
    }

    fn tree(&mut self, lines: &[Line], outcome: &Outcome) -> Vec<PictureLine> {
        let steps: HashMap<usize, Proof> = outcome.found.steps.iter().copied().collect();
        let draw = |(index, written): (usize, &Line)| {
            let shown = self.written(written);
            let mut line = self.line_at(written.site, shown);
            line.premises = written.premises.clone();
            line.has_bar = !written.premises.is_empty() || written.leaf == Leaf::Barred;
            match steps
                .get(&index)
                .and_then(|&step| self.space.rule(step).underlying())
            {
                _ if matches!(written.says, Says::Fresh(_)) => line.add_detail("a side condition"),
                Some(Rule::Equiv(_)) if line.premises.is_empty() => {
                    line.add_detail("by an earlier claim")
                }
                Some(rule) => {
                    self.add_rule(&mut line, &rule);
                    if written.premises.is_empty() && !rule.premises().is_empty() {
                        line.add_detail("from premises that lvec filled in");
                    }
                }
                None => {
                    line.is_underived = true;
                    if let Some(name) = written.rule.or_else(|| rule_by_shape(self, lines, written))
                    {
                        line.label = name.to_string();
                        line.add_detail(&format!("the rule {name} is: {}", schema(name)));
                    }
                }
            }
            line
        };
        lines.iter().enumerate().map(draw).collect()
    }

    /// Adds a line after its premises, and gives its position.
    fn inferred(
        &mut self,
        proof: Proof,
        site: Site,
        height: usize,
        earlier: &HashSet<Proof>,
        lines: &mut Vec<PictureLine>,
    ) -> usize {
        let (term, ty) = self.space.typing(proof);
        let context = self.space.context(proof).clone();
        let brief = |printer: &mut Printer<_>, space: &mut _, ty| printer.brief(space, ty, NODES);
        let context = self.printer.context(self.space, &context, brief);
        let judgement = self
            .brief(Item::Term(term))
            .relation(Sign::Has, self.brief(Item::Type(ty)));
        let mut line = self.line_at(site, Some(judgement.assuming(context)));
        let rule = self.space.rule(proof);
        if height > 0 && earlier.contains(&proof) {
            line.add_detail("by an earlier definition");
        } else if (height >= MOST_HEIGHT || lines.len() >= MOST_LINES)
            && !rule.premises().is_empty()
        {
            line.label = "…".to_owned();
            line.add_detail("its derivation is not drawn here; `lvec export` shows all of it");
        } else {
            let premises = rule.premises().into_iter();
            line.premises = premises
                .map(|it| descend(|| self.inferred(it, site, height + 1, earlier, lines)))
                .collect();
            self.add_rule(&mut line, &rule);
        }
        lines.push(line);
        lines.len() - 1
    }

    /// The single steps of a valid reduction, each with the term that it reaches.
    fn single_steps(
        &mut self,
        outcome: &Outcome,
    ) -> Vec<(crate::calculus::builder::proof::Term, String)> {
        let mut steps = Vec::new();
        let mut pending: Vec<Proof> = outcome
            .found
            .claims
            .iter()
            .rev()
            .map(|claim| claim.proof)
            .collect();
        while let Some(proof) = pending.pop() {
            let (mut step, remark) = match (self.space.rule(proof), self.space.conclusion(proof)) {
                (Rule::Then(first, second), _) => {
                    pending.extend([second, first]);
                    continue;
                }
                (Rule::Refines { step, order, .. }, _) => {
                    let [upper, lower] =
                        self.space.sides(order).map(|it| self.brief(Item::Type(it)));
                    (step, format!(", which refines the type: {upper} ⊒ {lower}"))
                }
                (Rule::Keeps { step, .. }, _) => (step, String::new()),
                _ => (proof, String::new()),
            };
            let Conclusion::Reduction { to, .. } = self.space.conclusion(step) else {
                continue;
            };
            while let [inner] = self.space.rule(step).premises()[..] {
                step = inner;
            }
            if let Rule::Rewrite(rule, ..) = self.space.rule(step) {
                steps.push((
                    to,
                    format!("{rule:?} gives {}{remark}", self.brief(Item::Term(to))),
                ));
            }
        }
        steps
    }

    fn chain(&mut self, lines: &[Reduct], outcome: &Outcome) -> Vec<PictureLine> {
        let mut steps = self.single_steps(outcome).into_iter();
        let mut reached = None;
        let draw = |written: &Reduct| {
            let shown = self.reduct(written);
            let mut line = self.line_at(written.site, shown);
            let target = self.reader.erase(self.space, &written.term).ok();
            let (Steps::One(rule) | Steps::Any(rule)) = written.steps;
            let mut is_due = matches!(written.steps, Steps::One(_));
            let rule = rule.map_or(String::new(), |rule| format!(" {rule:?}"));
            if reached.is_none() {
                line.add_detail("the start");
                reached = Some(target);
                return line;
            }
            line.label = format!("{}{rule}", if is_due { "→" } else { "→*" });
            while (std::mem::take(&mut is_due) || reached != Some(target))
                && let Some((to, text)) = steps.next()
            {
                reached = Some(Some(to));
                match line.details.len() {
                    ..MOST_STEPS => line.add_detail(&text),
                    MOST_STEPS => line.add_detail("and more steps"),
                    _ => {}
                }
            }
            line
        };
        lines.iter().map(draw).collect()
    }
}
