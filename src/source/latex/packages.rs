//! Finding trees among the commands of bussproofs, ebproof, proof.sty, mathpartir and Taylor's prooftree.

use super::atoms::{self, Atom, joined};
use super::customs;
use super::glyphs::{self, Glyph, Shape, Unread};
use super::mouth::characters;
use super::stream::Stream;
use super::symbols::{self, Drawing};
use super::tokens::{Kind, Place, Token};
use crate::diagnostic::{Diagnostic, Reason};
use crate::source::derivation::RuleName;
use crate::source::terms::Site;
use crate::trusted::limits::descend;

/// A line and what stands above it.
#[derive(Default)]
pub struct Node {
    pub atoms: Vec<Atom>,
    pub premises: Vec<usize>,
    pub rule: Option<RuleName>,
    pub has_bar: bool,
    /// Whether its bar says that steps are left out.
    pub is_elided: bool,
}

pub struct Tree {
    pub site: Site,
    /// Where its first command is.
    pub start: Site,
    pub root: Result<usize, Diagnostic>,
    /// How many comments had been met by its end.
    pub comments: usize,
}

/// What a stretch of a tree holds.
enum Item {
    Token(Token),
    Node(usize),
    /// `\justifies`, and whether it is `\leadsto`.
    Bar(bool),
    Using,
}

#[derive(Clone, Copy, PartialEq)]
enum Closer {
    Brace,
    Dollar,
    /// `\endprooftree`, `\end{prooftree}` or, where `\[` opened it, `\]`.
    Environment {
        is_bracket: bool,
    },
}

/// The state of bussproofs and ebproof. An entry is several premises where one `\AxiomC` holds them.
#[derive(Default)]
struct Stack {
    entries: Vec<Vec<usize>>,
    rule: Option<RuleName>,
    is_elided: bool,
    start: Option<Site>,
}

#[derive(Clone, Copy, PartialEq)]
enum Order {
    ConclusionFirst,
    PremisesFirst,
}

pub struct Finder<'o> {
    pub stream: Stream<'o>,
    pub nodes: Vec<Node>,
    pub trees: Vec<Tree>,
    /// The first fault, the first command and the last token of the tree being read.
    fault: Option<Diagnostic>,
    start: Option<Site>,
    last: Site,
    /// What the shape of an `\infer` last showed about its order, and the nodes that showed nothing.
    order: Option<Order>,
    undecided: Vec<usize>,
}

fn malformed(headline: impl AsRef<str>) -> Diagnostic {
    Diagnostic::unreadable(Reason::MalformedTree, headline)
}

impl<'o> Finder<'o> {
    pub fn new(stream: Stream<'o>) -> Self {
        let (nodes, trees, fault, start, last, order, undecided) = Default::default();
        Self {
            stream,
            nodes,
            trees,
            fault,
            start,
            last,
            order,
            undecided,
        }
    }

    fn refuse(&mut self, site: Site, fault: Diagnostic) {
        if self.fault.is_none() {
            self.fault = Some(self.stream.point(site, fault));
        }
    }

    fn drawing(&self, kind: Kind) -> Option<Drawing> {
        let (Kind::Primitive(name) | Kind::Begin(name) | Kind::End(name)) = kind else {
            return None;
        };
        match (kind, self.stream.mouth.names.text(name)) {
            (Kind::Primitive(_), command) => symbols::drawing(command),
            (Kind::Begin(_), "prooftree" | "prooftree*") => Some(Drawing::Prooftree),
            (Kind::End(_), "prooftree" | "prooftree*") => Some(Drawing::EndProoftree),
            _ => None,
        }
    }

    fn is_command(&self, kind: Kind, wanted: &[&str]) -> bool {
        matches!(kind, Kind::Primitive(name) if wanted.contains(&self.stream.mouth.names.text(name)))
    }

