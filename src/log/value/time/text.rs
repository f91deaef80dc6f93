//! Dates and times as people and programs write them.

use super::numbers::millionths;
use super::stamp::{SECOND, Stamp};
use crate::calendar::DAY;
use crate::log::DateOrder;
use crate::log::fault::Flaw;

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
const WEEKDAYS: [&str; 7] = [
    "Monday",
    "Tuesday",
    "Wednesday",
    "Thursday",
    "Friday",
    "Saturday",
    "Sunday",
];

/// The times that a text can mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// Its form tells the day from the month.
    One(Stamp),
    /// Only one of its first two numbers can be a month.
    Only(DateOrder, Stamp),
    Either {
        dmy: Stamp,
        mdy: Stamp,
    },
}

/// The numbers of a date.
struct Date {
    year: u32,
    month: u32,
    day: u32,
    /// Whether the day and the month may be the other way round.
    may_swap: bool,
}

/// The text that is still to read.
#[derive(Clone, Copy)]
struct Rest<'a>(&'a [u8]);

/// The commonest forms, at fixed places: `2026-03-14`, then perhaps `T14:05:00`, a fraction and an
/// offset. Whatever it reads, [`read`] reads alike.
#[inline]
pub fn plain_iso(text: &[u8]) -> Option<Stamp> {
    let pair = |tens: u8, ones: u8| {
        let (tens, ones) = (tens.wrapping_sub(b'0'), ones.wrapping_sub(b'0'));
        (tens < 10 && ones < 10).then(|| u32::from(10 * tens + ones))
    };
    let (&[y0, y1, y2, y3, b'-', m0, m1, b'-', d0, d1], rest) = text.split_first_chunk()? else {
        return None;
    };
    let year = 100 * pair(y0, y1)? + pair(y2, y3)?;
    let midnight = Stamp::midnight(year, pair(m0, m1)?, pair(d0, d1)?)?;
    if rest.is_empty() {
        return Some(Stamp::Local(midnight));
    }
    let (&[b'T' | b' ', h0, h1, b':', m0, m1, b':', s0, s1], rest) = rest.split_first_chunk()?
    else {
        return None;
    };
    let (hour, minute, second) = (pair(h0, h1)?, pair(m0, m1)?, pair(s0, s1)?);
    let mut rest = Rest(rest);
    let local = midnight + micros(hour, minute, second) + rest.fraction();
    let stamp = match rest.0 {
        [] => Stamp::Local(local),
        b"Z" => Stamp::Utc(local),
        _ => Stamp::Utc(local - rest.signed_offset().filter(|_| rest.0.is_empty())?),
    };
    (hour < 24 && minute < 60 && second < 60).then_some(stamp)
}

/// Reads trimmed text in any form but a bare number.
pub fn read(text: &str) -> Result<Reading, Flaw> {
    let mut rest = Rest(text.as_bytes());
    let date = rest.date()?;
    let (time, offset) = match rest.0 {
        [] => (0, None),
        _ => (rest.time_of_day()?, rest.offset()?),
    };
    let stamp = |month, day| {
        let local = Stamp::midnight(date.year, month, day)? + time;
        Some(offset.map_or(Stamp::Local(local), |offset| Stamp::Utc(local - offset)))
    };
    match (stamp(date.month, date.day), stamp(date.day, date.month)) {
        (stamp, _) if !date.may_swap => stamp.map(Reading::One).ok_or(Flaw::NoSuchTime),
        (Some(dmy), Some(mdy)) => Ok(Reading::Either { dmy, mdy }),
        (Some(dmy), None) => Ok(Reading::Only(DateOrder::Dmy, dmy)),
        (None, Some(mdy)) => Ok(Reading::Only(DateOrder::Mdy, mdy)),
        (None, None) => Err(Flaw::NoSuchTime),
    }
}

/// Such as `3 April 2026 or 4 March 2026`, for an ambiguous date.
pub fn both_readings(text: &str) -> Option<String> {
    let date = Rest(text.as_bytes()).date().ok()?;
    let reading = |day: u32, month: u32| {
        let month = MONTHS.get(month.checked_sub(1)? as usize)?;
        Some(format!("{day} {month} {}", date.year))
    };
    let (dmy, mdy) = (
        reading(date.day, date.month)?,
        reading(date.month, date.day)?,
    );
    Some(format!("{dmy} or {mdy}"))
}

