//! The code keeps to the table of layers in `docs/architecture.md`.

use std::collections::BTreeSet;
use std::fs::{read_dir, read_to_string};
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};

use crate::support::in_crate;

/// Each module in order, with those that it may use.
fn layers() -> Vec<(String, Vec<String>)> {
    let page = read_to_string(in_crate("docs/architecture.md")).unwrap();
    let section = page
        .split("\n## ")
        .find(|section| section.starts_with("Layers"))
        .unwrap();
    let names = |cell: &str| Vec::from_iter(cell.split('`').skip(1).step_by(2).map(str::to_owned));
    let mut layers: Vec<(String, Vec<String>)> = Vec::new();
    for row in section.lines().filter(|line| line.starts_with("| `")) {
        let cells = Vec::from_iter(row.split('|'));
        let uses = match cells[3].trim() {
            "all" => layers.iter().map(|layer| layer.0.clone()).collect(),
            listed => names(listed),
        };
        layers.push((names(cells[1]).remove(0), uses));
    }
    layers
}

fn files(path: &Path) -> Vec<PathBuf> {
    match read_dir(path) {
        Ok(entries) => entries
            .flat_map(|entry| files(&entry.unwrap().path()))
            .collect(),
        Err(_) if path.extension().is_some_and(|extension| extension == "rs") => {
            vec![path.to_owned()]
        }
        Err(_) => Vec::new(),
    }
}

/// The modules after each `crate::`, and the other crates that a path starts with.
fn roots(tokens: TokenStream, found: &mut BTreeSet<String>) {
    let tokens = Vec::from_iter(tokens);
    for (at, token) in tokens.iter().enumerate() {
        let is_path = tokens
            .get(at + 1)
            .is_some_and(|next| next.to_string() == ":");
        match (token, tokens.get(at + 3)) {
            (TokenTree::Group(group), _) => roots(group.stream(), found),
            (TokenTree::Ident(name), Some(TokenTree::Group(list)))
                if is_path && name == "crate" =>
            {
                let list = list.stream().to_string();
                let first_word = |path: &str| {
                    path.split_whitespace()
                        .next()
                        .map(|word| format!("crate::{word}"))
                };
                found.extend(list.split(',').filter_map(first_word));
            }
            (TokenTree::Ident(name), Some(module)) if is_path && name == "crate" => {
                found.insert(format!("crate::{module}"));
            }
            (TokenTree::Ident(name), _) if is_path => drop(found.insert(name.to_string())),
            _ => {}
        }
    }
}

#[test]
fn the_table_has_every_module_after_all_that_it_uses() {
    let (layers, mut earlier) = (layers(), BTreeSet::new());
    for (module, uses) in &layers {
        assert!(uses.iter().all(|used| earlier.contains(used)), "{module}");
        earlier.insert(module.clone());
    }
    let stem = |entry: std::io::Result<std::fs::DirEntry>| {
        entry
            .unwrap()
            .path()
            .file_stem()
            .unwrap()
            .to_str()
            .unwrap()
            .to_owned()
    };
    let mut modules = BTreeSet::from_iter(read_dir(in_crate("src")).unwrap().map(stem));
    modules.retain(|module| module != "lib" && module != "main");
    assert_eq!(modules, earlier);
}

#[test]
fn each_module_uses_just_what_the_table_says() {
    let mut faults = Vec::new();
    for (module, allowed) in layers() {
        let mut found = BTreeSet::new();
        for path in
            [format!("src/{module}"), format!("src/{module}.rs")].map(|path| in_crate(&path))
        {
            for file in files(&path).iter().filter(|file| file.exists()) {
                roots(read_to_string(file).unwrap().parse().unwrap(), &mut found);
            }
        }
        let used = found.iter().filter_map(|root| root.strip_prefix("crate::"));
        let used = BTreeSet::from_iter(used.filter(|&used| used != module));
        let listed = BTreeSet::from_iter(allowed.iter().map(String::as_str));
        if module != "cli" && (used != listed || found.contains("clap")) {
            faults.push(format!(
                "{module} uses {used:?}; clap: {}",
                found.contains("clap")
            ));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
