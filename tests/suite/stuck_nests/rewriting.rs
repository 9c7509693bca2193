//! Rules and concatenation on closed effects, with all that polymorphic code adds to them: a fact
//! about open effects holds of their instances, whatever its guards would say of those.

use super::algebras::Algebra;
use super::rules::{Guard, Relation, Rule, rule, term};
use super::terms::{Binding, Head, Term, bound};
use super::worlds::World;
use itertools::{Itertools, iproduct};

const CONCAT: Head = Head::Effect("concat");

pub struct Rewriter<'a> {
    pub world: &'a World<'a>,
    /// Each rule in both directions, with the variables that only its right side has.
    rules: Vec<(Rule, Vec<char>)>,
    cases: Vec<Rule>,
    pub empty: Term,
    /// The effect of each label of the world.
    pub singles: Vec<Term>,
}

fn both_ways(text: &str) -> [(Rule, Vec<char>); 2] {
    let Rule { left, right, guards } = rule(text);
    [rule(text), Rule { left: right, right: left, guards }].map(|rule| {
        let mut free = rule.right.holes();
        free.retain(|hole| !rule.left.holes().contains(hole));
        (rule, free)
    })
}

impl<'a> Rewriter<'a> {
    pub fn new(algebra: &Algebra, world: &'a World<'a>) -> Rewriter<'a> {
        let single = term(if algebra.rows { "row(L, nil)" } else { "one(L)" });
        Rewriter {
            world,
            rules: algebra.rules.iter().flat_map(|text| both_ways(text)).collect(),
            cases: algebra.cases.iter().map(|text| rule(text)).collect(),
            empty: term("nil"),
            singles: world.labels.iter().map(|label| single.with_part(0, label)).collect(),
        }
    }

    /// The effects that are one use of a rule away.
    pub fn steps(&self, effect: &Term) -> Vec<Term> {
        let mut steps = vec![];
        for (rule, free) in &self.rules {
            let mut binding = vec![];
            if rule.left.matches(effect, &mut binding) {
                let bindings = self.extensions(binding, free).into_iter();
                let allowed = bindings.filter(|binding| self.can_pass(&rule.guards, binding));
                let results = allowed.map(|binding| rule.right.fill(&binding));
                steps.extend(results.filter(|result| self.world.admits(result)));
            }
        }
        for (index, part) in effect.parts.iter().enumerate().filter(|(_, part)| part.is_effect()) {
            steps.extend(self.steps(part).iter().map(|step| effect.with_part(index, step)));
        }
        steps
    }

    /// Each way to give small values to more variables.
    pub fn extensions(&self, binding: Binding, holes: &[char]) -> Vec<Binding> {
        holes.iter().fold(vec![binding], |bindings, &hole| {
            let pairs = iproduct!(bindings, self.values(hole));
            pairs.map(|(binding, value)| [binding, vec![(hole, value)]].concat()).collect()
        })
    }

    fn values(&self, hole: char) -> Vec<Term> {
        let labels = self.world.labels.iter();
        match hole {
            'L' | 'M' => labels.cloned().collect(),
            'l' | 'm' => labels.map(Term::name).unique().cloned().collect(),
            'S' | 'T' => labels.map(|label| &label.parts[1]).unique().cloned().collect(),
            'X' | 'Y' => labels.flat_map(Term::arguments).unique().cloned().collect(),
            _ => self.singles.iter().chain([&self.empty]).cloned().collect(),
        }
    }

    /// Whether the guards hold of `binding`, or of an open binding that it is an instance of.
    fn can_pass(&self, guards: &[Guard], binding: &Binding) -> bool {
        if self.passes(guards, binding) {
            return true;
        }
        let holes = guards.iter().flat_map(|guard| &guard.operands).flat_map(Term::holes).unique();
        let choices = holes.map(|hole| {
            let value = bound(binding, hole).unwrap();
            let openings = [0, 1].map(|variable| self.world.openings(value, variable)).concat();
            openings.into_iter().unique().map(|open| (hole, open)).collect_vec()
        });
        choices.multi_cartesian_product().any(|open| self.passes(guards, &open))
    }

    fn passes(&self, guards: &[Guard], binding: &Binding) -> bool {
        guards.iter().all(|guard| {
            let operand = |index: usize| guard.operands[index].fill(binding);
            let holds = match guard.relation {
                Relation::Equal => operand(0) == operand(1),
                Relation::Below => self.world.below(&operand(0), &operand(1)),
                Relation::Variable => matches!(operand(0).head, Head::Variable(_)),
            };
            holds != guard.negated
        })
    }

    /// What `a ⊙ b` can be: its value, and the instances of its values with `a` or `b` opened.
    pub fn concatenations(&self, a: &Term, b: &Term) -> Vec<Term> {
        if self.cases.is_empty() {
            return vec![Term::new(Head::Effect("join"), [a.clone(), b.clone()])];
        }
        let calls = self.world.openings(&Term::new(CONCAT, [a.clone(), b.clone()]), 0);
        let calls = calls.iter().filter(|call| call.head == CONCAT);
        calls.filter_map(|call| self.call(call)).map(|open| open.instantiate()).unique().collect()
    }

    /// The first case that matches applies, even if its result is undefined.
    fn call(&self, call: &Term) -> Option<Term> {
        let (case, binding) = self.cases.iter().find_map(|case| {
            let mut binding = vec![];
            let fits = case.left.matches(call, &mut binding) && self.passes(&case.guards, &binding);
            fits.then_some((case, binding))
        })?;
        self.evaluate(&case.right, &binding)
    }

    fn evaluate(&self, pattern: &Term, binding: &Binding) -> Option<Term> {
        if !pattern.is_effect() {
            return Some(pattern.fill(binding));
        }
        let parts = pattern.parts.iter().map(|part| self.evaluate(part, binding));
        let term = Term::new(pattern.head, parts.collect::<Option<Vec<_>>>()?);
        if term.head == CONCAT { self.call(&term) } else { Some(term) }
    }
}
