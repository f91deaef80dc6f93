//! The requests about one document, by their names.

use lsp_server::{ErrorCode, ResponseError};
use lsp_types as lsp;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::view::View;

pub type Answer = Result<Value, ResponseError>;

pub const RENAME: &str = "textDocument/rename";

/// `None` for a method that the server does not have.
pub fn handler(method: &str) -> Option<fn(&View, &Value) -> Answer> {
    Some(match method {
        "textDocument/codeAction" => |view, given| Ok(json!(view.actions(read(given)?))),
        "textDocument/completion" => {
            |view, given| Ok(json!(view.completions(offset(view, given)?)))
        }
        "textDocument/hover" => |view, given| Ok(json!(view.hover(offset(view, given)?))),
        "textDocument/definition" => {
            |view, given| Ok(json!(view.definitions(offset(view, given)?)))
        }
        "textDocument/documentHighlight" => {
            |view, given| Ok(json!(view.occurrences(offset(view, given)?)))
        }
        "textDocument/references" => |view, given| {
            let with_definitions = given["context"]["includeDeclaration"] == true;
            Ok(json!(
                view.references(offset(view, given)?, with_definitions)
            ))
        },
        "textDocument/prepareRename" => |view, given| {
            let span = view.document.renameable(offset(view, given)?);
            Ok(json!(view.positions.range(&span.map_err(refusal)?)))
        },
        RENAME => |view, given| {
            let name: String = read(&given["newName"])?;
            let edits = view.document.rename(offset(view, given)?, &name);
            Ok(json!(view.workspace_edit(edits.map_err(refusal)?)))
        },
        "textDocument/documentSymbol" => |view, _| {
            let outline = view.document.outline();
            Ok(match view.client.takes_nested_outline {
                true => json!(view.nested_outline(&outline)),
                false => json!(view.flat_outline(&outline, None)),
            })
        },
        "textDocument/formatting" => |view, _| {
            let edit = view.document.formatting().map(|edit| view.text_edit(edit));
            Ok(json!(Vec::from_iter(edit)))
        },
        "textDocument/semanticTokens/full" => |view, _| Ok(json!(view.semantic_tokens())),
        _ => return None,
    })
}

/// What to tell the user after a request has been answered.
pub fn warning(method: &str, view: &View, given: &Value) -> Option<&'static str> {
    let offset = (method == RENAME).then(|| offset(view, given).ok())??;
    view.document.rename_warning(offset)
}

pub fn read<T: DeserializeOwned>(given: &Value) -> Result<T, ResponseError> {
    T::deserialize(given).map_err(|cause| error(ErrorCode::InvalidParams, cause.to_string()))
}

pub fn error(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError {
        code: code as i32,
        message: message.into(),
        data: None,
    }
}

fn refusal(reason: String) -> ResponseError {
    error(ErrorCode::RequestFailed, reason)
}

fn offset(view: &View, given: &Value) -> Result<usize, ResponseError> {
    let position: lsp::Position = read(&given["position"])?;
    Ok(view.positions.offset(position))
}
