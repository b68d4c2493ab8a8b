// The parts that the C++ examples nest.
#pragma once

#include <nest.hpp>
#include <vector>

inline void add_parts(nest::Solver &solver) {
    const std::vector<std::vector<nest_vertex>> outlines = {
        {{0, 0, 0}, {150, 0, 0}, {150, 35, 0}, {95, 35, 0}, {95, 110, 0}, {55, 110, 0}, {55, 35, 0}, {0, 35, 0}},
        {{0, 0, 0}, {130, 0, 0}, {40, 85, 0}},
        {{0, 0, 0}, {70, 0, 0.4}, {70, 60, 0}, {0, 60, -0.4}},
    };
    const std::vector<double> angles = {0, 180};
    nest_part part = nest::part();
    part.demand = 6;
    part.angles = angles.data();
    part.angle_count = angles.size();
    for (const auto &outline : outlines) {
        part.id++;
        part.shape = nest::shape(outline);
        solver.add_part(part);
    }
}
