// The RAM keeps its contents through a reset, so the zeroed data is cleared here.

    .section .start, "ax"
    .globl start
start:
    la sp, stack_top
    la a0, zeroed_start
    la a1, zeroed_end
1:  bgeu a0, a1, 2f
    sw zero, 0(a0)
    addi a0, a0, 4
    j 1b
2:  j main
