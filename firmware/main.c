// Tests the core, hands it to the host, and then watches it and serves the mailbox.

#include <stddef.h>

#include "firmware.h"

// 1 ms at 250 MHz.
#define DEFAULT_HANG_CYCLES 250000

void log_event(uint32_t code, uint32_t detail) {
  volatile struct mailbox_event *entry = &MAILBOX->log[MAILBOX->events % MAILBOX_LOG_ENTRIES];
  entry->time = kilocycles();
  entry->code = code;
  entry->detail = detail;
  MAILBOX->events++;
}

static void zero_mailbox_from(size_t offset) {
  for (; offset < sizeof(struct mailbox); offset += 4) WORDS_AT(MAILBOX)[offset / 4] = 0;
}

static void serve_mailbox(void) {
  uint32_t request = MAILBOX->request;
  if (request == MAILBOX->served) return;
  uint32_t command = MAILBOX->command;
  if (command == COMMAND_CLEAR) {
    zero_mailbox_from(offsetof(struct mailbox, hangs));
  } else if (command == COMMAND_SET_HANG_CYCLES) {
    MAILBOX->hang_cycles = MAILBOX->argument;
  } else {
    log_event(EVENT_UNKNOWN_COMMAND, command);
  }
  MAILBOX->served = request;
}

int main(void) {
  zero_mailbox_from(0);
  MAILBOX->version = MAILBOX_VERSION;
  MAILBOX->hang_cycles = DEFAULT_HANG_CYCLES;
  CONTROL = CONTROL_MAILBOX_OPEN | CONTROL_TESTING;

  bool passed = self_test();
  // A core that has failed stays in reset, and out of the host's reach.
  CONTROL = CONTROL_MAILBOX_OPEN | CONTROL_TESTING | CONTROL_CORE_RESET;
  if (passed) {
    CONTROL = CONTROL_MAILBOX_OPEN;
  } else {
    log_event(EVENT_SELF_TEST_FAILED, MAILBOX->self_test_grants);
  }
  MAILBOX->self_test = passed ? SELF_TEST_PASSED : SELF_TEST_FAILED;

  for (;;) {
    if (passed) watch();
    serve_mailbox();
    MAILBOX->heartbeat++;
  }
}
