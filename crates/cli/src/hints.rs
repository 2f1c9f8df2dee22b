//! The measures' hints, as flags.

use antihebb_metrics::{Hint, UnitName};

/// What to pass.
pub(crate) fn advice(hint: &Hint) -> String {
    match hint {
        Hint::DoubtfulColumn(unit) => {
            let column = column(unit);
            return format!("pass --skip-columns {column}, or --keep-columns {column} if it is a unit");
        }
        Hint::LabelColumn(unit) => {
            return format!("pass --skip-columns {}, or --keep-label-units if it is a unit", column(unit));
        }
        Hint::IgnoreLabel(label) => {
            return format!("pass --ignore-label={label} to leave those out, or --ignore-label=none if it is a class");
        }
        Hint::Transpose => "pass --transpose if its rows and columns are swapped, or --no-transpose if they are not",
        Hint::UnitsAxis => "pass --units-axis -1 for tokens, --units-axis 1 for feature maps, or --no-transpose if that is right",
        Hint::FewerUnits => "pass --transpose if its rows are the units, or take fewer with --columns",
        Hint::MaxSize => "raise --max-size",
        Hint::Subsample => "--subsample sets their number",
        Hint::Groups => "pass --groups FILE with several groups of each class, or --folds-by rows if the rows are independent",
        Hint::FoldsByRows => "--folds-by rows takes every row as independent",
        Hint::SplitApart => "keep those in one set, cross-validate all samples without --test, or pass --folds-by rows to test all the same",
        Hint::IgnoreNoLabel => "--ignore-label=none keeps them",
        Hint::NullShift => "--null shift gives the chance level",
        Hint::Theiler => "--theiler N sets the window, and --theiler 0 takes the rows as independent",
        Hint::KeepCopies => "--keep-copies measures every row",
        Hint::Gaussian => "pass --gaussian for a lower bound, or take a few columns or components of each side",
        Hint::PlugIn => "--plug-in gives that of the samples as they stand",
        Hint::Shrinkage => "--shrinkage sets it",
        Hint::Penalty => "give a larger --penalty",
        Hint::NoBaseline => "--no-baseline leaves it",
        Hint::Shape => "--shape ROWSxCOLUMNS gives the shape of a field",
        Hint::OnOff => "pass --on-off if they are ON and OFF halves",
    }
    .into()
}

/// A column as `--skip-columns` takes it.
fn column(unit: &UnitName) -> String {
    match unit {
        UnitName::Index(index) => (index + 1).to_string(),
        // An array that has lost some columns names the others so.
        UnitName::Name(name) => {
            match name.strip_prefix("column ").filter(|rest| rest.parse::<usize>().is_ok()) {
                Some(number) => number.into(),
                None => format!("{name:?}"),
            }
        }
    }
}
