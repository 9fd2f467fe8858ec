// SPDX-License-Identifier: GPL-3.0-or-later
#include "symmetry.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace gr::satpoint
{
namespace
{

constexpr double shared_bins = 2;     // a Hann periodogram has one independent value in this many
constexpr double coarse_favour = 1.3; // fine detail is the likelier to be chance
// Ragged levels rule out no axis, and to try them all in a wide channel would hold up the stream.
constexpr int most_bins_compared = 1 << 18;

//! The overlap of the levels with their mirror image about bin `twice_axis` / 2.
double overlap(const std::vector<double>& levels, int twice_axis)
{
    const int last = static_cast<int>(levels.size()) - 1;
    const int from = std::max(twice_axis - last, 0), to = std::min(twice_axis, last);
    if (from > to)
        return 0;
    return std::inner_product(
        &levels[from], &levels[to] + 1, std::make_reverse_iterator(&levels[to] + 1), 0.0);
}

//! Twice the nearest axis at which the overlap peaks.
int climb(const std::vector<double>& levels, int at)
{
    const int step = overlap(levels, at + 1) > overlap(levels, at) ? 1 : -1;
    for (double top = overlap(levels, at), next; (next = overlap(levels, at + step)) > top;
         top = next)
        at += step;
    return at;
}

//! `spread` is the number of bins over which the levels' errors go together.
std::optional<mirror_axis> axis_at(const std::vector<double>& levels,
                                   const std::vector<double>& variances,
                                   int at,
                                   double spread)
{
    const double below = overlap(levels, at - 1), top = overlap(levels, at);
    const double above = overlap(levels, at + 1);
    const double curvature = 2 * top - below - above;
    const int count = static_cast<int>(levels.size());
    double slope_variance = 0, chance = 0;
    for (int bin = 1; bin < count - 1; bin++) {
        const double slope = (levels[bin + 1] - levels[bin - 1]) / 2;
        const double variance = shared_bins * variances[std::clamp(at - bin, 0, count - 1)];
        slope_variance += variance * slope * slope;
        chance += variance * variance;
    }
    // Noise has peaks of its own, which must not pass for sharp features of the signal.
    const double firm = curvature - 8 * std::sqrt(chance / std::pow(spread, 5));
    if (!(firm > 0))
        return std::nullopt;
    return mirror_axis{(at + (above - below) / (2 * curvature)) / 2,
                       std::sqrt(slope_variance) / firm};
}

//! Pairs of lines, filed under the few axes about which each mirrors itself. A comb has thousands.
class pairs_by_axis
{
public:
    explicit pairs_by_axis(const std::vector<line_pair>& pairs)
    {
        for (const line_pair& pair : pairs) {
            const double twice = pair.low + pair.high;
            for (int near = static_cast<int>(std::ceil(twice - 1)); near <= twice + 1; near++)
                d_pairs.emplace(near, pair);
        }
    }

    //! Calls `on_pair(bins_away, weight)` for those within `room` bins of that axis.
    template <typename Handler>
    void about(int twice_axis, int room, Handler on_pair) const
    {
        for (auto [each, end] = d_pairs.equal_range(twice_axis); each != end; each++) {
            const line_pair& pair = each->second;
            if (const int away = static_cast<int>((pair.high - pair.low) / 2) + 1; away <= room)
                on_pair(away, pair.weight);
        }
    }

private:
    std::multimap<int, line_pair> d_pairs;
};

struct trial_axis {
    int twice;   // its position
    int room;    // in bins, on each side
    double most; // that it can score: no more than its lighter side holds, and its pairs
};

//! The most promising first.
std::vector<trial_axis> axes_to_try(const std::vector<double>& levels,
                                    const std::vector<line_pair>& pairs,
                                    const pairs_by_axis& mirrored,
                                    int reach,
                                    int gap)
{
    const int count = static_cast<int>(levels.size());
    std::vector<int> filled; // only these bins can add to a score, or take from it
    for (int bin = 0; bin < count; bin++) {
        if (levels[bin] > 0)
            filled.push_back(bin);
    }
    std::vector<char> wanted(2 * count); // by twice their position
    for (size_t run = 0, end = 0; run < filled.size(); run = ++end) {
        while (end + 1 < filled.size() && filled[end + 1] - filled[end] <= 2 * gap)
            end++;
        std::fill(&wanted[2 * filled[run]], &wanted[2 * filled[end] + 1], true);
    }
    for (const line_pair& pair : pairs)
        wanted[std::lround(pair.low + pair.high)] = true;

    std::vector<double> below(count + 1);
    std::partial_sum(levels.begin(), levels.end(), below.begin() + 1);
    std::vector<trial_axis> axes;
    for (int twice = 0; twice < 2 * count - 1; twice++) {
        if (!wanted[twice])
            continue;
        const int left = twice / 2, right = twice - left;
        const int room = std::min({reach, left, count - 1 - right});
        double most =
            std::min(below[left + 1] - below[left - room], below[right + room + 1] - below[right]);
        mirrored.about(twice, room, [&](int, double weight) { most += weight; });
        axes.push_back({twice, room, most});
    }
    std::stable_sort(axes.begin(), axes.end(), [](const trial_axis& a, const trial_axis& b) {
        return a.most > b.most;
    });
    return axes;
}

} // namespace

std::vector<double> smoothed(const std::vector<double>& values, int step)
{
    const int count = static_cast<int>(values.size());
    std::vector<double> result(count);
    for (int bin = 0; bin < count; bin++)
        result[bin] = 0.5 * values[bin] + 0.25 * (values[std::max(bin - step, 0)] +
                                                  values[std::min(bin + step, count - 1)]);
    return result;
}

std::optional<span> most_symmetric(const std::vector<double>& levels,
                                   const std::vector<line_pair>& pairs,
                                   int reach,
                                   int gap,
                                   double scatter)
{
    std::optional<span> best;
    double best_score = 0;
    std::vector<double> bonus(reach + 1);
    const pairs_by_axis mirrored(pairs);
    int compared = 0;
    for (const auto& [twice, room, most] : axes_to_try(levels, pairs, mirrored, reach, gap)) {
        if (most < best_score || compared > most_bins_compared)
            break;
        mirrored.about(twice, room, [&](int away, double weight) { bonus[away] += weight; });
        const int left = twice / 2, right = twice - left;
        double score = 0;
        for (int away = 0, matched = 0; away <= room && away - matched <= gap; away++) {
            const double a = levels[left - away], b = levels[right + away];
            const double match =
                std::min(a, b) - std::max(std::abs(a - b) - scatter, 0.0) + bonus[away];
            score += match;
            compared++;
            matched = match > 0 ? away : matched;
            if (score > best_score) {
                best_score = score;
                best = span{left - away, right + away};
            }
        }
        mirrored.about(twice, room, [&](int away, double) { bonus[away] = 0; });
    }
    return best;
}

std::optional<mirror_axis>
find_axis(const std::vector<double>& levels, const std::vector<double>& variances, double guess)
{
    // Tones are best placed in fine detail, and soft edges once the noise is smoothed away.
    std::vector<std::vector<double>> scales{smoothed(levels, 1)};
    while (16u << scales.size() <= levels.size())
        scales.push_back(smoothed(scales.back(), 1 << scales.size()));

    // A comb of tones mirrors itself in many places, so the coarser scale gives a second start.
    std::optional<mirror_axis> best;
    const int start = static_cast<int>(std::lround(2 * guess));
    int at = start;
    for (int scale = static_cast<int>(scales.size()) - 1; scale >= 0; scale--) {
        const auto& smooth = scales[scale];
        const int near = climb(smooth, start), followed = climb(smooth, at);
        at = overlap(smooth, near) > overlap(smooth, followed) ? near : followed;
        const auto axis = axis_at(smooth, variances, at, shared_bins + (2 << scale));
        if (axis && (!best || coarse_favour * axis->sigma < best->sigma))
            best = axis;
    }
    return best;
}

} // namespace gr::satpoint
