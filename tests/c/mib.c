// The MIB's values, given beside a SIB1.

#undef NDEBUG
#include <assert.h>
#include <nrgrid.h>
#include <stdio.h>

#include "message.h"

static void keep(void *context, const nrgrid_completion *done) { *(nrgrid_completion *)context = *done; }

// The first RB of SIB1's PDSCH.
static nrgrid_completion sib1(nrgrid_device *device, const nrgrid_message *message, const nrgrid_assumptions *mib) {
  nrgrid_ue *ue;
  nrgrid_direct *direct;
  nrgrid_completion done;
  assert(nrgrid_configure(device, message, 1, mib, &ue) == 0 && nrgrid_direct_open(device, &direct) == 0);
  nrgrid_grant grant = {.ue = ue, .slot = 2, .format = NRGRID_DCI_1_0, .rnti_type = NRGRID_RNTI_SI};
  assert(nrgrid_resolve(direct, &grant, keep, &done) == 1);
  nrgrid_direct_close(direct);
  nrgrid_ue_release(ue);
  return done;
}

int main(void) {
  nrgrid_message message = message_in(stdin);
  nrgrid_device *device;
  nrgrid_ue *ue;
  assert(nrgrid_open(NULL, &device) == 0);
  assert(sib1(device, &message, NULL).refusal == NRGRID_REFUSAL_CONFIGURATION);

  nrgrid_assumptions mib = {.k_ssb = 6, .has_k_ssb = true, .coreset_zero = 12, .has_coreset_zero = true,
                            .has_search_space_zero = true, .dmrs_type_a_position = 3};
  nrgrid_completion done = sib1(device, &message, &mib);
  assert(!done.refusal && done.prbs[0] << done.first_crb == 1 << 2 && done.dmrs_symbols == (1 << 3 | 1 << 7 | 1 << 11));
  mib.k_ssb = 24;
  assert(nrgrid_configure(device, &message, 1, &mib, &ue) == NRGRID_ERROR_ARGUMENT);
  nrgrid_close(device);
  return 0;
}
