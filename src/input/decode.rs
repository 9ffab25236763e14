//! Text encodings, told from a file's first bytes.
//!
//! Anything that is not UTF-16 passes through, so a comment in a legacy code page does no harm.

use std::io::{self, Read};

use super::Bytes;

#[derive(Clone, Copy)]
pub(super) enum ByteOrder {
    Little,
    Big,
}

/// The UTF-16 byte order that `head` has: by its mark, or by the zero halves of ASCII characters.
pub(super) fn utf16(head: &[u8]) -> Option<ByteOrder> {
    let mostly_ascii = |character: usize| {
        let is_ascii = |unit: &&[u8]| unit[character] != 0 && unit[1 - character] == 0;
        head.len() >= 4 && 3 * head.chunks_exact(2).filter(is_ascii).count() > head.len()
    };
    match head {
        [0xFF, 0xFE, ..] => Some(ByteOrder::Little),
        [0xFE, 0xFF, ..] => Some(ByteOrder::Big),
        _ if mostly_ascii(0) => Some(ByteOrder::Little),
        _ if mostly_ascii(1) => Some(ByteOrder::Big),
        _ => None,
    }
}

/// The stream that starts with `head`, without a byte-order mark and with UTF-16 turned to UTF-8.
pub(super) fn to_utf8<'a>(head: &[u8], mut bytes: Bytes<'a>) -> io::Result<Bytes<'a>> {
    if head.starts_with(b"\xFF\xFE\0\0") || head.starts_with(b"\0\0\xFE\xFF") {
        return Err(io::Error::other("the file is in UTF-32; save it as UTF-8"));
    }
    if let Some(order) = utf16(head) {
        return from_utf16(order, bytes);
    }
    if head.starts_with("\u{FEFF}".as_bytes()) {
        bytes.read_exact(&mut [0; 3])?;
    }
    Ok(bytes)
}

#[cfg(feature = "unpack")]
#[expect(clippy::unnecessary_wraps, reason = "it fails without the feature")]
fn from_utf16(order: ByteOrder, bytes: Bytes<'_>) -> io::Result<Bytes<'_>> {
    let encoding = match order {
        ByteOrder::Little => encoding_rs::UTF_16LE,
        ByteOrder::Big => encoding_rs::UTF_16BE,
    };
    let mut decoder = encoding_rs_io::DecodeReaderBytesBuilder::new();
    Ok(Box::new(decoder.encoding(Some(encoding)).strip_bom(true).build(bytes)))
}

#[cfg(not(feature = "unpack"))]
fn from_utf16(_: ByteOrder, _: Bytes<'_>) -> io::Result<Bytes<'_>> {
    Err(io::Error::other(
        "the file is in UTF-16; save it as UTF-8, or build with the feature `unpack`",
    ))
}
