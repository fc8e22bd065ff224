//! Answers that only look things up: hover, definitions, the outline, inlay hints and semantic tokens.

use super::view::View;
use gen_lsp_types::{
    DocumentSymbol, Hover, InlayHint, InlayHintKind, Location, MarkupContent, MarkupKind, Position,
    Range, SemanticToken, SemanticTokens, SymbolKind,
};
use lvec::{Role, Symbol};

pub const TOKEN_TYPES: [(&str, &[Role]); 10] = [
    ("type", &[Role::Type]),
    ("typeParameter", &[Role::TypeVariable]),
    ("function", &[Role::Definition, Role::Derivation]),
    ("variable", &[Role::Assumption, Role::Step]),
    ("parameter", &[Role::Variable]),
    ("number", &[Role::Scalar]),
    ("string", &[Role::Import]),
    ("keyword", &[Role::Keyword]),
    ("macro", &[Role::Rule]),
    ("comment", &[Role::Comment]),
];

/// A hint or a line of an outline has no more characters than this.
const BRIEF: usize = 80;

pub fn brief(detail: &str) -> String {
    let short: String = detail
        .chars()
        .take_while(|&c| c != '\n')
        .take(BRIEF)
        .collect();
    if short.len() < detail.len() {
        short + "…"
    } else {
        short
    }
}

/// In Markdown, no line of the text can close the fence, since none starts with a backtick.
fn code(text: &str, is_markdown: bool) -> String {
    let lines: Vec<_> = text.lines().map(lvec::printable).collect();
    match is_markdown {
        true => format!("```lvec\n{}\n```", lines.join("\n").replace('`', "'")),
        false => lines.join("\n"),
    }
}

fn described(
    Symbol {
        name, role, detail, ..
    }: &Symbol,
) -> Option<String> {
    Some(match (role, detail) {
        (Role::Type, Some(detail)) => format!("type {name} = {detail}"),
        (Role::Derivation | Role::Step, Some(detail)) => format!("{name}: {detail}"),
        (_, Some(detail)) => format!("{name} : {detail}"),
        (Role::Scalar, None) => format!("symbols {name}"),
        _ => return None,
    })
}

impl View {
    fn symbol_at(&self, offset: usize) -> Option<&Symbol> {
        Some(&self.analysis.symbols[self.word_at(offset)?.symbol?])
    }

    /// Each symbol of this document, with the bytes of its name.
    fn own_symbols(&self) -> impl Iterator<Item = (&Symbol, &std::ops::Range<usize>)> {
        let symbols = self.analysis.symbols.iter();
        symbols.filter_map(|symbol| {
            Some((
                symbol,
                &symbol
                    .location
                    .as_ref()
                    .filter(|it| it.file == self.file)?
                    .span,
            ))
        })
    }

    pub fn hover(&self, position: Position, is_markdown: bool) -> Option<Hover> {
        let fenced = |text: &str| code(text, is_markdown);
        let kind = if is_markdown {
            MarkupKind::Markdown
        } else {
            MarkupKind::PlainText
        };
        let offset = self.offset(position);
        let name = self
            .symbol_at(offset)
            .and_then(described)
            .map(|text| fenced(&text));
        let lines = || {
            self.analysis
                .lines
                .iter()
                .filter(|line| line.location.file == self.file)
        };
        let around = lines()
            .filter(|line| (line.location.span.start..=line.location.span.end).contains(&offset));
        // Beside a line stand its rule, or the command that sets it.
        let row = self.positions().line(self.text(), position.line);
        let beside = lines().filter(|line| {
            line.location.span.start <= row.end && row.start <= line.location.span.end
        });
        let line = around
            .min_by_key(|line| line.location.span.len())
            .or_else(|| {
                beside.filter(|_| name.is_none()).min_by_key(|line| {
                    (
                        line.location.span.start > offset,
                        line.location.span.start.abs_diff(offset),
                    )
                })
            });
        let notes = self.analysis.notes.iter().filter(|note| {
            let (file, span) = self.place(note);
            line.is_some_and(|line| file == self.file && line.location.span.contains(&span.start))
        });
        let span = self
            .word_at(offset)
            .filter(|_| name.is_some())
            .map(|word| &word.location)
            .or(line.map(|line| &line.location))?;
        let judgement = line.map(|line| format!("{}\n{}", fenced(&line.judgement), line.reason));
        let parts: Vec<_> = name
            .into_iter()
            .chain(judgement)
            .chain(notes.map(|note| fenced(&format!("note: {}", note.message()))))
            .collect();
        Some(Hover::new(
            MarkupContent::new(kind, parts.join("\n\n")).into(),
            Some(self.range(&span.span)),
        ))
    }

