//! The keys of a file, each with its place. What the strings mean is for `compile` to say.

use crate::syntax;
use eacheck_algebra::compile::{Body, ConcatText, Text};
use eacheck_algebra::{
    Diagnostics, Problem, Setting, Source, Span, Subject, VerdictKind, limit, plain_key,
};
use itertools::Itertools;
use std::sync::Arc;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// The string before the file was normalised, which is how a path must be taken.
fn as_saved(text: Text) -> Text {
    let saved = text.source.saved_string(text.span.clone());
    let parsed = saved.and_then(|literal| DeValue::parse(literal).ok());
    let value = parsed.and_then(|value| value.get_ref().as_str().map(String::from));
    Text { value: value.unwrap_or(text.value), ..text }
}

/// One file, read by itself.
#[derive(Debug, Default)]
pub(crate) struct Document {
    pub name: Option<String>,
    pub description: Option<String>,
    pub extends: Option<Text>,
    pub erasable: Option<Text>,
    pub require: Vec<Setting>,
    pub expect: Vec<(Subject, VerdictKind)>,
    /// The questions in `[expect]`, each with its answer.
    pub answers: Vec<(Text, bool)>,
    pub body: Body,
}

impl Document {
    pub fn read(source: &Arc<Source>, errors: &mut Diagnostics) -> Document {
        let mended = syntax::mend(source, errors);
        let mut document = Document::default();
        document.body.is_incomplete = mended.lacks_declarations;
        if let Ok(table) = DeTable::parse(&mended.text) {
            let root = Spanned::new(0..0, DeValue::Table(table.into_inner()));
            Walker { source, errors }.top(&root, &mut document);
        }
        document
    }
}

type Value<'a> = Spanned<DeValue<'a>>;

const TOP_KEYS: &[&str] = &[
    "format",
    "name",
    "description",
    "extends",
    "erasable",
    "require",
    "constructors",
    "algebra",
    "rules",
    "scope",
    "expect",
];
const ALGEBRA_KEYS: &[&str] = &["empty", "single", "concat"];
const SCOPE_KEYS: &[&str] =
    &["size", "labels", "effect-variables", "label-variables", "variables", "sublabels", "closed"];

struct Walker<'a> {
    source: &'a Arc<Source>,
    errors: &'a mut Diagnostics,
}

