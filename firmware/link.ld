MEMORY { ram : ORIGIN = 0, LENGTH = 16K }
ENTRY(start)

SECTIONS {
  .text : { *(.start) *(.text* .rodata* .srodata*) . = ALIGN(4); } > ram
  .data : { *(.data* .sdata*) } > ram
  .bss (NOLOAD) : { zeroed_start = .; *(.bss* .sbss*) . = ALIGN(4); zeroed_end = .; } > ram
  .stack (NOLOAD) : { . = ALIGN(16) + 512; stack_top = .; } > ram
}

ASSERT(SIZEOF(.data) == 0, "a reset would not restore initialised data")
