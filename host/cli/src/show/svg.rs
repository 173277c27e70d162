//! A slot as SVG: the whole BWP, some RBs enlarged, and the legend. None of its text is the input's.

use super::picture::{Picture, STYLES};
use nrgrid_tables::numerology::SUBCARRIERS;
use std::ops::Range;

const LEFT: f64 = 56.;
const WIDTH: f64 = 864.;
const SYMBOL_HEIGHT: f64 = 12.;

pub fn draw(picture: &Picture, zoom: Range<usize>) -> String {
    let (size, height) = (usize::from(picture.area.size), SYMBOL_HEIGHT * picture.res.len() as f64);
    let (upper, lower) = (52., 52. + height + 44.);
    let mut body = text(LEFT, 22., "font-size='15' font-weight='bold'", &picture.title());
    body += &(panel(picture, 0..size, upper) + &panel(picture, zoom.clone(), lower));

    let [from, to] = [zoom.start, zoom.end].map(|rb| LEFT + WIDTH * rb as f64 / size as f64);
    let (bottom, right) = (upper + height, LEFT + WIDTH);
    body += &format!(
        "<path d='M{from:.1} {upper}H{to:.1}V{bottom}H{from:.1}Z' fill='none' stroke='#000' stroke-width='1.5'/>\n"
    );
    body += &format!(
        "<path d='M{from:.1} {bottom}L{LEFT} {0}M{to:.1} {bottom}L{right} {0}' stroke='#999'/>\n",
        lower - 20.
    );

    let (legend, mut y) = (picture.legend(), lower + height);
    for (index, (style, label)) in legend.iter().enumerate() {
        let x = LEFT + WIDTH / 3. * (index % 3) as f64;
        y += if index % 3 == 0 { 22. } else { 0. };
        body += &format!(
            "<rect x='{x}' y='{}' width='13' height='13' fill='#{:06x}'/>",
            y - 11.,
            STYLES[*style].2
        );
        body += &text(x + 19., y, "", label);
    }
    let (width, height) = (right + 20., y + 16.);
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' width='{width}' height='{height}' \
         font-family='sans-serif' font-size='12'>\n<rect width='100%' height='100%' fill='#fff'/>\n{body}</svg>\n"
    )
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    format!("<text x='{x:.1}' y='{y}' {attributes}>{content}</text>\n")
}

/// Some RBs across the whole width, with a path for each use.
fn panel(picture: &Picture, rbs: Range<usize>, top: f64) -> String {
    let (columns, rows) = (rbs.len() * SUBCARRIERS, picture.res.len());
    let mut paths = vec![String::new(); STYLES.len()];
    for symbol in 0..rows {
        let (styles, mut x): (Vec<_>, _) = (picture.styles(symbol, rbs.clone()).collect(), 0);
        for run in styles.chunk_by(|a, b| a == b) {
            paths[run[0]] += &format!("M{x} {symbol}h{0}v1h-{0}", run.len());
            x += run.len();
        }
    }
    let mut svg = format!(
        "<g transform='translate({LEFT} {top}) scale({:.5} {SYMBOL_HEIGHT})'>\n",
        WIDTH / columns as f64
    );
    for (path, (_, _, colour)) in
        paths.iter().zip(STYLES).skip(1).filter(|(path, _)| !path.is_empty())
    {
        svg += &format!("<path fill='#{colour:06x}' d='{path}'/>\n");
    }
    let line = |path: String, colour: &str| {
        format!(
            "<path d='{path}' fill='none' stroke='{colour}' vector-effect='non-scaling-stroke'/>\n"
        )
    };
    let uprights = |step: usize| {
        (0..=columns).step_by(step).map(|x| format!("M{x} 0v{rows}")).collect::<String>()
    };
    svg += &line((1..rows).map(|y| format!("M0 {y}h{columns}")).collect(), "#fff");
    if columns as f64 * 6. < WIDTH {
        svg += &(line(uprights(1), "#fff") + &line(uprights(SUBCARRIERS), "#777"));
    }
    svg += &(line(format!("M0 0h{columns}v{rows}H0Z"), "#777") + "</g>\n");

    let small = "font-size='10' fill='#444'";
    let right_aligned = format!("{small} text-anchor='end'");
    svg += &text(LEFT - 6., top - 5., &right_aligned, "CRB");
    for rb in rbs.clone().step_by(rbs.len().div_ceil(14)) {
        let x = LEFT + WIDTH * (rb - rbs.start) as f64 / rbs.len() as f64;
        svg += &text(x, top - 5., small, &(usize::from(picture.area.start.0) + rb).to_string());
    }
    for symbol in 0..rows {
        let label = if symbol == 0 { "symbol 0".into() } else { symbol.to_string() };
        svg += &text(LEFT - 6., top + SYMBOL_HEIGHT * symbol as f64 + 10., &right_aligned, &label);
    }
    svg
}
