//! Changing a user's file while its comments, layout, line ends and encoding stay.

use super::AlgebraFile;
use crate::diagnostic::Diagnostic;
use crate::property::{Expected, Subject, plain_key};
use similar::{ChangeTag, DiffableStr, TextDiff};
use toml_edit::{DocumentMut, Item, Table, TableLike, Value};

/// Where `=` stands in a new `[expect]`: after its longest key.
const EXPECT_COLUMN: usize = "associativity ".len();

/// A file under edit.
pub struct Editor<'a> {
    file: &'a AlgebraFile,
    document: DocumentMut,
}

impl<'a> Editor<'a> {
    pub fn new(file: &'a AlgebraFile) -> Result<Editor<'a>, Diagnostic> {
        let cannot =
            |error| Diagnostic::unplaced(format!("cannot edit {}: {error}", file.source.origin));
        Ok(Editor { file, document: file.source.text.parse().map_err(cannot)? })
    }

    pub fn set_expectation(&mut self, subject: Subject, verdict: Expected) {
        if let Some(table) = self.table("expect") {
            let written = key_in(table, subject.name()).and_then(|key| table.get(&key)?.as_str());
            if written.and_then(Expected::named) != Some(verdict) {
                set(table, subject.name(), verdict.name().into());
            }
        }
    }

    /// Adds, replaces or, with no text, drops a rule.
    pub fn set_rule(&mut self, name: &str, text: Option<&str>) {
        let is_inherited =
            self.file.inherited_rules.iter().any(|it| plain_key(it) == plain_key(name));
        let Some(table) = self.table("rules") else { return };
        match text {
            Some(text) => set(table, name, text.into()),
            None if is_inherited => set(table, name, false.into()),
            None => self.remove("rules", name),
        }
    }

    /// Sets a key above the first table, such as `name` or `extends`.
    pub fn set_key(&mut self, key: &str, text: &str) {
        set(self.document.as_table_mut(), key, text.into());
    }

    /// Removes an entry. The comments above it and beside it pass to what follows.
    fn remove(&mut self, table: &str, name: &str) {
        let Some(table) = self.table(table) else { return };
        let Some(key) = key_in(table, name) else { return };
        let decor = |raw: Option<&toml_edit::RawString>| {
            raw.and_then(|it| it.as_str()).unwrap_or("").to_owned()
        };
        let mut comments = decor(table.key(&key).and_then(|it| it.leaf_decor().prefix()));
        let beside = decor(table.get(&key).and_then(|it| it.as_value()?.decor().suffix()));
        if beside.contains('#') {
            comments += &format!("{}\n", beside.trim());
        }
        let keys: Vec<String> = table.iter().map(|(key, _)| key.to_owned()).collect();
        let place = keys.iter().position(|other| *other == key).unwrap_or(0);
        table.remove(&key);
        if !comments.contains('#') {
            return;
        }
        if let Some(mut next) = keys.get(place + 1).and_then(|next| table.key_mut(next)) {
            let own = decor(next.leaf_decor().prefix());
            next.leaf_decor_mut().set_prefix(comments + &own);
        } else if let Some(last) = table.iter_mut().last().and_then(|(_, it)| it.as_value_mut()) {
            let own = decor(last.decor().suffix());
            last.decor_mut().set_suffix(format!("{own}\n{}", comments.trim_end()));
        } else {
            let own = decor(Some(self.document.trailing()));
            self.document.set_trailing(own + &comments);
        }
    }

    fn table(&mut self, name: &str) -> Option<&mut dyn TableLike> {
        let key = key_in(self.document.as_table(), name).unwrap_or(name.into());
        self.document.entry(&key).or_insert(Item::Table(Table::new())).as_table_like_mut()
    }

    /// The edited file, normalised like [`crate::Source::text`].
    pub fn text(&self) -> String {
        self.document.to_string()
    }

    /// The edited file as it should be saved. Lines that did not change keep their bytes.
    pub fn bytes(&self) -> Vec<u8> {
        let source = &self.file.source;
        let (mark, saved) =
            source.saved.split_at(if source.saved.starts_with('\u{FEFF}') { 3 } else { 0 });
        let saved_lines = saved.tokenize_lines();
        let line_end = if saved.contains("\r\n") { "\r\n" } else { "\n" };
        let edited = self.text();
        let mut text = mark.to_owned();
        for change in TextDiff::from_lines(&source.text, &edited).iter_all_changes() {
            match (change.tag(), change.old_index().and_then(|index| saved_lines.get(index))) {
                (ChangeTag::Delete, _) => {}
                (ChangeTag::Equal, Some(line)) => text += line,
                _ => text += &change.value().replace('\n', line_end),
            }
        }
        source.encode(&text)
    }
}

/// The key of `table` that means `name`, in whatever spelling.
fn key_in(table: &dyn TableLike, name: &str) -> Option<String> {
    let mut keys = table.iter().map(|(key, _)| key);
    let similar = keys.find(|key| plain_key(key) == plain_key(name));
    table.contains_key(name).then_some(name).or(similar).map(String::from)
}

fn set(table: &mut dyn TableLike, name: &str, mut value: Value) {
    let key = key_in(table, name).unwrap_or(name.into());
    if let Some(old) = table.get_mut(&key).and_then(Item::as_value_mut) {
        *value.decor_mut() = old.decor().clone();
        *old = value;
        return;
    }
    // A new entry lines its `=` up with the entries before it, if they are lined up.
    let padding = |key: &str| Some(table.key(key)?.leaf_decor().suffix()?.as_str()?.len());
    let is_fresh = table.iter().all(|(key, _)| padding(key).is_none());
    let padded = table.iter().filter_map(|(key, _)| Some((key.len(), padding(key)?)));
    let column =
        padded.filter(|&(_, padding)| padding > 1).map(|(key, padding)| key + padding).max();
    let column = column
        .or((is_fresh && Subject::all().any(|it| it.name() == name)).then_some(EXPECT_COLUMN));
    table.insert(&key, Item::Value(value));
    if let (Some(column), Some(mut new)) = (column, table.key_mut(&key)) {
        new.leaf_decor_mut().set_suffix(" ".repeat(column.saturating_sub(key.len()).max(1)));
    }
}
