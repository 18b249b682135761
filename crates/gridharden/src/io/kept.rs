//! What a folder answered while a study was read, so that the same answers can be given again.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Kept {
    /// By the path that was asked for.
    files: BTreeMap<String, File>,
    /// Paths that were found, perhaps in another letter case.
    found: BTreeMap<String, String>,
    /// In place of maps of intensity, which may be gigabytes.
    #[serde(default)]
    pub(super) sampled: BTreeMap<String, Sampled>,
}

/// What one map says about one network.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Sampled {
    /// By `Network::item_index`.
    pub values: Vec<f64>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct File {
    /// In messages.
    name: String,
    #[serde(with = "byte_text")]
    bytes: Vec<u8>,
}

impl Kept {
    pub(super) fn of_texts(texts: BTreeMap<String, String>) -> Self {
        let mut kept = Self::default();
        for (name, text) in texts {
            kept.keep_found(&name, &name);
            kept.keep_file(&name, &name, text.as_bytes());
        }
        kept
    }

    pub(super) fn file(&self, path: &str) -> Option<(String, Vec<u8>)> {
        self.files.get(path).map(|file| (file.name.clone(), file.bytes.clone()))
    }

    pub(super) fn found(&self, path: &str) -> Option<String> {
        self.found.get(path).cloned()
    }

    pub(super) fn keep_file(&mut self, path: &str, name: &str, bytes: &[u8]) {
        self.files.insert(path.to_owned(), File { name: name.to_owned(), bytes: bytes.to_vec() });
    }

    pub(super) fn keep_found(&mut self, path: &str, found: &str) {
        self.found.insert(path.to_owned(), found.to_owned());
    }

    pub(super) fn size(&self) -> usize {
        let sampled = self.sampled.values().map(|own| size_of_val(&own.values[..]));
        self.files.values().map(|file| file.bytes.len()).chain(sampled).sum()
    }
}

/// Bytes as a string of the characters with their numbers. In JSON, plain text then stays as it is.
pub(super) mod byte_text {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub(in crate::io) fn serialize<S: Serializer>(bytes: &[u8], to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(&encoding_rs::mem::decode_latin1(bytes))
    }

    pub(in crate::io) fn deserialize<'a, D: Deserializer<'a>>(
        from: D,
    ) -> Result<Vec<u8>, D::Error> {
        let text = String::deserialize(from)?;
        if text.is_ascii() {
            return Ok(text.into_bytes());
        }
        text.chars().map(|letter| u8::try_from(letter).map_err(D::Error::custom)).collect()
    }
}
