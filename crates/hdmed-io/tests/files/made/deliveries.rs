//! Deliveries of samples `s1`, `s2` and so on, and one QC sample. The first two metabolites are
//! pyruvate and lactate, and the rest are unknown.

use super::workbook;

#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub(crate) samples: usize,
    pub(crate) metabolites: usize,
}

/// What the run should call the layout, and the maker of its file.
pub(crate) type Made = (&'static str, fn(Size) -> Vec<u8>);

pub(crate) const ALL: [Made; 12] = [
    ("a Metabolon table", |size| {
        workbook(
            &[("Key", "OrigScale\tRaw\nScaledImp\tScaled"), ("OrigScale", &metabolon_block(size))],
            '\t',
        )
    }),
    ("a Metabolon workbook", metabolon_sheets),
    ("a Biocrates export", |size| biocrates(size).into()),
    ("Nightingale's results", |size| nightingale(size).into()),
    ("an MS-DIAL alignment", |size| ms_dial(size).into()),
    ("an MZmine feature list", |size| {
        mzmine(
            size,
            "row ID,row m/z,row identity (main ID)",
            "{}.mzML Peak height,{}.mzML Peak area",
        )
        .into()
    }),
    ("an MZmine feature list", |size| {
        mzmine(
            size,
            "id,mz,compound_db_identity:compound_name",
            "datafile:{}.raw:rt,datafile:{}.raw:area",
        )
        .into()
    }),
    ("a Progenesis QI export", |size| progenesis(size).into()),
    ("mwTab", |size| mwtab(size).into()),
    ("mzTab-M", |size| mztab(size).into()),
    ("a MetaboLights assignment file", |size| metabolights(size).into()),
    ("a Metabolon table", |size| metabolon_block(size).into()),
];

/// Both are counted from zero.
pub(crate) fn value(sample: usize, metabolite: usize) -> f64 {
    ((sample * sample * 7 + sample * metabolite * 13 + metabolite * 5) % 97) as f64 / 4.0 + 1.0
}

/// A metabolite's name, KEGG ID, and m/z as an anion.
fn facts(metabolite: usize) -> (String, &'static str, f64) {
    match metabolite {
        0 => ("pyruvate".into(), "C00022", 87.00877),
        1 => ("lactate".into(), "C00186", 89.02442),
        _ => (format!("X - {metabolite}"), "", 200.12345 + metabolite as f64),
    }
}

impl Size {
    fn id(self, sample: usize) -> String {
        if sample < self.samples { format!("s{}", sample + 1) } else { "QC_1".into() }
    }

    fn by_sample(self, cell: impl Fn(usize) -> String) -> String {
        (0..=self.samples).map(cell).collect()
    }

    fn by_metabolite(self, cell: impl Fn(usize) -> String) -> String {
        (0..self.metabolites).map(cell).collect()
    }

    fn ids(self) -> String {
        self.by_sample(|sample| format!("\t{}", self.id(sample)))
    }

    fn of_metabolite(self, metabolite: usize) -> String {
        self.by_sample(|sample| format!("\t{}", value(sample, metabolite)))
    }

    fn of_sample(self, sample: usize) -> String {
        self.by_metabolite(|metabolite| format!("\t{}", value(sample, metabolite)))
    }

    fn kind(self, sample: usize) -> &'static str {
        if sample < self.samples { "Sample" } else { "QC" }
    }
}

fn metabolon_block(size: Size) -> String {
    let (own, groups) = (
        size.by_sample(|sample| format!("\tLAB-{sample}")),
        size.by_sample(|sample| format!("\t{}", sample % 2)),
    );
    let rows = size.by_metabolite(|number| {
        let (name, kegg, _) = facts(number);
        format!(
            "{}\t{name} (lot {number})\tSugars\t{}\t{kegg}\t{}\n",
            number + 1,
            500 + number,
            size.of_metabolite(number)
        )
    });
    format!(
        "\t\t\t\t\tSAMPLE_NAME{own}\n\t\t\t\t\tCLIENT_IDENTIFIER{}\nPATHWAY_SORTORDER\tBIOCHEMICAL\tSUB_PATHWAY\tCOMP_ID\tKEGG\t  Group   HMDB_ID{groups}\n{rows}",
        size.ids()
    )
}

