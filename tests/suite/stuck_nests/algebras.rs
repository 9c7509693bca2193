//! Random algebras: a sound base, and a few rules that may or may not spoil it.
//!
//! A letter fixes a variable's kind: `L M` are labels, `l m` names, `S T` lists of arguments,
//! `X Y` types, and `a b c` effects.

use fastrand::Rng;
use itertools::Itertools;

pub struct Algebra {
    pub rows: bool,
    pub operators: Vec<Operator>,
    /// Empty if `concat` is the constructor `join`.
    pub cases: Vec<String>,
    pub rules: Vec<String>,
    pub labels: Vec<&'static str>,
    /// Pairs of a child and its parent.
    pub sublabels: &'static [[&'static str; 2]],
    /// What the language lacks, in the words of a claim's `assumes`.
    pub limits: Vec<&'static str>,
}

/// A name, a kind and a pattern.
pub type Operator = [&'static str; 3];

const OPERATORS: [Operator; 5] = [
    ["top", "Eff", "top"],
    ["wrap", "Eff -> Eff", "wrap(a)"],
    ["mask", "Lab, Eff -> Eff", "mask(L, a)"],
    ["at", "Typ, Eff -> Eff", "at(X, a)"],
    ["meet", "Eff, Eff -> Eff", "meet(a, b)"],
];

const LIMITS: [(&str, &str); 4] = [
    ("no label polymorphism", "label-variables = 0"),
    ("no effect polymorphism", "effect-variables = 0"),
    ("no type polymorphism", "variables = { Typ = 0 }"),
    ("closed scope", "closed = true"),
];

const MONOID: [&str; 3] =
    ["join(nil, a) ~ a", "join(a, nil) ~ a", "join(join(a, b), c) ~ join(a, join(b, c))"];

const APPEND: [&str; 3] =
    ["concat(nil, b) = b", "concat(row(L, a), b) = row(L, concat(a, b))", "concat(a, nil) = a"];

const DISJOINT: [&str; 4] = [
    "concat(nil, b) = b",
    "concat(a, nil) = a",
    "concat(row(L, row(M, a)), b) = concat(row(L, nil), concat(row(M, a), b))",
    "concat(row($1, nil), row($2, b)) = row($2, concat(row($1, nil), b))",
];

// `$1` and `$2` stand for patterns of labels, and `row` for a label before an effect in any base.
const SWAP: &str = "row($1, row($2, a)) ~ row($2, row($1, a))";

const LABEL_RULES: [&str; 7] = [
    SWAP,
    "row($1, row($2, a)) ~ row($1, a)",
    "row($1, row($2, a)) ~ row($2, a)",
    "row($1, row($1, a)) ~ row($1, a)",
    "row($1, row($2, a)) ~ row($1, row($1, a))",
    "row($1, a) ~ row($2, a)",
    "row($1, a) ~ a",
];

const OPERATOR_RULES: [&str; 16] = [
    "row($1, top) ~ top",
    "row($1, top) ~ row($2, top)",
    "wrap(a) ~ a",
    "wrap(a) ~ nil",
    "wrap(wrap(a)) ~ wrap(a)",
    "wrap(row($1, a)) ~ row($1, wrap(a))",
    "wrap(row($1, a)) ~ wrap(a)",
    "mask($1, row($2, a)) ~ a",
    "mask($1, row($2, a)) ~ row($2, mask($1, a))",
    "mask($1, a) ~ row($2, a)",
    "mask($1, nil) ~ nil",
    "at(X, a) ~ a",
    "at(X, a) ~ row(Writer X, a)",
    "meet(a, b) ~ a",
    "meet(a, b) ~ meet(b, a)",
    "meet(a, a) ~ a",
];

/// Rules that are harmless just if the language lacks something.
const FRAGILE: [&str; 9] = [
    "row(L, a) ~ a if variable(L)",
    "row(L, a) ~ a if L != Exc and L != Writer Int and L != Writer Bool",
    "row(L, a) ~ row(M, a) if variable(L) and variable(M)",
    "row(L, row(M, a)) ~ row(L, a) if variable(a)",
    "row(Writer S, a) ~ row(Writer T, a) if variable(S)",
    "row(Writer (List X), a) ~ row(Writer X, a)",
    "row(Exc S, a) ~ row(Exc T, a)",
    "row(l S, a) ~ row(m S, a) if l = Exc and m = Writer",
    "row(l S, row(l T, a)) ~ row(l T, row(l S, a)) if variable(T)",
];

/// Each guard is used only where the rule has its variables.
const GUARDS: [&str; 26] = [
    "L = M",
    "L != M",
    "L <: M",
    "not L <: M",
    "not M <: L",
    "L = Exc",
    "L != Exc",
    "variable(L)",
    "not variable(L)",
    "variable(M)",
    "l = m",
    "l != m",
    "l <: m",
    "not l <: m",
    "l = Exc",
    "l != Writer",
    "l S != m T",
    "l S <: m T",
    "S = T",
    "S != T",
    "S != Int",
    "variable(S)",
    "X != Y",
    "variable(X)",
    "variable(a)",
    "not variable(a)",
];

const PATTERNS: [[&str; 2]; 12] = [
    ["L", "M"],
    ["L", "M"],
    ["L", "L"],
    ["l S", "m T"],
    ["l S", "m T"],
    ["l S", "l T"],
    ["l S", "m S"],
    ["L", "Exc"],
    ["Exc S", "Exc T"],
    ["Writer S", "Writer T"],
    ["Writer (List X)", "Writer X"],
    ["l X Y", "l Y X"],
];

const ORDERS: [&[[&str; 2]]; 3] =
    [&[["Exc", "Choice"]], &[["Writer", "State"]], &[["Io", "Exc"], ["Exc", "Choice"]]];

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphabetic())
}