    /// Reads the whole document.
    pub fn run(&mut self) {
        let mut stack = Stack::default();
        while let Some(token) = self.stream.next(Place::Prose) {
            let (drawing, ends) = (self.drawing(token.kind), matches!(token.kind, Kind::End(_)));
            if drawing == Some(Drawing::Display)
                || (ends && stack.entries.len() == 1)
                || drawing == Some(Drawing::Prooftree)
            {
                self.last = token.site;
                self.finish_stack(&mut stack);
            }
            // These mean something only inside a tree, and may mean something else outside.
            let is_inner = |drawing| {
                matches!(
                    drawing,
                    Drawing::Display
                        | Drawing::EndProoftree
                        | Drawing::Justifies
                        | Drawing::Leadsto
                        | Drawing::Using
                )
            };
            let is_stray = |drawing| drawing == Drawing::Ellipsis && stack.entries.is_empty();
            if let Some(root) = drawing
                .filter(|&drawing| !is_inner(drawing) && !is_stray(drawing))
                .and_then(|drawing| self.draw(drawing, token, &mut stack))
            {
                self.finish(token.site, root);
            }
        }
        self.finish_stack(&mut stack);
    }

    fn finish_stack(&mut self, stack: &mut Stack) {
        if let Some(start) = stack.start {
            let roots = self.flush(stack);
            self.finish(start, roots);
        }
    }

    fn finish(&mut self, site: Site, roots: Vec<usize>) {
        self.settle_order(site);
        if roots.len() > 1 {
            self.refuse(site, malformed("these lines have no one conclusion"));
        }
        let (start, root) = (
            self.start.take().unwrap_or(site),
            self.fault
                .take()
                .map(Err)
                .or(roots.first().copied().map(Ok)),
        );
        self.stream.take_comments();
        let tree = |root| Tree {
            site: joined(site, self.last),
            start,
            root,
            comments: self.stream.comments.len(),
        };
        self.trees.extend(root.map(tree));
    }

    fn flush(&mut self, stack: &mut Stack) -> Vec<usize> {
        let Stack { entries, start, .. } = std::mem::take(stack);
        if let (Some(start), 2..) = (start, entries.len()) {
            let fault = malformed(format!(
                "{} trees are left side by side at the end of this one",
                entries.len()
            ));
            self.refuse(
                start,
                fault.hint("a rule takes fewer premises than were written for it"),
            );
        }
        entries.concat()
    }

    fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Carries out a command. Gives the lines that it draws, unless they go on the stack.
    fn draw(&mut self, drawing: Drawing, token: Token, stack: &mut Stack) -> Option<Vec<usize>> {
        if !matches!(drawing, Drawing::Setting(_) | Drawing::Prooftree) {
            self.start.get_or_insert(token.site);
        }
        match drawing {
            Drawing::Setting(count) => (0..count).for_each(|_| _ = self.stream.mouth.argument()),
            Drawing::Elision => stack.is_elided = true,
            Drawing::Label => {
                let label = self.stream.mouth.argument();
                stack.rule = self.label(label).or(stack.rule);
            }
            Drawing::Buss(count) => self.stacked(count, count > 0, false, token, stack),
            Drawing::Hypo => {
                self.stream.mouth.option();
                self.stacked(0, false, true, token, stack);
            }
            Drawing::Ellipsis => {
                if self.is_command(token.kind, &["ellipsis", "Ellipsis"]) {
                    self.stream.mouth.argument();
                }
                stack.is_elided = true;
                self.stacked(1, true, true, token, stack);
            }
            Drawing::Prooftree => return Some(self.environment(token, false)),
            Drawing::Infer | Drawing::Deduce | Drawing::PremisesFirst => {
                return self.infer(drawing, token, stack).map(|node| vec![node]);
            }
            Drawing::Display => return Some(self.flush(stack)),
            Drawing::EndProoftree | Drawing::Justifies | Drawing::Leadsto | Drawing::Using => {}
        }
        None
    }

