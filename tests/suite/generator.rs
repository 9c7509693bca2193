//! Random programs of type `Int`. Many are ill-typed: the generator only guesses what an algebra
//! allows, so that the type checker is what keeps the stuck ones out.

use fastrand::Rng;

const DECLARATIONS: &str = "
    effect Exc { raise : forall a. Unit => a }
    effect Choice { decide : Unit => Bool }
    effect Writer a { tell : a => Int }
";
const LABELS: [&str; 4] = ["Exc", "Choice", "Writer Int", "Writer Bool"];

pub struct Generator {
    pub rng: Rng,
    pub lifts: bool,
    pub shallow: bool,
}

impl Generator {
    pub fn program(&mut self) -> String {
        format!("{DECLARATIONS}{}", self.handler(&[], 5))
    }

    /// Mostly a label that is handled, and often the innermost.
    fn label(&mut self, handled: &[&'static str]) -> &'static str {
        match self.rng.u8(..20) {
            1..10 if !handled.is_empty() => handled[0],
            10.. if !handled.is_empty() => handled[self.rng.usize(..handled.len())],
            _ => LABELS[self.rng.usize(..LABELS.len())],
        }
    }

    fn expression(&mut self, handled: &[&'static str], depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.call(handled) };
        match self.rng.u8(..12) {
            0..4 => self.handler(handled, depth),
            4..6 if self.lifts && !handled.is_empty() => {
                let label = self.label(handled);
                let hidden = handled
                    .iter()
                    .position(|&other| other == label)
                    .filter(|_| self.rng.u8(..4) > 0);
                let rest: Vec<_> = handled
                    .iter()
                    .enumerate()
                    .filter(|(place, _)| Some(*place) != hidden)
                    .map(|kept| *kept.1)
                    .collect();
                format!("(lift[{label}] {})", self.expression(&rest, depth))
            }
            6 => format!(
                "(let n = {} in n + {})",
                self.expression(handled, depth),
                self.expression(handled, depth / 2)
            ),
            7..10 => self.function(handled, depth),
            _ => self.call(handled),
        }
    }

    fn call(&mut self, handled: &[&'static str]) -> String {
        match self.label(handled) {
            _ if handled.is_empty() && self.rng.u8(..8) > 0 => "1",
            "Exc" => "(raise[Exc] @Int ())",
            "Choice" => "(if decide[Choice] () then 1 else 2)",
            "Writer Int" => "(tell[Writer Int] 3)",
            _ => "(tell[Writer Bool] true)",
        }
        .into()
    }

    /// A thunk with an effect of its own, called directly or through a polymorphic function.
    fn function(&mut self, handled: &[&'static str], depth: u32) -> String {
        let mut own = handled[..self.rng.usize(..=handled.len())].to_vec();
        if self.rng.u8(..4) == 0 {
            self.rng.shuffle(&mut own);
        }
        let thunk =
            format!("(fun (u : Unit) ! [{}] -> {})", own.join(", "), self.expression(&own, depth));
        let Some((first, rest)) = own.split_first().filter(|_| self.rng.bool()) else {
            return format!("({thunk} ())");
        };
        let effect = ["[l, r]", "[l, r]", "[r, l]"][self.rng.usize(..3)];
        let apply = format!(
            "(forall (l : Lab). forall (r : Eff). fun (f : Unit -> Int ! [l, r]) ! {effect} -> f ())"
        );
        format!("({apply} @({first}) @[{}] {thunk})", rest.join(", "))
    }

    fn handler(&mut self, handled: &[&'static str], depth: u32) -> String {
        let label = LABELS[self.rng.usize(..LABELS.len())];
        let body = self.expression(&[&[label], handled].concat(), depth);
        let (head, uses) = match label {
            "Exc" => ("raise a p k", "0"),
            "Choice" => ("decide p k", "k true + k false"),
            "Writer Int" => ("tell p k", "k (p + 1)"),
            _ => ("tell p k", "k (if p then 1 else 0)"),
        };
        // A shallow continuation needs a handler again.
        let uses = if self.shallow {
            format!("handle[{label}] {uses} with {{ return x -> x; {head} -> 0 }}")
        } else {
            uses.into()
        };
        let extra = if self.rng.u8(..4) == 0 { self.call(handled) } else { "0".into() };
        format!("(handle[{label}] {body} with {{ return x -> x; {head} -> {extra} + ({uses}) }})")
    }
}

/// Random programs of type `Int` whose handlers pass a state, so that their effects and answer types
/// matter. Each comes with a variant that has a typing whenever it has one.
pub struct Variants {
    pub rng: Rng,
}

/// A program's text, and that of its variant.
type Pair = [String; 2];

impl Variants {
    pub fn programs(&mut self) -> Pair {
        self.handler(&[], 4).map(|text| format!("{DECLARATIONS}{text}"))
    }

    fn expression(&mut self, handled: &[&'static str], depth: u32) -> Pair {
        let pair = match depth.checked_sub(1).filter(|_| self.rng.u8(..5) > 0) {
            Some(depth) => self.handler(handled, depth),
            None => {
                let mut plain = Generator { rng: self.rng.fork(), lifts: true, shallow: false };
                let text = plain.expression(handled, 1);
                [text.clone(), text]
            }
        };
        self.varied(pair)
    }

    /// The variant may pass through a `let`, where nothing is expected of its type.
    fn varied(&mut self, [original, variant]: Pair) -> Pair {
        match self.rng.u8(..3) {
            0 => [original, format!("(let part = {variant} in part)")],
            _ => [original, variant],
        }
    }

    fn some_of(&mut self, labels: &[&'static str]) -> Vec<&'static str> {
        labels.iter().copied().filter(|_| self.rng.u8(..3) > 0).collect()
    }

    /// A handler that is narrowed to its own effect, which the variant may leave out.
    fn handler(&mut self, handled: &[&'static str], depth: u32) -> Pair {
        let (label, head, reply) = [
            ("Choice", "decide p k", "true"),
            ("Writer Int", "tell p k", "p"),
            ("Writer Bool", "tell p k", "s"),
        ][self.rng.usize(..3)];
        let own = self.some_of(handled);
        let [own_effect, allowed] = [&own[..], handled].map(|labels| labels.join(", "));
        let on_return = format!("fun (s : Int) ! [{}] -> x + s", self.some_of(handled).join(", "));
        let clause = format!("fun (s : Int) ! [{own_effect}] -> k {reply} (s + 1)");
        let [original, variant] =
            self.expression(&[&[label], &own[..]].concat(), depth).map(|inner| {
                format!(
                    "handle[{label}] {inner} with {{ return x -> {on_return}; {head} -> {clause} }}"
                )
            });
        let narrowed = |text: &str| format!("({text} ! [{own_effect}])");
        let variant = if self.rng.bool() { narrowed(&variant) } else { format!("({variant})") };
        let apply = format!("(fun (f : Int -> Int ! [{allowed}]) ! [{allowed}] -> f 0)");
        let is_passed = self.rng.bool();
        self.varied([narrowed(&original), variant]).map(|action| {
            if is_passed { format!("({apply} {action})") } else { format!("({action} 0)") }
        })
    }
}
