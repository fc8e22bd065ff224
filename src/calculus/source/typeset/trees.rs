//! From a neutral tree to the outline of a written derivation.

use super::atoms::{Atom, require_known, spell};
use super::comments::Annotated;
use super::equations::{Reading, Substitution, bound_names};
use super::premises::{self, Placeholder};
use super::{chains, conventions, words};
use crate::calculus::source::derivation::RuleName;
use crate::calculus::source::lexer::Tokens;
use crate::calculus::source::written::outline::{Outline, RawLine};
use crate::calculus::source::written::unmarked;
use crate::diagnostic::{Diagnostic, Reason, Site, file_name, quoted};
use crate::tex::{self, Bar, Label, LineId};
use crate::trusted::limits::descend;
use hashbrown::{HashMap, HashSet};

type Read<T> = Result<T, Diagnostic>;

/// What stands directly above a line.
#[derive(Default)]
struct Above {
    premises: Vec<usize>,
    /// The dots and names that stand for a premise and its derivation.
    placeholders: Vec<(Placeholder, Site)>,
    /// Whether dots or a name stand between a premise and the line.
    is_elided: bool,
}

/// Reads the trees of one document.
pub struct TreeReader<'d> {
    annotated: &'d Annotated,
    /// The trees that have each name that a comment gives.
    named: HashMap<&'d str, Vec<usize>>,
}

/// A tree whose lines have not been parsed yet.
pub struct Spelt {
    pub outline: Outline,
    /// The scripts of its turnstiles.
    pub turnstile: String,
    /// One for each definition of the text that it uses.
    pub notes: Vec<Diagnostic>,
}

/// The lines of one tree so far, each after its premises.
struct Gathering<'g> {
    reader: &'g TreeReader<'g>,
    substitution: Substitution<'g>,
    lines: Vec<(RawLine, Vec<Atom>)>,
}

/// A line with the meanings of its names in their places.
fn tidied(atoms: &[Atom], substitution: &mut Substitution) -> Read<Vec<Atom>> {
    // In `{x : A} Γ ⊢ …`, the braces may only say what `Γ` is.
    let context = &atoms[..atoms.iter().position(|atom| atom.is("|-")).unwrap_or(0)];
    if let Some(pair) = context
        .windows(2)
        .find(|pair| pair[0].is("}") && pair[1].is_name())
    {
        let fault =
            Diagnostic::unreadable(Reason::Syntax, "nothing joins these two parts of a context");
        return Err(substitution.document.point(
            pair[1].site,
            fault.hint("put a comma between them, or leave one out"),
        ));
    }
    let atoms = substitution.line(atoms)?;
    require_known(&atoms, substitution.document)?;
    Ok(conventions::tidy(&atoms))
}

/// An atom from another file than that of `home` is placed there.
fn add_tokens(tokens: &mut Tokens, atoms: Vec<Atom>, home: Site) -> std::ops::Range<usize> {
    let start = tokens.len();
    for atom in atoms {
        let site = if atom.site.file == home.file {
            atom.site
        } else {
            home
        };
        tokens.push(atom.class, &atom.text, site.span);
    }
    start..tokens.len()
}

/// The rule that a label names, if any.
fn rule_named(label: &Label) -> Option<RuleName> {
    let text = tex::plain_text(&label.glyphs).replace(|c| "()[]{} ".contains(c), "");
    text.split(',').find_map(
        |part| match &*part.trim_start_matches("T-").to_lowercase() {
            "var" => Some(RuleName::Ax),
            "abs" => Some(RuleName::ArrowI),
            "app" => Some(RuleName::ArrowE),
            _ => RuleName::parse(&part.replace('-', "")),
        },
    )
}

impl Annotated {
    fn links(&self, tree: usize) -> Read<Vec<chains::Link>> {
        let tex::Tree { site, root, .. } = &self.document.trees[tree];
        chains::links(
            &self.document.line(root.clone()?).glyphs,
            *site,
            &self.document,
        )
    }

