//! Programs of Eff, Links and Koka that are well typed by those languages' own rules, in which a
//! call has just the effect of its context.

use eacheck_translate::Language;
use fastrand::Rng;
use itertools::Itertools;

#[derive(Clone, PartialEq)]
enum Type {
    Unit,
    Int,
    Bool,
    Function(Box<Type>, Effect, Box<Type>),
}

#[derive(Clone, Default, PartialEq)]
struct Effect {
    /// Places in `LABELS`.
    labels: Vec<usize>,
    variable: Option<String>,
    /// The labels that the variable is known to lack. Links may handle only these.
    lacked: Vec<usize>,
}

/// The operations of each label, with their parameters and results. In Koka the first two labels
/// are one, at two types.
const LABELS: [&[(&str, Type, Type)]; 3] = [
    &[("ask", Type::Unit, Type::Int)],
    &[("flip", Type::Unit, Type::Bool)],
    &[("get", Type::Unit, Type::Int), ("put", Type::Int, Type::Unit)],
];

type Context = [(String, Type)];

pub struct SourceGenerator {
    rng: Rng,
    language: Language,
    names: usize,
}

impl SourceGenerator {
    pub fn new(language: Language, seed: u64) -> SourceGenerator {
        SourceGenerator { rng: Rng::with_seed(seed), language, names: 0 }
    }

    pub fn program(&mut self) -> String {
        let body = self.computation(&Type::Int, &Effect::default(), &[], 5);
        let all = self.effect(&Effect { labels: vec![0, 1, 2], ..Effect::default() });
        let state = "effect state { get : Unit -> Int, put : Int -> Unit }";
        match self.language {
            Language::Eff => {
                format!(
                    "effect a {{ ask : Unit -> Int }} effect f {{ flip : Unit -> Bool }} {state} {body}"
                )
            }
            Language::Links => format!(
                "effect a {{ ask }} effect f {{ flip }} effect state {{ get, put }}
                let types <- return fun (u : Unit) ! {all} -> return u in {body}"
            ),
            _ => format!("effect reader<a> {{ ask : Unit -> a }} {state} {body}"),
        }
    }

    fn fresh(&mut self) -> String {
        self.names += 1;
        format!("x{}", self.names)
    }

    fn is_koka(&self) -> bool {
        self.language == Language::Koka
    }

