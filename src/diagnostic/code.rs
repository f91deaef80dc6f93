//! The catalogue of diagnostics about specs, from which `docs/diagnostics.md` is generated.
//!
//! Users' tools match on the codes: never change or reuse one.

use super::Severity;

macro_rules! codes {
    ($($(#[doc = $doc:literal])+ $name:ident = $id:literal, $title:literal;)*) => {
        /// A kind of mistake.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code {
            $($(#[doc = $doc])+ $name,)*
        }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// Such as `E101`. Warnings start with `W`, and notes with `N`.
            pub fn id(self) -> &'static str {
                match self { $(Self::$name => $id,)* }
            }

            pub fn title(self) -> &'static str {
                match self { $(Self::$name => $title,)* }
            }

            /// The lines of a paragraph for the manual.
            pub fn explanation(self) -> &'static [&'static str] {
                match self { $(Self::$name => &[$($doc),+],)* }
            }
        }
    };
}

impl Code {
    pub fn severity(self) -> Severity {
        match self.id().as_bytes()[0] {
            b'W' => Severity::Warning,
            b'N' => Severity::Note,
            _ => Severity::Error,
        }
    }
}

codes! {
    /// A spec is saved as UTF-8 or UTF-16, with or without a byte-order mark.
    Encoding = "E101", "Unreadable encoding";
    /// Word processors replace quotes and minus signs by look-alikes, and other languages spell
    /// some operators differently. Comments and quoted text may hold any character.
    Character = "E102", "Character that is not part of the language";
    /// Text stands in straight double quotes, on one line. Its escapes are `\"`, `\\`, `\n`, `\r`,
    /// `\t` and `\u{…}`.
    Text = "E103", "Malformed text";
    /// The message says what could have come next. The other items are still checked.
    Syntax = "E104", "Syntax error";
    /// No keyword can be a name. A column that is called like one is read with `from`.
    Keyword = "E105", "Keyword used as a name";
    /// The message names the limit. They are listed in [the language reference](language.md#limits).
    Limit = "E106", "Limit passed";

    /// The name is not a field, a variant, a definition, a parameter or a function of the library.
    UnknownName = "E201", "Unknown name";
    /// Fields, variants and definitions share one set of names, and requirements have another.
    /// Only variants of different fields may be called the same.
    DefinedTwice = "E202", "Name defined twice";
    /// A variant's name alone tests its field, which works only if one field has that variant.
    AmbiguousVariant = "E203", "Ambiguous variant";
    /// Each value in a log must belong to one variant, so a field has each spelling, and `_`, once.
    SharedSpelling = "E204", "Two variants with one spelling";
    /// Definitions are expanded when the spec is compiled, so none may depend on itself.
    Recursion = "E205", "Recursion";
    /// Generated code spells names in ASCII and in Rust's style, which can make two names one.
    RustNameClash = "E206", "Two names that are one in Rust";

    /// Truth values, numbers and variants are never converted silently.
    Type = "E301", "Wrong kind of value";
    /// A measure is one number for the whole stream, while a field has a value in each event.
    /// `P` and `E` lead from one to the other.
    FieldOutsideMean = "E302", "Field outside `P` or `E`";
    /// What stands inside `P` or `E` is computed from one window of events, which knows no means.
    NestedMean = "E303", "Mean inside an event expression";
    /// A function takes a fixed number of arguments, and an indexed measure one value for each index.
    ArgumentCount = "E304", "Wrong number of arguments";
    /// An `atom` declares how many events it reads. Offsets count from 0, and only forwards.
    Offset = "E305", "Offset outside the window";
    /// A guarantee from finitely many events needs every number to lie in a known range.
    Range = "E306", "Unbounded or empty range";
    /// Nothing is divided by the constant 0. In an event expression, a divisor's whole range must
    /// exclude 0.
    DivisionByZero = "E307", "Division by zero";
    /// Offsets, exponents, arities and the ends of ranges are fixed when the spec is compiled.
    NotConstant = "E308", "Constant needed";
    /// `|` and `->` stand directly inside `P` or `E`, and only one of them, once. `by` comes last there.
    /// `median`, `quantile` and `auc` take only `|`, in their last argument.
    MisplacedCondition = "E309", "Misplaced `|`, `->` or `by`";
    /// A plain read of an optional field leaves out the events that lack it, so that `missing`
    /// would never hold.
    MissingAndRead = "E310", "`missing` beside a plain read";
    /// `E(u -> x)` reads `x` where `u` ends, which must be one place.
    UnevenAlternatives = "E311", "Alternatives of different lengths in `E`";
    /// An index runs over variants of one field, over a `bool` field, or over whole numbers. An index
    /// over a `bool` field is `true` or `false`, and no test of the field.
    Index = "E312", "Bad index";
    /// Every event gets one variant of a derived field, from its own values alone.
    Derive = "E313", "Incomplete derived field";
    /// A `time` field can only be compared with a date or a time in quotes, written as in ISO 8601,
    /// from 1900 to 2200.
    Time = "E314", "Misused time";
    /// The span of `recent` is a whole number of events, from 16, or a duration of at least a second.
    /// A duration needs a `time` field.
    Span = "E315", "Bad span";
    /// `lately` is the whole of a requirement. Neither it nor `recent` can hold the other, or itself,
    /// not even through a named measure.
    MisplacedLookback = "E316", "Misplaced `recent` or `lately`";
    /// A `key` field only joins events into cases, by way of `by`. It is never `optional`, it has no
    /// range, and no expression reads it.
    Key = "E317", "Misused key";
    /// A follow-up is read with `any`, `all`, `count` and `sum`, or as `name.field` for the latest
    /// one. What follows the `:` is about one follow-up alone. `where` reads none.
    FollowUp = "E318", "Misused follow-up";
    /// A case can have any number of follow-ups, so their count or sum has no useful range.
    Unclamped = "E319", "Mean of a count or sum with no bound";
    /// A quantile's level is a constant above 0 and below 1. The ends of `in_quantiles` may also be
    /// 0 and 1, and the first is the lower.
    Level = "E320", "Bad level of a quantile";
    /// A cut is `in_quantiles`, or a number compared with its own quantile by `<`, `<=`, `>` or `>=`.
    /// It stands in a `P` with no weight, which has only one.
    Cut = "E321", "Misused cut at a quantile";
    /// A guard compares measures, among the binders of a `min` or `max` of measures.
    Guard = "E322", "Misplaced guard";
    /// A weight is never negative, and neither is what `sqrt` takes.
    Negative = "E323", "Negative weight or root";

    /// A spec has one unnamed `event` and one `assume`, and at most one `confidence`, `method` and `where`.
    ItemCount = "E401", "Missing or repeated item";
    /// `assume`, `confidence` and `method` each take a few fixed words. A mixing time is at least 1.
    Setting = "E402", "Unknown setting";
    /// The confidence is a percentage above 0 and below 100.
    Confidence = "E403", "Confidence out of range";
    /// `tight` works under every assumption, `classic` under all but `nothing`, and
    /// `per_variable` under `markov` alone. Only `tight` has `recent`, `lately`, quantiles,
    /// `auc` and guards.
    Method = "E404", "Method that the assumption does not have";
    /// `assume markov` gives a guarantee for the step out of one state. Other means need a bound on
    /// the mixing time, or another assumption.
    NotOneStep = "E405", "Mean that `markov` does not cover";
    /// Leaving events out of a sequence would make neighbours of events that were not.
    FilteredWindow = "E406", "`where` with a window of several events";
    /// The `time` field is the stream's clock, so an event has at most one, which is `optional` only
    /// in a follow-up. Its zone is a name from the IANA database.
    Clock = "E407", "Bad `time` field";
    /// `by` names a `key` field, which a follow-up shares with the unnamed event. `within` is a span
    /// of time, and needs a `time` field in both. All follow-ups have one, or none does. A spec has
    /// sequences or follow-ups, and not both.
    Grouping = "E408", "Bad `by` or `within`";
    /// Sequences by key work under `markov` and `nothing`. An item that reads a follow-up works under
    /// `independent` and `nothing`, and each of its means reads one case.
    OverCases = "E409", "Assumption or window that cases do not allow";
    /// Quantiles, rates cut at one, and `auc` rank single events that are independent draws from
    /// one distribution. So they need `assume independent`, and the whole stream.
    Ranked = "E410", "Assumption or window that ranks do not allow";

    /// Nothing refers to this `let`, `atom`, follow-up or field. An unused field is still read from the log,
    /// and a bad value in it still stops the run. A name that starts with `_` is not reported.
    Unused = "W101", "Unused name";
    /// No event meets the condition, so a mean under it never has data. A library metric, or a `min`
    /// or `max` over groups, needs data for every group, so it is reported if even one is ruled out.
    NeverHolds = "W102", "Condition that can never hold";
    /// Both sides of `|` are about the same events. For what comes next there is `->`.
    AlwaysZero = "W103", "Share that is always 0";
    /// The comparison has one outcome for all the values that its sides can take.
    Decided = "W104", "Comparison that the ranges decide";
    /// An interval never shrinks to a point, so a requirement needs some tolerance to be confirmed.
    Unconfirmable = "W105", "Requirement that no data can confirm";
    /// To divide, `classic` multiplies a measure out. Its monitor grows with the number of
    /// monomials, and its interval widens.
    LargeNormalForm = "W106", "Large normal form";
    /// The spec has no `measure` and no `require`.
    NothingMeasured = "W107", "Nothing to monitor";

    /// Under `assume nothing`, an interval is about what was to be expected of each window just before
    /// its last event. What a value reads from earlier events is known by then, so the interval allows
    /// for no luck in it, and does not cover its long-run mean. The same goes inside `recent` and
    /// `lately`, whatever the spec assumes.
    KnownEarly = "N101", "Value that is known before its window ends";
}
