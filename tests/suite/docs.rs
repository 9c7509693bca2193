//! The docs and `reports/` say what the binary does.

use crate::support::{Scratch, eacheck, files, read};

/// Goes through the code blocks of a page in an empty folder. A block that starts with
/// `# name.toml`, or the name of a program, is saved under that name. In a `console` block each command is
/// run, and the lines shown must appear in its output in that order, except for `…`.
fn follow(page: &str) -> usize {
    let (mut scratch, mut commands) = (Scratch::new(), 0);
    for block in read(page).split("```").skip(1).step_by(2) {
        let (language, body) = block.split_once('\n').unwrap();
        let name = body.lines().next().and_then(|line| line.strip_prefix("# "));
        if let Some(name) =
            name.filter(|it| [".toml", ".ea", ".eff"].iter().any(|end| it.ends_with(end)))
        {
            scratch = scratch.with(name, body);
        }
        for session in body.split("$ eacheck ").skip(1).filter(|_| language == "console") {
            let (command, shown) = session.split_once('\n').unwrap();
            let ran = scratch.eacheck(command);
            let mut printed = ran.out.lines().chain(ran.err.lines());
            for line in shown.lines().filter(|line| !["", "…"].contains(&line.trim())) {
                assert!(
                    printed.any(|it| it == line),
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
    let pages = files("docs")
        .into_iter()
        .filter(|it| it.ends_with(".md") && !it.contains("tutorial"))
        .chain(["README.md".into()]);
    assert!(pages.map(|page| follow(&page)).sum::<usize>() >= 8);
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