    /// The lines of a tree as they are typed, as far as they can be spelt.
    fn spelt_lines(&self, tree: usize) -> Vec<Vec<Atom>> {
        if self.document.trees[tree].is_chain {
            let links = self.links(tree).unwrap_or_default().into_iter();
            return links
                .filter_map(|link| spell(&link.glyphs, &self.document).ok())
                .collect();
        }
        let roots = self.document.trees[tree].root.iter();
        let lines = roots.flat_map(|&root| self.document.lines_of(root));
        lines
            .filter_map(|line| spell(&self.document.line(line).glyphs, &self.document).ok())
            .collect()
    }

    fn substitution<'s>(
        &'s self,
        tree: usize,
        reading: Reading,
        is_defined: &'s dyn Fn(&str) -> bool,
    ) -> Substitution<'s> {
        let mut variables = HashSet::new();
        let mut found = HashSet::new();
        for atoms in self.spelt_lines(tree) {
            words::find(&atoms, is_defined, &mut found);
            for premise in premises::split(&atoms) {
                variables.extend(bound_names(&conventions::tidy(&premise)));
            }
        }
        Substitution {
            equations: &self.equations,
            document: &self.document,
            tree,
            reading,
            is_defined,
            variables,
            words: found,
            used: Vec::new(),
        }
    }

    /// Whether the text defines a name of a tree, besides the contexts next to it.
    pub fn has_definitions(&self, tree: usize) -> bool {
        if self.document.definitions.is_empty() {
            return false;
        }
        let lines = self.spelt_lines(tree);
        let used = |reading| {
            let mut substitution = self.substitution(tree, reading, &|_| false);
            let is_read = lines.iter().all(|atoms| substitution.line(atoms).is_ok());
            is_read.then_some(substitution.used.len())
        };
        used(Reading::WithDefinitions)
            .is_none_or(|all| all > 0 && Some(all) != used(Reading::Plain))
    }
}

impl<'d> TreeReader<'d> {
    pub fn new(annotated: &'d Annotated) -> Self {
        let mut named = HashMap::<_, Vec<_>>::new();
        for (tree, directives) in annotated
            .directives
            .trees
            .iter()
            .enumerate()
            .filter(|(_, directives)| !directives.is_skipped)
        {
            if let Some(name) = &directives.name {
                named.entry(&**name).or_default().push(tree);
            }
        }
        Self { annotated, named }
    }

    fn atoms(&self, line: LineId) -> Read<Vec<Atom>> {
        let document = &self.annotated.document;
        spell(&document.line(line).glyphs, document)
    }

    /// The root of the tree that a line names, as if it were typed there.
    fn cited(&self, atoms: &[Atom], user: &Substitution) -> Option<Vec<Atom>> {
        let [name] = atoms else { return None };
        let tree = user.tree;
        let candidates = self.named.get(unmarked(&name.text))?;
        // Where several documents were pasted together, each has its own run of names.
        let directives = &self.annotated.directives.trees;
        let starts_anew = |&index: &usize| directives[index].name == directives[0].name;
        let start = if candidates.len() > 1 {
            (0..=tree).rev().find(starts_anew).unwrap_or(0)
        } else {
            0
        };
        let cited = *candidates
            .iter()
            .find(|&&index| index >= start)
            .unwrap_or(&candidates[0]);
        let root = *self.annotated.document.trees[cited].root.as_ref().ok()?;
        let mut substitution = self
            .annotated
            .substitution(cited, user.reading, user.is_defined);
        let root = tidied(&self.atoms(root).ok()?, &mut substitution).ok()?;
        let here = root.into_iter().map(|atom| Atom {
            site: name.site,
            ..atom
        });
        Some(here.collect::<Vec<_>>()).filter(|root| !root.is_empty())
    }

