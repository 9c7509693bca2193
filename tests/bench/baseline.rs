//! The classes by stock egg: `Runner` with `SimpleScheduler`, every rule both ways, level by level,
//! on one thread. It checks nothing.

use eacheck::sources::{Files, bundled};
use eacheck_algebra::{Signature, Tree, limit};
use eacheck_file::AlgebraFile;
use egg::{EGraph, Id, Rewrite, Runner, SimpleScheduler, SymbolLang};
use itertools::Itertools;
use std::collections::HashSet;
use std::time::Duration;

fn text(pattern: &Tree) -> String {
    match pattern {
        Tree::Variable(index) => format!("?v{index}"),
        Tree::Apply(operator, args) if args.is_empty() => format!("o{operator}"),
        Tree::Apply(operator, args) => {
            format!("(o{operator} {})", args.iter().map(text).join(" "))
        }
    }
}

/// The number of classes up to `bound`.
pub fn classes(name: &str, bound: usize) -> usize {
    let algebra = AlgebraFile::load(&bundled(name).unwrap(), &Files).unwrap().algebra;
    let signature = Signature::new(&algebra, algebra.universe()).unwrap();
    let instances = algebra.rules.iter().flat_map(|rule| {
        algebra.instances(&rule.equation, &signature.universe, limit::INSTANCES).unwrap()
    });
    let sides = instances.map(|instance| {
        [instance.left, instance.right].map(|side| text(&signature.encode(&side).unwrap()))
    });
    let rewrite = |[left, right]: [String; 2]| {
        let [from, to] =
            [&left, &right].map(|side| side.parse::<egg::Pattern<SymbolLang>>().unwrap());
        Rewrite::new(format!("{left} => {right}"), from, to).unwrap()
    };
    let rewrites = sides
        .flat_map(|[left, right]| [[left.clone(), right.clone()], [right, left]])
        .unique()
        .map(rewrite)
        .collect_vec();

    let (mut egraph, mut levels) = (EGraph::<SymbolLang, ()>::default(), Vec::<Vec<Id>>::new());
    for size in 0..=bound {
        let mut candidates = Vec::new();
        for (operator, shape) in signature.templates.iter().enumerate() {
            let Some(rest) = size.checked_sub(algebra.weight(shape)) else { continue };
            let splits = std::iter::repeat_n(0..size, shape.arity())
                .multi_cartesian_product()
                .filter(|sizes| sizes.iter().sum::<usize>() == rest);
            let choices = splits.flat_map(|sizes| {
                sizes.into_iter().map(|size| levels[size].iter().copied()).multi_cartesian_product()
            });
            let name = egg::Symbol::from(format!("o{operator}"));
            candidates.extend(choices.map(|args| egraph.add(SymbolLang::new(name, args))));
        }
        let runner = Runner::default().with_scheduler(SimpleScheduler).with_egraph(egraph);
        egraph = runner
            .with_iter_limit(usize::MAX)
            .with_node_limit(usize::MAX)
            .with_time_limit(Duration::MAX)
            .run(&rewrites)
            .egraph;
        let mut seen: HashSet<Id> = levels.iter().flatten().map(|&id| egraph.find(id)).collect();
        levels.push(
            candidates
                .into_iter()
                .map(|id| egraph.find(id))
                .filter(|&id| seen.insert(id))
                .collect(),
        );
    }
    levels.iter().map(Vec::len).sum()
}
