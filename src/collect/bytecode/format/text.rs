//! The JVM's "modified UTF-8": each UTF-16 unit is encoded by itself, and zero takes two bytes.

use std::borrow::Cow;

/// Half a surrogate pair, which a Java string may hold, becomes U+FFFD.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => Cow::Owned(String::from_utf16_lossy(&units(bytes))),
    }
}

pub fn units(bytes: &[u8]) -> Vec<u16> {
    let mut units: Vec<u16> = Vec::new();
    for &byte in bytes {
        match (byte, units.last_mut()) {
            (0x80..0xc0, Some(unit)) => *unit = *unit << 6 | u16::from(byte & 0x3f),
            (0xe0.., _) => units.push((byte & 0x0f).into()),
            (0x80.., _) => units.push((byte & 0x1f).into()),
            _ => units.push(byte.into()),
        }
    }
    units
}

pub fn encode(text: &str) -> Cow<'_, [u8]> {
    if text.bytes().all(|byte| (1..0xf0).contains(&byte)) {
        return Cow::Borrowed(text.as_bytes());
    }
    let mut bytes = Vec::new();
    for unit in text.encode_utf16() {
        let six_bits = |shift: u16| 0x80 | (unit >> shift & 0x3f) as u8;
        match unit {
            1..0x80 => bytes.push(unit as u8),
            0 | 0x80..0x800 => bytes.extend([0xc0 | (unit >> 6) as u8, six_bits(0)]),
            _ => bytes.extend([0xe0 | (unit >> 12) as u8, six_bits(6), six_bits(0)]),
        }
    }
    Cow::Owned(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zero_and_characters_beyond_the_first_plane_are_written_as_the_jvm_does() {
        let (text, bytes) = ("a\0é€😀", b"a\xc0\x80\xc3\xa9\xe2\x82\xac\xed\xa0\xbd\xed\xb8\x80");
        assert_eq!(*encode(text), *bytes);
        assert_eq!(decode(bytes), text);
    }
}
