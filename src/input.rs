//! Opening, decompressing and decoding files, and errors that point into them.
//!
//! Every reader goes through [`Source`], so that compression and text encodings are recognised by
//! content in one place.

mod decode;
mod decompress;
mod diagnostic;
mod scanner;
mod text;
#[cfg(any(feature = "automata", feature = "schedule"))]
pub(crate) mod xml;

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

pub use diagnostic::Diagnostic;
pub(crate) use scanner::{Place, Scanner};
pub(crate) use text::Text;

/// A named stream of bytes to read a file format from.
///
/// Readers undo gzip, xz, lzma, bzip2 and zstd compression, and take text in UTF-8 or UTF-16, with or
/// without a byte-order mark.
pub struct Source<'a> {
    name: String,
    bytes: Bytes<'a>,
}

type Bytes<'a> = Box<dyn Read + 'a>;

impl<'a> Source<'a> {
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// Opens a file; the path `-` is standard input.
    ///
    /// # Errors
    /// If the file cannot be opened.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Diagnostic> {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Ok(Self::new("<stdin>", io::stdin()));
        }
        let name = path.display().to_string();
        if path.is_dir() {
            return Err(Diagnostic::about_file(&name, "this is a folder, not a file"));
        }
        match File::open(path) {
            Ok(file) => Ok(Self::new(name, file)),
            Err(error) => Err(Diagnostic::about_file(&name, format!("cannot open: {error}"))),
        }
    }

    /// Wraps any reader, such as the bytes of a string. Errors will call it `name`.
    pub fn new(name: impl Into<String>, reader: impl Read + 'a) -> Self {
        Self { name: name.into(), bytes: Box::new(reader) }
    }

    /// Undoes any compression, and looks at the first bytes of the content.
    pub(crate) fn unpack(self) -> Result<Unpacked<'a>, Diagnostic> {
        let content = decompress::decompress(self.bytes);
        Unpacked::new(self.name, content.and_then(|bytes| peek(bytes, Unpacked::HEAD)))
    }

    /// Looks at the first bytes as they are, for a format that is itself an archive.
    pub(crate) fn raw(self) -> Result<Unpacked<'a>, Diagnostic> {
        Unpacked::new(self.name, peek(self.bytes, Unpacked::HEAD))
    }

    /// The whole content as text, for the formats that people write by hand.
    pub(crate) fn read_text(self) -> Result<Text, Diagnostic> {
        let Unpacked { name, head, bytes } = self.unpack()?;
        let mut content = Vec::new();
        let read = decode::to_utf8(&head, bytes)
            .and_then(|text| text.take(Text::MAX_BYTES + 1).read_to_end(&mut content));
        match read {
            Ok(count) if count as u64 <= Text::MAX_BYTES => Ok(Text::from_bytes(name, content)),
            Ok(_) => Err(Diagnostic::about_file(&name, "the text is over the limit of 1 GiB")),
            Err(error) => Err(Diagnostic::about_file(&name, error.to_string())),
        }
    }

    /// The content as text, ready to be split into words.
    pub(crate) fn scan(self) -> Result<Scanner<'a>, Diagnostic> {
        self.unpack()?.scan()
    }
}

impl std::fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Source").field("name", &self.name).finish_non_exhaustive()
    }
}

/// Decompressed content, before it is taken as text or as binary data.
pub(crate) struct Unpacked<'a> {
    pub(crate) name: String,
    /// A copy of the first bytes.
    pub(crate) head: Vec<u8>,
    /// All the bytes.
    pub(crate) bytes: Bytes<'a>,
}

impl<'a> Unpacked<'a> {
    const HEAD: usize = 256;

    fn new(name: String, peeked: io::Result<(Vec<u8>, Bytes<'a>)>) -> Result<Self, Diagnostic> {
        match peeked {
            Ok((head, bytes)) => Ok(Self { name, head, bytes }),
            Err(error) => Err(Diagnostic::about_file(&name, error.to_string())),
        }
    }

    /// Lengthens [`head`](Self::head) to `count` bytes, or all there are.
    pub(crate) fn look_ahead(self, count: usize) -> Result<Self, Diagnostic> {
        Self::new(self.name, peek(self.bytes, count))
    }

    pub(crate) fn is_utf16(&self) -> bool {
        decode::utf16(&self.head).is_some()
    }

    pub(crate) fn scan(self) -> Result<Scanner<'a>, Diagnostic> {
        match decode::to_utf8(&self.head, self.bytes) {
            Ok(text) => Ok(Scanner::new(self.name, text)),
            Err(error) => Err(Diagnostic::about_file(&self.name, error.to_string())),
        }
    }
}

/// Up to `count` leading bytes of a stream, and the whole stream again.
fn peek(mut bytes: Bytes<'_>, count: usize) -> io::Result<(Vec<u8>, Bytes<'_>)> {
    let mut head = Vec::with_capacity(count);
    bytes.by_ref().take(count as u64).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(bytes))))
}
