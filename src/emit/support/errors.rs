// The errors that every monitor has.

/// An event had a number outside its field's range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfRange {
    /// The field's name in the spec.
    pub field: &'static str,
    /// The event's position in the slice given to [`Monitor::observe_all`], and otherwise 0.
    pub index: usize,
    _private: (),
}

impl core::fmt::Display for OutOfRange {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "`{}` is outside its range", self.field)?;
        if self.index > 0 {
            write!(f, " in the event at index {}", self.index)?;
        }
        Ok(())
    }
}

impl core::error::Error for OutOfRange {}

/// A text is no spelling of a field's variants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnknownVariant {
    /// The field's name in the spec.
    pub field: &'static str,
    _private: (),
}

impl core::fmt::Display for UnknownVariant {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "not a value of `{}`", self.field)
    }
}

impl core::error::Error for UnknownVariant {}

/// Why a state cannot be saved, restored or merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StateError(runtime::StateError);

impl From<runtime::StateError> for StateError {
    fn from(cause: runtime::StateError) -> Self {
        Self(cause)
    }
}

impl core::fmt::Display for StateError {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        core::fmt::Display::fmt(&self.0, f)
    }
}

impl core::error::Error for StateError {}
