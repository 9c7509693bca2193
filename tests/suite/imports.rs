//! No modules import each other in a circle, and neither do a module and those inside it.

use crate::support::root;
use itertools::Itertools;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// For each module, those that it uses.
type Imports = BTreeMap<String, BTreeSet<String>>;

/// The name of the module that the others of a folder are in.
const PARENT: &str = "(parent)";

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// A file without its comments and unit tests.
fn code(file: &Path) -> String {
    let text = std::fs::read_to_string(file).unwrap();
    let code = text.split("#[cfg(test)]\nmod tests").next().unwrap();
    code.lines().filter(|line| !line.trim_start().starts_with("//")).join("\n")
}

/// The names that follow `module::`.
fn named_after(module: &str, code: &str) -> Vec<String> {
    let prefix = format!("{module}::");
    let starts = code.match_indices(&prefix).map(|(start, _)| start);
    let starts = starts.filter(|&start| !code[..start].ends_with(|c| is_in_name(c) || c == ':'));
    let paths = starts.map(|start| &code[start + prefix.len()..]).flat_map(|rest| {
        match rest.strip_prefix('{') {
            Some(group) => group.split('}').next().unwrap().split(',').collect_vec(),
            None => vec![rest],
        }
    });
    let names = paths.map(|path| path.trim().split(|c| !is_in_name(c)).next().unwrap());
    names.filter(|name| !name.is_empty()).map(String::from).collect()
}

/// The imports among `parent` and its modules, which call it `prefix`. A name that it only passes on
/// counts for the module that it comes from.
fn imports(parent: &Path, prefix: &str) -> Imports {
    let (folder, own) = (parent.parent().unwrap(), code(parent));
    let mut modules = BTreeMap::<String, String>::new();
    for file in walkdir::WalkDir::new(folder).into_iter().flatten().map(|entry| entry.into_path()) {
        // In a file of an inner folder, `super` is that folder.
        let is_inner = file.parent() != Some(folder) && !file.ends_with("mod.rs");
        let is_test = file.ends_with("near_misses.rs");
        let is_source = file.extension().is_some_and(|ending| ending == "rs") && !is_test;
        if file != parent && is_source && !(is_inner && prefix == "super") {
            let first = file.strip_prefix(folder).unwrap().iter().next().unwrap();
            let module = first.to_str().unwrap().trim_end_matches(".rs");
            *modules.entry(module.into()).or_default() += &code(&file);
        }
    }
    let home = |name: String| {
        let has = |module: &&String| **module == name || named_after(module, &own).contains(&name);
        modules.keys().find(has).map_or(PARENT.into(), String::clone)
    };
    let used_by = |(module, code): (&String, &String)| {
        let used = named_after(prefix, code).into_iter().map(home);
        (module.clone(), used.filter(|other| other != module).collect())
    };
    let is_export = |statement: &&str| {
        ["pub use", "pub(crate) use"].iter().any(|start| statement.trim_start().starts_with(start))
    };
    let body = own.split(';').filter(|statement| !is_export(statement)).join(";");
    let inner = modules.keys().filter(|module| !named_after(module, &body).is_empty());
    modules.iter().map(used_by).chain([(PARENT.into(), inner.cloned().collect())]).collect()
}

/// What is left when modules that import none of the rest are taken away, again and again.
fn in_circles(mut imports: Imports) -> Imports {
    while let Some(leaf) = imports
        .keys()
        .find(|module| imports[*module].iter().all(|other| !imports.contains_key(other)))
    {
        imports.remove(&leaf.clone());
    }
    imports
}

#[test]
fn the_modules_of_each_folder_have_an_order() {
    let entries = walkdir::WalkDir::new(root().join("crates")).into_iter().flatten();
    let (mut folders, mut circles) = (0, BTreeMap::new());
    for file in entries.map(|entry| entry.into_path()) {
        let prefix = match file.file_name().and_then(|name| name.to_str()) {
            Some("lib.rs" | "main.rs") => "crate",
            Some("mod.rs") => "super",
            _ => continue,
        };
        circles.insert(file.clone(), in_circles(imports(&file, prefix)));
        folders += 1;
    }
    circles.retain(|_, left| !left.is_empty());
    assert!(folders > 20 && circles.is_empty(), "{circles:?}");
}

#[test]
fn a_module_that_uses_the_one_that_uses_it_is_noticed() {
    let scratch = crate::support::Scratch::new()
        .with(
            "mod.rs",
            "mod inner;\nmod other;\npub use other::Shared;\nuse inner::Part;\nstruct Whole;",
        )
        .with("other.rs", "use super::Whole;")
        .with("inner.rs", "use super::Shared;");
    let left = in_circles(imports(&scratch.path("mod.rs"), "super"));
    assert_eq!(left.keys().collect_vec(), [PARENT, "inner", "other"]);
}
