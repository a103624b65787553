//! A file that is open, and the choice among its sheets.

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::decoding::{Decoder, START_BYTES};
use crate::error::Error;
use crate::formats::{self, Binary, Book, Opened};
use crate::options::TableOptions;
use crate::remark::{Remark, Remarks};
use crate::sheet::{Origin, Sheet};
use crate::source::OpenFile;
use crate::text::{quote, some_of};
use crate::{delimited, in_memory};

/// A file's content, before anything is assumed of its layout.
#[derive(Debug)]
pub struct Content {
    path: PathBuf,
    kind: Kind,
    asked: Option<String>,
}

#[derive(Debug)]
enum Kind {
    Text(String),
    Sheet(Box<Sheet>),
    Book(Box<dyn Book>),
}

impl Content {
    /// Reads a file, gzipped or not; `book.xlsx#Sheet` names a sheet. A table [in memory](TableOptions::with_frame)
    /// under this name comes before any file.
    ///
    /// # Errors
    /// If the file cannot be read, is too large, or is in no known format.
    pub fn read(path: &Path, options: &TableOptions, remarks: Remarks<'_>) -> Result<Self, Error> {
        Self::read_keeping_text(path, options, &|_| false, remarks)
    }

    /// The same, but that text whose start `is_document` is kept [whole](Self::text), and not yet cut into cells.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn read_keeping_text(
        path: &Path,
        options: &TableOptions,
        is_document: &dyn Fn(&str) -> bool,
        remarks: Remarks<'_>,
    ) -> Result<Self, Error> {
        if let Some(frame) = options.shared_frame(path) {
            let kind = Kind::Sheet(Box::new(in_memory::sheet(path, frame, remarks)));
            return Ok(Self { path: path.to_owned(), kind, asked: None });
        }
        #[cfg(feature = "parquet")]
        if path.is_dir() {
            let kind = Kind::Sheet(Box::new(formats::parquet::read_folder(path, remarks)?));
            return Ok(Self { path: path.to_owned(), kind, asked: None });
        }
        let (file, asked) = split_sheet(path);
        let (mut file, mut bytes) = (OpenFile::new(&file)?, Vec::new());
        file.read_up_to(START_BYTES, &mut bytes)?;
        let encoding = options.encoding.as_deref();
        let kind = if let Some(format) = formats::recognise(&bytes) {
            file.read_rest(&mut bytes)?;
            file.finish(remarks);
            match format.open(Binary { path, bytes, encoding }, remarks)? {
                Opened::Sheet(sheet) => Kind::Sheet(sheet),
                Opened::Book(book) => Kind::Book(book),
            }
        } else {
            let placed = |message| Error::in_file(path, message);
            let mut decoder = Decoder::new(path, &bytes, encoding, remarks)?;
            let start = decoder.decode(&bytes, false).map_err(placed)?;
            bytes.clear();
            let kind = if is_document(&start) {
                file.read_rest(&mut bytes)?;
                Kind::Text(start + &decoder.decode(&bytes, true).map_err(placed)?)
            } else {
                Kind::Sheet(Box::new(split(path, &start, decoder.reading(&mut file))?))
            };
            file.finish(remarks);
            kind
        };
        if asked.is_some() && !matches!(kind, Kind::Book(_)) {
            return Err(Error::in_file(path, "only an xlsx workbook has sheets"));
        }
        Ok(Self { path: path.to_owned(), kind, asked: asked.map(str::to_owned) })
    }

    /// Text that is to be known by this path.
    pub fn of_text(path: &Path, text: String) -> Self {
        Self { path: path.to_owned(), kind: Kind::Text(text), asked: None }
    }

    /// The path as it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The text, if it was kept.
    pub fn text(&self) -> Option<&str> {
        match &self.kind {
            Kind::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The names of a workbook's visible sheets of cells.
    pub fn sheet_names(&self) -> Vec<String> {
        match &self.kind {
            Kind::Book(book) => book.visible(),
            _ => Vec::new(),
        }
    }

    /// Asks for a sheet as the path could have. Returns whether it is a workbook that has one of this name, and none was asked for yet.
    pub fn ask_for(&mut self, name: &str) -> bool {
        let found = self
            .sheet_names()
            .into_iter()
            .find(|own| self.asked.is_none() && own.eq_ignore_ascii_case(name));
        found.map(|name| self.asked = Some(name)).is_some()
    }

    /// The sheet that the path names, if it names one.
    pub fn asked_sheet(&self) -> Option<&str> {
        self.asked.as_deref()
    }

    /// A workbook's sheet of this name, in any case.
    ///
    /// # Errors
    /// If there is none, or it cannot be read.
    pub fn sheet(&mut self, name: &str) -> Result<Sheet, Error> {
        let found = match &mut self.kind {
            Kind::Book(book) => book.read(name)?,
            _ => None,
        };
        found.ok_or_else(|| {
            let names = some_of(self.sheet_names().iter().map(String::as_str));
            Error::in_file(&self.path, format!("there is no such sheet; the workbook has {names}"))
        })
    }

    /// The file's rows. Of a workbook, those of the sheet that the path names; or else of the first
    /// that `suits`, the first that [is tabular](Sheet::is_tabular), or the very first.
    ///
    /// # Errors
    /// If the rows cannot be read.
    pub fn into_sheet(
        mut self,
        suits: impl Fn(&Sheet) -> bool,
        remarks: Remarks<'_>,
    ) -> Result<Sheet, Error> {
        match self.kind {
            Kind::Text(text) => split(&self.path, &text, std::io::empty()),
            Kind::Sheet(sheet) => Ok(*sheet),
            Kind::Book(_) => {
                let sheet = match self.asked.clone() {
                    Some(name) => self.sheet(&name)?,
                    None => self.choose(suits)?,
                };
                self.tell_choice(&sheet, remarks);
                Ok(sheet)
            }
        }
    }

    /// Says that this sheet was read, if there was a choice and the user did not make it.
    pub fn tell_choice(&self, sheet: &Sheet, remarks: Remarks<'_>) {
        let names = self.sheet_names();
        if self.asked.is_none() && names.len() > 1 {
            remarks(Remark::Step(format!(
                "{}: of the sheets {}, {} was read; FILE#SHEET picks another.",
                self.path.display(),
                some_of(names.iter().map(String::as_str)),
                quote(sheet.name().unwrap_or(""))
            )));
        }
    }

    fn choose(&mut self, suits: impl Fn(&Sheet) -> bool) -> Result<Sheet, Error> {
        let mut best: Option<Sheet> = None;
        for name in self.sheet_names() {
            let sheet = self.sheet(&name)?;
            if suits(&sheet) {
                return Ok(sheet);
            } else if best.as_ref().is_none_or(|best| !best.is_tabular() && sheet.is_tabular()) {
                best = Some(sheet);
            }
        }
        best.ok_or_else(|| Error::in_file(&self.path, "the workbook has no visible sheet of cells"))
    }
}

fn split(path: &Path, start: &str, rest: impl Read) -> Result<Sheet, Error> {
    if let Some(advice) = formats::unread::of_text(start) {
        return Err(Error::in_file(path, advice));
    }
    let (grid, separator) = delimited::split(path, start, rest)?;
    Ok(Sheet::new(path, grid, Origin::Text { separator }))
}

/// Splits `book.xlsx#Sheet` into the file and the sheet, unless a file has that very name.
fn split_sheet(path: &Path) -> (PathBuf, Option<&str>) {
    match path
        .to_str()
        .and_then(|text| text.rsplit_once('#'))
        .filter(|(file, _)| !path.exists() && Path::new(file).is_file())
    {
        Some((file, sheet)) => (file.into(), Some(sheet)),
        None => (path.to_owned(), None),
    }
}
