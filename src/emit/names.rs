//! The spec's names as tokens.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::tokens::ident;
use super::window::Code;
use crate::lower::ValueKind;
use crate::spec::rust_names::{EnumNames, RustNames};
use crate::spec::{FieldId, FieldType, Schema};

pub struct Names(pub RustNames);

impl Names {
    pub fn field(&self, field: FieldId) -> Ident {
        ident(&self.0.fields[field.0])
    }

    pub fn variant_count(&self, field: FieldId) -> usize {
        self.enum_of(field).variants.len()
    }

    pub fn variant_path(&self, field: FieldId, position: usize) -> TokenStream {
        variant_path(self.enum_of(field), position)
    }

    /// The type of a value that is not missing.
    pub fn value_type(&self, schema: &Schema, field: FieldId) -> TokenStream {
        match kind_of(schema, field) {
            ValueKind::Variant(_) => enum_path(self.enum_of(field)),
            _ if is_time(schema, field) => quote!(Time),
            kind => kind.number_type(),
        }
    }

    /// The value that stands in for a missing one.
    pub fn lowest(&self, schema: &Schema, field: FieldId) -> TokenStream {
        let lowest = Code::constant(schema[field].ty.range().low, kind_of(schema, field));
        match lowest.kind {
            ValueKind::Variant(_) => self.variant_path(field, 0),
            _ if is_time(schema, field) => quote!(Time(#lowest)),
            _ => quote!(#lowest),
        }
    }

    /// A field of `event`, or its lowest value if it is missing.
    pub fn read(&self, schema: &Schema, field: FieldId, event: &TokenStream) -> TokenStream {
        let (name, lowest) = (self.field(field), self.lowest(schema, field));
        if schema[field].optional && is_time(schema, field) {
            quote!(#event.#name.unwrap_or(#lowest).0)
        } else if schema[field].optional {
            quote!(#event.#name.unwrap_or(#lowest))
        } else if is_time(schema, field) {
            quote!(#event.#name.0)
        } else {
            quote!(#event.#name)
        }
    }

    /// A value that is not missing, as the `f64` that states and the stage of cases have.
    pub fn number_of_value(schema: &Schema, field: FieldId, value: &TokenStream) -> TokenStream {
        match kind_of(schema, field) {
            ValueKind::Truth => quote!(f64::from(#value)),
            _ if is_time(schema, field) => quote!(#value.0 as f64),
            ValueKind::Whole => quote!(#value as f64),
            ValueKind::Real => value.clone(),
            ValueKind::Variant(_) => quote!(f64::from(#value as u32)),
        }
    }

    /// The reverse.
    pub fn value_of_number(
        &self,
        schema: &Schema,
        field: FieldId,
        number: &TokenStream,
    ) -> TokenStream {
        let ty = self.value_type(schema, field);
        match kind_of(schema, field) {
            ValueKind::Truth => quote!(#number != 0.0),
            _ if is_time(schema, field) => quote!(Time(#number as i64)),
            ValueKind::Whole => quote!(#number as i64),
            ValueKind::Real => number.clone(),
            ValueKind::Variant(_) => quote!(#ty::ALL[#number as usize]),
        }
    }

    fn enum_of(&self, field: FieldId) -> &EnumNames {
        self.0.enums[field.0]
            .as_ref()
            .expect("the field has variants")
    }
}

pub fn kind_of(schema: &Schema, field: FieldId) -> ValueKind {
    match schema[field].ty {
        FieldType::Bool => ValueKind::Truth,
        FieldType::Int { .. } | FieldType::Time(_) | FieldType::Key => ValueKind::Whole,
        FieldType::Real { .. } => ValueKind::Real,
        FieldType::Variants(_) => ValueKind::Variant(field),
    }
}

/// A time is computed with as its microseconds.
pub fn is_time(schema: &Schema, field: FieldId) -> bool {
    matches!(schema[field].ty, FieldType::Time(_))
}

pub fn enum_path(names: &EnumNames) -> TokenStream {
    let name = ident(&names.name);
    quote!(fields::#name)
}

pub fn variant_path(names: &EnumNames, position: usize) -> TokenStream {
    let (ty, variant) = (enum_path(names), ident(&names.variants[position]));
    quote!(#ty::#variant)
}
