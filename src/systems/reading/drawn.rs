//! A tree as tokens: its premises parted, its marks taken off, and its dots noted.

use super::labels::Label;
use super::remarks::{conditions_of_step, lines_of_premise, trimmed};
use crate::conventions::Role;
use crate::diagnostic::Site;
use crate::systems::formula::{
    CITATION, Kind, Lexer, Lexicon, Token, Unparsed, outermost, spelling,
};
use crate::tex::{self, Accent, Bar, Class, Document, Gap, Glyph, LineId, Shape, visible};
use crate::trusted::limits::descend;
use hashbrown::HashSet;

/// How a leaf is drawn as an assumption that some step discharges.
#[derive(Clone, PartialEq)]
pub enum Mark {
    /// Brackets alone.
    Unnamed,
    Named(String),
}

#[derive(Clone, Default)]
pub struct DrawnLine {
    pub tokens: Vec<Token>,
    /// Each comes earlier in the tree.
    pub above: Vec<usize>,
    pub bar: Bar,
    pub labels: Vec<Label>,
    /// The same labels as tokens.
    pub remarks: Vec<Vec<Token>>,
    /// Whether dots or a name stand above it, for a premise or for a derivation.
    pub has_gap: bool,
    pub mark: Option<Mark>,
    pub site: Site,
}

impl DrawnLine {
    /// Whether a wide gap sets a part of it off, such as the side condition of the next step.
    pub fn has_aside(&self) -> bool {
        split(&self.tokens).len() > 1
    }

    /// Its first statement, and what a wide gap sets off after that.
    pub fn without_aside(&self) -> (&[Token], &[Token]) {
        let length = split(&self.tokens).first().map_or(0, |first| first.len());
        self.tokens.split_at(length)
    }

    /// The side conditions in its labels.
    pub fn conditions(&self) -> impl Iterator<Item = Vec<Token>> {
        self.remarks
            .iter()
            .flat_map(|remark| conditions_of_step(remark))
    }
}

pub struct Drawn {
    /// Each after those above it.
    pub lines: Vec<DrawnLine>,
    /// What a brace in it names: the name, and its meaning.
    pub named: Vec<(Token, Vec<Token>)>,
    /// The words that may be products of letters.
    pub products: HashSet<String>,
}

struct Reader<'r> {
    document: &'r Document,
    lexer: Lexer<'r>,
    lines: Vec<DrawnLine>,
    /// The segments of the labels of steps.
    carried: Vec<String>,
    /// Whether the root has one.
    has_turnstile: bool,
    has_colon: bool,
}

/// Whether a wide gap between two stretches parts two premises.
fn are_two(before: &[Token], after: &[Token]) -> bool {
    let (Some(last), Some(first)) = (before.last(), after.first()) else {
        return false;
    };
    let is_operator = |it: &Token| matches!(it.kind, Kind::Sign(Class::Relation | Class::Binary));
    let is_arrow = |it: &Token| it.is_turnstile() || it.is_sign_of("⇒⟹⟶");
    let have_turnstiles = [before, after].map(|it| it.iter().any(Token::is_turnstile));
    if have_turnstiles == [true, true] {
        return true;
    }
    let wants_more =
        is_operator(last) && !(is_arrow(last) && after.iter().any(is_arrow)) || last.is(".");
    let continues = is_operator(first)
        && !first.is_sign_of("-·|<")
        && !(is_arrow(first) && before.iter().any(is_arrow));
    let is_keyword = |it: &Token| it.is_word_of(Role::ContinuingWord) && !it.is_word_of(Role::Lead);
    let is_context = last.is(",") && have_turnstiles == [false, true];
    !wants_more && !continues && !is_keyword(first) && !is_keyword(last) && !is_context
}

/// The premises that stand side by side in a leaf.
fn split(tokens: &[Token]) -> Vec<&[Token]> {
    let is_gap = |(position, token): (usize, &Token)| {
        (token.kind != Kind::Close && token.gap >= Some(Gap::Wide)).then_some(position)
    };
    let gaps: Vec<usize> = outermost(tokens)
        .filter_map(is_gap)
        .chain([tokens.len()])
        .collect();
    let mut premises = Vec::new();
    let mut start = 0;
    for pair in gaps.windows(2) {
        if are_two(&tokens[start..pair[0]], &tokens[pair[0]..pair[1]]) {
            premises.push(trimmed(&tokens[start..pair[0]]));
            start = pair[0];
        }
    }
    premises.push(trimmed(&tokens[start..]));
    premises.retain(|premise| !premise.is_empty());
    premises
}

/// A formula without its last script, and the text of that script.
fn last_script(tokens: &[Token]) -> Option<(&[Token], String)> {
    let (open, opener) = outermost(tokens)
        .filter(|it| it.1.kind != Kind::Close)
        .last()?;
    let text = || spelling(&tokens[open + 1..]).replace(['(', ')', '[', ']', '_', '^'], "");
    (opener.opens_script() && open > 0).then(|| (&tokens[..open], text()))
}

