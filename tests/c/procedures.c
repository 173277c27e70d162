// MAC CEs, beams, CSI triggers, power and the checker from C. The UE is that of
// tests/tests/conformance/{beams,csi}.rs, and the values are those of their tests.

#undef NDEBUG
#include <assert.h>
#include <nrgrid.h>
#include <stdio.h>
#include <string.h>

#define SSS_DBM (15)

static nrgrid_triggered items[8];
static nrgrid_finding last;
static char text[400];

static void keep_item(void *count, const nrgrid_triggered *item) { items[(*(size_t *)count)++] = *item; }

static void keep_finding(void *rule, const nrgrid_finding *finding) {
  if (finding->rule == *(uint8_t *)rule) {
    last = *finding;
    snprintf(text, sizeof text, "%s [%s]", finding->message, finding->clause);
  }
}

static int32_t record(nrgrid_tracker *tracker, const nrgrid_ue *ue, uint8_t kind, size_t count, const uint8_t *values) {
  return nrgrid_tracker_record(tracker, ue, &(nrgrid_mac_ce){.kind = kind, .values = values, .count = count});
}

static nrgrid_ue *configure(const nrgrid_device *device, const char *rrc, nrgrid_assumptions assumed) {
  nrgrid_ue *ue;
  assert(nrgrid_configure(device, &(nrgrid_message){(const uint8_t *)rrc, strlen(rrc)}, 1, &assumed, &ue) == 0);
  return ue;
}

static void beams(nrgrid_grant pdsch, const nrgrid_ue *slow) {
  nrgrid_beam beam;
  pdsch.tci = 1;
  assert(nrgrid_beam_of(&pdsch, &beam) == 0 && beam.rule == NRGRID_BEAM_INDICATED && beam.tci_state == 3);
  assert(beam.source_count == 2 && beam.sources[1].kind == 3 && !beam.sources[1].is_ssb && beam.sources[1].id == 2);
  assert(beam.coreset == NRGRID_NONE && beam.sources[0].cell == NRGRID_NONE);
  nrgrid_part part;
  pdsch.harq = 5;
  assert(nrgrid_parts_of(&pdsch, &part, 1) == 1 && part.harq == 5 && part.beam.tci_state == 3);
  pdsch.tci = 2;
  assert(nrgrid_beam_of(&pdsch, &beam) == NRGRID_ERROR_CONFIGURATION && strstr(nrgrid_last_error(), "tci is 2"));
  pdsch.ue = slow;
  assert(nrgrid_beam_of(&pdsch, &beam) == 0 && beam.rule == NRGRID_BEAM_DEFAULT_CORESET && beam.tci_state == 2);
  assert(nrgrid_beam_of(&pdsch, NULL) == NRGRID_ERROR_ARGUMENT);
  pdsch.format = NRGRID_DCI_0_1;
  assert(nrgrid_beam_of(&pdsch, &beam) == NRGRID_ERROR_ARGUMENT);
}

static void triggers(nrgrid_grant pdsch, const nrgrid_ue *slow) {
  nrgrid_grant request = {.ue = pdsch.ue, .tracker = pdsch.tracker, .slot = 5, .format = NRGRID_DCI_0_1};
  size_t count = 0;
  assert(nrgrid_csi_trigger(&request, NULL, 0, keep_item, &count) == 0);
  request.csi_request = 1;
  assert(nrgrid_csi_trigger(&request, NULL, 0, keep_item, &count) == 3 && count == 3);
  assert(items[1].kind == NRGRID_TRIGGERED_REPORT && items[1].state == 1 && items[1].id == 1);
  assert(items[2].kind == NRGRID_TRIGGERED_CSI_RS && items[2].resource == 9 && items[2].slot == 7);
  assert(items[2].symbol == 13 && items[2].beam.tci_state == 3);
  request.ue = slow;
  pdsch.slot = 7;
  assert(nrgrid_csi_trigger(&request, &pdsch, 1, keep_item, &count) == 3);
  assert(items[5].beam.rule == NRGRID_BEAM_OTHER_SIGNAL && items[5].beam.tci_state == 1);
  request.tracker = NULL;
  assert(nrgrid_csi_trigger(&request, NULL, 0, keep_item, &count) == NRGRID_ERROR_CONFIGURATION);
}

static void checks(nrgrid_grant pdsch) {
  nrgrid_checker *checker;
  uint8_t rule = NRGRID_RULE_HARQ_BUSY;
  assert(nrgrid_checker_new(&checker) == 0);
  pdsch.tag = 7, pdsch.harq = 3, pdsch.has_k1 = true, pdsch.k1 = 4;
  assert(nrgrid_check_grant(checker, &pdsch, keep_finding, &rule) == 0);
  pdsch.tag = 8, pdsch.slot++;
  assert(nrgrid_check_grant(checker, &pdsch, keep_finding, &rule) == 1 && last.is_error);
  assert(last.tag_count == 2 && last.tags[0] == 7 && last.tags[1] == 8);
  assert(!strcmp(text, "HARQ process 3 gets a PDSCH before the slot of its HARQ-ACK [TS 38.214 5.1]"));
  assert(nrgrid_check_grant(checker, &pdsch, NULL, NULL) == NRGRID_ERROR_ARGUMENT);
  nrgrid_checker_free(checker);
}

