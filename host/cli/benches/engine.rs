//! The `cpu` engine on the workloads of `tests/cases/bench`, beside a plain copy of their masks.

use criterion::{Criterion, Throughput};
use nrgrid::{Device, Engine};
use nrgrid_cli::Workload;
use std::hint::black_box;
use std::path::Path;

const GRANTS: usize = 1024;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let device = Device::open(Engine::Cpu).unwrap();
    for name in ["wide", "split", "dss", "maximum"] {
        let folder =
            Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/cases/bench").join(name);
        let (config, grants) = Workload::read(&folder).unwrap();
        let (mut group, mut queue) = (criterion.benchmark_group(name), device.queue().unwrap());
        for (cells, ues) in [(1, 1), (1, 16), (16, 10_000)] {
            let workload = Workload::new(&device, &config, &grants, (cells, ues)).unwrap();
            let requests = workload.requests(GRANTS);
            group.throughput(Throughput::Elements(requests.len() as u64));
            group.bench_function(format!("{cells} cells, {ues} UEs"), |timer| {
                timer.iter(|| Workload::drive(&mut queue, &requests, false).unwrap())
            });
        }

        let (workload, mut mask) =
            (Workload::new(&device, &config, &grants, (1, 1)).unwrap(), Vec::new());
        queue.submit(&workload.requests(1)[..1]).unwrap();
        queue.poll(1, |completion| mask = completion.mask.unwrap().words().1.to_vec());
        let mut copy = mask.clone();
        group.throughput(Throughput::Elements(1));
        group.bench_function("copy", |timer| {
            timer.iter(|| black_box(&mut copy).copy_from_slice(black_box(&mask)))
        });
    }
    criterion.final_summary();
}