    /// A line that takes its premises from the stack.
    fn stacked(
        &mut self,
        count: usize,
        has_bar: bool,
        is_math: bool,
        token: Token,
        stack: &mut Stack,
    ) {
        stack.start.get_or_insert(token.site);
        let in_dollars = self.stream.mouth.eat(Kind::Char('$'));
        let items = if in_dollars {
            self.region(Closer::Dollar, token.site)
        } else {
            self.argument(token.site)
        };
        // bussproofs sets its argument as text, but one without any dollar sign is meant as mathematics.
        let has_dollar = |item: &Item| matches!(item, Item::Token(token) if token.kind == Kind::Char('$') || self.is_command(token.kind, &["("]));
        let is_math = is_math || !items.iter().any(has_dollar);
        if !has_bar {
            let leaves = self.premises(items, is_math, false);
            return stack.entries.push(leaves);
        }
        if stack.entries.len() < count {
            self.refuse(
                token.site,
                malformed(format!(
                    "this rule takes {count} premises, and {} stand above it",
                    stack.entries.len()
                )),
            );
        }
        let premises = stack
            .entries
            .split_off(stack.entries.len().saturating_sub(count))
            .concat();
        let (atoms, rule, is_elided) = (
            self.conclusion(items, is_math, token.site),
            stack.rule.take(),
            std::mem::take(&mut stack.is_elided),
        );
        let node = self.add(Node {
            atoms,
            premises,
            rule,
            has_bar: !is_elided,
            is_elided,
        });
        stack.entries.push(vec![node]);
    }

    /// The number of premises that ebproof's `\infer` starts with.
    fn count(&mut self) -> Option<usize> {
        let mouth = &mut self.stream.mouth;
        let first = mouth.peek()?;
        if let Kind::Char(digit @ '0'..='9') = first.kind {
            return mouth.eat(first.kind).then(|| digit as usize - '0' as usize);
        }
        let mut taken: Vec<_> = (first.kind == Kind::Open)
            .then(|| mouth.next())
            .flatten()
            .into_iter()
            .collect();
        while !taken.is_empty()
            && let Some(next) = mouth.next()
        {
            taken.push(next);
            match (next.kind, characters(&taken).parse()) {
                (Kind::Close, Ok(count)) => return Some(count),
                (Kind::Space | Kind::Char('0'..='9'), _) if taken.len() < 16 => {}
                _ => break,
            }
        }
        mouth.put_back(taken);
        None
    }

    fn infer(&mut self, drawing: Drawing, token: Token, stack: &mut Stack) -> Option<usize> {
        let (is_starred, is_doubled) = (
            self.stream.mouth.eat(Kind::Char('*')),
            self.stream.mouth.eat(Kind::Char('=')),
        );
        let options = self.stream.mouth.option();
        let settings = characters(options.as_deref().unwrap_or_default())
            .to_lowercase()
            .replace(' ', "");
        if let Some(count) = (drawing == Drawing::Infer).then(|| self.count()).flatten() {
            let label = self.stream.mouth.option();
            stack.rule = self.label(label).or(self.label(options));
            stack.is_elided = ["norule", "double", "dashed", "dotted"]
                .iter()
                .any(|style| settings.contains(style));
            self.stacked(count, true, true, token, stack);
            return None;
        }
        let (mut rule, first, second) = (
            self.label(options),
            self.argument(token.site),
            self.argument(token.site),
        );
        if self.is_command(token.kind, &["inference"]) {
            let label = self.stream.mouth.option();
            rule = rule.or(self.label(label));
        }
        let has_keys = ["left=", "right=", "lab=", "vdots=", "skip="]
            .iter()
            .any(|key| settings.contains(key));
        let loaded = |package| self.stream.packages.contains(package);
        let order = match drawing {
            Drawing::PremisesFirst => Some(Order::PremisesFirst),
            // mathpartir leaves an `\infer` alone that proof.sty defines.
            _ if drawing == Drawing::Deduce || loaded("proof") => Some(Order::ConclusionFirst),
            _ if loaded("mathpartir") => Some(Order::PremisesFirst),
            _ => {
                let shown = match (self.is_several(&first), self.is_several(&second)) {
                    (true, false) => Some(Order::PremisesFirst),
                    (false, true) => Some(Order::ConclusionFirst),
                    _ => has_keys.then_some(Order::PremisesFirst),
                };
                self.order = shown.or(self.order);
                shown
            }
        };
        let (below, above) = if order == Some(Order::PremisesFirst) {
            (second, first)
        } else {
            (first, second)
        };
        let is_elided = drawing == Drawing::Deduce
            || is_doubled
            || (is_starred && order == Some(Order::ConclusionFirst));
        let (premises, atoms) = (
            self.premises(above, true, true),
            self.conclusion(below, true, token.site),
        );
        let node = self.add(Node {
            atoms,
            premises,
            rule,
            has_bar: !is_elided,
            is_elided,
        });
        self.undecided.extend(order.is_none().then_some(node));
        Some(node)
    }

