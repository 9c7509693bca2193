//! Effects are listed by size: an operator on arguments whose sizes add up.

/// The ways to give `count` arguments sizes from `usable`, which rise, that add up to `total`. The
/// first argument's size rises slowest.
pub fn splits(count: usize, total: usize, usable: &[usize]) -> Vec<Vec<usize>> {
    let Some(later) = count.checked_sub(1) else {
        return if total == 0 { vec![Vec::new()] } else { Vec::new() };
    };
    let (least, most) = (usable.first().unwrap_or(&0), usable.last().unwrap_or(&0));
    let leaves_room =
        |&&size: &&usize| (size + later * least..=size + later * most).contains(&total);
    let starting_with = |&size: &usize| {
        splits(later, total - size, usable)
            .into_iter()
            .map(move |rest| [&[size], &rest[..]].concat())
    };
    usable.iter().filter(leaves_room).flat_map(starting_with).collect()
}

#[cfg(test)]
mod tests {
    use super::splits;

    #[test]
    fn only_usable_sizes_add_up() {
        assert_eq!(splits(2, 3, &[0, 1, 2, 3]), [[0, 3], [1, 2], [2, 1], [3, 0]]);
        assert_eq!(splits(3, 5, &[1, 3]), [[1, 1, 3], [1, 3, 1], [3, 1, 1]]);
        assert!(splits(2, 3, &[2]).is_empty() && splits(1, 0, &[]).is_empty());
    }

    #[test]
    fn no_arguments_have_size_zero() {
        assert_eq!((splits(0, 0, &[]).len(), splits(0, 1, &[1]).len()), (1, 0));
    }
}
