//! The one place where bytes become text: gzip, byte-order marks, UTF-16, code pages and line ends.

use std::fs::File;
use std::io::{self, BufRead, Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use super::limits::{self, PastLimit};
use super::remarks::{OddRecord, Remarks};

const CHUNK: u64 = 64 << 10;
/// Enough for an XML declaration. Small, since most files in a folder are only glanced at.
const FIRST_CHUNK: u64 = 8 << 10;

/// What files are in when they are not Unicode and do not say. Unless named, Windows-1252 is assumed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CodePage(Option<&'static Encoding>);

impl CodePage {
    pub fn named(label: Option<&str>) -> Result<Self> {
        let Some(label) = label else { return Ok(Self(None)) };
        let plain = label.to_ascii_lowercase().replace("latin-", "latin").replace("cp932", "shift_jis");
        let encoding = Encoding::for_label_no_replacement(plain.as_bytes()).ok_or_else(|| {
            anyhow!("--encoding {label} is not known. Use a name such as windows-1250, shift_jis or gbk")
        })?;
        Ok(Self(Some(encoding)))
    }

    pub fn read(self, path: &Path) -> Result<String> {
        Ok(self.load(path, Text::whole).with_context(|| path.display().to_string())?.0)
    }

    /// What `parse` makes of a file, and what there is to say about it.
    pub(in crate::case) fn load<'a, T>(
        self,
        path: &Path,
        parse: impl FnOnce(&mut Text<'a>) -> Result<T>,
    ) -> Result<(T, Remarks)> {
        let mut text = Text::open(path, self)?;
        Ok((parse(&mut text)?, text.remarks))
    }
}

/// A whole file as text, with `\n` for its line ends.
pub fn read_text(path: &Path) -> Result<String> {
    CodePage::default().read(path)
}

/// Opening a pipe or a device could wait for ever, and a case's files are read more than once.
pub fn open_regular(path: &Path) -> Result<File> {
    ensure!(path.metadata()?.is_file(), "this is not a regular file. Save its content in one");
    Ok(File::open(path)?)
}

/// A stream of valid UTF-8 with `\n` line ends, whatever the bytes beneath it are.
pub struct Text<'a> {
    source: Box<dyn Read + 'a>,
    code_page: CodePage,
    /// `None` for as long as the bytes are UTF-8.
    decoder: Option<Decoder>,
    pub remarks: Remarks,
    /// Read, and not yet decoded.
    raw: Vec<u8>,
    chunk: Vec<u8>,
    position: usize,
    after_cr: bool,
    ended: bool,
    lines_before: usize,
    bytes_before: u64,
    piece_start: u64,
}

impl<'a> Text<'a> {
    pub fn open(path: &Path, code_page: CodePage) -> Result<Self> {
        Self::new(open_regular(path)?, code_page)
    }

    pub fn new(source: impl Read + 'a, mut code_page: CodePage) -> Result<Self> {
        let mut source: Box<dyn Read + 'a> = Box::new(source);
        let mut raw = Vec::with_capacity(FIRST_CHUNK as usize);
        source.by_ref().take(FIRST_CHUNK).read_to_end(&mut raw)?;
        if raw.starts_with(&[0x1f, 0x8b]) {
            source =
                Box::new(Gunzip(MultiGzDecoder::new(Cursor::new(std::mem::take(&mut raw)).chain(source))));
            source.by_ref().take(FIRST_CHUNK).read_to_end(&mut raw)?;
        }
        if raw.starts_with(&[0xff, 0xfe, 0, 0]) || raw.starts_with(&[0, 0, 0xfe, 0xff]) {
            bail!("this is UTF-32 text. Save it as UTF-8");
        }
        let mut marked = None;
        // Joining or converting files can leave more than one mark.
        while let Some((encoding, length)) = Encoding::for_bom(&raw) {
            marked = Some(encoding);
            raw.drain(..length);
        }
        let wide = marked.filter(|&encoding| encoding != UTF_8).or_else(|| unmarked_utf16(&raw));
        code_page.0 = declared_encoding(&raw).or(code_page.0);
        Ok(Self {
            source,
            code_page,
            decoder: wide.map(Encoding::new_decoder_without_bom_handling),
            remarks: Remarks::default(),
            raw,
            chunk: Vec::new(),
            position: 0,
            after_cr: false,
            ended: false,
            lines_before: 0,
            bytes_before: 0,
            piece_start: 0,
        })
    }

    /// The first few thousand bytes as they are, until reading starts.
    pub fn undecoded_start(&self) -> &[u8] {
        &self.raw
    }

