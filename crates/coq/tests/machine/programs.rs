//! Small programs, each as source text and as an `expr` of Coq. They need not be well typed.
//! Operands are values, as the calculus has them, so the steps of the two can be compared.

use itertools::Itertools;

pub const DECLARATIONS: &str = "
type A
type B
type Box a
type Pair a b
effect Exc { raise : Unit => Unit }
effect Low <: Exc
effect Lowest <: Low
effect State a { get : Unit => a, put : a => Unit }
effect Cell <: State
effect Choice { pick : forall a. forall b. a => b }
";

/// In Coq each goes by its place, here and in `LABELS`.
pub const TYPES: [(&str, usize); 4] = [("A", 0), ("B", 0), ("Box", 1), ("Pair", 2)];
pub const SUBLABELS: &str = "[(1, 0); (2, 0); (2, 1); (4, 3)]";

/// Each operation has a name and a number of binders.
type Operations = &'static [(&'static str, usize)];

const RAISE: Operations = &[("raise", 0)];
const STATE: Operations = &[("get", 0), ("put", 0)];
const LABELS: [(&str, usize, Operations); 6] = [
    ("Exc", 0, RAISE),
    ("Low", 0, RAISE),
    ("Lowest", 0, RAISE),
    ("State", 1, STATE),
    ("Cell", 1, STATE),
    ("Choice", 0, &[("pick", 2)]),
];

/// The labels that a program picks from. Few, so that its calls meet its handlers.
const PALETTES: [&[usize]; 6] = [&[0], &[0, 1, 2], &[3], &[3, 4], &[3, 5], &[0, 3, 5]];

pub struct Text {
    pub source: String,
    /// Its handlers have the depth `how`.
    pub coq: String,
}

/// One text for each language, from two formats with the same parts.
macro_rules! text {
    ($source:literal, $coq:literal $(, $part:ident)*) => {
        Text {
            source: format!($source $(, $part = $part.source)*),
            coq: format!($coq $(, $part = $part.coq)*),
        }
    };
}

/// What a name is likely to hold.
#[derive(Clone, Copy, PartialEq)]
enum Holds {
    Data,
    Function,
}

pub struct Generator {
    state: u64,
    palette: &'static [usize],
    /// The innermost last, in both.
    names: Vec<(usize, Holds)>,
    kinds: Vec<&'static str>,
}

impl Generator {
    pub fn program(seed: u64) -> Text {
        let palette = PALETTES[seed as usize % PALETTES.len()];
        let mut generator = Generator { state: seed, palette, names: vec![], kinds: vec![] };
        let frames = generator.below(6);
        generator.nest(frames)
    }

    /// SplitMix64.
    fn below(&mut self, count: usize) -> usize {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ (self.state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % count as u64) as usize
    }

    fn pick<T: Copy>(&mut self, all: &[T]) -> Option<T> {
        (!all.is_empty()).then(|| all[self.below(all.len())])
    }

    fn nest(&mut self, frames: usize) -> Text {
        match (frames, self.below(5)) {
            (0, _) => self.expression(3),
            (_, 0) => self.lift(|this| this.nest(frames - 1)),
            _ => self.handle(1, |this| this.nest(frames - 1)),
        }
    }

    fn expression(&mut self, depth: usize) -> Text {
        let Some(less) = depth.checked_sub(1) else { return self.leaf() };
        match self.below(10) {
            0..=3 => self.sequence(less),
            4 => self.handle(less.min(1), |this| this.expression(less)),
            5 => self.lift(|this| this.expression(less)),
            6 => self.function(less),
            7 => self.forall(less),
            8 => self.match_(less),
            _ => self.leaf(),
        }
    }

    fn leaf(&mut self) -> Text {
        let (choice, v) = (self.below(5), self.value(2));
        match (choice, self.name(Holds::Function)) {
            (0, _) => v,
            (1..=3, Some(f)) => text!("({f} {v})", "(App {f} {v})", f, v),
            _ => {
                let f = self.operation();
                text!("({f} {v})", "(App {f} {v})", f, v)
            }
        }
    }

    /// Distinct new names, which may hide others, and what `inside` makes with them.
    fn with_names(
        &mut self,
        holds: &[Holds],
        inside: impl FnOnce(&mut Self) -> Text,
    ) -> (Vec<usize>, Text) {
        let (outer, first) = (self.names.len(), self.below(5));
        let names = (first..first + holds.len()).collect_vec();
        self.names.extend(names.iter().copied().zip(holds.iter().copied()));
        let text = inside(self);
        self.names.truncate(outer);
        (names, text)
    }

    fn name(&mut self, holds: Holds) -> Option<Text> {
        let visible = self.names.iter().rev().unique_by(|it| it.0);
        let fitting = visible.filter(|it| it.1 == holds).map(|it| it.0).collect_vec();
        self.pick(&fitting).map(|x| text!("x{x}", "(Name {x})"))
    }

    fn sequence(&mut self, depth: usize) -> Text {
        let first = self.expression(depth);
        let (names, then) = self.with_names(&[Holds::Data], |this| this.expression(depth));
        let x = names[0];
        text!("(let x{x} = {first} in {then})", "(Let {x} {first} {then})", first, then)
    }

    /// A function that may call itself, bound for an expression that may call it.
    fn function(&mut self, depth: usize) -> Text {
        let holds = [Holds::Function, Holds::Data];
        let (names, body) = self.with_names(&holds, |this| this.expression(depth));
        let (f, x) = (names[0], names[1]);
        let it = text!("rec x{f} (x{x} : A) : A = {body}", "(Fun {f} {x} {body})", body);
        let (names, then) = self.with_names(&[Holds::Function], |this| this.expression(depth));
        let g = names[0];
        text!("(let x{g} = ({it}) in {then})", "(Let {g} {it} {then})", it, then)
    }

