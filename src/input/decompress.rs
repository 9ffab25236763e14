//! Compression formats, told by their magic numbers. Concatenated streams are read to the end.

use std::io::{self, BufRead, BufReader, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::{Bytes, peek};

/// The memory that an lzma file may ask for: sixteen times what the strongest preset does.
const MAX_LZMA_KB: u32 = 1 << 20;

/// The content of `bytes`, whether it is compressed or not.
pub(super) fn decompress(bytes: Bytes<'_>) -> io::Result<Bytes<'_>> {
    let (magic, bytes) =
        peek(bytes, 6).map_err(|error| io::Error::other(format!("cannot read: {error}")))?;
    let buffered = |bytes| BufReader::with_capacity(1 << 16, bytes);
    let (format, content): (_, Bytes<'_>) = match magic[..] {
        [0x1F, 0x8B, ..] => {
            ("gzip", Box::new(flate2::bufread::MultiGzDecoder::new(buffered(bytes))))
        }
        [0xFD, b'7', b'z', ..] => {
            ("xz", Box::new(lzma_rust2::XzReader::new(buffered(bytes), true)))
        }
        // It has no magic number, but always opens with its settings and a round dictionary size.
        [0x5D, 0, 0, ..] => {
            let reader = lzma_rust2::LzmaReader::new_mem_limit(buffered(bytes), MAX_LZMA_KB, None);
            ("lzma", Box::new(reader.map_err(|error| damaged("lzma", &error))?))
        }
        [b'B', b'Z', b'h', ..] => {
            ("bzip2", Box::new(bzip2::bufread::MultiBzDecoder::new(buffered(bytes))))
        }
        [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
            ("zstd", Box::new(Zstd { source: buffered(bytes), frame: FrameDecoder::new() }))
        }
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
    Ok(Box::new(Archive { format, content }))
}

/// Words a decompressor's errors for users.
struct Archive<'a> {
    format: &'static str,
    content: Bytes<'a>,
}

impl Read for Archive<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.content.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::Interrupted => error,
            _ => damaged(self.format, &error),
        })
    }
}

fn damaged(format: &str, error: &io::Error) -> io::Error {
    io::Error::other(format!("the {format} archive is cut short or damaged ({error})"))
}

/// A zstd stream of any number of frames, their checksums verified. `ruzstd` reads only one.
struct Zstd<'a> {
    source: BufReader<Bytes<'a>>,
    frame: FrameDecoder,
}

impl Zstd<'_> {
    /// Moves past a finished frame; false at the end of the stream.
    fn next_frame(&mut self) -> io::Result<bool> {
        let stored = self.frame.get_checksum_from_data();
        if stored.is_some() && stored != self.frame.get_calculated_checksum() {
            return Err(io::Error::other("wrong checksum"));
        }
        while !self.source.fill_buf()?.is_empty() {
            match self.frame.reset(&mut self.source) {
                Ok(()) => return Ok(true),
                Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                    length,
                    ..
                })) => {
                    let mut skipped = self.source.by_ref().take(length.into());
                    if io::copy(&mut skipped, &mut io::sink())? < length.into() {
                        return Err(io::ErrorKind::UnexpectedEof.into());
                    }
                }
                Err(error) => return Err(io::Error::other(error)),
            }
        }
        Ok(false)
    }
}

impl Read for Zstd<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.frame.can_collect() == 0 {
            if !self.frame.is_finished() {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.frame.decode_blocks(&mut self.source, one_block).map_err(io::Error::other)?;
            } else if !self.next_frame()? {
                return Ok(0);
            }
        }
        self.frame.read(buffer)
    }
}
