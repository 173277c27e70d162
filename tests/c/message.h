// What the tests read their input with.

#include <assert.h>
#include <nrgrid.h>
#include <stdio.h>

// All of a file. It lasts until the next call.
static nrgrid_message message_in(FILE *file) {
  static uint8_t bytes[1 << 20];
  assert(file);
  return (nrgrid_message){bytes, fread(bytes, 1, sizeof bytes, file)};
}