fn in_square_brackets(tokens: &[Token]) -> Option<&[Token]> {
    let [first, inner @ .., last] = tokens else {
        return None;
    };
    let is_whole = first.is("[") && last.is("]") && outermost(tokens).count() == 2;
    (is_whole && !inner.is_empty()).then_some(inner)
}

impl Drawn {
    pub fn read(document: &Document, lexicon: &Lexicon, root: LineId) -> Result<Self, Unparsed> {
        let lines: Vec<&tex::Line> = document
            .lines_of(root)
            .into_iter()
            .map(|it| document.line(it))
            .collect();
        let steps = lines.iter().filter(|line| {
            line.premises
                .iter()
                .any(|&it| visible(&document.line(it).glyphs).next().is_some())
        });
        let labels = steps.flat_map(|line| &line.labels);
        let is_turnstile =
            |glyph: &Glyph| glyph.char().is_some_and(|c| Role::Turnstile.has_char(c));
        let mut reader = Reader {
            document,
            lexer: Lexer::new(document, lexicon, lines.iter().map(|line| &*line.glyphs)),
            lines: Vec::new(),
            carried: labels
                .flat_map(|it| Label::typeset(&it.glyphs).segments)
                .collect(),
            has_colon: document
                .line(root)
                .glyphs
                .iter()
                .any(|it| it.char() == Some(':')),
            has_turnstile: document.line(root).glyphs.iter().any(is_turnstile),
        };
        let mut line = reader.inference(document.line(root))?;
        line.tokens = trimmed(&reader.lexer.line(&document.line(root).glyphs)?).to_vec();
        if line.tokens.is_empty() {
            return Err(Unparsed::at(line.site, "this tree has no conclusion"));
        }
        reader.push(line);
        Ok(Self {
            lines: reader.lines,
            named: reader.lexer.named,
            products: reader.lexer.products,
        })
    }

    /// The marks of its assumptions: beside their brackets, or beside a bar over them.
    pub fn marks(&self) -> Vec<String> {
        let mut marks = Vec::new();
        for line in &self.lines {
            if let Some(Mark::Named(mark)) = &line.mark {
                marks.push(mark.clone());
            } else if line.above.is_empty() && self.lines.len() > 1 {
                marks.extend(
                    line.labels
                        .iter()
                        .find_map(Label::as_mark)
                        .map(str::to_owned),
                );
            }
        }
        marks
    }

    pub fn tokens(&self) -> Vec<&[Token]> {
        self.lines.iter().map(|line| &*line.tokens).collect()
    }
}

