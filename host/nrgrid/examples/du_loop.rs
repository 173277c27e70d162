//! A DU's slot loop: a control thread configures UEs, and a cell's thread submits each slot's grants
//! and maps its data by their masks.

use nrgrid::config::{Bwp, Carrier, Cell, Coreset, Crb, LteCrs, Scs, SearchSpace, UeConfig};
use nrgrid::{DciFormat, Device, Engine, Error, Grant, Request, Ue};
use std::sync::mpsc;

const RBS: u16 = 52;

fn configuration(shares_with_lte: bool) -> UeConfig {
    let mut bwp = Bwp::new(0, Scs::Khz15, Crb(0), RBS);
    bwp.coresets.push(Coreset::new(1, 0xff, 1));
    bwp.search_spaces.push(SearchSpace::ue_specific(1, 1));
    bwp.pdsch.dmrs_a.additional_position = 0;
    let mut ue = UeConfig::new(Cell::new(1, Carrier::new(Scs::Khz15, Crb(0), RBS)), bwp);
    ue.lte_crs.extend(shares_with_lte.then(|| LteCrs::new(RBS * 6, 50, 4, 0)));
    ue
}

fn main() -> Result<(), Error> {
    let device = Device::open(Engine::Cpu)?;
    let (mut ue, mut queue) = (device.configure(&configuration(false))?, device.queue()?);
    let (reconfigure, reconfigured) = mpsc::channel::<Ue>();
    let control = std::thread::spawn(move || {
        device.configure(&configuration(true)).map(|new| _ = reconfigure.send(new))
    });

    for slot in 0..10 {
        // The UE has acknowledged the reconfiguration. Grants in flight keep the old one.
        if slot == 5 {
            ue = reconfigured.recv().unwrap_or(ue);
        }
        let mut grant = Grant::new(DciFormat::Dl1_1, 0, slot);
        grant.fdra = grant.fdra_for(ue.config(), 0, RBS).expect("the RBs are the BWP's");
        grant.block.mcs = 16;
        let requests = [Request::new(&ue, grant, slot.into())];

        let mut unsent = &requests[..];
        while !unsent.is_empty() || queue.in_flight() > 0 {
            unsent = &unsent[queue.submit(unsent)?..];
            queue.poll(16, |done| match done.result {
                Ok(occasion) => {
                    let (own, sections) =
                        (occasion.codeword, done.mask.map_or(0, |mask| mask.sections().count()));
                    println!(
                        "slot {}: {} bits into {}, in {sections} sections",
                        occasion.slot, own.tbs, own.g
                    );
                }
                Err(refusal) => println!("grant {} is refused: {}", done.tag, refusal.meaning()),
            });
        }
    }
    control.join().expect("the control thread has panicked")
}
