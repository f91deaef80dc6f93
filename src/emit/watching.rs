//! What a monitor does beside counting, for a clock, `recent` and `lately`.

use proc_macro2::TokenStream;
use quote::quote;

use super::member::Member;
use super::names::Names;
use super::tokens::{doc, hex, index, integer};
use crate::lower::{Program, RegisterId, Scope, ScopeId};
use crate::runtime::{BLOCK, Lookback};

/// Which of them a program has.
#[derive(Clone, Copy, Debug)]
pub struct Features {
    pub clock: bool,
    pub recent: bool,
    pub lately: bool,
    pub windows_of_time: bool,
    windows_of_events: bool,
}

impl Features {
    pub fn of(program: &Program) -> Self {
        let has_window = |of_time| {
            program
                .recents()
                .any(|(_, lookback)| lookback.is_of_time() == of_time)
        };
        Self {
            clock: program.schema.clock().is_some(),
            recent: program.recents().next().is_some(),
            lately: program.has_lately(),
            windows_of_time: has_window(true),
            windows_of_events: has_window(false),
        }
    }

    pub fn has_scopes(self) -> bool {
        self.recent || self.lately
    }

    pub fn has_any(self) -> bool {
        self.clock || self.has_scopes()
    }

    /// Whether something is due at certain numbers of events.
    fn has_pauses(self) -> bool {
        self.lately || self.windows_of_events
    }

