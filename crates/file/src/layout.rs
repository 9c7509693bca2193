//! Setting and removing the entries of a TOML table, while its comments and layout stay.

use eacheck_algebra::{Subject, plain_key};
use toml_edit::{InlineTable, Item, Key, RawString, Table, TableLike, Value};

/// Where `=` stands in a new `[expect]`: after its longest key.
const EXPECT_COLUMN: usize = "associativity ".len();

/// The key of `table` that means `name`, in whatever spelling.
pub(crate) fn key_in(table: &dyn TableLike, name: &str) -> Option<String> {
    if table.contains_key(name) {
        return Some(name.into());
    }
    let mut keys = table.iter().map(|(key, _)| key);
    keys.find(|key| plain_key(key) == plain_key(name)).map(String::from)
}

/// The spaces and comments in a gap.
pub(crate) fn written(gap: Option<&RawString>) -> String {
    gap.and_then(RawString::as_str).unwrap_or("").to_owned()
}

fn before(table: &dyn TableLike, key: &str) -> String {
    written(table.key(key).and_then(|key| key.leaf_decor().prefix()))
}

fn after(table: &dyn TableLike, key: &str) -> String {
    written(table.get(key).and_then(|item| item.as_value()?.decor().suffix()))
}

/// The keys of the values just before and just after that of `key`.
fn neighbours(table: &dyn TableLike, key: &str) -> (Option<String>, Option<String>) {
    let values = table.iter().filter(|(_, item)| item.is_value());
    let mut keys = values.map(|(other, _)| other.to_owned());
    let previous = keys.by_ref().take_while(|other| other != key).last();
    (previous, keys.next())
}

pub(crate) fn set(table: &mut Item, name: &str, mut value: Value) {
    if let Some(entries) = table.as_table_like_mut()
        && let Some(key) = key_in(entries, name)
        && let Some(old) = entries.get_mut(&key).and_then(Item::as_value_mut)
    {
        *value.decor_mut() = old.decor().clone();
        *old = value;
        return;
    }
    match table {
        Item::Table(table) => append_line(table, name, value),
        Item::Value(Value::InlineTable(table)) => append_inline(table, name, value),
        _ => {}
    }
}

/// A new entry lines its `=` up with the entries before it, if they are lined up.
fn append_line(table: &mut Table, name: &str, value: Value) {
    let padding = |key: &str| Some(table.key(key)?.leaf_decor().suffix()?.as_str()?.len());
    let is_fresh = table.iter().all(|(key, _)| padding(key).is_none());
    let is_subject = Subject::all().any(|subject| subject.name() == name);
    let padded = table.iter().filter_map(|(key, _)| Some((key.len(), padding(key)?)));
    let columns = padded.filter(|&(_, padding)| padding > 1).map(|(key, padding)| key + padding);
    let column = columns.max().unwrap_or(if is_fresh && is_subject { EXPECT_COLUMN } else { 0 });
    let mut key = Key::new(name);
    key.leaf_decor_mut().set_suffix(" ".repeat(column.saturating_sub(name.len()).max(1)));
    table.insert_formatted(&key, Item::Value(value));
}

/// A new entry gets a line of its own if the closing brace has one.
fn append_inline(table: &mut InlineTable, name: &str, value: Value) {
    let last = table.iter().last().map(|(key, _)| key.to_owned()).unwrap_or_default();
    let mut gap = written(Some(table.trailing()));
    // What stands after the last value must come after its new comma.
    if !table.trailing_comma() {
        gap = after(table, &last) + &gap;
        table.get_mut(&last).into_iter().for_each(|value| value.decor_mut().set_suffix(""));
    }
    let above = before(table, &last);
    let indent = above.rsplit_once('\n').map_or("  ", |(_, indent)| indent);
    let (prefix, trailing) = match gap.rsplit_once('\n') {
        Some((comments, closing)) => (format!("{comments}\n{indent}"), format!("\n{closing}")),
        None => (" ".into(), " ".into()),
    };
    let mut key = Key::new(name);
    key.leaf_decor_mut().set_prefix(prefix);
    table.insert_formatted(&key, value.decorated(" ", ""));
    table.set_trailing(trailing);
}

/// Removes an entry. The comments above it and beside it pass to a neighbour; if there is none,
/// they are returned as whole lines.
pub(crate) fn remove(table: &mut Item, name: &str) -> String {
    let Some(key) = table.as_table_like().and_then(|table| key_in(table, name)) else {
        return String::new();
    };
    match table {
        Item::Table(table) => return remove_line(table, &key),
        Item::Value(Value::InlineTable(table)) => remove_inline(table, &key),
        _ => {}
    }
    String::new()
}

fn remove_line(table: &mut Table, key: &str) -> String {
    let (mut comments, beside) = (before(table, key), after(table, key));
    comments.truncate(comments.trim_end_matches([' ', '\t']).len());
    if beside.contains('#') {
        comments += &format!("{}\n", beside.trim());
    }
    let (previous, next) = neighbours(table, key);
    table.remove(key);
    if !comments.contains('#') {
        return String::new();
    }
    if let Some(mut next) = next.and_then(|next| table.key_mut(&next)) {
        let own = written(next.leaf_decor().prefix());
        next.leaf_decor_mut().set_prefix(comments + &own);
    } else if let Some(last) = previous.and_then(|last| table.get_mut(&last)?.as_value_mut()) {
        let own = written(last.decor().suffix());
        last.decor_mut().set_suffix(format!("{own}\n{}", comments.trim_end()));
    } else {
        return comments;
    }
    String::new()
}

/// Between braces a comment must keep the line end after it, or it would swallow what follows.
fn remove_inline(table: &mut InlineTable, key: &str) {
    let (_, next) = neighbours(table, key);
    let following = match &next {
        Some(next) => before(table, next),
        None => written(Some(table.trailing())),
    };
    let (above, below) = (before(table, key), after(table, key) + &following);
    let gap = if below.contains('#') {
        above + below.trim_start()
    } else if next.is_none() && (below.contains('\n') || !above.contains('#')) {
        above.trim_end().to_owned() + &below
    } else {
        above
    };
    table.remove(key);
    match next.and_then(|next| table.key_mut(&next)) {
        Some(mut next) => next.leaf_decor_mut().set_prefix(gap),
        None => table.set_trailing(gap),
    }
}
