//! One line of a script, split into `name=value` pairs and bare values.

/// As it is written, without its brackets.
#[derive(Clone, Copy)]
pub(super) struct Value<'a>(pub &'a str);

#[derive(Clone, Copy)]
pub(super) struct Parameter<'a> {
    pub name: Option<&'a str>,
    pub value: Value<'a>,
}

pub(super) struct Tokens<'a> {
    rest: &'a str,
    /// Whether the line ended inside brackets or right after `=`.
    pub unfinished: bool,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(line: &'a str) -> Self {
        Self { rest: line.trim_start(), unfinished: false }
    }

    fn at_end(&self) -> bool {
        self.rest.is_empty() || self.rest.starts_with('!') || self.rest.starts_with("//")
    }

    /// The next token, and whether `=` follows it.
    fn token(&mut self) -> (Value<'a>, bool) {
        let closer = match self.rest.chars().next() {
            Some('(') => Some(')'),
            Some('[') => Some(']'),
            Some('{') => Some('}'),
            Some(quote @ ('"' | '\'')) => Some(quote),
            _ => None,
        };
        let (text, rest) = match closer {
            Some(closer) => self.rest[1..].split_once(closer).unwrap_or_else(|| {
                self.unfinished = true;
                (&self.rest[1..], "")
            }),
            None => {
                let ends = |&(at, letter): &(usize, char)| {
                    letter.is_whitespace()
                        || matches!(letter, ',' | '=' | '!')
                        || self.rest[at..].starts_with("//")
                };
                let end = self.rest.char_indices().find(ends);
                self.rest.split_at(end.map_or(self.rest.len(), |(at, _)| at))
            }
        };
        let rest = rest.trim_start();
        self.rest = rest.strip_prefix([',', '=']).unwrap_or(rest).trim_start();
        (Value(text.trim()), rest.starts_with('='))
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Parameter<'a>;

    fn next(&mut self) -> Option<Parameter<'a>> {
        if self.at_end() {
            return None;
        }
        let (first, is_name) = self.token();
        if !is_name {
            return Some(Parameter { name: None, value: first });
        }
        self.unfinished |= self.at_end();
        let value = if self.at_end() { Value("") } else { self.token().0 };
        Some(Parameter { name: Some(first.0), value })
    }
}
