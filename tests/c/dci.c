// DCI payloads from C.

#undef NDEBUG
#include <assert.h>
#include <nrgrid.h>
#include <stdio.h>
#include <string.h>

#include "message.h"

int main(int argc, char **argv) {
  assert(argc == 2);
  nrgrid_message message = message_in(fopen(argv[1], "rb"));
  nrgrid_device *device;
  nrgrid_ue *ue;
  nrgrid_dci_layout *layout;
  assert(nrgrid_open(NULL, &device) == 0 && nrgrid_configure(device, &message, 1, NULL, &ue) == 0);

  // 1, the RIV 103, MCS 16, NDI and RV 0, process 1, DAI 0, TPC 1, six zeros, antenna ports 3.
  const uint8_t sent[] = {0x86, 0x78, 0x01, 0x10, 0x0c, 0x00};
  const int32_t harq = nrgrid_dci_field("harq"), tpc = nrgrid_dci_field("tpc");
  nrgrid_grant grant = {.ue = ue, .slot = 1, .format = NRGRID_DCI_1_1};
  nrgrid_dci_fields fields;
  size_t first;
  assert(nrgrid_dci_field("nothing") == NRGRID_ERROR_ARGUMENT);
  assert(nrgrid_dci_layout_new(&grant, &layout) == 0 && nrgrid_dci_bits(layout) == 41);
  assert(nrgrid_dci_span(layout, harq, &first) == 4 && first == 20);
  assert(nrgrid_dci_unpack(layout, sent, 42, &grant, NULL) == NRGRID_ERROR_ARGUMENT);
  assert(strstr(nrgrid_last_error(), "42 bits, and DCI 1_1 has 41"));
  assert(nrgrid_dci_unpack(layout, sent, 41, &grant, &fields) == 0);
  assert(grant.fdra == 103 && grant.blocks[0].mcs == 16 && grant.antenna_ports == 3 && grant.slot == 1);
  assert(fields.values[harq] == 1 && fields.values[tpc] == 1);

  uint8_t packed[NRGRID_DCI_BYTES];
  assert(nrgrid_dci_pack(layout, &grant, &fields, packed) == 41 && !memcmp(packed, sent, sizeof sent));
  grant.blocks[0].mcs = 32;
  assert(nrgrid_dci_pack(layout, &grant, NULL, packed) == NRGRID_ERROR_ARGUMENT);
  nrgrid_dci_layout_free(layout);

  const uint8_t order[] = {0xff, 0xf0, 0, 0, 0};
  grant.format = NRGRID_DCI_1_0;
  assert(nrgrid_dci_layout_new(&grant, &layout) == 0);
  assert(nrgrid_dci_unpack(layout, order, 39, &grant, NULL) == NRGRID_NO_GRANT && grant.fdra == 103);
  nrgrid_dci_layout_free(layout);
  nrgrid_ue_release(ue);
  nrgrid_close(device);
  return 0;
}
