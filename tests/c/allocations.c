// Allocations from C: each kind of reservation, refusals in a burst, the way back from a DCI, and FAPI.

#undef NDEBUG
#include <assert.h>
#include <nrgrid.h>
#include <stdio.h>
#include <string.h>

#include "message.h"

enum { WHOLE = 52 * 13 * 12 };

static nrgrid_direct *direct;
static nrgrid_slot *slot;
static nrgrid_fapi_cell *cell;

typedef struct {
  nrgrid_completion done;
  uint64_t rows[14][NRGRID_ROW_STRIDE];
  uint16_t order[275];
} result;

static void keep(void *context, const nrgrid_completion *done) {
  result *own = memset(context, 0, sizeof *own);
  own->done = *done;
  for (size_t l = 0; l < 14 && done->rows; l++) {
    memcpy(own->rows[l], done->rows + l * NRGRID_ROW_STRIDE, (done->rows_prbs * 12u + 63) / 64 * 8);
  }
  assert(done->refusal || nrgrid_mapping_order(done, own->order, 275) > 0);
}

static nrgrid_completion place(const nrgrid_allocation *allocation) {
  result own;
  assert(nrgrid_place(direct, slot, allocation, keep, &own) == 0 && own.done.tag == allocation->tag);
  return own.done;
}

static const nrgrid_allocation plain = {
    .tag = 9, .scs_khz = 15, .bwp_size = 52, .rb_count = 52, .symbols = 14,
    .dmrs = {.symbols = 1 << 3, .ports = 1, .cdm_groups = 2},
    .blocks = {{.tbs = 4224, .rate_x2048 = 616, .qm = 2, .layers = 1}}};

// TS 38.214 5.1.4. With 4 ports, the CRS has 4 REs of each RB in 6 symbols.
static void each_reservation_takes_its_res(void) {
  const struct {
    nrgrid_reservation own;
    uint32_t res;
  } kinds[] = {
      {{.kind = NRGRID_RESERVED_SSB, .first_crb = 10, .rbs = 21, .symbols = 0xf00}, 21 * 4 * 12},
      {{.kind = NRGRID_RESERVED_PATTERN, .first_crb = 50, .crbs = {7}, .symbols = 1}, 2 * 12},
      {{.kind = NRGRID_RESERVED_CORESET, .crbs = {0xfc0}, .symbols = 3}, 6 * 2 * 12},
      {{.kind = NRGRID_RESERVED_PDCCH, .crbs = {0xffffff}, .pdcch = {.duration = 2, .bundle_size = 6, .rows = 2, .shift = 1, .cce = 4, .aggregation_level = 4}}, 4 * 6 * 12},
      {{.kind = NRGRID_RESERVED_LTE_CRS, .lte = {.centre = 312, .rbs = 50, .ports = 4}}, 50 * 6 * 4},
      {{.kind = NRGRID_RESERVED_CSI_RS, .rbs = 52, .csi_rs = {.row = 3, .frequency_bits = 1, .symbols = {9}, .density = 1}}, 26 * 2},
  };
  for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
    nrgrid_reservation own = kinds[i].own;
    nrgrid_allocation unaware = plain;
    own.group = 31, unaware.ignores = 1u << 31;
    assert(nrgrid_slot_clear(slot) == 0 && nrgrid_slot_add(slot, &own) == 0);
    assert(place(&plain).data_res == WHOLE - kinds[i].res && place(&unaware).data_res == WHOLE);
  }
  nrgrid_reservation wrong = kinds[4].own;
  wrong.lte.ports = 3;
  assert(nrgrid_slot_add(slot, &wrong) == NRGRID_ERROR_ARGUMENT && strstr(nrgrid_last_error(), "`ports`"));
  assert(nrgrid_slot_add(slot, &(nrgrid_reservation){0}) == NRGRID_ERROR_ARGUMENT && strstr(nrgrid_last_error(), "`kind`"));
}

static void note_refusal(void *context, const nrgrid_completion *done) {
  ((uint8_t *)context)[done->tag] = done->refusal;
  assert((done->mask != NULL) == (!done->refusal && done->tag != 19));
}