impl Walker<'_> {
    fn top(&mut self, root: &Value, document: &mut Document) {
        for (key, value) in self.known_entries(root, TOP_KEYS) {
            let before = self.errors.0.len();
            match key {
                "format" => self.format(value),
                "name" => document.name = self.text(value).map(|text| text.value),
                "description" => document.description = self.text(value).map(|text| text.value),
                "extends" => document.extends = self.text(value).map(as_saved),
                "erasable" => document.erasable = self.text(value).map(as_saved),
                "require" => document.require = self.require(value),
                "constructors" => document.body.constructors = self.constructors(value),
                "algebra" => self.algebra(value, &mut document.body),
                "rules" => document.body.rules = self.rules(value),
                "scope" => self.scope(value, &mut document.body),
                _ => self.expect(value, document),
            }
            document.body.is_incomplete |=
                matches!(key, "extends" | "constructors") && self.errors.0.len() > before;
        }
    }

    fn format(&mut self, value: &Value) {
        if value.get_ref().as_integer().is_none_or(|number| number.as_str() != "1") {
            let problem = Problem::new("this release reads only `format = 1`", value.span());
            self.report(problem.hint("a file in a later format needs a later eacheck"));
        }
    }

    fn require(&mut self, value: &Value) -> Vec<Setting> {
        let names: Vec<&str> = Setting::ALL.iter().map(|setting| setting.name()).collect();
        let texts = self.texts(value).unwrap_or_default();
        texts
            .iter()
            .filter_map(|text| Setting::named(self.one_of(text, "setting", &names)?))
            .collect()
    }

    fn constructors(&mut self, value: &Value) -> Vec<(Text, Text)> {
        let entries = self.entries(value);
        entries.into_iter().filter_map(|(name, kind)| Some((name, self.text(kind)?))).collect()
    }

    fn algebra(&mut self, value: &Value, body: &mut Body) {
        for (key, value) in self.known_entries(value, ALGEBRA_KEYS) {
            let before = self.errors.0.len();
            match (key, value.get_ref()) {
                ("empty", _) => body.empty = self.text(value),
                ("single", _) => body.single = self.text(value),
                (_, DeValue::Array(_)) => body.concat = self.texts(value).map(ConcatText::Cases),
                _ => body.concat = self.text(value).map(ConcatText::Constructor),
            }
            body.is_incomplete |= self.errors.0.len() > before;
        }
    }

    fn rules(&mut self, value: &Value) -> Vec<(Text, Option<Text>)> {
        let entries = self.entries(value);
        let rule = |(name, value): (Text, &Value)| match value.get_ref() {
            DeValue::Boolean(false) => Some((name, None)),
            _ => Some((name, Some(self.text(value)?))),
        };
        entries.into_iter().filter_map(rule).collect()
    }

    fn scope(&mut self, value: &Value, body: &mut Body) {
        for (key, value) in self.known_entries(value, SCOPE_KEYS) {
            match key {
                "size" => body.size = self.count(key, value, limit::SIZE),
                "labels" => body.labels = self.texts(value),
                "effect-variables" => body.effect_variables = self.count(key, value, limit::LABELS),
                "variables" => body.variables = self.variables(value),
                "sublabels" => body.sublabels = self.texts(value),
                "closed" => body.closed = self.typed(value, "true or false", DeValue::as_bool),
                _ => body.label_variables = self.count(key, value, limit::LABELS),
            }
        }
    }

    fn variables(&mut self, value: &Value) -> Vec<(Text, usize)> {
        let entries = self.entries(value);
        let entry = |(kind, count): (Text, &Value)| {
            self.count(&kind.value, count, limit::LABELS).map(|count| (kind, count))
        };
        entries.into_iter().filter_map(entry).collect()
    }

    fn expect(&mut self, value: &Value, document: &mut Document) {
        let names: Vec<&str> = Subject::all().map(Subject::name).chain(["yes", "no"]).collect();
        for (key, value) in self.known_entries(value, &names) {
            match Subject::all().find(|subject| subject.name() == key) {
                Some(subject) => document.expect.extend(self.expectation(subject, value)),
                None => {
                    let questions = self.texts(value).unwrap_or_default();
                    document.answers.extend(questions.into_iter().map(|it| (it, key == "yes")));
                }
            }
        }
    }

    fn expectation(&mut self, subject: Subject, value: &Value) -> Option<(Subject, VerdictKind)> {
        let (verdicts, text) = (subject.verdicts().map(VerdictKind::name), self.text(value)?);
        Some((subject, VerdictKind::named(self.one_of(&text, "verdict", &verdicts)?)?))
    }

    /// The entries of a table under their plain keys. Any other key is an error.
    fn known_entries<'v, 't>(
        &mut self,
        table: &'v Value<'t>,
        keys: &[&'static str],
    ) -> Vec<(&'static str, &'v Value<'t>)> {
        let mut known: Vec<(&str, _)> = Vec::new();
        for (name, value) in self.entries(table) {
            match self.one_of(&name, "key", keys) {
                Some(key) if known.iter().any(|(earlier, _)| *earlier == key) => {
                    self.errors.0.push(name.error(format!("the key `{key}` is given twice")));
                }
                Some(key) => known.push((key, value)),
                None => {}
            }
        }
        known
    }

    fn one_of(&mut self, text: &Text, what: &str, names: &[&'static str]) -> Option<&'static str> {
        let word = plain_key(&text.value);
        let found = names.iter().copied().find(|name| *name == word);
        if found.is_none() {
            let problem =
                Problem::new(format!("unknown {what} `{}`", text.value), 0..text.value.len())
                    .hint(format!("here it can be {}", names.iter().join(", ")))
                    .suggest(&word, names.iter().copied());
            let homes = [
                (TOP_KEYS, "above the first table"),
                (ALGEBRA_KEYS, "in [algebra]"),
                (SCOPE_KEYS, "in [scope]"),
            ];
            let home = homes.iter().find(|(keys, _)| what == "key" && keys.contains(&&*word));
            self.errors.0.push(text.place(match home {
                Some((_, home)) => problem.hint(format!("`{word}` belongs {home}")),
                None => problem,
            }));
        }
        found
    }

    fn entries<'v, 't>(&mut self, table: &'v Value<'t>) -> Vec<(Text, &'v Value<'t>)> {
        let entries = self.typed(table, "a table", DeValue::as_table).into_iter().flatten();
        entries.map(|(key, value)| (self.located(key.get_ref(), key.span()), value)).collect()
    }

    fn texts(&mut self, value: &Value) -> Option<Vec<Text>> {
        let items = self.typed(value, "a list such as [\"…\", \"…\"]", DeValue::as_array)?;
        Some(items.iter().filter_map(|item| self.text(item)).collect())
    }

    fn text(&mut self, value: &Value) -> Option<Text> {
        let text = self.typed(value, "a string in quotes", DeValue::as_str)?;
        Some(self.located(text, value.span()))
    }

    fn count(&mut self, key: &str, value: &Value, most: usize) -> Option<usize> {
        let number = self.typed(value, "a whole number", DeValue::as_integer)?;
        let count = usize::from_str_radix(number.as_str(), number.radix()).ok();
        count.filter(|&count| count <= most).or_else(|| {
            let message = format!("`{key}` must be from 0 up to the limit of {most}");
            self.report(Problem::new(message, value.span()));
            None
        })
    }

    fn typed<'v, 't, T>(
        &mut self,
        value: &'v Value<'t>,
        what: &str,
        view: impl Fn(&'v DeValue<'t>) -> Option<T>,
    ) -> Option<T> {
        view(value.get_ref()).or_else(|| {
            let found = value.get_ref().type_str();
            self.report(Problem::new(
                format!("expected {what}, found a TOML {found}"),
                value.span(),
            ));
            None
        })
    }

    fn located(&self, value: &str, span: Span) -> Text {
        Text { value: value.into(), source: self.source.clone(), span }
    }

    fn report(&mut self, problem: Problem) {
        self.errors.0.push(problem.in_source(self.source));
    }
}
