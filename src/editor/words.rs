//! The language's own words, with what to insert for each and what it means.

/// A word, a sign or a short form that can be completed.
#[derive(Clone, Copy)]
pub struct Word {
    pub text: &'static str,
    /// In the snippet syntax of editors, where `${1:x}` is a blank to fill in.
    pub snippet: &'static str,
    pub meaning: &'static str,
}

const fn word(text: &'static str, snippet: &'static str, meaning: &'static str) -> Word {
    Word {
        text,
        snippet,
        meaning,
    }
}

/// In the order in which a spec usually has them.
#[rustfmt::skip]
pub const ITEMS: &[Word] = &[
    word("event", "event {\n\t${1:group}: { ${2:A}, ${3:B} },\n\t${4:approved}: bool,\n}",
        "The fields of one event: the columns of the log that the spec reads."),
    word("assume", "assume ${1|independent,nothing,markov,mixing|}", "What the guarantee rests on."),
    word("measure", "measure ${1:name} = $0", "A number to monitor, which gets an estimate and an interval."),
    word("measure name[g in field]", "measure ${1:name}[${2:g} in ${3:field}] = $0", "One measure for each group."),
    word("require", "require ${1:name}: $0", "A claim about measures. It holds, is violated, or is undecided."),
    word("let", "let ${1:name} = $0", "A name for an expression. With parameters, it is a function."),
    word("derive", "derive ${1:name} { ${2:First} = ${3:condition}, ${4:Other} = _ }",
        "A field computed from others. It has the first variant whose condition holds."),
    word("where", "where $0", "Counts only the events that meet a condition."),
    word("confidence", "confidence ${1:95}% ${2|uniform,pointwise|}",
        "How sure each interval is to hold the true value. The default is `95% uniform`."),
    word("method", "method ${1|tight,classic,per_variable|}", "How intervals are computed. The default is `tight`."),
    word("atom", "atom ${1:name}[${2:2}] = $0", "An expression about exactly this many consecutive events."),
];

/// Offered once a spec has an `event`.
pub const FOLLOW_UP: Word = word(
    "event outcome by id",
    "event ${1:outcome} by ${2:id} within ${3:30} days {\n\t${2:id}: key,\n\tat: time,\n}",
    "A kind of follow-up: a later event that joins the unnamed one by a `key` field that both have.",
);

#[rustfmt::skip]
pub const ASSUMPTIONS: &[Word] = &[
    word("independent", "independent", "The events are independent draws from one distribution, such as a sample of people."),
    word("nothing", "nothing", "Any stream, drift and feedback included. An interval then speaks only of the events so far."),
    word("markov", "markov", "The events are the states of a fully seen Markov chain."),
    word("mixing", "mixing ${1:8}", "A partly seen Markov chain that forgets its past within this many events."),
];

#[rustfmt::skip]
pub const GUARANTEES: &[Word] = &[
    word("uniform", "uniform", "The interval holds at all times at once, so you may look as often as you like."),
    word("pointwise", "pointwise", "The interval is narrower, and holds for one look at a time fixed in advance."),
];

pub const JOINTLY: Word = word(
    "jointly",
    "jointly",
    "The confidence is for all intervals together, and not for each alone.",
);

#[rustfmt::skip]
pub const METHODS: &[Word] = &[
    word("tight", "tight", "The default, and the narrowest."),
    word("classic", "classic", "The monitors of the paper, under any assumption but `nothing`."),
    word("per_variable", "per_variable", "The paper's baseline, under `markov`."),
];

#[rustfmt::skip]
pub const TYPES: &[Word] = &[
    word("bool", "bool", "True or false."),
    word("{ A, B }", "{ ${1:A}, ${2:B} }", "Variants: one of a few named values, such as groups."),
    word("int", "int in [${1:low}, ${2:high}]", "A whole number. Its range must hold every value that could occur."),
    word("real", "real in [${1:low}, ${2:high}]", "A number. Its range must hold every value that could occur."),
    word("time", "time", "When the event happened."),
];

pub const KEY: Word = word(
    "key",
    "key",
    "Text or a whole number that only joins events into cases.",
);

pub const OPTIONAL: Word = word(
    "optional",
    "optional ",
    "The value may be missing. A mean that reads it then leaves the event out.",
);
pub const FROM: Word = word(
    "from",
    "from \"${1:column}\"",
    "The column or JSON key, if it is not the field's name.",
);
pub const RANGE: Word = word(
    "in",
    "in [${1:low}, ${2:high}]",
    "The lowest and the highest value that could occur.",
);
pub const ZONE: Word = word(
    "in",
    "in \"${1:UTC}\"",
    "The time zone of logged times that have no offset.",
);
pub const BY_KEY: Word = word(
    "by",
    "by $0",
    "The `key` field that joins events into cases.",
);
pub const WITHIN: Word = word(
    "within",
    "within ${1:30} days",
    "How long a case stays open.",
);
pub const BY_WEIGHT: Word = word("by", "by $0", "Weights each event of the mean by a number.");
pub const THEN: Word = word(
    "then",
    "then $0",
    "What is on the right starts right after what is on the left.",
);
pub const IN: Word = word(
    "in",
    "in $0",
    "Tests a value against a set or a range, or lets a name run over one or over a field.",
);
pub const EVERY_OTHER: Word = word("_", "_", "Takes whatever no other variant does.");

