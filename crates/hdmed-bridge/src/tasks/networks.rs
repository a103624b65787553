//! Downloading and reading networks.

use std::path::PathBuf;

use hdmed::io::{Download, TableOptions, read_network};
use hdmed::spec::respell;
use hdmed::{Notes, WarningKind};
use hdmed_networks::{compound_table, plain_table};

use super::reply;
use crate::data::{Arguments, Data};
use crate::failure::{Cause, Failure};
use crate::language::Language;
use crate::monitor::Monitor;

fn warnings(notes: &Notes) -> Result<Data, Failure> {
    reply::warnings(&Vec::from_iter(notes.warnings.iter().map(|warning| (None, warning))))
}

pub(super) fn read(mut arguments: Arguments, language: Language) -> Result<Data, Failure> {
    let mut given = arguments.take("network").unwrap_or(Data::List(Vec::new()));
    let path = |own: &mut Data| match own {
        Data::Text(path) => Ok(PathBuf::from(&*path)),
        _ => Err(Failure::new(
            Cause::Argument,
            "a network is read from the paths of files or folders",
        )),
    };
    let paths: Vec<_> = given.each_mut().iter_mut().map(path).collect::<Result<_, _>>()?;
    let mut notes = Notes::default();
    let network = read_network(&paths, &TableOptions::default(), &mut notes)?;
    if network.interactions().len() > 0 {
        let message = "The tables lack the network's undirected interactions. To use them in a fit, give its paths as `network`.";
        notes.warn(WarningKind::Input, message.to_owned());
    }
    notes
        .warnings
        .iter_mut()
        .for_each(|own| own.message = own.message.map(|words| respell(words, language.spelling())));
    Ok(Data::record([
        ("network", plain_table(&network).into()),
        ("compounds", compound_table(&network).into()),
        ("warnings", warnings(&notes)?),
    ]))
}

fn download(arguments: &mut Arguments) -> Result<Download, Failure> {
    const SOURCES: &str = "'human-gem' or 'kegg'";
    let source: String = arguments.required("source", SOURCES)?;
    let mut text = |name| arguments.parsed::<String>(name, "text");
    let (organism, release, mirror) = (text("organism")?, text("release")?, text("base_url")?);
    let refuse = |message| Err(Failure::new(Cause::Argument, message));
    let download = match (source.as_str(), organism.as_deref(), release.as_deref()) {
        ("kegg", organism, None) => Download::kegg(organism.unwrap_or(Download::DEFAULT_ORGANISM)),
        ("human-gem", None, release) => {
            Download::human_gem(release.unwrap_or(Download::DEFAULT_RELEASE))
        }
        ("kegg" | "human-gem", ..) => {
            return refuse("`organism` is for KEGG, and `release` for Human-GEM".to_owned());
        }
        _ => return refuse(format!("`source` must be {SOURCES}, not '{source}'")),
    };
    Ok(mirror.into_iter().fold(download, Download::base_url))
}

pub(super) fn terms(mut arguments: Arguments) -> Result<Data, Failure> {
    Ok(Data::record([("terms", Data::Text(download(&mut arguments)?.terms().to_owned()))]))
}

pub(super) fn fetch(mut arguments: Arguments, monitor: &Monitor) -> Result<Data, Failure> {
    let done = download(&mut arguments)?.run(arguments.folder()?, |done, total| {
        // A download has no other way to stop. Each file is whole, and the next call goes on from there.
        if monitor.report(done, total).is_break() {
            std::panic::resume_unwind(Box::new("stopped"));
        }
    })?;
    let mut notes = Notes::default();
    if !done.unavailable.is_empty() {
        notes.warn(
            WarningKind::Input,
            format!("KEGG has no KGML for {}.", done.unavailable.join(", ")),
        );
    }
    Ok(Data::record([("warnings", warnings(&notes)?)]))
}