fn metabolon_sheets(size: Size) -> Vec<u8> {
    let described = size
        .by_metabolite(|number| format!("{}\tname {number}\t{}\n", 100 + number, facts(number).1));
    let samples = size.by_sample(|sample| {
        format!("LAB-{0}\t{1}\n", size.samples - sample, size.id(size.samples - sample))
    });
    let header = format!(
        "PARENT_SAMPLE_NAME{}\n",
        size.by_metabolite(|number| format!("\t{}", 100 + number))
    );
    let rows = size.by_sample(|sample| format!("LAB-{sample}{}\n", size.of_sample(sample)));
    workbook(
        &[
            ("Data Key & Explanation", "Peak Area Data\tNot normalised"),
            ("Chemical Annotation", &format!("CHEM_ID\tCHEMICAL_NAME\tKEGG\n{described}")),
            ("Sample Meta Data", &format!("PARENT_SAMPLE_NAME\tCLIENT_SAMPLE_ID\n{samples}")),
            ("Peak Area Data", &format!("{header}LAB-0\t1\t2\n")),
            ("Batch-normalized Data", &format!("{header}{rows}")),
        ],
        '\t',
    )
}

fn biocrates(size: Size) -> String {
    let codes = size.by_metabolite(|number| {
        format!("\t{}", if number == 1 { "Lac".into() } else { facts(number).0 })
    });
    let rows = size.by_sample(|sample| {
        format!(
            "p1\t{}\t{}\t{}\t12:00{}\t1\n",
            7000 + sample,
            size.kind(sample),
            size.id(sample),
            size.of_sample(sample)
        )
    });
    format!(
        "Concentration [µM]\nPlate Bar Code\tSample Bar Code\tSample Type\tSample Identification\tMeasurement Time{codes}\tSum of all\n\
         \t\t\t\tClass{}\tMetabolism Indicators\nGreen:\t\tValid\t\tLOD{}\t0\n{rows}",
        size.by_metabolite(|_| "\tAcids".into()),
        size.of_sample(0)
    )
}

fn nightingale(size: Size) -> String {
    let codes = size.by_metabolite(|number| {
        format!(
            "\t{}",
            ["Pyr", "Lac"].get(number).map_or(format!("L{number}-C"), |&code| code.into())
        )
    });
    let each = |text: &str| size.by_metabolite(|_| format!("\t{text}"));
    let rows =
        size.by_sample(|sample| format!("x\t{}{}\n", size.id(sample), size.of_sample(sample)));
    format!(
        "\tResults\nHigh lactate\t{}\n\tSample id{codes}\n\tUnit{}\n\tSuccess %{}\n\tGroup\tGlycolysis\n{rows}",
        each("A long name"),
        each("mmol/l"),
        each("1")
    )
}

fn ms_dial(size: Size) -> String {
    let rows = size.by_metabolite(|number| {
        let (name, _, mz) = facts(number);
        format!(
            "{number}\t{mz}\t{}\t[M-H]-\t80.1:5{}\t5\t1\n",
            if number < 2 { &name } else { "Unknown" },
            size.of_metabolite(number)
        )
    });
    format!(
        "\t\t\t\tClass{}\tNA\tNA\n\t\t\t\tFile type{}\tNA\tNA\n\t\t\t\tBatch ID{}\tAverage\tStdev\n\
         Alignment ID\tAverage Mz\tMetabolite name\tAdduct type\tMS/MS spectrum{}\ts1\ts1\n{rows}",
        size.ids(),
        size.by_sample(|sample| format!("\t{}", size.kind(sample))),
        size.by_sample(|_| "\t1".into()),
        size.ids()
    )
}

