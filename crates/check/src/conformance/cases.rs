//! Choosing the cases: all small questions, and then near misses until half the answers are yes.

use super::case::Case;
use super::near_misses::NearMisses;
use crate::context::samples::Samples;
use crate::picks;
use crate::questions::ask::Asker;
use eacheck_algebra::{Algebra, Question, Term};
use eacheck_engine::Limits;
use itertools::Itertools;
use rayon::prelude::*;
use std::collections::HashSet;

/// This many questions share what is learnt from them, and one budget.
const SHARD: usize = 250;
/// How often near misses are made before it is taken that there are no more.
const ROUNDS: usize = 12;

/// How many cases are wanted, and which.
#[derive(Clone, Copy, Debug)]
pub struct Sampling {
    pub count: usize,
    pub seed: u64,
}

impl Sampling {
    pub const DEFAULT: Sampling = Sampling { count: 4_000, seed: 0 };
    pub const MOST: usize = 1_000_000;
}

/// Decided questions about an algebra.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cases {
    /// Smallest first. There are fewer than were asked for if no more can be found and decided.
    pub all: Vec<Case>,
    /// Whether a limit on time or memory stopped the work. Another run may then give other cases.
    pub is_cut_short: bool,
}

pub fn cases(algebra: &Algebra, Sampling { count, seed }: Sampling, limits: &Limits) -> Cases {
    let algebra = &picks::joined(&limits.heeded_by(algebra));
    let small = small_questions(algebra, count / 3, limits);
    let (mut seen, mut all) = (HashSet::from_iter(small.clone()), decided(algebra, &small, limits));
    let (mut near_misses, mut spare) = (NearMisses::new(algebra, seed), Vec::new());
    let yeses = all.iter().filter(|case| case.answer).count();
    // How many more are wanted with the answer no, and with yes.
    let mut wanted = [count / 2 - (all.len() - yeses), count.div_ceil(2) - yeses];
    for _ in 0..ROUNDS {
        if wanted == [0, 0] {
            break;
        }
        let throws = (4 * (wanted[0] + wanted[1])).min(count).max(SHARD);
        for case in decided(algebra, &unseen(&mut near_misses, throws, &mut seen, limits), limits) {
            let left = &mut wanted[usize::from(case.answer)];
            if *left > 0 { &mut all } else { &mut spare }.push(case);
            *left = left.saturating_sub(1);
        }
    }
    // An algebra may have few questions with one of the answers.
    all.extend(spare.into_iter().take(wanted[0] + wanted[1]));
    all.sort_by_cached_key(|case| {
        let [left, right] = case.question.sides();
        (algebra.size(left) + algebra.size(right), left.subterms().chain(right.subterms()).count())
    });
    Cases { all, is_cut_short: limits.reached().is_some() }
}

/// All questions up to the largest size, of both sides together, at which there are at most `most`.
fn small_questions(algebra: &Algebra, most: usize, limits: &Limits) -> Vec<Question> {
    let (mut all, size) = (Vec::new(), algebra.scope.size);
    let Some(mut samples) = Samples::new(algebra, &algebra.universe(), limits) else { return all };
    for total in 0..=2 * size {
        let Some(pairs) = samples.tuples(2, total, size, &mut |_| true) else { break };
        let both = |(left, right): (Term, Term)| {
            [Question::Subeffect(left.clone(), right.clone()), Question::Equivalent(left, right)]
        };
        let pairs = pairs.filter_map(|sides| sides.into_iter().collect_tuple());
        let level = pairs.flat_map(both).take(most + 1).collect_vec();
        if all.len() + level.len() > most {
            break;
        }
        all.extend(level);
    }
    all
}

fn unseen(
    near_misses: &mut NearMisses,
    throws: usize,
    seen: &mut HashSet<Question>,
    limits: &Limits,
) -> Vec<Question> {
    let throws = (0..throws).take_while(|_| limits.check().is_ok());
    throws.filter_map(|_| near_misses.throw()).filter(|it| seen.insert(it.clone())).collect()
}

/// Leaves out the questions that stay open.
fn decided(algebra: &Algebra, questions: &[Question], limits: &Limits) -> Vec<Case> {
    let shard = |questions: &[Question]| {
        let mut asker = Asker::with_one_budget(algebra, limits);
        let case = |it: &Question| Case::new(algebra, it.clone(), asker.decide(it)?);
        questions.iter().filter_map(case).collect_vec()
    };
    questions.par_chunks(SHARD).flat_map_iter(shard).collect()
}
