// SPDX-License-Identifier: GPL-3.0-or-later
#include "signal_sorter.h"

#include "noise_profile.h"
#include "spectral_lines.h"
#include "symmetry.h"

namespace gr::satpoint
{
namespace
{

constexpr int most_humps = 12;
constexpr double least_level = 1.25;  // over the noise, for a bin to count towards a hump
constexpr double deepest_dip = 0.25;  // under the noise; a deeper one tells nothing more
constexpr double hidden_doubt = 6;    // in variance, of a level that is guessed and not seen
constexpr double twin_balance = 0.06; // of their summed amplitudes: 1 dB between two bare lines
constexpr double twin_ratio = 30;     // in power, between the tones of the most lopsided data
constexpr double carrier_share = 0.8; // of a signal's power, in one line at its centre
constexpr double minor_share = 0.25;  // a line this weak within a signal is one of its sidebands
constexpr double skirt_share = 0.03;  // and so is anything this weak beside it
constexpr double steady_share = 0.95; // of the frames, which a carrier fills unless it is keyed
constexpr double key_clicks = 1; // of one frame's power: what ten key clicks spread past a bin away
constexpr double blur_bins = 0.2; // the error from detail that is finer than a bin

/*!
 * Lines are cut out first, so that a birdie cannot pull on what lies under it. The most symmetric
 * hump of what is left then claims the lines that mirror each other about its centre, and so on
 * with the next. Lines that nothing claims are carriers.
 */
class sorter
{
public:
    sorter(const band_powers& band, const sorting_limits& limits)
        : d_band(band), d_limits(limits), d_noise(noise_profile(band, limits.widest))
    {
    }

    std::vector<sorted_signal> sort()
    {
        d_rest = d_band.sums();
        for (int bin = 0; bin < d_band.count(); bin++)
            d_rest[bin] = std::max(d_rest[bin], deepest_dip * d_noise[bin]);
        d_lines = cut_lines(d_rest, marked(1, proof), d_band);
        for (int hump = 0; hump < most_humps; hump++) {
            const auto proven = marked(d_limits.widest / 2, proof);
            const auto pairs = twins();
            if (pairs.empty() && !any_in(proven, {0, d_band.count() - 1}))
                break;
            const auto body = most_symmetric(hump_levels(),
                                             pairs,
                                             d_limits.widest,
                                             d_limits.gap,
                                             std::log(d_band.scatter(3, 2.5)));
            if (!body)
                break;
            const span whole = widened(*body, 3 + (body->last - body->first) / 4);
            const auto inside = [&](const spectral_line& line) { return whole.holds(line.centre); };
            if (any_in(proven, *body) || std::any_of(d_lines.begin(), d_lines.end(), inside))
                add_hump(whole);
            else
                d_found.push_back({{whole.middle(), 0, excess(d_rest, whole)}, 0, false});
            for (int bin = whole.first; bin <= whole.last; bin++)
                d_rest[bin] = d_noise[bin];
        }
        for (const spectral_line& line : d_lines)
            add_carrier(line, line.power);
        return beyond_doubt();
    }

private:
    struct candidate : sorted_signal {
        double frames; // that it filled
        bool certain;
    };

    std::vector<char> marked(int widest, const evidence& needed) const
    {
        return above_noise(d_rest, d_noise, d_band, widest, needed);
    }

    static bool any_in(const std::vector<char>& marks, const span& bins)
    {
        return std::any_of(
            &marks[bins.first], &marks[bins.last] + 1, [](char mark) { return mark; });
    }

    span widened(const span& bins, int more) const
    {
        more = std::min({more, bins.first, d_band.count() - 1 - bins.last});
        return {bins.first - more, bins.last + more};
    }

    span around(double centre, double half_width) const
    {
        return {std::max<int>(std::lround(centre - half_width), 0),
                std::min<int>(std::lround(centre + half_width), d_band.count() - 1)};
    }

    double excess(const std::vector<double>& powers, const span& bins) const
    {
        double sum = 0;
        for (int bin = bins.first; bin <= bins.last; bin++)
            sum += powers[bin] - d_noise[bin];
        return std::max(sum, 0.0);
    }

    std::vector<double> hump_levels() const
    {
        const auto marks = marked(d_limits.widest / 2, hint);
        auto levels = smoothed(d_rest, 1);
        for (int bin = 0; bin < d_band.count(); bin++) {
            const double ratio = levels[bin] / (least_level * d_noise[bin]);
            levels[bin] = marks[bin] && ratio > 1 ? std::log(ratio) : 0;
        }
        return levels;
    }

