//! Small monoids that a person can follow, the ways an operator can act in them, and their words.

use eacheck_algebra::{Algebra, Kind, Signature, Term};
use eacheck_evidence::{Element, Tables};
use itertools::Itertools;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scale {
    /// A sum that stops at this number.
    UpTo(Element),
    Modulo(Element),
    /// The first of two sorts of generator to occur.
    First,
    Last,
}

/// A monoid whose element 0 is neutral.
#[derive(Clone, Copy)]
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
    /// It hides its arguments.
    Only(Element),
    Negate,
}

impl Measure {
    /// Those that count up to `most`, with the fewest elements first.
    pub fn all(most: Element) -> Vec<Measure> {
        let counts = (1..=most).flat_map(|number| [Scale::UpTo(number), Scale::Modulo(number + 1)]);
        let scales = counts.chain([Scale::First, Scale::Last]).cartesian_product([false, true]);
        let all = scales.filter(|it| !matches!(it, (Scale::UpTo(_), true)));
        all.map(|(scale, absorbs)| Measure { scale, absorbs })
            .sorted_by_key(|it| it.size())
            .collect()
    }

    pub fn size(self) -> Element {
        Element::from(self.absorbs)
            + match self.scale {
                Scale::UpTo(cap) => cap + 1,
                Scale::Modulo(modulus) => modulus,
                Scale::First | Scale::Last => 3,
            }
    }

    fn is_absorbing(self, element: Element) -> bool {
        self.absorbs && element + 1 == self.size()
    }

    fn combine(self, left: Element, right: Element) -> Element {
        match self.scale {
            _ if self.is_absorbing(left) || self.is_absorbing(right) => self.size() - 1,
            Scale::UpTo(cap) => cap.min(left + right),
            Scale::Modulo(modulus) => (left + right) % modulus,
            Scale::First => {
                if left == 0 {
                    right
                } else {
                    left
                }
            }
            Scale::Last => {
                if right == 0 {
                    left
                } else {
                    right
                }
            }
        }
    }

    /// What to try for an operator, the least conspicuous first.
    pub fn actions(self, arity: usize) -> Vec<Action> {
        let last = self.size() - 1;
        let values = [0, 1, last, 2, last - Element::from(self.absorbs)]
            .into_iter()
            .filter(|&it| it <= last)
            .unique();
        let mut actions = values.clone().map(Action::Before).collect_vec();
        if arity > 0 {
            let is_ordered = matches!(self.scale, Scale::First | Scale::Last);
            actions.extend(values.clone().skip(1).filter(|_| is_ordered).map(Action::After));
            actions.extend(values.map(Action::Only));
            actions.extend(
                (arity == 1 && matches!(self.scale, Scale::Modulo(3..))).then_some(Action::Negate),
            );
        }
        actions
    }

    pub fn table(self, action: Action, arity: usize) -> Vec<Element> {
        let value = |args: Vec<Element>| {
            let inside = args.into_iter().fold(0, |sum, arg| self.combine(sum, arg));
            match (action, self.scale) {
                (Action::Before(own), _) => self.combine(own, inside),
                (Action::After(own), _) => self.combine(inside, own),
                (Action::Only(own), _) => own,
                (Action::Negate, Scale::Modulo(modulus)) if inside < modulus => {
                    (modulus - inside) % modulus
                }
                (Action::Negate, _) => inside,
            }
        };
        std::iter::repeat_n(0..self.size(), arity).multi_cartesian_product().map(value).collect()
    }
}

/// An action for each operator, under which all rules hold.
pub(super) struct Assignment {
    pub measure: Measure,
    pub actions: Vec<Action>,
    pub tables: Tables,
}

impl Assignment {
    /// What is measured, as a noun phrase, and a name for each element.
    pub fn describe(&self, algebra: &Algebra, signature: &Signature) -> (String, Vec<String>) {
        let Measure { scale, absorbs } = self.measure;
        let named = |wanted: &dyn Fn(Action) -> bool| {
            let shapes =
                signature.shapes.iter().zip(&self.actions).filter(|(_, action)| wanted(**action));
            shapes.map(|(shape, _)| generator_name(algebra, shape)).collect_vec()
        };
        let worth = |value| {
            named(&|it| {
                [Action::Before(value), Action::After(value), Action::Only(value)].contains(&it)
            })
        };
        let ordinary = self.measure.size() - Element::from(absorbs);
        let weights = (1..ordinary).filter(|&it| !worth(it).is_empty()).map(|it| match it {
            1 => worth(it).join(", "),
            _ => format!("{it} for each of {}", worth(it).join(", ")),
        });
        let weights = weights.collect_vec().join(" plus ");
        let numbers = || (0..ordinary).map(|it| it.to_string()).collect_vec();
        let (mut measure, mut elements) = match scale {
            Scale::UpTo(1) => (
                format!("whether an effect contains {}", worth(1).join(" or ")),
                vec!["no".into(), "yes".into()],
            ),
            Scale::UpTo(cap) => {
                (format!("the total number of {weights} (counted up to {cap})"), numbers())
            }
            Scale::Modulo(modulus) => {
                (format!("the total number of {weights} (modulo {modulus})"), numbers())
            }
            Scale::First | Scale::Last => {
                let [one, other] = [1, 2].map(|it| match &worth(it)[..] {
                    [] => "nothing else".into(),
                    [only] => only.clone(),
                    several => format!("any of ({})", several.join(", ")),
                });
                let end = if scale == Scale::First { "first" } else { "last" };
                (
                    format!("whether {one} or {other} comes {end}"),
                    vec!["neither".into(), one, other],
                )
            }
        };
        let mut mention = |names: Vec<String>, clause: &str| {
            if !names.is_empty() {
                measure += &format!(", where {} {clause}", names.join(" or "));
            }
        };
        mention(named(&|it| matches!(it, Action::Only(_))), "hides its arguments");
        mention(named(&|it| matches!(it, Action::After(_))), "comes after its arguments");
        mention(named(&|it| it == Action::Negate), "negates");
        if absorbs {
            mention(worth(ordinary), "overrides all");
            elements.push("overridden".into());
        }
        (measure, elements)
    }
}

/// A shape of `single` goes by its label alone.
fn generator_name(algebra: &Algebra, shape: &Term) -> String {
    let label = shape.args.iter().filter(|arg| arg.kind() == Kind::Lab).exactly_one().ok();
    algebra.show(label.filter(|it| algebra.single(it).shape() == *shape).unwrap_or(shape))
}
