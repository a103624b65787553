//! A fit that R or Python keeps as the files of the program's own format, so that later releases can open it.

use std::fs;
use std::path::Path;

use hdmed::spec::{Results, Spec};

use crate::data::{Arguments, Data, Record};
use crate::failure::{Cause, Failure};
use crate::language::Language;

const FILES: [&str; 4] = ["fit.json.gz", "fit.bin", "analysis.toml", "hdmed-results.sha256"];

pub(super) fn pack(results: &Results) -> Result<Data, Failure> {
    let folder = tempfile::tempdir()?;
    results.save_fit(folder.path())?;
    let written = FILES.into_iter().filter(|name| folder.path().join(name).exists());
    let files = written.map(|name| Ok((name, Data::Bytes(fs::read(folder.path().join(name))?))));
    Ok(Data::record(files.collect::<Result<Vec<_>, Failure>>()?))
}

pub(super) fn unpack(arguments: &mut Arguments, language: Language) -> Result<Results, Failure> {
    let Some(Data::Record(files)) = arguments.take("files") else {
        return Err(Failure::new(Cause::Argument, "this is not a whole fit of hdmed"));
    };
    let changes = super::keys::with_all(Spec::new(), Arguments(std::mem::take(&mut arguments.0)))?;
    let (folder, mut files) = (tempfile::tempdir()?, Arguments(files));
    for name in FILES {
        if let Some(Data::Bytes(bytes)) = files.take(name) {
            fs::write(folder.path().join(name), bytes)?;
        }
    }
    Ok(Results::load(folder.path(), &changes, Some(language.spelling()))?)
}

pub(super) fn save(mut arguments: Arguments, language: Language) -> Result<Data, Failure> {
    let folder = arguments.folder()?;
    Ok(Data::Record(save_with_notice(&unpack(&mut arguments, language)?, &folder)?))
}

/// Gives the field `notice`, if the user must be told that results were replaced.
pub(super) fn save_with_notice(results: &Results, folder: &Path) -> Result<Record, Failure> {
    let notice = Results::notice_of_replacing(folder);
    results.save(folder)?;
    Ok(Vec::from_iter(notice.map(|notice| ("notice".to_owned(), Data::Text(notice)))))
}

pub(super) fn report(mut arguments: Arguments, language: Language) -> Result<Data, Failure> {
    let report = unpack(&mut arguments, language)?.report();
    Ok(Data::record([("html", Data::Text(report.html().to_owned()))]))
}
