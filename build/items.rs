//! Cuts the runtime's files into items, from which `emit` copies those that a monitor needs.
//!
//! syn says where each item ends and what it is. The text itself is kept, with its comments and layout.

use quote::{ToTokens, quote};
use syn::{ImplItem, Item, Type, UseTree, parse::Parse};

/// A slice of `emit::library::Item`s, as Rust.
pub fn of_file(source: &str) -> String {
    let body = source
        .split_inclusive('\n')
        .skip_while(|line| line.starts_with("//!"));
    let items = split::<Item>(body).into_iter().filter_map(|(text, item)| {
        let role = role(&text, &item)?;
        Some(quote!(Item { text: #text, role: #role }))
    });
    quote!(&[#(#items),*]).to_string()
}

/// Each item ends with the first line at which the text so far parses as one.
fn split<'a, T: Parse>(lines: impl Iterator<Item = &'a str>) -> Vec<(String, T)> {
    let (mut items, mut text) = (Vec::new(), String::new());
    let indent = |text: &str| text.len() - text.trim_start().len();
    for line in lines {
        if text.is_empty() && line.trim().is_empty() {
            continue;
        }
        text += line;
        let may_end = indent(line) == indent(&text) && line.trim_end().ends_with([';', '}']);
        if let Some(Ok(item)) = may_end.then(|| syn::parse_str(&text)) {
            items.push((std::mem::take(&mut text), item));
        }
    }
    assert!(text.is_empty(), "this is not a formatted item:\n{text}");
    items
}

/// `None` for a module, which only tests are in.
fn role(text: &str, item: &Item) -> Option<impl ToTokens + use<>> {
    let name = match item {
        Item::Const(item) => &item.ident,
        Item::Enum(item) => &item.ident,
        Item::Fn(item) => &item.sig.ident,
        Item::Static(item) => &item.ident,
        Item::Struct(item) => &item.ident,
        Item::Type(item) => &item.ident,
        Item::Use(item) => {
            let names = imported(&item.tree);
            return Some(quote!(Role::Imports(&[#(#names),*])));
        }
        Item::Impl(item) => {
            let Type::Path(ty) = &*item.self_ty else {
                panic!("this is not for a named type:\n{text}");
            };
            let name = ty.path.segments.last()?.ident.to_string();
            if item.trait_.is_some() {
                return Some(quote!(Role::ImplementsTrait(#name)));
            }
            let (opening, body) = text.split_at(text.find("{\n")? + 2);
            let members = split(body.strip_suffix("}\n")?.split_inclusive('\n'));
            let members = members.iter().map(|(text, item)| member(text, item));
            return Some(
                quote!(Role::Extends { name: #name, opening: #opening, members: &[#(#members),*] }),
            );
        }
        Item::Mod(_) => return None,
        _ => panic!("this kind of item cannot be copied:\n{text}"),
    };
    let name = name.to_string();
    Some(quote!(Role::Defines(#name)))
}

fn member(text: &str, item: &ImplItem) -> impl ToTokens + use<> {
    let name = match item {
        ImplItem::Const(item) => item.ident.to_string(),
        ImplItem::Fn(item) => item.sig.ident.to_string(),
        _ => panic!("this kind of member cannot be copied:\n{text}"),
    };
    quote!(Item { text: #text, role: Role::Defines(#name) })
}

fn imported(tree: &UseTree) -> Vec<String> {
    match tree {
        UseTree::Path(path) => imported(&path.tree),
        UseTree::Name(name) => vec![name.ident.to_string()],
        UseTree::Group(group) => group.items.iter().flat_map(imported).collect(),
        UseTree::Rename(_) | UseTree::Glob(_) => panic!("copied items go by their own names"),
    }
}