impl Reader<'_> {
    fn push(&mut self, mut line: DrawnLine) -> usize {
        if let (Some(first), Some(last)) = (line.tokens.first(), line.tokens.last()) {
            line.site = first.site.joined(last.site);
        }
        self.lines.push(line);
        self.lines.len() - 1
    }

    /// Whether some tokens stand for a derivation. A plain letter does so only where it cannot be a formula.
    fn is_placeholder(&self, tokens: &[Token], bar_below: Bar) -> bool {
        let is_dots = |it: &Token| {
            it.is_sign_of("…⋮⋱.?*⋆†") || it.is_any(&["(", ")"]) || it.text.starts_with(CITATION)
        };
        let is_number =
            matches!(tokens, [open, _, _] if open.is("(")) && tokens[1].kind == Kind::Number;
        let is_words = tokens
            .iter()
            .all(|it| matches!(it.kind, Kind::Word | Kind::Number) || is_dots(it));
        let is_name = match tokens {
            [name, ..]
                if name.is_name()
                    && outermost(&tokens[1..]).all(|it| it.1.opens_script() || it.1.is("")) =>
            {
                name.plays(Role::DerivationLetter)
                    || self.has_turnstile
                    || bar_below != Bar::Single && name.plays(Role::DerivationOrFormulaLetter)
            }
            _ => false,
        };
        tokens.iter().all(is_dots)
            || is_name
            || is_number
            || is_words && self.has_turnstile && !tokens[0].is("⊢")
    }

    /// Whether a leaf is a column of the name of a derivation, or dots, and the sequent that this derives.
    fn is_named_in_row_above(&self, glyphs: &[Glyph], name: &[Token], sequent: &[Token]) -> bool {
        let has_rows = glyphs
            .iter()
            .any(|glyph| matches!(glyph.shape, Shape::Gap(Gap::Break)));
        let is_sequent = sequent
            .iter()
            .any(|token| token.is_turnstile() || token.plays(Role::OtherTurnstile));
        has_rows && is_sequent && !name.is_empty() && self.is_placeholder(name, Bar::Invisible)
    }

    /// A line with all that stands above it, and no tokens yet.
    fn inference(&mut self, drawn: &tex::Line) -> Result<DrawnLine, Unparsed> {
        let mut line = DrawnLine {
            bar: drawn.bar,
            site: drawn.site,
            ..DrawnLine::default()
        };
        for label in &drawn.labels {
            line.labels.push(Label::typeset(&label.glyphs));
            line.remarks.push(self.lexer.remark(&label.glyphs));
        }
        for &premise in &drawn.premises {
            descend(|| self.premise(self.document.line(premise), &mut line))?;
        }
        Ok(line)
    }

    fn premise(&mut self, drawn: &tex::Line, below: &mut DrawnLine) -> Result<(), Unparsed> {
        let mut line = self.inference(drawn)?;
        let tokens = self.unmarked_tokens(&drawn.glyphs, &mut line)?;
        let mut pieces = match drawn.bar {
            Bar::None => split(&tokens),
            _ => vec![trimmed(&tokens)],
        };
        if let [name, sequent] = pieces[..]
            && self.is_named_in_row_above(&drawn.glyphs, name, sequent)
        {
            line.has_gap = true;
            pieces.remove(0);
        }
        for piece in pieces {
            let is_leaf = line.above.is_empty() && !line.has_gap;
            if piece.is_empty() || self.is_placeholder(piece, below.bar) && line.mark.is_none() {
                let has_step = !line.above.is_empty() && line.bar != Bar::Invisible;
                below.has_gap |=
                    !piece.is_empty() || line.has_gap || has_step || line.bar == Bar::Dots;
                below.above.extend(&line.above);
                continue;
            }
            let mut own = line.clone();
            // `π : A ⊢ B` names the derivation of a sequent.
            let piece = match piece {
                [name, sign, rest @ ..]
                    if is_leaf
                        && line.bar == Bar::None
                        && self.has_turnstile
                        && !self.has_colon
                        && (name.plays(Role::DerivationLetter)
                            || name.plays(Role::DerivationOrFormulaLetter))
                        && sign.is_any(&[":", "::"])
                        && rest.iter().any(Token::is_turnstile) =>
                {
                    own.has_gap = true;
                    rest
                }
                _ => piece,
            };
            own.tokens = match is_leaf && !self.has_turnstile {
                true => self.take_mark(piece, &mut own.mark).to_vec(),
                false => piece.to_vec(),
            };
            if line.bar != Bar::None || own.mark.is_some() {
                below.above.push(self.push(own));
                continue;
            }
            for tokens in lines_of_premise(&own.tokens) {
                below.above.push(self.push(DrawnLine {
                    tokens,
                    ..own.clone()
                }));
            }
        }
        Ok(())
    }

    /// A leaf may be drawn whole under a line, or under its mark.
    fn unmarked_tokens(
        &mut self,
        glyphs: &[Glyph],
        line: &mut DrawnLine,
    ) -> Result<Vec<Token>, Unparsed> {
        let shapes: Vec<&Shape> = visible(glyphs).map(|glyph| &glyph.shape).collect();
        let mark_of = |remark: &[Glyph]| Label::typeset(remark).as_mark().map(str::to_owned);
        match shapes[..] {
            _ if line.bar != Bar::None => {}
            [Shape::Accented(Accent::Bar, inner)] if visible(inner).count() > 1 => {
                line.bar = Bar::Single;
                return self.lexer.line(inner);
            }
            [
                Shape::Accented(Accent::Bar, inner),
                Shape::Superscript(label),
            ] => {
                line.bar = Bar::Single;
                line.labels.push(Label::typeset(label));
                return self.lexer.line(inner);
            }
            [Shape::Stacked { base, remark, .. }]
                if !self.has_turnstile && mark_of(remark).is_some() =>
            {
                line.mark = mark_of(remark).map(Mark::Named);
                return self.lexer.line(base);
            }
            _ => {}
        }
        self.lexer.line(glyphs)
    }

    /// `[A]^1`, `[A]`, or `A^1` where some step carries `1`.
    fn take_mark<'t>(&self, tokens: &'t [Token], mark: &mut Option<Mark>) -> &'t [Token] {
        if let Some((formula, script)) = last_script(tokens) {
            let inner = in_square_brackets(formula);
            if inner.is_some()
                || self.carried.contains(&script)
                    && Label::plain(&script).as_mark().is_some()
                    && formula.iter().all(|it| !it.is_sign_of("=<≤+"))
            {
                *mark = Some(Mark::Named(script));
                return inner.unwrap_or(formula);
            }
        }
        let Some(inner) =
            in_square_brackets(tokens).filter(|inner| !inner.iter().any(|it| it.is_sign_of("↦")))
        else {
            return tokens;
        };
        mark.get_or_insert(Mark::Unnamed);
        match last_script(inner).filter(|(_, script)| self.carried.contains(script)) {
            Some((formula, script)) => {
                *mark = Some(Mark::Named(script));
                formula
            }
            None => inner,
        }
    }
}
