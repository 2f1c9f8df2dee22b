//! Advice on how to read a file.

/// What the user can change about the reading of a file. The options are fields of `antihebb_data::files::ReadOptions`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FileHint {
    /// Leave out this option, which does not apply to the file.
    Omit(FileOption),
    /// Name an axis that the array has.
    AxisNumber {
        /// The number of axes of the array.
        axes: usize,
        /// The names of those that have one.
        names: Vec<String>,
    },
    /// Say that the last axis holds the units.
    LastAxis,
    /// Say that the last axis holds the units, so that each item of a list is a sample.
    ListItems,
    /// Say whether the rows or the columns of a table are its units.
    TableAxis,
    /// Say which axis of a cell array holds the units, and which the trials.
    TrialAxis,
    /// Say whether each file holds one sample or one unit.
    VectorFiles,
    /// Say which axis holds the units, so that all others hold samples.
    SampleAxes,
    /// Choose one channel.
    Channel {
        /// The number of channels.
        count: usize,
    },
    /// Keep the colours of pictures, or choose one channel.
    Colour,
    /// Whiten only grey pictures.
    GreyScenes,
    /// Give the rows and columns of a sample.
    PictureShape,
    /// Choose one array by its name.
    Array {
        /// A line for each array that the file holds, or nothing.
        listing: String,
    },
    /// Choose one tensor of a list, such as the one with this name.
    OneTensor(String),
    /// Say that the files hold samples of the same units.
    Join,
    /// Choose one part of a data set, or read them all.
    JoinSplits,
    /// Say whether files of spikes follow each other or overlap.
    JoinSpikes,
    /// Say that the units of several files were recorded together.
    JoinUnits,
    /// Match units by their position, and not by their names.
    ByPosition,
    /// Raise the limit on the size of what is loaded.
    SizeLimit,
    /// Drop the rows that hold invalid values.
    DropRows,
    /// Drop the unit that holds no valid value.
    DropUnit,
    /// Drop the spikes that have no valid time or unit.
    DropSpikes,
    /// Choose the columns that hold valid values.
    ValidColumns,
    /// Name the encoding of the text.
    Encoding,
    /// Say which mark the decimals have.
    Decimal,
    /// Say that commas separate the columns.
    CommaDelimiter,
    /// Say that commas mark the decimals.
    DecimalComma,
    /// Say whether the first line is a header.
    Header,
    /// Say that the first line is data.
    NoHeader,
    /// Say whether the header has so many lines, or one more.
    HeaderRows(usize),
    /// Say whether so many last rows are a footer.
    SkipFooter(usize),
    /// Skip fewer rows at the end.
    ShorterFooter,
    /// Choose the columns that are units.
    Columns,
    /// Choose the columns that are units, for instance by this name or pattern.
    ColumnsLike(String),
    /// Choose the columns that are units, or say that the rows are spikes.
    ColumnsOrBin,
    /// Leave out the column with this number, from 1.
    SkipColumn(usize),
    /// Say that the row or column with this number, from 1, is a unit.
    KeepColumn(usize),
    /// Say whether the column with this number, from 1, is a unit.
    SkipOrKeepColumn(usize),
    /// Leave out columns that were read as units.
    SkipColumns,
    /// Keep columns that were left out.
    KeepColumns,
    /// Say whether the first column is an index.
    Index,
    /// Say whether the rows of a table are units or samples.
    UnitRows,
    /// Name the columns of a long table.
    Pivot,
    /// Pivot a long table by these columns, which are separated by commas, or read it as it stands.
    PivotBy(String),
    /// Name every column of a long table that tells samples apart.
    PivotSamples,
    /// Name the columns that hold the unit and the time of a spike.
    PivotSpikes,
    /// Say whether a column of a table of spikes tells units apart.
    UnitColumns {
        /// The columns that would name a unit and its time, separated by commas.
        pivot: String,
        /// The column that is in doubt.
        column: String,
    },
    /// Leave out the column with this name, if its groups of units were recorded together.
    RecordedTogether(String),
    /// Give the width of the bins in which spikes are counted.
    Bin,
    /// Make fewer bins.
    WiderBins,
    /// Check the width of the bins, the window and the unit of time.
    CheckBins,
    /// Set the time that is binned.
    Window,
    /// Bin the time from zero.
    WindowFromZero,
    /// Choose units that were observed together, or bin all of the time.
    ObservedUnits,
    /// Say whether silences longer than so many seconds were recorded.
    MaxGap(String),
    /// Give the unit of the spike times.
    TimeUnit,
    /// Overrule the rate of the clock that the file states.
    ClockRate,
}

/// An option that does not apply to every file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileOption {
    /// The name of an array.
    Array,
    /// The choice of the axes that hold samples and units.
    Axes,
    /// The width of the bins of spikes.
    Bin,
    /// The choice of a channel.
    Channel,
    /// Keeping the colours of pictures.
    Colour,
    /// Pivoting a long table.
    Pivot,
    /// Swapping rows and columns.
    Transpose,
    /// The time that is binned.
    Window,
}
