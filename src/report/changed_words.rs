//! The words in which two spellings of a record differ.

use similar::{Algorithm, DiffOp, DiffTag};

/// Comparing more words than this takes too long, so all between the equal ends is marked.
const MOST_WORDS: usize = 2_000;

/// Runs of text, each with whether it is marked.
pub type Marked = Vec<(bool, String)>;

/// Numbers, names and references are words, and every other sign is one of its own.
fn words(text: &str) -> Vec<&str> {
    let is_word = |byte: u8| byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"#._-".contains(&byte);
    let runs = text.as_bytes().chunk_by(|&one, &next| is_word(one) && is_word(next));
    runs.filter_map(|run| str::from_utf8(run).ok()).collect()
}

pub fn differences(old: &str, new: &str) -> [Marked; 2] {
    let (old, new) = (words(old), words(new));
    let head = old.iter().zip(&new).take_while(|(one, other)| one == other).count();
    let tail = old[head..]
        .iter()
        .rev()
        .zip(new[head..].iter().rev())
        .take_while(|(one, other)| one == other)
        .count();
    let (from, to) = (&old[head..old.len() - tail], &new[head..new.len() - tail]);
    let middle = match from.len() + to.len() {
        ..MOST_WORDS => similar::capture_diff_slices(Algorithm::Myers, from, to)
            .iter()
            .map(DiffOp::as_tag_tuple)
            .collect(),
        _ => vec![(DiffTag::Replace, 0..from.len(), 0..to.len())],
    };
    let side = |all: &[&str], is_old: bool| {
        let runs = middle.iter().map(|(tag, from, to)| {
            (*tag != DiffTag::Equal, all[head..][if is_old { from } else { to }.clone()].concat())
        });
        let runs = [(false, all[..head].concat())]
            .into_iter()
            .chain(runs)
            .chain([(false, all[all.len() - tail..].concat())]);
        runs.filter(|(_, text)| !text.is_empty()).collect()
    };
    [side(&old, true), side(&new, false)]
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_changed_attributes_are_marked() {
        let marked = super::differences("#7=P('a',$,IFCREAL(5.),$);", "#7=P('Throat',$,IFCLENGTH(5.),$);");
        let words =
            marked.map(|runs| runs.into_iter().filter(|run| run.0).map(|run| run.1).collect::<Vec<_>>());
        assert_eq!(words, [["a", "IFCREAL"], ["Throat", "IFCLENGTH"]]);
    }
}
