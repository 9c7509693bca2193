//! The argument for the four conditions. Fix a label `L`, and read an effect from the left: it is
//! *found*, *blocked* or *clear*, after its first generator that is not clear. If every rule keeps
//! that state, then `⌈L⌉ ⧀ e` just when `e` is found, and each condition is a finite check.
//! `docs/proofs.md` has the argument in full.

use super::{Invariant, Obligations, Role};
use crate::interpretation::{Element, Interpretation, reachable};
use crate::{Refusal, read, require};
use eacheck_algebra::{Algebra, Condition, Kind, Signature, TooMany, Tree};
use itertools::Itertools;

const CLEAR: Element = 0;
const FOUND: Element = 1;
const BLOCKED: Element = 2;

/// How many instances of the rules, with states for their variables, one label may take.
const ASSIGNMENTS: usize = 200_000;

pub(super) fn obligations(
    algebra: &Algebra,
    condition: Condition,
    invariants: &[Invariant],
) -> Result<Obligations, Refusal> {
    let context = Context::new(algebra)?;
    require(invariants.len() == context.prefixes.len(), || {
        "each label needs one invariant".into()
    })?;
    let labels = 0..context.prefixes.len();
    let all: Vec<States> =
        labels.map(|label| States::new(&context, label, invariants)).try_collect()?;
    let mut obligations = Obligations::default();
    for states in &all {
        states.is_model()?;
        states.finds_subeffects(&mut obligations)?;
        match condition {
            Condition::Nonempty => states.nonempty(),
            Condition::Preservation => states.preservation(),
            Condition::Removal => states.removal(&mut obligations),
            Condition::Uniqueness => {
                all[..states.label].iter().try_for_each(|it| states.uniqueness(it))
            }
        }?;
    }
    Ok(obligations)
}

/// The algebra over the scope, with one sort.
struct Context<'a> {
    algebra: &'a Algebra,
    signature: Signature,
    empty: Tree,
    /// For each label `M`, `⌈M⌉ ⊙ x` with variable 0 for `x`.
    prefixes: Vec<Tree>,
    /// The name, the sides and the number of variables of each instance of a rule.
    instances: Vec<(&'a str, [Tree; 2], usize)>,
}

impl<'a> Context<'a> {
    fn new(algebra: &'a Algebra) -> Result<Context<'a>, Refusal> {
        let signature = Signature::new(algebra, algebra.universe())?;
        let prefix = |label| {
            signature.encode(&algebra.prefix_context(&algebra.single(label), &signature.universe)?)
        };
        let prefixes = signature.universe.labels.iter().map(prefix).collect::<Option<_>>();
        let prefixes = prefixes.ok_or_else(|| {
            Refusal("a label is not put in front of every effect in one way".into())
        })?;
        let (mut instances, mut budget) = (Vec::new(), ASSIGNMENTS);
        for rule in &algebra.rules {
            algebra.each_instance(&rule.equation, &signature.universe, |it| {
                budget = budget
                    .checked_sub(3usize.saturating_pow(it.variables as u32))
                    .ok_or(TooMany)?;
                let [left, right] =
                    [&it.left, &it.right].map(|side| signature.encode(side).ok_or(TooMany));
                instances.push((&*rule.name, [left?, right?], it.variables));
                Ok(())
            })?;
        }
        let empty = signature.encode(&algebra.empty).ok_or(TooMany)?;
        Ok(Context { algebra, signature, empty, prefixes, instances })
    }

    /// `⌈label⌉ ⊙ effect`
    fn prefix(&self, label: usize, effect: &Tree) -> Tree {
        self.prefixes[label].substitute(&|_| effect.clone())
    }

    fn label(&self, label: usize) -> String {
        self.algebra.show(&self.signature.universe.labels[label])
    }
}

/// The three states for one label.
struct States<'a> {
    context: &'a Context<'a>,
    label: usize,
    /// By operator. The constructor that is `concat` has no role.
    roles: Vec<Option<Role<Tree>>>,
    /// The states that some effect has.
    reachable: Vec<Element>,
}

impl Interpretation for States<'_> {
    fn apply(&self, operator: usize, args: &[Element]) -> Element {
        match self.roles[operator] {
            Some(Role::Found { .. }) => FOUND,
            Some(Role::Clear {}) => CLEAR,
            Some(Role::Blocked {}) => BLOCKED,
            Some(Role::Passes {}) | None => {
                args.iter().copied().find(|&it| it != CLEAR).unwrap_or(CLEAR)
            }
        }
    }
}