    /// Notes an [`OddRecord`], and gives back any other error. `line` says where reading is.
    pub fn pass_over(&mut self, read: Result<()>, line: impl FnOnce(&Self) -> usize) -> Result<()> {
        let Err(error) = read else { return Ok(()) };
        let OddRecord(cause) = error.downcast()?;
        // Counting lines is slow, and only the first record is described.
        let line = if self.remarks.odd_records == 0 { line(self) } else { 0 };
        self.remarks.note_odd_record(|| format!("line {line}: {cause}"));
        Ok(())
    }

    /// The line that reading has reached.
    pub fn line(&self) -> usize {
        self.lines_before + memchr::memchr_iter(b'\n', &self.chunk[..self.position]).count() + 1
    }

    /// Says that the reader holds nothing of what came before, which renews [`limits::PIECE_BYTES`].
    pub fn start_piece(&mut self) {
        self.piece_start = self.bytes_before;
    }

    pub fn whole(&mut self) -> Result<String> {
        let mut text = String::new();
        let read = self.by_ref().take(limits::TEXT_BYTES + 4).read_to_string(&mut text);
        ensure!(
            self.bytes_before + self.position as u64 <= limits::TEXT_BYTES,
            PastLimit(format!(
                "this is larger than the limit of {}. Split it, or move it away",
                limits::size(limits::TEXT_BYTES)
            ))
        );
        read?;
        Ok(text)
    }

    /// Gives each line without its end. An error gains the line's number.
    pub fn each_line(&mut self, mut visit: impl FnMut(&str) -> Result<()>) -> Result<()> {
        let mut line = String::new();
        for number in 1.. {
            line.clear();
            self.start_piece();
            if self.read_line(&mut line)? == 0 {
                break;
            }
            // DOS ends a file with Ctrl-Z, and joined files keep their marks.
            let bare = line.trim_end_matches(['\n', '\x1a']).trim_start_matches('\u{feff}');
            self.pass_over(visit(bare), |_| number).with_context(|| format!("line {number}"))?;
        }
        Ok(())
    }

    #[cold]
    fn refill(&mut self) -> io::Result<()> {
        while self.position == self.chunk.len() && !self.ended {
            self.lines_before = self.line() - 1;
            self.bytes_before += self.chunk.len() as u64;
            self.chunk.clear();
            self.position = 0;
            self.check_size()?;
            if self.bytes_before > 0 || self.raw.len() < 4 {
                self.raw.reserve(CHUNK as usize);
                self.ended = self.source.by_ref().take(CHUNK).read_to_end(&mut self.raw)? == 0;
            }
            self.decode()?;
            self.unify_line_ends();
        }
        Ok(())
    }

    fn check_size(&self) -> io::Result<()> {
        let (what, limit) = if self.bytes_before > limits::STREAM_BYTES {
            ("the file", limits::STREAM_BYTES)
        } else if self.bytes_before - self.piece_start > limits::PIECE_BYTES {
            ("a single line, tag or entry", limits::PIECE_BYTES)
        } else {
            return Ok(());
        };
        let limit = limits::size(limit);
        Err(io::Error::other(PastLimit(format!(
            "{what} is larger than the limit of {limit}. Check what wrote it"
        ))))
    }

    /// Moves `raw` to the empty `chunk`, but for a character that the next read completes.
    fn decode(&mut self) -> io::Result<()> {
        let decoder = match &mut self.decoder {
            Some(decoder) => decoder,
            None => {
                let valid = Encoding::utf8_valid_up_to(&self.raw);
                let rest = &self.raw[valid..];
                let unfinished = str::from_utf8(rest).is_err_and(|error| error.error_len().is_none());
                if rest.is_empty() || (unfinished && !self.ended) {
                    self.chunk.extend_from_slice(rest);
                    self.raw.truncate(valid);
                    std::mem::swap(&mut self.raw, &mut self.chunk);
                    return Ok(());
                }
                self.remarks.guessed_code_page = self.code_page.0.is_none();
                self.decoder
                    .insert(self.code_page.0.unwrap_or(WINDOWS_1252).new_decoder_without_bom_handling())
            }
        };
        let mut text =
            String::with_capacity(decoder.max_utf8_buffer_length(self.raw.len()).unwrap_or_default());
        let (_, _, malformed) = decoder.decode_to_string(&self.raw, &mut text, self.ended);
        if malformed {
            return Err(io::Error::other(format!(
                "this is not valid {} text. Save it as UTF-8, or name its code page with --encoding",
                decoder.encoding().name()
            )));
        }
        self.raw.clear();
        self.chunk = text.into_bytes();
        Ok(())
    }

