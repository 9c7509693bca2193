//! The classes of all small effects, listed level by level.

mod closure;
mod contents;
mod members;
mod prefixes;
mod seeds;
mod sketch;

pub(crate) use closure::Closure;
pub(crate) use members::Members;
pub use prefixes::Prefixes;
pub use sketch::Reach;

use crate::derive::Knowledge;
use crate::fuel::{Attempt, Budget};
use crate::graph::{Batch, ClassId, Graph, Table, nodes_in};
use crate::limits::{Limits, Stop};
use crate::theory::{Encoding, size_of_cost};
use closure::complete;
use contents::Contents;
use eacheck_algebra::Term;
use itertools::Itertools;
use rayon::prelude::*;
use seeds::{SEED_PRICE, Seeds};
use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Candidates for one e-graph. Small graphs stay in the cache, and there are many to share out.
const SHARD: u64 = 1_024;
/// A content that is too common is cut into pieces of this many candidates.
const PIECE: usize = 65_536;
/// Groups of operators whose candidates are listed in parallel.
const GROUPS: usize = 8;
/// Shards between two imports. This is fixed, so that no result depends on the number of threads.
const WAVE: usize = 256;
/// What a candidate costs in memory, in the shards, the table and the scans together.
const BYTES_PER_SEED: u64 = 64;

/// How much a level may take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pace {
    /// Enough for classes that are few and close readily.
    Brisk,
    /// Enough for a bounded verdict on most algebras.
    Steady,
    /// For a size that was asked for.
    Patient,
}

pub struct Classes<'a> {
    encoding: Encoding<'a>,
    table: Table,
    by_size: Vec<Vec<ClassId>>,
    /// How many sizes, from 0 on, have all their classes.
    levels: usize,
    is_exact: bool,
    contents: Option<Contents>,
    /// The fuel that a candidate of the last level took.
    price: usize,
}

impl<'a> Classes<'a> {
    /// No class yet. The algebra must obey the unit law.
    pub fn new(knowledge: &'a Knowledge, limits: &Limits) -> Classes<'a> {
        let encoding = knowledge.faithful(limits);
        Classes::finished(encoding, Table::new(&encoding.presentation().operators), 0, true)
    }

    fn finished(
        encoding: Encoding<'a>,
        table: Table,
        levels: usize,
        is_exact: bool,
    ) -> Classes<'a> {
        let mut classes = Classes {
            encoding,
            table,
            by_size: Vec::new(),
            levels,
            is_exact,
            contents: None,
            price: 0,
        };
        classes.file_by_size(0);
        classes
    }

    /// Whether every class is complete. If not, two of them may yet be one.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// The number of classes of each finished size.
    pub fn counts(&self) -> Vec<usize> {
        (0..self.levels).map(|size| self.by_size.get(size).map_or(0, Vec::len)).collect()
    }

    /// The number of all classes. Some are larger than the finished sizes, as factors of others.
    pub fn total(&self) -> usize {
        self.table.len()
    }

    pub fn size(&self, class: ClassId) -> usize {
        size_of_cost(self.table.cost(class))
    }

    /// Whether `class` is of a finished size.
    pub fn is_listed(&self, class: ClassId) -> bool {
        self.size(class) < self.levels
    }

    /// Smaller first, then in the order of the constructors and the scope.
    pub fn compare(&self, one: ClassId, other: ClassId) -> Ordering {
        self.table.compare(one, other)
    }

    /// A smallest member.
    pub fn representative(&self, class: ClassId) -> Term {
        self.encoding.decode(&self.table.representative(class))
    }

    pub fn class_of(&self, effect: &Term) -> Option<ClassId> {
        self.table.class_of(&self.encoding.encode(effect)?)
    }

    /// Adds the classes of the next size. `progress` hears how many candidates of how many are done.
    pub fn grow(
        &mut self,
        pace: Pace,
        limits: &Limits,
        progress: &dyn Fn(u64, u64),
    ) -> Attempt<()> {
        limits.check()?;
        let candidates = self.seeds().count() as usize;
        let expected = candidates.saturating_mul(self.price);
        match pace {
            Pace::Brisk => limits.fuel(Budget::BRISK_LEVEL).afford(expected)?,
            Pace::Steady => limits.fuel(Budget::LEVEL).afford(expected)?,
            Pace::Patient => {}
        }
        let shards = self.shards(limits)?;
        let total = shards.iter().map(|shard| shard.len() as u64).sum();
        let (mut done, mut spent) = (0, 0usize);
        for wave in shards.chunks(WAVE) {
            progress(done, total);
            let batches = self.saturate_all(wave, pace, limits);
            limits.reserve(0)?;
            if !self.table.has_room() {
                return Err(limits.out_of_room().into());
            }
            let first_new = self.table.len();
            for (batch, work) in batches? {
                self.table.import(&batch);
                spent = spent.saturating_add(work);
            }
            self.file_by_size(first_new);
            done += wave.iter().map(|shard| shard.len() as u64).sum::<u64>();
        }
        (self.levels, self.price) = (self.levels + 1, SEED_PRICE + spent / candidates.max(1));
        Ok(())
    }

