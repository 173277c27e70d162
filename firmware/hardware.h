// What the firmware reaches. hdl/rtl/card/nrgrid_management.sv decodes it.

#ifndef NRGRID_HARDWARE_H
#define NRGRID_HARDWARE_H

#include <stdint.h>

#include "generated/abi.h"
#include "mailbox.h"

#define WORDS_AT(address) ((volatile uint32_t *)(address))

// The core's registers, while CONTROL_TESTING is set.
#define CORE_REGISTER(offset) (WORDS_AT(0x10000)[(offset) / 4])
#define MAILBOX ((volatile struct mailbox *)0x20000)

#define QUEUE_WATCH(queue) (WORDS_AT(0x30000)[queue])
#define QUEUE_COUNT (WORDS_AT(0x30000)[14])
#define CORE_WATCH (WORDS_AT(0x30000)[15])

// The core's DMA, while CONTROL_TESTING is set. A beat has 16 parts, and read data is shifted in.
#define BEAT_PARTS 16u
#define DMA_WRITE_DATA(part) (WORDS_AT(0x40000)[part])
#define DMA_READ_DATA (*WORDS_AT(0x40000))
#define DMA_READ_REQUEST (WORDS_AT(0x50000)[0])
#define DMA_WRITE_REQUEST (WORDS_AT(0x50000)[1])
#define REQUEST_VALID(request) ((request) >> 31)
#define REQUEST_BEATS(request) (((request) >> 25 & 63) + 1)
#define REQUEST_ID(request) ((request) >> 24 & 1)
#define REQUEST_ADDRESS(request) ((request) & 0xffffff)
#define DMA_WRITE_VALID (*WORDS_AT(0x60000))
#define DMA_STROBES (*WORDS_AT(0x60000))
enum {
  STROBE_ARREADY = 1,
  STROBE_AWREADY = 2,
  STROBE_WREADY = 4,
  STROBE_RVALID = 8,
  STROBE_BVALID = 16,
  STROBE_LAST = 32,
  STROBE_ID = 64,
};

#define CONTROL (*WORDS_AT(0x70000))
enum { CONTROL_TESTING = 1, CONTROL_CORE_RESET = 2, CONTROL_MAILBOX_OPEN = 4 };

// The fields of generated/abi.h.
#define GET(field, value) ((value) >> field##_SHIFT & field##_MASK)
#define PUT(field, value) ((uint32_t)(value) << field##_SHIFT)

static inline uint32_t cycles(void) {
  uint32_t low;
  __asm__ volatile("rdcycle %0" : "=r"(low));
  return low;
}

static inline uint32_t kilocycles(void) {
  uint32_t high, low, again;
  do {
    __asm__ volatile("rdcycleh %0; rdcycle %1; rdcycleh %2" : "=r"(high), "=r"(low), "=r"(again));
  } while (high != again);
  return high << 22 | low >> 10;
}

#endif
