//! A patch as a unified diff. The splices say what differs, so nothing is searched for.

use std::io::Write;
use std::ops::Range;

use anstyle::{AnsiColor, Style};
use memchr::{memchr, memchr_iter, memrchr};
use rustc_hash::FxHashMap;

use super::changed_words::{self, Stretch};
use crate::finding::safe;
use crate::format::edit::{Splice, pieces};

const CONTEXT: usize = 3;

/// Whole lines of the input, and what they become.
struct ChangedLines {
    old: Range<usize>,
    new: Vec<u8>,
}

pub fn render<'s>(name: &str, input: &[u8], splices: impl IntoIterator<Item = &'s Splice>) -> Vec<u8> {
    let (blocks, mut out) = (blocks(input, &Vec::from_iter(splices)), Vec::new());
    if blocks.is_empty() {
        return out;
    }
    let _ = write!(out, "--- {}\n+++ {}\n", header("a", name), header("b", name));
    let are_near = |one: &ChangedLines, next: &ChangedLines| {
        lines(&input[one.old.end..next.old.start]).nth(2 * CONTEXT).is_none()
    };
    let (mut at, mut old_line, mut new_line) = (0, 0, 0);
    for hunk in blocks.chunk_by(are_near) {
        let (first, last) = (hunk[0].old.start, hunk[hunk.len() - 1].old.end);
        let start = (0..CONTEXT).fold(first, |start, _| line_start(input, start.saturating_sub(1)));
        let end = (0..CONTEXT).fold(last, |end, _| line_end(input, end));
        let skipped = memchr_iter(b'\n', &input[at..start]).count();
        let (mut body, mut old_count, mut new_count) = (Vec::new(), 0, 0);
        let mut add = |sign: u8, text: &[u8]| {
            for line in lines(text) {
                body.push(sign);
                body.extend_from_slice(line);
                if !line.ends_with(b"\n") {
                    body.extend_from_slice(b"\n\\ No newline at end of file\n");
                }
                old_count += usize::from(sign != b'+');
                new_count += usize::from(sign != b'-');
            }
        };
        at = start;
        for block in hunk {
            add(b' ', &input[at..block.old.start]);
            add(b'-', &input[block.old.clone()]);
            add(b'+', &block.new);
            at = block.old.end;
        }
        add(b' ', &input[at..end]);
        let range =
            |line: usize, count: usize| format!("{},{count}", line + skipped + usize::from(count > 0));
        let _ = writeln!(out, "@@ -{} +{} @@", range(old_line, old_count), range(new_line, new_count));
        out.append(&mut body);
        (at, old_line, new_line) = (end, old_line + skipped + old_count, new_line + skipped + new_count);
    }
    out
}

/// A file name as `git diff` writes it.
fn header(side: &str, name: &str) -> String {
    let is_plain = |byte: u8| !byte.is_ascii_control() && !matches!(byte, b'"' | b'\\');
    if name.bytes().all(is_plain) && !name.contains(char::is_control) {
        return format!("{side}/{name}{}", if name.contains(' ') { "\t" } else { "" });
    }
    let escape = |byte: u8| {
        if is_plain(byte) && byte.is_ascii() { char::from(byte).into() } else { format!("\\{byte:03o}") }
    };
    format!("\"{side}/{}\"", name.bytes().map(escape).collect::<String>())
}

fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || text.split_off(..line_end(text, 0)).filter(|line| !line.is_empty()))
}

fn line_start(text: &[u8], at: usize) -> usize {
    memrchr(b'\n', &text[..at]).map_or(0, |end| end + 1)
}

fn line_end(text: &[u8], at: usize) -> usize {
    memchr(b'\n', &text[at..]).map_or(text.len(), |end| at + end + 1)
}

fn blocks(input: &[u8], mut splices: &[&Splice]) -> Vec<ChangedLines> {
    let mut blocks = Vec::new();
    while let Some(first) = splices.first() {
        let mut old = line_start(input, first.span.start)..line_end(input, first.span.end);
        let mut count = 1;
        while let Some(next) =
            splices.get(count).filter(|next| next.span.start < old.end || old.end == input.len())
        {
            if next.span.end >= old.end {
                old.end = line_end(input, next.span.end);
            }
            count += 1;
        }
        let mut new =
            pieces(input, old.clone(), splices[..count].iter().copied()).collect::<Vec<_>>().concat();
        splices = &splices[count..];
        // A splice that adds or removes whole lines leaves the line after it as it is.
        let last = &input[line_start(input, old.end.saturating_sub(1)).max(old.start)..old.end];
        if let Some(kept) =
            new.strip_suffix(last).filter(|kept| kept.last().is_none_or(|&byte| byte == b'\n'))
        {
            old.end -= last.len();
            new.truncate(kept.len());
        }
        match blocks.last_mut() {
            _ if input[old.clone()] == new => {}
            Some(ChangedLines { old: before, new: text }) if before.end == old.start => {
                before.end = old.end;
                text.append(&mut new);
            }
            _ => blocks.push(ChangedLines { old, new }),
        }
    }
    blocks
}

/// A patch for a terminal: harmless, in colour, and with the changed words of each record marked.
pub fn coloured(patch: &[u8]) -> String {
    let (text, mut out) = (safe::lines(&String::from_utf8_lossy(patch)), String::new());
    let lines: Vec<_> = text.lines().collect();
    let is_change = |line: &&str| line.starts_with(['-', '+']);
    let record = |line: &'_ str| {
        line.get(1..)
            .and_then(|line| line.split_once('='))
            .map_or(String::new(), |(head, _)| head.trim().to_owned())
    };
    for block in lines.chunk_by(|one, next| is_change(one) && is_change(next)) {
        let by_record: FxHashMap<_, _> =
            block.iter().map(|&line| ((line.starts_with('-'), record(line)), line)).collect();
        for &line in block {
            let is_old = line.starts_with('-');
            let style = match line.as_bytes() {
                [b'-', b'-', b'-', b' ', ..] | [b'+', b'+', b'+', b' ', ..] => Style::new().bold(),
                [b'-', ..] => AnsiColor::Red.on_default(),
                [b'+', ..] => AnsiColor::Green.on_default(),
                [b'@', ..] => AnsiColor::Cyan.on_default(),
                _ => Style::new(),
            };
            let other = by_record
                .get(&(!is_old, record(line)))
                .filter(|_| is_change(&line) && style.get_fg_color().is_some());
            let runs = other.map(|other| {
                let [old, new] = if is_old {
                    changed_words::differences(&line[1..], &other[1..])
                } else {
                    changed_words::differences(&other[1..], &line[1..])
                };
                [vec![Stretch::unchanged(&line[..1])], if is_old { old } else { new }].concat()
            });
            for Stretch { is_changed, text } in runs.unwrap_or_else(|| vec![Stretch::unchanged(line)]) {
                let style = if is_changed { style.invert() } else { style };
                out += &format!("{style}{text}{style:#}");
            }
            out.push('\n');
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hunks_have_three_lines_of_context_and_true_line_numbers() {
        let input = b"a\nb\nc\nd\ne\nf\ng\nh\ni\nj\nk";
        let diff = render("x y", input, &[Splice::new(2..4, ""), Splice::new(20..21, "K")]);
        let expected = "--- a/x y\t\n+++ b/x y\t\n@@ -1,5 +1,4 @@\n a\n-b\n c\n d\n e\n@@ -8,4 +7,4 @@\n h\n i\n j\n\
            -k\n\\ No newline at end of file\n+K\n\\ No newline at end of file\n";
        assert_eq!(String::from_utf8(diff).unwrap(), expected);
    }
}
