//! Random effects and small edits of them. The same seed gives the same ones on every machine.

use eacheck_algebra::{Algebra, Kind, Term};
use itertools::Itertools;

pub(super) struct Dice<'a> {
    algebra: &'a Algebra,
    numbers: fastrand::Rng,
    /// Every [template](Term::template) of the scope.
    templates: Vec<Term>,
    /// Those that new effects are built from.
    palette: Vec<Term>,
}

impl<'a> Dice<'a> {
    pub fn new(algebra: &'a Algebra, seed: u64) -> Dice<'a> {
        let templates = algebra.templates(&algebra.universe()).unwrap_or_default();
        let (numbers, palette) = (fastrand::Rng::with_seed(seed), templates.clone());
        Dice { algebra, numbers, templates, palette }
    }

    /// A number from 0 to `most`.
    pub fn up_to(&mut self, most: usize) -> usize {
        self.numbers.u32(..=most as u32) as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.up_to(count - 1) == 0
    }

    pub fn pick<T: Clone>(&mut self, all: &[T]) -> Option<T> {
        all.get(self.up_to(all.len().checked_sub(1)?)).cloned()
    }

    /// Keeps to some of the labels for a while, so that effects repeat them.
    pub fn narrow_labels(&mut self) {
        let all = self.algebra.universe().labels;
        let chosen = (0..=self.up_to(all.len())).filter_map(|_| self.pick(&all)).collect_vec();
        let is_chosen = |part: &Term| part.kind() != Kind::Lab || chosen.contains(part);
        let kept = self.templates.iter().filter(|template| template.args.iter().all(is_chosen));
        self.palette = kept.cloned().collect();
    }

    /// An effect of this size, or a smaller one where the constructors allow none.
    pub fn effect(&mut self, size: usize) -> Term {
        let algebra = self.algebra;
        let fits = |template: &&Term| match template.arity() {
            0 => algebra.weight(template) == size,
            _ if algebra.is_concat(template) => size >= 2,
            _ => algebra.weight(template) <= size,
        };
        let mut fitting = self.palette.iter().filter(fits).cloned().collect_vec();
        // One `concat` stands against a template for each label of every other constructor.
        if fitting.iter().any(|it| algebra.is_concat(it)) && !self.one_in(3) {
            fitting.retain(|it| algebra.is_concat(it));
        }
        let Some(template) = self.pick(&fitting) else { return algebra.empty.clone() };
        let least = usize::from(algebra.is_concat(&template));
        let mut sizes = vec![least; template.arity()];
        for _ in algebra.weight(&template) + least * sizes.len()..size {
            let place = self.up_to(sizes.len() - 1);
            sizes[place] += 1;
        }
        template.fill(&sizes.into_iter().map(|size| self.effect(size)).collect_vec())
    }

    /// The place of one of the [parts](Term::parts) of `effect`, and that part.
    pub fn part<'t>(&mut self, effect: &'t Term) -> (usize, &'t Term) {
        let parts = effect.parts();
        let place = self.up_to(parts.len() - 1);
        (place, parts[place])
    }

    /// `effect` with one slip in it.
    pub fn edited(&mut self, effect: &Term) -> Option<Term> {
        let (place, part) = self.part(effect);
        let new = match self.up_to(5) {
            0 => return self.with_two_swapped(effect),
            1 => return self.with_other_tail(effect),
            2 => self.with_entry_of(effect, part)?,
            3 => self.pick(&part.effects().collect_vec()).unwrap_or(&self.algebra.empty).clone(),
            4 => self.with_root_like(part, are_namesakes)?,
            _ => self.with_root_like(part, |new, old| new.arity() == old.arity())?,
        };
        Some(with_part(effect, place, &new))
    }

    fn with_two_swapped(&mut self, effect: &Term) -> Option<Term> {
        let parts = effect.parts();
        let differ = |&(one, other): &(usize, usize)| {
            parts[one].arity() == parts[other].arity()
                && parts[one].template() != parts[other].template()
        };
        let pairs = (0..parts.len()).tuple_combinations().filter(differ).collect_vec();
        let (one, other) = self.pick(&pairs)?;
        let half = with_part(effect, one, &with_root(parts[one], parts[other]));
        Some(with_part(&half, other, &with_root(parts[other], parts[one])))
    }

    fn with_other_tail(&mut self, effect: &Term) -> Option<Term> {
        let parts = effect.parts();
        let tail = self.with_root_like(parts.last()?, |new, _| new.args.is_empty())?;
        Some(with_part(effect, parts.len() - 1, &tail))
    }

    /// `part` with a label or a variable of `effect` once more in front.
    fn with_entry_of(&mut self, effect: &Term, part: &Term) -> Option<Term> {
        let algebra = self.algebra;
        let labels = algebra.places(effect).filter(|it| it.kind() == Kind::Lab);
        let variables = effect.parts().into_iter().filter(|it| it.is_variable()).cloned();
        let entries = labels.map(|label| algebra.single(label)).chain(variables).collect_vec();
        algebra.concat(&self.pick(&entries)?, part).ok()?
    }

    /// `part` under another template, which `is_like` its own.
    fn with_root_like(&mut self, part: &Term, is_like: fn(&Term, &Term) -> bool) -> Option<Term> {
        let old = part.template();
        let others = self.templates.iter().filter(|&new| *new != old && is_like(new, &old));
        let others = others.cloned().collect_vec();
        Some(with_root(part, &self.pick(&others)?))
    }
}

/// Whether two templates differ only in the arguments of their labels.
fn are_namesakes(one: &Term, other: &Term) -> bool {
    one.head == other.head && one.args.iter().zip(&*other.args).all(|(a, b)| a.head == b.head)
}

/// The effects in `part`, under the outermost operation of `root`.
fn with_root(part: &Term, root: &Term) -> Term {
    root.template().fill(&part.effects().cloned().collect_vec())
}

/// `effect` with `new` at this place among its [parts](Term::parts).
pub(super) fn with_part(effect: &Term, place: usize, new: &Term) -> Term {
    if place == 0 {
        return new.clone();
    }
    let mut next = 1;
    effect.map(|argument| {
        let count = if argument.kind() == Kind::Eff { argument.parts().len() } else { 0 };
        let places = next..next + count;
        next = places.end;
        match places.contains(&place) {
            true => with_part(argument, place - places.start, new),
            false => argument.clone(),
        }
    })
}
