//! A welding process as people write it: `135-D`, `ISO 4063-135`, `141+111` or `GMAW`.

/// Whether a text is more than a number, and can serve as the name of a process.
pub fn is_designation(text: &str) -> bool {
    let is_combined = text.get(1..).is_some_and(|rest| rest.contains(['+', '/', '&']));
    (is_combined || text.contains(char::is_alphabetic)) && text.chars().count() <= 255
}

/// The ISO 4063 reference number, if the text names exactly one.
pub fn number(text: &str) -> Option<i64> {
    let words: Vec<_> =
        text.split(|sign: char| !sign.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    // The standard's own number stands before the process, perhaps with its year.
    let standard = words.iter().rposition(|word| word.ends_with("4063"));
    let is_year = |word: &&str| word.len() == 4 && (word.starts_with("19") || word.starts_with("20"));
    let rest = words[standard.map_or(0, |place| place + 1)..]
        .iter()
        .copied()
        .skip_while(|word| standard.is_some() && is_year(word));
    let numbers: Vec<_> = rest.filter(|word| word.starts_with(|sign: char| sign.is_ascii_digit())).collect();
    // One digit alone is more likely a count of wires or passes than a main group of processes.
    let least_digits = if standard.is_some() { 1 } else { 2 };
    match numbers[..] {
        [only] if (least_digits..=3).contains(&only.len()) && !text.contains(['+', '&', '%']) => {
            only.parse().ok().filter(|&number| number > 0)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_single_reference_number_is_taken() {
        for text in
            ["135-D", "ISO 4063-135", "EN ISO 4063:2009 - 135-S", "ISO4063-135", "MAG (135)", "135 MAG CO2"]
        {
            assert_eq!(number(text), Some(135), "{text}");
        }
        for text in [
            "141+111",
            "141/111",
            "141+SMAW",
            "GMAW",
            "E7018",
            "FCAW 75/25",
            "SAW 2",
            "ISO 4063",
            "MAG 18% CO2",
        ] {
            assert!(number(text).is_none() && is_designation(text), "{text}");
        }
        assert!(["0", "2.5", "1350", "-135", "+135"].into_iter().all(|text| !is_designation(text)));
    }

    #[test]
    fn a_process_is_no_year_and_no_zero() {
        assert_eq!(
            ["ISO 4063-21", "ISO 4063-201", "ISO 4063-1350-135", "MAG 00"].map(number),
            [Some(21), Some(201), None, None]
        );
    }
}
