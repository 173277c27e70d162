//! ASN.1 value notation (ITU-T X.680), and the JSON that srsRAN logs, which has braces without a
//! name. Both are values in braces, so one grammar reads them.

use super::{MAX_DEPTH, Tree, fault, too_deep};

/// Reads the value that starts at byte `start`, and returns it with the byte after its end.
pub fn parse(text: &str, start: usize) -> Result<(Tree, usize), String> {
    let mut parser = Parser { text, at: start };
    let tree = parser.value(0).map_err(|problem| fault(text, parser.at, &problem))?;
    Ok((tree, parser.at))
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
}

impl Parser<'_> {
    fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    /// The next character that is neither space nor in a comment.
    fn peek(&mut self) -> Option<char> {
        loop {
            self.at = self.text.len() - self.rest().trim_start().len();
            let Some(comment) = self.rest().strip_prefix("--") else {
                return self.rest().chars().next();
            };
            // It ends at two more hyphens, or with its line.
            let ends = |(at, c): &(usize, char)| *c == '\n' || comment[*at..].starts_with("--");
            let end = comment.char_indices().find(ends);
            self.at += 2 + end.map_or(comment.len(), |(at, c)| at + 1 + usize::from(c == '-'));
        }
    }

    fn eat(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        self.at += usize::from(found);
        found
    }

    /// The text up to the next `quote`, from after this one.
    fn quoted(&mut self, quote: char) -> Result<String, String> {
        let (inside, _) =
            self.rest()[1..].split_once(quote).ok_or(format!("a {quote} is not closed"))?;
        let inside = inside.to_string();
        self.at += inside.len() + 2;
        Ok(inside)
    }

    fn value(&mut self, depth: usize) -> Result<Tree, String> {
        if depth > MAX_DEPTH {
            return Err(too_deep());
        }
        let word = match self.peek() {
            Some('{') => return self.group('}', depth),
            Some('[') => return self.group(']', depth),
            Some('\'') => return self.string(),
            Some('"') => self.quoted('"')?,
            Some(first) => {
                let length =
                    self.rest().find(|c: char| !c.is_ascii_alphanumeric() && !"-_".contains(c));
                let word = self.rest()[..length.unwrap_or(self.rest().len())].to_string();
                self.at += word.len();
                if word.is_empty() {
                    return Err(format!("{first:?} is where a value should be"));
                }
                word
            }
            None => return Err("the text ends inside the message".into()),
        };
        // A name is followed by its value, with or without a colon.
        if !self.eat(':') && matches!(self.peek(), None | Some(',' | '}' | ']')) {
            return Ok(Tree::Word(word));
        }
        let value = self.value(depth + 1)?;
        Ok(if word == "CONTAINING" { value } else { Tree::named(&word, value) })
    }

    fn group(&mut self, end: char, depth: usize) -> Result<Tree, String> {
        self.at += 1;
        let mut members = Vec::new();
        while !self.eat(end) {
            let braced = matches!(self.peek(), Some('{' | '['));
            members.push(match self.value(depth + 1)? {
                Tree::Group(mut named) if !braced => named.remove(0),
                value => (None, value),
            });
            if !self.eat(',') && self.peek() != Some(end) {
                return Err(format!("a comma or {end} is missing"));
            }
        }
        Ok(Tree::Group(members))
    }

    fn string(&mut self) -> Result<Tree, String> {
        let digits = self.quoted('\'')?;
        let width = match self.rest().chars().next() {
            Some('B' | 'b') => 1,
            Some('H' | 'h') => 4,
            _ => return Err("a string in single quotes has to end in B or H".into()),
        };
        self.at += 1;
        let bits = super::shape::digits(&digits, width);
        bits.map(Tree::Bits).ok_or("a string has a digit that its base lacks".into())
    }
}