    fn unify_line_ends(&mut self) {
        if !self.after_cr && memchr::memchr(b'\r', &self.chunk).is_none() {
            return;
        }
        self.chunk.retain_mut(|byte| {
            let second_half = self.after_cr && *byte == b'\n';
            self.after_cr = *byte == b'\r';
            if self.after_cr {
                *byte = b'\n';
            }
            !second_half
        });
    }
}

impl BufRead for Text<'_> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.position == self.chunk.len() {
            self.refill()?;
        }
        Ok(&self.chunk[self.position..])
    }

    #[inline]
    fn consume(&mut self, amount: usize) {
        self.position += amount;
    }
}

impl Read for Text<'_> {
    #[inline]
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(out)?;
        self.consume(length);
        Ok(length)
    }
}

/// The number that `bytes` start with, and what follows it. Under nine digits, so it cannot overflow.
#[inline]
pub fn digits(bytes: &[u8]) -> Option<(u32, &[u8])> {
    let mut value = 0;
    for (length, &byte) in bytes.iter().enumerate().take(9) {
        if !byte.is_ascii_digit() {
            return (length > 0).then(|| (value, &bytes[length..]));
        }
        value = value * 10 + u32::from(byte - b'0');
    }
    None
}

/// Puts gzip's errors in a user's words.
struct Gunzip<R>(MultiGzDecoder<R>);

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(out).map_err(|error| {
            io::Error::other(format!("the gzip data is cut off or damaged ({error}). Copy or write it again"))
        })
    }
}

/// Text in any of our formats is mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let start = &start[..start.len().min(128)];
    let zeros = |offset| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (0, odd) if odd > start.len() / 4 => Some(UTF_16LE),
        (even, 0) if even > start.len() / 4 => Some(UTF_16BE),
        _ => None,
    }
}

/// The code page in an XML declaration. A claim to be Unicode is no help: editors leave it behind.
fn declared_encoding(start: &[u8]) -> Option<&'static Encoding> {
    let declaration = start.trim_ascii_start().strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let value = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let label = value.split(|byte| b"\"'".contains(byte)).nth(1)?;
    Encoding::for_label_no_replacement(label)
        .filter(|encoding| ![UTF_8, UTF_16LE, UTF_16BE].contains(encoding))
}

#[cfg(test)]
impl<'a> Text<'a> {
    pub fn of(text: &'a str) -> Self {
        Self::new(text.as_bytes(), CodePage::default()).unwrap()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(bytes: &[u8], label: Option<&str>) -> Result<(String, bool)> {
        let mut text = Text::new(bytes, CodePage::named(label)?)?;
        Ok((text.whole()?, text.remarks.guessed_code_page))
    }

    #[test]
    fn every_unicode_form_gives_the_same_text_across_chunks() {
        let clean = "naïve 日本 🦀 and more\n".repeat(9_001);
        let windows = clean.replace('\n', "\r\n");
        let marked = format!("\u{feff}{windows}");
        let forms: [Vec<u8>; 5] = [
            clean.clone().into(),
            clean.replace('\n', "\r").into(),
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ];
        for form in forms {
            assert_eq!(decode(&form, None).unwrap(), (clean.clone(), false));
        }
    }

    #[test]
    fn utf16_needs_no_mark() {
        let bytes: Vec<u8> = "--- a.B::café".encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(decode(&bytes, None).unwrap().0, "--- a.B::café");
    }

    #[test]
    fn a_code_page_is_declared_named_or_admittedly_guessed() {
        assert_eq!(decode(b"caf\xe9", None).unwrap(), ("café".into(), true));
        assert_eq!(decode(b"\xe8aj", Some("windows-1250")).unwrap(), ("čaj".into(), false));
        let (text, guessed) = decode(b"<?xml version='1.0' encoding='koi8-r'?>\xc4\xc1", None).unwrap();
        assert!(text.ends_with("да") && !guessed);
    }

    #[test]
    fn damaged_text_is_refused() {
        let message = |bytes, label| decode(bytes, label).unwrap_err().to_string();
        assert!(message(b"\xff\xfea\0b", None).contains("not valid UTF-16LE"));
        assert!(message(b"caf\xe9 ", Some("utf-8")).contains("not valid UTF-8"));
        assert!(message(b"\x1f\x8b\x08\0", None).contains("cut off"));
        assert!(message(b"", Some("klingon")).contains("--encoding klingon"));
    }
}
