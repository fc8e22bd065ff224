//! Files as people save them: the one place where bytes become text.

use super::fault::Diagnostic;
use super::reason::Reason;
use crate::trusted::calculus::syntax::prefix;
use std::io::{self, Read};

/// How many bytes are read at a time.
const PIECE: usize = 1 << 16;

/// What a stretch of a certificate, a source or a circuit is.
#[derive(Clone, Copy, PartialEq)]
enum Region {
    Code,
    Quoted,
    Comment,
}

/// The length of a comment `/* … */`, in which others may nest.
fn block_comment(text: &[u8]) -> usize {
    let mut depth = 1;
    let mut length = 2;
    while depth > 0 && length < text.len() {
        (depth, length) = match text[length..] {
            [b'/', b'*', ..] => (depth + 1, length + 2),
            [b'*', b'/', ..] => (depth - 1, length + 2),
            _ => (depth, length + 1),
        };
    }
    length
}

/// The length of a string `"…"` with escapes.
fn string(text: &[u8]) -> usize {
    let mut length = 1;
    while text.get(length).is_some_and(|&byte| byte != b'"') {
        length += if text[length] == b'\\' { 2 } else { 1 };
    }
    text.len().min(length + 1)
}

fn regions(mut rest: &str) -> impl Iterator<Item = (Region, &str)> {
    std::iter::from_fn(move || {
        let first = rest.chars().next()?;
        let hashes = rest
            .strip_prefix('r')
            .map_or(0, |after| prefix(after, |c| c == '#'));
        let (region, length) = match rest.as_bytes() {
            [b'/', b'/', ..] => (Region::Comment, prefix(rest, |c| c != '\n' && c != '\r')),
            bytes @ [b'/', b'*', ..] => (Region::Comment, block_comment(bytes)),
            bytes @ [b'"', ..] => (Region::Quoted, string(bytes)),
            [b'r', after @ ..] if after.get(hashes) == Some(&b'"') => {
                let start = hashes + 2;
                let closer = format!("\"{}", &rest[1..=hashes]);
                (
                    Region::Quoted,
                    rest[start..]
                        .find(&closer)
                        .map_or(rest.len(), |end| start + end + closer.len()),
                )
            }
            _ => (
                Region::Code,
                first.len_utf8() + prefix(&rest[first.len_utf8()..], |c| !"/\"r".contains(c)),
            ),
        };
        let part;
        (part, rest) = rest.split_at(length);
        Some((region, part))
    })
}

pub fn with_plain_line_ends(text: String) -> String {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text
    }
}

/// RON and JSON know fewer kinds of space than editors write. What a string holds is data, and stays.
pub fn with_plain_spaces(text: String) -> String {
    let exotic = |c: char| !c.is_ascii() && c.is_whitespace();
    // How a carriage return and those spaces start in UTF-8. With no early exit, the compiler tests many bytes at once.
    let may_start = |(&first, &second): (&u8, &u8)| {
        (first == b'\r')
            | ((first == 0xc2) & ((second == 0x85) | (second == 0xa0)))
            | (first == 0xe1)
            | ((first == 0xe2) & (second <= 0x81))
            | (first == 0xe3)
    };
    let pairs = text
        .as_bytes()
        .iter()
        .zip(text.as_bytes().get(1..).unwrap_or_default());
    if !pairs.fold(text.ends_with('\r'), |found, pair| found | may_start(pair)) {
        return text;
    }
    let mut plain = String::with_capacity(text.len());
    for (region, part) in regions(&text) {
        match region {
            Region::Quoted => plain += part,
            Region::Code | Region::Comment => {
                plain += &with_plain_line_ends(part.replace(exotic, " "))
            }
        }
    }
    plain
}

fn wrong(what: &str) -> Diagnostic {
    Diagnostic::unreadable(Reason::Encoding, format!("{what}; save the file as UTF-8"))
}

/// What a stream holds.
pub enum Raw {
    Utf8(String),
    Other(Vec<u8>),
}

/// Validates each piece while it is in the cache, many bytes at a time.
pub fn read(mut stream: impl Read, size: usize) -> io::Result<Raw> {
    let mut text = String::with_capacity(size);
    let mut piece = Vec::with_capacity(PIECE.min(size) + 4);
    while stream.by_ref().take(PIECE as u64).read_to_end(&mut piece)? > 0 {
        // The last character may go on in the next piece.
        let whole = piece
            .iter()
            .rposition(|byte| !(0x80..0xc0).contains(byte))
            .unwrap_or(0);
        let Ok(valid) = simdutf8::basic::from_utf8(&piece[..whole]) else {
            break;
        };
        text += valid;
        piece.drain(..whole);
        if piece.len() > 4 {
            break;
        }
    }
    stream.read_to_end(&mut piece)?;
    Ok(match str::from_utf8(&piece) {
        // A zero byte at the start is a sign of UTF-16.
        Ok(last)
            if !text
                .bytes()
                .chain(last.bytes())
                .take(2)
                .any(|byte| byte == 0) =>
        {
            Raw::Utf8(text + last)
        }
        _ => Raw::Other([text.into_bytes(), piece].concat()),
    })
}

