//! From bytes to lines: encodings, line ends and comments.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::files::{Parsed, ReadOptions};

/// The text of a file, with `\n` after every line.
pub(super) fn decode(bytes: Vec<u8>, options: &ReadOptions, notes: &mut Vec<String>) -> Parsed<String> {
    let encoding = match (&options.encoding, Encoding::for_bom(&bytes)) {
        (_, Some((marked, _))) => marked,
        (Some(label), _) => Encoding::for_label(label.as_bytes()).ok_or_else(|| {
            format!("{label:?} is not an encoding: give --encoding a name such as windows-1252")
        })?,
        _ => guess(&bytes, notes),
    };
    let mut text = if encoding == UTF_8 {
        String::from_utf8(bytes).ok()
    } else {
        encoding.decode_without_bom_handling_and_without_replacement(&bytes).map(String::from)
    }
    .ok_or_else(|| {
        format!("it is cut off or not valid {}: name its encoding with --encoding", encoding.name())
    })?;
    // DOS ended files with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    if text.bytes().any(|byte| byte < b'\t' || (0x0e..0x1b).contains(&byte)) {
        return Err(
            "it is neither text nor a known format: save it as NPY, MAT, HDF5, safetensors, Parquet, xlsx or CSV"
                .into(),
        );
    }
    if text.contains(['\r', '\u{feff}']) {
        text = text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{feff}', "");
    }
    let mut text = narrowed(text);
    if !text.ends_with('\n') {
        text.push('\n');
    }
    Ok(text)
}

/// East Asian keyboards give digits and marks in full width.
pub(super) fn narrowed(text: String) -> String {
    let is_wide = |letter: char| ('\u{ff01}'..='\u{ff5e}').contains(&letter);
    if text.is_ascii() || !text.contains(|letter: char| is_wide(letter) && letter.is_numeric()) {
        return text;
    }
    text.chars()
        .map(|letter| if is_wide(letter) { char::from((letter as u32 - 0xfee0) as u8) } else { letter })
        .collect()
}

fn guess(bytes: &[u8], notes: &mut Vec<String>) -> &'static Encoding {
    let pairs = &bytes.as_chunks::<2>().0[..(bytes.len() / 2).min(1000)];
    let mostly_zero = |side: usize| 2 * pairs.iter().filter(|pair| pair[side] == 0).count() > pairs.len();
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        notes.push("it is not UTF-8, so names were read as Windows-1252 (--encoding names another)".into());
        WINDOWS_1252
    }
}

/// Empties the first `skip` lines and all comments, so that the others keep their numbers. Also gives the comment
/// just above the first other line, behind as many empty lines as keep its number.
pub(super) fn clear_comments(text: String, skip: usize, notes: &mut Vec<String>) -> (String, String) {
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
        notes.push(format!("skipped {} comment lines, from line {}", comments.len(), first + 1));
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
