//! Finds the methods whose old code mends a test, in few runs of it.

use anyhow::Result;

use crate::spectrum::MethodId;

/// A few of `methods` that are enough for `mends`, found by halving the list's length for each. Those that come first
/// are preferred. Empty where not even all are enough, or where `mends` gives up.
pub fn fewest(
    methods: &[MethodId],
    mends: &mut dyn FnMut(&[MethodId]) -> Result<Option<bool>>,
) -> Result<Vec<MethodId>> {
    let (mut needed, mut open) = (Vec::new(), methods);
    loop {
        // The shortest start of `open` that is enough has its length in here. One past the end stands for none.
        let (mut low, mut high) =
            (usize::from(needed.is_empty()), open.len() + usize::from(needed.is_empty()));
        while low < high {
            // The first is the likeliest by far, and a second method is seldom needed.
            let length = if low <= 1 { low } else { (low + high - 1) / 2 };
            match mends(&[&needed, &open[..length]].concat())? {
                Some(true) => high = length,
                Some(false) => low = length + 1,
                None => return Ok(Vec::new()),
            }
        }
        let Some((&last, before)) = open.get(..low).and_then(<[_]>::split_last) else { return Ok(needed) };
        needed.push(last);
        open = before;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn search(needed: &[MethodId]) -> (Vec<MethodId>, usize) {
        let mut trials = 0;
        let mut mends = |undone: &[MethodId]| {
            trials += 1;
            Ok(Some(needed.iter().all(|method| undone.contains(method))))
        };
        (fewest(&Vec::from_iter(0..100), &mut mends).unwrap(), trials)
    }

    #[test]
    fn the_methods_that_mend_a_test_are_found_in_few_trials() {
        assert_eq!(search(&[0]), (vec![0], 1));
        for method in 1..100 {
            let (found, trials) = search(&[method]);
            assert!(found == [method] && trials <= 9, "{method}: {found:?} in {trials}");
        }
        assert_eq!(search(&[3, 70, 0]).0, [70, 3, 0]);
        assert_eq!(search(&[100]).0, [0; 0]);
    }
}