    /// The lines of a tree, whose tokens it adds to `tokens`.
    pub fn outline(
        &self,
        tree: usize,
        reading: Reading,
        tokens: &mut Tokens,
        is_defined: &dyn Fn(&str) -> bool,
    ) -> Read<Spelt> {
        let document = &self.annotated.document;
        let tex::Tree { site, root, .. } = &document.trees[tree];
        if document.trees[tree].is_chain {
            return self.chain(
                self.annotated.substitution(tree, reading, is_defined),
                tokens,
            );
        }
        let mut gathering = Gathering {
            reader: self,
            substitution: self.annotated.substitution(tree, reading, is_defined),
            lines: Vec::new(),
        };
        let root = root.clone()?;
        let atoms = tidied(&self.atoms(root)?, &mut gathering.substitution)?;
        let above = gathering.above(root, &atoms)?;
        gathering.add_line(Some(root), atoms, above)?;
        let turnstile = gathering.turnstile()?;
        let mut found = HashSet::new();
        for (_, atoms) in &gathering.lines {
            words::find(atoms, is_defined, &mut found);
        }
        let mut lines = Vec::new();
        for (line, atoms) in gathering.lines {
            let Some(first) = atoms.first().map(|atom| atom.site) else {
                let fault =
                    Diagnostic::unreadable(Reason::MalformedTree, "this tree has no conclusion");
                return Err(document.point(*site, fault));
            };
            lines.push(RawLine {
                file: first.file,
                tokens: add_tokens(tokens, words::join(&atoms, &found), first),
                ..line
            });
        }
        let notes = gathering
            .substitution
            .used
            .iter()
            .map(|&index| self.definition_note(index, *site));
        Ok(Spelt {
            outline: Outline::Tree(lines),
            turnstile,
            notes: notes.collect(),
        })
    }

    fn chain(&self, mut substitution: Substitution, tokens: &mut Tokens) -> Read<Spelt> {
        let document = &self.annotated.document;
        let site = document.trees[substitution.tree].site;
        let mut lines = Vec::new();
        for link in self.annotated.links(substitution.tree)? {
            let atoms = tidied(&spell(&link.glyphs, document)?, &mut substitution)?;
            if atoms.is_empty() {
                let fault =
                    Diagnostic::unreadable(Reason::Syntax, "a line of this reduction has no term");
                return Err(document.point(site, fault));
            }
            lines.push((
                link.steps,
                add_tokens(tokens, words::join(&atoms, &substitution.words), site),
            ));
        }
        let notes = substitution
            .used
            .iter()
            .map(|&index| self.definition_note(index, site));
        Ok(Spelt {
            outline: Outline::Reduction(lines),
            turnstile: String::new(),
            notes: notes.collect(),
        })
    }

    fn definition_note(&self, definition: usize, tree: Site) -> Diagnostic {
        let document = &self.annotated.document;
        let name = &document.definitions[definition].name;
        let site = tex::visible(name).next().map_or(tree, |first| first.site);
        let file = &document.files[site.file];
        let mut place = format!("line {}", file.line_at(site.span.start).0);
        if site.file != tree.file {
            place += &format!(" of {}", file_name(file.name()));
        }
        let headline = format!(
            "{} is read as the text defines it on {place}",
            quoted(&document.shown(name))
        );
        document.point(tree, Diagnostic::warning(Reason::TextDefinition, headline))
    }
}

