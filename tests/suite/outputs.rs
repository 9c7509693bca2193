//! Where results go, and what they must leave alone.
#![cfg(target_os = "linux")]

use crate::live::{Live, command};
use crate::support::{Scratch, eacheck, piped};
use std::fs::{self, File};
use std::os::unix::fs::symlink;
use std::process::Command;

const FAMILY: [(&str, &str); 7] = [
    ("a.toml", "extends = 'parent.toml'\nerasable = 'variant.toml'"),
    ("parent.toml", "extends = 'root.toml'"),
    ("root.toml", "extends = 'set'"),
    ("variant.toml", "extends = 'base.toml'"),
    ("base.toml", "extends = 'erasable-set'"),
    ("broken.toml", "extends = "),
    ("one.ea", "1"),
];

fn family() -> Scratch {
    FAMILY.iter().fold(Scratch::new(), |scratch, (name, text)| scratch.with(name, text))
}

#[test]
fn no_command_overwrites_what_it_reads() {
    let scratch = family();
    symlink("root.toml", scratch.path("soft")).unwrap();
    fs::hard_link(scratch.path("root.toml"), scratch.path("hard")).unwrap();
    let refuses = |line: &str| _ = scratch.eacheck(line).exits(2).says("would overwrite the input");
    for line in ["check a.toml", "table a.toml", "repair a.toml --for lift", "run one.ea -a a.toml"]
    {
        for target in ["parent.toml", "./root.toml", "variant.toml", "base.toml", "soft", "hard"] {
            refuses(&format!("{line} --output {target}"));
        }
    }
    refuses("check a.toml broken.toml -o broken.toml");
    refuses("table a.toml broken.toml -o broken.toml");
    refuses("run one.ea -a set -o one.ea");
    symlink("root.toml", scratch.path("a-lift.ea")).unwrap();
    refuses("a.toml --save-programs .");
    refuses("a.toml --save-programs fresh/..");
    let input = File::open(scratch.path("root.toml")).unwrap();
    let redirected = command(&scratch, "- -o root.toml").stdin(input).output().unwrap();
    assert_eq!(redirected.status.code(), Some(2));
    FAMILY.iter().for_each(|(name, text)| assert_eq!(scratch.read(name), *text));
}

#[test]
fn a_descriptor_is_added_to() {
    let report = eacheck("set --size 2").out;
    let targets = [
        ("/dev/stdout", 1),
        ("/dev/stderr", 2),
        ("/dev/fd/1", 1),
        ("/proc/self/fd/5", 5),
        ("link", 5),
    ];
    for (target, number) in targets {
        let scratch = Scratch::new().with("log", "before\n");
        symlink("/dev/fd/5", scratch.path("link")).unwrap();
        let script = format!("\"$0\" set --size 2 -o {target} {number}>>log");
        let mut shell = Command::new("sh");
        shell.current_dir(scratch.path("")).args(["-c", &script, env!("CARGO_BIN_EXE_eacheck")]);
        assert!(shell.status().unwrap().success());
        assert_eq!(scratch.read("log"), format!("before\n{report}"));
    }
}

#[test]
fn a_dangling_link_is_followed() {
    let scratch = Scratch::new().with("out/.keep", "");
    for (link, target) in [("first", "out/second"), ("out/second", "report"), ("loop", "loop")] {
        symlink(target, scratch.path(link)).unwrap();
    }
    scratch.eacheck("set --size 2 -o first").exits(0);
    assert!(scratch.read("out/report").contains("Sets"));
    scratch.eacheck("set --size 2 -o loop").exits(2).says("symbolic links");
    assert!(["first", "out/second", "loop"].iter().all(|link| scratch.path(link).is_symlink()));
}

#[test]
fn ctrl_c_keeps_the_old_file() {
    let endless = "(rec spin (n : Int) : Int = spin n) 0";
    let lines = [
        "check erasable-set --size 30 --save-programs stuck",
        "table erasable-set --size 30",
        "repair set --for lift --size 30",
        "run endless.ea -a set --steps 1000000000000",
    ];
    for line in lines {
        let scratch = Scratch::new().with("old", "old").with("endless.ea", endless);
        let ran = Live::start(&scratch, &format!("{line} --output old")).interrupt();
        assert!(
            ran.err.contains("Interrupted") && ran.err.contains("old was not written"),
            "{ran:?}"
        );
        assert!(!ran.out.is_empty() && !scratch.path("stuck").exists());
        assert_eq!(scratch.read("old"), "old");
    }
}

#[test]
fn colour_is_forced_by_anything_but_zero() {
    for (value, is_coloured) in [("0", false), ("1", true)] {
        let mut command = command(&Scratch::new(), "set missing --size 2");
        let output = command.current_dir("/").env("CLICOLOR_FORCE", value).output().unwrap();
        assert_eq!(
            [output.stdout, output.stderr].map(|text| text.contains(&0x1B)),
            [is_coloured; 2]
        );
    }
}

#[test]
fn ask_and_run_accept_jobs_and_say_what_becomes_of_it() {
    eacheck("ask set 'a ~ a' --jobs 2").exits(0).says("uses one thread");
    piped("1", "run - -a set -j 2").exits(0).says("uses one thread");
    assert_eq!(piped("1", "run - -a set -j 1").exits(0).err, "");
}
