// Nests on sheets from a step loop, reports each better layout, and shows how a refused call is handled.
#include <iostream>
#include <nest.hpp>

#include "parts.hpp"

static bool is_refused(nest::Solver &solver) {
    const std::vector<nest_vertex> line = {{0, 0, 0}, {10, 0, 0}, {20, 0, 0}};
    nest_part part = nest::part();
    part.id = 99;
    part.shape = nest::shape(line);
    try {
        solver.add_part(part);
        return false;
    } catch (const nest::Error &error) {
        std::cout << "refused, and carrying on: " << error.what() << '\n';
        return error.code() == NEST_ERROR_ZERO_AREA;
    }
}

int main() {
    nest_options options = nest::options();
    options.spacing = 3;
    options.margin = 5;
    nest::Solver solver(4 << 20, options);

    const std::vector<nest_vertex> outline = {{0, 0, 0}, {400, 0, 0}, {400, 300, 0}, {0, 300, 0}};
    nest_stock stock = nest::stock();
    stock.count = 5;
    stock.shape = nest::shape(outline);
    solver.add_stock(stock);
    add_parts(solver);
    if (!is_refused(solver)) return 1;

    std::uint32_t shown = solver.status().revision;
    for (int step = 0; solver.step(200'000) != NEST_STATE_DONE; step++) {
        if (step == 100) solver.finish();
        const nest_status status = solver.status();
        if (std::exchange(shown, status.revision) != status.revision) {
            std::cout << "step " << step << ": " << status.sheets << " sheets, " << status.length << " of the last\n";
        }
    }
    for (const nest_placement &at : solver.placements()) {
        if (at.status != NEST_COPY_PLACED) return 1;
        std::cout << "part " << at.part_id << " on sheet " << at.sheet << " at " << at.x << ", " << at.y << '\n';
    }
}