fn mzmine(size: Size, start: &str, pair: &str) -> String {
    let rows = size.by_metabolite(|number| {
        let (name, _, mz) = facts(number);
        format!(
            "{},{mz},{name}{},\n",
            number + 1,
            size.by_sample(|sample| format!(",3,{}", value(sample, number)))
        )
    });
    format!(
        "{start}{},\n{rows}",
        size.by_sample(|sample| format!(",{}", pair.replace("{}", &size.id(sample))))
    )
}

fn progenesis(size: Size) -> String {
    let block =
        |name: &str| size.by_sample(|sample| format!(",{}", if sample == 0 { name } else { "" }));
    let rows = size.by_metabolite(|number| {
        let (name, _, mz) = facts(number);
        let values = size.by_sample(|sample| format!(",{}", value(sample, number)));
        // The second was seen as several adducts, of which M+Cl is the highest.
        let masses = if number == 1 { "90.03169,125.00110".to_owned() } else { format!(",{mz}") };
        format!(
            "{number}.50_{mz}m/z,{masses},{number}.5{values}{},{name}\n",
            size.by_sample(|_| ",7".into())
        )
    });
    let ids = size.ids().replace('\t', ",");
    format!(
        ",,,{}{},\n,,,{2}{2},\nCompound,Neutral mass (Da),m/z,Retention time (min){ids}{ids},Accepted Description\n{rows}",
        block("Normalised abundance"),
        block("Raw abundance"),
        block("All"),
    )
}

fn mwtab(size: Size) -> String {
    let factors = size.by_sample(|sample| {
        format!(
            "SUBJECT_SAMPLE_FACTORS  \t-\t{}\tArm:{} | Site:a\tAge={}; Lot=1\n",
            size.id(sample),
            sample % 2,
            40 + sample
        )
    });
    let rows = size.by_metabolite(|number| format!("m{number}{}\n", size.of_metabolite(number)));
    let described = size.by_metabolite(|number| format!("m{number}\t{}\n", facts(number).1));
    format!(
        "#METABOLOMICS WORKBENCH STUDY_ID:ST0\nPR:PROJECT_SUMMARY\t\"An open quote\n#SUBJECT_SAMPLE_FACTORS:\n{factors}MS_METABOLITE_DATA_START\n\
         Samples{}\nFactors{}\n{rows}MS_METABOLITE_DATA_END\nMETABOLITES_START\nmetabolite_name\tkegg_id\n{described}METABOLITES_END\n#END\n",
        size.ids(),
        size.by_sample(|_| "\tSite:a".into())
    )
}

fn mztab(size: Size) -> String {
    let assays = size.by_sample(|sample| format!("MTD\tassay[{0}]\trun {0}\nMTD\tassay[{0}]-sample_ref\tsample[{0}]\nMTD\tsample[{0}]\t{1}\n", sample + 1, size.id(sample)));
    let rows = size.by_metabolite(|number| {
        let id = Some(facts(number).1)
            .filter(|id| !id.is_empty())
            .map_or("null".into(), |id| format!("kegg:{id}"));
        format!("SML\t{0}\t{0}\t{id}\tnull{1}\t9\n", number + 1, size.of_metabolite(number))
    });
    format!(
        "COM\tMade up\nMTD\tmzTab-version\t2.0.0-M\n{assays}\nSMH\tSML_ID\tSMF_ID_REFS\tdatabase_identifier\tchemical_name{}\tabundance_study_variable[1]\n\
         {rows}\nSFH\tSMF_ID\tadduct_ion\texp_mass_to_charge\n{}",
        size.by_sample(|sample| format!("\tabundance_assay[{}]", sample + 1)),
        size.by_metabolite(|number| format!("SMF\t{}\t[M-H]-\t{}\n", number + 1, facts(number).2))
    )
}

fn metabolights(size: Size) -> String {
    let rows = size.by_metabolite(|number| {
        format!(
            "\t{}\t{}\t9606\t{}\n",
            facts(number).0,
            facts(number).2,
            size.of_metabolite(number)
        )
    });
    format!(
        "database_identifier\tmetabolite_identification\tmass_to_charge\ttaxid\tsmallmolecule_abundance_sub{}\n{rows}",
        size.ids()
    )
}
