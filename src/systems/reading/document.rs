//! The trees of one document, read as derivations or as the rules that it states.

use super::definitions::{Definitions, Scope, declared_names, expand};
use super::derivation::{Derivation, Parsed};
use super::drawn::Drawn;
use super::groupings;
use super::remarks::Proviso;
use super::replacements::{Holdings, Names, with_updates};
use super::system::Origin;
use crate::diagnostic::{Diagnostic, Site};
use crate::systems::formula::{
    Judgement, Lexer, Lexicon, NameParts, Notation, Parser, Ranking, Token, Unparsed, occurring,
    spelling,
};
use crate::tex::{Directives, Document, Glyph};
use crate::trusted::systems::{Formula, Formulas};
use hashbrown::{HashMap, HashSet};
use std::rc::Rc;

/// What the rules at hand say of the names in a tree.
pub trait Usage {
    /// Whether a letter stands for a store in lines of this judgement.
    fn is_store(&self, judgement: Judgement, letter: &str) -> bool;
    fn has_word(&self, word: &str) -> bool;
}

/// A document, with what its comments say and the trees that state its rules.
#[derive(Clone, Copy)]
pub struct Text<'d> {
    pub document: &'d Document,
    pub directives: &'d Directives,
    /// In their order.
    pub rules: &'d [usize],
}

/// A drawn rule, as far as it can be read before any ranking is chosen.
pub(super) struct DrawnRule {
    pub tree: usize,
    pub origin: Rc<Origin>,
    pub provisos: Vec<Proviso>,
    /// How many tokens of its last line are the conclusion. The rest is an aside.
    pub conclusion_length: usize,
}

pub struct Trees<'d> {
    pub(super) text: Text<'d>,
    pub(super) lexicon: Lexicon,
    /// One for each tree.
    pub(super) drawn: Vec<Result<Drawn, Diagnostic>>,
    pub(super) rules: Vec<DrawnRule>,
    /// The words of each label that a tree with several steps has.
    pub(super) step_labels: HashSet<Vec<String>>,
    /// The lines of those trees, as they are spelt.
    pub(super) step_lines: HashSet<String>,
    /// The arrows that some tree uses as a turnstile.
    pub(super) arrows: Vec<char>,
    pub(super) relation_words: Rc<HashSet<String>>,
    pub(super) definitions: Definitions,
}

fn fault_of(document: &Document, unparsed: &Unparsed) -> Diagnostic {
    let (site, fault) = unparsed.fault(&document.names);
    let fault = match unparsed {
        Unparsed::Syntax(..) => fault.hint(
            "no comment can make a formula of this; `% lvec: skip` before the tree leaves it out",
        ),
        Unparsed::Command(..) => fault,
    };
    document.point(site, fault)
}

/// The names that a tree is read with, and what became of them.
#[derive(Default)]
struct Meanings {
    table: HashMap<Formula, Formula>,
    /// Those that the text defines, each with the place where it does.
    used: Vec<(Formula, Site)>,
    /// Those that an equation nearby has on its left, and that were not put in.
    unread: Vec<Formula>,
}

/// Whether a name has its meaning from another of the same lines: `Γ*` is made from `Γ`.
fn is_derived_name(formulas: &Formulas, name: Formula) -> bool {
    formulas
        .letter(name)
        .is_some_and(|text| NameParts::of(text).marks.contains('^'))
}

impl<'d> Trees<'d> {
    /// `has_italics` is set if other files that it is read with have variables in italics.
    pub fn new(text: Text<'d>, has_italics: bool) -> Result<Self, Diagnostic> {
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
        let mut step_labels = HashSet::new();
        let mut step_lines = HashSet::new();
        for (index, tree) in drawn.iter().enumerate() {
            if let (Ok(tree), Err(_)) = (tree, text.rules.binary_search(&index)) {
                let labels = tree.lines.iter().flat_map(|line| &line.labels);
                step_labels.extend(labels.map(|label| label.words().to_vec()));
                step_lines.extend(tree.lines.iter().map(|line| spelling(&line.tokens)));
            }
        }
        let mut trees = Self {
            rules: Vec::new(),
            step_labels,
            step_lines,
            text,
            relation_words: Rc::new(words.collect()),
            lexicon,
            drawn,
            arrows,
            definitions: Definitions::default(),
        };
        trees.gather_definitions();
        trees.rules = text
            .rules
            .iter()
            .map(|&tree| trees.drawn_rule(tree))
            .collect::<Result<_, _>>()?;
        Ok(trees)
    }