impl Gathering<'_> {
    fn unreadable<T>(&self, site: Site, headline: &str, hint: &str) -> Read<T> {
        let fault = Diagnostic::unreadable(Reason::Syntax, headline).hint(hint);
        Err(self.reader.annotated.document.point(site, fault))
    }

    /// The scripts that all turnstiles have.
    fn turnstile(&self) -> Read<String> {
        let mut turnstiles = self
            .lines
            .iter()
            .rev()
            .flat_map(|(_, atoms)| atoms)
            .filter(|atom| atom.is("|-"));
        let Some(first) = turnstiles.next() else {
            return Ok(String::new());
        };
        match turnstiles.find(|atom| atom.scripts != first.scripts) {
            None => Ok(first.scripts.clone()),
            Some(other) => self.unreadable(
                other.site,
                "this turnstile has another mark than that of the root, so the two are different judgements",
                "the calculus has one typing judgement; give every turnstile of a tree the same mark",
            ),
        }
    }

    /// Adds the lines above one that shows `below`.
    fn above(&mut self, line: LineId, below: &[Atom]) -> Read<Above> {
        let document = &self.reader.annotated.document;
        let mut above = Above::default();
        for &premise in &document.line(line).premises {
            let atoms = self.reader.atoms(premise)?;
            if document.line(premise).bar == Bar::None {
                for part in premises::split(&atoms) {
                    let part = tidied(&part, &mut self.substitution)?;
                    self.leaf(part, below, &mut above)?;
                }
            } else {
                let atoms = tidied(&atoms, &mut self.substitution)?;
                descend(|| self.inference(premise, atoms, below, &mut above))?;
            }
        }
        Ok(above)
    }

    fn leaf(&mut self, atoms: Vec<Atom>, below: &[Atom], above: &mut Above) -> Read<()> {
        let respelt = self
            .reader
            .cited(&atoms, &self.substitution)
            .or_else(|| conventions::freshness(&atoms, below));
        match premises::placeholder(&atoms).filter(|_| respelt.is_none()) {
            Some(Placeholder::Empty) => {}
            Some(kind) => above.placeholders.push((kind, atoms[0].site)),
            None => above.premises.push(self.add_line(
                None,
                respelt.unwrap_or(atoms),
                Above::default(),
            )?),
        }
        Ok(())
    }

    /// A premise that has a bar or dots of its own.
    fn inference(
        &mut self,
        line: LineId,
        atoms: Vec<Atom>,
        below: &[Atom],
        above: &mut Above,
    ) -> Read<()> {
        let Some(kind) = premises::placeholder(&atoms) else {
            let own = self.above(line, &atoms)?;
            above.premises.push(self.add_line(Some(line), atoms, own)?);
            return Ok(());
        };
        // What stands above dots leads through them to the line below.
        let own = self.above(line, below)?;
        let has_bar = self.reader.annotated.document.line(line).bar != Bar::Invisible;
        let is_bare = own.premises.is_empty() && own.placeholders.is_empty();
        if is_bare && !has_bar {
            return self.leaf(atoms, below, above);
        }
        if is_bare && kind != Placeholder::Empty {
            above.placeholders.push((kind, atoms[0].site));
        }
        above.is_elided |=
            !own.premises.is_empty() && (own.is_elided || has_bar || kind != Placeholder::Empty);
        above.placeholders.extend(
            own.placeholders
                .into_iter()
                .take(usize::from(own.premises.is_empty())),
        );
        above.premises.extend(own.premises);
        Ok(())
    }

    /// `drawn` is the line of the document, unless this is one of several in a leaf.
    fn add_line(&mut self, drawn: Option<LineId>, atoms: Vec<Atom>, above: Above) -> Read<usize> {
        let drawn = drawn.map(|line| self.reader.annotated.document.line(line));
        let bar = drawn.map_or(Bar::None, |line| line.bar);
        let labels = drawn.map_or(&[][..], |line| &line.labels);
        let words = above
            .placeholders
            .iter()
            .find(|(kind, _)| *kind == Placeholder::Words);
        if let Some(&(_, site)) = words.filter(|_| !above.premises.is_empty()) {
            let hint =
                "lvec reads `X fresh`, `X ∉ FV(Γ)` and `x : A ∈ Γ`; put other words in the label";
            return self.unreadable(
                site,
                "lvec cannot tell what these words beside a premise say",
                hint,
            );
        }
        let is_left_out = above.premises.is_empty() && !above.placeholders.is_empty();
        let line = RawLine {
            rule: labels.iter().find_map(rule_named),
            marks: labels.iter().flat_map(Label::marks).collect(),
            has_bar: bar == Bar::Single,
            is_elided: above.is_elided || is_left_out || !matches!(bar, Bar::None | Bar::Single),
            has_placeholder: !above.placeholders.is_empty(),
            premises: above.premises,
            ..RawLine::default()
        };
        self.lines.push((line, atoms));
        Ok(self.lines.len() - 1)
    }
}
