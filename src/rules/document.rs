//! The trees of one document, read as derivations or as the rules that it states.

use super::definitions::{Definitions, Scope, declared_names, expand};
use super::derivation::{Derivation, Parsed};
use super::drawn::{Drawn, DrawnLine, condition_in};
use super::groupings;
use super::labels::Label;
use super::schemas::{Declarations, compile, productions};
use super::stated::Candidates;
use super::syntax::{Kind, Lexer, Lexicon, Meeting, Notation, Parser, Ranking, Token, Unparsed};
use super::system::{Origin, Place, Stated, System, occurring};
use crate::diagnostic::Diagnostic;
use crate::source::{Annotated, TreeKind};
use crate::tex::{Bar, Document, Glyph};
use crate::trusted::systems::{Form, Formula, Formulas, Operator, Premise};
use hashbrown::{HashMap, HashSet};
use std::rc::Rc;

pub struct Trees<'d> {
    annotated: &'d Annotated,
    lexicon: Lexicon,
    /// One for each tree.
    drawn: Vec<Result<Drawn, Diagnostic>>,
    /// The trees that state a rule.
    rules: Vec<usize>,
    /// The arrows that some tree uses as a turnstile.
    arrows: Vec<char>,
    relation_words: Rc<HashSet<String>>,
    definitions: Definitions,
}

fn fault_of(document: &Document, unparsed: &Unparsed) -> Diagnostic {
    let (site, fault) = unparsed.fault(&document.names);
    document.point(site, fault)
}

/// Whether a name has its meaning from another: `Aᵢ` is `A₁` or `A₂`, and `Γ*` is made from `Γ`.
fn is_derived_name(formulas: &Formulas, formula: Formula) -> bool {
    let Form::Letter(name) = *formulas.form(formula) else {
        return false;
    };
    let name = formulas.names.text(name);
    let first = name
        .strip_suffix(['i', 'j', 'k'])
        .filter(|stem| stem.ends_with('_'))
        .map(|stem| format!("{stem}1"));
    let original = name.strip_suffix("^*").map(str::to_owned);
    first
        .or(original)
        .is_some_and(|other| formulas.names.find(&other).is_some())
}

/// What stands after a tree in its display, without its brackets.
fn name_beside(document: &Document, tree: usize) -> Option<String> {
    let shown = document.shown(&document.trees[tree].aside);
    let name = shown.trim_matches([' ', '(', ')', '[', ']', ',', '.']);
    (!name.is_empty()).then(|| name.to_owned())
}

impl<'d> Trees<'d> {
    /// `is_derivation` says which trees are known to be checked, and so to state no rule unless they are axioms.
    pub fn new(
        annotated: &'d Annotated,
        is_derivation: impl Fn(usize) -> bool,
        has_italics: bool,
    ) -> Self {
        let document = &annotated.document;
        let lexicon = Lexicon::new(document, has_italics);
        let read = |tree: &crate::tex::Tree| {
            Drawn::read(document, &lexicon, tree.root.clone()?)
                .map_err(|it| fault_of(document, &it))
        };
        let drawn: Vec<_> = document.trees.iter().map(read).collect();
        let candidates = Candidates::new(document);
        let states_rule = |&tree: &usize| match annotated.orders[tree].kind {
            _ if annotated.orders[tree].is_skipped => false,
            Some(kind) => kind == TreeKind::Rule,
            None => {
                !is_derivation(tree)
                    && candidates
                        .get(tree)
                        .is_some_and(|it| it.has_one_bar() && !it.is_concrete())
            }
        };
        let rules: Vec<usize> = (0..drawn.len()).filter(states_rule).collect();
        let mut arrows: Vec<char> = drawn
            .iter()
            .flatten()
            .filter_map(|it| Notation::evident_arrow(&it.tokens()))
            .collect();
        arrows.sort_unstable();
        arrows.dedup();
        let conclusions = rules
            .iter()
            .filter_map(|&tree| drawn[tree].as_ref().ok()?.lines.last());
        let words = conclusions.flat_map(|line| Notation::relation_words_of(&line.tokens));
        let mut trees = Self {
            annotated,
            relation_words: Rc::new(words.collect()),
            lexicon,
            drawn,
            rules,
            arrows,
            definitions: Definitions::default(),
        };
        trees.gather_definitions();
        trees
    }

