//! Parquet's dates and timestamps.

use std::sync::Arc;

use arrow_array::{
    ArrayRef, Date32Array, Date64Array, Float64Array, Int64Array, StringArray,
    TimestampMicrosecondArray, TimestampMillisecondArray, TimestampNanosecondArray,
    TimestampSecondArray,
};

use super::{WRITERS, file, written_by};
use crate::times::{CHICAGO, IN_CHICAGO, IN_UTC, UTC, events};
use crate::{assert_says, read, read_with, skipping};

fn log(column: ArrayRef) -> Vec<u8> {
    file([("at", column)], 2)
}

#[test]
fn timestamps_of_every_unit_with_a_zone_and_without() {
    for (zone, expected) in [(None, IN_CHICAGO), (Some("+09:00"), IN_UTC)] {
        let ticks = |scale: i64| {
            vec![
                Some(IN_UTC * scale),
                None,
                Some(i64::MAX),
                Some((IN_UTC + 1) * scale),
            ]
        };
        let columns: [ArrayRef; 4] = [
            Arc::new(TimestampSecondArray::from(ticks(1)).with_timezone_opt(zone)),
            Arc::new(TimestampMillisecondArray::from(ticks(1000)).with_timezone_opt(zone)),
            Arc::new(TimestampMicrosecondArray::from(ticks(1_000_000)).with_timezone_opt(zone)),
            Arc::new(TimestampNanosecondArray::from(ticks(1_000_000_000)).with_timezone_opt(zone)),
        ];
        for column in columns {
            assert_eq!(
                read_with(CHICAGO, log(column.clone()), &skipping()),
                format!(
                    "{} skipped skipped {}",
                    events(&[expected]),
                    events(&[expected + 1])
                ),
                "{}",
                column.data_type()
            );
        }
    }
}

#[test]
fn dates_numbers_and_text() {
    let midnight = 1_773_464_400;
    let columns: [(ArrayRef, i64); 6] = [
        (Arc::new(Date32Array::from(vec![20_526])), midnight),
        (
            Arc::new(Date64Array::from(vec![20_526 * 86_400_000])),
            midnight,
        ),
        (Arc::new(Int64Array::from(vec![20_260_314])), midnight),
        (Arc::new(Int64Array::from(vec![IN_UTC * 1000])), IN_UTC),
        (Arc::new(Float64Array::from(vec![IN_UTC as f64])), IN_UTC),
        (
            Arc::new(StringArray::from(vec!["2026-03-14 14:05"])),
            IN_CHICAGO,
        ),
    ];
    for (column, expected) in columns {
        assert_eq!(read(CHICAGO, log(column)), events(&[expected]));
    }
}

#[test]
fn a_later_row_group_settles_day_and_month() {
    let dates = StringArray::from(vec!["03/04/2026", "03/04/2026", "03/04/2026", "14/04/2026"]);
    let [third, fourteenth] = [1_775_174_400, 1_776_124_800];
    assert_eq!(
        read(UTC, log(Arc::new(dates))),
        events(&[third, third, third, fourteenth])
    );
}

#[test]
fn the_timestamps_of_the_usual_writers() {
    // The first four days of 2026 in Chicago.
    let days = [0, 1, 2, 3].map(|day| 1_767_247_200 + day * 86_400);
    for log in WRITERS.map(written_by) {
        assert_eq!(
            read(&format!("{CHICAGO} from \"time\""), log),
            events(&days)
        );
    }
}

#[test]
fn int96_is_in_utc_and_does_not_wrap_round() {
    let log = written_by("int96");
    assert_eq!(
        read_with(CHICAGO, &log, &skipping()),
        "1773497100123456 skipped"
    );
    assert_says(
        read(CHICAGO, &log),
        "row 2, column \"at\": \"9999-01-01T00:00:00Z\" is not a time from 1900 to 2200",
    );
}