#[rustfmt::skip]
pub const JUNCTIONS: &[Word] = &[
    word("and", "and $0", "Both sides hold."),
    word("or", "or $0", "At least one side holds."),
];

#[rustfmt::skip]
pub const OPERANDS: &[Word] = &[
    word("not", "not $0", "The opposite of a condition."),
    word("true", "true", "The condition that always holds."),
    word("false", "false", "The condition that never holds."),
];

#[rustfmt::skip]
pub const EQUALITIES: &[Word] = &[
    word("==", "== $0", "Is equal to."),
    word("!=", "!= $0", "Is not equal to."),
];

#[rustfmt::skip]
pub const ORDERS: &[Word] = &[
    word("<=", "<= $0", "Is at most."),
    word(">=", ">= $0", "Is at least."),
    word("<", "< $0", "Is less than."),
    word(">", "> $0", "Is greater than."),
];

#[rustfmt::skip]
pub const ARITHMETIC: &[Word] = &[
    word("-", "- $0", "Less. Between two rates, it gives their gap."),
    word("/", "/ $0", "Over. Between two rates, it gives their ratio."),
    word("+", "+ $0", "Plus."),
    word("*", "* $0", "Times."),
];

pub const GIVEN: Word = word(
    "|",
    "| $0",
    "Among the events that meet the condition on the right.",
);
pub const NEXT: Word = word(
    "->",
    "-> $0",
    "Right after what is on the left, how often comes what is on the right.",
);
const OFFSET: Word = word("@", "@", "Reads what is on the left so many events later.");
const OTHER_SPELLING: Word = word("|", "|", "Parts the spellings of one variant.");

pub const BODY: Word = word("=", "= $0", "What the name stands for follows.");
pub const CLAIM: Word = word(":", ": $0", "The claim follows, such as `impact >= 0.8`.");
pub const INDEX: Word = word(
    "g in field",
    "${1:g} in ${2:field}",
    "An index, which makes one entry for each group.",
);
pub const INDICES: Word = word("[g in field]", "[${1:g} in ${2:field}]", INDEX.meaning);
pub const PARAMETERS: Word = word("(x)", "(${1:x})", "Parameters, which make it a function.");
pub const ARITY: Word = word("[2]", "[${1:2}]", "How many consecutive events it reads.");
pub const FIELDS: Word = word("{ }", "{\n\t$0\n}", "The fields go between the braces.");
pub const FIELD: Word = word(
    "name: bool,",
    "${1:name}: ${2:bool},",
    "A field, named as its column in the log is.",
);
pub const CASES: Word = word("{ }", "{ $0 }", "The variants go between the braces.");
pub const CASE: Word = word(
    "Name = condition",
    "${1:Name} = ${2:condition}",
    "A variant, for the events that meet the condition.",
);
pub const SPELLING: Word = word(
    "= \"text\"",
    "= \"${1:text}\"",
    "How the log spells the variant, if not by its name.",
);
pub const TEXT: Word = word("\"text\"", "\"${1:text}\"", "Text in quotes.");
pub const DATE: Word = word(
    "\"2026-01-31\"",
    "\"${1:2026-01-31}\"",
    "A date, which stands for its whole day.",
);
pub const BOUNDS: Word = word(
    "[low, high]",
    "[${1:low}, ${2:high}]",
    "A range, with both ends included.",
);
pub const SET: Word = word("{ A, B }", "{ $0 }", "A set of variants or numbers.");

pub const DAYS: Word = word(
    "30 days",
    "${1:30} days",
    "A span of time. It needs a `time` field.",
);

#[rustfmt::skip]
pub const SPANS: &[Word] = &[
    DAYS,
    word("10_000 events", "${1:10_000} events", "A span of so many events."),
];

/// What a word or a sign that is no name means. Some have another meaning inside an `event`.
pub fn meaning(text: &str, is_in_event: bool) -> Option<&'static str> {
    let local: &[Word] = match is_in_event {
        true => &[BY_KEY, OTHER_SPELLING, WITHIN, OPTIONAL, FROM, KEY],
        false => &[BY_WEIGHT, GIVEN, NEXT, OFFSET, IN, THEN, JOINTLY],
    };
    let lists = [
        local,
        ITEMS,
        ASSUMPTIONS,
        GUARANTEES,
        METHODS,
        TYPES,
        JUNCTIONS,
        OPERANDS,
        &[EVERY_OTHER],
    ];
    let mut words = lists.into_iter().flatten();
    words
        .find(|word| word.text == text)
        .map(|word| word.meaning)
}
