// The watchdog and the health counters. It only reads wires, so no grant waits for it.

#include "firmware.h"

// No count of the core grows this much between two looks, so it has been zeroed by a reset.
#define IMPLAUSIBLE_GROWTH 0x4000

static struct {
  uint32_t seen;
  uint32_t progress_cycle;
} queues[MAILBOX_QUEUES];
static uint32_t core_seen;

static uint32_t growth(uint32_t before, uint32_t now) {
  uint32_t difference = (now - before) & 0xffff;
  return difference < IMPLAUSIBLE_GROWTH ? difference : now;
}

static void watch_queue(uint32_t queue) {
  uint32_t now = QUEUE_WATCH(queue), before = queues[queue].seen, bit = 1u << queue;
  uint32_t completed = growth(GET(QUEUE_WATCH_RETIRED, before), GET(QUEUE_WATCH_RETIRED, now));
  queues[queue].seen = now;
  MAILBOX->completed[queue] += completed;
  if (GET(QUEUE_WATCH_COMPLETION_LOST, now & ~before)) log_event(EVENT_COMPLETION_LOST, queue);

  if (completed > 0 || !GET(QUEUE_WATCH_ENABLED, now) || !GET(QUEUE_WATCH_WAITING, now)) {
    queues[queue].progress_cycle = cycles();
    MAILBOX->hung_queues &= ~bit;
  } else if (cycles() - queues[queue].progress_cycle > MAILBOX->hang_cycles && !(MAILBOX->hung_queues & bit)) {
    MAILBOX->hung_queues |= bit;
    MAILBOX->hangs++;
    log_event(EVENT_HANG, queue);
  }
}

void watch(void) {
  for (uint32_t queue = 0; queue < QUEUE_COUNT; queue++) watch_queue(queue);

  uint32_t now = CORE_WATCH, raised = now & ~core_seen;
  uint32_t errors = growth(GET(CORE_WATCH_BUS_ERRORS, core_seen), GET(CORE_WATCH_BUS_ERRORS, now));
  core_seen = now;
  if (errors > 0) {
    MAILBOX->bus_errors += errors;
    log_event(EVENT_BUS_ERROR, errors);
  }
  if (GET(CORE_WATCH_INLINE_STALLED, raised)) {
    MAILBOX->inline_stalls++;
    log_event(EVENT_INLINE_STALLED, 0);
  }
  if (GET(CORE_WATCH_LOAD_FAILED, raised)) log_event(EVENT_LOAD_FAILED, 0);
}
