//! What a file makes of the one that it extends.

use eacheck_algebra::compile::{Body, Text};
use eacheck_algebra::{Diagnostics, Problem, plain_key, spelling};
use std::collections::HashMap;

/// Lays `child` over what it inherits.
pub(crate) fn extend(body: &mut Body, child: Body, errors: &mut Diagnostics) {
    let inherited = places(&body.constructors, spelling);
    for (name, kind) in child.constructors {
        match inherited.get(&spelling(&name.value)) {
            Some(&place) => body.constructors[place] = (name, kind),
            None => body.constructors.push((name, kind)),
        }
    }
    extend_rules(body, child.rules, errors);
    body.empty = child.empty.or(body.empty.take());
    body.single = child.single.or(body.single.take());
    body.concat = child.concat.or(body.concat.take());
    body.size = child.size.or(body.size);
    body.labels = child.labels.or(body.labels.take());
    body.effect_variables = child.effect_variables.or(body.effect_variables);
    body.label_variables = child.label_variables.or(body.label_variables);
    body.variables.extend(child.variables);
    body.sublabels = child.sublabels.or(body.sublabels.take());
    body.closed = child.closed.or(body.closed);
    body.is_incomplete |= child.is_incomplete;
}

fn extend_rules(body: &mut Body, rules: Vec<(Text, Option<Text>)>, errors: &mut Diagnostics) {
    let mut exact = places(&body.rules, str::to_owned);
    let mut similar = places(&body.rules, plain_key);
    let count = body.rules.len();
    for (name, rule) in rules {
        let alike = similar.remove(&plain_key(&name.value));
        match exact.remove(&name.value).or(alike) {
            Some(place) => body.rules[place] = (name, rule),
            None if rule.is_some() => body.rules.push((name, rule)),
            None => {
                let inherited = body.rules[..count].iter().map(|(name, _)| &*name.value);
                let message = format!("there is no inherited rule `{}` to drop", name.value);
                let problem = Problem::new(message, 0..name.value.len());
                errors.0.push(name.place(problem.suggest(&name.value, inherited.take(100))));
            }
        }
    }
    body.rules.retain(|(_, rule)| rule.is_some());
}

fn places<T>(entries: &[(Text, T)], key: impl Fn(&str) -> String) -> HashMap<String, usize> {
    entries.iter().enumerate().map(|(place, (name, _))| (key(&name.value), place)).collect()
}
