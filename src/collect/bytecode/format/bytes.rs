//! Big-endian fields, read and written with their bounds checked.

use anyhow::{Context, Result};

#[derive(Clone)]
pub struct Reader<'a> {
    bytes: &'a [u8],
    pub position: usize,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self::at(bytes, 0)
    }

    pub fn at(bytes: &'a [u8], position: usize) -> Self {
        Self { bytes, position }
    }

    pub fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        let taken =
            self.bytes.get(self.position..).and_then(|rest| rest.get(..length)).context("it is cut short")?;
        self.position += length;
        Ok(taken)
    }

    pub fn u8(&mut self) -> Result<u8> {
        Ok(self.take(1)?[0])
    }

    pub fn u16(&mut self) -> Result<u16> {
        Ok(u16::from_be_bytes(self.take(2)?.try_into()?))
    }

    pub fn i32(&mut self) -> Result<i32> {
        Ok(i32::from_be_bytes(self.take(4)?.try_into()?))
    }

    pub fn words<const N: usize>(&mut self) -> Result<[u16; N]> {
        let bytes = self.take(2 * N)?;
        Ok(std::array::from_fn(|word| u16::from_be_bytes([bytes[2 * word], bytes[2 * word + 1]])))
    }

    /// Bytes after their four-byte length.
    pub fn block(&mut self) -> Result<&'a [u8]> {
        let length = usize::try_from(self.i32()?)?;
        self.take(length)
    }

    /// Items after their two-byte count.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..self.u16()?).map(|_| item(self)).collect()
    }
}

pub fn put_u16(out: &mut Vec<u8>, value: impl TryInto<u16>) -> Result<()> {
    out.extend(value.try_into().ok().context("it is too large")?.to_be_bytes());
    Ok(())
}

pub fn put_block(out: &mut Vec<u8>, block: &[u8]) -> Result<()> {
    out.extend(u32::try_from(block.len())?.to_be_bytes());
    out.extend(block);
    Ok(())
}

/// Writes items after their two-byte count.
pub fn put_list<T>(
    out: &mut Vec<u8>,
    items: &[T],
    mut put: impl FnMut(&mut Vec<u8>, &T) -> Result<()>,
) -> Result<()> {
    put_u16(out, items.len())?;
    items.iter().try_for_each(|item| put(out, item))
}
