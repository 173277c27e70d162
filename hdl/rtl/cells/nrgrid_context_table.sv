// One section of every context: a RAM that picks its words off the loader's bus. An entry comes
// `TableLatency` cycles after its index. An index or id that is out of range gives some other
// entry.

module nrgrid_context_table
  import nrgrid_abi_pkg::*;
  import nrgrid_pkg::*;
#(
    parameter capacity_t Capacity = DefaultCapacity,
    parameter section_t Section = CellHeader,
    parameter type entry_t = cell_header_t
) (
    input logic clk_i,
    input context_write_t load_i,
    input context_ids_t ids_i,
    input logic [14:0] index_i,
    output entry_t entry_o
);

  localparam int unsigned PerWord = WordBits / $bits(entry_t);
  localparam int unsigned Words = (Section.entries + PerWord - 1) / PerWord;
  localparam int unsigned Ids = Section.is_profile ? 32'(Capacity.profiles) : 32'(Capacity.cells);
  localparam int unsigned AddressBits = $clog2(Words * Ids);

  if (!$onehot(PerWord)) begin : gen_bad_entry
    $error("a word has to hold a power of two of entries, as the index is not divided");
  end

  function automatic logic [AddressBits-1:0] address(int unsigned word, logic [11:0] id);
    return AddressBits'((word < Words ? word : 0) * Ids + 32'(id) % Ids);
  endfunction

  word_t memory[Words*Ids];
  logic [AddressBits-1:0] read_address;
  logic [1:0][7:0] place_q;
  // The RAM's latch and its output register.
  entry_t [PerWord-1:0] read_q, word_q;
  logic [6:0] own_word;

  // A word below the section wraps to one far above it.
  assign own_word = load_i.word - 7'(Section.first_word);
  assign read_address = address(
      32'(index_i) / PerWord, Section.is_profile ? ids_i.profile_id : 12'(ids_i.cell_id)
  );

  always_ff @(posedge clk_i) begin
    if (load_i.valid && load_i.is_profile == Section.is_profile && own_word < 7'(Words)) begin
      memory[address(32'(own_word), load_i.id)] <= load_i.data;
    end
    place_q <= {place_q[0], 8'(32'(index_i) % PerWord)};
    read_q  <= memory[read_address];
    word_q  <= read_q;
    entry_o <= word_q[place_q[1]];
  end

endmodule
