//! Spock and Groovy set a failed condition's values out in a diagram, which means nothing on one line.
//!
//! ```text
//! fee(from) == cents
//! |   |     |  |
//! 600 09:00 |  400
//!           false
//! ```

/// The lines up to the condition, and then its values by name. `None` where there is no diagram.
pub fn on_one_line(lines: &[&str]) -> Option<String> {
    let bars =
        lines.iter().position(|line| line.contains('|') && line.trim_matches([' ', '|']).is_empty())?;
    let condition = Vec::from_iter(lines[..bars].last()?.chars());
    let mut open = Vec::from_iter(lines[bars].match_indices('|').map(|(column, _)| column));
    let mut values = Vec::new();
    for row in lines[bars + 1..].iter().map(|row| Vec::from_iter(row.chars())) {
        let ends = open.iter().skip(1).copied().chain([usize::MAX]);
        for (&column, end) in open.iter().zip(ends).filter(|(column, _)| row.get(**column) != Some(&'|')) {
            // A long value runs on beneath the columns that have ended.
            let value = String::from_iter(row.iter().take(end).skip(column));
            let name = condition.iter().skip(column).take_while(|c| c.is_alphanumeric() || **c == '_');
            values.push((column, String::from_iter(name), value.trim().to_owned()));
        }
        open.retain(|&column| row.get(column) == Some(&'|'));
    }
    values.sort();
    // An operator has no name, and an object without `toString` says nothing.
    values.retain(|(_, name, value)| !(name.is_empty() || value.is_empty() || is_bare_object(value)));
    let values = Vec::from_iter(values.iter().map(|(_, name, value)| format!("{name} is {value}")));
    let words = Vec::from_iter(lines[..bars].iter().map(|line| line.trim())).join(" ");
    Some(if values.is_empty() { words } else { format!("{words}, where {}", values.join(", ")) })
}

fn is_bare_object(value: &str) -> bool {
    value.starts_with('<') && value.contains('@')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_value_goes_by_the_name_above_it() {
        let lines = [
            "garage.fee(from, to) == cents",
            "|      |   |     |   |  |",
            "|      600 9 am  |   |  400",
            "|                |   false",
            "|                11 am",
            "<park.Garage@1b39fd82 tariff=park.Tariff@21680803>",
        ];
        assert_eq!(
            on_one_line(&lines).unwrap(),
            "garage.fee(from, to) == cents, where fee is 600, from is 9 am, to is 11 am, cents is 400"
        );
    }

    #[test]
    fn bars_without_a_condition_are_no_diagram() {
        assert_eq!(on_one_line(&["| |", "1 2"]), None);
        assert_eq!(on_one_line(&["a | b", "c"]), None);
        assert_eq!(on_one_line(&["é", "|   |"]).unwrap(), "é");
    }
}