    fn forall(&mut self, depth: usize) -> Text {
        let (kind, t) = (["Typ", "Lab"][self.below(2)], self.kinds.len());
        let it = if kind == "Typ" { self.type_(1) } else { self.label().0 };
        self.kinds.push(kind);
        let body = self.expression(depth + 1);
        self.kinds.pop();
        let all = text!("(forall (t{t} : {kind}). {body})", "(TFun {kind} {body})", body);
        text!("({all} @({it}))", "(TApp {all} {it})", all, it)
    }

    fn match_(&mut self, depth: usize) -> Text {
        let d = self.below(TYPES.len());
        let v = if self.below(3) == 0 { self.value(2) } else { self.construct(d, 1) };
        let holds = vec![Holds::Data; TYPES[d].1];
        let (names, body) = self.with_names(&holds, |this| this.expression(depth));
        let (name, xs) = (TYPES[d].0, names.iter().join("; "));
        let parts = names.iter().map(|x| format!("x{x}")).join(" ");
        text!(
            "(match {v} with {{ {name} {parts} -> {body} }})",
            "(Match {v} {d} [{xs}] {body})",
            v,
            body
        )
    }

    fn lift(&mut self, inside: impl FnOnce(&mut Self) -> Text) -> Text {
        let label = self.variable("Lab").unwrap_or_else(|| self.label().0);
        let body = inside(self);
        text!("(lift[{label}] {body})", "(Lifted {label} {body})", label, body)
    }

    fn handle(&mut self, depth: usize, inside: impl FnOnce(&mut Self) -> Text) -> Text {
        let ((label, operations), body) = (self.label(), inside(self));
        let (names, last) = self.with_names(&[Holds::Data], |this| this.value(1));
        let x = names[0];
        let last = text!("return x{x} -> {last}", "(Return {x} {last})", last);
        let h = operations.iter().rev().fold(last, |others, &it| self.clause(it, depth, others));
        text!(
            "(handle[{label}] {body} with {{ {h} }})",
            "(Handle how {label} {body} {h})",
            label,
            body,
            h
        )
    }

    fn clause(&mut self, (name, binders): (&str, usize), depth: usize, others: Text) -> Text {
        let outer = self.kinds.len();
        self.kinds.extend(vec!["Typ"; binders]);
        let (names, body) =
            self.with_names(&[Holds::Data, Holds::Function], |this| this.expression(depth));
        self.kinds.truncate(outer);
        // In Coq the first binder is the innermost.
        let ts = (outer..outer + binders).rev().map(|t| format!("t{t}")).join(" ");
        let (p, k, kinds) = (names[0], names[1], vec!["Typ"; binders].join("; "));
        text!(
            "{others}; {name} {ts} x{p} x{k} -> {body}",
            "(Clause [{kinds}] {p} {k} {body} {others})",
            others,
            body
        )
    }

    fn operation(&mut self) -> Text {
        let (label, operations) = self.label();
        let op = self.below(operations.len());
        let (name, binders) = operations[op];
        let types = (0..binders).map(|_| self.type_(1)).collect_vec();
        let instances = types.iter().map(|it| format!(" @({})", it.source)).join("");
        let types = coq_list(&types);
        text!("({name}[{label}]{instances})", "(Op {op} {label} {types})", label)
    }

    fn value(&mut self, depth: usize) -> Text {
        let holds = if self.below(6) == 0 { Holds::Function } else { Holds::Data };
        match self.name(holds) {
            Some(name) if self.below(3) > 0 => name,
            _ => {
                let d = self.below(if depth == 0 { 2 } else { TYPES.len() });
                self.construct(d, depth.saturating_sub(1))
            }
        }
    }

    fn construct(&mut self, d: usize, depth: usize) -> Text {
        let parts = (0..TYPES[d].1).map(|_| self.value(depth)).collect_vec();
        let (source, parts) = (applied(TYPES[d].0, &parts), coq_list(&parts));
        text!("({source})", "(Construct {d} {parts})")
    }

    /// More often than not, one of this kind that is in scope.
    fn variable(&mut self, kind: &str) -> Option<Text> {
        let places = self.kinds.iter().positions(|other| *other == kind).collect_vec();
        let t = self.pick(&places).filter(|_| self.below(3) > 0)?;
        let index = self.kinds.len() - 1 - t;
        Some(text!("t{t}", "(Var {kind} {index})"))
    }

    fn type_(&mut self, depth: usize) -> Text {
        self.variable("Typ").unwrap_or_else(|| {
            let d = [0, 0, 0, 0, 1, 2][self.below(5 + depth)];
            let parts = (0..TYPES[d].1).map(|_| self.type_(0)).collect_vec();
            let coq = format!("(Apply (Data {d}) {})", coq_list(&parts));
            Text { source: applied(TYPES[d].0, &parts), coq }
        })
    }

    fn label(&mut self) -> (Text, Operations) {
        let l = self.pick(self.palette).unwrap();
        let (name, arity, operations) = LABELS[l];
        let parts = (0..arity).map(|_| self.type_(1)).collect_vec();
        let coq = format!("(named {l} {})", coq_list(&parts));
        (Text { source: applied(name, &parts), coq }, operations)
    }
}

fn applied(name: &str, parts: &[Text]) -> String {
    [name.into()].into_iter().chain(parts.iter().map(|it| format!("({})", it.source))).join(" ")
}

fn coq_list(parts: &[Text]) -> String {
    format!("[{}]", parts.iter().map(|it| &it.coq).join("; "))
}