/// `is_latex` is asked about a text that is not UTF-8, with its other bytes replaced.
pub fn decode(bytes: Vec<u8>, is_latex: impl Fn(&str) -> bool) -> Result<String, Diagnostic> {
    let unit: fn([u8; 2]) -> u16 = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(wrong("the text is in UTF-32"));
        }
        // Without a byte-order mark, the first character, which is ASCII, gives UTF-16 away.
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => u16::from_be_bytes,
        _ => {
            return String::from_utf8(bytes).or_else(|error| {
                match String::from_utf8_lossy(error.as_bytes()) {
                    lossy if is_latex(&lossy) => Ok(in_code_page(error.as_bytes(), &lossy)),
                    _ => with_legacy_comments(error.as_bytes()),
                }
            });
        }
    };
    let (pairs, odd) = bytes.as_chunks();
    let text =
        char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).collect::<Result<String, _>>();
    text.ok()
        .filter(|_| odd.is_empty())
        .ok_or_else(|| wrong("the text starts as UTF-16 but is damaged"))
}

/// A code page cannot be guessed, and need not be if only comments are in it.
fn with_legacy_comments(bytes: &[u8]) -> Result<String, Diagnostic> {
    let text = String::from_utf8_lossy(bytes).into_owned();
    let mut parts = regions(&text);
    let mut region = Region::Code;
    let mut region_end = 0;
    let mut offset = 0;
    for chunk in bytes.utf8_chunks() {
        offset += chunk.valid().len();
        let Some(byte) = chunk.invalid().first() else {
            break;
        };
        while let Some((next, part)) = (region_end <= offset).then(|| parts.next()).flatten() {
            region_end += part.len();
            region = next;
        }
        if region != Region::Comment {
            let line = with_plain_line_ends(text[..offset].to_owned())
                .matches('\n')
                .count()
                + 1;
            let what = format!(
                "the byte 0x{byte:02X} is not UTF-8, and a legacy encoding cannot be guessed"
            );
            return Err(wrong(&what).on_line(Some(line), None));
        }
        offset += char::REPLACEMENT_CHARACTER.len_utf8();
    }
    drop(parts);
    Ok(text)
}

/// An old LaTeX file names its code page to `inputenc` or `CJK`. Any other is read as Latin-1, which
/// leaves every command as it is. So is a stray byte in a file that is UTF-8 otherwise.
fn in_code_page(bytes: &[u8], lossy: &str) -> String {
    let lines = lossy
        .split(['\n', '\r'])
        .map(|line| line.split('%').next().unwrap_or_default());
    let declarations = lines.filter(|line| line.contains("inputenc") || line.contains("{CJK"));
    let mut words = declarations.flat_map(|line| line.split(['[', ']', '{', '}', ',', '=', ' ']));
    let declared = words.find_map(|word| {
        let label = match word {
            "latin9" => "iso-8859-15",
            "latin10" => "iso-8859-16",
            "applemac" => "macintosh",
            "maccyr" => "x-mac-cyrillic",
            "ansinew" => "windows-1252",
            "Bg5" => "big5",
            "GB" => "gbk",
            "JIS" => "euc-jp",
            "KS" => "euc-kr",
            other => other,
        };
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
            .filter(|found| found.output_encoding() != encoding_rs::UTF_8)
    });
    let latin = |bytes| {
        encoding_rs::WINDOWS_1252
            .decode_without_bom_handling(bytes)
            .0
    };
    match declared {
        Some(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
        None => bytes
            .utf8_chunks()
            .flat_map(|chunk| [chunk.valid().into(), latin(chunk.invalid())])
            .collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_edge_of_a_piece_changes_nothing() {
        let middles: [&[u8]; 6] = [
            "é".as_bytes(),
            "→→".as_bytes(),
            "𝕏".as_bytes(),
            b"\xe2\x86",
            b"\xff",
            &[0x80; 9],
        ];
        for (middle, before, after) in middles.into_iter().flat_map(|middle| {
            (PIECE - 6..PIECE + 2)
                .flat_map(move |before| [0, 1, PIECE].map(|after| (middle, before, after)))
        }) {
            let bytes = [&vec![b'a'; before], middle, &vec![b'b'; after]].concat();
            match read(&bytes[..], 0).unwrap() {
                Raw::Utf8(text) => assert!(text.as_bytes() == bytes),
                Raw::Other(other) => assert!(other == bytes && str::from_utf8(&bytes).is_err()),
            }
        }
    }
}
