//! A slot in letters, with colour on a terminal.

use super::picture::{Picture, STYLES};
use crate::report::table::{COLUMNS, write_cells};
use std::io::{self, IsTerminal, Write};
use std::ops::Range;

/// Wider carriers are drawn in bands of this many RBs.
const BAND: usize = 110;

pub fn draw(out: &mut impl Write, picture: &Picture, zoom: Range<usize>) -> io::Result<()> {
    let coloured = io::stdout().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let paint = |style: usize, letter: char| {
        let [_, red, green, blue] = STYLES[style].2.to_be_bytes();
        let ink = if u32::from(red) + 2 * u32::from(green) > 400 { 30 } else { 97 };
        if coloured && style > 1 {
            format!("\x1b[{ink};48;2;{red};{green};{blue}m{letter}\x1b[0m")
        } else {
            letter.to_string()
        }
    };
    let (size, first_crb) = (usize::from(picture.area.size), usize::from(picture.area.start.0));
    let mut panel = |rbs: Range<usize>,
                     (step, width): (usize, usize),
                     cell: &dyn Fn(usize, usize) -> String| {
        let ticks: String =
            rbs.clone().step_by(step).map(|rb| format!("{:<width$}", first_crb + rb)).collect();
        writeln!(out, "\n   CRB {}", ticks.trim_end())?;
        (0..picture.res.len()).try_for_each(|symbol| {
            let cells: String = rbs.clone().map(|rb| cell(symbol, rb)).collect();
            writeln!(out, "{}", format!("{symbol:>6} {cells}").trim_end())
        })
    };

    // An RB shows what takes most of it, in lower case if some data is left.
    let whole_rb = |symbol: usize, rb: usize| {
        let count =
            |style: usize| picture.styles(symbol, rb..rb + 1).filter(|&own| own == style).count();
        let most = (2..STYLES.len())
            .max_by_key(|&style| count(style))
            .filter(|&style| count(style) > 0)
            .unwrap_or(count(1).min(1));
        paint(most, if count(1) > 0 { STYLES[most].1.to_ascii_lowercase() } else { STYLES[most].1 })
    };
    (0..size)
        .step_by(BAND)
        .try_for_each(|first| panel(first..size.min(first + BAND), (10, 10), &whole_rb))?;
    let single_res = |symbol: usize, rb: usize| {
        picture
            .styles(symbol, rb..rb + 1)
            .map(|style| paint(style, STYLES[style].1))
            .collect::<String>()
            + " "
    };
    panel(zoom, (1, 13), &single_res)?;

    writeln!(
        out,
        "\n{}. Rows are symbols. Above, a letter is an RB, in lower case\nif it still has data; below, a letter is an RE.\n",
        picture.title()
    )?;
    picture.legend().into_iter().try_for_each(|(style, text)| {
        writeln!(out, "  {} {text}", paint(style, STYLES[style].1))
    })?;
    writeln!(out)?;
    write_cells(out, COLUMNS.map(|(heading, _)| heading.to_string()), "notes")?;
    picture.rows.iter().try_for_each(|(cells, note)| write_cells(out, cells.clone(), note))
}
