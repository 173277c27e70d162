// The mailbox: memory that the firmware and the host share, in the last block of BAR 0. The host's
// bindings are generated from this file. Every field is one 32-bit register.

#ifndef NRGRID_MAILBOX_H
#define NRGRID_MAILBOX_H

#define MAILBOX_MAGIC 0x4e524d42
// Grows when fields are added at the end.
#define MAILBOX_VERSION 1
#define MAILBOX_QUEUES 14
#define MAILBOX_LOG_ENTRIES 16

#define SELF_TEST_RUNNING 0
#define SELF_TEST_PASSED 1
#define SELF_TEST_FAILED 2

// Empties the log, and zeroes every counter.
#define COMMAND_CLEAR 1
// Sets the cycles without progress after which a queue counts as hung, to the argument.
#define COMMAND_SET_HANG_CYCLES 2

// The detail is the known-answer grant's number.
#define EVENT_SELF_TEST_FAILED 1
// The detail is the queue's number.
#define EVENT_HANG 2
#define EVENT_COMPLETION_LOST 3
// The detail is the number of new errors.
#define EVENT_BUS_ERROR 4
#define EVENT_INLINE_STALLED 5
#define EVENT_LOAD_FAILED 6
// The detail is the command.
#define EVENT_UNKNOWN_COMMAND 7

typedef unsigned int mailbox_word;

struct mailbox_event {
  // Units of 1024 clock cycles since power-on.
  mailbox_word time;
  mailbox_word code;
  mailbox_word detail;
};

struct mailbox {
  // The host writes `command` and `argument`, and then changes `request`. The firmware copies
  // `request` to `served` when it is done. These three are all that the host can write.
  mailbox_word request;
  mailbox_word command;
  mailbox_word argument;
  mailbox_word served;

  // The hardware answers for this one, so it is there before the firmware runs.
  mailbox_word magic;
  mailbox_word version;
  mailbox_word self_test;
  mailbox_word self_test_grants;
  // Grows while the firmware runs.
  mailbox_word heartbeat;
  mailbox_word hang_cycles;

  // A bit for each queue that is hung now.
  mailbox_word hung_queues;
  mailbox_word hangs;
  mailbox_word bus_errors;
  mailbox_word inline_stalls;
  mailbox_word completed[MAILBOX_QUEUES];

  // Event n is in entry n modulo the log's length.
  mailbox_word events;
  struct mailbox_event log[MAILBOX_LOG_ENTRIES];
};

#endif
