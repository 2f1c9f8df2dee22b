//! The flag for samples that have no class.

use antihebb_metrics::analysis::IgnoredLabel;
use clap::Args;

#[derive(Args)]
pub(super) struct IgnoreArgs {
    /// Leave out the samples with this label, or `none` [default: -100, as in PyTorch]
    #[arg(long, value_name = "LABEL", allow_negative_numbers = true)]
    ignore_label: Option<String>,
}

impl IgnoreArgs {
    pub(super) fn label(&self) -> IgnoredLabel {
        match self.ignore_label.as_deref() {
            None => IgnoredLabel::Auto,
            Some("none") => IgnoredLabel::None,
            Some(name) => IgnoredLabel::Named(name.into()),
        }
    }
}