    pub fn document(&self) -> &'d Document {
        &self.annotated.document
    }

    pub fn relation_words(&self) -> impl Iterator<Item = String> {
        self.relation_words.iter().cloned()
    }

    /// Takes over how other files, whose rules these trees are checked by, use words and arrows.
    pub fn adopt(&mut self, words: impl IntoIterator<Item = String>, arrows: &[char]) {
        Rc::make_mut(&mut self.relation_words).extend(words);
        self.arrows.extend(arrows);
    }

    /// Whether its variables are in italics, so that a single upright letter is a constant.
    pub fn has_italics(&self) -> bool {
        self.lexicon.has_italics
    }

    pub fn states_rules(&self) -> bool {
        !self.rules.is_empty()
    }

    pub fn arrows(&self) -> &[char] {
        &self.arrows
    }

    /// Adds the groupings that the comments of the document declare.
    pub fn declare_groupings(&self, ranking: &mut Ranking) -> Result<(), Diagnostic> {
        let document = self.document();
        for &site in &self.annotated.groupings {
            groupings::declare(document.text(site), site, ranking)
                .map_err(|it| fault_of(document, &it))?;
        }
        Ok(())
    }

    fn tokens(&self, glyphs: &[Glyph]) -> Option<Vec<Token>> {
        Lexer::new(self.document(), &self.lexicon, [glyphs])
            .tokens(glyphs)
            .ok()
    }

    fn gather_definitions(&mut self) {
        let document = self.document();
        for (index, definition) in document.definitions.iter().enumerate() {
            if let Some([name]) = self.tokens(&definition.name).as_deref()
                && name.is_name()
                && let Some(meaning) = self.tokens(&definition.meaning)
            {
                self.definitions.add_text(name, index, meaning);
            }
        }
        for comment in &document.comments {
            let tokens = comment.formula.as_ref().and_then(|it| self.tokens(it));
            if let Some([name, sign, meaning @ ..]) = tokens.as_deref()
                && sign.is("=")
            {
                self.definitions
                    .add_comment(name, comment.after, meaning.to_vec());
            }
        }
    }

    fn notation(&self, drawn: &Drawn) -> Notation {
        Notation::of(&drawn.tokens(), &self.arrows, &self.relation_words)
    }

    pub fn derivation(
        &self,
        tree: usize,
        scope: Scope,
        formulas: &mut Formulas,
        ranking: &Ranking,
    ) -> Result<Derivation, Diagnostic> {
        let document = self.document();
        let drawn = self.drawn[tree].as_ref().map_err(Clone::clone)?;
        let notation = self.notation(drawn);
        let mut parser = Parser::new(formulas, &notation, ranking);
        let mut parsed = Vec::new();
        for line in &drawn.lines {
            let formula = parser
                .line(&line.tokens)
                .map_err(|it| fault_of(document, &it))?;
            let conditions = line
                .conditions
                .iter()
                .map(|it| parser.line(it).unwrap_or_else(|_| parser.phrase(it)))
                .collect();
            parsed.push(Parsed {
                formula,
                conditions,
            });
        }
        let choices = parser.choices;
        let root = parsed[parsed.len() - 1].formula;
        let lines: Vec<Formula> = parsed.iter().map(|it| it.formula).collect();
        let variables = declared_names(formulas, &lines);
        let mut meanings = HashMap::new();
        let mut used = Vec::new();
        let mut abbreviations = Vec::new();
        let mut pending = occurring(formulas, &lines);
        let mut seen = variables;
        while let Some(atom) = pending.pop() {
            let (Form::Letter(name) | Form::Word(name)) = *formulas.form(atom) else {
                continue;
            };
            if !seen.insert(atom) {
                continue;
            }
            let name = formulas.names.text(name);
            let by_brace = drawn.named.iter().find(|(own, _)| own.text == name);
            let by_brace = by_brace.map(|(_, tokens)| (tokens.clone(), None));
            let meaning = by_brace.or_else(|| {
                self.definitions
                    .meaning(name, tree, scope, document)
                    .map(|it| (it.tokens, it.site))
            });
            let is_named =
                self.definitions
                    .is_named_near(name, document.trees[tree].place, document);
            let meaning = meaning.and_then(|(tokens, site)| {
                Some((
                    Parser::new(formulas, &notation, ranking)
                        .meaning(&tokens)
                        .ok()?,
                    site,
                ))
            });
            match meaning {
                Some((meaning, site)) => {
                    meanings.insert(atom, meaning);
                    used.extend(site.map(|site| (atom, site)));
                    seen.extend(declared_names(formulas, &[meaning]));
                    pending.extend(occurring(formulas, &[meaning]));
                }
                None => abbreviations.extend(is_named.then_some(atom)),
            }
        }
        for own in parsed.iter_mut().filter(|_| !meanings.is_empty()) {
            for formula in own.conditions.iter_mut().chain([&mut own.formula]) {
                *formula = expand(formulas, *formula, &meanings, &mut Vec::new());
            }
        }
        let expanded: Vec<Formula> = parsed.iter().map(|it| it.formula).collect();
        let left = occurring(formulas, &expanded).into_iter();
        abbreviations
            .extend(left.filter(|it| meanings.contains_key(it) || is_derived_name(formulas, *it)));
        let site = document.trees[tree].site;
        Ok(Derivation {
            first_line: document.files[site.file].line_at(site.span.start).0,
            definitions: used,
            abbreviations,
            choices,
            ..Derivation::new(drawn, &parsed, root, formulas)
        })
    }

    /// The side conditions that follow a rule: in its display, or in a "where" that says what one of its letters is.
    fn conditions_after(&self, tree: usize, drawn: &Drawn) -> Vec<Vec<Token>> {
        let document = self.document();
        let aside = self.tokens(&document.trees[tree].aside).unwrap_or_default();
        if let Some(condition) = condition_in(&aside) {
            return vec![condition];
        }
        let place = document.trees[tree].place.trees + 1;
        let start = document
            .definitions
            .partition_point(|it| it.place.trees < place);
        let following = document.definitions[start..]
            .iter()
            .take_while(|it| it.place.trees == place);
        let mut conditions = Vec::new();
        for definition in following.filter(|it| it.follows_tree) {
            let (Some(name), Some(meaning)) = (
                self.tokens(&definition.name),
                self.tokens(&definition.meaning),
            ) else {
                continue;
            };
            let is_in_rule = |it: &Token| {
                drawn
                    .lines
                    .iter()
                    .flat_map(|line| &line.tokens)
                    .any(|own| own.text == it.text)
            };
            if let Some(first) = name.first().filter(|it| {
                it.kind == Kind::Letter && is_in_rule(it) && !meaning.iter().any(|it| it.is("…"))
            }) {
                let sign = Token {
                    kind: Kind::Sign(crate::tex::Class::Relation),
                    text: "=".to_owned(),
                    ..first.clone()
                };
                conditions.push([name.clone(), vec![sign], meaning].concat());
            }
        }
        conditions
    }

    /// `None` if lvec cannot use it: it has dots among its premises or in a line, or a line is no formula.
    fn stated(
        &self,
        tree: usize,
        formulas: &mut Formulas,
        ranking: &Ranking,
        choices: &mut Vec<(Meeting, bool)>,
    ) -> Option<Stated> {
        let drawn = self.drawn[tree].as_ref().ok()?;
        let root = drawn.lines.last()?;
        let has_dots = drawn
            .lines
            .iter()
            .flat_map(|it| &it.tokens)
            .any(|it| it.is_sign_of("…⋮⋂⋃⨁⨂"));
        if has_dots || root.has_gap || matches!(root.bar, Bar::Dots | Bar::Invisible) {
            return None;
        }
        let notation = self.notation(drawn);
        let after = self.conditions_after(tree, drawn);
        let mut parser = Parser::new(formulas, &notation, ranking);
        let lines: Vec<Formula> = drawn
            .lines
            .iter()
            .map(|it| parser.line(&it.tokens).ok())
            .collect::<Option<_>>()?;
        let mut conditions = Vec::new();
        for tokens in root.conditions.iter().chain(&after) {
            // One that cannot be read is still a condition, which nothing decides.
            conditions.push(
                parser
                    .line(tokens)
                    .unwrap_or_else(|_| parser.phrase(tokens)),
            );
        }
        choices.append(&mut parser.choices);
        let mut premises = Vec::new();
        let mut pending: Vec<usize> = root.above.iter().rev().copied().collect();
        while let Some(index) = pending.pop() {
            let line: &DrawnLine = &drawn.lines[index];
            let is_sequent = matches!(formulas.operator(lines[index]), Some(Operator::Sequent(_)));
            let has_dots = line.has_gap || matches!(line.bar, Bar::Dots | Bar::Broken);
            let is_assumed = |&above: &usize| {
                !is_sequent
                    && (has_dots || drawn.lines[above].mark.is_some())
                    && drawn.lines[above].above.is_empty()
            };
            // Without dots or a mark, lines that are stacked are premises alike.
            let (hypotheses, stacked): (Vec<usize>, Vec<usize>) =
                line.above.iter().copied().partition(is_assumed);
            if !stacked.is_empty() && line.bar != Bar::Invisible || line.mark.is_some() {
                return None;
            }
            pending.extend(stacked);
            premises.push(Premise {
                hypotheses: hypotheses.iter().map(|&it| lines[it]).collect(),
                formula: lines[index],
            });
        }
        Some(Stated {
            premises,
            conclusion: lines[lines.len() - 1],
            conditions,
        })
    }

    fn origin(&self, tree: usize, candidates: &Candidates) -> Origin {
        let document = self.document();
        let orders = &self.annotated.orders[tree];
        let site = document.trees[tree].site;
        let file = &document.files[site.file];
        let line = file.line_at(site.span.start).0;
        let root = document.trees[tree]
            .root
            .as_ref()
            .ok()
            .map(|&it| document.line(it));
        let own = root
            .iter()
            .flat_map(|it| &it.labels)
            .map(|it| Label::typeset(&it.glyphs));
        let aside = Label::typeset(&document.trees[tree].aside);
        let has_sign = self.tokens(&document.trees[tree].aside).is_some_and(|it| {
            it.iter().any(|it| it.is_any(&["(", "["])) && condition_in(&it).is_none()
        });
        let mut labels: Vec<Label> = own.chain(has_sign.then_some(aside)).collect();
        labels.extend(orders.name.as_deref().map(Label::plain));
        // The label of a rule that discharges has the marks of its hypotheses.
        let marks: Vec<String> = self.drawn[tree].iter().flat_map(|it| it.marks()).collect();
        let has_condition = self.drawn[tree]
            .iter()
            .flat_map(|it| it.lines.last())
            .any(|it| !it.conditions.is_empty());
        let label = || {
            let label = candidates
                .get(tree)?
                .label()
                .or_else(|| name_beside(document, tree).filter(|_| has_sign))?;
            let name = if has_condition {
                label.split([',', ' ']).next()?
            } else {
                &label
            };
            let is_condition = has_condition
                && (name.chars().count() < 2
                    || name == "if"
                    || name == label && root.is_some_and(|it| it.labels.len() == 1));
            let name = marks.iter().fold(name, |name, mark| {
                name.strip_suffix(&format!("^{mark}")).unwrap_or(name)
            });
            (!is_condition).then(|| name.to_owned())
        };
        Origin {
            name: orders.name.clone().or_else(label),
            labels: labels.iter().map(|it| it.without(&marks)).collect(),
            place: Place {
                file: file.name().to_owned(),
                line,
            },
            tree: Some(tree),
            is_vouched_for: orders.kind == Some(TreeKind::Rule),
        }
    }

    /// The rules that the document states, and the choices of the ranking that they rest on.
    pub fn system(
        &self,
        formulas: &mut Formulas,
        ranking: &Ranking,
    ) -> (System, Vec<(Meeting, bool)>) {
        let candidates = Candidates::new(self.document());
        let mut system = System::default();
        let mut rules = Vec::new();
        let mut choices = Vec::new();
        for &tree in &self.rules {
            let origin = Rc::new(self.origin(tree, &candidates));
            match self.stated(tree, formulas, ranking, &mut choices) {
                Some(stated) => rules.push((stated, origin)),
                None => system.unread.push(origin),
            }
        }
        let grammars = self
            .document()
            .grammars
            .iter()
            .filter_map(|it| self.tokens(it));
        let grammar: Vec<_> = grammars
            .flat_map(|it| productions(&it, formulas, ranking))
            .collect();
        system.schemas = compile(formulas, &rules, &grammar, &Declarations::default());
        system.grammar = grammar;
        (system, choices)
    }
}
