//! Hints and messages in Python's keywords.

use antihebb_metrics::Hint;

/// The readers' and the models' messages name the command line's flags.
const KEYWORDS: [(&str, &str); 13] = [
    ("--units-axis", "units_axis"),
    ("choose one with --channel, from 1 to", "choose one with .isel(), of these"),
    (" (--columns chooses one)", ""),
    ("--colour", "colour=True"),
    ("--shape", "shape"),
    (" (--keep-columns keeps one)", " (keep_columns=True keeps all)"),
    (" (--skip-columns leaves one out)", ""),
    (" with --skip-columns", ""),
    ("pass --drop-invalid to drop such rows", "drop such rows with .dropna()"),
    ("pass --drop-invalid to drop it", "drop it"),
    (" with --columns", ""),
    ("pass --by-position", "pass .to_numpy() to match them by position"),
    ("--on-off", "antihebb.datasets.on_off"),
];

pub(crate) fn for_python(text: &str) -> String {
    KEYWORDS.iter().fold(text.into(), |text, (flag, keyword)| text.replace(flag, keyword))
}

/// What to pass to a measure.
pub(crate) fn advice(hint: &Hint) -> String {
    match hint {
        Hint::IgnoreLabel(label) => {
            return format!(
                "pass ignore_label={label} to leave those out, or ignore_label=None if it is a class"
            );
        }
        Hint::DoubtfulColumn(_) => "drop that column, or pass keep_columns=True if it is a unit",
        Hint::LabelColumn(_) => "drop that column, or pass keep_label_units=True if it is a unit",
        Hint::Transpose => {
            "pass transpose=True if its rows and columns are swapped, or transpose=False if they are not"
        }
        Hint::UnitsAxis => "pass units_axis=-1 for tokens, units_axis=1 for feature maps, or transpose=False if that is right",
        Hint::FewerUnits => "pass transpose=True if its rows are the units, or take fewer",
        Hint::MaxSize => "load them first, or take a part",
        Hint::Subsample => "subsample= sets their number",
        Hint::Groups => {
            "pass groups= with several groups of each class, or folds_by=\"rows\" if the rows are independent"
        }
        Hint::FoldsByRows => "folds_by=\"rows\" takes every row as independent",
        Hint::SplitApart => {
            "keep those in one set, cross-validate all samples without a test set, or pass folds_by=\"rows\" to test all the same"
        }
        Hint::IgnoreNoLabel => "ignore_label=None keeps them",
        Hint::NullShift => "null=\"shift\" gives the chance level",
        Hint::Theiler => "theiler= sets the window, and theiler=0 takes the rows as independent",
        Hint::KeepCopies => "keep_copies=True measures every row",
        Hint::Gaussian => {
            "pass gaussian=True for a lower bound, or take a few columns or components of each side"
        }
        Hint::PlugIn => "plug_in=True gives that of the samples as they stand",
        Hint::Shrinkage => "shrinkage= sets it",
        Hint::Penalty => "give a larger penalty=",
        Hint::NoBaseline => "baseline=False leaves it",
        Hint::Shape => "shape=(rows, columns) gives the shape of a field",
        Hint::OnOff => "pass on_off=True if they are ON and OFF halves",
    }
    .into()
}
