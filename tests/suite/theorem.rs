//! The paper's theorem, tried: a well-typed program does not get stuck in a safe setting.

use crate::generator::{Generator, Variants};
use crate::support::PAPER;
use eacheck::sources::{Files, bundled};
use eacheck::{Safety, Setting};
use eacheck_calculus::{Dialect, Machine, Outcome, Program, TypeError};
use eacheck_engine::{Limits, Oracle};
use eacheck_file::AlgebraFile;
use rayon::prelude::*;

/// How many of `count` well-typed programs get stuck.
fn stuck(name: &str, setting: Setting, shallow: bool, count: usize) -> usize {
    let algebra = AlgebraFile::load(&bundled(name).unwrap(), &Files).unwrap().algebra;
    let limits = Limits::default();
    let mut oracle = Oracle::new(&algebra, algebra.universe(), &limits);
    let dialect = Dialect { erased: setting.is_erased(), shallow };
    let seed = name.len() as u64 * 8 + setting as u64 * 2 + u64::from(shallow);
    let mut generator =
        Generator { rng: fastrand::Rng::with_seed(seed), lifts: setting.has_lifts(), shallow };
    let programs =
        (0..40 * count).map(|_| Program::parse(&generator.program(), &algebra.notation).unwrap());
    let typed: Vec<Program> = programs
        .filter(|program| program.type_check(&algebra, &mut oracle, dialect).is_ok())
        .take(count)
        .collect();
    assert_eq!(typed.len(), count, "too few programs are well typed");
    let is_stuck = |program: &&Program| {
        let printed = program.show(&algebra.notation);
        assert_eq!(Program::parse(&printed, &algebra.notation).as_ref(), Ok(*program), "{printed}");
        matches!(Machine::new(dialect).run(program, &algebra).0, Outcome::Stuck(_))
    };
    typed.iter().filter(is_stuck).count()
}

#[test]
fn well_typed_programs_do_not_get_stuck_in_safe_settings() {
    let tried = |name: &&str| {
        let report = eacheck::check(&format!("extends = '{name}'")).unwrap();
        let safe = Setting::ALL.iter().filter(|&&setting| report.setting(setting) == Safety::Safe);
        let try_both = |&setting| {
            [false, true].map(|shallow| {
                assert_eq!(stuck(name, setting, shallow, 150), 0, "{name}, {setting}")
            })
        };
        safe.flat_map(try_both).count() * 150
    };
    assert_eq!(PAPER.par_iter().map(tried).sum::<usize>(), 5_400);
}

#[test]
fn the_same_generator_finds_stuck_programs_in_unsafe_settings() {
    for shallow in [false, true] {
        assert!(stuck("set", Setting::Lift, shallow, 150) > 0);
        assert!(stuck("scoped-row", Setting::Erasure, shallow, 1_000) > 0);
    }
}

/// How many generated programs are well typed, and how many of their variants.
fn typed_variants(name: &str) -> (usize, usize) {
    let algebra = AlgebraFile::load(&bundled(name).unwrap(), &Files).unwrap().algebra;
    let limits = Limits::default();
    let mut oracle = Oracle::new(&algebra, algebra.universe(), &limits);
    let mut variants = Variants { rng: fastrand::Rng::with_seed(name.len() as u64) };
    let mut value = |text: &str| {
        let program = Program::parse(text, &algebra.notation).unwrap();
        program.type_check(&algebra, &mut oracle, Dialect::default())?;
        Ok(match Machine::new(Dialect::default()).run(&program, &algebra).0 {
            Outcome::Value(value) => value,
            other => panic!("{other:?} under {name}: {text}"),
        })
    };
    let (mut originals, mut kept) = (0, 0);
    for [original, variant] in (0..150).map(|_| variants.programs()) {
        let Ok(expected) = value(&original) else { continue };
        originals += 1;
        match value(&variant) {
            Ok(found) => {
                assert_eq!(found, expected, "{variant}");
                kept += 1;
            }
            Err(TypeError::Undecided(_)) => {}
            Err(TypeError::IllTyped(problem)) => panic!("{}: {variant}", problem.message),
        }
    }
    (originals, kept)
}

#[test]
fn a_let_or_a_dropped_narrowing_never_makes_a_program_ill_typed() {
    ["multiset", "scoped-row"].par_iter().for_each(|name| {
        let (originals, kept) = typed_variants(name);
        assert!(originals >= 40 && kept * 10 >= originals * 9, "{name}: {kept} of {originals}");
    });
}
