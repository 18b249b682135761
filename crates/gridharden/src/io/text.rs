//! From a file to text, however it was saved. Every reader starts here.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::findings::Findings;
use super::limits::FILE_MEGABYTES;
use crate::error::{Place, Result};

/// The whole file, unless it is over the limit.
pub(super) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let place = Place::whole_file(&path.display().to_string());
    let most = FILE_MEGABYTES << 20;
    let mut bytes = Vec::new();
    match open(path)?.take(most + 1).read_to_end(&mut bytes) {
        Ok(size) if size as u64 > most => {
            Err(place.error(format!("the file is larger than the limit of {FILE_MEGABYTES} MB")))
        }
        Ok(_) => Ok(bytes),
        Err(error) => Err(place.error(unreadable(&error))),
    }
}

pub(super) fn open(path: &Path) -> Result<File> {
    let place = Place::whole_file(&path.display().to_string());
    if path.is_dir() {
        return Err(place.error("this is a folder; name a file in it"));
    }
    File::open(path).map_err(|error| place.error(unreadable(&error)))
}

pub(super) fn unreadable(error: &std::io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => "there is no such file".into(),
        _ => format!("the file cannot be read: {error}"),
    }
}

/// The text of the file called `name`, without a byte-order mark and with `\n` ending each line.
pub(super) fn decode(bytes: &[u8], name: &str, findings: &mut Findings) -> Result<String> {
    let place = Place::whole_file(name);
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    // Some exporters leave a zero at the end of a line.
    let text =
        text.map(|text| text.replace("\r\n", "\n").replace('\r', "\n").replace("\0\n", "\n"));
    let Some(text) = text.filter(|text| !text.contains('\0')) else {
        return Err(
            place.error("this is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")
        );
    };
    if encoding == WINDOWS_1252 {
        let message = "not UTF-8, so read as Windows-1252; if names look wrong, save it as UTF-8";
        findings.doubt(&place, message);
    }
    // Old DOS programs end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(text.to_owned())
}

/// The encoding of a file without a byte-order mark. In UTF-16, half of each ASCII letter is zero.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let zeros = |first| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        // A few zeros are damage to another encoding.
        (even, odd) if 16 * (even + odd) <= bytes.len() => {
            if std::str::from_utf8(bytes).is_ok() {
                UTF_8
            } else {
                WINDOWS_1252
            }
        }
        (even, odd) if even > odd => UTF_16BE,
        _ => UTF_16LE,
    }
}
