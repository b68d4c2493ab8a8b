#include "board.h"

#include <string.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define SYSTICK_CONTROL REGISTER(0xE000E010)
#define SYSTICK_RELOAD REGISTER(0xE000E014)
#define SYSTICK_VALUE REGISTER(0xE000E018)
#define COPROCESSOR_ACCESS REGISTER(0xE000ED88)
#define TIMER_CONTROL REGISTER(0x40000000)
#define TIMER_VALUE REGISTER(0x40000004)
#define TIMER_RELOAD REGISTER(0x40000008)

enum { SEMIHOSTING_PRINT = 0x04, SEMIHOSTING_EXIT = 0x18, EXIT_NORMALLY = 0x20026, EXIT_ON_ERROR = 0x20023 };
static const uint32_t UNTOUCHED = 0xC5AC5AC5;

/* From board.ld. */
extern uint32_t stack_bottom[], stack_top[];
extern char data_image[], data_start[], data_end[], bss_start[], bss_end[], library_start[], library_end[];

int main(void);
void on_reset(void);

static volatile uint32_t ticks;

static void semihost(uint32_t operation, uintptr_t argument) {
    register uint32_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

void board_print(const char *text) { semihost(SEMIHOSTING_PRINT, (uintptr_t)text); }

void board_print_number(uint64_t number) {
    char digits[21] = {0}, *first = &digits[20];
    do *--first = (char)('0' + number % 10);
    while (number /= 10);
    board_print(first);
}

_Noreturn void board_exit(bool success) {
    for (;;) semihost(SEMIHOSTING_EXIT, success ? EXIT_NORMALLY : EXIT_ON_ERROR);
}

uint32_t board_ticks(void) { return ticks; }

void board_wait_after(uint32_t tick) {
    /* With interrupts masked, a tick between the test and the sleep still ends the sleep. */
    __asm__ volatile("cpsid i" ::: "memory");
    if (ticks == tick) __asm__ volatile("wfi");
    __asm__ volatile("cpsie i\n isb" ::: "memory");
}

uint32_t board_slack(void) { return SYSTICK_VALUE * INSTRUCTIONS_A_COUNT; }

uint32_t board_clock(void) { return ~TIMER_VALUE * INSTRUCTIONS_A_COUNT; }

uint32_t board_stack_used(void) {
    const uint32_t *word = stack_bottom;
    while (*word == UNTOUCHED) word++;
    return (uint32_t)((uintptr_t)stack_top - (uintptr_t)word);
}

uint32_t board_library_flash(void) { return (uint32_t)((uintptr_t)library_end - (uintptr_t)library_start); }

/* Every figure depends on the clock, so it is checked against a loop of known length. */
static void check_clock(void) {
    uint32_t turns = 10000;
    const uint32_t start = board_clock();
    __asm__ volatile("1: subs %0, #1\n bne 1b" : "+r"(turns)::"cc");
    const uint32_t measured = board_clock() - start;
    if (measured < 20000 || measured > 20030) {
        board_print("error: the clock does not count instructions; run QEMU with -icount shift=3\n");
        board_exit(false);
    }
}

void board_start(void) {
    TIMER_RELOAD = TIMER_VALUE = UINT32_MAX;
    TIMER_CONTROL = 1;
    check_clock();
    SYSTICK_RELOAD = INSTRUCTIONS_A_TICK / INSTRUCTIONS_A_COUNT - 1;
    SYSTICK_VALUE = 0;
    SYSTICK_CONTROL = 7; /* On, with its interrupt, from the core clock. */
}

void on_reset(void) {
    COPROCESSOR_ACCESS |= 0xFu << 20; /* The FPU. */
    __asm__ volatile("dsb\n isb" ::: "memory");
    memcpy(data_start, data_image, (uintptr_t)data_end - (uintptr_t)data_start);
    memset(bss_start, 0, (uintptr_t)bss_end - (uintptr_t)bss_start);
    uint32_t *in_use;
    __asm__ volatile("mov %0, sp" : "=r"(in_use));
    for (volatile uint32_t *word = stack_bottom; word < in_use; word++) *word = UNTOUCHED;
    board_exit(main() == 0);
}

static void on_tick(void) { ticks++; }

static void on_fault(void) {
    board_print("error: processor fault\n");
    board_exit(false);
}

__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[15])(void);
} vectors = {stack_top, {on_reset, on_fault, on_fault, on_fault, on_fault, on_fault, [14] = on_tick}};