#[inline]
fn micros(hour: u32, minute: u32, second: u32) -> i64 {
    i64::from(3600 * hour + 60 * minute + second) * SECOND
}

impl<'a> Rest<'a> {
    fn date(&mut self) -> Result<Date, Flaw> {
        if self.name(&WEEKDAYS).is_some() {
            self.pass_marks();
        }
        let (date, year_digits) = self.date_and_year_digits().ok_or(Flaw::NotTime)?;
        match year_digits {
            4 => Ok(date),
            2 => Err(Flaw::ShortYear),
            _ => Err(Flaw::NotTime),
        }
    }

    fn date_and_year_digits(&mut self) -> Option<(Date, usize)> {
        let date = |year, month, day, may_swap| Date {
            year,
            month,
            day,
            may_swap,
        };
        if let Some(month) = self.month() {
            let day = self.small()?;
            self.pass_ordinal();
            self.pass_marks();
            let (year, digits) = self.number()?;
            return Some((date(year, month, day, false), digits));
        }
        let (first, first_digits) = self.number()?;
        if first_digits == 8 && matches!(self.0, [b'T' | b't' | b' ', ..]) {
            return Some((
                date(first / 10_000, first / 100 % 100, first % 100, false),
                4,
            ));
        }
        let mark = self.0.first().copied();
        self.pass_ordinal();
        self.pass_marks();
        let (month, is_named) = match self.month() {
            Some(month) => (month, true),
            None => {
                let (month, mark) = (self.small()?, mark.filter(|mark| b"-/.".contains(mark))?);
                self.eat(&[mark]).then(|| self.pass_spaces())?;
                (month, false)
            }
        };
        match first_digits {
            4 => Some((date(first, month, self.small()?, false), 4)),
            1 | 2 => {
                let (year, digits) = self.number()?;
                Some((date(year, month, first, !is_named), digits))
            }
            _ => None,
        }
    }

    /// The microseconds since midnight, after what parts them from the date.
    fn time_of_day(&mut self) -> Result<i64, Flaw> {
        let (hour, minute, second, fraction) = self.clock().ok_or(Flaw::NotTime)?;
        self.pass_spaces();
        let hour = match self.half_day() {
            Some(start) if (1..=12).contains(&hour) => start + hour % 12,
            Some(_) => return Err(Flaw::NoSuchTime),
            None => hour,
        };
        // A leap second counts as the second before it, and 24:00 ends the day.
        let time = micros(hour, minute, second.min(59)) + fraction;
        let is_valid = minute < 60 && second <= 60 && time <= DAY;
        is_valid.then_some(time).ok_or(Flaw::NoSuchTime)
    }

    fn clock(&mut self) -> Option<(u32, u32, u32, i64)> {
        let is_iso = self.eat(b"T");
        if !is_iso && !self.eat(b":") {
            self.eat(b",");
            self.pass_spaces();
            self.eat(b"at ");
        }
        let (first, digits) = self.number()?;
        match digits {
            6 => Some((
                first / 10_000,
                first / 100 % 100,
                first % 100,
                self.fraction(),
            )),
            4 if is_iso => Some((first / 100, first % 100, 0, 0)),
            1 | 2 if self.eat(b":") => {
                let minute = self.pair()?;
                if self.eat(b":") {
                    Some((first, minute, self.pair()?, self.fraction()))
                } else {
                    Some((first, minute, 0, 0))
                }
            }
            1 | 2 => {
                let mut after = *self;
                after.pass_spaces();
                (is_iso || after.half_day().is_some()).then_some((first, 0, 0, 0))
            }
            _ => None,
        }
    }

    /// The hour at which AM or PM starts.
    fn half_day(&mut self) -> Option<u32> {
        let halves = [("am", 0), ("a.m.", 0), ("pm", 12), ("p.m.", 12)];
        let mut halves = halves.into_iter();
        halves.find_map(|(word, start)| self.eat(word.as_bytes()).then_some(start))
    }

    #[inline]
    fn fraction(&mut self) -> i64 {
        let [b'.' | b',', after @ ..] = self.0 else {
            return 0;
        };
        self.0 = after;
        millionths(self.take(u8::is_ascii_digit))
    }