    fn seeds(&self) -> Seeds<'_, ClassId> {
        Seeds {
            operators: &self.encoding.presentation().operators,
            by_size: &self.by_size,
            size: self.levels,
            concat: self.encoding.theory.signature.concat,
        }
    }

    /// The new candidates of the next size, as runs of nodes. Equivalent ones share a run.
    fn shards(&mut self, limits: &Limits) -> Result<Vec<Vec<u32>>, Stop> {
        let (table, presentation) = (&self.table, self.encoding.presentation());
        let new = || Contents::new(&presentation.operators, &presentation.rewrites);
        let mut contents = self.contents.take().unwrap_or_else(new);
        contents.update(table);
        let shards = self.shards_by(&contents, limits);
        self.contents = Some(contents);
        shards
    }

    fn shards_by(&self, contents: &Contents, limits: &Limits) -> Result<Vec<Vec<u32>>, Stop> {
        let (table, seeds) = (&self.table, self.seeds());
        let count = seeds.count();
        if count >= 1 << 30 {
            return Err(limits.out_of_room());
        }
        limits.reserve(count * BYTES_PER_SEED)?;
        let shards = count.div_ceil(SHARD) as usize;
        let operators = (0..seeds.operators.arities.len()).collect_vec();
        let groups = operators.par_chunks(operators.len().div_ceil(GROUPS));
        let dealt: Vec<_> =
            groups.map(|group| deal(&seeds, group, table, contents, shards, limits)).collect();
        let gathered = (0..shards).into_par_iter().flat_map_iter(|shard| {
            pieces(table, &dealt.iter().flat_map(|group| &group[shard]).copied().collect_vec())
        });
        let mut shards: Vec<Vec<u32>> = gathered.collect();
        // The long ones go first, so that the threads finish a wave together.
        shards.sort_by_key(|shard| std::cmp::Reverse(shard.len()));
        limits.check().map(|()| shards)
    }

    /// Fails with the reason of the first shard that fails, whichever thread gets there first.
    fn saturate_all(
        &self,
        shards: &[Vec<u32>],
        pace: Pace,
        limits: &Limits,
    ) -> Attempt<Vec<(Batch, usize)>> {
        let first_failure = AtomicUsize::new(usize::MAX);
        let saturate = |(place, shard): (usize, &Vec<u32>)| {
            (place < first_failure.load(Relaxed)).then(|| {
                let batch = self.saturate(shard, pace, limits);
                batch.inspect_err(|_| _ = first_failure.fetch_min(place, Relaxed))
            })
        };
        let shards = shards.par_iter().with_max_len(1).enumerate();
        shards.map(saturate).collect::<Vec<_>>().into_iter().flatten().collect()
    }

    /// The classes of a shard, and the fuel that they took.
    fn saturate(&self, shard: &[u32], pace: Pace, limits: &Limits) -> Attempt<(Batch, usize)> {
        limits.check()?;
        let mut graph = Graph::new(&self.table);
        for (operator, args) in nodes_in(&self.table.operators, shard) {
            graph.add_grounded(operator, args);
        }
        let seeds = graph.node_count();
        let mut fuel = limits.fuel(match pace {
            Pace::Brisk if self.splits_unions() => Budget::BRISK_SHARD.plus(400 * seeds),
            _ => Budget::SHARD.plus(4_000 * seeds.min(4_000) + 400 * seeds),
        });
        let nodes = Budget::CLASS_NODES.plus(24 * seeds);
        Ok((complete(graph, self.encoding.presentation(), nodes, &mut fuel)?, fuel.spent()))
    }

    /// Whether a class holds every way to split a union, which can take any amount of work.
    fn splits_unions(&self) -> bool {
        self.encoding.words.is_none() && self.encoding.theory.signature.concat.is_some()
    }

    fn file_by_size(&mut self, first_new: usize) {
        for class in (first_new..self.table.len()).map(ClassId::at) {
            let size = self.size(class);
            if self.by_size.len() <= size {
                self.by_size.resize(size + 1, Vec::new());
            }
            self.by_size[size].push(class);
        }
    }
}

/// The new candidates of some operators, each in the shard that its content picks.
fn deal(
    seeds: &Seeds<ClassId>,
    operators: &[usize],
    table: &Table,
    contents: &Contents,
    shards: usize,
    limits: &Limits,
) -> Vec<Vec<u32>> {
    let mut dealt = vec![Vec::new(); shards];
    let (mut visited, mut is_stopped) = (0u64, false);
    seeds.each(operators.iter().copied(), &mut |operator, args| {
        visited += 1;
        is_stopped |= visited % 65_536 == 0 && limits.check().is_err();
        if !is_stopped && table.lookup(operator, args).is_none() {
            let hash = rustc_hash::FxBuildHasher.hash_one(contents.of(operator, args));
            dealt[(hash % shards as u64) as usize]
                .extend(std::iter::once(operator).chain(args.iter().map(|arg| arg.number())));
        }
    });
    dealt
}

/// A run of nodes, cut so that no e-graph gets too large.
fn pieces(table: &Table, mut words: &[u32]) -> Vec<Vec<u32>> {
    let mut pieces = Vec::new();
    while !words.is_empty() {
        let length = table.operators.nodes(words).take(PIECE).map(|(_, args)| 1 + args.len()).sum();
        pieces.push(words[..length].to_vec());
        words = &words[length..];
    }
    pieces
}
