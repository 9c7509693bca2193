//! Guessing the role of each generator, for the three states that sets, multisets and rows have.

use super::prover::{Proved, Prover};
use eacheck_algebra::{Concat, Condition, Kind, Term};
use eacheck_engine::{Depth, Oracle};
use eacheck_evidence::{Proof, Role, RoleTable};
use itertools::Itertools;

/// The fuel for guessing a role, beside its questions.
const ROLE_PRICE: usize = 1_000;

impl Prover<'_> {
    /// What each generator seems to do to this label.
    pub(super) fn invariant(&mut self) -> Option<RoleTable> {
        if self.invariant.is_none() {
            let (context, oracle) = (self.context, &mut self.oracle);
            let algebra = context.algebra;
            let single = algebra.single(&context.labels()[self.label]);
            let entry = |shape| {
                oracle.fuel().spend(ROLE_PRICE).ok()?;
                Some((algebra.show(shape), role(oracle, &single, shape)))
            };
            let generators =
                context.signature.shapes.iter().filter(|shape| !algebra.is_concat(shape));
            let generators = generators.map(entry).collect::<Option<_>>()?;
            self.invariant = Some(RoleTable { label: context.name(self.label), generators });
        }
        self.invariant.clone()
    }

    /// `all` has the invariant of every label, since `uniqueness` reads two at a time.
    pub(super) fn by_roles(&mut self, condition: Condition, all: &Proof) -> Proved {
        let proof = self.discharged(condition, all.clone(), Depth::Glance)?;
        Ok(Proof { invariants: self.invariant.iter().cloned().collect(), ..proof })
    }
}

fn role(oracle: &mut Oracle, single: &Term, shape: &Term) -> Role<String> {
    let algebra = oracle.algebra();
    // Effect variables stand in for the arguments, since the oracle knows most about concrete effects.
    let arguments =
        (1..=shape.arity()).map(|number| Term::variable(Kind::Eff, number)).collect_vec();
    let generator = shape.fill(&arguments);
    if let Ok(Some(residual)) = oracle.residual(single, &generator, Depth::Glance) {
        let residual = residual.substitute_all(&arguments, &shape.effects().cloned().collect_vec());
        return Role::Found { residual: algebra.show(&residual) };
    }
    let mut agree = |left: Term, right: Term| match (algebra.reduce(&left), algebra.reduce(&right))
    {
        (Ok(Some(left)), Ok(Some(right))) => {
            oracle.equivalent(&left, &right, Depth::Glance) == Ok(true)
        }
        _ => false,
    };
    let has_concat = matches!(algebra.concat, Concat::Constructor(_));
    let in_front = Term::call(single, &generator);
    if let [rest] = &arguments[..]
        && agree(shape.fill(&[Term::call(single, rest)]), in_front.clone())
        && (!has_concat
            || agree(
                generator.clone(),
                Term::call(&shape.fill(std::slice::from_ref(&algebra.empty)), rest),
            ))
    {
        return Role::Passes {};
    }
    if has_concat && agree(Term::call(&generator, single), in_front) {
        Role::Clear {}
    } else {
        Role::Blocked {}
    }
}