    /// How far the time is ahead of UTC, if it says. Nothing else may follow.
    fn offset(&mut self) -> Result<Option<i64>, Flaw> {
        self.pass_spaces();
        let is_utc = self.eat(b"Z") || self.eat(b"UTC") || self.eat(b"GMT");
        let offset = match self.0 {
            [b'+' | b'-', ..] => Some(self.signed_offset().ok_or(Flaw::NotTime)?),
            _ => is_utc.then_some(0),
        };
        self.pass_spaces();
        // After an offset, a zone's name adds nothing.
        let is_name = match self.0 {
            [b'[', .., b']'] | [b'(', .., b')'] => true,
            name => {
                name.len() > 1
                    && name
                        .iter()
                        .all(|byte| byte.is_ascii_alphabetic() || b"/_".contains(byte))
            }
        };
        match offset {
            _ if self.0.is_empty() => Ok(offset),
            Some(_) if is_name => Ok(offset),
            None if is_name => Err(Flaw::ZoneName),
            _ => Err(Flaw::NotTime),
        }
    }

    #[inline]
    fn signed_offset(&mut self) -> Option<i64> {
        let sign = if self.eat(b"-") {
            -1
        } else {
            self.eat(b"+").then_some(1)?
        };
        let (hour, minute, second) = match self.number()? {
            (both, 4) => (both / 100, both % 100, 0),
            (hour, 1 | 2) => {
                let mut next = || if self.eat(b":") { self.pair() } else { Some(0) };
                (hour, next()?, next()?)
            }
            _ => return None,
        };
        (hour < 24 && minute < 60 && second < 60).then(|| sign * micros(hour, minute, second))
    }

    /// A month's name, and the marks after it.
    fn month(&mut self) -> Option<u32> {
        let position = self.name(&MONTHS)?;
        self.pass_marks();
        Some(position as u32 + 1)
    }

    /// The position of the name that the next word is, or of which it is three letters or more.
    fn name(&mut self, names: &[&str]) -> Option<usize> {
        let mut after = *self;
        let word = Some(after.take(u8::is_ascii_alphabetic)).filter(|word| word.len() >= 3)?;
        let position = names
            .iter()
            .position(|name| Rest(name.as_bytes()).eat(word))?;
        *self = after;
        Some(position)
    }

    /// A number of at most eight digits, and how many it has.
    #[inline]
    fn number(&mut self) -> Option<(u32, usize)> {
        let digits = self.take(u8::is_ascii_digit);
        let value = || {
            digits
                .iter()
                .fold(0, |sum, digit| 10 * sum + u32::from(digit - b'0'))
        };
        (1..=8)
            .contains(&digits.len())
            .then(|| (value(), digits.len()))
    }

    fn small(&mut self) -> Option<u32> {
        self.number()
            .filter(|&(_, digits)| digits <= 2)
            .map(|(number, _)| number)
    }

    #[inline]
    fn pair(&mut self) -> Option<u32> {
        self.number()
            .filter(|&(_, digits)| digits == 2)
            .map(|(number, _)| number)
    }

    fn pass_ordinal(&mut self) {
        let _ = self.eat(b"st") || self.eat(b"nd") || self.eat(b"rd") || self.eat(b"th");
    }

    fn pass_marks(&mut self) {
        self.take(|byte| b"-/.,".contains(byte));
        self.pass_spaces();
    }

    /// Those that do not break too, as Java and browsers write before `PM`.
    fn pass_spaces(&mut self) {
        while self.eat(b" ") || self.eat("\u{a0}".as_bytes()) || self.eat("\u{202f}".as_bytes()) {}
    }

    /// Passes a word in any case, if it comes next.
    #[inline]
    fn eat(&mut self, word: &[u8]) -> bool {
        let start = self.0.get(..word.len());
        let is_next = start.is_some_and(|start| start.eq_ignore_ascii_case(word));
        if is_next {
            self.0 = &self.0[word.len()..];
        }
        is_next
    }

    #[inline]
    fn take(&mut self, is_taken: impl Fn(&u8) -> bool) -> &'a [u8] {
        let len = self.0.iter().take_while(|byte| is_taken(byte)).count();
        let taken;
        (taken, self.0) = self.0.split_at(len);
        taken
    }
}
