//! A fit's series as bytes, without loss.
//!
//! From format 3 on, `fit.json.gz` is gzipped JSON. It has `format_version`; the `rule` and `level` of the tables; `fits`, one
//! for each contrast, with their lists of draws left empty; and `series`, the `bytes` and `crc32` of `fit.bin`.
//!
//! `fit.bin` holds those lists, fit after fit. Draws count from zero, chain after chain. Each fit has, in order:
//!
//! 1. The number of draws.
//! 2. The values of each series in `overall`, in the order listed, and of each of the `hyperparameters`. Format 3
//!    has no `overall`, but `nde_risk_difference`, `nie_risk_difference`, `nde` and `nie`; and then the three
//!    `parts`, the three of `interaction` and the two of `sensitivity`, for each that is not null.
//! 3. For each pathway, the positions and then the values of its `effect`. Then the same for each `share`.
//! 4. The positions of each pathway's `driver` that is not null.
//! 5. For each metabolite, the positions of `carried`; then the values of `slopes`, `interactions`,
//!    `effects` and `carried`.
//! 6. For each of the `identities` in each metabolite's `doubt`, the positions of its `draws`.
//!
//! | Item | Bytes |
//! |---|---|
//! | A number | Unsigned LEB128 |
//! | Positions | How many there are. Then, for each run of consecutive ones, its distance from the end of the last run (or from zero), and its length |
//! | Values, after a byte 1 | Positions in the previous list of values, which these repeat |
//! | Values, after a byte 0 | How many there are; a two-bit code for each, four to a byte from the low end; then a little-endian `f64` for each code 0 |
//!
//! Code 1 repeats the value before it in the list, or zero at the start. Codes 2 and 3 serve step 3, where
//! pathways that share their mediators share their effects. They repeat the latest, and the next latest,
//! different value that the same draw has had there, in lists that began with a byte 0. Both start as
//! zero, and are zero in the other steps.

const WHOLE: u8 = 0;
const AMONG_THE_LAST: u8 = 1;

/// What a value may repeat, beside the one before it: the last two different ones of its draw, since
/// pathways that share their mediators share their effects.
struct Recent(Vec<[u64; 2]>);

impl Recent {
    /// The three values that the codes 1 to 3 stand for.
    #[inline]
    fn choices(&self, previous: u64, draw: Option<&u32>) -> [u64; 3] {
        let [last, earlier] =
            draw.and_then(|&draw| self.0.get(draw as usize)).copied().unwrap_or_default();
        [previous, last, earlier]
    }

    #[inline]
    fn see(&mut self, bits: u64, draw: Option<&u32>) {
        if let Some(recent) =
            draw.and_then(|&draw| self.0.get_mut(draw as usize)).filter(|recent| recent[0] != bits)
        {
            *recent = [bits, recent[0]];
        }
    }
}

pub(super) struct Packer<'a> {
    bytes: &'a mut Vec<u8>,
    recent: Recent,
    last: &'a [f64],
}

impl<'a> Packer<'a> {
    pub(super) fn new(bytes: &'a mut Vec<u8>, draws: usize) -> Self {
        let mut packer = Self { bytes, recent: Recent(vec![[0; 2]; draws]), last: &[] };
        packer.count(draws);
        packer
    }

    fn count(&mut self, mut count: usize) {
        while count >= 0x80 {
            self.bytes.push(count as u8 | 0x80);
            count >>= 7;
        }
        self.bytes.push(count as u8);
    }

    /// Increasing positions, as runs.
    pub(super) fn positions(&mut self, positions: &[u32]) {
        let (runs, mut end) = (positions.chunk_by(|a, b| a + 1 == *b), 0);
        self.count(positions.len());
        for run in runs {
            self.count(run[0] as usize - end);
            self.count(run.len());
            end = run[0] as usize + run.len();
        }
    }

    /// `draws` says whose draw each value is, if the series is sparse.
    pub(super) fn values(&mut self, values: &'a [f64], draws: &[u32]) {
        let mut earlier = (0..).zip(std::mem::replace(&mut self.last, values));
        let places = values
            .iter()
            .map(|value| Some(earlier.find(|found| found.1.to_bits() == value.to_bits())?.0));
        if let Some(places) = places.collect::<Option<Vec<_>>>() {
            self.bytes.push(AMONG_THE_LAST);
            return self.positions(&places);
        }
        self.bytes.push(WHOLE);
        self.count(values.len());
        let (codes, mut previous) = (self.bytes.len(), 0);
        self.bytes.resize(codes + values.len().div_ceil(4), 0);
        for (place, value) in values.iter().enumerate() {
            let bits = value.to_bits();
            match self
                .recent
                .choices(previous, draws.get(place))
                .iter()
                .position(|&choice| choice == bits)
            {
                Some(choice) => {
                    self.bytes[codes + place / 4] |= (choice as u8 + 1) << (2 * (place % 4))
                }
                None => self.bytes.extend_from_slice(&bits.to_le_bytes()),
            }
            self.recent.see(bits, draws.get(place));
            previous = bits;
        }
    }
}

/// Every method returns `None` if the bytes end early or make no sense.
pub(super) struct Unpacker<'a, 'b> {
    bytes: &'a mut &'b [u8],
    recent: Recent,
    last: Vec<f64>,
}

impl<'a, 'b> Unpacker<'a, 'b> {
    pub(super) fn new(bytes: &'a mut &'b [u8]) -> Option<Self> {
        let mut unpacker = Self { bytes, recent: Recent(Vec::new()), last: Vec::new() };
        // Each draw takes at least two bits, of the first series.
        let draws = unpacker.count().filter(|&draws| draws / 4 <= unpacker.bytes.len())?;
        unpacker.recent.0.resize(draws, [0; 2]);
        Some(unpacker)
    }

    fn count(&mut self) -> Option<usize> {
        let mut count = 0;
        for shift in [0, 7, 14, 21, 28] {
            let byte = *self.bytes.split_off_first()?;
            count |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return count.try_into().ok();
            }
        }
        None
    }

    pub(super) fn positions(&mut self) -> Option<Vec<u32>> {
        let (count, mut positions, mut end) = (self.count()?, Vec::new(), 0_usize);
        while positions.len() < count {
            let start = end.checked_add(self.count()?)?;
            end = start.checked_add(self.count()?).filter(|&end| end <= self.recent.0.len())?;
            positions.extend(start as u32..end as u32);
        }
        Some(positions)
    }

    pub(super) fn values(&mut self, draws: &[u32]) -> Option<Vec<f64>> {
        self.last = match *self.bytes.split_off_first()? {
            AMONG_THE_LAST => self
                .positions()?
                .iter()
                .map(|&place| self.last.get(place as usize).copied())
                .collect::<Option<_>>()?,
            WHOLE => self.whole(draws)?,
            _ => return None,
        };
        Some(self.last.clone())
    }

    fn whole(&mut self, draws: &[u32]) -> Option<Vec<f64>> {
        let count = self.count()?;
        let (codes, mut previous) = (self.bytes.split_off(..count.div_ceil(4))?, 0);
        let value = |place: usize| {
            previous = match codes[place / 4] >> (2 * (place % 4)) & 3 {
                0 => u64::from_le_bytes(self.bytes.split_off(..8)?.try_into().ok()?),
                code => self.recent.choices(previous, draws.get(place))[usize::from(code - 1)],
            };
            self.recent.see(previous, draws.get(place));
            Some(f64::from_bits(previous))
        };
        (0..count).map(value).collect()
    }
}
