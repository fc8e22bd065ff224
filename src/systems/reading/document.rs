//! The trees of one document, read as derivations or as the rules that it states.

use super::definitions::{Definitions, Scope, declared_names, expand};
use super::derivation::{Derivation, Parsed};
use super::drawn::Drawn;
use super::groupings;
use crate::diagnostic::Diagnostic;
use crate::systems::formula::{
    Lexer, Lexicon, Notation, Parser, Ranking, Token, Unparsed, occurring,
};
use crate::tex::{Directives, Document, Glyph};
use crate::trusted::systems::{Form, Formula, Formulas};
use hashbrown::{HashMap, HashSet};
use std::rc::Rc;

/// A document, with what its comments say and the trees that state its rules.
#[derive(Clone, Copy)]
pub struct Text<'d> {
    pub document: &'d Document,
    pub directives: &'d Directives,
    /// In their order.
    pub rules: &'d [usize],
}

pub struct Trees<'d> {
    pub(super) text: Text<'d>,
    pub(super) lexicon: Lexicon,
    /// One for each tree.
    pub(super) drawn: Vec<Result<Drawn, Diagnostic>>,
    /// The arrows that some tree uses as a turnstile.
    pub(super) arrows: Vec<char>,
    pub(super) relation_words: Rc<HashSet<String>>,
    pub(super) definitions: Definitions,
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

impl<'d> Trees<'d> {
    /// `has_italics` is set if other files that it is read with have variables in italics.
    pub fn new(text: Text<'d>, has_italics: bool) -> Self {
        let document = text.document;
        let lexicon = Lexicon::new(document, has_italics);
        let read = |tree: &crate::tex::Tree| {
            Drawn::read(document, &lexicon, tree.root.clone()?)
                .map_err(|it| fault_of(document, &it))
        };
        let drawn: Vec<_> = document.trees.iter().map(read).collect();
        let mut arrows: Vec<char> = drawn
            .iter()
            .flatten()
            .filter_map(|it| Notation::evident_arrow(&it.tokens()))
            .collect();
        arrows.sort_unstable();
        arrows.dedup();
        let conclusions = text
            .rules
            .iter()
            .filter_map(|&tree| drawn[tree].as_ref().ok()?.lines.last());
        let words = conclusions.flat_map(|line| Notation::relation_words_of(&line.tokens));
        let mut trees = Self {
            text,
            relation_words: Rc::new(words.collect()),
            lexicon,
            drawn,
            arrows,
            definitions: Definitions::default(),
        };
        trees.gather_definitions();
        trees
    }

    pub fn document(&self) -> &'d Document {
        self.text.document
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
        !self.text.rules.is_empty()
    }

    pub fn arrows(&self) -> &[char] {
        &self.arrows
    }

    /// Adds the groupings that the comments of the document declare.
    pub fn declare_groupings(&self, ranking: &mut Ranking) -> Result<(), Diagnostic> {
        let document = self.document();
        for &site in &self.text.directives.groupings {
            groupings::declare(document.text(site), site, ranking)
                .map_err(|it| fault_of(document, &it))?;
        }
        Ok(())
    }

    pub(super) fn tokens(&self, glyphs: &[Glyph]) -> Option<Vec<Token>> {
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

    pub(super) fn notation(&self, drawn: &Drawn) -> Notation {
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
}
