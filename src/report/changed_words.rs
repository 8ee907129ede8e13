//! The words in which two spellings of a record differ.

use std::ops::Range;

use similar::{Algorithm, DiffOp, DiffTag};

/// Comparing more words than this takes too long, so all between the equal ends is marked.
const MOST_WORDS: usize = 2_000;

/// A stretch of a record's text, which is either the same in the other spelling or not.
#[derive(Clone, serde::Serialize)]
pub struct Stretch {
    pub is_changed: bool,
    pub text: String,
}

impl Stretch {
    pub fn unchanged(text: impl Into<String>) -> Self {
        Self { is_changed: false, text: text.into() }
    }
}

/// Numbers, names and references are words, and every other sign is one of its own.
fn words(text: &str) -> Vec<&str> {
    let is_word = |byte: u8| byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"#._-".contains(&byte);
    let runs = text.as_bytes().chunk_by(|&one, &next| is_word(one) && is_word(next));
    runs.filter_map(|run| str::from_utf8(run).ok()).collect()
}

pub fn differences(old: &str, new: &str) -> [Vec<Stretch>; 2] {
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
        ..MOST_WORDS => similar::capture_diff_slices(Algorithm::Myers, from, to),
        _ => vec![DiffOp::Replace { old_index: 0, old_len: from.len(), new_index: 0, new_len: to.len() }],
    };
    let side = |all: &[&str], words_of: fn(&DiffOp) -> Range<usize>| {
        let runs = middle.iter().map(|step| Stretch {
            is_changed: step.tag() != DiffTag::Equal,
            text: all[head..][words_of(step)].concat(),
        });
        let runs = [Stretch::unchanged(all[..head].concat())]
            .into_iter()
            .chain(runs)
            .chain([Stretch::unchanged(all[all.len() - tail..].concat())]);
        runs.filter(|stretch| !stretch.text.is_empty()).collect()
    };
    [side(&old, DiffOp::old_range), side(&new, DiffOp::new_range)]
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_changed_attributes_are_marked() {
        let marked = super::differences("#7=P('a',$,IFCREAL(5.),$);", "#7=P('Throat',$,IFCLENGTH(5.),$);");
        let words = marked.map(|runs| {
            runs.into_iter().filter(|run| run.is_changed).map(|run| run.text).collect::<Vec<_>>()
        });
        assert_eq!(words, [["a", "IFCREAL"], ["Throat", "IFCLENGTH"]]);
    }
}
