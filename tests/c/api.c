// The C API as a caller meets it: wrong arguments, full queues, and the shapes of a mask.

#undef NDEBUG
#include <assert.h>
#include <nrgrid.h>
#include <stdio.h>
#include <string.h>

#include "message.h"

// Programs that were built against a release rely on these.
_Static_assert(sizeof(nrgrid_grant) == 120 && sizeof(nrgrid_options) == 56 && sizeof(nrgrid_assumptions) == 44, "the ABI has changed");
_Static_assert(offsetof(nrgrid_completion, mask) == 136, "the ABI has changed");

static uint64_t next_tag;

// RBs 4 to 6 of slot 4 of the example. Symbol 2 is free, symbol 3 has DM-RS on the even subcarriers,
// and symbols 4, 7, 8 and 11 have four REs of LTE CRS in each RB.
static void check(void *context, const nrgrid_completion *done) {
  (void)context;
  assert(done->tag == next_tag++ && done->last);
  if (done->tag == 1) {
    assert(done->refusal == NRGRID_REFUSAL_INVALID_TDRA && strstr(nrgrid_refusal_text(done->refusal), "row"));
    assert(nrgrid_mask_indices(done, NULL, 0) == NRGRID_ERROR_ARGUMENT);
    return;
  }
  const int32_t data_res = 3 * (12 * 12 - 6 - 4 * 4);
  assert(done->data_res == (uint32_t)data_res && done->prbs[0] == 0x70 && done->codewords[0].g == 2 * done->data_res);
  uint32_t indices[38] = {0};
  assert(nrgrid_mask_indices(done, indices, 37) == data_res);
  assert(indices[0] == (2 << 16 | 48) && indices[36] == (3 << 16 | 49) && indices[37] == 0);
  nrgrid_section sections[2];
  assert(nrgrid_mask_sections(done, sections, 2) == 8);
  assert(sections[1].first_symbol == 3 && sections[1].first_prb == 4 && sections[1].prbs == 3 && sections[1].re_mask == 0x555);
}

int main(int argc, char **argv) {
  assert(argc == 2);
  nrgrid_message message = message_in(fopen(argv[1], "rb"));
  nrgrid_message garbage = {(const uint8_t *)"{ nonsense", 10};
  nrgrid_device *device;
  nrgrid_ue *ue;
  nrgrid_queue *queue;
  nrgrid_tracker *tracker;

  assert(nrgrid_open(NULL, NULL) == NRGRID_ERROR_ARGUMENT);
  assert(nrgrid_open(&(nrgrid_options){.engine = 9}, &device) == NRGRID_ERROR_ARGUMENT && !device);
  assert(nrgrid_open(NULL, &device) == 0);
  assert(nrgrid_configure(device, &garbage, 1, NULL, &ue) == NRGRID_ERROR_CONFIGURATION);
  assert(strstr(nrgrid_last_error(), "message 0"));
  assert(nrgrid_configure(device, &message, 1, &(nrgrid_assumptions){.release = 14}, &ue) == NRGRID_ERROR_ARGUMENT);
  assert(nrgrid_configure(device, &message, 1, NULL, &ue) == 0);
  assert(nrgrid_queue_open(device, &queue) == 0 && nrgrid_tracker_new(&tracker) == 0);
  assert(nrgrid_tracker_set(tracker, ue, 0, 0, 0, true, 5, true) == NRGRID_ERROR_CONFIGURATION);
  nrgrid_close(device);

  static nrgrid_grant grants[1000];
  assert(nrgrid_submit(queue, grants, 1) == NRGRID_ERROR_ARGUMENT && strstr(nrgrid_last_error(), "ue is null"));
  for (size_t i = 0; i < 1000; i++) {
    grants[i] = (nrgrid_grant){.ue = ue, .tracker = tracker, .tag = i, .slot = 4, .format = NRGRID_DCI_1_1, .tdra = i == 1};
    assert(nrgrid_set_rbs(&grants[i], 4, 3) == 0);
  }
  assert(nrgrid_set_rbs(grants, 50, 3) == NRGRID_ERROR_ARGUMENT);
  grants[20].format = 200;
  assert(nrgrid_submit(queue, grants, 1000) == 20);
  assert(nrgrid_submit(queue, grants + 20, 980) == NRGRID_ERROR_ARGUMENT);
  grants[20].format = NRGRID_DCI_1_1;
  assert(nrgrid_submit(queue, grants + 20, 980) == 236 && nrgrid_submit(queue, grants + 256, 1) == 0);

  nrgrid_ue_release(ue);
  assert(nrgrid_poll(queue, 1, NULL, NULL) == NRGRID_ERROR_ARGUMENT);
  assert(nrgrid_wait(queue, 10) == 1 && nrgrid_poll(queue, 1000, check, NULL) == 256 && nrgrid_in_flight(queue) == 0);
  nrgrid_tracker_free(tracker);
  nrgrid_queue_close(queue);
  nrgrid_queue_close(NULL);
  return 0;
}