    pub fn document(&self) -> &'d Document {
        self.text.document
    }

    pub fn directives(&self) -> &'d Directives {
        self.text.directives
    }

    pub(super) fn fault(&self, unparsed: &Unparsed) -> Diagnostic {
        fault_of(self.document(), unparsed)
    }

    pub fn relation_words(&self) -> &HashSet<String> {
        &self.relation_words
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

    /// The meaning of each name in some lines, and of each name in those meanings.
    fn meanings(
        &self,
        tree: usize,
        scope: Scope,
        lines: &[Formula],
        formulas: &mut Formulas,
        ranking: &Ranking,
    ) -> Meanings {
        let document = self.document();
        let mut meanings = Meanings::default();
        let Ok(drawn) = &self.drawn[tree] else {
            return meanings;
        };
        let notation = self.notation(drawn);
        let mut pending = occurring(formulas, lines);
        let mut seen = declared_names(formulas, lines);
        while let Some(atom) = pending.pop() {
            let (Some(name), true) = (formulas.name(atom), seen.insert(atom)) else {
                continue;
            };
            let is_named =
                self.definitions
                    .is_named_near(name, document.trees[tree].place, document);
            let (tokens, site) = match drawn.named.iter().find(|(own, _)| own.text == name) {
                Some((_, tokens)) => (tokens.clone(), None),
                None => self
                    .definitions
                    .meaning(name, tree, scope, document)
                    .map_or((Vec::new(), None), |meaning| (meaning.tokens, meaning.site)),
            };
            let parsed = Parser::new(formulas, &notation, ranking).meaning(&tokens);
            match parsed {
                Ok(meaning) if !tokens.is_empty() => {
                    meanings.table.insert(atom, meaning);
                    meanings.used.extend(site.map(|site| (atom, site)));
                    seen.extend(declared_names(formulas, &[meaning]));
                    pending.extend(occurring(formulas, &[meaning]));
                }
                _ if is_named || !tokens.is_empty() => meanings.unread.push(atom),
                _ => {}
            }
        }
        meanings
    }

    pub fn derivation(
        &self,
        tree: usize,
        scope: Scope,
        formulas: &mut Formulas,
        ranking: &Ranking,
        usage: &dyn Usage,
    ) -> Result<Derivation, Diagnostic> {
        let document = self.document();
        let drawn = self.drawn[tree].as_ref().map_err(Clone::clone)?;
        let notation = self.notation(drawn);
        let in_labels: Vec<Vec<Vec<Token>>> = drawn
            .lines
            .iter()
            .map(|line| line.conditions().collect())
            .collect();
        let mut parser = Parser::new(formulas, &notation, ranking);
        let mut parsed = Vec::new();
        for (line, conditions) in drawn.lines.iter().zip(&in_labels) {
            let formula = parser
                .line(&line.tokens)
                .map_err(|unparsed| self.fault(&unparsed))?;
            let conditions = conditions.iter().map(|tokens| {
                parser
                    .line(tokens)
                    .unwrap_or_else(|_| parser.phrase(tokens))
            });
            parsed.push(Parsed {
                formula,
                conditions: conditions.collect(),
            });
        }
        let choices = parser.choices;
        let lines_of =
            |parsed: &[Parsed]| -> Vec<Formula> { parsed.iter().map(|own| own.formula).collect() };
        let root = parsed[parsed.len() - 1].formula;
        let meanings = self.meanings(tree, scope, &lines_of(&parsed), formulas, ranking);
        let judgement = Judgement::of(formulas, root);
        let mut expanded = HashMap::new();
        for own in &mut parsed {
            own.change(|formula| {
                let formula = expand(formulas, formula, &meanings.table, &mut expanded);
                with_updates(formulas, formula, &|letter| {
                    usage.is_store(judgement, letter)
                })
            });
        }
        let lines = lines_of(&parsed);
        let mut abbreviations = meanings.unread;
        let is_left =
            |name: &Formula| meanings.table.contains_key(name) || is_derived_name(formulas, *name);
        abbreviations.extend(occurring(formulas, &lines).into_iter().filter(is_left));
        let names = Names {
            declared: &declared_names(formulas, &lines),
            is_product: &|word| drawn.products.contains(word) && !usage.has_word(word),
            are_schematic: false,
        };
        let holdings = Holdings::of(formulas, &lines, &names);
        let mut derivation = Derivation::new(drawn, &parsed, root, formulas);
        derivation.change(formulas, |formulas, formula| {
            holdings.shown_in(formulas, formula)
        });
        derivation.abbreviations = abbreviations;
        derivation.definitions = meanings.used;
        derivation.choices = choices;
        derivation.tree = tree;
        let site = document.trees[tree].site;
        derivation.first_line = document.files[site.file].line_at(site.span.start).0;
        Ok(derivation)
    }
}
