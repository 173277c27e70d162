//! XER (ITU-T X.693), as asn1c prints it. RRC has no attributes, entities or mixed content.

use super::{MAX_DEPTH, Tree, fault, too_deep};

/// Reads the element that starts at byte `start`, and returns it with the byte after its end.
pub fn parse(text: &str, start: usize) -> Result<(Tree, usize), String> {
    // The open elements: each one's name, members and text.
    let mut open: Vec<(&str, Vec<_>, &str)> = Vec::new();
    let mut at = start;
    loop {
        let error = |problem: &str| fault(text, at, problem);
        let (before, rest) =
            text[at..].split_once('<').ok_or_else(|| error("the text ends inside the message"))?;
        let end = if rest.starts_with("!--") { "-->" } else { ">" };
        let (tag, _) = rest.split_once(end).ok_or_else(|| error("a tag is not closed"))?;
        if let Some(element) = open.last_mut().filter(|_| !before.trim().is_empty()) {
            element.2 = before.trim();
        }
        let name = tag.trim_matches('/').split_whitespace().next().unwrap_or("");
        let is_markup = tag.starts_with(['!', '?']);
        if !is_markup && !tag.starts_with('/') {
            open.push((name, Vec::new(), ""));
        }
        at += before.len() + 1 + tag.len() + end.len();
        if open.len() > MAX_DEPTH {
            return Err(fault(text, at, &too_deep()));
        } else if is_markup || !(tag.starts_with('/') || tag.ends_with('/')) {
            continue;
        }

        let closed = open.pop().filter(|element| element.0 == name);
        let (_, members, word) =
            closed.ok_or_else(|| fault(text, at, &format!("</{name}> closes no open element")))?;
        let value = if word.is_empty() { Tree::Group(members) } else { Tree::Word(word.into()) };
        match open.last_mut() {
            Some(parent) => parent.1.push((Some(name.into()), value)),
            None => return Ok((Tree::named(name, value), at)),
        }
    }
}
