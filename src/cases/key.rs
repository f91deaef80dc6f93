//! Keys, and their hash. Saved states hold these, so a change here needs a migration.

/// Says whose an event is. It holds a 128-bit hash, and never the text itself.
///
/// Outer spaces are ignored. `7`, `"7"` and `"7.0"` give one key, and `"007"` gives another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Key(pub(crate) [u64; 2]);

impl Key {
    /// The key of UTF-8 text that has no outer spaces.
    #[inline]
    pub(crate) fn of_trimmed(text: &[u8]) -> Self {
        Self(siphash_1_3(without_zero_fraction(text)))
    }

    #[inline]
    pub(crate) fn of_whole(is_negative: bool, mut size: u64) -> Self {
        let (mut text, mut start) = ([b'-'; 21], 21);
        while size > 0 || start == text.len() {
            start -= 1;
            text[start] = b'0' + (size % 10) as u8;
            size /= 10;
        }
        Self(siphash_1_3(&text[start - usize::from(is_negative)..]))
    }
}

impl From<&str> for Key {
    fn from(text: &str) -> Self {
        Self::of_trimmed(text.trim().as_bytes())
    }
}

impl From<u64> for Key {
    fn from(number: u64) -> Self {
        Self::of_whole(false, number)
    }
}

impl From<i64> for Key {
    fn from(number: i64) -> Self {
        Self::of_whole(number < 0, number.unsigned_abs())
    }
}

impl From<u32> for Key {
    fn from(number: u32) -> Self {
        u64::from(number).into()
    }
}

impl From<i32> for Key {
    fn from(number: i32) -> Self {
        i64::from(number).into()
    }
}

/// Programs that keep whole numbers as reals write 7 as `7.0`.
#[inline]
fn without_zero_fraction(text: &[u8]) -> &[u8] {
    let zeros = text.iter().rev().take_while(|&&byte| byte == b'0').count();
    let Some(whole) = text[..text.len() - zeros].strip_suffix(b".") else {
        return text;
    };
    let is_number = match whole.strip_prefix(b"-").unwrap_or(whole) {
        [b'0'] => true,
        [b'1'..=b'9', rest @ ..] => rest.iter().all(u8::is_ascii_digit),
        _ => false,
    };
    if is_number && zeros > 0 { whole } else { text }
}

/// Aumasson and Bernstein's SipHash-1-3, with 128 bits of output and a key of zeros.
#[inline]
fn siphash_1_3(bytes: &[u8]) -> [u64; 2] {
    let mut state = [
        0x736f_6d65_7073_6575,
        0x646f_7261_6e64_6f6d ^ 0xee,
        0x6c79_6765_6e65_7261,
        0x7465_6462_7974_6573,
    ];
    let mut rest = bytes;
    while let Some((word, after)) = rest.split_first_chunk() {
        sip_word(&mut state, u64::from_le_bytes(*word));
        rest = after;
    }
    let tail = (rest.iter().rev()).fold(0, |word, &byte| word << 8 | u64::from(byte));
    sip_word(&mut state, tail | (bytes.len() as u64) << 56);
    state[2] ^= 0xee;
    let low = sip_output(&mut state);
    state[1] ^= 0xdd;
    [low, sip_output(&mut state)]
}

#[inline(always)]
fn sip_word(state: &mut [u64; 4], word: u64) {
    state[3] ^= word;
    sip_round(state);
    state[0] ^= word;
}

#[inline(always)]
fn sip_output(state: &mut [u64; 4]) -> u64 {
    for _ in 0..3 {
        sip_round(state);
    }
    state[0] ^ state[1] ^ state[2] ^ state[3]
}

#[inline(always)]
fn sip_round([a, b, c, d]: &mut [u64; 4]) {
    for (first, second) in [(13, 16), (17, 21)] {
        *a = a.wrapping_add(*b);
        *c = c.wrapping_add(*d);
        *b = b.rotate_left(first) ^ *a;
        *d = d.rotate_left(second) ^ *c;
        (*a, *c) = (*c, a.rotate_left(32));
    }
}
