//! The decoder of each compression format.

use std::io::{self, BufRead, BufReader, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::{Bytes, Compression};

/// The memory that an lzma file may ask for: sixteen times what the strongest preset does.
const MAX_LZMA_KB: u32 = 1 << 20;

pub(super) fn decode(compression: Compression, bytes: Bytes<'_>) -> io::Result<Bytes<'_>> {
    let (format, source) = (compression.name(), BufReader::with_capacity(1 << 16, bytes));
    let content: Bytes<'_> = match compression {
        Compression::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(source)),
        Compression::Xz => Box::new(lzma_rust2::XzReader::new(source, true)),
        Compression::Lzma => {
            let reader = lzma_rust2::LzmaReader::new_mem_limit(source, MAX_LZMA_KB, None);
            Box::new(reader.map_err(|error| damaged(format, &error))?)
        }
        Compression::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(source)),
        Compression::Zstd => Box::new(Zstd { source, frame: FrameDecoder::new() }),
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
