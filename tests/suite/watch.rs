//! `--watch`

use crate::live::Live;
use crate::support::{Scratch, eacheck};
use std::fs;

const IDLE: &str = "Watching for changes";
const SAFE: &str = "extends = 'multiset'";
const UNSAFE: &str = "extends = 'set'";

fn watching(scratch: &Scratch, line: &str) -> Live {
    let live = Live::start(scratch, &format!("{line} --watch"));
    live.remarks(IDLE);
    live
}

/// Saves as most editors do, by renaming a new file into place.
fn save(scratch: &Scratch, name: &str, text: &str) {
    fs::create_dir_all(scratch.path(name).parent().unwrap()).unwrap();
    fs::write(scratch.path(".swap"), text).unwrap();
    fs::rename(scratch.path(".swap"), scratch.path(name)).unwrap();
}

#[test]
fn it_says_what_changed_since_the_last_good_save() {
    let scratch = Scratch::new().with("a.toml", SAFE);
    let live = watching(&scratch, "a.toml --size 3");
    live.prints("lift");
    save(&scratch, "a.toml", SAFE);
    live.remarks("No verdict changed.");
    save(&scratch, "a.toml", "extends = ");
    live.remarks("not valid TOML");
    fs::write(scratch.path("a.toml"), UNSAFE).unwrap();
    let said = live.remarks("a.toml: lift changed from safe to unsafe.");
    assert!(said.contains("removal changed") && !said.contains("core changed"), "{said}");
}

#[test]
fn it_waits_for_a_parent_and_then_follows_it() {
    let scratch = Scratch::new().with("in/a.toml", "extends = '../lib/deep/p.toml'");
    let live = watching(&scratch, "in/a.toml --size 3");
    save(&scratch, "lib/deep/p.toml", SAFE);
    live.prints("lift");
    save(&scratch, "lib/deep/p.toml", UNSAFE);
    live.remarks("lift changed from safe to unsafe");
    fs::remove_dir_all(scratch.path("lib")).unwrap();
    live.remarks("there is no file");
    save(&scratch, "lib/deep/p.toml", SAFE);
    live.remarks("lift changed from unsafe to safe");
}

#[test]
#[cfg(unix)]
fn it_follows_a_link() {
    let scratch = Scratch::new().with("far/a.toml", SAFE);
    std::os::unix::fs::symlink("far/a.toml", scratch.path("a.toml")).unwrap();
    let live = watching(&scratch, "a.toml --size 3");
    save(&scratch, "far/a.toml", UNSAFE);
    live.remarks("lift changed from safe to unsafe");
}

#[test]
fn it_finds_new_files_and_ignores_its_own_writes() {
    for line in ["test all --bless", "check all --output all/report.txt --save-programs all"] {
        let scratch = Scratch::new().with("all/a.toml", UNSAFE);
        let live = watching(&scratch, &format!("{line} --size 3"));
        // A round caused by its own write would come first, and name another file.
        for name in ["all/b.toml", "all/new/c.toml"] {
            save(&scratch, name, SAFE);
            assert_eq!(
                live.remarks(IDLE).lines().take(2).collect::<Vec<_>>(),
                [
                    format!("{name} changed; running again."),
                    format!("{name} has its first verdicts.")
                ]
            );
        }
    }
}

#[test]
fn a_save_cancels_a_run_that_is_out_of_date() {
    // The warning shows that the file has been read.
    let slow = "name = 'Slow'\nextends = 'erasable-set'\nrules.idle = '{Gone} ~ {Gone}'
        scope = { size = 30, closed = true }";
    let scratch = Scratch::new().with("a.toml", slow);
    let live = Live::start(&scratch, "a.toml --watch --timeout 3600");
    live.remarks("warning");
    save(&scratch, "a.toml", "name = 'Quick'\nextends = 'set'");
    assert!(!live.prints("Quick").contains("Slow"));
}

#[test]
fn run_says_how_the_outcome_changed() {
    let scratch = Scratch::new().with("a.toml", SAFE).with("p.ea", "1");
    let live = watching(&scratch, "run p.ea --algebra a.toml");
    save(&scratch, "p.ea", "1 + 1");
    live.remarks("p.ea: outcome changed from value 1 to value 2.");
    save(&scratch, "a.toml", UNSAFE);
    live.remarks("No outcome changed.");
    save(&scratch, "p.ea", "1 + true");
    live.remarks("from value 2 to ill-typed");
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_ends_it_whether_idle_or_busy() {
    let scratch = Scratch::new().with("old", "old");
    let idle = watching(&scratch, "set --size 2").interrupt().exits(130);
    assert_eq!(idle.out, eacheck("set --size 2").out);
    Live::start(&scratch, "erasable-set --size 30 --watch -o old").interrupt().exits(130);
    assert_eq!(scratch.read("old"), "old");
}

#[test]
fn standard_input_cannot_be_watched() {
    for line in ["-", "test set -", "run - -a set", "run p.ea -a -"] {
        eacheck(&format!("{line} --watch")).exits(2).says("cannot watch standard input");
    }
}

/// A write through a link in another folder sends no event to the folder that is watched.
#[test]
fn it_finds_a_save_that_sends_no_event() {
    let scratch = Scratch::new().with("in/a.toml", SAFE);
    let elsewhere = Scratch::new();
    fs::hard_link(scratch.path("in/a.toml"), elsewhere.path("link")).unwrap();
    let live = watching(&scratch, "in/a.toml --size 3");
    fs::write(elsewhere.path("link"), UNSAFE).unwrap();
    assert!(live.remarks("lift changed").contains("from safe to unsafe"));
}
