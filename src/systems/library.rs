//! The rules that are in force at each tree of a document: drawn ones, those of comments, and given files.

use super::builtin::Builtin;
use super::examples;
use super::formula::{Judgement, Meeting, Ranking};
use super::reading::{Choice, Doubt, RuleFile, Source, Statements, Text, Trees, Usage, compile};
use crate::diagnostic::{Diagnostic, Reason};
use crate::trusted::systems::Formulas;

/// A file of `--rules`, or of `% lvec: rules`.
pub struct Given<'g> {
    pub content: GivenContent<'g>,
    /// The system of the document that a comment names it in. A flag gives it to all.
    pub system: Option<usize>,
}

#[derive(Clone, Copy)]
pub enum GivenContent<'g> {
    /// One for each of its systems.
    Plain(&'g [RuleFile]),
    Latex(Text<'g>),
}

/// Where a tree stands, as far as its rules depend on that.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Stretch {
    /// How many times a new system has begun.
    pub system: usize,
    /// How many comments have stated something.
    statements: usize,
}

/// The user's own rules in one stretch.
pub struct OwnRules {
    /// The document is first.
    pub sources: Vec<Source>,
    /// The choices of the ranking that the rules rest on.
    pub choices: Vec<(Meeting, bool)>,
}

/// The sources that one tree may use.
pub struct InForce<'f>(pub Vec<&'f Source>);

impl Usage for InForce<'_> {
    fn is_store(&self, judgement: Judgement, letter: &str) -> bool {
        let is_it = |(sign, own): &(_, String)| *sign == judgement.sign && own == letter;
        self.0
            .iter()
            .any(|source| source.system.stores.iter().any(is_it))
    }

    fn has_word(&self, word: &str) -> bool {
        self.0.iter().any(|source| source.words.contains(word))
    }
}

/// All that states rules for one document, cut into tokens.
pub struct Library<'l> {
    pub trees: Trees<'l>,
    /// Each with the system of the document that it is for, if it is not for all.
    files: Vec<(&'l RuleFile, Option<usize>)>,
    lectures: Vec<(Trees<'l>, Option<usize>)>,
    /// The groupings that comments and files declare.
    pub declared: Ranking,
}

/// What the comments of a document state, up to the end of a stretch or else in all.
fn comments(trees: &Trees, stretch: Option<Stretch>) -> Result<RuleFile, Diagnostic> {
    let all = &trees.directives().statements;
    let earlier = &all[..stretch.map_or(all.len(), |stretch| stretch.statements)];
    let own = earlier
        .iter()
        .filter(|placed| stretch.is_none_or(|stretch| placed.system == stretch.system));
    RuleFile::of_comments(&trees.document().files, own.map(|placed| placed.site))
}

fn adopt(trees: &mut Trees, file: &RuleFile) {
    trees.adopt(file.relation_words(), &file.arrows);
}

fn lecture(text: Text) -> Result<Trees, Diagnostic> {
    let mut trees = Trees::new(text, false)?;
    let comments = comments(&trees, None)?;
    if !trees.states_rules() && !comments.states_rules() {
        let document = trees.document();
        let fault = Diagnostic::unreadable(Reason::NoRule, "this file states no rule");
        return Err(fault
            .hint("a rule is a tree with one bar")
            .in_file(document.files[document.main].name()));
    }
    adopt(&mut trees, &comments);
    Ok(trees)
}

impl<'l> Library<'l> {
    pub fn new(text: Text<'l>, given: &[Given<'l>]) -> Result<Self, Diagnostic> {
        let count_of_systems = text.directives.new_systems.len() + 1;
        let mut files = Vec::new();
        let mut lectures = Vec::new();
        for &Given { content, system } in given {
            match content {
                GivenContent::Latex(text) => lectures.push((lecture(text)?, system)),
                // The listing of a document has as many systems as the document, each for its own.
                GivenContent::Plain(systems)
                    if system.is_none() && systems.len() == count_of_systems =>
                {
                    files.extend(systems.iter().zip((0..).map(Some)))
                }
                GivenContent::Plain(systems) => {
                    files.extend(systems.iter().map(|file| (file, system)))
                }
            }
        }
        let has_italics = files.iter().any(|(file, _)| file.states_rules())
            || lectures.iter().any(|(lecture, _)| lecture.has_italics());
        let mut trees = Trees::new(text, has_italics)?;
        let mut declared = Ranking::default();
        let comments = comments(&trees, None)?;
        for file in files.iter().map(|(file, _)| *file).chain([&comments]) {
            adopt(&mut trees, file);
            file.declare_groupings(&mut declared)?;
        }
        for (lecture, _) in &lectures {
            trees.adopt(lecture.relation_words().iter().cloned(), lecture.arrows());
            lecture.declare_groupings(&mut declared)?;
        }
        trees.declare_groupings(&mut declared)?;
        Ok(Self {
            trees,
            files,
            lectures,
            declared,
        })
    }

    pub fn stretch_at(&self, tree: usize) -> Stretch {
        let directives = self.trees.directives();
        Stretch {
            system: directives.system_of(tree),
            statements: directives
                .statements
                .partition_point(|placed| placed.after <= tree),
        }
    }

    /// The last stretch of each system of the document.
    pub fn ends(&self) -> Vec<Stretch> {
        let directives = self.trees.directives();
        let end = |system| Stretch {
            system,
            statements: directives
                .statements
                .partition_point(|placed| placed.system <= system),
        };
        (0..=directives.new_systems.len()).map(end).collect()
    }

    pub fn rules(
        &self,
        stretch: Stretch,
        formulas: &mut Formulas,
        builtin: &mut Builtin,
        ranking: &Ranking,
    ) -> Result<OwnRules, Diagnostic> {
        let is_for_it =
            |system: &Option<usize>| system.is_none_or(|system| system == stretch.system);
        let files = self.files.iter().filter(|(_, system)| is_for_it(system));
        let (with_rules, declaring): (Vec<&RuleFile>, Vec<&RuleFile>) = files
            .map(|(file, _)| *file)
            .partition(|file| file.states_rules());
        let words = self.trees.relation_words();
        let mut choices = Vec::new();
        let mut drawn = vec![(Choice::Document, &self.trees, Some(stretch))];
        for (lecture, _) in self.lectures.iter().filter(|(_, system)| is_for_it(system)) {
            drawn.push((Choice::Given, lecture, None));
        }
        let mut sources = Vec::new();
        for (choice, trees, stretch) in drawn {
            let mut statements: Statements = trees.statements(
                stretch.map(|own| own.system),
                formulas,
                ranking,
                &mut choices,
            );
            for file in declaring
                .iter()
                .copied()
                .chain([&comments(trees, stretch)?])
            {
                statements.add(file.statements(formulas, ranking, words)?);
            }
            let mut system = compile(formulas, statements, false);
            for schema in &mut system.schemas {
                if schema.doubt.is_none()
                    && schema.may_be_doubted()
                    && builtin.is_ill_typed(formulas, schema)
                {
                    schema.doubt = Some(Doubt::IllTyped);
                }
            }
            examples::mark(formulas, builtin, &mut system);
            sources.push(Source::new(formulas, choice, system));
        }
        for file in with_rules {
            let statements = file.statements(formulas, ranking, words)?;
            let system = compile(formulas, statements, true);
            sources.push(Source::new(formulas, Choice::Given, system));
        }
        Ok(OwnRules { sources, choices })
    }
}
