//! The lexical rules of XML 1.0 (fifth edition) that `quick-xml` leaves to its caller.

use quick_xml::Reader;
pub(super) use twiglab_model::chars::{is_name_char, is_name_start, is_space};

use super::error::{Cause, Fault, excerpt};

/// A tokenizer for a stretch of content, whose tags need not pair up within it.
pub(super) fn tokenizer(text: &str) -> Reader<&[u8]> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().check_end_names = false;
    reader.config_mut().allow_unmatched_ends = true;
    reader
}

pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(is_name_start) && text.chars().all(is_name_char)
}

/// The name characters that `text` starts with.
pub(super) fn leading_name(text: &str) -> &str {
    &text[..text.find(|c| !is_name_char(c)).unwrap_or(text.len())]
}

/// Whether `text` is `local` or `prefix:local`.
pub(super) fn is_qualified_name(text: &str) -> bool {
    text.split(':').all(is_name) && text.matches(':').count() <= 1
}

/// The prefix, or empty for none, and the local part.
pub(super) fn split_name(name: &str) -> (&str, &str) {
    name.split_once(':').unwrap_or(("", name))
}

fn is_character(c: char) -> bool {
    is_space(c) || (c >= ' ' && !matches!(c, '\u{FFFE}' | '\u{FFFF}'))
}

/// Finds the first character that XML forbids.
pub(super) fn check_characters(text: &str) -> Result<(), Fault> {
    // A test with no branch lets the compiler check a block with a few vector instructions.
    const BLOCK: usize = 256;
    let is_suspect =
        |byte: u8| ((byte < b' ') & (byte != b'\n') & (byte != b'\t')) | (byte == 0xEF);
    for (block, start) in text.as_bytes().chunks(BLOCK).zip((0..).step_by(BLOCK)) {
        if block.iter().fold(false, |found, &byte| found | is_suspect(byte)) {
            for at in (start..start + block.len()).filter(|&at| is_suspect(text.as_bytes()[at])) {
                if let Some(c) = text[at..].chars().next().filter(|&c| !is_character(c)) {
                    return Err(Cause::IllegalCharacter(c.into()).at(at));
                }
            }
        }
    }
    Ok(())
}

/// What lies between `&` and `;` in the reference that `text` starts with.
pub(super) fn leading_reference(text: &str) -> Result<&str, Cause> {
    let body = &text[1..];
    let sign = usize::from(body.starts_with('#'));
    let length = sign + leading_name(&body[sign..]).len();
    let is_whole =
        body[length..].starts_with(';') && (sign == 1 || body.starts_with(is_name_start));
    if is_whole { Ok(&body[..length]) } else { Err(Cause::BareAmpersand) }
}

/// Whether this is a control character that only XML 1.1 allows, and only as a reference.
pub(super) fn is_restricted(c: char) -> bool {
    c != '\0' && c < ' ' && !is_space(c)
}

/// The character that `#65` or `#x41` stands for.
pub(super) fn character_reference(reference: &str) -> Result<char, Cause> {
    let (digits, radix) =
        reference.strip_prefix("#x").map_or((&reference[1..], 10), |hex| (hex, 16));
    u32::from_str_radix(digits, radix)
        .ok()
        .and_then(char::from_u32)
        .filter(|&c| is_character(c) || is_restricted(c))
        .ok_or_else(|| Cause::BadCharacterReference(excerpt(reference)))
}

/// Checks the text between `<!--` and `-->`.
pub(super) fn check_comment(body: &str) -> Result<(), Fault> {
    match body.find("--").or(body.strip_suffix('-').map(str::len)) {
        Some(at) => Err(Cause::HyphensInComment.at(at)),
        None => Ok(()),
    }
}

/// Checks the text between `<?` and `?>`.
pub(super) fn check_instruction(body: &str) -> Result<(), Cause> {
    match body.split(is_space).next().unwrap_or_default() {
        target if target.eq_ignore_ascii_case("xml") => Err(Cause::Misplaced("an XML declaration")),
        target if is_name(target) => Ok(()),
        _ => Err(Cause::Expected("a name after `<?`")),
    }
}

/// Trims and collapses the spaces of a value whose declared type is not `CDATA`.
pub(super) fn collapse_spaces(value: &str) -> String {
    value.split(' ').filter(|token| !token.is_empty()).collect::<Vec<_>>().join(" ")
}
