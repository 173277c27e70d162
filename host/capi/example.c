// Resolves a full-band grant in each of four slots, and prints its numbers and sections.
//
//   cc example.c $(pkg-config --cflags --libs nrgrid) && ./a.out rrc.json

#include <nrgrid.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { kSlots = 4 };

static int32_t checked(int32_t status) {
  if (status >= 0) return status;
  fprintf(stderr, "error: %s\n", nrgrid_last_error());
  exit(1);
}

static void print(void *context, const nrgrid_completion *done) {
  FILE *out = (FILE *)context;
  if (done->refusal) {
    fprintf(out, "grant %d: %s\n", (int)done->tag, nrgrid_refusal_text(done->refusal));
    return;
  }
  nrgrid_section first;
  int32_t sections = checked(nrgrid_mask_sections(done, &first, 1));
  fprintf(out, "slot %u: TBS %u, %u data REs, %d sections from symbol %u, PRB %u\n", done->slot,
          done->codewords[0].tbs, done->data_res, sections, first.first_symbol, first.first_prb);
}

int main(int argc, char **argv) {
  static uint8_t bytes[1 << 20];
  FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
  if (!file) {
    fprintf(stderr, "usage: example RRC_FILE\n");
    return 2;
  }
  nrgrid_message message = {bytes, fread(bytes, 1, sizeof bytes, file)};
  fclose(file);

  nrgrid_device *device;
  nrgrid_ue *ue;
  nrgrid_queue *queue;
  checked(nrgrid_open(NULL, &device));
  checked(nrgrid_configure(device, &message, 1, NULL, &ue));
  checked(nrgrid_queue_open(device, &queue));

  nrgrid_grant grants[kSlots];
  memset(grants, 0, sizeof grants);
  for (uint16_t slot = 0; slot < kSlots; slot++) {
    nrgrid_grant *grant = &grants[slot];
    grant->ue = ue;
    grant->tag = grant->slot = slot;
    grant->format = NRGRID_DCI_1_1;
    grant->blocks[0].mcs = 9;
    grant->antenna_ports = 3;
    grant->aggregation_level = 4;
    checked(nrgrid_set_rbs(grant, 0, 52));
  }
  for (size_t sent = 0; sent < kSlots || checked(nrgrid_in_flight(queue)) > 0;) {
    sent += (size_t)checked(nrgrid_submit(queue, grants + sent, kSlots - sent));
    checked(nrgrid_poll(queue, 16, print, stdout));
  }

  nrgrid_queue_close(queue);
  nrgrid_ue_release(ue);
  nrgrid_close(device);
  return 0;
}
