//! Downloading public networks.

mod client;
mod proxy;

use sha1::{Digest, Sha1};
use std::fs;
use std::path::{Path, PathBuf};

use hdmed_files::Error;
use hdmed_files::write_new_file;
use hdmed_graph::Network;
use hdmed_study::Notes;
use hdmed_table::{Content, TableOptions, quote};

use self::client::Client;
use crate::folder::INCOMPLETE_MARK;
use crate::kegg::{is_global_map, kegg_map_id};
use crate::reading::read_content;

/// The ID that the tag of the default release has for `model/Human-GEM.xml` in its makers' git repository.
const DEFAULT_RELEASE_BLOB: &str = "919a408db8aad28103da95530c4484c9c50b3ff2";

#[derive(Clone, Debug)]
enum Source {
    Kegg { organism: String },
    HumanGem { release: String },
}

/// A download of a network into a folder that [`read_network`](crate::read_network) can read.
///
/// Each file is checked, then written whole. Files that are there already are kept, so an
/// interrupted download goes on where it stopped.
#[derive(Clone, Debug)]
#[must_use]
pub struct Download {
    source: Source,
    base_url: String,
}

/// What a [`Download`] did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Downloaded {
    /// The files that arrived.
    pub fetched: Vec<PathBuf>,
    /// The files that were there already.
    pub kept: Vec<PathBuf>,
    /// The listed maps for which the server has no KGML.
    pub unavailable: Vec<String>,
}

impl Download {
    /// KEGG's code for humans.
    pub const DEFAULT_ORGANISM: &str = "hsa";
    /// The release of Human-GEM that hdmed is validated on.
    pub const DEFAULT_RELEASE: &str = "1.19.0";

    /// KEGG's metabolic maps for an organism, such as `hsa`, and its compounds' names.
    pub fn kegg(organism: impl Into<String>) -> Self {
        Self {
            source: Source::Kegg { organism: organism.into() },
            base_url: "https://rest.kegg.jp".to_owned(),
        }
    }

    /// A release of Human-GEM, such as `1.19.0`, as SBML.
    pub fn human_gem(release: impl Into<String>) -> Self {
        let base_url = "https://raw.githubusercontent.com/SysBioChalmers/Human-GEM".to_owned();
        Self { source: Source::HumanGem { release: release.into() }, base_url }
    }

    /// Downloads from a mirror instead.
    pub fn base_url(mut self, url: impl Into<String>) -> Self {
        self.base_url = url.into();
        self
    }

