//! States with shapes. The SAT solver proposes tables, and egg looks for the rest of each cell
//! whose result has a shape. A cell for which it finds none is forbidden, and the solver asked again.

use super::prover::{Proved, Prover};
use eacheck_algebra::{Condition, Term, Tree};
use eacheck_engine::{Attempt, Demand, Depth, Entry, GaveUp, OrGiveUp};
use eacheck_evidence::{
    Argument, Cell, Context, Element, Interpretation, Model, Proof, Shape, States, Tables,
};
use itertools::Itertools;

impl Prover<'_> {
    pub(super) fn by_states(&mut self, condition: Condition, depth: Depth) -> Proved {
        let mut doubt = self.doubt("which effects allow it", GaveUp::NothingFound);
        for shapes in self.choices_of_shapes()? {
            let Ok(argument) = self.states(condition, &shapes, depth) else { continue };
            let proof = Proof { arguments: vec![argument], ..Proof::default() };
            match self.discharged(condition, proof, Depth::Normal) {
                Ok(proof) => return Ok(proof),
                Err(why) => doubt = why,
            }
        }
        Err(doubt)
    }

    /// Fewest first. The first state of each is that of the empty effect.
    fn choices_of_shapes(&self) -> Proved<Vec<Vec<Shape<Tree>>>> {
        let signature = &self.context.signature;
        let [plain, found, clear] = [Shape::Plain {}, Shape::Found {}, Shape::Clear {}];
        let own = self.context.prefix(self.label, &Tree::Variable(0))?;
        let empty = signature
            .encode(&self.context.algebra.empty)
            .map_or(plain.clone(), |form| Shape::Form { form });
        let mut choices = vec![
            vec![&found],
            vec![&plain, &found],
            vec![&clear, &found],
            vec![&clear, &found, &plain],
            vec![&empty, &found, &plain],
            vec![&empty, &found, &clear, &plain],
        ];
        // An operator may hide a label that another brings out again.
        let is_wrapper = |shape: &Term| shape.args.len() == 1 && shape.arity() == 1;
        let wrappers = signature.shapes.iter().positions(is_wrapper);
        let wrapped = wrappers
            .map(|wrapper| Shape::Form { form: Tree::Apply(wrapper, vec![own.clone()]) })
            .collect_vec();
        for wrapped in &wrapped {
            choices.extend([vec![&plain, &found, wrapped], vec![&empty, &found, wrapped, &plain]]);
        }
        choices.retain(|shapes| signature.concat.is_some() || !shapes.contains(&&clear));
        Ok(choices.into_iter().map(|shapes| shapes.into_iter().cloned().collect()).collect())
    }

    fn states(
        &mut self,
        condition: Condition,
        shapes: &[Shape<Tree>],
        depth: Depth,
    ) -> Attempt<Argument> {
        let mut forbidden = Vec::new();
        loop {
            let (tables, entries) = self.propose(condition, shapes, &forbidden)?;
            let cell = |entry| self.cell(shapes, &entry, depth).ok_or(entry);
            match entries.into_iter().map(cell).collect() {
                Ok(cells) => return Ok(self.argument(tables, shapes, cells)),
                Err(entry) => forbidden.push(entry),
            }
        }
    }

    /// Tables for these states from the solver, with the entries whose results have a shape.
    pub(super) fn propose(
        &mut self,
        condition: Condition,
        shapes: &[Shape<Tree>],
        forbidden: &[Entry],
    ) -> Attempt<(Tables, Vec<Entry>)> {
        let context = self.context;
        let prefix = |label| self.likely_prefix(label).or_give_up();
        let others: Vec<Tree> =
            context.beside(condition, self.label).into_iter().map(prefix).try_collect()?;
        let found =
            shapes.iter().position(|shape| matches!(shape, Shape::Found {} | Shape::Marked {}));
        let found = found.or_give_up()? as Element;
        let demand = Demand {
            size: shapes.len(),
            found,
            own: &prefix(self.label)?,
            others: &others,
            forbidden,
        };
        self.oracle.fuel().spend(1_000)?;
        let solved = self.oracle.states(&demand)?;
        // The solver may treat like labels differently for no reason.
        let tables = context.uniform(&solved, &[self.label]).or_give_up()?;
        let states =
            States::new(context, self.label, tables.clone(), shapes.into()).ok().or_give_up()?;
        let entry = |(operator, args): (usize, Vec<Element>)| Entry {
            result: tables.apply(operator, &args),
            operator,
            args,
        };
        let entries = states.shaped_cells().into_iter().map(entry).collect_vec();
        if entries.iter().any(|entry| forbidden.contains(entry)) {
            return Err(GaveUp::NothingFound);
        }
        Ok((tables, entries))
    }

    /// `⌈label⌉ ⊙ x`. If that is no context, it is likely to be `⌈label⌉` with `x` for its end.
    fn likely_prefix(&self, label: usize) -> Option<Tree> {
        let Context { algebra, signature, .. } = self.context;
        let single = algebra.single(&self.context.labels()[label]);
        let open = || signature.encode(&single.substitute(&algebra.empty, &Term::any(0)));
        self.context.prefix(label, &Tree::Variable(0)).ok().or_else(open)
    }

    /// The entry with its rest, if egg finds one.
    pub(super) fn cell(
        &mut self,
        shapes: &[Shape<Tree>],
        entry: &Entry,
        depth: Depth,
    ) -> Option<Cell> {
        let shape = |state: &Element| shapes[*state as usize].clone();
        let key =
            (entry.operator, entry.args.iter().map(shape).collect_vec(), shape(&entry.result));
        if self
            .rests
            .get(&key)
            .is_none_or(|known| known.as_ref().is_err_and(|tried| *tried < depth))
        {
            let hole = 2 * entry.args.len();
            let sought =
                self.context.cell(self.label, key.0, &key.1, &key.2, &Tree::Variable(hole)).ok()?;
            let rests = self.oracle.witnesses(&sought, hole, depth);
            self.rests.insert(key.clone(), rests.into_iter().flatten().next().ok_or(depth));
        }
        Some(self.written(entry, self.rests[&key].as_ref().ok()?))
    }

    pub(super) fn written(&self, entry: &Entry, rest: &Term) -> Cell {
        let (algebra, operator) =
            (self.context.algebra, &self.context.signature.shapes[entry.operator]);
        Cell {
            operator: algebra.show(operator),
            states: entry.args.clone(),
            rest: algebra.show(rest),
        }
    }

    pub(super) fn argument(
        &self,
        tables: Tables,
        shapes: &[Shape<Tree>],
        cells: Vec<Cell>,
    ) -> Argument {
        let (algebra, signature) = (self.context.algebra, &self.context.signature);
        let shapes = shapes
            .iter()
            .map(|shape| shape.map(|form| algebra.show(&signature.decode(form))))
            .collect_vec();
        let name = |(state, shape): (usize, &Shape<String>)| {
            let earlier = shapes[..state].iter().filter(|other| *other == shape).count();
            shape.name() + &"'".repeat(earlier)
        };
        let model = Model {
            reason: "no rule changes the state of an effect".into(),
            elements: shapes.iter().enumerate().map(name).collect(),
            operations: signature
                .shapes
                .iter()
                .map(|shape| algebra.show(shape))
                .zip(tables.operations)
                .collect(),
            tabular: true,
        };
        Argument::States { label: self.context.name(self.label), model, shapes, cells }
    }
}
