// The power-on self-test. The firmware plays the host: it programs the core's registers, answers
// its DMA, and holds a digest of each mask and completion against the model's.

#include "firmware.h"
#include "generated/known_answers.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define QUEUE_REGISTER(offset) CORE_REGISTER(BLOCK_BYTES + (offset))
// Far more than any step takes.
#define PATIENCE_CYCLES 1000000
#define COMPLETION_ID 1

// Answers a read, if there is one, from the parts of memory that are not 0.
static void serve_read(void) {
  uint32_t request = DMA_READ_REQUEST;
  if (!REQUEST_VALID(request)) return;
  DMA_STROBES = STROBE_ARREADY;
  uint32_t place = REQUEST_ADDRESS(request) / 4, next = 0;
  for (uint32_t step = 1024; step > 0; step /= 2) {
    if (next + step <= COUNT(memory_places) && memory_places[next + step - 1] < place) next += step;
  }
  for (uint32_t beats = REQUEST_BEATS(request); beats > 0; beats--) {
    for (uint32_t part = 0; part < BEAT_PARTS; part++, place++) {
      DMA_READ_DATA = memory_places[next] == place ? memory_values[next++] : 0;
    }
    DMA_STROBES = STROBE_RVALID | (beats == 1 ? STROBE_LAST : 0) | (REQUEST_ID(request) ? STROBE_ID : 0);
  }
}

static bool load(const struct context *context) {
  CORE_REGISTER(REG_CONTEXT_ADDRESS_LOW) = context->address;
  CORE_REGISTER(REG_CONTEXT_COMMAND) = context->command;
  for (uint32_t start = cycles(); cycles() - start < PATIENCE_CYCLES; serve_read()) {
    uint32_t status = CORE_REGISTER(REG_CONTEXT_STATUS);
    if (!GET(CONTEXT_STATUS_BUSY, status)) return !GET(CONTEXT_STATUS_FAILED, status);
  }
  return false;
}

static bool answers_rightly(uint32_t grant) {
  uint32_t digest = 0, beats = 0, request = 0;
  // A header has fields that mean nothing in some results, so it is left out.
  bool is_header = true;
  QUEUE_REGISTER(REG_TAIL) = PUT(RING_COUNT_COUNT, grant + 1);
  for (uint32_t start = cycles(); cycles() - start < PATIENCE_CYCLES;) {
    if (beats == 0) {
      serve_read();
      request = DMA_WRITE_REQUEST;
      beats = REQUEST_VALID(request) ? REQUEST_BEATS(request) : 0;
      DMA_STROBES = beats > 0 ? STROBE_AWREADY : 0;
    } else if (DMA_WRITE_VALID) {
      for (uint32_t part = 0; part < BEAT_PARTS && !is_header; part++) {
        digest = (digest << DIGEST_ROTATION | digest >> (32 - DIGEST_ROTATION)) + DMA_WRITE_DATA(part);
      }
      is_header = false;
      DMA_STROBES = STROBE_WREADY;
      if (--beats > 0) continue;
      DMA_STROBES = STROBE_BVALID | (REQUEST_ID(request) ? STROBE_ID : 0);
      if (REQUEST_ID(request) == COMPLETION_ID) return digest == digests[grant];
    }
  }
  return false;
}

bool self_test(void) {
  for (uint32_t i = 0; i < COUNT(contexts); i++) {
    if (!load(&contexts[i])) return false;
  }
  QUEUE_REGISTER(REG_DESCRIPTORS_LOW) = DESCRIPTORS_ADDRESS;
  QUEUE_REGISTER(REG_CONTROL) = PUT(QUEUE_CONTROL_ENABLE, 1) | PUT(QUEUE_CONTROL_DESCRIPTORS_LOG2, RING_LOG2) |
                                PUT(QUEUE_CONTROL_COMPLETIONS_LOG2, RING_LOG2);
  for (uint32_t grant = 0; grant < COUNT(digests); grant++) {
    if (!answers_rightly(grant)) return false;
    MAILBOX->self_test_grants++;
  }
  return true;
}
