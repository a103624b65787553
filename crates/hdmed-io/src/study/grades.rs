//! The order of an outcome's categories, where their words make it evident.

use hdmed_study::band;
use hdmed_table::fold_header;

/// Words for the bottom of a scale of disease, or of a numbered one. In a scale they are written `0`.
const UNAFFECTED: &str = "none|no|absent|normal|healthy|control|negative|-";
/// Scales in rising order. Words between two commas are one grade.
const SCALES: [&str; 14] = [
    "0,asymptomatic,trace|minimal|very mild,slight|mild,moderate,moderately severe,marked|severe,very severe|critical|extreme,dead|death|fatal",
    "none,very low|lowest,low,low-normal,medium|mid|middle|intermediate|moderate|average,high,very high|highest",
    "low,normal,borderline,elevated|high,very high",
    "none,small,medium,large",
    "early,intermediate,late|advanced",
    "never,rarely|seldom,occasionally,sometimes,often|frequently,usually|very often,always",
    "never,yearly,monthly,weekly,daily",
    "very poor|very bad,poor|bad,fair|average,good,very good,excellent",
    "much worse,worse,same|unchanged|no change,better|improved,much better|much improved",
    "strongly disagree,disagree,neutral|neither agree nor disagree,agree,strongly agree",
    "underweight,normal|normal weight|lean,overweight,obese|obesity,severely obese|morbidly obese",
    "0,steatosis|nafl|masl,nash|mash|steatohepatitis,cirrhosis",
    "0,ngt|normoglycaemia|normoglycemia,prediabetes|pre-diabetes|igt,diabetes|t2d",
    "0,+,++,+++,++++",
];
/// What comes before the number of a grade, as against that of a group or a type.
const STEMS: [&str; 13] = [
    "stage", "grade", "class", "level", "score", "nyha", "tertile", "quartile", "quintile", "g",
    "t", "f", "q",
];
const NUMERALS: [&str; 7] = ["0", "i", "ii", "iii", "iv", "v", "vi"];

/// A grade's number, and then any letter after it.
type Rank = (f64, String);

/// The positions of the labels, from the lowest grade to the highest. `None` unless one scale holds them all, each apart.
pub(super) fn evident_order(labels: &[&str]) -> Option<Vec<usize>> {
    let labels = Vec::from_iter(labels.iter().map(|label| (*label, fold_header(label))));
    let is_among = |words: &str, label: &str| words.split('|').any(|word| word == label);
    let by = |has_unaffected: bool, rank: &dyn Fn(&str, &str) -> Option<Rank>| {
        let ranks = labels.iter().map(|(given, folded)| {
            rank(given, folded).or_else(|| {
                (has_unaffected && is_among(UNAFFECTED, folded)).then(|| (f64::MIN, String::new()))
            })
        });
        let mut ranked = Vec::from_iter(ranks.collect::<Option<Vec<_>>>()?.into_iter().zip(0..));
        ranked.sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        ranked
            .windows(2)
            .all(|pair| pair[0].0 != pair[1].0)
            .then(|| ranked.into_iter().map(|(_, place)| place).collect())
    };
    let on_scale = |scale: &&str| {
        by(scale.starts_with('0'), &|_, label| {
            Some((scale.split(',').position(|words| is_among(words, label))? as f64, String::new()))
        })
    };
    let numbered_after =
        |stem: &&str| by(true, &|_, label| numbered(label.strip_prefix(stem)?.trim_start()));
    let banded =
        || by(false, &|label, _| band(label).map(|(start, side)| (start, (side + 1).to_string())));
    SCALES
        .iter()
        .find_map(on_scale)
        .or_else(|| STEMS.iter().chain(&[""]).find_map(numbered_after))
        .or_else(banded)
}

/// Such as `2`, `iiib`, or `i-ii`, which counts as its first number.
fn numbered(text: &str) -> Option<Rank> {
    let first = text.split([' ', '-', '/']).next()?;
    let number = first.trim_end_matches(['a', 'b', 'c']);
    let value =
        NUMERALS.iter().position(|numeral| *numeral == number).or_else(|| number.parse().ok())?;
    Some((value as f64, first[number.len()..].to_owned()))
}

#[cfg(test)]
mod tests {
    use super::evident_order;

    #[test]
    fn only_an_evident_order_is_taken() {
        let ordered = [
            "None,Mild,Moderate,Severe",
            "low,normal,high",
            "Normal,Steatosis,NASH,Cirrhosis",
            "Healthy,Stage_0,Stage_I_II,Stage_III_IV",
            "0,I,IIA,IIC,IIIB,IVa",
            "F0,F2,F10",
            "<5,5-9,10-19,20+",
            "-,+,++",
        ];
        for scale in ordered {
            let labels = Vec::from_iter(scale.split(',').rev());
            assert_eq!(evident_order(&labels), Some((0..labels.len()).rev().collect()), "{scale}");
        }
        for labels in [
            "type 1,type 2,type 3",
            "A,B,C",
            "control,healthy,severe",
            "Healthy,MP,Stage_0",
            "mild,poor,high",
            "poor,normal,good",
        ] {
            assert_eq!(evident_order(&Vec::from_iter(labels.split(','))), None, "{labels}");
        }
    }
}