    pub fn definition(&self, position: Position) -> Option<Location> {
        let offset = self.offset(position);
        let symbol = self.symbol_at(offset);
        if let Some(symbol) = symbol.filter(|symbol| symbol.role != Role::Import) {
            return symbol
                .location
                .as_ref()
                .and_then(|location| self.location(location.file, &location.span));
        }
        let around = symbol.map_or(offset..offset, |import| import.extent.clone());
        let is_named = |&file: &usize| {
            self.mention_of(file)
                .is_some_and(|span| span.start <= around.end && around.start <= span.end)
        };
        self.location((0..self.analysis.files.len()).find(is_named)?, &(0..0))
    }

    pub fn outline(&self) -> Vec<DocumentSymbol> {
        let entry = |(symbol, name): (&Symbol, &std::ops::Range<usize>)| {
            let kind = match symbol.role {
                Role::Type => SymbolKind::Class,
                Role::Definition => SymbolKind::Function,
                Role::Assumption => SymbolKind::Variable,
                Role::Derivation => SymbolKind::Method,
                Role::Scalar => SymbolKind::Constant,
                _ => return None,
            };
            let title = lvec::printable(&symbol.name).into_owned();
            let detail = symbol.detail.as_deref().map(brief);
            (!title.trim().is_empty()).then(|| {
                DocumentSymbol::new(
                    title,
                    detail,
                    kind,
                    None,
                    None,
                    self.range(&symbol.extent),
                    self.range(name),
                    None,
                )
            })
        };
        self.own_symbols().filter_map(entry).collect()
    }

    /// The outline for a client that takes only a flat list.
    pub fn flat_outline(&self) -> Vec<serde_json::Value> {
        let entry = |symbol: DocumentSymbol| {
            let location = Location::new(self.buffer.uri.clone(), symbol.range);
            serde_json::json!({"name": symbol.name, "kind": symbol.kind, "location": location})
        };
        self.outline().into_iter().map(entry).collect()
    }

    pub fn inlay_hints(&self, range: Range) -> Vec<InlayHint> {
        let within = self.positions().span(self.text(), range);
        let hint = |(symbol, name): (&Symbol, &std::ops::Range<usize>)| {
            let ty = symbol.detail.as_ref().filter(|_| {
                symbol.is_inferred && (within.start..=within.end).contains(&name.end)
            })?;
            let position = self.positions().position(name.end);
            let label = format!(": {}", brief(ty)).into();
            Some(InlayHint::new(
                position,
                label,
                Some(InlayHintKind::Type),
                None,
                None,
                Some(true),
                None,
                None,
            ))
        };
        self.own_symbols().filter_map(hint).collect()
    }

    pub fn semantic_tokens(&self) -> SemanticTokens {
        // One pass over the text, since a line may be as long as the file.
        let text = self.text();
        let mut data = Vec::new();
        let mut previous = 0;
        let width = |part: &str| part.encode_utf16().count() as u32;
        for word in self.words() {
            let span = &word.location.span;
            let kind = TOKEN_TYPES
                .iter()
                .position(|(_, roles)| roles.contains(&word.role));
            if let (Some(kind), Some(own)) = (
                kind,
                text.get(span.clone())
                    .filter(|own| !own.is_empty() && !own.contains('\n')),
            ) {
                let between = &text[std::mem::replace(&mut previous, span.start)..span.start];
                data.push(SemanticToken {
                    delta_line: between.matches('\n').count() as u32,
                    delta_start: width(between.rsplit('\n').next().unwrap_or_default()),
                    length: width(own),
                    token_type: kind as u32,
                    token_modifiers_bitset: 0,
                });
            }
        }
        SemanticTokens {
            result_id: None,
            data,
        }
    }
}
