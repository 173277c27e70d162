//! The text forms other than JER. Each is parsed into a [`Tree`] without knowing any type, and the
//! schema then gives that the shape of JER.

pub mod braces;
pub mod shape;
pub mod xml;

/// Far deeper than any message: the deepest type has about 40 levels.
pub const MAX_DEPTH: usize = 200;

#[derive(Clone, Debug, PartialEq)]
pub enum Tree {
    /// A number, a name, or digits of a string whose base only its type tells.
    Word(String),
    /// A string that is given as `'0101'B` or `'4'H`.
    Bits(Vec<bool>),
    /// Members, named or not: a sequence, a choice or a list.
    Group(Vec<(Option<String>, Tree)>),
}

impl Tree {
    pub fn named(name: &str, value: Tree) -> Self {
        Self::Group(vec![(Some(name.into()), value)])
    }
}

/// What is wrong at this byte of `text`.
fn fault(text: &str, at: usize, problem: &str) -> String {
    let line = 1 + text.as_bytes()[..at].iter().filter(|&&byte| byte == b'\n').count();
    format!("line {line}: {problem}")
}

fn too_deep() -> String {
    format!("it is nested more than {MAX_DEPTH} deep")
}