    /// The statements for `save`, after the sums.
    pub fn save(self) -> TokenStream {
        let clock = self.clock.then(|| quote!(self.clock.write(&mut writer);));
        let windows = self.recent.then(|| quote!(self.save_windows(&mut writer);));
        let claims = self.lately.then(|| quote!(self.save_claims(&mut writer);));
        quote!(#clock #windows #claims)
    }

    /// The statements for `restore`, once the totals and the header are in place.
    pub fn restore(self) -> TokenStream {
        let clock = self
            .clock
            .then(|| quote!(monitor.clock = Clock::read(&reader)?;));
        let windows = self
            .recent
            .then(|| quote!(monitor.restore_windows(&reader)?;));
        let claims = self
            .lately
            .then(|| quote!(monitor.restore_claims(&reader)?;));
        let resume = self.resume(&quote!(monitor));
        quote!(#clock #windows #claims #resume)
    }

    /// The statements for `merge`, before the totals are joined and after.
    pub fn merge(self) -> [TokenStream; 2] {
        let windows = self.recent.then(|| quote!(self.merge_windows(later);));
        let claims = self.lately.then(|| quote!(self.merge_claims(later);));
        let clock = self
            .clock
            .then(|| quote!(self.clock = self.clock.joined(later.clock);));
        [quote!(#windows #claims #clock), self.resume(&quote!(self))]
    }

    /// Goes on after the totals have been replaced.
    fn resume(self, monitor: &TokenStream) -> TokenStream {
        let moved = self.recent.then(|| quote!(#monitor.note_all_moved();));
        let pause = self.has_pauses().then(|| {
            let next = self.next_pause(monitor);
            quote!(#monitor.pause = #next;)
        });
        quote!(#moved #pause)
    }

    fn next_pause(self, monitor: &TokenStream) -> TokenStream {
        match (self.lately, self.windows_of_events) {
            (true, true) => quote!(#monitor.next_block_end().min(#monitor.next_bucket_end())),
            (true, false) => quote!(#monitor.next_block_end()),
            (false, _) => quote!(#monitor.next_bucket_end()),
        }
    }
}

pub fn members(program: &Program) -> Vec<Member> {
    let (features, mut members) = (Features::of(program), Vec::new());
    let mut add = |name, about, ty, initial| members.push(Member::new(name, about, ty, initial));
    let tallies = |count: TokenStream| (quote!([Tally; #count]), quote!([Tally::EMPTY; #count]));
    if features.has_any() {
        add(
            "clock",
            "The earliest and the latest time.",
            quote!(Clock),
            quote!(Clock::UNSET),
        );
    }
    if features.has_pauses() {
        let windows = program
            .recents()
            .filter(|(_, lookback)| !lookback.is_of_time());
        let ends = windows.map(|(_, lookback)| lookback.start_of(1) as u64);
        let first = integer(
            ends.chain(features.lately.then_some(BLOCK))
                .fold(u64::MAX, u64::min),
        );
        add(
            "pause",
            "The number of events at which the next block or bucket ends.",
            quote!(u64),
            quote!(#first),
        );
    }
    if features.recent {
        let count = index(program.recents().count());
        let total = index(
            program
                .recents()
                .map(|(scope, _)| program[scope].registers.len())
                .sum(),
        );
        add(
            "open_times",
            "The times that fall in the same buckets as the latest event.",
            quote!(core::ops::Range<i64>),
            quote!(0..0),
        );
        add(
            "buckets",
            "One ring for each of `RECENTS`.",
            quote!([Buckets; #count]),
            quote!([Buckets::NONE; #count]),
        );
        let (ty, initial) = tallies(quote!(BUCKETS * #total));
        add("bucket_sums", "What the rings hold.", ty, initial);
        let (ty, initial) = tallies(quote!(#total));
        add(
            "moved",
            "Their registers' totals when events last moved into a bucket.",
            ty,
            initial,
        );
        add(
            "moved_events",
            "The events by then.",
            quote!(u64),
            quote!(0),
        );
    }
    if features.lately {
        let (count, width) = (
            index(program.late_claims.len()),
            index(program.copied.len()),
        );
        let (ty, initial) = tallies(quote!(START_SLOTS * #width));
        add(
            "starts",
            "Earlier copies of the registers in `COPIED`.",
            quote!(Starts<#ty>),
            quote!(Starts::new(#initial)),
        );
        add(
            "claims",
            "One for each of `CLAIMS`.",
            quote!([Lately; #count]),
            quote!([Lately::QUIET; #count]),
        );
        let total = index(
            program
                .late_claims
                .iter()
                .map(|claim| claim.columns.len())
                .sum(),
        );
        let (ty, initial) = tallies(quote!(#total));
        add(
            "held",
            "The stretches that their alarms rest on.",
            ty,
            initial,
        );
    }
    members
}

/// `advance`, and the methods through which events are counted.
pub fn methods(program: &Program, names: &Names) -> TokenStream {
    let features = Features::of(program);
    if !features.has_any() {
        return TokenStream::new();
    }
    let clock = program
        .schema
        .clock()
        .map(|(id, _)| (names.field(id), &program.schema[id].name));
    let advance = clock.as_ref().map(|(_, name)| {
        quote! {
            /// Moves the end of every window of time on, as time passes with no event.
            /// A time before the latest changes nothing.
            ///
            /// # Errors
            ///
            /// Unless the time is from 1900 to 2200.
            pub fn advance(&mut self, time: Time) -> Result<(), OutOfRange> {
                if !TIMES.contains(&time.0) {
                    return Err(OutOfRange { field: #name, index: 0, _private: () });
                }
                self.clock.latest = self.clock.latest.max(time.0);
                self.due = 0;
                Ok(())
            }
        }
    });
    let time = clock.map(|(field, _)| {
        let open = features.windows_of_time.then(|| {
            quote!(if !self.open_times.contains(&time) {
                self.open_buckets(time);
            })
        });
        quote!(let time = event.#field.0; #open self.clock.note(time);)
    });
    let pause = features.has_pauses().then(|| {
        quote!(if self.before.events.wrapping_add(self.run) == self.pause {
            self.take_pause();
        })
    });
    let (watch_all, take_pause) = (watch_all(features), take_pause(features));
    let about = doc("Counts a checked event, with all that falls due.");
    quote! {
        impl Monitor {
            #advance
            #about
            #[inline]
            fn watch(&mut self, event: &Event) { #time self.count(event); #pause }
            #watch_all
            #take_pause
        }
    }
}

fn watch_all(features: Features) -> TokenStream {
    if features.clock {
        return quote!(
            fn watch_all(&mut self, events: &[Event]) {
                for event in events {
                    self.watch(event);
                }
            }
        );
    }
    quote! {
        fn watch_all(&mut self, mut events: &[Event]) {
            while !events.is_empty() {
                let room = self.pause.wrapping_sub(self.events()).clamp(1, events.len() as u64);
                let (now, later) = events.split_at(room as usize);
                self.count_all(now);
                if self.events() == self.pause {
                    self.take_pause();
                }
                events = later;
            }
        }
    }
}

fn take_pause(features: Features) -> Option<TokenStream> {
    let (fill, end) = (
        quote!(self.fill_buckets(); self.due = 0;),
        quote!(self.end_block();),
    );
    let work = match (features.lately, features.windows_of_events) {
        (false, false) => return None,
        (true, false) => end,
        (false, true) => fill,
        (true, true) => quote!(#fill if self.events() & (BLOCK - 1) == 0 { #end }),
    };
    let next = features.next_pause(&quote!(self));
    Some(quote!(#[cold] #[inline(never)] fn take_pause(&mut self) { #work self.pause = #next; }))
}

/// The tables that describe each scope.
pub fn items(program: &Program) -> TokenStream {
    let features = Features::of(program);
    let (mut recents, mut claims) = (0, 0);
    let scopes = Vec::from_iter(program.watches.iter().map(|watch| {
        let (find, count) = match watch.scope {
            Scope::Recent(_) => (quote!(find_window), &mut recents),
            Scope::Lately { .. } => (quote!(find_deciding), &mut claims),
        };
        let position = index(std::mem::replace(count, *count + 1));
        quote!((Monitor::#find, #position))
    }));
    let about = doc("Each span of `recent` and each `lately`: how to find its stretch.");
    let scopes = features
        .has_scopes()
        .then(|| quote!(#about const SCOPES: &[(FindStretch, usize)] = &[#(#scopes),*];));
    let recents = features.recent.then(|| self::recents(program));
    let claims = features.lately.then(|| self::claims(program));
    quote!(#scopes #recents #claims)
}

fn recents(program: &Program) -> TokenStream {
    let mut taken = 0;
    let rows = Vec::from_iter(program.recents().map(|(scope, lookback)| {
        let lookback = match lookback {
            Lookback::Events(events) => (quote!(Events), integer(events)),
            Lookback::Microseconds(micros) => (quote!(Microseconds), integer(micros)),
        };
        let ((unit, span), place) = (lookback, registers_and_place(program, scope, &mut taken));
        quote!(Recent { lookback: Lookback::#unit(#span), #place })
    }));
    let widths = program
        .recents()
        .map(|(scope, _)| program[scope].registers.len());
    let widest = index(widths.fold(0, usize::max));
    quote! {
        const RECENTS: &[Recent] = &[#(#rows),*];
        const WIDEST_RECENT: usize = #widest;
    }
}

fn claims(program: &Program) -> TokenStream {
    let mut taken = 0;
    let rows = Vec::from_iter(program.late_claims.iter().map(|claim| {
        let (name, columns) = (hex(claim.name), claim.columns.iter().copied().map(index));
        let place = registers_and_place(program, claim.scope, &mut taken);
        quote!(Claim { name: #name, columns: &[#(#columns),*], #place })
    }));
    let (width, copied) = (index(program.copied.len()), positions(&program.copied));
    let about = doc("The registers that are copied at the end of each block.");
    quote! {
        const CLAIMS: &[Claim] = &[#(#rows),*];
        #about
        const COPIED: [usize; #width] = #copied;
    }
}

fn registers_and_place(program: &Program, scope: ScopeId, taken: &mut usize) -> TokenStream {
    let (registers, start) = (&program[scope].registers, index(*taken));
    *taken += registers.len();
    let (registers, end) = (positions(registers), index(*taken));
    quote!(registers: &#registers, place: #start..#end)
}

fn positions(registers: &[RegisterId]) -> TokenStream {
    let ids = registers.iter().map(|id| index(id.0));
    quote!([#(#ids),*])
}
