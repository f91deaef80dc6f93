//! What the editor can take, and what the server offers.

use serde_json::{Value, json};

use super::positions::Encoding;
use super::view::TOKEN_TYPES;

#[derive(Clone, Copy)]
pub struct Client {
    pub encoding: Encoding,
    pub takes_snippets: bool,
    pub takes_markdown_in_hover: bool,
    pub takes_nested_outline: bool,
}

impl Client {
    /// Reads only what matters, so that nothing else in `initialize` can make it fail.
    pub fn new(parameters: &Value) -> Self {
        let capabilities = &parameters["capabilities"];
        let document = &capabilities["textDocument"];
        let words = |list| {
            Value::as_array(list)
                .into_iter()
                .flatten()
                .filter_map(Value::as_str)
        };
        let mut encodings = words(&capabilities["general"]["positionEncodings"]);
        Self {
            encoding: encodings.find_map(Encoding::named).unwrap_or_default(),
            takes_snippets: document["completion"]["completionItem"]["snippetSupport"] == true,
            takes_markdown_in_hover: words(&document["hover"]["contentFormat"])
                .any(|it| it == "markdown"),
            takes_nested_outline: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"]
                == true,
        }
    }

    /// The answer to `initialize`.
    pub fn offer(self) -> Value {
        json!({
            "serverInfo": { "name": "fairc", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": self.encoding.name(),
                "textDocumentSync": { "openClose": true, "change": lsp_types::TextDocumentSyncKind::Full },
                "codeActionProvider": { "codeActionKinds": [lsp_types::CodeActionKind::QuickFix] },
                "completionProvider": { "triggerCharacters": [".", "(", "[", "\""] },
                "definitionProvider": true,
                "documentFormattingProvider": true,
                "documentHighlightProvider": true,
                "documentSymbolProvider": true,
                "hoverProvider": true,
                "referencesProvider": true,
                "renameProvider": { "prepareProvider": true },
                "semanticTokensProvider": {
                    "full": true,
                    "legend": { "tokenTypes": TOKEN_TYPES, "tokenModifiers": [] },
                },
            },
        })
    }
}
