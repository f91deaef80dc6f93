//! The cells of a `time` field.

mod numbers;
mod offsets;
mod stamp;
mod text;

pub use stamp::Stamp;
pub use text::both_readings;

use offsets::Offsets;
use text::Reading;

use super::{RawValue, is_missing, is_total, trim};
use crate::calendar::{self, DAY, TIMES, Zone};
use crate::log::fault::Flaw;
use crate::log::{DateOrder, Options, TimeUnit};

/// Turns cells into times, and keeps what is known of the log's order of day and month.
#[derive(Clone, Debug)]
pub struct TimeDecoder {
    offsets: Offsets,
    unit: Option<TimeUnit>,
    order: Order,
    as_of: i64,
    /// A day after the machine's clock, when that was last read.
    horizon: i64,
}

/// What is known of the order of day and month.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Order {
    /// The first date that fits only one order will settle it.
    Unknown,
    /// Only [`TimeDecoder::look_at`] settles it, so that it does not matter where reading starts.
    Awaited,
    Shown(DateOrder),
    Given(DateOrder),
}

/// What a cell says of the order of day and month.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clue {
    Settles,
    /// It is a time in a form that needs no order, as the rest of its column probably is.
    OtherForm,
    None,
}

impl TimeDecoder {
    pub fn new(zone: &Zone, options: &Options) -> Self {
        let unread = if options.refuse_future {
            i64::MIN
        } else {
            i64::MAX
        };
        Self {
            offsets: Offsets::new(zone),
            unit: options.time_unit,
            order: options.date_order.map_or(Order::Unknown, Order::Given),
            as_of: options.as_of.unwrap_or(i64::MAX),
            horizon: unread,
        }
    }

    pub fn has_order(&self) -> bool {
        matches!(self.order, Order::Shown(_) | Order::Given(_))
    }

    /// Refuses every date that needs an order, until [`Self::look_at`] has settled it.
    pub fn await_order(&mut self) {
        if !self.has_order() {
            self.order = Order::Awaited;
        }
    }

    /// Settles the order of day and month, if it is unknown and this cell fits only one.
    pub fn look_at(&mut self, cell: RawValue) -> Clue {
        let reading = match cell {
            _ if self.has_order() => return Clue::Settles,
            RawValue::Text(_) => self.reading(trim(&cell.text())),
            _ => self.stamp(cell).map(Reading::One),
        };
        match reading {
            Ok(Reading::Only(order, _)) => {
                self.order = Order::Shown(order);
                Clue::Settles
            }
            Ok(Reading::One(_)) => Clue::OtherForm,
            Ok(Reading::Either { .. }) | Err(_) => Clue::None,
        }
    }

    /// The time in a cell, as a batch holds it.
    #[inline]
    pub fn decode(&mut self, cell: RawValue) -> Result<f64, Flaw> {
        let stamp = self.stamp(cell)?;
        self.time_of(stamp)
    }

    /// As [`Self::decode`], for a cell that must not settle the order of day and month.
    pub fn peek(&mut self, cell: RawValue) -> Result<f64, Flaw> {
        let order = self.order;
        let time = self.decode(cell);
        self.order = order;
        time
    }

    /// As [`Self::decode`], for a cell that has been parsed already.
    #[inline]
    pub fn time_of(&mut self, stamp: Stamp) -> Result<f64, Flaw> {
        let time = match stamp {
            Stamp::Utc(time) => Some(time),
            Stamp::Local(local) => self.offsets.time_of(local),
        };
        let time = time.filter(|time| TIMES.contains(time));
        let time = time.ok_or(Flaw::TimeOutOfRange)?;
        if time > self.as_of {
            return Err(Flaw::AfterAsOf);
        }
        if time > self.horizon {
            self.horizon = calendar::now() + DAY;
            if time > self.horizon {
                return Err(Flaw::Future);
            }
        }
        Ok(time as f64)
    }

    #[inline]
    fn stamp(&mut self, cell: RawValue) -> Result<Stamp, Flaw> {
        match cell {
            RawValue::Time(stamp) => Ok(stamp),
            RawValue::Text(bytes) | RawValue::Numeral(bytes) => match text::plain_iso(bytes) {
                Some(stamp) => Ok(stamp),
                None => numbers::of_digits(bytes, self.unit).unwrap_or_else(|| self.of_text(cell)),
            },
            RawValue::Number(number) => numbers::of_float(number, self.unit),
            RawValue::Null => Err(Flaw::Missing),
            RawValue::Truth(_) => Err(Flaw::NotTime),
            RawValue::Nested(_) => Err(Flaw::Nested),
            RawValue::Error(_) => Err(Flaw::ErrorCell),
        }
    }

    #[inline(never)]
    fn of_text(&mut self, cell: RawValue) -> Result<Stamp, Flaw> {
        match (self.reading(trim(&cell.text()))?, self.order) {
            (Reading::One(stamp), _) => Ok(stamp),
            (Reading::Either { dmy, mdy }, _) if dmy == mdy => Ok(dmy),
            (Reading::Either { dmy, mdy }, Order::Shown(order) | Order::Given(order)) => {
                Ok(if order == DateOrder::Dmy { dmy } else { mdy })
            }
            (Reading::Either { .. }, _) | (_, Order::Awaited) => Err(Flaw::AmbiguousDate),
            (Reading::Only(order, stamp), Order::Unknown) => {
                self.order = Order::Shown(order);
                Ok(stamp)
            }
            (Reading::Only(order, _), Order::Shown(shown)) if order != shown => {
                Err(Flaw::MixedOrders(shown))
            }
            (Reading::Only(order, _), Order::Given(given)) if order != given => {
                Err(Flaw::OtherOrder(given))
            }
            (Reading::Only(_, stamp), _) => Ok(stamp),
        }
    }

    fn reading(&self, text: &str) -> Result<Reading, Flaw> {
        match text::read(text) {
            Err(Flaw::NotTime) if is_missing(text) => Err(Flaw::Missing),
            Err(Flaw::NotTime) if is_total(text.as_bytes()) => Err(Flaw::Total),
            Err(Flaw::NotTime) => numbers::of_text(text, self.unit).map(Reading::One),
            reading => reading,
        }
    }
}
