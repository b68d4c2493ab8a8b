/* A cutter works through its sheets from left to right while the solver goes on nesting what is still uncut.
 * On the way a rush part arrives, an order is cut back, and a scratch is found. What is cut must never move. */
#include <nest.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

enum { GUSSET = 1, CLAMP, RUSH };
enum { GUSSETS = 12, CLAMPS = 8, RUSHED = 2, CANCELLED = 3, COPIES = GUSSETS + CLAMPS + RUSHED };
enum { STEP_WORK = 100000, STEPS_A_CUT = 20 };

static uint64_t memory[(512 << 10) / sizeof(uint64_t)];
static nest_solver *solver;
static bool is_cut[COPIES];
static nest_placement cut_at[COPIES];

static void require(bool holds, const char *message) {
    if (!holds) {
        fprintf(stderr, "error: %s\n", message);
        exit(EXIT_FAILURE);
    }
}

static void check(nest_error error) { require(error == NEST_OK, nest_error_message(solver)); }

static nest_status status(void) {
    nest_status result;
    nest_status_default(&result, sizeof result);
    check(nest_get_status(solver, &result));
    return result;
}

static nest_placement placement(uint32_t copy) {
    nest_placement result;
    nest_placement_default(&result, sizeof result);
    check(nest_get_placement(solver, copy, &result));
    return result;
}

static void add_part(uint32_t id, uint32_t demand, int32_t priority, const nest_vertex *vertices, size_t count) {
    static const double quarter_turns[] = {0, 90, 180, 270};
    nest_part part;
    nest_part_default(&part, sizeof part);
    part.id = id;
    part.demand = demand;
    part.priority = priority;
    part.shape = (nest_shape){.vertices = vertices, .vertex_count = count};
    part.angles = quarter_turns;
    part.angle_count = COUNT(quarter_turns);
    check(nest_add_part(solver, &part));
}

static void set_up(void) {
    nest_options options;
    nest_options_default(&options, sizeof options);
    options.spacing = 4;
    options.margin = 10;
    require(nest_init(memory, sizeof memory, &options, &solver, NULL) == NEST_OK, "cannot set up the solver");

    static const nest_vertex sheet[] = {{0, 0, 0}, {1000, 0, 0}, {1000, 500, 0}, {0, 500, 0}};
    nest_stock stock;
    nest_stock_default(&stock, sizeof stock);
    stock.count = 3;
    stock.shape = (nest_shape){.vertices = sheet, .vertex_count = COUNT(sheet)};
    check(nest_add_stock(solver, &stock));

    static const nest_vertex gusset[] = {{0, 0, 0}, {180, 0, 0}, {180, 25, 0}, {25, 150, 0}, {0, 150, 0}};
    static const nest_vertex clamp[] = {{0, 0, 0},    {160, 0, 0}, {160, 110, 0}, {120, 110, 0},
                                        {120, 40, 0}, {40, 40, 0}, {40, 110, 0},  {0, 110, 0}};
    add_part(GUSSET, GUSSETS, 0, gusset, COUNT(gusset));
    add_part(CLAMP, CLAMPS, 0, clamp, COUNT(clamp));
}

static void require_cut_parts_in_place(void) {
    for (uint32_t copy = 0; copy < COPIES; copy++) {
        if (!is_cut[copy]) continue;
        const nest_placement now = placement(copy), then = cut_at[copy];
        const bool is_same = now.x == then.x && now.y == then.y && now.rotation == then.rotation &&
                             now.mirror == then.mirror && now.sheet == then.sheet;
        require(now.status == NEST_COPY_FIXED && is_same, "a part that was cut has moved");
    }
}

/* The solver gets the time that one cut takes, and more if it has not yet caught up with a change. */
static void nest_while_cutting(void) {
    nest_state state = NEST_STATE_PREPARING;
    for (int step = 0; step < STEPS_A_CUT || state == NEST_STATE_PREPARING; step++) {
        check(nest_step(solver, STEP_WORK, &state));
        require_cut_parts_in_place();
    }
}

/* Freezes the next copy in the cutter's way, and tells whether there was one. */
static bool start_next_cut(void) {
    uint32_t next = NEST_NONE;
    nest_placement first = placement(0);
    for (uint32_t copy = 0; copy < status().copies; copy++) {
        const nest_placement at = placement(copy);
        const bool is_earlier = at.sheet < first.sheet || (at.sheet == first.sheet && at.x < first.x);
        if (at.status == NEST_COPY_PLACED && (next == NEST_NONE || is_earlier)) {
            next = copy;
            first = at;
        }
    }
    if (next == NEST_NONE) return false;
    check(nest_freeze(solver, next));
    is_cut[next] = true;
    cut_at[next] = first;
    printf("cut part %u on sheet %u at %6.1f, %6.1f\n", (unsigned)first.part_id, (unsigned)first.sheet, first.x,
           first.y);
    return true;
}

static void mark_scratch(void) {
    static const nest_vertex scratch[] = {{520, 180, 0}, {600, 260, 0}, {590, 270, 0}, {510, 190, 0}};
    nest_zone zone;
    nest_zone_default(&zone, sizeof zone);
    zone.sheet = 0;
    zone.shape = (nest_shape){.vertices = scratch, .vertex_count = COUNT(scratch)};
    check(nest_add_zone(solver, &zone));
}

int main(void) {
    static const nest_vertex tab[] = {{0, 0, 0}, {140, 0, 1}, {140, 60, 0}, {0, 60, 0}};
    set_up();
    int cuts = 0;
    for (nest_while_cutting(); start_next_cut(); nest_while_cutting()) {
        cuts++;
        if (cuts == 3) {
            puts("-- a rush order arrives");
            add_part(RUSH, RUSHED, 1, tab, COUNT(tab));
        } else if (cuts == 5) {
            puts("-- three gussets are cancelled");
            check(nest_cancel(solver, GUSSET, CANCELLED));
        } else if (cuts == 7) {
            puts("-- the camera finds a scratch");
            mark_scratch();
        }
    }
    require(cuts == COPIES - CANCELLED, "some parts were never cut");
    printf("%d parts cut from %u sheet(s); %.0f of the last is used\n", cuts, (unsigned)status().sheets,
           status().length);
    return EXIT_SUCCESS;
}