    /// Whether an argument can only be premises: none, several, a tree or a side condition.
    fn is_several(&self, items: &[Item]) -> bool {
        let Some(tokens) = items
            .iter()
            .map(|item| {
                if let Item::Token(token) = item {
                    Some(*token)
                } else {
                    None
                }
            })
            .collect::<Option<Vec<_>>>()
        else {
            return true;
        };
        let atoms = atoms::spell(&glyphs::set(&tokens, &self.stream.mouth.names, true).0)
            .unwrap_or_default();
        let is_condition = atoms.iter().any(|atom| atom.is_any(&["∈", "∉", "="]));
        is_condition || customs::is_placeholder(&atoms) || customs::premises(atoms, true).len() != 1
    }

    /// Turns over the lines of this tree that were read the wrong way round.
    fn settle_order(&mut self, site: Site) {
        for node in std::mem::take(&mut self.undecided) {
            let [premise] = self.nodes[node].premises[..] else {
                continue;
            };
            // Only an abstraction shows which of two judgements is the conclusion.
            let lambdas = |node: usize| {
                self.nodes[node]
                    .atoms
                    .iter()
                    .filter(|atom| atom.is("\\"))
                    .count()
            };
            let shown = (lambdas(node) != lambdas(premise)).then(|| {
                if lambdas(node) > lambdas(premise) {
                    Order::ConclusionFirst
                } else {
                    Order::PremisesFirst
                }
            });
            match self.order.or(shown) {
                Some(Order::ConclusionFirst) => {}
                Some(Order::PremisesFirst) => {
                    let [above, below] = self
                        .nodes
                        .get_disjoint_mut([premise, node])
                        .expect("a node is not its own premise");
                    std::mem::swap(&mut above.atoms, &mut below.atoms);
                }
                None => {
                    let fault = malformed(
                        "nothing shows whether this `\\infer` takes its conclusion first or last",
                    );
                    self.refuse(
                        site,
                        fault.hint("say `% lvec: \\usepackage{proof}` or `% lvec: \\usepackage{mathpartir}`"),
                    );
                }
            }
        }
    }

