/* The board: Arm's MPS2 with a Cortex-M4F (AN386), as QEMU emulates it. Replace board.c to run on another. */
#ifndef BOARD_H
#define BOARD_H

#include <stdbool.h>
#include <stdint.h>

/* With `-icount shift=3` an instruction takes 8 ns, and the timers count at 25 MHz. */
enum { INSTRUCTIONS_A_COUNT = 5, INSTRUCTIONS_A_TICK = 125000 };

/* Starts the 1 kHz tick and the clock. */
void board_start(void);
/* Ticks so far. */
uint32_t board_ticks(void);
/* Sleeps until a tick later than `tick`. */
void board_wait_after(uint32_t tick);
/* The time until the next tick, in instructions. */
uint32_t board_slack(void);
/* Instructions so far, modulo 2^32. */
uint32_t board_clock(void);
/* The deepest that the stack has been, in bytes. */
uint32_t board_stack_used(void);
/* The flash that libnest.a takes, in bytes. */
uint32_t board_library_flash(void);

void board_print(const char *text);
void board_print_number(uint64_t number);
_Noreturn void board_exit(bool success);

#endif