    fn operations(
        &self,
        labels: &[usize],
    ) -> impl Iterator<Item = &'static (&'static str, Type, Type)> {
        labels.iter().flat_map(|&label| LABELS[label])
    }

    fn effect(&self, effect: &Effect) -> String {
        let operations = self.operations(&effect.labels);
        match self.language {
            Language::Eff => format!("{{{}}}", operations.map(|(name, ..)| name).join(", ")),
            Language::Links => {
                let present = operations.map(|(name, from, to)| {
                    format!("{name} : Pre({} -> {})", self.type_(from), self.type_(to))
                });
                let absent =
                    effect.lacked.iter().copied().filter(|label| !effect.labels.contains(label));
                let absent = absent.collect_vec();
                let absent = self.operations(&absent).map(|(name, ..)| format!("{name} : Abs"));
                format!("{{{}}}", present.chain(absent).chain(effect.variable.clone()).join("; "))
            }
            _ => {
                let labels = effect
                    .labels
                    .iter()
                    .map(|&label| ["reader<Int>", "reader<Bool>", "state"][label]);
                let tail = effect.variable.iter().map(|variable| format!(" | {variable}")).join("");
                format!("<{}{tail}>", labels.format(", "))
            }
        }
    }

    fn type_(&self, type_: &Type) -> String {
        let (from, effect, to) = match type_ {
            Type::Unit => return "Unit".into(),
            Type::Int => return "Int".into(),
            Type::Bool => return "Bool".into(),
            Type::Function(from, effect, to) => {
                (self.type_(from), self.effect(effect), self.type_(to))
            }
        };
        if self.is_koka() {
            format!("({from} -> {effect} {to})")
        } else {
            format!("({from} -> {to} ! {effect})")
        }
    }

    fn some_type(&mut self, effect: &Effect) -> Type {
        match self.rng.usize(..4) {
            0 => Type::Function(Type::Int.into(), effect.clone(), self.some_type(effect).into()),
            1 => Type::Bool,
            _ => Type::Int,
        }
    }

    fn value(&mut self, type_: &Type, context: &Context, depth: usize) -> String {
        let known = context.iter().filter(|(_, other)| other == type_).collect_vec();
        if let Some((name, _)) = self.rng.choice(known).filter(|_| self.rng.usize(..4) > 0) {
            return if *type_ == Type::Int && self.rng.bool() {
                format!("({name} + 1)")
            } else {
                name.clone()
            };
        }
        match type_ {
            Type::Unit => "()".into(),
            Type::Int => self.rng.u8(..).to_string(),
            Type::Bool => self.rng.bool().to_string(),
            Type::Function(from, effect, to) => {
                let name = self.fresh();
                let body = self.under(&[(name.clone(), *from.clone())], to, effect, context, depth);
                format!("(fun ({name} : {}) ! {} -> {body})", self.type_(from), self.effect(effect))
            }
        }
    }

    /// A smaller computation, with more variables.
    fn under(
        &mut self,
        bound: &Context,
        type_: &Type,
        effect: &Effect,
        context: &Context,
        depth: usize,
    ) -> String {
        self.computation(type_, effect, &[context, bound].concat(), depth.saturating_sub(1))
    }

    fn returned(&self, value: &str) -> String {
        if self.is_koka() { value.into() } else { format!("(return {value})") }
    }

    fn bind(&self, name: &str, bound: &str, body: &str) -> String {
        match self.language {
            Language::Eff => format!("(do {name} <- {bound} in {body})"),
            Language::Links => format!("(let {name} <- {bound} in {body})"),
            _ => format!("(val {name} = {bound}; {body})"),
        }
    }

    fn computation(
        &mut self,
        type_: &Type,
        effect: &Effect,
        context: &Context,
        depth: usize,
    ) -> String {
        let chosen = match self.rng.usize(..9) {
            _ if depth == 0 => None,
            0 | 1 => self.handle(type_, effect, context, depth),
            2..=4 => self.call(type_, effect, context, depth),
            5..=7 => Some(self.application(type_, effect, context, depth)),
            _ => self.polymorphic(type_, effect, context, depth),
        };
        chosen.or_else(|| self.handle(type_, effect, context, depth)).unwrap_or_else(|| {
            let value = self.value(type_, context, depth);
            self.returned(&value)
        })
    }

    /// Calls a function that is in scope, such as a continuation, or a new one.
    fn application(
        &mut self,
        type_: &Type,
        effect: &Effect,
        context: &Context,
        depth: usize,
    ) -> String {
        let callable = context.iter().filter_map(|(_, function)| match function {
            Type::Function(from, its, to) if its == effect => Some((*from.clone(), *to.clone())),
            _ => None,
        });
        let new = (self.some_type(effect), self.some_type(effect));
        let (from, to) = self.rng.choice(callable.collect_vec()).unwrap_or(new);
        let function = Type::Function(from.clone().into(), effect.clone(), to.clone().into());
        let [function, argument] = [function, from].map(|part| self.value(&part, context, depth));
        let name = self.fresh();
        let body = self.under(&[(name.clone(), to)], type_, effect, context, depth);
        self.bind(&name, &format!("{function} ({argument})"), &body)
    }

    fn call(
        &mut self,
        type_: &Type,
        effect: &Effect,
        context: &Context,
        depth: usize,
    ) -> Option<String> {
        let label = *self.rng.choice(&effect.labels)?;
        let (operation, from, to) = self.rng.choice(LABELS[label])?;
        let (name, payload) = (self.fresh(), self.value(from, context, depth));
        let body = self.under(&[(name.clone(), to.clone())], type_, effect, context, depth);
        Some(match self.language {
            Language::Eff => format!("{operation}({payload}; {name}. {body})"),
            Language::Links => self.bind(&name, &format!("do {operation} {payload}"), &body),
            _ if label < 2 => {
                self.bind(&name, &format!("ask<{}>({payload})", self.type_(to)), &body)
            }
            _ => self.bind(&name, &format!("{operation}({payload})"), &body),
        })
    }

    fn handle(
        &mut self,
        type_: &Type,
        effect: &Effect,
        context: &Context,
        depth: usize,
    ) -> Option<String> {
        let is_open_row = self.language == Language::Links && effect.variable.is_some();
        let label = self
            .rng
            .choice(if is_open_row { effect.lacked.clone() } else { vec![0, 1, 2] })
            .filter(|_| depth > 0)?;
        let mut inner = effect.clone();
        if self.is_koka() || !inner.labels.contains(&label) {
            inner.labels.insert(0, label);
        }
        let (handled, name) = (self.some_type(effect), self.fresh());
        let body = self.under(&[], &handled, &inner, context, depth);
        let on_return = self.under(&[(name.clone(), handled)], type_, effect, context, depth / 2);
        let mut clauses = vec![format!("return {name} -> {on_return}")];
        for (operation, from, to) in LABELS[label] {
            let (p, k) =
                (self.fresh(), if self.is_koka() { "resume".into() } else { self.fresh() });
            let continuation =
                Type::Function(to.clone().into(), effect.clone(), type_.clone().into());
            let outer = context.iter().filter(|(other, _)| *other != k).cloned().collect_vec();
            let bound = [(p.clone(), from.clone()), (k.clone(), continuation)];
            let body = self.application(type_, effect, &[&outer[..], &bound].concat(), depth / 2);
            clauses.push(match self.language {
                Language::Eff => format!("{operation}({p}; {k}) -> {body}"),
                Language::Links => format!("{operation} {p} {k} -> {body}"),
                _ => format!("{}({p}) -> {body}", if label < 2 { "ask" } else { operation }),
            });
        }
        let clauses = clauses.join("; ");
        Some(match self.language {
            Language::Eff => format!("(with handler {{ {clauses} }} handle {body})"),
            Language::Links => format!("(handle {body} with {{ {clauses} }})"),
            _ => format!("handle{}{{ {clauses} }}({body})", ["<Int>", "<Bool>", ""][label]),
        })
    }

    /// A function that is abstract in all of `effect` but its first label, applied to a thunk.
    fn polymorphic(
        &mut self,
        type_: &Type,
        effect: &Effect,
        context: &Context,
        depth: usize,
    ) -> Option<String> {
        if self.language == Language::Eff || matches!(type_, Type::Function(..)) {
            return None;
        }
        let (variable, thunk, function) = (self.fresh(), self.fresh(), self.fresh());
        let (first, others) = effect.labels.split_at(effect.labels.len().min(1));
        let open = Effect {
            labels: first.to_vec(),
            variable: Some(variable.clone()),
            lacked: first.to_vec(),
        };
        let lacked = effect.lacked.iter().copied().filter(|label| !first.contains(label)).collect();
        let rest = Effect { labels: others.to_vec(), variable: effect.variable.clone(), lacked };
        let thunk_at = |effect: &Effect| {
            Type::Function(Type::Unit.into(), effect.clone(), type_.clone().into())
        };
        let body = self.application(type_, &open, &[(thunk.clone(), thunk_at(&open))], depth - 1);
        let lambda = format!(
            "fun ({thunk} : {}) ! {} -> {body}",
            self.type_(&thunk_at(&open)),
            self.effect(&open)
        );
        let lacks = self.operations(first).map(|(name, ..)| name).join(", ");
        let kind = if self.is_koka() { "e".into() } else { format!("Row{{{lacks}}}") };
        let latent = self.effect(&rest);
        let instance =
            format!("(forall ({variable} : {kind}). {}) @{latent}", self.returned(&lambda));
        let argument = self.value(&thunk_at(effect), context, depth);
        Some(self.bind(&function, &instance, &format!("{function} ({argument})")))
    }
}
