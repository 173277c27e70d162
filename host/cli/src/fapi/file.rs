//! The messages of a file: back to back as bytes or in hex, or in a capture.

use crate::input::peek;
use nrgrid::fapi::{Message, messages};
use nrgrid_capture::{Capture, Kind, Packet, is_capture};
use std::io::{self, BufReader, Cursor, Read};

/// That of Aerial's captures.
const PORT: u16 = 9000;
/// Enough to tell the forms apart.
const HEAD: u64 = 256;
/// A length beyond this is no message's, and is not read into memory.
const MAX_LENGTH: u32 = 16 << 20;

/// Where some messages are, and their bytes from their header on; or why that place is unusable.
pub type Unit = (String, Result<Vec<u8>, String>);

pub enum File {
    Bytes { source: BufReader<Box<dyn Read>>, offset: u64 },
    Capture { packets: Box<Capture<'static>>, foreign: u64 },
    Ended,
}

impl File {
    pub fn new(source: Box<dyn Read>) -> io::Result<Self> {
        let (mut head, mut source) = peek(source, HEAD)?;
        if is_capture(&head) {
            let packets = Box::new(Capture::new(source).map_err(io::Error::other)?);
            return Ok(Self::Capture { packets, foreign: 0 });
        } else if nrgrid_rrc::text::as_text(&head).is_some() {
            head.clear();
            source.read_to_end(&mut head)?;
            let text = nrgrid_rrc::text::as_text(&head).unwrap_or_default();
            let bytes = nrgrid_rrc::hex::dump(&text.replace("\r\n", "\n").replace('\r', "\n"));
            let why = |why| io::Error::other(format!("it is text, but no messages in hex: {why}"));
            source = Box::new(Cursor::new(bytes.map_err(why)?));
        }
        Ok(Self::Bytes { source: BufReader::new(source), offset: 0 })
    }

    /// The packets so far that are not FAPI.
    pub fn foreign(&self) -> u64 {
        if let Self::Capture { foreign, .. } = self { *foreign } else { 0 }
    }
}

/// Reads a header and the messages that it counts, as far as the file has them.
fn read_unit(source: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut unit = Vec::new();
    let mut read = |unit: &mut Vec<u8>, count: u32| source.take(count.into()).read_to_end(unit);
    read(&mut unit, 2)?;
    for _ in 0..unit.first().copied().unwrap_or(0) {
        let has_head = read(&mut unit, 6)? == 6;
        let length = unit.last_chunk().filter(|_| has_head).map(|&bytes| u32::from_le_bytes(bytes));
        let Some(length @ ..=MAX_LENGTH) = length else { break };
        read(&mut unit, length)?;
    }
    Ok(unit)
}

/// Whether a packet has messages that matter here. It is `None` if the packet is not FAPI.
fn matters(Packet { kind, bytes, .. }: &Packet) -> Option<bool> {
    const READ: [u16; 3] =
        [Message::CONFIG_REQUEST, Message::DL_TTI_REQUEST, Message::UL_TTI_REQUEST];
    let &[count, _, low, high] = bytes.first_chunk()?;
    let is_fapi = matches!(kind, Kind::Udp { ports } if ports.contains(&PORT))
        || messages(bytes).all(|message| message.is_ok());
    // The blocks of a TX_Data.request follow it, beyond its length.
    is_fapi.then(|| count != 1 || READ.contains(&u16::from_le_bytes([low, high])))
}

impl Iterator for File {
    type Item = Unit;

    fn next(&mut self) -> Option<Unit> {
        match self {
            Self::Ended => None,
            Self::Bytes { source, offset } => {
                let (place, unit) = (format!("byte {offset}"), read_unit(source));
                match &unit {
                    Ok(bytes) if bytes.is_empty() => return None,
                    Ok(bytes) if messages(bytes).all(|own| own.is_ok()) => {
                        *offset += bytes.len() as u64
                    }
                    // Nothing says where the next message starts.
                    _ => *self = Self::Ended,
                }
                Some((place, unit.map_err(|error| error.to_string())))
            }
            Self::Capture { packets, foreign } => packets.find_map(|packet| {
                let packet = match packet {
                    Ok(packet) => packet,
                    Err(error) => return Some(("its end".into(), Err(error.to_string()))),
                };
                let (place, matters) = (format!("frame {}", packet.frame), matters(&packet));
                if packet.kind == Kind::Cut {
                    return Some((place, Err("the snapshot length has truncated it".into())));
                }
                *foreign += u64::from(matters.is_none());
                matters?.then_some((place, Ok(packet.bytes)))
            }),
        }
    }
}
