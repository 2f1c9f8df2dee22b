//! The flag that asks for a page of plots.

use std::path::PathBuf;

use antihebb_data::write_atomically;
use antihebb_metrics::Summary;
use antihebb_report::{Fields, measures_page};
use anyhow::Result;
use clap::Args;

use super::Context;
use crate::parsers::ending_in;

#[derive(Args)]
pub(super) struct PageArgs {
    /// Also write a page with plots [default: metrics.html]
    #[arg(long, value_name = "PAGE.html", num_args = 0..=1, default_missing_value = "metrics.html", value_parser = ending_in(&["html"]))]
    report: Option<PathBuf>,
}

impl PageArgs {
    pub(super) fn write(
        &self,
        codes: &[(String, Summary)],
        fields: Option<Fields>,
        context: &Context,
    ) -> Result<()> {
        if let Some(path) = &self.report {
            let page = measures_page(codes, fields, &context.reader.warnings)?;
            write_atomically(path, |out| out.write_all(page.as_bytes()))?;
            context.console.notice(&format!("Report: {}", std::path::absolute(path)?.display()));
        }
        Ok(())
    }
}
