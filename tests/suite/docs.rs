//! The docs and `reports/` say what the binary does.

use crate::support::{Scratch, eacheck, files, read, root};

fn pages() -> impl Iterator<Item = String> {
    files("docs").into_iter().filter(|page| page.ends_with(".md")).chain(["README.md".into()])
}

/// Goes through the code blocks of a page in an empty folder. A block that starts with
/// `# name.toml`, or the name of a program, is saved under that name. In a `console` block each command is
/// run, and the lines shown must appear in its output in that order, except for `…`.
fn follow(page: &str) -> usize {
    let (mut scratch, mut commands) = (Scratch::new(), 0);
    for block in read(page).split("```").skip(1).step_by(2) {
        let (language, body) = block.split_once('\n').unwrap();
        let name = body.lines().next().and_then(|line| line.strip_prefix("# "));
        if let Some(name) =
            name.filter(|file| [".toml", ".ea", ".eff"].iter().any(|end| file.ends_with(end)))
        {
            scratch = scratch.with(name, body);
        }
        for session in body.split("$ eacheck ").skip(1).filter(|_| language == "console") {
            let (command, shown) = session.split_once('\n').unwrap();
            let ran = scratch.eacheck(command);
            let mut printed = ran.out.lines().chain(ran.err.lines());
            for line in shown.lines().filter(|line| !["", "…"].contains(&line.trim())) {
                assert!(
                    printed.any(|output| output == line),
                    "{page}: `{command}` does not print {line:?}:\n{}{}",
                    ran.out,
                    ran.err
                );
            }
            commands += 1;
        }
    }
    commands
}

#[test]
fn the_commands_in_the_docs_print_what_is_shown() {
    assert!(follow("docs/tutorial.md") >= 6);
    let others = pages().filter(|page| !page.contains("tutorial"));
    assert!(others.map(|page| follow(&page)).sum::<usize>() >= 8);
}

fn anchors(text: &str) -> Vec<String> {
    let headings = text.lines().filter_map(|line| line.strip_prefix('#')?.split_once(' '));
    headings.map(|(_, title)| title.to_lowercase().replace('`', "").replace(' ', "-")).collect()
}

#[test]
fn each_link_leads_to_a_file_and_a_heading() {
    let mut links = 0;
    for page in pages() {
        for rest in read(&page).split("](").skip(1) {
            let link = rest.split(')').next().unwrap();
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let here = root().join(&page);
            let target = if file.is_empty() { here } else { here.with_file_name(file) };
            assert!(target.exists(), "{page}: {link}");
            let headings = || anchors(&std::fs::read_to_string(&target).unwrap());
            assert!(anchor.is_empty() || headings().contains(&anchor.into()), "{page}: {link}");
            links += 1;
        }
    }
    assert!(links > 30);
}

#[test]
fn the_code_map_names_each_crate_and_only_files_that_exist() {
    let (map, crates) = (read("docs/code-map.md"), root().join("crates"));
    let paths = walkdir::WalkDir::new(&crates).into_iter().flatten().map(|entry| entry.into_path());
    let paths: Vec<_> = paths.collect();
    let is_path = |text: &&str| [".rs", ".v", "/"].iter().any(|end| text.ends_with(end));
    for name in map.split('`').skip(1).step_by(2).filter(is_path) {
        let exists = root().join(name).exists() || paths.iter().any(|path| path.ends_with(name));
        assert!(exists, "there is no {name}");
    }
    for folder in paths.iter().filter(|path| path.parent() == Some(&crates)) {
        assert!(map.contains(&format!("`{}`", folder.file_name().unwrap().display())));
    }
}

#[test]
fn the_reports_are_not_stale() {
    let justfile = read("justfile");
    let commands = justfile
        .lines()
        .filter_map(|line| line.trim().strip_prefix("{{eacheck}} ")?.split_once(" --output "));
    let check = |(command, path): (&str, &str)| {
        let fresh = eacheck(&format!("{command} --format {}", path.rsplit('.').next().unwrap()))
            .exits(0)
            .out;
        assert!(read(path) == fresh, "{path} is stale; run `just reports`");
    };
    assert_eq!(commands.map(check).count(), files("reports").len());
}
