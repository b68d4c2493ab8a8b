/* Nests brackets and washers on a strip from a step loop, and prints where they go. */
#include <nest.h>
#include <stdio.h>
#include <stdlib.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static uint64_t memory[(256 << 10) / sizeof(uint64_t)];
static nest_solver *solver;

static void check(nest_error error) {
    if (error != NEST_OK) {
        fprintf(stderr, "error %u: %s\n", (unsigned)error, nest_error_message(solver));
        exit(EXIT_FAILURE);
    }
}

static void add_parts(void) {
    static const nest_vertex bracket[] = {{0, 0, 0}, {120, 0, 0}, {120, 30, 0}, {30, 30, 0}, {30, 90, 0}, {0, 90, 0}};
    static const double quarter_turns[] = {0, 90, 180, 270};
    nest_part part;
    nest_part_default(&part, sizeof part);
    part.id = 1;
    part.demand = 10;
    part.shape = (nest_shape){.vertices = bracket, .vertex_count = COUNT(bracket)};
    part.angles = quarter_turns;
    part.angle_count = COUNT(quarter_turns);
    check(nest_add_part(solver, &part));

    /* A bulge of 1 makes an edge a half circle. */
    static const nest_vertex washer[] = {{-25, 0, 1}, {25, 0, 1}, {-10, 0, 1}, {10, 0, 1}};
    static const nest_ring rings[] = {{.vertex_count = 2}, {.vertex_count = 2, .is_hole = 1}};
    nest_part_default(&part, sizeof part);
    part.id = 2;
    part.demand = 6;
    part.shape = (nest_shape){washer, COUNT(washer), rings, COUNT(rings)};
    check(nest_add_part(solver, &part));
}

int main(void) {
    nest_options options;
    nest_options_default(&options, sizeof options);
    options.spacing = 2;
    nest_error_details details;
    nest_error_details_default(&details, sizeof details);
    if (nest_init(memory, sizeof memory, &options, &solver, &details) != NEST_OK) {
        fprintf(stderr, "%s\n", details.message);
        return EXIT_FAILURE;
    }
    check(nest_set_strip(solver, 300));
    add_parts();

    /* A real loop would do its other work between the steps, and stop by its own clock. */
    nest_state state = NEST_STATE_PREPARING;
    for (int step = 0; step < 200; step++) check(nest_step(solver, 100000, &state));
    check(nest_finish(solver));
    while (state != NEST_STATE_DONE) check(nest_step(solver, 100000, &state));

    nest_status status;
    nest_status_default(&status, sizeof status);
    check(nest_get_status(solver, &status));
    for (uint32_t copy = 0; copy < status.copies; copy++) {
        nest_placement at;
        nest_placement_default(&at, sizeof at);
        check(nest_get_placement(solver, copy, &at));
        if (at.status == NEST_COPY_PLACED) {
            printf("part %u: turned %3.0f, at %7.2f, %7.2f\n", (unsigned)at.part_id, at.rotation, at.x, at.y);
        }
    }
    printf("libnest %s: length %.1f, density %.1f%%\n", nest_version(), status.length, 100 * status.density);
    return status.placed == status.copies ? EXIT_SUCCESS : EXIT_FAILURE;
}
