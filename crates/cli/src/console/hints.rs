//! The libraries' hints, worded as flags.

use std::error::Error;

use antihebb_rows::{FileHint, FileOption, Hint, UnitName, Warning};

/// Returns the text of a `warning`, followed by the advice of its hint.
pub(crate) fn warning_text(warning: &Warning) -> String {
    with_advice(warning.text.clone(), warning.hint.as_ref())
}

/// Returns the message of an `error` and its causes, followed by the advice of its hint.
pub(crate) fn error_text(error: &anyhow::Error) -> String {
    with_advice(format!("{error:#}"), error.chain().find_map(hint_of))
}

fn with_advice(text: String, hint: Option<&Hint>) -> String {
    match hint {
        Some(hint) => format!("{text}: {}", advice(hint)),
        None => text,
    }
}

fn hint_of<'a>(error: &'a (dyn Error + 'static)) -> Option<&'a Hint> {
    let hints = [
        error.downcast_ref().and_then(antihebb_rows::Error::hint),
        error.downcast_ref().and_then(antihebb_core::Error::hint),
        error.downcast_ref().and_then(antihebb_data::Error::hint),
        error.downcast_ref().and_then(antihebb_metrics::Error::hint),
        error.downcast_ref().and_then(antihebb_training::Error::hint),
    ];
    hints.into_iter().flatten().next()
}

fn advice(hint: &Hint) -> String {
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
        Hint::File(hint) => return file_advice(hint),
        Hint::SplitOnOff => "split the input into ON and OFF channels (--on-off), or shift it",
        Hint::Labels => "`train --labels FILE` gives each sample's class or reward",
        Hint::RecordEvery(samples) => return format!("pass --record-every {samples} or more, or fewer names"),
        Hint::TraceSamples(samples) => return format!("pass --trace-samples {samples} or fewer, or fewer names"),
        Hint::Resume => "`train --resume` finishes it",
        Hint::DataDirectory => "--data-dir DIR names a data directory too",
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
        Hint::Stride => "--stride 1 takes every row, as suits stimuli in a smooth order",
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

fn file_advice(hint: &FileHint) -> String {
    match hint {
        FileHint::Omit(option) => format!("leave out {}", flag(*option)),
        FileHint::AxisNumber { axes, names } => {
            let numbers = format!("give --units-axis a number from -{axes} to {}", axes.saturating_sub(1));
            if names.is_empty() { numbers } else { format!("{numbers}, or one of {names:.40?}") }
        }
        FileHint::Channel { count } => format!("choose one with --channel, from 1 to {count}"),
        FileHint::Array { listing } => format!("choose one with --var NAME or as FILE:NAME{listing}"),
        FileHint::OneTensor(name) => format!("--var {name} takes one"),
        FileHint::HeaderRows(rows) => format!("pass --header-rows {} or --header-rows {rows}", rows + 1),
        FileHint::SkipFooter(rows) => format!("pass --skip-footer {rows} to leave it out, or --skip-footer 0 to keep it"),
        FileHint::ColumnsLike(example) => format!("choose the units, as with --columns {example}"),
        FileHint::SkipColumn(number) => format!("mend it, or leave it out with --skip-columns {number}"),
        FileHint::KeepColumn(number) => format!("remove it, or pass --keep-columns {number} if it is a unit"),
        FileHint::SkipOrKeepColumn(number) => format!("pass --skip-columns {number}, or --keep-columns {number} if it is a unit"),
        FileHint::PivotBy(columns) => format!("pass --pivot={columns}, or choose --columns to read it as it stands"),
        FileHint::UnitColumns { pivot, column } => format!("pass --pivot={pivot} if those are different units, or --skip-columns {column} if they are one"),
        FileHint::RecordedTogether(column) => format!("give the spikes of one, or pass --skip-columns {column} if they were"),
        FileHint::MaxGap(seconds) => format!("pass --max-gap {seconds} if they were not recorded, or --max-gap inf if they were"),
        FileHint::LastAxis => "pass --units-axis -1 if its last axis holds the units".into(),
        FileHint::ListItems => "pass --units-axis -1, so that each of their items is a sample".into(),
        FileHint::TableAxis => "give --units-axis 0 for its rows, or 1 for its columns".into(),
        FileHint::TrialAxis => "pass --units-axis 0 if they are units x trials, or --units-axis 1 if they are trials x units".into(),
        FileHint::VectorFiles => "pass --units-axis 0 if each is one sample, or --no-transpose if they are samples of one unit".into(),
        FileHint::SampleAxes => "pass --units-axis, so that all other axes hold samples".into(),
        FileHint::Colour => "--colour keeps their channels, and --channel takes one".into(),
        FileHint::GreyScenes => "leave out --whiten or --colour, or give a stack's layer `zca`".into(),
        FileHint::PictureShape => "give their shape, such as --shape 12x12".into(),
        FileHint::Join => "choose one with a pattern in quotes, or pass --join if they hold samples of the same units".into(),
        FileHint::JoinSplits => "give `train` or `test`, or pass --join to read all".into(),
        FileHint::JoinSpikes => "name them trial1, trial2 and so on if they follow each other, or pass --join to add them up".into(),
        FileHint::JoinUnits => "give one, or pass --join if their units were recorded together".into(),
        FileHint::ByPosition => "rename them, or pass --by-position".into(),
        FileHint::SizeLimit => "raise it with --max-size".into(),
        FileHint::DropRows => "mend it, or pass --drop-invalid to drop such rows".into(),
        FileHint::DropUnit => "mend it, or pass --drop-invalid to drop it".into(),
        FileHint::DropSpikes => "mend it, or pass --drop-invalid to drop such spikes".into(),
        FileHint::ValidColumns => "mend them, or choose units with --columns".into(),
        FileHint::Encoding => "name its encoding, as with --encoding windows-1252 or --encoding utf-16le".into(),
        FileHint::Decimal => "pass --decimal comma or --decimal point".into(),
        FileHint::CommaDelimiter => "--delimiter , reads two".into(),
        FileHint::DecimalComma => "--decimal comma reads one, with decimal commas".into(),
        FileHint::Header => "pass --header or --no-header".into(),
        FileHint::NoHeader => "if that line is data, pass --no-header".into(),
        FileHint::ShorterFooter => "lower --skip-footer".into(),
        FileHint::Columns => "--columns chooses the units".into(),
        FileHint::ColumnsOrBin => "choose some with --columns, or pass --bin SECONDS if its rows are spikes".into(),
        FileHint::SkipColumns => "--skip-columns leaves one out".into(),
        FileHint::KeepColumns => "--keep-columns keeps one".into(),
        FileHint::Index => "pass --index to leave it out, or --no-index if it is a unit".into(),
        FileHint::UnitRows => "pass --transpose if the rows are units, or --no-transpose if they are samples".into(),
        FileHint::Pivot => "name its columns, as --pivot=UNIT,SAMPLE,VALUE".into(),
        FileHint::PivotSamples => "name every column that tells samples apart, as --pivot=UNIT,TRIAL,TIME,VALUE".into(),
        FileHint::PivotSpikes => "name them, as --pivot=UNIT,TIME".into(),
        FileHint::Bin => "pass --bin SECONDS to count them in bins".into(),
        FileHint::WiderBins => "raise --bin, or pass --window".into(),
        FileHint::CheckBins => "check --bin, --window and --time-unit".into(),
        FileHint::Window => "--window START:END sets the time that is binned".into(),
        FileHint::WindowFromZero => "--window 0: begins at zero".into(),
        FileHint::ObservedUnits => "choose units with --columns, or pass --window 0: to bin that time".into(),
        FileHint::TimeUnit => "pass --time-unit ms, us, the rate of its clock such as 30000, or s if they are seconds all the same".into(),
        FileHint::ClockRate => "--time-unit overrules that".into(),
    }
}

fn flag(option: FileOption) -> &'static str {
    match option {
        FileOption::Array => "--var",
        FileOption::Axes => "--transpose and --units-axis",
        FileOption::Bin => "--bin",
        FileOption::Channel => "--channel",
        FileOption::Colour => "--colour",
        FileOption::Pivot => "--pivot",
        FileOption::Transpose => "--transpose",
        FileOption::Window => "--window",
    }
}
