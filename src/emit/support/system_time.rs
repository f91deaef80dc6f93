// For a spec with a `time` field, unless the monitor is for `no_std`.

impl From<std::time::SystemTime> for Time {
    fn from(time: std::time::SystemTime) -> Self {
        let micros = match time.duration_since(std::time::UNIX_EPOCH) {
            Ok(after) => after.as_micros() as i128,
            Err(before) => -(before.duration().as_nanos().div_ceil(1000) as i128),
        };
        Self(micros.clamp(i64::MIN.into(), i64::MAX.into()) as i64)
    }
}
