// SPDX-License-Identifier: GPL-3.0-or-later
#include "noise_profile.h"

#include <functional>

namespace gr::satpoint
{
namespace
{

constexpr int cells_a_hump = 10;
constexpr double dynamic_range = 1e-8; // below this lie rounding and a clean tone's leakage

} // namespace

std::vector<double> noise_profile(const band_powers& band, int widest)
{
    const auto& sums = band.sums();
    const int width = std::max(widest / cells_a_hump, 1);
    const int count = std::max(band.count() / width, 1);
    const auto start = [&](int cell) { return int64_t{cell} * band.count() / count; };
    std::vector<double> cells(count);
    for (int cell = 0; cell < count; cell++)
        cells[cell] = std::reduce(sums.begin() + start(cell), sums.begin() + start(cell + 1)) /
                      (start(cell + 1) - start(cell));

    // The highest of the minima of all windows that hold a cell, or touch it: a roll-off can fall
    // a long way within one cell.
    std::vector<double> floors(count,
                               dynamic_range * width * *max_element(begin(cells), end(cells)));
    for (int first = 2 - cells_a_hump; first < count - 1; first++) {
        const int from = std::max(first, 0), to = std::min(first + cells_a_hump, count);
        const double lowest = *std::min_element(cells.begin() + from, cells.begin() + to);
        for (int cell = std::max(from - 1, 0); cell < std::min(to + 1, count); cell++)
            floors[cell] = std::max(floors[cell], lowest);
    }

    std::vector<double> noise(band.count());
    const double bias = band.scatter(width, -1); // of such a minimum
    for (int cell = 0; cell < count; cell++)
        std::fill(
            noise.begin() + start(cell), noise.begin() + start(cell + 1), floors[cell] / bias);
    return noise;
}

std::vector<char> above_noise(const std::vector<double>& powers,
                              const std::vector<double>& noise,
                              const band_powers& band,
                              int widest,
                              const evidence& needed)
{
    const int count = band.count();
    std::vector<char> marks(count);
    std::vector<double> running(count + 1);
    std::transform(powers.begin(), powers.end(), noise.begin(), &running[1], std::divides());
    std::partial_sum(running.begin(), running.end(), running.begin());
    for (int width = 1; width <= widest; width *= 2) {
        const double limit = width * needed.ratio(band, width);
        for (int first = 0; first + width <= count; first += (width + 3) / 4) {
            if (running[first + width] - running[first] > limit)
                std::fill_n(marks.begin() + first, width, true);
        }
    }
    return marks;
}

} // namespace gr::satpoint
