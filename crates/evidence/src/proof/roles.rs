//! Three states, given by a role for each generator. An effect is read from the left: it is
//! *found*, *blocked* or *clear*, after its first generator that is not clear. This is the short
//! way to write down the states of sets, multisets and rows. δ puts the residual of that
//! generator in its place.

use super::context::Context;
use super::data::{Role, RoleTable, Shape};
use super::states::States;
use super::{Obligation, Obligations};
use crate::interpretation::Element;
use crate::model::Tables;
use crate::{Refusal, require};
use eacheck_algebra::{MonoidLaw, Term, TooMany, Tree};
use itertools::Itertools;

/// The state of an effect that `L` commutes with.
pub const CLEAR: Element = 0;
const FOUND: Element = 1;
const BLOCKED: Element = 2;

/// The most entries of all tables together.
const ENTRIES: usize = 1_000_000;

/// By operator. The constructor that is `concat` has none.
type Roles = Vec<Option<Role<Tree>>>;

/// Those that need a constructor for `concat` are missing if there is none.
type Equations = Vec<Option<[Tree; 2]>>;

impl<'a> States<'a> {
    pub(super) fn of_roles(
        context: &'a Context,
        label: usize,
        invariant: &RoleTable,
        obligations: &mut Obligations,
    ) -> Result<States<'a>, Refusal> {
        let (roles, arities) = (roles(context, invariant)?, &context.signature.arities);
        if arities.iter().map(|&arity| 3usize.saturating_pow(arity as u32)).sum::<usize>() > ENTRIES
        {
            return Err(TooMany.into());
        }
        let table = |(role, &arity)| {
            let rows =
                std::iter::repeat_n([CLEAR, FOUND, BLOCKED], arity).multi_cartesian_product();
            rows.map(|args| state(role, &args)).collect()
        };
        let tables = Tables { size: 3, operations: roles.iter().zip(arities).map(table).collect() };
        let shapes = vec![Shape::Plain {}, Shape::Found {}, Shape::Plain {}];
        let mut states = States::new(context, label, tables, shapes)?;
        states.reuses_variables = true;
        for (operator, args) in states.shaped_cells() {
            states.rests.insert((operator, args.clone()), rest(operator, &roles[operator], &args));
        }
        let is_first = context.stands_for_itself(label)?;
        for (operator, role) in roles.iter().enumerate().filter(|(operator, _)| is_first[*operator])
        {
            let (about, equations) = states.role_equations(operator, role)?;
            for sides in equations.into_iter().flatten() {
                obligations.add(Obligation::of_trees(context, about, &[], sides))?;
            }
        }
        Ok(states)
    }

    /// From these, `⌈L⌉ ⊙ δ(e) ~ e` follows for each found `e`, by induction on `e`.
    fn role_equations(
        &self,
        operator: usize,
        role: &Option<Role<Tree>>,
    ) -> Result<(&'static str, Equations), Refusal> {
        let (context, arity) = (self.context, self.context.signature.arities[operator]);
        let own = context.prefix(self.label, &Tree::Variable(0))?;
        let front = |effect: &Tree| own.substitute(&|_| effect.clone());
        let commutes =
            |g: &Tree, x: &Tree| Some([context.join(g, &front(x))?, front(&context.join(g, x)?)]);
        let generator = Tree::generic(operator, arity, 0);
        let on = |argument: &Tree| generator.substitute(&|_| argument.clone());
        let a = Tree::Variable(0);
        Ok(match role {
            Some(Role::Found { residual }) => {
                ("a found generator", vec![Some([front(residual), generator])])
            }
            Some(Role::Clear {}) => {
                ("a clear generator", vec![commutes(&generator, &Tree::Variable(arity))])
            }
            Some(Role::Passes {}) => {
                let as_prefix =
                    context.join(&on(&context.empty), &a).map(|joined| [on(&a), joined]);
                let passes = Some([on(&front(&a)), front(&on(&a))]);
                ("a clear generator", vec![passes, as_prefix, commutes(&on(&context.empty), &a)])
            }
            Some(Role::Blocked {}) => ("", vec![]),
            None => {
                let join = |left: &Option<Tree>, right: &Option<Tree>| {
                    context.join(left.as_ref()?, right.as_ref()?)
                };
                let [left, right] = MonoidLaw::Associativity.sides(
                    &None,
                    |index| Some(Tree::Variable(index)),
                    join,
                );
                ("associativity", vec![left.zip(right).map(<[Tree; 2]>::from)])
            }
        })
    }
}

fn roles(context: &Context, invariant: &RoleTable) -> Result<Roles, Refusal> {
    let Context { algebra, signature, .. } = context;
    let malformed = || {
        Refusal(format!(
            "the invariant for {} does not give each generator one role",
            invariant.label
        ))
    };
    let role = |shape: &Term| match invariant.generators.get(&algebra.show(shape)) {
        None if algebra.is_concat(shape) => Ok(None),
        Some(_) if algebra.is_concat(shape) => Err(malformed()),
        Some(Role::Found { residual }) => Ok(Some(Role::Found {
            residual: context.read(residual, |index| index < shape.arity())?,
        })),
        Some(Role::Passes {}) if shape.arity() == 1 => Ok(Some(Role::Passes {})),
        Some(Role::Clear {}) if signature.concat.is_some() => Ok(Some(Role::Clear {})),
        Some(Role::Blocked {}) => Ok(Some(Role::Blocked {})),
        _ => Err(malformed()),
    };
    let roles: Roles = signature.shapes.iter().map(role).try_collect()?;
    require(roles.iter().flatten().count() == invariant.generators.len(), || malformed().0)?;
    Ok(roles)
}

fn state(role: &Option<Role<Tree>>, args: &[Element]) -> Element {
    match role {
        Some(Role::Found { .. }) => FOUND,
        Some(Role::Clear {}) => CLEAR,
        Some(Role::Blocked {}) => BLOCKED,
        Some(Role::Passes {}) | None => {
            args.iter().copied().find(|&arg| arg != CLEAR).unwrap_or(CLEAR)
        }
    }
}

/// δ replaces the first found generator by its residual.
fn rest(operator: usize, role: &Option<Role<Tree>>, args: &[Element]) -> Tree {
    if let Some(Role::Found { residual }) = role {
        return residual.clone();
    }
    let first = args.iter().position(|&arg| arg == FOUND);
    let argument =
        |place| Tree::Variable(if Some(place) == first { args.len() + place } else { place });
    Tree::Apply(operator, (0..args.len()).map(argument).collect())
}
