//! git's deltas: two sizes, then instructions that copy from a base or insert text.

fn size(bytes: &mut &[u8]) -> Option<usize> {
    let mut size = 0u64;
    for shift in (0..63).step_by(7) {
        let byte = *bytes.split_off_first()?;
        size |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return size.try_into().ok();
        }
    }
    None
}

/// A little-endian number, of which only the bytes that `present` has a bit for are written.
fn sparse(bytes: &mut &[u8], present: u8) -> Option<usize> {
    let mut number = 0;
    for at in (0..4).filter(|at| present >> at & 1 == 1) {
        number |= usize::from(*bytes.split_off_first()?) << (8 * at);
    }
    Some(number)
}

/// Puts what a delta makes of `base` into `out`. `None` if it is malformed, or makes more than `most_bytes`.
pub(super) fn apply(base: &[u8], mut delta: &[u8], most_bytes: usize, out: &mut Vec<u8>) -> Option<()> {
    size(&mut delta).filter(|&size| size == base.len())?;
    let size = size(&mut delta).filter(|&size| size <= most_bytes)?;
    out.clear();
    out.reserve(size);
    while let Some(&instruction) = delta.split_off_first() {
        let part = match instruction {
            0 => return None,
            1..0x80 => delta.split_off(..usize::from(instruction))?,
            _ => {
                let (start, len) = (sparse(&mut delta, instruction & 0xF)?, sparse(&mut delta, instruction >> 4 & 7)?);
                base.get(start..)?.get(..if len == 0 { 0x10000 } else { len })?
            }
        };
        if out.len() + part.len() > size {
            return None;
        }
        out.extend_from_slice(part);
    }
    (out.len() == size).then_some(())
}

#[cfg(test)]
mod tests {
    use super::apply;

    fn applied(base: &[u8], delta: &[u8]) -> Option<Vec<u8>> {
        let mut out = Vec::new();
        apply(base, delta, 1 << 20, &mut out).map(|()| out)
    }

    #[test]
    fn copies_and_inserts() {
        assert_eq!(applied(b"abcdef", b"\x06\x05\x91\x02\x03\x02xy").unwrap(), b"cdexy");
    }

    #[test]
    fn a_copy_of_no_length_takes_64_kib() {
        let base = vec![7; 0x10001];
        assert_eq!(applied(&base, b"\x81\x80\x04\x80\x80\x04\x81\x01").unwrap(), base[1..]);
    }

    #[test]
    fn refuses_what_is_malformed() {
        let other_base = b"\x05\x01\x01x";
        let (too_short, too_long, too_large) = (b"\x06\x02\x01x", b"\x06\x01\x02xy", b"\x06\x80\x80\x80\x01");
        let (past_base, cut_off, reserved) = (b"\x06\x03\x91\x04\x03", b"\x06\x03\x91\x04", b"\x06\x00\x00");
        for delta in [&other_base[..], too_short, too_long, too_large, past_base, cut_off, reserved, b""] {
            assert_eq!(applied(b"abcdef", delta), None, "{delta:?}");
        }
    }
}