    /// The source's terms of use, to be shown before downloading.
    pub fn terms(&self) -> &'static str {
        match self.source {
            Source::Kegg { .. } => {
                "KEGG is copyright Kanehisa Laboratories. Its service is only for academic use by academic users; anyone else \
                 needs a licence, and the files may not be redistributed. See https://www.kegg.jp/kegg/legal.html"
            }
            Source::HumanGem { .. } => {
                "Human-GEM is licensed under CC BY 4.0. Cite it as https://github.com/SysBioChalmers/Human-GEM asks."
            }
        }
    }

    /// Downloads what `folder` lacks, telling `on_progress` the numbers of files done and in all.
    ///
    /// # Errors
    /// At the first request that is refused or fails, or reply that is not what was asked for.
    pub fn run(
        &self,
        folder: impl AsRef<Path>,
        mut on_progress: impl FnMut(u64, u64),
    ) -> Result<Downloaded, Error> {
        let (folder, client) = (folder.as_ref(), &mut Client::new(&self.base_url)?);
        let files = self.list(client)?;
        let mark = folder.join(INCOMPLETE_MARK);
        if files.iter().any(|(name, _)| !folder.join(name).exists()) {
            fs::create_dir_all(folder)
                .and_then(|()| fs::write(&mark, ""))
                .map_err(Error::io(folder))?;
        }
        let mut done = Downloaded::default();
        for (position, (name, request)) in (0..).zip(&files) {
            on_progress(position, files.len() as u64);
            let path = folder.join(name);
            if path.exists() {
                done.kept.push(path);
                continue;
            }
            match (client.get(request)?, request.ends_with("/kgml")) {
                (Some(body), _) if self.is_pinned() && blob_id(&body) != DEFAULT_RELEASE_BLOB => {
                    return Err(client.error(request, format!("the reply's checksum is not that of Human-GEM {} as its makers released it, so it was not kept", Self::DEFAULT_RELEASE)));
                }
                (Some(body), _) => {
                    check(&path, &body).map_err(|error| {
                        client.error(
                            request,
                            format!("the reply is not what was asked for ({error})"),
                        )
                    })?;
                    write_new_file(&path, |output| output.write_all(&body))?;
                    done.fetched.push(path);
                }
                (None, true) => done.unavailable.push(name.trim_end_matches(".xml").to_owned()),
                (None, false) => {
                    return Err(client.error(request, "the server has no such file (404)"));
                }
            }
        }
        if !done.unavailable.is_empty() && done.unavailable.len() + 1 == files.len() {
            return Err(client.error(&files[0].1, "the server has none of the maps that it lists (404), so there is no network to fit with"));
        }
        if mark.exists() {
            fs::remove_file(&mark).map_err(Error::io(&mark))?;
        }
        Ok(done)
    }

    fn is_pinned(&self) -> bool {
        matches!(&self.source, Source::HumanGem { release } if release == Self::DEFAULT_RELEASE)
    }

    /// Each file's name and request. Names are built only from IDs of a strict form.
    fn list(&self, client: &mut Client) -> Result<Vec<(String, String)>, Error> {
        let require = hdmed_study::Error::require;
        match &self.source {
            Source::HumanGem { release } => {
                require(
                    release.split('.').all(|part| part.parse::<u16>().is_ok()),
                    "the release",
                    "like 1.19.0",
                    release,
                )?;
                Ok(vec![(
                    format!("Human-GEM-{release}.xml"),
                    format!("v{release}/model/Human-GEM.xml"),
                )])
            }
            Source::Kegg { organism } => {
                let example = format!("{organism}00010");
                require(
                    kegg_map_id(&example) == Some(&example),
                    "the organism",
                    "a KEGG code such as hsa (human) or mmu (mouse)",
                    organism,
                )?;
                let request = format!("list/pathway/{organism}");
                let listed = client.get_unless(&request, &[400, 404])?;
                let body = listed.filter(|body| !body.trim_ascii().is_empty()).ok_or_else(|| {
                    let message = format!(
                        "KEGG has no organism {}. Its codes are such as hsa (human), mmu (mouse) and rno (rat), and \
                         https://rest.kegg.jp/list/genome lists them all",
                        quote(organism)
                    );
                    client.error(&request, message)
                })?;
                let mut files = Vec::new();
                for line in
                    String::from_utf8_lossy(&body).lines().filter(|line| !line.trim().is_empty())
                {
                    let listed = line.split('\t').next().unwrap_or(line);
                    let id = kegg_map_id(listed).ok_or_else(|| {
                        client.error(
                            &request,
                            format!("the reply lists {}, which is not a pathway ID", quote(listed)),
                        )
                    })?;
                    // KEGG's maps from 01500 on are of drug resistance, signalling and disease.
                    if id[id.len() - 5..] < *"01500" && !is_global_map(id) {
                        files.push((format!("{id}.xml"), format!("get/{id}/kgml")));
                    }
                }
                if files.is_empty() {
                    return Err(client.error(&request, "the reply lists no metabolic map"));
                }
                files.push(("compounds.tsv".to_owned(), "list/compound".to_owned()));
                Ok(files)
            }
        }
    }
}

/// An error page or half a file must not be kept as if it were done.
fn check(path: &Path, body: &[u8]) -> Result<(), Error> {
    let text = Content::of_text(path, String::from_utf8_lossy(body).into_owned());
    read_content(path, text, &TableOptions::default(), &mut Network::new(), &mut Notes::default())
        .map(drop)
}

/// The checksum by which git knows a file.
fn blob_id(content: &[u8]) -> String {
    let hash = Sha1::new()
        .chain_update(format!("blob {}\0", content.len()))
        .chain_update(content)
        .finalize();
    hash.iter().map(|byte| format!("{byte:02x}")).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_checksum_is_that_of_git_hash_object() {
        assert_eq!(super::blob_id(b"hello\n"), "ce013625030ba8dba906f756967f9e9ca394464a");
    }
}
