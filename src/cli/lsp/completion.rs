//! The names in scope at a place, and the keywords.

use super::answers::brief;
use super::view::View;
use gen_lsp_types::{CompletionItem, CompletionItemKind, Position};
use lvec::{Role, Symbol};
use std::collections::HashSet;

impl View {
    pub fn completion(&self, position: Position) -> Vec<CompletionItem> {
        let offset = self.offset(position);
        let before = &self.text()[self.positions().line(self.text(), position.line).start..offset];
        if self.buffer.is_latex() && !before.contains("lvec:") {
            return Vec::new();
        }
        let item = |label: &str, kind, detail| CompletionItem {
            label: label.to_owned(),
            kind: Some(kind),
            detail,
            ..Default::default()
        };
        let keywords = |role| {
            self.analysis
                .vocabulary(role)
                .into_iter()
                .map(|word| item(word, CompletionItemKind::Keyword, None))
        };
        let earlier = before.trim_end_matches(char::is_alphanumeric);
        if earlier.ends_with(' ')
            && earlier.split_whitespace().next_back() == Some("by")
            && keywords(Role::Rule).next().is_some()
        {
            return keywords(Role::Rule).collect();
        }
        let is_in_scope = |symbol: &&Symbol| match (&symbol.location, symbol.role) {
            (Some(own), Role::Variable | Role::TypeVariable) => {
                own.file == self.file && (own.span.end + 1..=symbol.extent.end).contains(&offset)
            }
            (Some(own), _) => {
                own.file != self.file
                    || symbol.extent.end < offset
                    || symbol.extent.end == offset && own.span.end < offset
            }
            (None, _) => true,
        };
        let mut seen = HashSet::new();
        let named = self
            .analysis
            .symbols
            .iter()
            .rev()
            .filter(is_in_scope)
            .filter_map(|symbol| {
                let kind = match symbol.role {
                    Role::Type => CompletionItemKind::Class,
                    Role::TypeVariable => CompletionItemKind::TypeParameter,
                    Role::Definition => CompletionItemKind::Function,
                    Role::Assumption | Role::Variable | Role::Step => CompletionItemKind::Variable,
                    Role::Scalar => CompletionItemKind::Constant,
                    _ => return None,
                };
                seen.insert((&symbol.name, symbol.role))
                    .then(|| item(&symbol.name, kind, symbol.detail.as_deref().map(brief)))
            });
        named.chain(keywords(Role::Keyword)).collect()
    }
}
