//! Models that can be said in words: small monoids that a person can follow, and the ways in which
//! an operator can act in them.

use crate::query::Query;
use crate::theory::Tables;
use eacheck_algebra::{Algebra, Kind, Signature, Term};
use eacheck_evidence::Element;
use itertools::Itertools;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Scale {
    /// A sum that stops at this number.
    UpTo(Element),
    Modulo(Element),
    /// The first of two sorts of generator to occur.
    First,
    Last,
}

/// A monoid whose element 0 is neutral.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Measure {
    scale: Scale,
    /// Whether a last element overrides all others.
    absorbs: bool,
}

/// What an operator does with its own value and those of its arguments.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Action {
    Before(Element),
    After(Element),
    /// What is inside does not count.
    Only(Element),
    Negate,
    /// The least of its arguments, as with an intersection.
    Least,
    /// The argument at this place, and no other.
    Keeps(usize),
}

impl Measure {
    /// Those with this many elements, the plainest first.
    pub fn of_size(size: usize) -> impl Iterator<Item = Measure> {
        let last = size as Element - 1;
        let measures = [
            (Scale::UpTo(last), false),
            (Scale::Modulo(last + 1), false),
            (Scale::First, false),
            (Scale::Last, false),
            (Scale::Modulo(last.max(2)), true),
            (Scale::First, true),
            (Scale::Last, true),
        ];
        let measures = measures.into_iter().map(|(scale, absorbs)| Measure { scale, absorbs });
        measures.filter(move |measure| measure.size() == size)
    }

    pub fn size(self) -> usize {
        self.elements() as usize
    }

    fn elements(self) -> Element {
        Element::from(self.absorbs)
            + match self.scale {
                Scale::UpTo(cap) => cap + 1,
                Scale::Modulo(modulus) => modulus,
                Scale::First | Scale::Last => 3,
            }
    }

    fn is_absorbing(self, element: Element) -> bool {
        self.absorbs && element + 1 == self.elements()
    }

    fn combine(self, left: Element, right: Element) -> Element {
        match self.scale {
            _ if self.is_absorbing(left) || self.is_absorbing(right) => self.elements() - 1,
            Scale::UpTo(cap) => cap.min(left + right),
            Scale::Modulo(modulus) => (left + right) % modulus,
            Scale::First if left == 0 => right,
            Scale::Last if right != 0 => right,
            Scale::First | Scale::Last => left,
        }
    }

    /// What to try for an operator, the least conspicuous first.
    pub fn actions(self, arity: usize) -> Vec<Action> {
        let values = 0..self.elements();
        let mut actions = values.clone().map(Action::Before).collect_vec();
        match (self.scale, arity) {
            (_, 0) => return actions,
            (Scale::First | Scale::Last, _) => {
                actions.extend(values.clone().skip(1).map(Action::After))
            }
            (Scale::UpTo(1) | Scale::Modulo(3..), 1) => actions.push(Action::Negate),
            (Scale::UpTo(_), 2..) => actions.push(Action::Least),
            _ => {}
        }
        actions.extend((0..arity).filter(|_| arity > 1).map(Action::Keeps));
        actions.extend(values.map(Action::Only));
        actions
    }

    pub fn table(self, action: Action, arity: usize) -> Vec<Element> {
        let value = |args: Vec<Element>| {
            let inside = args.iter().fold(0, |sum, &arg| self.combine(sum, arg));
            match (action, self.scale) {
                (Action::Before(own), _) => self.combine(own, inside),
                (Action::After(own), _) => self.combine(inside, own),
                (Action::Only(own), _) => own,
                (Action::Least, _) => args.iter().copied().min().unwrap_or(0),
                (Action::Keeps(place), _) => args[place],
                (Action::Negate, Scale::UpTo(cap)) => cap - inside,
                (Action::Negate, Scale::Modulo(modulus)) if inside < modulus => {
                    (modulus - inside) % modulus
                }
                (Action::Negate, _) => inside,
            }
        };
        let rows = std::iter::repeat_n(0..self.elements(), arity).multi_cartesian_product();
        rows.map(value).collect()
    }
}

/// A model as an action for each operator.
pub(super) struct Actions {
    pub measure: Measure,
    pub actions: Vec<Action>,
}

impl Actions {
    pub fn tables(&self, signature: &Signature) -> Tables {
        let table = |(&action, &arity)| self.measure.table(action, arity);
        let operations = self.actions.iter().zip(&signature.arities).map(table).collect();
        Tables { size: self.measure.size(), operations }
    }

    /// What is measured, as a noun phrase, and a name for each element. There is none unless each
    /// operator just adds to the measure.
    pub fn describe(&self, query: &Query, signature: &Signature) -> Option<(String, Vec<String>)> {
        if self.measure.absorbs || !self.actions.iter().all(|it| matches!(it, Action::Before(_))) {
            return None;
        }
        // A universe may have variables that the reader has met neither in the scope nor here.
        let (algebra, mut met) = (query.algebra, query.algebra.universe());
        query.terms().for_each(|term| _ = met.admit(term));
        let met = met.members().flat_map(Term::variables).collect_vec();
        let worth = |own| {
            let templates = signature.templates.iter().zip(&self.actions);
            let templates = templates.filter(|(_, action)| **action == Action::Before(own));
            let is_met =
                |template: &&Term| template.variables().iter().all(|one| met.contains(one));
            let (known, others): (Vec<_>, Vec<_>) =
                templates.map(|(template, _)| template).partition(is_met);
            let others = match (&known[..], &others[..]) {
                (_, []) => None,
                ([], _) => Some("some other variables".into()),
                _ => Some("the like with other variables".into()),
            };
            known
                .into_iter()
                .map(|template| generator_name(algebra, template))
                .chain(others)
                .collect_vec()
        };
        self.measure.describe(&worth)
    }
}

impl Measure {
    /// Its phrase and the names of its elements, given the generators that have each value.
    fn describe(self, worth: &dyn Fn(Element) -> Vec<String>) -> Option<(String, Vec<String>)> {
        let count = |how: String| {
            let numbers = (0..self.elements()).map(|number| number.to_string()).collect();
            let is_plain = (2..self.elements()).all(|value| worth(value).is_empty());
            is_plain
                .then(|| (format!("the total number of {} ({how})", worth(1).join(", ")), numbers))
        };
        let order = |end: &str| {
            let [one, other] = [1, 2].map(|value| match &worth(value)[..] {
                [] => None,
                [only] => Some(only.clone()),
                several => Some(format!("any of ({})", several.join(", "))),
            });
            let (one, other) = one.zip(other)?;
            Some((
                format!("whether {one} or {other} comes {end}"),
                vec!["neither".into(), one, other],
            ))
        };
        match self.scale {
            Scale::UpTo(1) => {
                let phrase = format!("whether an effect contains {}", worth(1).join(" or "));
                Some((phrase, vec!["no".into(), "yes".into()]))
            }
            Scale::UpTo(cap) => count(format!("counted up to {cap}")),
            Scale::Modulo(modulus) => count(format!("modulo {modulus}")),
            Scale::First => order("first"),
            Scale::Last => order("last"),
        }
    }
}

/// A template of `single` goes by its label alone.
fn generator_name(algebra: &Algebra, template: &Term) -> String {
    let label = template.args.iter().filter(|arg| arg.kind() == Kind::Lab).exactly_one().ok();
    algebra.show(
        label.filter(|label| algebra.single(label).template() == *template).unwrap_or(template),
    )
}
