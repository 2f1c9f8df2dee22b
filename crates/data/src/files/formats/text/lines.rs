//! From bytes to lines: encodings, line ends and comments.

use antihebb_rows::{FileHint, Warning};
use encoding_rs::{Encoding, UTF_8};

use crate::files::{Parsed, ReadOptions, refusal};

/// The encoding that the options name, or else UTF-8.
pub(in crate::files) fn encoding(options: &ReadOptions) -> Parsed<&'static Encoding> {
    let Some(label) = &options.encoding else { return Ok(UTF_8) };
    let unknown = || refusal(format!("{label:?} is not an encoding"), FileHint::Encoding);
    Encoding::for_label(label.as_bytes()).ok_or_else(unknown)
}

/// The text of `bytes`, with `\n` after every line, and the encoding that it had. A byte-order mark overrules `encoding`.
pub(super) fn decode(
    bytes: &[u8],
    encoding: &'static Encoding,
    notes: &mut Vec<Warning>,
) -> Parsed<(String, &'static Encoding)> {
    let (text, encoding, has_replacements) = encoding.decode(bytes);
    if text.bytes().any(|byte| byte < b'\t' || (0x0e..0x1a).contains(&byte)) {
        return Err(refusal(
            "it is not NPY, MAT, HDF5, safetensors, Parquet, xlsx or another known format, and not readable as text",
            FileHint::Encoding,
        ));
    }
    if has_replacements {
        let name = encoding.name();
        notes.push(
            Warning::file(format!("it is not all {name}, so some letters of its names were replaced"))
                .with_hint(FileHint::Encoding.into()),
        );
    }
    let mut text =
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into_owned() };
    if !text.ends_with('\n') {
        text.push('\n');
    }
    Ok((text, encoding))
}

/// Empties the first `skip` lines and all comments, so that the others keep their numbers. Also gives the comment
/// just above the first other line, behind as many empty lines as keep its number.
pub(super) fn clear_comments(text: String, skip: usize, notes: &mut Vec<Warning>) -> (String, String) {
    let is_comment = |line: &str| {
        let line = line.trim_start();
        let line = line.strip_prefix('"').filter(|rest| rest.starts_with("# ")).unwrap_or(line);
        // A spreadsheet's error value is a bad cell, and "#" alone heads a column of row numbers.
        let cells = ["#N/A", "#DIV/", "#VALUE", "#REF", "#NUM", "#NAME", "#NULL", "#,", "#;"];
        let is_markdown_rule =
            line.contains('|') && line.contains("--") && line.trim_matches(['|', '-', ':', ' ']).is_empty();
        is_markdown_rule
            || ["//", "```", "~~~"].iter().any(|mark| line.starts_with(mark))
            || line.starts_with(['#', '%']) && !cells.iter().any(|cell| line.starts_with(cell))
    };
    let comments: Vec<_> = text
        .lines()
        .enumerate()
        .skip(skip)
        .filter(|(_, line)| is_comment(line))
        .map(|(index, _)| index)
        .collect();
    if let Some(first) = comments.first() {
        notes.push(Warning::file(format!(
            "skipped {} comment lines, from line {}",
            comments.len(),
            first + 1
        )));
    } else if skip == 0 {
        return (text, String::new());
    }
    let is_content =
        |(index, line): &(usize, &str)| !line.trim().is_empty() && comments.binary_search(index).is_err();
    let above = text.lines().enumerate().skip(skip).take_while(|line| !is_content(line)).last();
    let above = above
        .and_then(|(index, line)| Some("\n".repeat(index) + line.strip_prefix(['#', '%'])?.trim() + "\n"));
    let kept =
        |(index, line)| if index < skip || comments.binary_search(&index).is_ok() { "\n" } else { line };
    (text.split_inclusive('\n').enumerate().map(kept).collect(), above.unwrap_or_default())
}
