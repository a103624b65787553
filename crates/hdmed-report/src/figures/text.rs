//! Fitting text into a width without knowing the reader's font.

pub(super) const SIZE: f64 = 13.0;
pub(super) const LINE: f64 = 17.0;
const JOINTS: [char; 6] = ['-', '_', ',', '/', ')', ']'];

/// An upper bound on the width in any common sans-serif font.
pub(super) fn width(text: &str) -> f64 {
    let ems = text.chars().map(|letter| match letter {
        'i' | 'j' | 'l' | 'I' | ' ' | '.' | ',' | ':' | ';' | '\'' => 0.34,
        'f' | 'r' | 't' | '-' | '(' | ')' | '[' | ']' | '/' => 0.42,
        'm' | 'w' | 'M' | 'W' | '%' | '@' => 1.0,
        'a'..='z' | '0'..='9' | '_' => 0.64,
        _ if letter.is_ascii() || letter < '\u{370}' => 0.84,
        _ => 1.25,
    });
    SIZE * ems.sum::<f64>()
}

/// Breaks text into lines, at spaces where it can and anywhere where it must. Letters that XML
/// forbids become spaces.
pub(super) fn wrap(text: &str, limit: f64) -> Vec<String> {
    let mut lines = vec![String::new()];
    for word in words(text) {
        for (position, piece) in pieces(word, limit).into_iter().enumerate() {
            match lines.last_mut() {
                Some(line) if line.is_empty() => *line = piece,
                Some(line)
                    if position == 0 && width(line) + width(" ") + width(&piece) <= limit =>
                {
                    *line = format!("{line} {piece}")
                }
                _ => lines.push(piece),
            }
        }
    }
    lines
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    let is_gap = |letter: char| {
        letter.is_whitespace() || letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}')
    };
    text.split(is_gap).filter(|word| !word.is_empty())
}

/// The width below which [`wrap`] would cut a word of this text in its middle.
pub(super) fn least_width(text: &str) -> f64 {
    words(text).flat_map(|word| word.split_inclusive(JOINTS)).map(width).fold(0.0, f64::max) + 0.1
}

/// Cuts a word that is too long for a line, after a hyphen or the like if it has one.
fn pieces(word: &str, limit: f64) -> Vec<String> {
    let (mut pieces, mut piece) = (Vec::new(), String::new());
    for letter in word.chars() {
        piece.push(letter);
        if width(&piece) > limit {
            let last = piece.len() - letter.len_utf8();
            let rest =
                piece.split_off(piece[..last].rfind(JOINTS).map_or(last, |hyphen| hyphen + 1));
            pieces.push(std::mem::replace(&mut piece, rest));
        }
    }
    pieces.push(piece);
    pieces
}
