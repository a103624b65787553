//! Compounds that take part in so many reactions that sharing one says nothing.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::network::Network;

/// One compound a line: its KEGG ID, then the names that metabolic models give it.
const USUAL: &str = "\
C00001;H2O;water
C00080;H+;H;proton
C00007;O2;oxygen;dioxygen
C00011;CO2;carbon dioxide
C00288;HCO3-;HCO3;bicarbonate;hydrogencarbonate
C00027;H2O2;hydrogen peroxide
C00014;C01342;NH3;NH4+;NH4;ammonia;ammonium
C00009;Pi;phosphate;orthophosphate;hydrogenphosphate
C00013;PPi;diphosphate;pyrophosphate
C00059;SO4;sulfate
C00002;ATP
C00008;ADP
C00020;AMP
C00044;GTP
C00035;GDP
C00075;UTP
C00015;UDP
C00063;CTP
C00112;CDP
C00055;CMP
C00003;NAD+;NAD;nicotinamide adenine dinucleotide;nicotinamide-adenine-dinucleotide
C00004;NADH;nicotinamide adenine dinucleotide - reduced;nicotinamide-adenine-dinucleotide-reduced
C00006;NADP+;NADP;nicotinamide adenine dinucleotide phosphate;nicotinamide-adenine-dinucleotide-phosphate
C00005;NADPH;nicotinamide adenine dinucleotide phosphate - reduced;nicotinamide-adenine-dinucleotide-phosphate-reduced
C00016;FAD;flavin adenine dinucleotide oxidized
C01352;FADH2;flavin adenine dinucleotide reduced
C00010;CoA;coenzyme A;coenzyme-A
C00019;SAM;S-adenosyl-L-methionine
C00021;SAH;S-adenosyl-L-homocysteine
C00053;PAPS
C00054;PAP";

/// The currency metabolites: they stay in their pathways but make no reaction edges.
///
/// An entry is compared with a compound's ID, name and aliases, ignoring case. The default list
/// holds water, protons, gases, phosphates, nucleotide carriers and the common cofactors.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Currency {
    entries: BTreeSet<String>,
}

impl Currency {
    /// A list of exactly these IDs or names.
    pub fn new(entries: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self {
            entries: entries
                .into_iter()
                .map(|entry| entry.as_ref().trim().to_lowercase())
                .collect(),
        }
    }

    /// The empty list: every compound makes edges.
    pub fn none() -> Self {
        Self { entries: BTreeSet::new() }
    }

    /// The entries, in lower case.
    pub fn entries(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(String::as_str)
    }

    /// Whether the compound of `network` with this ID is on the list.
    pub fn contains(&self, network: &Network, id: &str) -> bool {
        let listed = |label: &str| self.entries.contains(&label.to_lowercase());
        listed(id)
            || network.compound(id).is_some_and(|compound| {
                compound.name.iter().chain(&compound.aliases).any(|label| listed(label))
            })
    }
}

impl Default for Currency {
    fn default() -> Self {
        Self::new(USUAL.split(['\n', ';']))
    }
}
