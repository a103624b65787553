//! A tiny study in a scratch folder.

use hdmed_options::{TableSource, Value};
use std::io::Write;
use std::path::PathBuf;

use hdmed_files::Error;
use hdmed_graph::Network;
use hdmed_io::Inputs;
use hdmed_networks::read_network;
use hdmed_study::{Notes, Study, UsedIn};
use hdmed_table::TableOptions;

pub(crate) const SAMPLES: &str = "id,arm,y,age,site\n\
    s1,diet,1.5,41,Zürich\ns2,surgery,-2.25,52,Bern\ns3,diet,0.5,63,Bern\ns4,surgery,-1.75,44,Zürich\n\
    s5,diet,NA,55,Bern\ns6,surgery,-3.5,66,Bern\ns7,diet,2.5,47,Zürich\ns8,surgery,-0.25,58,Zürich\n";
pub(crate) const METABOLITES: &str = "id,C00022,C00186\n\
    s1,1200.5,0.25\ns2,2300.75,0.5\ns3,1100.25,NA\ns4,2600.5,1.5\ns5,900.5,0.75\ns6,2900.25,2.5\ns7,1000.5,0.125\ns8,2100.5,1.25\n";
pub(crate) const NETWORK: &str =
    "pathway,reaction,substrates,products,reversible\nglycolysis,r1,C00022,C00186,true\n";

pub(crate) struct Folder(pub(crate) tempfile::TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, text) in
            [("samples.csv", SAMPLES), ("metabolites.csv", METABOLITES), ("network.csv", NETWORK)]
        {
            folder.put(name, text);
        }
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn put(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    pub(crate) fn inputs(&self) -> Inputs {
        let inputs = Inputs::new(self.path("samples.csv"), "arm", "y")
            .covariates(UsedIn::Both, ["age", "site"]);
        inputs.metabolites(self.path("metabolites.csv")).network(self.path("network.csv"))
    }

    pub(crate) fn network(
        &self,
        name: &str,
        content: impl AsRef<[u8]>,
    ) -> Result<(Network, Notes), Error> {
        let mut notes = Notes::default();
        Ok((read_network(&[self.put(name, content)], &TableOptions::default(), &mut notes)?, notes))
    }
}

/// A table of so many samples from `s1` on, with one cell or more for each by its row.
pub(crate) fn table(header: &str, rows: usize, cells: impl Fn(usize) -> String) -> String {
    format!(
        "id,{header}\n{}",
        String::from_iter((0..rows).map(|row| format!("s{},{}\n", row + 1, cells(row))))
    )
}

pub(crate) fn warnings(study: &Study) -> String {
    study.notes().warnings.iter().map(|warning| format!("{warning}\n")).collect()
}

/// Every number of a study, in a form in which NaN equals itself.
pub(crate) fn numbers(study: &Study) -> String {
    let variables = [study.exposure(), study.outcome()]
        .into_iter()
        .chain(study.covariates().iter().map(|covariate| &covariate.variable));
    let columns = variables
        .map(|variable| variable.values())
        .chain(study.metabolites().iter().map(|metabolite| metabolite.values()));
    columns.map(|values| format!("{:?}\n", values.to_vec())).collect()
}

#[track_caller]
pub(crate) fn assert_refused<T>(result: Result<T, Error>, text: &str) {
    let message = result.err().expect("it was accepted").to_string();
    assert!(message.contains(text), "{message}");
}

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A workbook with a sheet for each CSV text, starting at cell B3.
pub(crate) fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    crate::made::workbook(sheets, ',')
}

pub(crate) const KGML: &str = r#"<?xml version="1.0"?>
<!DOCTYPE pathway SYSTEM "absent.dtd">
<pathway name="path:xyz00010" title="Sugars &amp; acids">
  <entry id="1" name="cpd:C90001 dr:D90001" type="compound"/>
  <entry id="2" name="xyz:7" type="gene"/>
  <reaction id="2" name="rn:R1 rn:R2" type="reversible">
    <substrate id="3" name="cpd:C00022"/><product id="4" name="cpd:C00186"/>
  </reaction>
</pathway>"#;

pub(crate) const SBML_3: &str = r#"<sbml xmlns:g="g" xmlns:fbc="f" level="3"><model>
<listOfSpecies>
  <species id="M_pyr_c" name="pyruvate" compartment="c" fbc:charge="-1" fbc:chemicalFormula="C3H3O3"><annotation>
    <bqbiol:is><rdf:li rdf:resource="https://identifiers.org/kegg.compound/C00022"/></bqbiol:is>
    <bqbiol:isVersionOf><rdf:li rdf:resource="https://identifiers.org/chebi/CHEBI:1"/></bqbiol:isVersionOf>
  </annotation></species>
  <species id="M_pyr_m" name="pyruvate" compartment="m"/>
  <species id="M_lac__L__91__c__93__" name="L-lactate" compartment="c"><annotation>
    <bqbiol:is><rdf:li rdf:resource="https://identifiers.org/hmdb/HMDB00190"/></bqbiol:is></annotation></species>
  <species id="M_lac__L_m" name="L-lactate" compartment="m"/>
</listOfSpecies>
<listOfReactions>
  <reaction id="a" reversible="true"><listOfReactants><speciesReference species="M_pyr_c"/></listOfReactants>
    <listOfProducts><speciesReference species="M_lac__L__91__c__93__"/></listOfProducts></reaction>
  <reaction id="b" reversible="true"><listOfReactants><speciesReference species="M_pyr_m"/></listOfReactants>
    <listOfProducts><speciesReference species="M_lac__L_m"/></listOfProducts></reaction>
  <reaction id="move" reversible="false"><listOfReactants><speciesReference species="M_pyr_c"/></listOfReactants>
    <listOfProducts><speciesReference species="M_pyr_m"/></listOfProducts></reaction>
  <reaction id="out" reversible="false"><listOfReactants><speciesReference species="M_pyr_c"/></listOfReactants></reaction>
</listOfReactions>
<g:listOfGroups><g:group g:id="g1" g:name="&#9;Fermentation"><g:member g:idRef="a"/><g:member g:idRef="b"/>
  <g:member g:idRef="move"/><g:member g:idRef="out"/></g:group></g:listOfGroups>
</model></sbml>"#;

pub(crate) type Keys = Vec<(&'static str, Value)>;

pub(crate) trait Shorthand {
    /// Matches by mass, with these keys set.
    fn by_mass(self, keys: &Keys) -> Self;

    /// Sets a key.
    fn with(self, key: &'static str, value: impl Into<Value>) -> Self;

    fn add_metabolites(self, path: PathBuf) -> Self;

    /// The first study, which is mostly the only one.
    fn first_study(&self) -> Result<(Study, Network), Error>;
}

impl Shorthand for Inputs {
    fn by_mass(self, keys: &Keys) -> Self {
        keys.iter().fold(self.with("untargeted", true), |inputs, (key, value)| {
            inputs.with(key, value.clone())
        })
    }

    fn with(self, key: &'static str, value: impl Into<Value>) -> Self {
        self.configure(|options| options.assign(key, Some(value.into())).unwrap())
    }

    fn add_metabolites(self, path: PathBuf) -> Self {
        self.configure(|options| options.metabolites.0.push(TableSource::File(path)))
    }

    fn first_study(&self) -> Result<(Study, Network), Error> {
        Ok(self.read_all()?.into_first())
    }
}
