//! Whether a name sounds good or bad for the person whom it is about.

use heck::ToSnakeCase;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Favourable,
    Adverse,
}

/// In these lists, a word that ends in `*` stands for all that start so.
const FAVOURABLE: &str = "accept* acquit* admit admitted approv* eligible good grant granted hire \
    hired ok paid pass passed promot* qualified releas* repaid retained selected success* survived";
const ADVERSE: &str = "adverse arrest* attrit* bad banned blocked cancel* churn* citation cited \
    convict* deceased declin* default* delinquen* denial* denied deny deport* detain* detention \
    died disapprov* dismiss* disqualif* dropout evict* expel* fail* fired flag flagged foreclos* \
    fraud* frisk* handcuff* incarcerat* ineligible jail* laid layoff* left quit rearrest* recid* \
    refus* reject* reoffen* resign* revoked risk risky sanction* search searched stopped suspend* \
    suspension* terminat* ticketed turnover unapproved unpaid unqualified unsuccessful violat*";
const NEGATIONS: &str = "never no non not without";
/// Yes-or-no values, which take their tone from the column's name.
const PRESENT: &str = "high positive true yes";
const ABSENT: &str = "false low negative no none";

impl Tone {
    /// The tone of a column's name. The last word that has a tone decides, as in
    /// `fraud_check_passed`.
    pub fn of(name: &str) -> Option<Self> {
        let name = name.to_snake_case();
        let words = Vec::from_iter(name.split('_'));
        // In `approved_flag`, the second word says only that the column holds truth values.
        let telling =
            |at: usize| Self::of_word(words[at]).filter(|_| at == 0 || words[at] != "flag");
        let (at, tone) = (0..words.len())
            .rev()
            .find_map(|at| Some((at, telling(at)?)))?;
        let is_negated = words[..at].iter().any(|word| is_among(word, NEGATIONS));
        Some(if is_negated { tone.opposite() } else { tone })
    }

    /// The tone of a column's value: `Yes` is adverse under `Rejected`.
    pub fn of_value(value: &str, column: &str) -> Option<Self> {
        let (word, column) = (value.to_lowercase(), Self::of(column));
        match word.as_str() {
            "yes" | "positive" => Some(column.unwrap_or(Self::Favourable)),
            word if is_among(word, PRESENT) => column,
            word if is_among(word, ABSENT) => column.map(Self::opposite),
            _ => Self::of(value),
        }
    }

    fn of_word(word: &str) -> Option<Self> {
        [(FAVOURABLE, Self::Favourable), (ADVERSE, Self::Adverse)]
            .into_iter()
            .find_map(|(list, tone)| is_among(word, list).then_some(tone))
    }

    fn opposite(self) -> Self {
        match self {
            Self::Favourable => Self::Adverse,
            Self::Adverse => Self::Favourable,
        }
    }
}

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|entry| match entry.strip_suffix('*') {
        Some(start) => word.starts_with(start),
        None => word == entry,
    })
}