impl<'a> States<'a> {
    fn new(
        context: &'a Context,
        label: usize,
        invariants: &[Invariant],
    ) -> Result<States<'a>, Refusal> {
        let Context { algebra, signature, .. } = context;
        let name = context.label(label);
        let malformed =
            || Refusal(format!("the invariant for {name} does not give each generator one role"));
        let invariant = invariants.iter().find(|it| it.label == name).ok_or_else(malformed)?;
        let role = |shape| match invariant.generators.get(&algebra.show(shape)) {
            None if algebra.is_concat(shape) => Ok(None),
            Some(_) if algebra.is_concat(shape) => Err(malformed()),
            Some(Role::Found { residual }) => {
                let residual = signature.encode(&read(algebra, residual, Kind::Eff)?);
                let residual =
                    residual.filter(|it| it.variables().all(|index| index < shape.arity()));
                Ok(Some(Role::Found { residual: residual.ok_or_else(malformed)? }))
            }
            Some(Role::Passes {}) if shape.arity() == 1 => Ok(Some(Role::Passes {})),
            Some(Role::Clear {}) if signature.concat.is_some() => Ok(Some(Role::Clear {})),
            Some(Role::Blocked {}) => Ok(Some(Role::Blocked {})),
            _ => Err(malformed()),
        };
        let roles: Vec<_> = signature.shapes.iter().map(role).try_collect()?;
        require(roles.iter().flatten().count() == invariant.generators.len(), || malformed().0)?;
        let mut states = States { context, label, roles, reachable: Vec::new() };
        let apply = |operator, args: &[&Element]| {
            Some(states.apply(operator, &args.iter().map(|it| **it).collect_vec()))
        };
        states.reachable =
            reachable(&signature.arities, apply).ok_or(TooMany)?.into_iter().sorted().collect();
        Ok(states)
    }

    fn assignments(&self, variables: usize) -> impl Iterator<Item = Vec<Element>> {
        std::iter::repeat_n(self.reachable.iter().copied(), variables).multi_cartesian_product()
    }

    fn fails(&self, why: &str) -> String {
        format!("for {}, {why}", self.context.label(self.label))
    }

    /// Equivalent effects have the same state, and `⌈L⌉ ⊙ x` is found. So `⌈L⌉ ⧀ e` implies found.
    fn is_model(&self) -> Result<(), Refusal> {
        for (rule, [left, right], variables) in &self.context.instances {
            let is_kept = self
                .assignments(*variables)
                .all(|it| self.value(left, &it) == self.value(right, &it));
            require(is_kept, || self.fails(&format!("rule {rule} changes the state")))?;
        }
        let is_found = self
            .assignments(1)
            .all(|it| self.value(&self.context.prefixes[self.label], &it) == FOUND);
        require(is_found, || self.fails("the label itself is not found"))
    }

    /// Conversely, `⌈L⌉ ⊙ δ(e) ~ e` for each found `e`, by induction on `e`.
    fn finds_subeffects(&self, obligations: &mut Obligations) -> Result<(), Refusal> {
        let Context { signature, empty, .. } = self.context;
        let front = |effect: &Tree| self.context.prefix(self.label, effect);
        let join = |a: &Tree, b: &Tree| {
            signature.concat.map(|it| Tree::Apply(it, vec![a.clone(), b.clone()]))
        };
        let commutes = |g: &Tree, x: &Tree| Some((join(g, &front(x))?, front(&join(g, x)?)));
        for (operator, (role, &arity)) in self.roles.iter().zip(&signature.arities).enumerate() {
            let generator = Tree::generic(operator, arity, 0);
            let on = |argument: &Tree| generator.substitute(&|_| argument.clone());
            let [a, b, c] = [0, 1, 2].map(Tree::Variable);
            let (about, equations) = match role {
                Some(Role::Found { residual }) => {
                    ("a found generator", vec![Some((front(residual), generator))])
                }
                Some(Role::Clear {}) => {
                    ("a clear generator", vec![commutes(&generator, &Tree::Variable(arity))])
                }
                Some(Role::Passes {}) => {
                    let as_prefix = join(&on(empty), &a).map(|it| (on(&a), it));
                    (
                        "a clear generator",
                        vec![
                            Some((on(&front(&a)), front(&on(&a)))),
                            as_prefix,
                            commutes(&on(empty), &a),
                        ],
                    )
                }
                Some(Role::Blocked {}) => continue,
                None => {
                    let left = join(&a, &b).and_then(|ab| join(&ab, &c));
                    ("associativity", vec![left.zip(join(&b, &c).and_then(|bc| join(&a, &bc)))])
                }
            };
            equations
                .iter()
                .flatten()
                .try_for_each(|(left, right)| self.oblige(obligations, about, left, right))?;
        }
        Ok(())
    }

    fn nonempty(&self) -> Result<(), Refusal> {
        require(self.value(&self.context.empty, &[]) != FOUND, || {
            self.fails("the empty effect is found")
        })
    }

    /// If `⌈M⌉ ⊙ e` is found, then `e` is.
    fn preservation(&self) -> Result<(), Refusal> {
        let others =
            self.context.prefixes.iter().enumerate().filter(|(other, _)| *other != self.label);
        let mut cases = others.cartesian_product(&self.reachable);
        let is_preserved = cases
            .all(|((_, prefix), &state)| state == FOUND || self.value(prefix, &[state]) != FOUND);
        require(is_preserved, || self.fails("another label is found"))
    }

    /// δ respects `~`, takes `⌈L⌉` off the front, and passes other labels. Applied to both sides
    /// of the premise, it gives the conclusion.
    fn removal(&self, obligations: &mut Obligations) -> Result<(), Refusal> {
        self.preservation()?;
        for (rule, [left, right], variables) in &self.context.instances {
            let about = format!("rule {rule}");
            for states in self.assignments(*variables).filter(|it| self.value(left, it) == FOUND) {
                self.oblige(
                    obligations,
                    &about,
                    &self.delta(left, &states),
                    &self.delta(right, &states),
                )?;
            }
        }
        for ((label, prefix), &state) in
            self.context.prefixes.iter().enumerate().cartesian_product(&self.reachable)
        {
            if self.value(prefix, &[state]) == FOUND {
                let expected = if label == self.label {
                    self.expanded(&Tree::Variable(0), &[state])
                } else {
                    prefix.clone()
                };
                self.oblige(
                    obligations,
                    "a label in front",
                    &self.delta(prefix, &[state]),
                    &expected,
                )?;
            }
        }
        Ok(())
    }

    /// No effect is found for two labels of one name.
    fn uniqueness(&self, other: &States) -> Result<(), Refusal> {
        let Signature { universe, arities, .. } = &self.context.signature;
        if universe.labels[self.label].head != universe.labels[other.label].head {
            return Ok(());
        }
        let pairs = reachable(arities, |operator, args: &[&(Element, Element)]| {
            let (ours, theirs): (Vec<_>, Vec<_>) = args.iter().copied().copied().unzip();
            Some((self.apply(operator, &ours), other.apply(operator, &theirs)))
        });
        let is_unique = !pairs.ok_or(TooMany)?.contains(&(FOUND, FOUND));
        require(is_unique, || self.fails("an effect also finds another label of the name"))
    }

    /// δ, which deletes the first `L` of a found pattern. A found variable `x` stands for `⌈L⌉ ⊙ x`.
    fn delta(&self, pattern: &Tree, states: &[Element]) -> Tree {
        let Tree::Apply(operator, args) = pattern else { return pattern.clone() };
        let mut changed = args.iter().map(|arg| self.expanded(arg, states)).collect_vec();
        if let Some(Role::Found { residual }) = &self.roles[*operator] {
            return residual.substitute(&|index| changed[index].clone());
        }
        if let Some(first) = args.iter().position(|arg| self.value(arg, states) == FOUND) {
            changed[first] = self.delta(&args[first], states);
        }
        Tree::Apply(*operator, changed)
    }

    /// The pattern with `⌈L⌉ ⊙ x` for each found variable `x`.
    fn expanded(&self, pattern: &Tree, states: &[Element]) -> Tree {
        pattern.substitute(&|index| match states[index] {
            FOUND => self.context.prefix(self.label, &Tree::Variable(index)),
            _ => Tree::Variable(index),
        })
    }

    fn oblige(
        &self,
        obligations: &mut Obligations,
        about: &str,
        left: &Tree,
        right: &Tree,
    ) -> Result<(), Refusal> {
        let signature = &self.context.signature;
        if left == right {
            Ok(())
        } else {
            obligations.add(about, signature.decode(left), signature.decode(right))
        }
    }
}
