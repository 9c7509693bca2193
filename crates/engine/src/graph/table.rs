//! Finished classes, stored flat. What egg has decided is frozen here, so that each later e-graph
//! holds only what is new, and many can read the same table at once.

use crate::theory::Interpretation;
use crate::theory::{Cost, Operators, Pattern};
use bytemuck::{Pod, Zeroable, cast_slice};
use eacheck_evidence::Element;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use std::cmp::Ordering;

/// A class of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub struct ClassId(u32);

impl ClassId {
    /// The class at this place of its table.
    pub fn at(index: usize) -> ClassId {
        ClassId(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// As it is stored among the words of a node.
    pub(crate) fn number(self) -> u32 {
        self.0
    }
}

/// The nodes in a run of words whose arguments are classes of a table.
pub(crate) fn nodes_in<'a>(
    operators: &'a Operators,
    words: &'a [u32],
) -> impl Iterator<Item = (u32, &'a [ClassId])> {
    operators.nodes(words).map(|(operator, args)| (operator, cast_slice(args)))
}

pub(crate) const ABSENT: ClassId = ClassId(u32::MAX);
/// In a [`Batch`], marks an argument that is a class of the batch.
pub(crate) const LOCAL: u32 = 1 << 31;

pub(crate) type Args = SmallVec<[ClassId; 4]>;

/// Classes with their nodes. The first node of each gives its cheapest term.
#[derive(Default)]
pub(crate) struct Batch {
    pub costs: Vec<Cost>,
    pub ends: Vec<u32>,
    pub words: Vec<u32>,
}

impl Batch {
    fn words(&self, class: usize) -> &[u32] {
        let start = if class == 0 { 0 } else { self.ends[class - 1] };
        &self.words[start as usize..self.ends[class] as usize]
    }
}

pub(crate) struct Table {
    pub operators: Operators,
    classes: Batch,
    /// For each unary operator, its result by argument. Rows and words have few other nodes.
    columns: Vec<Vec<ClassId>>,
    others: FxHashMap<(u32, Args), ClassId>,
}

impl Table {
    pub fn new(operators: &Operators) -> Table {
        let columns = vec![Vec::new(); operators.arities.len()];
        Table {
            operators: operators.clone(),
            classes: Batch::default(),
            columns,
            others: FxHashMap::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.classes.costs.len()
    }

    /// Whether identifiers and offsets are far from running out.
    pub fn has_room(&self) -> bool {
        self.classes.words.len() < LOCAL as usize
    }

    pub fn cost(&self, class: ClassId) -> Cost {
        self.classes.costs[class.index()]
    }

    pub fn nodes(&self, class: ClassId) -> impl Iterator<Item = (u32, &[ClassId])> {
        nodes_in(&self.operators, self.classes.words(class.index()))
    }

    /// The root of the cheapest term.
    pub fn best(&self, class: ClassId) -> (u32, &[ClassId]) {
        let words = self.classes.words(class.index());
        (words[0], cast_slice(&words[1..=self.operators.arity(words[0])]))
    }

    pub fn column(&self, operator: u32) -> &[ClassId] {
        &self.columns[operator as usize]
    }

    pub fn lookup(&self, operator: u32, args: &[ClassId]) -> Option<ClassId> {
        match args {
            [only] => self.columns[operator as usize]
                .get(only.index())
                .copied()
                .filter(|&class| class != ABSENT),
            _ => self.others.get(&(operator, args.into())).copied(),
        }
    }

    /// The class of a pattern whose variables all stand for `variable`.
    pub fn evaluate(&self, pattern: &Pattern, variable: ClassId) -> Option<ClassId> {
        let Pattern::Apply(operator, args) = pattern else { return Some(variable) };
        let args: Args =
            args.iter().map(|arg| self.evaluate(arg, variable)).collect::<Option<_>>()?;
        self.lookup(*operator, &args)
    }

    pub fn class_of(&self, term: &Pattern) -> Option<ClassId> {
        self.evaluate(term, ABSENT)
    }

    pub fn representative(&self, class: ClassId) -> Pattern {
        let (operator, args) = self.best(class);
        Pattern::Apply(operator, args.iter().map(|&arg| self.representative(arg)).collect())
    }

    /// Orders classes by their cheapest terms, which does not depend on when they were found.
    pub fn compare(&self, one: ClassId, other: ClassId) -> Ordering {
        if one == other {
            return Ordering::Equal;
        }
        let ((operator, args), (other_operator, other_args)) = (self.best(one), self.best(other));
        (self.cost(one), operator).cmp(&(self.cost(other), other_operator)).then_with(|| {
            let mut orders = args.iter().zip(other_args).map(|(&a, &b)| self.compare(a, b));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        })
    }

    /// Adds the classes that are new. A complete class that shares one node with the table is
    /// there already, so a single lookup tells.
    pub fn import(&mut self, batch: &Batch) {
        let Table { operators, classes, .. } = &*self;
        let (mut ids, mut new) =
            (Vec::with_capacity(batch.costs.len()), Vec::with_capacity(batch.costs.len()));
        let global = |ids: &[ClassId], arg: u32| {
            if arg & LOCAL == 0 { ClassId(arg) } else { ids[(arg ^ LOCAL) as usize] }
        };
        for class in 0..batch.costs.len() {
            let words = batch.words(class);
            let args: Args =
                words[1..=operators.arity(words[0])].iter().map(|&arg| global(&ids, arg)).collect();
            ids.push(self.lookup(words[0], &args).unwrap_or_else(|| {
                new.push(class);
                ClassId::at(classes.costs.len() + new.len() - 1)
            }));
        }
        let Table { operators, classes, columns, others } = self;
        for class in new {
            for (operator, args) in operators.nodes(batch.words(class)) {
                classes.words.push(operator);
                classes.words.extend(args.iter().map(|&arg| global(&ids, arg).0));
                match cast_slice::<u32, ClassId>(&classes.words[classes.words.len() - args.len()..])
                {
                    [only] => set(&mut columns[operator as usize], only.index(), ids[class]),
                    args => _ = others.insert((operator, args.into()), ids[class]),
                }
            }
            classes.costs.push(batch.costs[class]);
            classes.ends.push(classes.words.len() as u32);
        }
    }

    /// `class` and all that its members are made of.
    pub fn factors(&self, class: ClassId) -> View<'_> {
        let mut classes = IndexSet::<_, FxBuildHasher>::from_iter([class]);
        let mut next = 0;
        while let Some(&class) = classes.get_index(next) {
            classes.extend(self.nodes(class).flat_map(|(_, args)| args));
            next += 1;
        }
        View { table: self, classes }
    }

    pub fn everything(&self) -> View<'_> {
        View { table: self, classes: (0..self.len()).map(ClassId::at).collect() }
    }
}

fn set(column: &mut Vec<ClassId>, place: usize, class: ClassId) {
    if column.len() <= place {
        column.resize(place + 1, ABSENT);
    }
    column[place] = class;
}

/// Some classes and one more element that absorbs all else. If the classes are complete and
/// closed under taking arguments, this is a model of the rules.
pub(crate) struct View<'a> {
    pub table: &'a Table,
    pub classes: IndexSet<ClassId, FxBuildHasher>,
}

impl View<'_> {
    pub fn overflow(&self) -> Element {
        self.classes.len() as Element
    }

    pub fn class(&self, element: Element) -> Option<ClassId> {
        self.classes.get_index(element as usize).copied()
    }
}

impl Interpretation for View<'_> {
    fn apply(&self, operator: usize, args: &[Element]) -> Element {
        let args: Option<Args> = args.iter().map(|&arg| self.class(arg)).collect();
        let class = args.and_then(|args| self.table.lookup(operator as u32, &args));
        class
            .and_then(|class| self.classes.get_index_of(&class))
            .map_or(self.overflow(), |place| place as Element)
    }
}
