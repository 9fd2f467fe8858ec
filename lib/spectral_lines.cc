// SPDX-License-Identifier: GPL-3.0-or-later
#include "spectral_lines.h"

namespace gr::satpoint
{
namespace
{

constexpr int lobe_bins = 3; // from a line's peak to its foot
constexpr size_t most_lines = 64;
constexpr double least_prominence = 2, sharper = 2.5;

//! The most that a line leaks that many bins from its highest one, as a share of that.
double leakage(int bins)
{
    const double away = bins - 0.5, amplitude = 1 / (M_PI * away * (away * away - 1));
    return 1.4 * amplitude * amplitude;
}

//! The bin on that side at which a line gives way to what it stands on.
int foot(const std::vector<double>& powers, int peak, int side)
{
    int bins = lobe_bins - 1;
    const auto at = [&](int away) { return powers[peak + side * away]; };
    const int room = side < 0 ? peak : static_cast<int>(powers.size()) - 1 - peak;
    while (bins < room && at(bins + 1) < at(bins) && at(0) * leakage(bins) > 0.1 * at(bins))
        bins++;
    return peak + side * bins;
}

} // namespace

std::vector<spectral_line>
cut_lines(std::vector<double>& powers, const std::vector<char>& marks, const band_powers& band)
{
    const auto is_peak = [&](int bin) {
        return powers[bin] > powers[bin - 1] && powers[bin] >= powers[bin + 1];
    };
    std::vector<int> peaks;
    for (int bin = lobe_bins; bin < band.count() - lobe_bins; bin++) {
        if (marks[bin] && is_peak(bin))
            peaks.push_back(bin);
    }
    std::sort(peaks.begin(), peaks.end(), [&](int a, int b) { return powers[a] > powers[b]; });

    const double needed = std::max(least_prominence, band.scatter(1, 3) / band.scatter(1, -1));
    std::vector<spectral_line> lines;
    for (const int peak : peaks) {
        const int low = foot(powers, peak, -1), high = foot(powers, peak, 1);
        const double prominence = powers[peak] / std::max(powers[low], powers[high]);
        if (!is_peak(peak) || prominence < needed)
            continue;
        double power = 0, moment = 0, second_moment = 0;
        for (int bin = low + 1; bin < high; bin++) {
            const double bridge = powers[low] * std::pow(powers[high] / powers[low],
                                                         double(bin - low) / (high - low));
            const double excess = std::max(powers[bin] - bridge, 0.0);
            power += excess;
            moment += excess * (bin - peak);
            second_moment += excess * (bin - peak) * (bin - peak);
            powers[bin] -= excess;
        }
        const double shift = moment / power;
        const double variance = second_moment / power - shift * shift - window_variance;
        lines.push_back({peak + shift,
                         std::sqrt(std::max(variance, 0.0)),
                         power,
                         prominence,
                         low + 1,
                         high - 1,
                         prominence > sharper * needed});
    }
    lines.resize(std::min(lines.size(), most_lines));
    return lines;
}

} // namespace gr::satpoint