static void a_bad_allocation_leaves_its_neighbours_answered(nrgrid_device *device) {
  nrgrid_queue *queue;
  nrgrid_allocation burst[21];
  for (size_t i = 0; i < 21; i++) burst[i] = plain, burst[i].tag = i;
  burst[1].scs_khz = 31, burst[2].rbs = 9, burst[3].rb_start = 1, burst[17].dmrs.ports = 3;
  // Without a card there is no inline port, and the completion is the same.
  burst[18].send_inline = burst[18].inline_rows = true;
  burst[19].omit_mask = true, burst[20].reserved[2] = 1;
  const uint8_t expected[20] = {[1] = NRGRID_REFUSAL_INVALID_BWP, NRGRID_REFUSAL_INVALID_RBS, NRGRID_REFUSAL_INVALID_RBS,
                                [17] = NRGRID_REFUSAL_INVALID_DMRS_PORTS};
  uint8_t refusals[20];
  memset(refusals, 0xff, sizeof refusals);
  assert(nrgrid_queue_open(device, &queue) == 0 && nrgrid_submit_allocations(queue, slot, burst, 21) == 20);
  assert(nrgrid_submit_allocations(queue, slot, &burst[20], 1) == NRGRID_ERROR_ARGUMENT);
  assert(nrgrid_submit_allocations(queue, NULL, burst, 1) == NRGRID_ERROR_ARGUMENT);
  while (nrgrid_in_flight(queue) > 0) assert(nrgrid_poll(queue, 8, note_refusal, refusals) >= 0);
  assert(memcmp(refusals, expected, sizeof expected) == 0);
  nrgrid_queue_close(queue);
}

static unsigned kinds_seen;

static void feed_back(void *context, uint8_t refusal, const nrgrid_allocation *allocation,
                      const nrgrid_reservation *reservations, size_t count) {
  assert((refusal != 0) == (allocation == NULL) && nrgrid_slot_clear(slot) == 0);
  for (size_t i = 0; i < count; i++) {
    assert(nrgrid_slot_add(slot, &reservations[i]) == 0);
    kinds_seen |= 1u << reservations[i].kind;
  }
  if (refusal) keep(context, &(nrgrid_completion){.refusal = refusal});
  else assert(nrgrid_place(direct, slot, allocation, keep, context) == 0);
}

static void a_dcis_allocation_gives_the_dcis_result(const nrgrid_ue *ue) {
  const uint8_t formats[] = {NRGRID_DCI_1_1, NRGRID_DCI_1_0, NRGRID_DCI_0_0};
  int answered = 0, refused = 0;
  for (uint16_t n = 0; n < 240; n++) {
    nrgrid_grant grant = {.ue = ue, .format = formats[n % 3], .sfn = n / 30, .slot = n / 3 % 10, .aggregation_level = 2};
    grant.blocks[0] = (nrgrid_block){.mcs = (uint8_t)(n % 31), .rv = (uint8_t)(n % 4)};
    grant.antenna_ports = n % 3 == 0 ? (uint8_t)(n % 11) : 0, grant.vrb_interleaved = n % 6 == 1;
    grant.uci_bits[0] = n % 3 == 2 ? n % 7 : 0;
    assert(nrgrid_set_rbs(&grant, n % 8, 40) == 0);
    result a, b;
    assert(nrgrid_resolve(direct, &grant, keep, &a) == 1 && nrgrid_allocations(&grant, feed_back, &b) == 1);
#define SAME(field) (memcmp(&a.field, &b.field, sizeof a.field) == 0)
    assert(SAME(rows) && SAME(order) && SAME(done.refusal) && SAME(done.warnings) && SAME(done.slot) && SAME(done.type_b));
    assert(SAME(done.dmrs_ports) && SAME(done.dmrs_identity) && SAME(done.uci.ack_res) && SAME(done.codewords[0].tbs));
    assert(SAME(done.coding[0].n_cb) && SAME(done.coding[0].k0) && SAME(done.coding[0].e_low) && SAME(done.coding[0].c_init));
    answered += !a.done.refusal, refused += a.done.refusal != 0;
  }
  const unsigned some = 1 << NRGRID_RESERVED_SSB | 1 << NRGRID_RESERVED_LTE_CRS | 1 << NRGRID_RESERVED_CSI_RS;
  assert(answered > 200 && refused > 0 && (kinds_seen & some) == some);
}

