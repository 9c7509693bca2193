//! An egg e-graph on top of a table of finished classes.

mod matching;
mod saturate;
mod table;

pub(crate) use saturate::{Growth, Saturation};
pub use table::ClassId;
pub(crate) use table::{ABSENT, Batch, Table, View, nodes_in};

use crate::theory::{Cost, Pattern};
use egg::{Analysis, DidMerge, EGraph, FlatTerm, Id, Language, TreeExplanation};
use smallvec::SmallVec;
use table::{Args, LOCAL};

/// A class of the table, or one of the e-graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Known(ClassId),
    Fresh(Id),
}

type ClassList = SmallVec<[Class; 4]>;

/// The operator of a node that stands for a class of the table, as an argument beside fresh ones.
const KNOWN: u32 = u32::MAX;

#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Node {
    operator: u32,
    /// Whether all arguments are classes of the table. To egg the node is then a leaf.
    is_grounded: bool,
    args: SmallVec<[Id; 4]>,
}

impl Node {
    fn grounded(operator: u32, args: &[ClassId]) -> Node {
        Node {
            operator,
            is_grounded: true,
            args: args.iter().map(|&arg| Id::from(arg.index())).collect(),
        }
    }
}

/// egg copies each node several times, and a `SmallVec` would copy itself item by item.
impl Clone for Node {
    fn clone(&self) -> Node {
        let args = match self.args[..] {
            [one] => SmallVec::from_buf_and_len([one; 4], 1),
            [one, two] => SmallVec::from_buf_and_len([one, two, two, two], 2),
            _ => SmallVec::from_slice(&self.args),
        };
        Node { args, ..*self }
    }
}

impl Language for Node {
    type Discriminant = ();

    /// Matching goes through a trie, so egg need not index the classes by operator.
    fn discriminant(&self) {}

    fn matches(&self, other: &Self) -> bool {
        self.operator == other.operator && self.children().len() == other.children().len()
    }

    fn children(&self) -> &[Id] {
        if self.is_grounded { &[] } else { &self.args }
    }

    fn children_mut(&mut self) -> &mut [Id] {
        if self.is_grounded { &mut [] } else { &mut self.args }
    }
}

/// The cost of the cheapest term of each class.
struct Cheapest<'a>(&'a Table);

fn node_cost(egraph: &EGraph<Node, Cheapest>, node: &Node) -> Cost {
    let table = egraph.analysis.0;
    let own = if node.operator == KNOWN { 0 } else { table.operators.cost(node.operator) };
    let cost = |&arg: &Id| if node.is_grounded { table.cost(known(arg)) } else { egraph[arg].data };
    node.args.iter().map(cost).fold(own, Cost::saturating_add)
}

impl Analysis<Node> for Cheapest<'_> {
    type Data = Cost;

    fn make(egraph: &mut EGraph<Node, Self>, node: &Node, _: Id) -> Cost {
        node_cost(egraph, node)
    }

    fn merge(&mut self, cost: &mut Cost, other: Cost) -> DidMerge {
        egg::merge_min(cost, other)
    }
}

/// The class of the table that an argument of a grounded node stands for.
fn known(id: Id) -> ClassId {
    ClassId::at(id.into())
}

pub(crate) struct Graph<'a> {
    egraph: EGraph<Node, Cheapest<'a>>,
    table: &'a Table,
}

