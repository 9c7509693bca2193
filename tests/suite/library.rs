//! The library, beyond the examples in its docs.

use crate::support::{Scratch, eacheck};
use eacheck::{Algebra, Error, Labels, Law, Options, Outcome, Program, Safety, Setting};
use std::time::{Duration, Instant};

#[test]
fn the_library_and_the_command_give_one_report() {
    let options = Options::new().size(3).jobs(1);
    let report = Algebra::load("algebras/simple-row.toml").unwrap().check(&options).unwrap();
    assert_eq!(report.to_json(), eacheck("algebras/simple-row.toml --size 3 --format json").out);
    assert_eq!(report.to_string(), eacheck("algebras/simple-row.toml --size 3").out);
}

#[test]
fn safe_says_how_far_it_goes() {
    let reach = |name, options: Options| {
        let report = Algebra::bundled(name).unwrap().check(&options).unwrap();
        (
            report.labels(Setting::Core),
            report.bound(Setting::Core),
            report.is_safe_for_every_program(Setting::Core),
        )
    };
    assert_eq!(reach("set", Options::new()), (Some(Labels::Any), None, true));
    assert_eq!(reach("java", Options::new()), (Some(Labels::Any), None, true));
    assert_eq!(
        reach("set", Options::new().size(3).prove(false)),
        (Some(Labels::Scope), Some(3), false)
    );
}

#[test]
fn a_limit_gives_unknown_and_the_memory_of_the_caller_does_not_count() {
    let core =
        |options| Algebra::bundled("set").unwrap().check(&options).unwrap().setting(Setting::Core);
    assert_eq!(core(Options::new().timeout(Duration::ZERO)), Safety::Unknown);
    let late = Options::new().deadline(Instant::now());
    assert!(Algebra::bundled("set").unwrap().check(&late).unwrap().is_cut_short());
    let held = std::hint::black_box(vec![1u8; 700 << 20]);
    assert_eq!(core(Options::new().max_memory(600 << 20)), Safety::Safe);
    assert_eq!(core(Options::new().max_memory(600 << 20).count_all_memory(true)), Safety::Unknown);
    drop(held);
}

#[test]
fn mistakes_have_places_and_the_released_function_keeps_its_error() {
    let scratch =
        Scratch::new().with("mine.toml", "extends = 'set'\n[rules]\nodd = '{Exc} ∪ ~ a'\n");
    let error = Algebra::load(scratch.path("mine.toml")).unwrap_err();
    let place = error.problems()[0].place().unwrap();
    assert!(place.file.ends_with("mine.toml"));
    assert_eq!((place.line, place.column), (3, 16));
    assert!(
        matches!(eacheck::check("extends = 'sett'"), Err(Error::Invalid(text)) if text.contains("`set`"))
    );

    let sets = Algebra::bundled("set").unwrap();
    assert_eq!(sets.ask("{} ~", &Options::new()).unwrap_err().problems().len(), 1);
    assert!(
        sets.check(&Options::new().size(usize::MAX))
            .unwrap_err()
            .to_string()
            .contains("past the limit")
    );
    assert!(eacheck::verify("{").unwrap_err().problems()[0].place().is_some());
}

#[test]
fn a_law_has_a_counterexample_and_a_file_runs_in_its_language() {
    let report =
        Algebra::load("tests/cases/no-left-unit.toml").unwrap().check(&Options::new()).unwrap();
    assert!(report.law_counterexample(Law::Unit).unwrap().conclusion.is_some());
    let program = Program::load("examples/eff/state.eff").unwrap();
    let outcome = Algebra::bundled("set").unwrap().run(&program, &Options::new()).unwrap();
    assert!(matches!(outcome, Outcome::Value(value) if value == "42"));
}

#[test]
fn input_at_the_limit_of_nesting_fits_a_small_stack() {
    let deep = || {
        let (rows, options) = (Algebra::bundled("scoped-row").unwrap(), Options::new());
        let program = Program::new(&("let x = 1 in ".repeat(990) + "x"));
        let row = "<Exc | ".repeat(90) + "<>" + &">".repeat(90);
        let answer = rows.ask(&format!("{row} ~ {row}"), &options).unwrap();
        (rows.run(&program, &options).unwrap(), answer)
    };
    let ended = std::thread::Builder::new().stack_size(256 << 10).spawn(deep).unwrap().join();
    assert!(matches!(ended.unwrap(), (Outcome::Value(_), eacheck::Answer::Yes { .. })));
}
