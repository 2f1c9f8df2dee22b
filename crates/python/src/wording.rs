//! The libraries' hints, worded as Python's keywords.

use std::fmt::Display;

use antihebb_rows::{FileHint, FileOption, Hint, Warning};

/// Returns `text`, followed by the advice of its `hint` if Python has a way to follow that.
pub(crate) fn with_advice(text: impl Display, hint: Option<&Hint>) -> String {
    match hint.and_then(advice) {
        Some(advice) => format!("{text}: {advice}"),
        None => text.to_string(),
    }
}

/// Returns the text of a `warning`, followed by the advice of its hint.
pub(crate) fn warning_text(warning: &Warning) -> String {
    with_advice(&warning.text, warning.hint.as_ref())
}

fn advice(hint: &Hint) -> Option<String> {
    let advice = match hint {
        Hint::File(hint) => return file_advice(hint),
        Hint::SplitOnOff => {
            "split the input into ON and OFF channels (antihebb.datasets.on_off), or shift it"
        }
        Hint::Labels => "pass each sample's class or reward as y",
        Hint::RecordEvery(samples) => {
            return Some(format!("pass record_every={samples} or more, or fewer names"));
        }
        Hint::TraceSamples(samples) => return Some(format!("pass at most {samples} rows, or fewer names")),
        Hint::Resume => "pass it as the checkpoint of fit() to finish it",
        Hint::DataDirectory => "data_dir= names a data directory too",
        Hint::IgnoreLabel(label) => {
            return Some(format!(
                "pass ignore_label={label} to leave those out, or ignore_label=None if it is a class"
            ));
        }
        Hint::DoubtfulColumn(_) => "drop that column, or pass keep_columns=True if it is a unit",
        Hint::LabelColumn(_) => "drop that column, or pass keep_label_units=True if it is a unit",
        Hint::Transpose => {
            "pass transpose=True if its rows and columns are swapped, or transpose=False if they are not"
        }
        Hint::UnitsAxis => {
            "pass units_axis=-1 for tokens, units_axis=1 for feature maps, or transpose=False if that is right"
        }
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
        Hint::Stride => "stride=1 takes every row, as suits stimuli in a smooth order",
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
    };
    Some(advice.into())
}

/// Python reads frames, arrays with named axes and pictures. It has no keywords for the options of other files.
fn file_advice(hint: &FileHint) -> Option<String> {
    let advice = match hint {
        FileHint::AxisNumber { axes, names } => {
            let numbers = format!("give units_axis a number from -{axes} to {}", axes.saturating_sub(1));
            return Some(if names.is_empty() {
                numbers
            } else {
                format!("{numbers}, or one of {names:.40?}")
            });
        }
        FileHint::UnitRows => return advice(&Hint::Transpose),
        FileHint::Channel { .. } => "choose one with .isel()",
        FileHint::Colour => "colour=True keeps their channels",
        FileHint::GreyScenes | FileHint::Omit(FileOption::Colour) => "leave out colour=True",
        FileHint::PictureShape => "give their shape",
        FileHint::ByPosition => "rename them, or pass .to_numpy() to match them by position",
        FileHint::DropRows => "mend it, or drop such rows with .dropna()",
        FileHint::DropUnit | FileHint::SkipColumn(_) => "mend that column, or drop it",
        FileHint::ValidColumns => "mend them, or choose the units",
        FileHint::KeepColumns => "keep_columns=True keeps all",
        FileHint::ColumnsLike(_)
        | FileHint::Index
        | FileHint::KeepColumn(_)
        | FileHint::PivotBy(_)
        | FileHint::SkipFooter(_)
        | FileHint::SkipOrKeepColumn(_) => {
            "drop or pivot what is no unit, or pass .to_numpy() and keep_columns=True to take it all"
        }
        _ => return None,
    };
    Some(advice.into())
}