static void keep_pdu(void *context, const nrgrid_fapi_pdu *pdu) {
  nrgrid_fapi_pdu *first = context;
  assert(!pdu->fault || strstr(pdu->fault, "PDU 0: resourceAlloc is 5"));
  if (pdu->place == 0) *first = *pdu;
}

static void keep_downlink(void *context, const nrgrid_fapi_message *message) {
  assert(nrgrid_fapi_configure(cell, message) == 0);
  if (message->id == 0x80) *(nrgrid_fapi_message *)context = *message;
}

// The example's first PDSCH has 26 RBs, 8 of them under the SSB, and two CSI-RS of 1 and 4 REs.
static void fapi_is_read(uint8_t *bytes, size_t size) {
  nrgrid_fapi_message message;
  nrgrid_fapi_pdu pdu;
  assert(nrgrid_fapi_cell_new(&(nrgrid_fapi_options){.ssb_case = 'H'}, &cell) == NRGRID_ERROR_ARGUMENT);
  assert(nrgrid_fapi_cell_new(&(nrgrid_fapi_options){.ssb_case = 'C', .tbs_lbrm = 8000}, &cell) == 0);
  assert(nrgrid_fapi_messages(bytes, size - 1, keep_downlink, &message) == NRGRID_ERROR_MESSAGE);
  assert(strstr(nrgrid_last_error(), "truncated") && nrgrid_fapi_messages(bytes, size, keep_downlink, &message) == 3);
  assert(nrgrid_fapi_read(cell, &message, slot, keep_pdu, &pdu) == 2);
  assert(pdu.assumed == (1 << NRGRID_ASSUMED_NO_PATTERNS | 1 << NRGRID_ASSUMED_CSI_RS | 1 << NRGRID_ASSUMED_BASE_GRAPH));
  assert(strstr(nrgrid_assumption_text(NRGRID_ASSUMED_BASE_GRAPH), "base graph") && !*nrgrid_assumption_text(255));
  assert(place(&pdu.allocation).data_res == 26 * 139 - 8 * 48 && place(&pdu.allocation).coding[0].n_cb == 12000);

  nrgrid_fapi_references references = {.csi_rs_pdus = (uint16_t[]){1}, .csi_rs_count = 1, .group = 16};
  assert(nrgrid_fapi_refer(cell, &message, &references, slot, &pdu.allocation) == 0);
  assert(place(&pdu.allocation).data_res == 26 * 140);
  references.has_pdcch = true;
  assert(nrgrid_fapi_refer(cell, &message, &references, slot, &pdu.allocation) == NRGRID_ERROR_MESSAGE);

  bytes[message.body - bytes + 10 + 37] = 5;
  assert(nrgrid_fapi_read(cell, &message, NULL, keep_pdu, &pdu) == 2 && pdu.fault);
  assert(place(&pdu.allocation).refusal == NRGRID_REFUSAL_INVALID_RBS);
  nrgrid_fapi_cell_free(cell);
}

int main(int argc, char **argv) {
  assert(argc == 3);
  nrgrid_message rrc = message_in(fopen(argv[1], "rb"));
  nrgrid_device *device;
  nrgrid_ue *ue;
  assert(nrgrid_open(NULL, &device) == 0 && nrgrid_configure(device, &rrc, 1, NULL, &ue) == 0);
  assert(nrgrid_direct_open(device, &direct) == 0 && nrgrid_slot_new(&slot) == 0);

  each_reservation_takes_its_res();
  a_bad_allocation_leaves_its_neighbours_answered(device);
  a_dcis_allocation_gives_the_dcis_result(ue);
  nrgrid_message fapi = message_in(fopen(argv[2], "rb"));
  fapi_is_read((uint8_t *)fapi.bytes, fapi.size);

  nrgrid_slot_free(slot);
  nrgrid_direct_close(direct);
  nrgrid_ue_release(ue);
  nrgrid_close(device);
  return 0;
}
