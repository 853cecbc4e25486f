//! Choosing between two readings of bytes that are valid both as UTF-8 and as they are declared.
//!
//! `CAFÉ’S` in Windows-1252 is also the UTF-8 of `CAFɒS`, and `Zürich` in UTF-8 is also the
//! Windows-1252 of `ZÃ¼rich`. Each reading gets points for what people do not write. The
//! declaration holds unless its reading has more.

use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GB18030, GBK, SHIFT_JIS};
use rustc_hash::FxHashSet;

/// Points for what is seldom written, and for what next to never is.
const RARE: usize = 1;
const ABSURD: usize = 2;

/// So many different letters of one alphabet do not come about by chance.
const ALPHABET: usize = 4;

/// Whether `declared`, the text as read in `encoding`, is plainly a garbling of `utf8`.
pub(super) fn is_garbled(declared: &str, encoding: &'static Encoding, utf8: &str) -> bool {
    let against_declared =
        points(declared, |around| clash(around) + debris(around) + rare_in(encoding, around[1]));
    let against_utf8 = points(utf8, |around| clash(around) + exotic(around));
    against_declared + usize::from(has_alphabetic_word(utf8)) > against_utf8
}

/// Adds up the points of each character outside ASCII, which is judged between its neighbours.
fn points(text: &str, judge: impl Fn([char; 3]) -> usize) -> usize {
    let mut around = [' '; 3];
    let shift = |next| {
        around = [around[1], around[2], next];
        around
    };
    text.chars().chain([' ']).map(shift).filter(|[_, c, _]| !c.is_ascii()).map(judge).sum()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Script {
    Latin,
    Greek,
    Cyrillic,
    Armenian,
    /// Chinese, Japanese and Korean.
    EastAsian,
    /// Any other, by its block of 256 characters.
    Other(u32),
}

/// The script of a letter.
fn script(c: char) -> Option<Script> {
    match u32::from(c) {
        // Unicode counts `ª`, `µ` and `º` as letters.
        _ if !c.is_alphabetic() || ('\u{80}'..'À').contains(&c) => None,
        ..0x370 | 0x1E00..0x1F00 => Some(Script::Latin),
        0x370..0x400 | 0x1F00..0x2000 => Some(Script::Greek),
        0x400..0x530 => Some(Script::Cyrillic),
        0x530..0x590 => Some(Script::Armenian),
        0x2E80.. => Some(Script::EastAsian),
        code => Some(Script::Other(code >> 8)),
    }
}

/// Points for a character that no text has, or a letter that does not fit into its word.
fn clash([before, c, after]: [char; 3]) -> usize {
    let is_foreign = |other: char| match (script(c), script(other)) {
        // Such text has no spaces, so it often touches an abbreviation.
        (Some(Script::EastAsian), Some(Script::Latin)) => other.is_lowercase(),
        (Some(own), Some(other)) => own != other,
        _ => false,
    };
    let is_absurd = c.is_control()
        || ('\u{E000}'..='\u{F8FF}').contains(&c)
        || (before.is_lowercase() && c.is_uppercase());
    match () {
        () if is_absurd => ABSURD,
        () if is_foreign(before) || is_foreign(after) => RARE,
        () => 0,
    }
}

/// Points for what the bytes of a UTF-8 character turn into: a capital, and signs that cling to it.
fn debris([before, c, after]: [char; 3]) -> usize {
    let is_sign = |c: char| !c.is_ascii() && script(c).is_none() && c < '\u{2E80}';
    let may_join_words = |c| "’–—…\u{A0}".contains(c);
    let may_end_word = |c| may_join_words(c) || "”“‘»«›®™°²³".contains(c);
    match () {
        // These two begin every letter and sign of Latin-1.
        () if "ÂÃ".contains(c) && !after.is_ascii() => ABSURD,
        () if is_sign(c) && !before.is_ascii() && !may_end_word(c) => ABSURD,
        () if is_sign(c) && script(after).is_some() && !may_join_words(c) => ABSURD,
        () if !is_sign(c) && script(before).is_none() && is_sign(after) => RARE,
        () if before.is_alphabetic() && c.is_uppercase() && after.is_lowercase() => RARE,
        // The few letters among those bytes, after one that often stands for a first byte.
        () if "ŠŒŽŸšœžƒˆ".contains(c) && "ÄÅĹÐÑÎÏØÙ".contains(before) => RARE,
        () => 0,
    }
}

/// Points for a character outside the part of an East Asian encoding that is in daily use.
fn rare_in(encoding: &'static Encoding, c: char) -> usize {
    let (common_leads, lowest_trail) = match encoding {
        _ if encoding == GBK || encoding == GB18030 => (0xA1..=0xD7, 0xA1),
        _ if encoding == EUC_KR => (0xA1..=0xC8, 0xA1),
        _ if encoding == EUC_JP => (0xA1..=0xCF, 0xA1),
        _ if encoding == BIG5 => (0xA1..=0xC6, 0x40),
        _ if encoding == SHIFT_JIS => (0x81..=0x98, 0x40),
        _ => return 0,
    };
    match *encoding.encode(c.encode_utf8(&mut [0; 4])).0 {
        [lead, trail] if common_leads.contains(&lead) && trail >= lowest_trail => 0,
        _ => RARE,
    }
}

/// Points for what two bytes of another encoding tend to be in UTF-8: a letter of phonetics or of a
/// small alphabet, or one letter all alone.
fn exotic([before, c, after]: [char; 3]) -> usize {
    let is_phonetic = matches!(u32::from(c), 0x180..0x386) && !"ȘșȚțƠơƯưƏə".contains(c);
    let is_minor = matches!(u32::from(c), 0x3D0..0x400 | 0x460..0x490 | 0x492..0x531)
        || matches!(u32::from(c), 0x588..0x5D0 | 0x700..0x800);
    let is_alone =
        matches!(script(c), Some(Script::Cyrillic | Script::Armenian | Script::Other(_)))
            && before.is_ascii()
            && after.is_ascii();
    if is_phonetic || is_minor || is_alone { RARE } else { 0 }
}

/// Whether some word has many different letters outside ASCII.
fn has_alphabetic_word(text: &str) -> bool {
    let mut words = text.split(|c: char| c.is_ascii());
    words.any(|word| {
        let letters = word.chars().filter(|&c| script(c).is_some_and(|s| s != Script::Latin));
        letters.collect::<FxHashSet<_>>().len() >= ALPHABET
    })
}