// With the states in dl-OrJointTCI-StateList and no beamAppTime, one holds from the slot after its HARQ-ACK.
static void unified(const nrgrid_device *device, const char *rrc) {
  static char changed[1 << 17];
  const char *list = strstr(rrc, "\"tci-StatesToAddModList\""), *start = strchr(list, '['), *end = strchr(start, ']');
  snprintf(changed, sizeof changed,
           "%.*s\"dl-OrJointTCI-StateList-r17\":{\"explicitlist\":{\"dl-OrJointTCI-StateToAddModList-r17\":%.*s]}}%s",
           (int)(list - rrc), rrc, (int)(end - start), start, end + 1);
  nrgrid_ue *ue = configure(device, changed, (nrgrid_assumptions){0});
  nrgrid_grant pdsch = {.ue = ue, .slot = 5, .format = NRGRID_DCI_1_1, .tci = 2, .has_k1 = true, .k1 = 1};
  nrgrid_beam beam;
  assert(nrgrid_acknowledge(&pdsch) == NRGRID_ERROR_ARGUMENT && nrgrid_tracker_new(&pdsch.tracker) == 0);
  assert(record(pdsch.tracker, ue, NRGRID_MAC_CE_UNIFIED_TCI, 3, (uint8_t[]){1, NRGRID_NONE, 3}) == 0);
  assert(nrgrid_acknowledge(&pdsch) == 0);
  pdsch.slot = 6;
  assert(nrgrid_beam_of(&pdsch, &beam) == 0 && beam.tci_state == NRGRID_NONE);
  pdsch.slot = 7;
  assert(nrgrid_beam_of(&pdsch, &beam) == 0 && beam.tci_state == 3);
  nrgrid_mac_ce dci = {.kind = NRGRID_MAC_CE_TCI_INDICATION, .slot = 7, .values = (uint8_t[]){0, 13}, .count = 2};
  pdsch.slot = 8;
  assert(nrgrid_tracker_record(pdsch.tracker, ue, &dci) == 0 && nrgrid_beam_of(&pdsch, &beam) == 0 && beam.tci_state == 1);
  nrgrid_tracker_free(pdsch.tracker);
  nrgrid_ue_release(ue);
}

int main(int argc, char **argv) {
  static char rrc[1 << 16];
  assert(argc == 2 && fread(rrc, 1, sizeof rrc - 1, fopen(argv[1], "rb")) > 0);
  nrgrid_device *device;
  nrgrid_tracker *tracker;
  assert(nrgrid_version() >= NRGRID_API_VERSION && nrgrid_open(NULL, &device) == 0 && nrgrid_tracker_new(&tracker) == 0);
  nrgrid_ue *ue = configure(device, rrc, (nrgrid_assumptions){0});
  nrgrid_ue *slow_pdsch = configure(device, rrc, (nrgrid_assumptions){.qcl_symbols = 14});
  nrgrid_ue *slow_csi_rs = configure(device, rrc, (nrgrid_assumptions){.beam_switch_symbols = 48});

  assert(record(tracker, ue, NRGRID_MAC_CE_PDSCH_TCI, 2, (uint8_t[]){3, 1}) == 0);
  assert(record(tracker, ue, NRGRID_MAC_CE_PDCCH_TCI, 2, (uint8_t[]){1, 2}) == 0);
  assert(record(tracker, ue, NRGRID_MAC_CE_TRIGGER_STATES, 1, (uint8_t[]){1}) == 0);
  assert(record(tracker, ue, NRGRID_MAC_CE_PDCCH_TCI, 1, (uint8_t[]){1}) == NRGRID_ERROR_ARGUMENT);
  assert(record(tracker, ue, NRGRID_MAC_CE_K_OFFSET, 1, (uint8_t[]){1}) == NRGRID_ERROR_CONFIGURATION);
  assert(strstr(nrgrid_last_error(), "cellSpecificKoffset"));

  nrgrid_grant pdsch = {.ue = ue, .tracker = tracker, .slot = 5, .format = NRGRID_DCI_1_1};
  assert(nrgrid_set_rbs(&pdsch, 0, 4) == 0);
  beams(pdsch, slow_pdsch);
  triggers(pdsch, slow_csi_rs);
  checks(pdsch);
  unified(device, rrc);

  // Resource 9 is 3 dB below the SSS, and its PDSCH 2 dB below that.
  nrgrid_power power;
  assert(nrgrid_power_of(ue, NRGRID_NONE, &power) == 0 && power.csi_rs_dbm == NRGRID_UNKNOWN_DBM);
  assert(nrgrid_power_of(ue, 9, &power) == 0 && power.sss_dbm == SSS_DBM && power.csi_rs_dbm == SSS_DBM - 3);
  assert(power.pdsch_dbm == SSS_DBM - 5 && power.pdcch_dbm == SSS_DBM - 3);
  assert(nrgrid_power_of(ue, 8, &power) == NRGRID_ERROR_ARGUMENT);

  // A DM-RS cannot follow an SSB, which state 0 has.
  uint8_t rule = NRGRID_RULE_QCL_TYPE;
  assert(nrgrid_check_ue(ue, keep_finding, &rule) == 0);
  *strchr(strstr(rrc, "tci-StatesPDCCH-ToAddList"), '1') = '0';
  nrgrid_ue *faulty = configure(device, rrc, (nrgrid_assumptions){0});
  assert(nrgrid_check_ue(faulty, keep_finding, &rule) == 1 && last.is_error && last.tag_count == 0);
  assert(strstr(text, "CORESET 1 may not have TCI state 0"));

  nrgrid_ue *all[] = {ue, slow_pdsch, slow_csi_rs, faulty};
  for (size_t i = 0; i < 4; i++) nrgrid_ue_release(all[i]);
  nrgrid_tracker_free(tracker);
  nrgrid_close(device);
  return 0;
}
