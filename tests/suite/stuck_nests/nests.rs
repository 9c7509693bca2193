//! The search for a nest of handlers and lifts that has the empty effect and fails a call.

use super::facts::Facts;
use super::terms::Term;
use super::worlds::World;
use std::collections::{HashSet, VecDeque};

/// How many handlers that catch the call may be in force.
const DEPTH: usize = 3;

#[derive(Clone, Copy)]
pub struct Setting {
    pub lifts: bool,
    pub erased: bool,
}

/// A point inside a nest, as one call sees it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Point {
    allowed: usize,
    /// For each handler in force that catches the call, outermost first, whether it can serve it.
    handlers: Vec<bool>,
}

struct Search<'a> {
    world: &'a World<'a>,
    facts: &'a Facts,
    setting: Setting,
    call: &'a Term,
}

impl Search<'_> {
    fn catches(&self, label: &Term) -> bool {
        if self.setting.erased {
            self.world.below(self.call.name(), label.name())
        } else {
            self.world.below(self.call, label)
        }
    }

    /// The points inside one more subeffect step, handler or lift.
    fn inside(&self, point: &Point) -> Vec<Point> {
        let at = |allowed, handlers: &[bool]| Point { allowed, handlers: handlers.to_vec() };
        let splits = self.facts.splits.get(&point.allowed).into_iter().flatten();
        let mut next = vec![at(self.facts.empty, &point.handlers)];
        next.extend(splits.clone().map(|&(part, _)| at(part, &point.handlers)));
        for (label, &single) in self.world.labels.iter().zip(&self.facts.singles) {
            let (mut handled, mut lifted) = (point.handlers.clone(), point.handlers.clone());
            if self.catches(label) {
                handled.push(self.world.below(self.call, label));
                lifted.pop();
            }
            let bodies = self.facts.joins.get(&(single, point.allowed)).into_iter().flatten();
            next.extend(bodies.map(|&body| at(body, &handled)));
            let rests = splits.clone().filter(|(part, _)| self.setting.lifts && *part == single);
            next.extend(rests.map(|&(_, rest)| at(rest, &lifted)));
        }
        next
    }

    fn fails(&self, effect_of_call: usize) -> bool {
        let mut seen = HashSet::new();
        let mut queue = VecDeque::from([Point { allowed: self.facts.empty, handlers: vec![] }]);
        while let Some(point) = queue.pop_front() {
            if point.allowed == effect_of_call && point.handlers.last() != Some(&true) {
                return true;
            }
            if point.handlers.len() <= DEPTH && seen.insert(point.clone()) {
                queue.extend(self.inside(&point));
            }
        }
        false
    }
}

/// A label whose call some nest allows and does not serve.
pub fn stuck_call<'a>(world: &'a World, facts: &Facts, setting: Setting) -> Option<&'a Term> {
    let mut calls = world.labels.iter().zip(&facts.singles);
    let stuck = calls.find(|&(call, &effect)| Search { world, facts, setting, call }.fails(effect));
    stuck.map(|(call, _)| call)
}
