//! Arrow's dates and timestamps.

use arrow_array::Array;
use arrow_array::cast::AsArray;
use arrow_array::types::{
    Date64Type, TimestampMicrosecondType, TimestampMillisecondType, TimestampNanosecondType,
    TimestampSecondType,
};
use arrow_schema::{DataType, TimeUnit};

use crate::log::value::Stamp;

/// The stamp of each row, null or not, if the array holds times in 64 bits.
/// A timestamp with a zone counts from 1970 in UTC, whichever zone that is.
pub fn stamps(array: &dyn Array) -> Option<impl Fn(usize) -> Stamp> {
    let (unit, has_zone) = match array.data_type() {
        DataType::Timestamp(unit, zone) => {
            (*unit, zone.as_ref().is_some_and(|zone| !zone.is_empty()))
        }
        DataType::Date64 => (TimeUnit::Millisecond, false),
        _ => return None,
    };
    let ticks: &[i64] = match (array.as_primitive_opt::<Date64Type>(), unit) {
        (Some(dates), _) => dates.values(),
        (_, TimeUnit::Second) => array.as_primitive::<TimestampSecondType>().values(),
        (_, TimeUnit::Millisecond) => array.as_primitive::<TimestampMillisecondType>().values(),
        (_, TimeUnit::Microsecond) => array.as_primitive::<TimestampMicrosecondType>().values(),
        (_, TimeUnit::Nanosecond) => array.as_primitive::<TimestampNanosecondType>().values(),
    };
    Some(move |row: usize| {
        let micros = match unit {
            TimeUnit::Second => ticks[row].saturating_mul(1_000_000),
            TimeUnit::Millisecond => ticks[row].saturating_mul(1000),
            TimeUnit::Microsecond => ticks[row],
            TimeUnit::Nanosecond => ticks[row].div_euclid(1000),
        };
        if has_zone {
            Stamp::Utc(micros)
        } else {
            Stamp::Local(micros)
        }
    })
}