impl<'a> Graph<'a> {
    pub fn new(table: &'a Table) -> Graph<'a> {
        Graph { egraph: EGraph::new(Cheapest(table)), table }
    }

    /// A graph that can explain its equalities, at a price in memory. `table` must be empty.
    pub fn explained(table: &'a Table) -> Graph<'a> {
        Graph { egraph: EGraph::new(Cheapest(table)).with_explanations_enabled(), table }
    }

    pub fn node_count(&self) -> usize {
        self.egraph.nodes().len()
    }

    pub fn find(&self, class: Class) -> Class {
        match class {
            Class::Fresh(id) => Class::Fresh(self.egraph.find(id)),
            known => known,
        }
    }

    pub fn cost(&self, class: Class) -> Cost {
        match class {
            Class::Known(class) => self.table.cost(class),
            Class::Fresh(id) => self.egraph[id].data,
        }
    }

    fn arguments<'n>(&'n self, node: &'n Node) -> impl DoubleEndedIterator<Item = Class> + 'n {
        node.args.iter().map(move |&arg| match node.is_grounded {
            true => Class::Known(known(arg)),
            false => match self.egraph.id_to_node(arg) {
                leaf if leaf.operator == KNOWN => Class::Known(known(leaf.args[0])),
                _ => Class::Fresh(self.egraph.find(arg)),
            },
        })
    }

    fn lookup(&self, operator: u32, args: &[Class]) -> Option<Class> {
        if let Some(known) = all_known(args) {
            let fresh = || self.egraph.lookup(Node::grounded(operator, &known)).map(Class::Fresh);
            return self.table.lookup(operator, &known).map(Class::Known).or_else(fresh);
        }
        let id = |arg: &Class| match *arg {
            Class::Known(class) => self.egraph.lookup(Node::grounded(KNOWN, &[class])),
            Class::Fresh(id) => Some(id),
        };
        let args = args.iter().map(id).collect::<Option<_>>()?;
        self.egraph.lookup(Node { operator, is_grounded: false, args }).map(Class::Fresh)
    }

    /// The identifier it gives names this very node, which explanations need.
    pub fn add(&mut self, operator: u32, args: &[Class]) -> Class {
        if let Some(known) = all_known(args) {
            return self.add_grounded(operator, &known);
        }
        let id = |arg: &Class| match *arg {
            Class::Known(class) => self.egraph.add_uncanonical(Node::grounded(KNOWN, &[class])),
            Class::Fresh(id) => id,
        };
        let args = args.iter().map(id).collect();
        Class::Fresh(self.egraph.add_uncanonical(Node { operator, is_grounded: false, args }))
    }

    pub fn add_grounded(&mut self, operator: u32, args: &[ClassId]) -> Class {
        match self.table.lookup(operator, args) {
            Some(class) => Class::Known(class),
            None => Class::Fresh(self.egraph.add_uncanonical(Node::grounded(operator, args))),
        }
    }

    pub fn add_pattern(&mut self, pattern: &Pattern, variables: &[Class]) -> Class {
        match pattern {
            Pattern::Variable(index) => variables[*index],
            Pattern::Apply(operator, args) => {
                let args: ClassList =
                    args.iter().map(|arg| self.add_pattern(arg, variables)).collect();
                self.add(*operator, &args)
            }
        }
    }

    /// Merges two terms. An explanation may take one step from one to the other.
    pub fn assume(&mut self, one: &Pattern, other: &Pattern) {
        let classes = [one, other].map(|term| self.add_pattern(term, &[]));
        if let [Class::Fresh(one), Class::Fresh(other)] = classes {
            self.egraph.union_trusted(one, other, "hypothesis");
            self.rebuild();
        }
    }

    /// egg times each rebuild for its log, and its clock would first spin for milliseconds to calibrate
    /// itself. So it gets one that stands still.
    fn rebuild(&mut self) {
        thread_local!(static STILL: quanta::Clock = quanta::Clock::mock().0);
        STILL.with(|clock| quanta::with_clock(clock, || self.egraph.rebuild()));
    }

    /// The class of a pattern, if the graph has it.
    pub fn class_at(&self, pattern: &Pattern, variables: &[Class]) -> Option<Class> {
        self.probe(pattern, variables, &mut 0).ok()
    }

    /// The class of a pattern if it exists, and otherwise its cost. Raises `dearest` to the cost of each
    /// proper part that does not exist.
    fn probe(
        &self,
        pattern: &Pattern,
        variables: &[Class],
        dearest: &mut Cost,
    ) -> Result<Class, Cost> {
        let (operator, args) = match pattern {
            Pattern::Variable(index) => return Ok(variables[*index]),
            Pattern::Apply(operator, args) => (*operator, args),
        };
        let (mut found, mut cost) = (ClassList::new(), self.table.operators.cost(operator));
        for arg in args {
            match self.probe(arg, variables, dearest) {
                Ok(class) => found.push(class),
                Err(part) => (cost, *dearest) = (cost.saturating_add(part), part.max(*dearest)),
            }
        }
        let class = (found.len() == args.len()).then(|| self.lookup(operator, &found)).flatten();
        class.ok_or_else(|| found.iter().map(|&it| self.cost(it)).fold(cost, Cost::saturating_add))
    }

    /// The fresh classes, cheapest first.
    pub fn classes(&self) -> Vec<(Cost, Id)> {
        let fresh = self.egraph.classes().filter(|class| class.nodes[0].operator != KNOWN);
        let mut classes: Vec<_> = fresh.map(|class| (class.data, class.id)).collect();
        classes.sort_unstable();
        classes
    }

    /// The place of the root of the cheapest term among the nodes of its class.
    fn best(&self, class: &egg::EClass<Node, Cost>) -> usize {
        class.nodes.iter().position(|node| node_cost(&self.egraph, node) == class.data).unwrap_or(0)
    }

    pub fn representative(&self, class: Class) -> Pattern {
        let id = match class {
            Class::Known(class) => return self.table.representative(class),
            Class::Fresh(id) => id,
        };
        let node = &self.egraph[id].nodes[self.best(&self.egraph[id])];
        Pattern::Apply(
            node.operator,
            self.arguments(node).map(|arg| self.representative(arg)).collect(),
        )
    }

    /// The fresh classes, for a table to import. `None` if one is too large to have a cost.
    pub fn export(&self) -> Option<Batch> {
        let classes = self.classes();
        let mut places = vec![0; self.node_count()];
        classes.iter().zip(LOCAL..).for_each(|(&(_, id), place)| places[usize::from(id)] = place);
        let mut batch = Batch::default();
        for (cost, id) in classes {
            if cost == Cost::MAX {
                return None;
            }
            let class = &self.egraph[id];
            let (before, from_best) = class.nodes.split_at(self.best(class));
            for node in from_best.iter().chain(before) {
                batch.words.push(node.operator);
                batch.words.extend(self.arguments(node).map(|arg| match arg {
                    Class::Known(class) => class.number(),
                    Class::Fresh(id) => places[usize::from(id)],
                }));
            }
            batch.costs.push(cost);
            batch.ends.push(batch.words.len() as u32);
        }
        Some(batch)
    }

    /// egg's explanation of an equality, as the terms on the way. `None` if it is very long.
    pub fn explain(mut self, from: Class, to: Class) -> Option<Vec<Pattern>> {
        let (Class::Fresh(from), Class::Fresh(to)) = (from, to) else { return None };
        // The search for a short explanation takes time quadratic in the graph.
        if self.node_count() > 500 {
            self.egraph = self.egraph.without_explanation_length_optimization();
        }
        let mut explanation = self.egraph.explain_id_equivalence(from, to);
        if !is_short(&explanation.explanation_trees, &mut 100_000) {
            return None;
        }
        Some(explanation.make_flat_explanation().iter().map(pattern_of).collect())
    }
}

/// Explanations share their parts, and can be exponentially longer once they are flat.
fn is_short(proof: &TreeExplanation<Node>, budget: &mut usize) -> bool {
    proof.iter().all(|term| {
        *budget = budget.saturating_sub(1);
        *budget > 0 && term.child_proofs.iter().all(|child| is_short(child, budget))
    })
}

fn pattern_of(term: &FlatTerm<Node>) -> Pattern {
    Pattern::Apply(term.node.operator, term.children.iter().map(pattern_of).collect())
}

fn all_known(args: &[Class]) -> Option<Args> {
    let known = |arg: &Class| match *arg {
        Class::Known(class) => Some(class),
        Class::Fresh(_) => None,
    };
    args.iter().map(known).collect()
}