    //! Data make two tones unequal only by keying them, which spreads power around them.
    bool are_twins(const spectral_line& a, const spectral_line& b) const
    {
        const double apart = std::abs(a.centre - b.centre);
        if (apart == 0 || apart > d_limits.widest * 2 || a.power > twin_ratio * b.power ||
            b.power > twin_ratio * a.power)
            return false;
        const double reach = std::min<double>(apart / 2, d_limits.gap);
        const double spread = std::min(excess(d_rest, around(a.centre, reach)),
                                       excess(d_rest, around(b.centre, reach)));
        const double first = std::sqrt(a.power), second = std::sqrt(b.power);
        return std::abs(first - second) < twin_balance * (first + second) + 2 * std::sqrt(spread);
    }

    std::vector<line_pair> twins() const
    {
        std::vector<line_pair> pairs;
        for (const spectral_line& a : d_lines) {
            for (const spectral_line& b : d_lines) {
                if (a.centre < b.centre && are_twins(a, b))
                    pairs.push_back(
                        {a.centre, b.centre, 2 * std::log(std::min(a.prominence, b.prominence))});
            }
        }
        return pairs;
    }

    //! Or may have one, under a stronger line.
    bool has_twin(const spectral_line& line, double centre) const
    {
        return std::any_of(d_lines.begin(), d_lines.end(), [&](const spectral_line& other) {
            const double miss = std::abs(line.centre + other.centre - 2 * centre);
            return miss <= 1.5 && (other.power > line.power || are_twins(line, other));
        });
    }

    void add_hump(const span& bins)
    {
        std::vector<spectral_line> strangers, others;
        std::optional<spectral_line> central;
        double power = excess(d_rest, bins);
        for (const spectral_line& line : d_lines) {
            if (!bins.holds(line.centre))
                others.push_back(line);
            else if (line.sharp && !has_twin(line, bins.middle()))
                strangers.push_back(line);
            else
                power += line.power;
        }
        auto foreign = others;
        foreign.insert(foreign.end(), strangers.begin(), strangers.end());
        const candidate hump = measure(bins, foreign, power);
        for (const spectral_line& line : strangers) {
            const bool centred = std::abs(line.centre - hump.centre) < 1;
            if (centred && is_keyed_carrier(line, bins, power))
                central = line;
            else if (line.power > minor_share * power)
                others.push_back(line);
        }
        d_lines = others;
        if (central)
            add_carrier(*central, central->power + power);
        else
            d_found.push_back(hump);
    }

    //! Keying spreads a little of a carrier's power, falling away from the line itself.
    bool is_keyed_carrier(const spectral_line& line, const span& bins, double spread) const
    {
        return line.power > carrier_share * (line.power + spread) &&
               (is_keyed(filled_frames(line)) ||
                excess(d_rest, around(line.centre, 1 + line.last - line.first)) >
                    0.8 * excess(d_rest, bins));
    }

    double filled_frames(const spectral_line& line) const
    {
        return d_band.filled_frames(line.first, line.last, d_noise);
    }

    void add_carrier(const spectral_line& line, double power)
    {
        const double sigma =
            std::max(0.7 / std::sqrt(line.prominence * d_band.frames()), blur_bins * line.spread);
        d_found.push_back(
            {{line.centre, 0, power}, filled_frames(line), sigma <= d_limits.worst_sigma});
    }

    candidate measure(const span& bins, const std::vector<spectral_line>& strangers, double power)
    {
        // One level of noise for all of it, since the profile's own steps would tilt it.
        const double noise = d_noise[bins.first / 2 + bins.last / 2];
        std::vector<char> hidden(bins.last - bins.first + 1);
        for (const spectral_line& line : strangers) {
            for (int bin = std::max(line.first, bins.first); bin <= std::min(line.last, bins.last);
                 bin++)
                hidden[bin - bins.first] = true;
        }
        const int count = static_cast<int>(hidden.size());
        std::vector<double> levels(count), variances(count);
        double total = 0, spread = 0;
        for (int at = 0; at < count; at++) {
            const int bin = bins.first + at;
            const double sum = hidden[at] ? d_rest[bin] : d_band.sums()[bin];
            const double weight = std::max(sum - least_level * noise, 0.0);
            levels[at] = std::log(std::max(sum / noise, deepest_dip));
            variances[at] = (hidden[at] ? hidden_doubt : 1) * 0.5 / d_band.filled_frames(bin);
            total += weight;
            spread += weight * std::pow(bin - bins.middle(), 2);
        }
        auto axis = find_axis(levels, variances, (count - 1) / 2.0);
        for (int pass = 0; pass < 6 && axis && any_in(hidden, {0, count - 1}); pass++)
            axis = find_axis(mirrored_into(levels, hidden, axis->centre), variances, axis->centre);

        const double variance = total > 0 ? spread / total - window_variance : 0;
        const double width = std::sqrt(12 * std::max(variance, 0.0));
        // In a faint, wide signal the axis may be a sharp one, but between the wrong tones.
        const double outline_sigma =
            0.85 * std::sqrt(width / d_band.frames()) * width * noise / power;
        return {{axis ? bins.first + axis->centre : bins.middle(), width, power},
                d_band.filled_frames(bins.first, bins.last, d_noise),
                axis && std::max({axis->sigma, outline_sigma, blur_bins}) <= d_limits.worst_sigma};
    }

