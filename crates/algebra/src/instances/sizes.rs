//! Effects are listed by size: an operator on arguments whose sizes add up.

use std::rc::Rc;

/// The ways to give `count` arguments sizes from `usable`, which rise, that add up to `total`. The
/// first argument's size rises slowest. With many arguments there are too many to keep.
pub fn splits(
    count: usize,
    total: usize,
    usable: Rc<[usize]>,
) -> Box<dyn Iterator<Item = Vec<usize>>> {
    let Some(later) = count.checked_sub(1) else {
        return Box::new((total == 0).then(Vec::new).into_iter());
    };
    let (least, most) = (usable.first().unwrap_or(&0), usable.last().unwrap_or(&0));
    let leaves_room = |&size: &usize| (size + later * least..=size + later * most).contains(&total);
    let firsts: Vec<usize> = usable.iter().copied().filter(leaves_room).collect();
    Box::new(firsts.into_iter().flat_map(move |size| {
        splits(later, total - size, usable.clone()).map(move |rest| [&[size], &rest[..]].concat())
    }))
}

#[cfg(test)]
mod tests {
    fn splits(count: usize, total: usize, usable: &[usize]) -> Vec<Vec<usize>> {
        super::splits(count, total, usable.into()).collect()
    }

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
