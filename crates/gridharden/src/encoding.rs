//! One exact encoding of values as bytes, for digests.
//!
//! A number is its 64 bits. Text and lists start with their length, and a choice with its name. A
//! struct is the name and the value of each field, then an empty name. So no two values of one type
//! have the same bytes, and the bytes are the same on every platform.

use std::sync::Arc;

use sha2::{Digest, Sha256};

/// A value that can be part of a digest.
pub(crate) trait Encode {
    fn encode(&self, hasher: &mut Sha256);
}

/// The SHA-256 of the encoding of `value`, in 64 hexadecimal digits.
pub(crate) fn digest_of(value: &impl Encode) -> String {
    let mut hasher = Sha256::new();
    value.encode(&mut hasher);
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Implements [`Encode`] for a struct. If a field is not named, the compiler says that the pattern
/// "requires `..`": name the field, and never add the dots.
///
/// `encode_fields!(Bus { id, weight = 1.0 } except { cache })` encodes `id`, encodes `weight` unless
/// it is 1, and leaves out `cache`. Give a new field its default in this way, so that the studies
/// that do not use it keep their digests.
macro_rules! encode_fields {
    ($type:ty { $($field:ident $(= $default:expr)?),* $(,)? } $(except { $($unused:ident),* })?) => {
        impl $crate::encoding::Encode for $type {
            fn encode(&self, hasher: &mut sha2::Sha256) {
                let Self { $($field,)* $($($unused: _,)*)? } = self;
                $(if true $(&& matches!([$field, &$default], [given, default] if given != default))? {
                    $crate::encoding::Encode::encode(&(stringify!($field), $field), hasher);
                })*
                $crate::encoding::Encode::encode("", hasher);
            }
        }
    };
}

pub(crate) use encode_fields;

impl Encode for usize {
    fn encode(&self, hasher: &mut Sha256) {
        hasher.update((*self as u64).to_le_bytes());
    }
}

impl Encode for f64 {
    fn encode(&self, hasher: &mut Sha256) {
        // Adding 0 turns -0 into 0, which is the same value.
        hasher.update((self + 0.0).to_le_bytes());
    }
}

impl Encode for bool {
    fn encode(&self, hasher: &mut Sha256) {
        hasher.update([u8::from(*self)]);
    }
}

impl Encode for str {
    fn encode(&self, hasher: &mut Sha256) {
        self.len().encode(hasher);
        hasher.update(self);
    }
}

impl Encode for String {
    fn encode(&self, hasher: &mut Sha256) {
        self.as_str().encode(hasher);
    }
}

impl<T: Encode> Encode for Option<T> {
    fn encode(&self, hasher: &mut Sha256) {
        self.as_slice().encode(hasher);
    }
}

impl<T: Encode> Encode for [T] {
    fn encode(&self, hasher: &mut Sha256) {
        self.len().encode(hasher);
        self.iter().for_each(|item| item.encode(hasher));
    }
}

impl<T: Encode, const N: usize> Encode for [T; N] {
    fn encode(&self, hasher: &mut Sha256) {
        self.as_slice().encode(hasher);
    }
}

impl<T: Encode> Encode for Vec<T> {
    fn encode(&self, hasher: &mut Sha256) {
        self.as_slice().encode(hasher);
    }
}

impl<A: Encode, B: Encode> Encode for (A, B) {
    fn encode(&self, hasher: &mut Sha256) {
        self.0.encode(hasher);
        self.1.encode(hasher);
    }
}

impl<T: Encode + ?Sized> Encode for &T {
    fn encode(&self, hasher: &mut Sha256) {
        T::encode(self, hasher);
    }
}

impl<T: Encode> Encode for Arc<T> {
    fn encode(&self, hasher: &mut Sha256) {
        T::encode(self, hasher);
    }
}

#[cfg(test)]
mod tests {
    use super::digest_of;

    struct Before {
        id: String,
    }

    struct After {
        id: String,
        weight: f64,
    }

    encode_fields!(Before { id });
    encode_fields!(After { id, weight = 1.0 });

    #[test]
    fn a_new_field_counts_unless_it_has_its_default() {
        let before = digest_of(&Before { id: "a".into() });
        assert_eq!(digest_of(&After { id: "a".into(), weight: 1.0 }), before);
        assert_ne!(digest_of(&After { id: "a".into(), weight: 0.0 }), before);
    }

    #[test]
    fn values_do_not_run_into_each_other() {
        assert_ne!(digest_of(&["ab", "c"]), digest_of(&["a", "bc"]));
        assert_ne!(digest_of(&[vec![1.0], vec![]]), digest_of(&[vec![], vec![1.0]]));
        assert_ne!(digest_of(&[Some(0.0), None]), digest_of(&[None, Some(0.0)]));
        assert_eq!(digest_of(&-0.0), digest_of(&0.0));
    }
}
