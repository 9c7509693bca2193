//! No modules import each other in a circle.

use crate::support::root;
use itertools::Itertools;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The first names of the paths that start with `prefix`, outside the unit tests.
fn named_after(prefix: &str, source: &str) -> Vec<String> {
    let code = source.split("#[cfg(test)]").next().unwrap();
    let first = |path: &str| {
        path.trim().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap().to_owned()
    };
    let paths = code.split(prefix).skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(group) => group.split('}').next().unwrap().split(',').collect_vec(),
        None => vec![rest],
    });
    paths.map(first).collect()
}

/// For each module in `folder`, the others there that it imports.
fn imports(folder: &Path, prefix: &str) -> BTreeMap<String, BTreeSet<String>> {
    let mut imports = BTreeMap::<_, BTreeSet<_>>::new();
    for file in walkdir::WalkDir::new(folder).into_iter().flatten().map(|entry| entry.into_path()) {
        let Some(first) = file.strip_prefix(folder).unwrap().iter().next() else { continue };
        let module = first.to_str().unwrap().trim_end_matches(".rs").to_owned();
        if file.extension().is_some_and(|ending| ending == "rs") {
            let named = named_after(prefix, &std::fs::read_to_string(&file).unwrap());
            imports
                .entry(module.clone())
                .or_default()
                .extend(named.into_iter().filter(|other| *other != module));
        }
    }
    imports
}

/// What is left when modules that import none of the rest are taken away, again and again.
fn in_circles(mut imports: BTreeMap<String, BTreeSet<String>>) -> Vec<String> {
    while let Some(leaf) = imports
        .keys()
        .find(|module| imports[*module].iter().all(|other| !imports.contains_key(other)))
    {
        imports.remove(&leaf.clone());
    }
    imports.into_keys().collect()
}

#[test]
fn the_modules_of_each_folder_have_an_order() {
    let entries = walkdir::WalkDir::new(root().join("crates")).into_iter().flatten();
    let mut folders = 0;
    for file in entries.map(|entry| entry.into_path()) {
        let prefix = match file.file_name().and_then(|name| name.to_str()) {
            Some("lib.rs" | "main.rs") => "crate::",
            Some("mod.rs") => "super::",
            _ => continue,
        };
        assert_eq!(
            in_circles(imports(file.parent().unwrap(), prefix)),
            [""; 0],
            "{}",
            file.display()
        );
        folders += 1;
    }
    assert!(folders > 20);
}
