//! Indexes that cannot be mixed up.

/// Declares a 32-bit key of a [`TiVec`](typed_index_collections::TiVec).
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) struct $name(pub u32);

        impl From<usize> for $name {
            #[inline]
            fn from(index: usize) -> Self {
                $name(index as u32)
            }
        }

        impl From<$name> for usize {
            #[inline]
            fn from(key: $name) -> usize {
                key.0 as usize
            }
        }
    };
}

pub(crate) use index_type;