    /// What stands between `\prooftree` and `\endprooftree`, in any of the three packages that have them.
    fn environment(&mut self, opener: Token, is_bracket: bool) -> Vec<usize> {
        // In Taylor's package a bracket starts a premise, and in ebproof the options.
        if matches!(opener.kind, Kind::Begin(_))
            && let Some(options) = self.stream.mouth.option()
            && options.iter().any(|token| token.kind == Kind::Char(':'))
        {
            let bracket = |c| Token {
                kind: Kind::Char(c),
                ..opener
            };
            self.stream
                .mouth
                .put_back([vec![bracket('[')], options, vec![bracket(']')]].concat());
        }
        let (mut parts, mut part, mut bar) = ([Vec::new(), Vec::new(), Vec::new()], 0, None);
        for item in self.region(Closer::Environment { is_bracket }, opener.site) {
            match item {
                Item::Bar(is_elided) => (part, bar) = (1, Some(is_elided)),
                Item::Using => part = 2,
                _ => parts[part].push(item),
            }
        }
        let [above, below, label] = parts;
        let Some(is_elided) = bar else {
            if !above.iter().any(|item| matches!(item, Item::Node(_))) {
                return self.premises(above, true, false);
            }
            // Text beside a tree is no part of it, but a macro that lvec does not know may be.
            let (mut nodes, mut loose) = (Vec::new(), Vec::new());
            for item in above {
                match item {
                    Item::Node(node) => nodes.push(node),
                    Item::Token(token) => loose.push(token),
                    Item::Bar(_) | Item::Using => {}
                }
            }
            let fault = glyphs::set(&loose, &self.stream.mouth.names, true).1;
            if let Some(Unread(site, fault)) = fault {
                self.refuse(site, fault);
            }
            return nodes;
        };
        let label = label.into_iter().filter_map(|item| {
            if let Item::Token(token) = item {
                Some(token)
            } else {
                None
            }
        });
        let (rule, premises, atoms) = (
            self.label(Some(label.collect())),
            self.premises(above, true, false),
            self.conclusion(below, true, opener.site),
        );
        vec![self.add(Node {
            atoms,
            premises,
            rule,
            has_bar: !is_elided,
            is_elided,
        })]
    }

    fn argument(&mut self, site: Site) -> Vec<Item> {
        let mouth = &mut self.stream.mouth;
        while mouth.eat(Kind::Paragraph) {}
        if !mouth.eat(Kind::Open) {
            let Some(only) = mouth.argument() else {
                self.refuse(site, malformed("this command lacks an argument"));
                return Vec::new();
            };
            mouth.put_back(
                only.into_iter()
                    .chain([Token {
                        kind: Kind::Close,
                        site,
                    }])
                    .collect::<Vec<_>>(),
            );
        }
        self.stream.meanings.open_group(None);
        self.region(Closer::Brace, site)
    }

    /// The tokens and trees up to a closer. Arguments are never gathered ahead, so depth costs nothing.
    fn region(&mut self, closer: Closer, opener: Site) -> Vec<Item> {
        let (mut items, mut stack, mut braces, mut environments) =
            (Vec::new(), Stack::default(), 0usize, 0usize);
        let is_environment = matches!(closer, Closer::Environment { .. });
        let is_closed = descend(|| {
            while let Some(token) = self.stream.next(Place::Tree) {
                let drawing = self.drawing(token.kind);
                let is_beyond = match (token.kind, drawing) {
                    (Kind::Close, _) => braces == 0 && closer != Closer::Brace,
                    (_, Some(Drawing::EndProoftree)) => {
                        closer != Closer::Environment { is_bracket: false }
                    }
                    (_, Some(Drawing::Prooftree)) => !stack.entries.is_empty(),
                    (Kind::End(_), _) => environments == 0,
                    (kind, _) => {
                        self.is_command(kind, &["section", "subsection", "chapter"])
                            || self.is_command(kind, &["]"])
                                && closer != Closer::Environment { is_bracket: true }
                    }
                };
                if is_beyond {
                    self.stream.mouth.put_back([token]);
                    return false;
                }
                self.last = token.site;
                match (token.kind, drawing) {
                    (Kind::Close, _) if braces == 0 => return true,
                    (Kind::Char('$'), _) if closer == Closer::Dollar && braces == 0 => return true,
                    (kind, _)
                        if drawing == Some(Drawing::EndProoftree)
                            || self.is_command(kind, &["]"]) =>
                    {
                        return true;
                    }
                    (kind, _) if is_environment && self.is_command(kind, &["["]) => {
                        items.extend(self.environment(token, true).into_iter().map(Item::Node))
                    }
                    (_, Some(Drawing::Justifies | Drawing::Leadsto))
                        if is_environment
                            && !items.iter().any(|item| matches!(item, Item::Bar(_))) =>
                    {
                        items.push(Item::Bar(
                            drawing == Some(Drawing::Leadsto)
                                || self.is_command(token.kind, &["Justifies"]),
                        ))
                    }
                    (_, Some(Drawing::Using)) if is_environment => items.push(Item::Using),
                    (kind, None | Some(Drawing::Justifies | Drawing::Leadsto | Drawing::Using)) => {
                        braces = (braces + usize::from(kind == Kind::Open))
                            .saturating_sub(usize::from(kind == Kind::Close));
                        environments = (environments + usize::from(matches!(kind, Kind::Begin(_))))
                            .saturating_sub(usize::from(matches!(kind, Kind::End(_))));
                        items.push(Item::Token(token));
                    }
                    (_, Some(drawing)) => items.extend(
                        self.draw(drawing, token, &mut stack)
                            .into_iter()
                            .flatten()
                            .map(Item::Node),
                    ),
                }
            }
            false
        });
        if !is_closed {
            let what = if is_environment {
                "this tree"
            } else {
                "an argument of this command"
            };
            self.refuse(opener, malformed(format!("{what} is never closed")));
        }
        items.extend(self.flush(&mut stack).into_iter().map(Item::Node));
        items
    }

