//! Finds the bytes of a text that are in a set, 64 at a time. It pays where they stand a few bytes apart.

use wide::u8x16;

const BLOCK: usize = 64;

/// A search through one text.
pub(crate) struct Finder<'a> {
    text: &'a [u8],
    wanted: Vec<u8x16>,
    /// Where the block starts that was looked at last, and a bit for each wanted byte in it.
    start: usize,
    found: u64,
}

impl<'a> Finder<'a> {
    pub(crate) fn new(text: &'a [u8], wanted: impl IntoIterator<Item = u8>) -> Self {
        let mut finder = Self { text, wanted: wanted.into_iter().map(u8x16::splat).collect(), start: 0, found: 0 };
        finder.look_at(0);
        finder
    }

    fn look_at(&mut self, start: usize) {
        let rest = &self.text[start..];
        self.start = start;
        self.found = match rest.first_chunk() {
            Some(block) => self.bits(block),
            None => {
                let mut block = [0; BLOCK];
                block[..rest.len()].copy_from_slice(rest);
                self.bits(&block) & ((1 << rest.len()) - 1)
            }
        };
    }

    #[inline]
    fn bits(&self, block: &[u8; BLOCK]) -> u64 {
        let parts: [u8x16; 4] = std::array::from_fn(|at| u8x16::from_array(block.as_chunks().0[at]));
        let mut found = [u8x16::splat(0); 4];
        for &wanted in &self.wanted {
            found = std::array::from_fn(|at| found[at] | parts[at].simd_eq(wanted));
        }
        found.iter().rev().fold(0, |bits, part| bits << 16 | u64::from(part.to_bitmask()))
    }

    /// The offset of the first wanted byte from `at` on.
    #[inline]
    pub(crate) fn next(&mut self, mut at: usize) -> Option<usize> {
        while at < self.text.len() {
            if at.wrapping_sub(self.start) >= BLOCK {
                self.look_at(at);
            }
            match self.found >> (at - self.start) {
                0 => at = self.start + BLOCK,
                found => return Some(at + found.trailing_zeros() as usize),
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::Finder;

    #[test]
    fn it_finds_what_a_plain_search_does() {
        for len in [0, 1, 63, 64, 65, 300] {
            let text = Vec::from_iter((0..len).map(|at: usize| (at * at % 251) as u8));
            let mut finder = Finder::new(&text, [0, 9, 200, 204]);
            for at in (0..=len).chain((0..=len).rev().step_by(7)) {
                assert_eq!(
                    finder.next(at),
                    (at..len).find(|&at| [0, 9, 200, 204].contains(&text[at])),
                    "{at} of {len}"
                );
            }
        }
    }
}
