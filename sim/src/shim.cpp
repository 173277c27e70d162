// A C interface to the Verilated RTL. `rtl.rs` is its only caller.

#include <cstring>
#include <memory>

#include "Vnrgrid_card.h"
#include "pins.h"
#include "verilated_vcd_c.h"
#if VM_COVERAGE
#include "verilated_cov.h"
#endif

double sc_time_stamp() { return 0; }

namespace {

// Half of a 250 MHz cycle, in the model's unit of 1 ps.
constexpr uint64_t kHalfCycle = 2000;

struct Rtl {
  VerilatedContext context;
  std::unique_ptr<Vnrgrid_card> top;
  std::unique_ptr<VerilatedVcdC> waveform;

  void settle(bool clock) {
    top->clk_i = clock;
    top->eval();
    if (waveform) waveform->dump(context.time());
    context.timeInc(kHalfCycle);
  }
};

}  // namespace

extern "C" {

// Registers and RAMs start with random bits, as nothing may depend on them.
Rtl *nrgrid_rtl_new(int seed, int argc, const char **plusargs) {
  auto *rtl = new Rtl;
  Verilated::threadContextp(&rtl->context);
  rtl->context.commandArgs(argc, plusargs);
  rtl->context.threads(1);
  rtl->context.randReset(2);
  rtl->context.randSeed(seed);
  rtl->context.traceEverOn(true);
  rtl->top = std::make_unique<Vnrgrid_card>(&rtl->context);
  return rtl;
}

bool nrgrid_rtl_trace(Rtl *rtl, const char *path) {
  Verilated::threadContextp(&rtl->context);
  rtl->waveform = std::make_unique<VerilatedVcdC>();
  rtl->top->trace(rtl->waveform.get(), 99);
  rtl->waveform->open(path);
  return rtl->waveform->isOpen();
}

void nrgrid_rtl_tick(Rtl *rtl, Pins *pins) {
  Verilated::threadContextp(&rtl->context);
#define DRIVE(pin) std::memcpy(static_cast<void *>(&rtl->top->pin), pins->pin, sizeof pins->pin);
  INPUTS(DRIVE)
  rtl->settle(false);
  rtl->settle(true);
#define SAMPLE(pin) std::memcpy(pins->pin, &rtl->top->pin, sizeof pins->pin);
  OUTPUTS(SAMPLE)
}

void nrgrid_rtl_free(Rtl *rtl, [[maybe_unused]] const char *coverage_path) {
  Verilated::threadContextp(&rtl->context);
  rtl->top->final();
#if VM_COVERAGE
  if (coverage_path) rtl->context.coveragep()->write(coverage_path);
#endif
  delete rtl;
}
}
