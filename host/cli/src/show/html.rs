//! The slots as one page that needs nothing else.

use super::picture::{Picture, STYLES};
use crate::report::table::COLUMNS;
use serde_json::{Value, json};
use std::path::PathBuf;

pub fn page(pictures: &[Picture], files: &[PathBuf]) -> String {
    let data = json!({
        "files": Value::from_iter(files.iter().map(|path| path.file_name().unwrap_or_default().to_string_lossy())),
        "colours": Value::from_iter(STYLES.map(|style| format!("#{:06x}", style.2))),
        "columns": Value::from_iter(COLUMNS.map(|column| column.0)),
        "slots": Value::from_iter(pictures.iter().map(slot)),
    });
    // Without a `<`, no text can end the element that holds it.
    let data = data.to_string().replace('<', "\\u003c");
    include_str!("page.html")
        .replace("/*SCRIPT*/", include_str!("page.js"))
        .replace("/*DATA*/", &data)
}

/// Each symbol is a list of RBs, as indices into the different ones that the slot has.
fn slot(picture: &Picture) -> Value {
    let (mut shapes, mut known) = (Vec::new(), std::collections::HashMap::new());
    let mut index_of = |rb| {
        *known.entry(rb).or_insert_with(|| {
            shapes.push(rb);
            shapes.len() - 1
        })
    };
    let symbols: Vec<Vec<usize>> =
        picture.res.iter().map(|row| row.chunks(12).map(&mut index_of).collect()).collect();
    json!({
        "title": picture.title(), "firstCrb": picture.area.start.0, "shapes": shapes, "symbols": symbols,
        "uses": picture.uses, "legend": picture.legend(), "rows": picture.rows,
    })
}
