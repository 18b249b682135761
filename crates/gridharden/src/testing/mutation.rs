//! Seeded damage to a file's bytes, for testing that no input makes a reader panic.

use super::Dice;

/// Values at the edges of what a number, a name or an encoding can hold.
const AWKWARD: &[&str] = &[
    "",
    "0",
    "-0",
    "-1",
    "1",
    "2",
    "0.5",
    "1e-6",
    "1e-320",
    "1e15",
    "1e308",
    "1e999",
    "nan",
    "inf",
    "4294967295",
    "4294967296",
    "18446744073709551615",
    "99999999999999999999999",
    "1,234",
    "1.234,5",
    "true",
    "false",
    "null",
    "\"\"",
    "[]",
    "{}",
    "[[]]",
    "\"",
    "'",
    "\\",
    "\\u",
    "#",
    "=",
    ",",
    ";",
    "\t",
    "\n",
    "\r",
    "\0",
    "\u{feff}",
    "\u{a0}",
    "ß",
    "İ",
    "e\u{301}",
    "𝟘",
    "<",
    ">",
    "&#0;",
];

/// `bytes` with a few changes. Most swap whole words, so that the file often still parses.
pub(crate) fn mutated(bytes: &[u8], seed: u64) -> Vec<u8> {
    let dice = &mut Dice::new(seed);
    let mut bytes = bytes.to_vec();
    for _ in 0..dice.pick(&[1, 1, 1, 2, 2, 3, 8]) {
        if bytes.is_empty() {
            break;
        }
        let mut around = |belongs: fn(&u8) -> bool| {
            let at = dice.below(bytes.len());
            let start = at - bytes[..at].iter().rev().take_while(|byte| belongs(byte)).count();
            start..at + bytes[at..].iter().take_while(|byte| belongs(byte)).count()
        };
        let [word, other] =
            [(); 2].map(|()| around(|b| b.is_ascii_alphanumeric() || b"._-".contains(b)));
        let line = around(|&byte| byte != b'\n');
        let at = dice.below(bytes.len());
        let (range, new) = match dice.below(16) {
            0..=5 => (word, dice.pick(AWKWARD).into()),
            6..=8 => (word, bytes[other].to_vec()),
            9 => (at..at, dice.pick(AWKWARD).into()),
            10 => (line, Vec::new()),
            11 => (line.start..line.start, [&bytes[line], b"\n"].concat()),
            12 => (at..at + 1, vec![dice.below(256) as u8]),
            13 => (at..bytes.len().min(at + dice.pick(&[1, 4, 40, 1 << 20])), Vec::new()),
            14 => (at..at, bytes[at..bytes.len().min(at + 1 + dice.below(6))].repeat(300)),
            _ => (word, dice.below(3_000).to_string().into()),
        };
        bytes.splice(range, new);
    }
    bytes
}
