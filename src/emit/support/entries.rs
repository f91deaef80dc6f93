// The entries of a report, and its text.

/// One measure or requirement of a [`Report`], for one combination of its indices.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry {
    /// Its name in the spec.
    pub name: &'static str,
    /// The key and the value of each index, such as `("race", "Black")`.
    pub index: &'static [(&'static str, &'static str)],
    /// What the events say about it.
    pub reading: Reading,
    _private: (),
}

/// The result in an [`Entry`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
    /// A measure's estimate and interval.
    Measure(Interval),
    /// A requirement's verdict.
    Requirement(Verdict),
}

impl core::fmt::Display for Entry {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.write_str(self.name)?;
        for (position, (_, value)) in self.index.iter().enumerate() {
            write!(f, "{}{value}", if position == 0 { "[" } else { ", " })?;
        }
        f.write_str(if self.index.is_empty() { ": " } else { "]: " })?;
        match self.reading {
            Reading::Measure(interval) => core::fmt::Display::fmt(&interval, f),
            Reading::Requirement(verdict) => write!(f, "{verdict}"),
        }
    }
}

impl<'a> IntoIterator for &'a Report {
    type Item = Entry;
    type IntoIter = Entries<'a>;

    fn into_iter(self) -> Entries<'a> {
        self.iter()
    }
}

impl core::fmt::Display for Report {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "events: {}", self.events())?;
        if self.gaps() > 0 {
            write!(f, " ({} more dropped)", self.gaps())?;
        }
        if self.settings_changed() {
            f.write_str("\nwarning: the settings have changed since counting began")?;
        }
        self.iter().try_for_each(|entry| {
            f.write_str("\n")?;
            core::fmt::Display::fmt(&entry, f)
        })
    }
}
