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
                let hidden =
                    handled.iter().position(|&it| it == label).filter(|_| self.rng.u8(..4) > 0);
                let rest: Vec<_> = handled
                    .iter()
                    .enumerate()
                    .filter(|(place, _)| Some(*place) != hidden)
                    .map(|it| *it.1)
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
