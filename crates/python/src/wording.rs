//! The crates' messages name the command line's flags. Here they get Python's keywords.

const KEYWORDS: [(&str, &str); 21] = [
    ("--colour", "colour=True"),
    ("--theiler ", "theiler="),
    ("--null shift", "null=\"shift\""),
    ("--ranks", "ranks=True"),
    ("raise --k", "raise k"),
    ("--signed", "signed=True"),
    ("--blocks or --groups", "blocks=True or groups"),
    ("pass --transpose", "transpose it"),
    ("--no-baseline", "baseline=False"),
    ("--on-off if", "on_off=True if"),
    ("--shape ROWSxCOLUMNS", "shape=(rows, columns)"),
    ("--shape", "shape"),
    (" with --skip-columns", ""),
    (" (--keep-columns keeps one)", " (.to_numpy() keeps all)"),
    (" (--skip-columns leaves one out)", ""),
    ("pass --drop-invalid to drop such rows", "drop such rows with .dropna()"),
    ("pass --drop-invalid to drop it", "drop it"),
    ("as with --columns", "such as"),
    (" with --columns", ""),
    ("pass --by-position", "pass .to_numpy() to match them by position"),
    ("--on-off", "antihebb.datasets.on_off"),
];

pub(crate) fn for_python(text: &str) -> String {
    KEYWORDS.iter().fold(text.into(), |text, (flag, keyword)| text.replace(flag, keyword))
}
