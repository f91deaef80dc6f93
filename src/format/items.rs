//! The layout of items.

use pretty::DocAllocator;

use super::cursor::{Cursor, Doc, Gap, INDENT};
use crate::syntax::{
    Binder, Case, Definition, Event, Field, FieldType, Item, ItemKind, NodeId, NodeKind, Token,
    Variant,
};

impl<'a> Cursor<'a> {
    pub fn spec(&mut self) -> Doc<'a> {
        let mut doc = self.arena.nil();
        for item in &self.tree.items {
            doc += self.gap(Gap::Line) + self.item(item);
        }
        doc + self.gap(Gap::Line)
    }

    fn item(&mut self, item: &Item) -> Doc<'a> {
        let keyword = self.token();
        keyword
            + match &item.kind {
                ItemKind::Event(event) => self.event(event),
                ItemKind::Define(_, definition) => {
                    self.then(Gap::Space) + self.definition(definition)
                }
                ItemKind::Where(condition) => self.gap(Gap::Space) + self.operand(*condition),
                ItemKind::Assume {
                    argument: Some(argument),
                    ..
                } => self.then(Gap::Space) + self.gap(Gap::Space) + self.operand(*argument),
                ItemKind::Confidence {
                    level, is_percent, ..
                } => {
                    let level = self.gap(Gap::Space) + self.operand(*level);
                    let percent = is_percent.then(|| self.then(Gap::Tight));
                    level.append(percent) + self.words_until(item.span.end, Gap::Space)
                }
                ItemKind::Method(_) => {
                    self.then(Gap::Space) + self.words_until(item.span.end, Gap::Tight)
                }
                _ => self.words_until(item.span.end, Gap::Space),
            }
    }

    /// The tokens that start before `end`, each after this gap.
    fn words_until(&mut self, end: usize, gap: Gap) -> Doc<'a> {
        let mut doc = self.arena.nil();
        while self.offset() < end {
            doc += self.then(gap);
        }
        doc
    }

    /// The tokens before an expression and then the expression, each after a space.
    fn words_and(&mut self, id: NodeId) -> Doc<'a> {
        self.words_until(self.tree[id].span.start, Gap::Space)
            + self.gap(Gap::Space)
            + self.operand(id)
    }

    fn event(&mut self, event: &Event) -> Doc<'a> {
        let within = event.within.map(|span| self.words_and(span));
        self.arena.nil().append(within)
            + self.words_before_block()
            + self.block(&event.fields, Self::field)
    }

    fn words_before_block(&mut self) -> Doc<'a> {
        let mut doc = self.gap(Gap::Space);
        while self.peek().is_some_and(|token| token != Token::OpenBrace) {
            doc += self.token() + self.gap(Gap::Space);
        }
        doc
    }

    /// `{ a, b }`, or with a member on each line if it does not fit or its `{` ends a line.
    pub fn block<T>(
        &mut self,
        members: impl IntoIterator<Item = T>,
        write: impl FnMut(&mut Self, T) -> Doc<'a>,
    ) -> Doc<'a> {
        let opening = self.token();
        let gap = if self.is_at_new_line() {
            Gap::Line
        } else {
            Gap::Member
        };
        let last_comma = self.arena.text(",").flat_alt(self.arena.nil());
        let inside = self.gap(gap) + self.separated(members, gap, write) + last_comma;
        (opening + self.close(inside, gap)).group()
    }

    fn field(&mut self, field: &Field) -> Doc<'a> {
        let name = self.token() + self.then(Gap::Tight);
        let ty = match &field.ty {
            FieldType::Named(word, None) => self.words_until(word.span.end, Gap::Space),
            FieldType::Named(_, Some(range)) => self.words_and(*range),
            FieldType::Variants(variants) => {
                self.words_before_block() + self.block(variants, Self::variant)
            }
        };
        let gap = match field.ty {
            FieldType::Named(..) => Gap::SpaceOrBreak,
            FieldType::Variants(_) => Gap::Space,
        };
        let column = field.column.is_some().then(|| {
            let column = self.then(gap) + self.then(Gap::Space);
            column.nest(INDENT).group()
        });
        (name + ty).append(column)
    }

    fn variant(&mut self, variant: &Variant) -> Doc<'a> {
        let (name, mut spellings) = (self.token(), self.arena.nil());
        for position in 0..variant.spellings.len() {
            spellings += match position {
                0 => self.then(Gap::Space) + self.then(Gap::Space),
                _ => self.operator() + self.token(),
            };
        }
        name + spellings.nest(INDENT).group()
    }

    fn definition(&mut self, definition: &Definition) -> Doc<'a> {
        match definition {
            Definition::Let { parameters, body } => {
                self.heading(parameters, |cursor, _| cursor.token()) + self.body(Gap::Space, *body)
            }
            Definition::Atom { arity, body } => {
                self.heading([*arity], Self::expression) + self.body(Gap::Space, *body)
            }
            Definition::Derive(cases) => self.gap(Gap::Space) + self.block(cases, Self::case),
            Definition::Measure { indices, body } => {
                self.heading(indices, Self::binder) + self.body(Gap::Space, *body)
            }
            Definition::Require { indices, body } => {
                self.heading(indices, Self::binder) + self.body(Gap::Tight, *body)
            }
        }
    }

    /// The bracket after a defined name, if there is one.
    fn heading<T>(
        &mut self,
        parts: impl IntoIterator<Item = T>,
        write: impl FnMut(&mut Self, T) -> Doc<'a>,
    ) -> Doc<'a> {
        match self.peek().is_some_and(Token::is_opening) {
            true => self.gap(Gap::Tight) + self.bracketed(parts, write),
            false => self.arena.nil(),
        }
    }

    pub fn binder(&mut self, binder: &Binder) -> Doc<'a> {
        self.token() + self.words_and(binder.domain)
    }

    fn case(&mut self, case: &Case) -> Doc<'a> {
        self.token()
            + match case.condition {
                Some(condition) => self.body(Gap::Space, condition),
                None => self.words_until(case.span.end, Gap::Space),
            }
    }

    /// An `=` or a `:`, and the expression after it, which starts a new line if it does not fit.
    fn body(&mut self, before_sign: Gap, body: NodeId) -> Doc<'a> {
        let sign = self.then(before_sign);
        if matches!(self.tree[body].kind, NodeKind::Set(_)) {
            return sign + self.gap(Gap::Space) + self.expression(body);
        }
        let body = self.gap(Gap::SpaceOrBreak) + self.expression(body);
        sign + body.nest(INDENT).group()
    }
}
