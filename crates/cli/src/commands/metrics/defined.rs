//! The subcommands that follow from the measures' own definitions.

use std::path::PathBuf;

use antihebb_metrics::analysis::{MEASURES, MeasureDefinition, MeasureOption, OptionKind};
use anyhow::Result;
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Command, FromArgMatches, Subcommand, value_parser};
use serde_json::{Map, Value};

use super::session::{Session, answer};
use crate::output::answer::CommandOutput;

const FILE: &str = "FILE";

/// A call of one of [`MEASURES`].
pub(super) struct DefinedMeasure {
    definition: &'static MeasureDefinition,
    file: PathBuf,
    options: Map<String, Value>,
}

impl DefinedMeasure {
    pub(super) fn run(&self, session: &mut Session) -> Result<CommandOutput> {
        let found = session.measure_file(&self.file, |samples, context| {
            self.definition.run(samples.into(), &self.options, context)
        })?;
        Ok(answer(&found))
    }
}

fn subcommand(definition: &MeasureDefinition) -> Command {
    Command::new(definition.name)
        .visible_aliases(definition.aliases)
        .about(definition.summary)
        .long_about(format!("{}\n\n{}", definition.summary, definition.description))
        .arg(Arg::new(FILE).required(true).value_parser(value_parser!(PathBuf)))
        .args(definition.options.iter().flat_map(flags))
}

fn flags(option: &MeasureOption) -> Vec<Arg> {
    let flag = |name: &'static str| Arg::new(name).long(name.replace('_', "-"));
    let with_default = |default: String| flag(option.name).help(option.help).default_value(default);
    match option.kind {
        OptionKind::Off => vec![flag(option.name).help(option.help).action(ArgAction::SetTrue)],
        OptionKind::On { opposite, opposite_help } => vec![
            flag(option.name).help(format!("{} [default]", option.help)).action(ArgAction::SetTrue),
            flag(opposite).help(opposite_help).action(ArgAction::SetTrue).conflicts_with(option.name),
        ],
        OptionKind::Integer(default) => {
            vec![with_default(default.to_string()).value_name("N").value_parser(value_parser!(usize))]
        }
        OptionKind::Number(default) => {
            let flag = with_default(default.to_string()).value_name("X");
            vec![flag.allow_negative_numbers(true).value_parser(value_parser!(f64))]
        }
    }
}

fn value(option: &MeasureOption, matches: &ArgMatches) -> Value {
    match option.kind {
        OptionKind::Off => matches.get_flag(option.name).into(),
        OptionKind::On { opposite, .. } => (!matches.get_flag(opposite)).into(),
        OptionKind::Integer(_) => matches.get_one::<usize>(option.name).copied().into(),
        OptionKind::Number(_) => matches.get_one::<f64>(option.name).copied().into(),
    }
}

impl FromArgMatches for DefinedMeasure {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let parse = || {
            let (name, matches) = matches.subcommand()?;
            let definition = MeasureDefinition::named(name)?;
            let options =
                definition.options.iter().map(|option| (option.name.into(), value(option, matches)));
            Some(Self {
                definition,
                file: matches.get_one::<PathBuf>(FILE)?.clone(),
                options: options.collect(),
            })
        };
        parse().ok_or_else(|| clap::Error::new(ErrorKind::InvalidSubcommand))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

impl Subcommand for DefinedMeasure {
    fn augment_subcommands(command: Command) -> Command {
        command.subcommands(MEASURES.iter().map(subcommand))
    }

    fn augment_subcommands_for_update(command: Command) -> Command {
        Self::augment_subcommands(command)
    }

    fn has_subcommand(name: &str) -> bool {
        MeasureDefinition::named(name).is_some()
    }
}
