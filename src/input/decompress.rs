//! Compression formats, told by their magic numbers. Concatenated streams are read to the end.

#[cfg(feature = "unpack")]
mod decoders;

use std::io;

use super::{Bytes, peek};

#[derive(Clone, Copy)]
enum Compression {
    Gzip,
    Xz,
    Lzma,
    Bzip2,
    Zstd,
}

impl Compression {
    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Xz => "xz",
            Self::Lzma => "lzma",
            Self::Bzip2 => "bzip2",
            Self::Zstd => "zstd",
        }
    }
}

/// The content of `bytes`, whether it is compressed or not.
pub(super) fn decompress(bytes: Bytes<'_>) -> io::Result<Bytes<'_>> {
    let (magic, bytes) =
        peek(bytes, 6).map_err(|error| io::Error::other(format!("cannot read: {error}")))?;
    let compression = match magic[..] {
        [0x1F, 0x8B, ..] => Compression::Gzip,
        [0xFD, b'7', b'z', ..] => Compression::Xz,
        // It has no magic number, but always opens with its settings and a round dictionary size.
        [0x5D, 0, 0, ..] => Compression::Lzma,
        [b'B', b'Z', b'h', ..] => Compression::Bzip2,
        [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Compression::Zstd,
        [b'P', b'K', 3, 4, ..] | [b'7', b'z', 0xBC, 0xAF, ..] => {
            return Err(io::Error::other("this is a zip or 7z archive; unpack it first"));
        }
        [0x1F, 0x9D, ..] | [0x04, 0x22, 0x4D, 0x18, ..] | [b'L', b'Z', b'I', b'P', 1, ..] => {
            return Err(io::Error::other(
                "this is a compress, lz4 or lzip archive; unpack it first",
            ));
        }
        _ => return Ok(bytes),
    };
    #[cfg(feature = "unpack")]
    return decoders::decode(compression, bytes);
    #[cfg(not(feature = "unpack"))]
    Err(io::Error::other(format!("reading {} takes the feature `unpack`", compression.name())))
}
