//! `nrgrid show`.

mod html;
mod picture;
mod svg;
mod terminal;

use crate::args::Show;
use crate::grants::Grants;
use crate::{Failure, Outcome, input, report};
use picture::Picture;
use std::io::Write;

/// A page has at most this many slots.
const MAX_SLOTS: usize = 320;

pub fn show(args: &Show, out: &mut impl Write) -> Outcome {
    if args.options.json {
        return Err(Failure::Input(
            "show has no --json; `nrgrid run --json` prints the masks".into(),
        ));
    }
    let configuration = input::configuration(&args.options)?;
    let (ue, most) = (&configuration.ue, if args.html.is_some() { MAX_SLOTS } else { 1 });
    let (mut pictures, mut refused, mut left_out) = (Vec::<Picture>::new(), false, 0);
    for (number, grant) in (0..).zip(Grants::open(&args.options, &configuration)?) {
        let grant = grant?;
        // Once there are enough slots, only a grant from before the latest can add to them.
        if pictures.len() == most
            && pictures.iter().all(|own| {
                grant.sfn.wrapping_sub(own.slot.0) % 1024 > 1
                    && own.slot.0.wrapping_sub(grant.sfn) % 1024 > 16
            })
        {
            left_out += 1;
            break;
        }
        for result in nrgrid_model::explain(ue, &grant) {
            let Ok(resolved) = result.inspect_err(|why| {
                eprintln!("nrgrid: grant {number} is refused, {why}: {}", why.meaning())
            }) else {
                refused = true;
                continue;
            };
            let (area, slot) = (
                report::area(ue, &grant, &resolved.occasion),
                (resolved.occasion.sfn, resolved.occasion.slot),
            );
            let (uplink, count) = (grant.format.is_uplink(), pictures.len());
            match pictures
                .iter_mut()
                .find(|own| (own.slot, own.uplink, own.area) == (slot, uplink, area))
            {
                Some(picture) => picture.add(number, &grant, &resolved),
                None if count == 0 && args.slot.is_some_and(|wanted| wanted != slot) => {}
                None if count == most => left_out += 1,
                None => {
                    pictures.push(Picture::new(slot, uplink, area));
                    pictures[count].add(number, &grant, &resolved);
                }
            }
        }
    }

    let place = args.slot.map_or(String::new(), |(sfn, slot)| format!(" in slot {sfn}.{slot}"));
    let first = pictures
        .first()
        .ok_or_else(|| Failure::Input(format!("no valid grant has an occasion{place}")))?;
    let zoom = first.zoom(args.zoom).map_err(Failure::Input)?;
    let (path, text) = match (&args.html, &args.svg) {
        (Some(path), _) => (path, html::page(&pictures, &args.options.rrc)),
        (_, Some(path)) => (path, svg::draw(first, zoom)),
        _ => return Ok(terminal::draw(out, first, zoom).map(|()| refused)?),
    };
    if args.options.rrc.iter().chain(&args.options.grants).any(|own| {
        own.canonicalize().is_ok_and(|own| path.canonicalize().is_ok_and(|path| own == path))
    }) {
        return Err(input::fault(path, "it is one of the inputs, so name another file"));
    }
    std::fs::write(path, text).map_err(|error| input::fault(path, error))?;
    if left_out > 0 && args.html.is_some() {
        eprintln!("nrgrid: note: the page ends after {MAX_SLOTS} slots; --slot starts it later");
    }
    writeln!(out, "Wrote {}", path.display())?;
    Ok(refused)
}
