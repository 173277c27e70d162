// The firmware's parts.

#ifndef NRGRID_FIRMWARE_H
#define NRGRID_FIRMWARE_H

#include <stdbool.h>

#include "hardware.h"

// Runs the known-answer grants through the core, and counts the right answers in the mailbox.
bool self_test(void);
// Looks at every queue once.
void watch(void);
void log_event(uint32_t code, uint32_t detail);

#endif