    //! What a stranger hides is taken to be like the other side, smoothed lest its noise match too.
    static std::vector<double>
    mirrored_into(std::vector<double> levels, const std::vector<char>& hidden, double centre)
    {
        const int count = static_cast<int>(levels.size());
        const auto smooth = smoothed(smoothed(levels, 1), 2);
        for (int at = 0; at < count; at++) {
            const double image = 2 * centre - at;
            const int below = static_cast<int>(std::floor(image));
            if (hidden[at] && below >= 0 && below + 1 < count && !hidden[below] &&
                !hidden[below + 1])
                levels[at] = smooth[below] + (image - below) * (smooth[below + 1] - smooth[below]);
        }
        return levels;
    }

    //! Sidebands come in pairs, or else are faint and close, as a carrier's own skirt is.
    bool is_sideband(const sorted_signal& weak, const candidate& strong) const
    {
        const double apart = std::abs(weak.centre - strong.centre);
        if (apart < std::max(2 * strong.width, 1.0) && weak.power < skirt_share * strong.power)
            return true;
        if (is_keyed(strong.frames) &&
            weak.power * apart * strong.frames < key_clicks * strong.power)
            return true;
        if (apart < weak.width + 3 || weak.power > minor_share * strong.power)
            return false;
        const double half = weak.width / 2 + 1;
        const double image = excess(d_band.sums(), around(2 * strong.centre - weak.centre, half));
        return image > weak.power / 3 && image < weak.power * 3;
    }

    //! How lopsided the unplaced power around a signal is. The signal may be only a part of that.
    double unplaced_near(const candidate& signal, const std::vector<char>& hints) const
    {
        const span near = around(signal.centre, signal.width / 2 + d_limits.gap);
        const auto side = [&](double bin) { return bin < signal.centre ? -1 : 1; };
        double power = 0;
        for (int bin = near.first; bin <= near.last; bin++)
            power += hints[bin] ? side(bin) * (d_rest[bin] - d_noise[bin]) : 0;
        for (const candidate& other : d_found) {
            const bool other_lobe = &other != &signal && may_be_lobes(signal, other);
            if (near.holds(other.centre) && (other_lobe || !is_placed(other)))
                power += side(other.centre) * other.power;
        }
        return std::abs(power);
    }

    bool is_keyed(double frames) const { return frames < steady_share * d_band.frames(); }

    //! Whether they may be halves of one signal that noise has made unequal.
    bool may_be_lobes(const candidate& signal, const candidate& other) const
    {
        const auto modulated = [&](const candidate& each) {
            return each.width > 0 || is_keyed(each.frames);
        };
        return modulated(signal) && modulated(other) && signal.width + other.width > 0 &&
               minor_share * other.power < signal.power;
    }

    bool is_placed(const candidate& signal) const
    {
        return signal.certain && signal.frames >= d_limits.least_frames;
    }

    std::vector<sorted_signal> beyond_doubt()
    {
        if (d_found.empty())
            return {};
        std::sort(d_found.begin(), d_found.end(), [](const candidate& a, const candidate& b) {
            return a.power > b.power;
        });
        const auto hints = marked(d_limits.widest / 2, hint);
        std::vector<sorted_signal> signals;
        for (auto each = d_found.begin(); each != d_found.end(); each++) {
            const auto owns = [&](const candidate& other) { return is_sideband(*each, other); };
            if (is_placed(*each) && std::none_of(d_found.begin(), each, owns) &&
                unplaced_near(*each, hints) < minor_share * each->power)
                signals.push_back(*each);
        }
        return signals;
    }

    const band_powers& d_band;
    const sorting_limits& d_limits;
    const std::vector<double> d_noise;
    std::vector<double> d_rest; // the spectrum without its lines, or the humps already taken
    std::vector<spectral_line> d_lines; // not yet claimed
    std::vector<candidate> d_found;
};

} // namespace

std::vector<sorted_signal> sort_signals(const band_powers& band, const sorting_limits& limits)
{
    const double total = std::reduce(band.sums().begin(), band.sums().end());
    return std::isnormal(total) ? sorter(band, limits).sort() : std::vector<sorted_signal>{};
}

} // namespace gr::satpoint