fn guarded(rng: &mut Rng, template: &str, [first, second]: [&str; 2]) -> String {
    let equation = template.replace("$1", first).replace("$2", second);
    let fits = |guard: &&str| words(guard).all(|w| w.len() != 1 || words(&equation).contains(&w));
    let fitting = GUARDS.into_iter().filter(fits);
    let count = pick(rng, &[0, 1, 1, 1, 2]);
    match rng.choose_multiple(fitting, count).join(" and ") {
        guards if guards.is_empty() => equation,
        guards => format!("{equation} if {guards}"),
    }
}

fn random_rule(rng: &mut Rng) -> String {
    let templates: &[&str] = if rng.u8(..3) == 0 { &OPERATOR_RULES } else { &LABEL_RULES };
    let (template, patterns) = (pick(rng, templates), pick(rng, &PATTERNS));
    guarded(rng, template, patterns)
}

fn random_rules(rng: &mut Rng) -> Vec<String> {
    let mut rules =
        vec![if rng.u8(..4) == 0 { pick(rng, &FRAGILE).into() } else { random_rule(rng) }];
    match rng.u8(..6) {
        0 => rules.push(random_rule(rng)),
        1 => rules.push(swap("")),
        2 => rules.push(swap(" if l != m")),
        3 => rules.push(swap(" if not l <: m and not m <: l")),
        _ => {}
    }
    rules
}

fn swap(guard: &str) -> String {
    SWAP.replace("$1", "l S").replace("$2", "m T") + guard
}

fn monoid_rules(rng: &mut Rng) -> Vec<String> {
    random_rules(rng).iter().map(|rule| with_join(rule)).chain(MONOID.map(String::from)).collect()
}

/// Few rules, since most would make a clash depend on how an effect is written.
fn disjoint_rules(rng: &mut Rng) -> Vec<String> {
    let renaming = rng.bool().then(|| guarded(rng, "row($1, a) ~ row($2, a)", ["l S", "l T"]));
    renaming.into_iter().chain([swap("")]).collect()
}

fn disjoint_cases(rng: &mut Rng) -> Vec<String> {
    let guard = pick(rng, &["l != m", "l != m", "l S != m T"]);
    let mut cases = DISJOINT.map(|case| case.replace("$1", "l S").replace("$2", "m T")).to_vec();
    cases[3] += &format!(" if {guard}");
    cases
}

/// Writes each `row(L, a)` as `join(one(L), a)`.
fn with_join(rule: &str) -> String {
    let mut pieces = rule.split("row(");
    let start = pieces.next().unwrap().to_string();
    pieces.fold(start, |text, piece| text + "join(one(" + &piece.replacen(',', "),", 1))
}

impl Algebra {
    pub fn random(rng: &mut Rng) -> Algebra {
        let (cases, rules) = match rng.u8(..10) {
            0 => (disjoint_cases(rng), disjoint_rules(rng)),
            1 | 2 => (APPEND.map(String::from).to_vec(), random_rules(rng)),
            _ => (vec![], monoid_rules(rng)),
        };
        let rows = !cases.is_empty();
        let used = |[name, ..]: &Operator| rules.iter().any(|rule| words(rule).contains(name));
        let operators = OPERATORS.into_iter().filter(used).collect();
        let sublabels = if rng.u8(..4) == 0 { pick(rng, &ORDERS) } else { &[] };
        let mut labels = vec!["Exc", "Writer Int", "Writer Bool"];
        match sublabels.first() {
            Some(["Exc", _]) => labels.push("Choice"),
            Some(["Io", _]) => labels.extend(["Io", "Choice"]),
            Some(["Writer", _]) => labels.extend(["State Int", "State Bool"]),
            _ if rng.u8(..6) == 0 => labels.push("Pair Int Bool"),
            _ => {}
        }
        let limits = LIMITS.iter().map(|(limit, _)| *limit).filter(|_| rng.u8(..3) == 0).collect();
        Algebra { rows, operators, cases, rules, labels, sublabels, limits }
    }

    pub fn file(&self) -> String {
        let (base, single, concat) = if self.rows {
            ("row = 'Lab, Eff -> Eff'", "row(_, nil)", format!("{:?}", self.cases))
        } else {
            ("one = 'Lab -> Eff'\njoin = 'Eff, Eff -> Eff'", "one(_)", "'join'".into())
        };
        let mut lines = vec![format!("[constructors]\nnil = 'Eff'\n{base}")];
        lines.extend(self.operators.iter().map(|[name, kind, _]| format!("{name} = '{kind}'")));
        lines.push(format!("[algebra]\nempty = 'nil'\nsingle = '{single}'\nconcat = {concat}"));
        lines.push("[rules]".into());
        lines.extend(self.rules.iter().enumerate().map(|(i, rule)| format!("r{i} = '{rule}'")));
        let order = self.sublabels.iter().map(|pair| pair.join(" <: ")).collect_vec();
        lines.push(format!("[scope]\nlabels = {:?}\nsublabels = {order:?}", self.labels));
        if !self.limits.contains(&"no effect polymorphism") {
            // One stands for any number, and is quicker to check.
            lines.push("effect-variables = 1".into());
        }
        let limits = LIMITS.iter().filter(|(limit, _)| self.limits.contains(limit));
        lines.extend(limits.map(|(_, line)| line.to_string()));
        lines.join("\n")
    }
}
