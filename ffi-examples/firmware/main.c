/* A controller that runs a servo loop at 1 kHz and nests in the time left of each tick.
 * The Makefile sets ARENA, SEED, STEP_WORK, STEP_LIMIT, WORK and INSTRUCTIONS, and writes job.h. */
#include <math.h>
#include <nest.h>
#include <string.h>

#include "board.h"
#include "job.h"

/* The share of the budget after which the search ends and the last refinement starts. */
enum { SEARCH_PERCENT = 95 };

static uint64_t arena[ARENA / sizeof(uint64_t)];
/* Stands for a page of flash that outlasts a power cut. It has room for a sheet a copy. */
static uint8_t stored_checkpoint[36 + 32 * JOB_COPIES];
static nest_solver *solver;
static nest_state state = NEST_STATE_PREPARING;

static struct {
    uint64_t work, search_work, instructions, first_layout_instructions, steps, missed_ticks;
    uint32_t longest_step, set_up_instructions;
    bool is_finishing;
} run;

static _Noreturn void fail(const char *message) {
    board_print("error: ");
    board_print(message);
    board_print("\n");
    board_exit(false);
}

void nest_panic_hook(const char *file, uint32_t line) {
    /* A real machine stops its axes here, then resets. */
    board_print(file);
    board_print(":");
    board_print_number(line);
    fail("libnest found a bug in itself");
}

static void check(nest_error error) {
    if (error != NEST_OK) fail(nest_error_message(solver));
}

/* Stands for the machine's own work: one axis follows a sine wave. It uses doubles and newlib beside the library. */
static void control(uint32_t tick) {
    static volatile double position, velocity;
    const double error = 100 * sin(0.002 * tick) - position;
    velocity += 0.001 * (400 * error - 40 * velocity);
    position += 0.001 * velocity;
}

/* Not inlined, so that its locals are off the stack by the time that steps run. */
__attribute__((noinline)) static void set_up(void) {
    nest_options options;
    check(job_options(&options));
    options.seed = SEED;
    static nest_error_details details;
    nest_error_details_default(&details, sizeof details);
    if (nest_init(arena, sizeof arena, &options, &solver, &details) != NEST_OK) fail(details.message);
    check(job_add(solver));
    /* A blank or damaged page is refused, and the solver starts afresh. */
    if (nest_load_checkpoint(solver, stored_checkpoint, sizeof stored_checkpoint) == NEST_OK) board_print("resumed\n");
}

static bool is_over(void) {
    const bool is_spent = run.work >= (uint64_t)WORK || run.instructions + STEP_LIMIT > (uint64_t)INSTRUCTIONS;
    return is_spent || state == NEST_STATE_DONE;
}

static void step(void) {
    const uint32_t start = board_clock();
    const nest_error error = nest_step(solver, STEP_WORK, &state);
    const uint32_t taken = board_clock() - start;
    check(error);

    run.steps++;
    run.work += STEP_WORK;
    run.instructions += taken;
    if (taken > run.longest_step) run.longest_step = taken;
    if (state != NEST_STATE_PREPARING && !run.first_layout_instructions) {
        run.first_layout_instructions = run.instructions;
    }
    if (!run.is_finishing) {
        run.search_work = run.work;
        run.is_finishing = run.work >= (uint64_t)WORK / 100 * SEARCH_PERCENT ||
                           run.instructions >= (uint64_t)INSTRUCTIONS / 100 * SEARCH_PERCENT;
        if (run.is_finishing) check(nest_finish(solver));
    }
}

static void print_fields(const char *name, const uint64_t *values, size_t count) {
    board_print(name);
    for (size_t index = 0; index < count; index++) {
        board_print(" ");
        board_print_number(values[index]);
    }
    board_print("\n");
}

static void print_figure(const char *name, uint64_t value) { print_fields(name, &value, 1); }

/* Doubles are printed as their bits, so that the host can compare them exactly. */
static uint64_t bits(double value) {
    uint64_t result;
    memcpy(&result, &value, sizeof result);
    return result;
}

__attribute__((noinline)) static void report(void) {
    nest_status status;
    nest_status_default(&status, sizeof status);
    check(nest_get_status(solver, &status));
    for (uint32_t copy = 0; copy < status.copies; copy++) {
        nest_placement at;
        nest_placement_default(&at, sizeof at);
        check(nest_get_placement(solver, copy, &at));
        const uint64_t fields[] = {at.part_id, at.sheet, at.mirror, bits(at.rotation), bits(at.x), bits(at.y)};
        if (at.status == NEST_COPY_PLACED || at.status == NEST_COPY_FIXED) print_fields("placement", fields, 6);
    }
    print_figure("copies", status.copies);
    print_figure("density_bits", bits(status.density));
    print_figure("work", run.work);
    print_figure("search_work", run.search_work);
    print_figure("steps", run.steps);
    print_figure("missed_ticks", run.missed_ticks);
    print_figure("set_up_instructions", run.set_up_instructions);
    print_figure("first_layout_instructions", run.first_layout_instructions);
    print_figure("max_step_instructions", run.longest_step);
    print_figure("total_instructions", run.instructions);
    print_figure("arena_bytes", sizeof arena);
    print_figure("flash_bytes", board_library_flash());
    print_figure("stack_bytes", board_stack_used());
}

int main(void) {
    board_start();
    const uint32_t start = board_clock();
    set_up();
    run.instructions = run.set_up_instructions = board_clock() - start;

    for (uint32_t tick = board_ticks(); !is_over();) {
        board_wait_after(tick);
        tick = board_ticks();
        control(tick);
        /* A step starts only if the longest one would end before the next tick. */
        while (!is_over() && board_ticks() == tick && board_slack() > STEP_LIMIT) step();
        run.missed_ticks += board_ticks() - tick;
    }
    if (state == NEST_STATE_PREPARING) fail("the budget ended before the first layout");
    size_t length;
    const uint32_t before_saving = board_clock();
    check(nest_save_checkpoint(solver, stored_checkpoint, sizeof stored_checkpoint, &length));
    print_figure("checkpoint_instructions", board_clock() - before_saving);
    report();
    return 0;
}
