// Solvers with different seeds search on their own threads. After each round, those that are behind take up the
// leader's layout. Rounds are counted in work, not in time, so every run gives the same result.
#include <algorithm>
#include <future>
#include <iostream>
#include <nest.hpp>

#include "parts.hpp"

constexpr unsigned threads = 2, rounds = 4;
// Small, to keep the example quick. Loading a checkpoint interrupts a solver, so give it 2e8 or more a round.
constexpr std::uint64_t round_work = 4'000'000;

template <typename Task> static void on_every_thread(std::vector<nest::Solver> &solvers, Task task) {
    std::vector<std::future<void>> running;
    for (nest::Solver &solver : solvers) running.push_back(std::async(std::launch::async, task, std::ref(solver)));
    for (std::future<void> &thread : running) thread.get();
}

static bool is_shorter(const nest::Solver &first, const nest::Solver &second) {
    return first.status().length < second.status().length;
}

int main() {
    std::vector<nest::Solver> solvers;
    for (unsigned thread = 0; thread < threads; thread++) {
        nest_options options = nest::options();
        options.seed += thread;
        nest::Solver &solver = solvers.emplace_back(4 << 20, options);
        solver.set_strip(260);
        add_parts(solver);
    }

    double shared_length = 0;
    for (unsigned round = 0; round < rounds; round++) {
        // Lengths can be compared only once every solver has a whole layout.
        on_every_thread(solvers, [](nest::Solver &solver) {
            while (solver.step(round_work) == NEST_STATE_PREPARING) {}
        });
        const nest::Solver &leader = *std::min_element(solvers.begin(), solvers.end(), is_shorter);
        const std::vector<std::uint8_t> checkpoint = leader.save_checkpoint();
        for (nest::Solver &solver : solvers) {
            if (is_shorter(leader, solver)) solver.load_checkpoint(checkpoint);
        }
        shared_length = leader.status().length;
        std::cout << "round " << round << ": length " << shared_length << '\n';
    }

    on_every_thread(solvers, [](nest::Solver &solver) {
        solver.finish();
        while (solver.step(round_work) != NEST_STATE_DONE) {}
    });
    const auto [best, worst] = std::minmax_element(solvers.begin(), solvers.end(), is_shorter);
    std::cout << "finished: length " << best->status().length << ", density " << best->status().density << '\n';
    return worst->status().length <= shared_length ? 0 : 1;
}