    pub fn formula(&mut self, tokens: &[Token], is_math: bool) -> Result<Vec<Atom>, Diagnostic> {
        let (glyphs, fault) = glyphs::set(tokens, &self.stream.mouth.names, is_math);
        fault
            .map_or_else(|| atoms::spell(&glyphs), Err)
            .map_err(|Unread(site, fault)| self.stream.point(site, fault))
    }

    fn atoms(&mut self, tokens: &[Token], is_math: bool) -> Vec<Atom> {
        if self.fault.is_some() {
            return Vec::new();
        }
        self.formula(tokens, is_math)
            .map_err(|fault| self.fault = Some(fault))
            .unwrap_or_default()
    }

    fn conclusion(&mut self, items: Vec<Item>, is_math: bool, site: Site) -> Vec<Atom> {
        let tokens = items.into_iter().map(|item| {
            if let Item::Token(token) = item {
                Some(token)
            } else {
                None
            }
        });
        let Some(tokens) = tokens.collect::<Option<Vec<_>>>() else {
            self.refuse(site, malformed("the conclusion of this rule holds a tree"));
            return Vec::new();
        };
        self.atoms(&tokens, is_math)
    }

    fn premises(&mut self, items: Vec<Item>, is_math: bool, breaks: bool) -> Vec<usize> {
        let (mut premises, mut tokens) = (Vec::new(), Vec::new());
        for item in items.into_iter().chain([Item::Using]) {
            if let Item::Token(token) = item {
                tokens.push(token);
                continue;
            }
            for atoms in
                customs::premises(self.atoms(&std::mem::take(&mut tokens), is_math), breaks)
            {
                if !atoms.iter().all(|atom| atom.is_any(&[",", ";", "."])) {
                    premises.push(self.add(Node {
                        atoms,
                        ..Node::default()
                    }));
                }
            }
            premises.extend(if let Item::Node(node) = item {
                Some(node)
            } else {
                None
            });
        }
        premises
    }

    /// The rule that a label names, if any. It may be one of several options, such as `right=Abs`.
    fn label(&mut self, tokens: Option<Vec<Token>>) -> Option<RuleName> {
        fn flatten(glyphs: &[Glyph], text: &mut String) {
            for glyph in glyphs {
                match &glyph.shape {
                    Shape::Char(c, _) if !"()[]{}".contains(*c) => text.push(*c),
                    Shape::Subscript(inner) => descend(|| flatten(inner, text)),
                    _ => {}
                }
            }
        }
        let (tokens, mut text) = (self.stream.expanded(tokens?, Place::Tree), String::new());
        flatten(
            &glyphs::set(&tokens, &self.stream.mouth.names, true).0,
            &mut text,
        );
        text.split([',', '=']).find_map(|part| {
            match &*part.trim_start_matches("T-").to_lowercase() {
                "var" => Some(RuleName::Ax),
                "abs" => Some(RuleName::ArrowI),
                "app" => Some(RuleName::ArrowE),
                _ => RuleName::parse(&part.replace('-', "")),
            }
        })
    }
}
