//! How the command line spells other modules' options, so that those need not know clap.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::calendar::Period;
use crate::log::{self, DateOrder, DecimalMark, OnBadRow, Quote, TimeUnit};
use crate::report;

/// Gives each variant its name, any alias after `|`, and its line in `--help`.
macro_rules! choices {
    ($ty:ty { $($variant:ident = $name:literal $(| $alias:literal)?: $help:literal,)* }) => {
        impl ValueEnum for $ty {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),*]
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(match self {
                    $(Self::$variant => PossibleValue::new($name)$(.alias($alias))?.help($help),)*
                })
            }
        }
    };
}

choices!(log::Format {
    Csv = "csv" | "tsv": "A table of text, with any delimiter",
    Jsonl = "jsonl" | "ndjson": "One JSON object a line",
    Json = "json": "A JSON array of objects",
    Parquet = "parquet": "Apache Parquet",
});

choices!(Quote {
    Double = "double" | "\"": "Double quotes enclose a cell, which may hold delimiters and line ends",
    Backslash = "backslash" | "\\": "The same, and a backslash escapes a quote inside them, as Spark writes",
    None = "none": "Quotes are text like any other",
});

choices!(DecimalMark {
    Point = "point" | ".": "1,234.5",
    Comma = "comma" | ",": "1.234,5",
});

choices!(DateOrder {
    Dmy = "dmy": "03/04/2026 is 3 April",
    Mdy = "mdy": "03/04/2026 is 4 March",
});

choices!(TimeUnit {
    Seconds = "s" | "seconds": "Seconds since 1970",
    Milliseconds = "ms" | "milliseconds": "Milliseconds since 1970",
    Microseconds = "us" | "microseconds": "Microseconds since 1970",
    Nanoseconds = "ns" | "nanoseconds": "Nanoseconds since 1970",
});

choices!(OnBadRow {
    Stop = "stop": "Stop with an error that names the row",
    Skip = "skip": "Go on, and report how many rows were skipped and why",
});

impl ValueEnum for Period {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()))
    }
}

choices!(report::Format {
    Table = "table": "For people",
    Json = "json": "One line for each report",
    Csv = "csv": "One row for each measure and requirement",
    Prometheus = "prometheus": "Prometheus's text format",
});
