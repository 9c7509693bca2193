//! Numbers and lists as a sentence has them.

/// `a`, `a and b`, `a, b and c`.
pub fn listed<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match &items[..] {
        [earlier @ .., last] if !earlier.is_empty() => format!("{} and {last}", earlier.join(", ")),
        _ => items.concat(),
    }
}

/// `1 step`, `1,024 steps`, for a noun whose plural ends in `s` or `es`.
pub fn counted(count: usize, noun: &str) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    let ending = match count {
        1 => "",
        _ if noun.ends_with('s') => "es",
        _ => "s",
    };
    format!("{} {noun}{ending}", groups.join(","))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_have_plurals_and_separators() {
        let texts = [counted(0, "step"), counted(1, "class"), counted(1_024, "class")];
        assert_eq!(texts, ["0 steps", "1 class", "1,024 classes"]);
    }

    #[test]
    fn lists_end_with_and() {
        assert_eq!([listed(1..1), listed(1..2), listed(1..4)], ["", "1", "1, 2 and 3"]);
    }
}
