// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "envelope_meter.h"
#include "spectrum.h"

#include <optional>
#include <tuple>

namespace gr::satpoint
{

/*!
 * Finds the noise under a channel, or declines to.
 *
 * It looks through ever wider windows around the channel for a floor: the lowest level there,
 * if that is flat and fills a fair share of the window. A signal's skirts widen with the signal,
 * so they fail at every scale.
 */
class noise_finder
{
public:
    static constexpr double usable_band = 0.45; // of samp_rate; a radio's filter rolls off beyond
    static constexpr double flat_band = 0.35;   // and a poor one's beyond this

    //! In bins, but for the share of the sample rate that is usable.
    noise_finder(int size, double centre, double half_width, double usable_share)
        : d_usable_share(usable_share), d_centre(static_cast<int>(std::lround(centre))),
          d_half_width(half_width), d_edge(half_width + guard_bins),
          d_reach(d_edge + std::max(4 * half_width, 64.0)), d_bins(size), d_envelope(size / 2)
    {
    }

    //! Noise power in a bin, given the next reading.
    std::optional<double> find(const spectrum& bins, const envelope_meter& envelope)
    {
        // A short reading cannot tell a skirt from a floor, so readings are pooled until they
        // differ.
        const double room = std::max(pooled_frames - bins.frames(), 0.0);
        const bool steady = d_bins.frames() > 0 && d_bins.resembles(bins);
        const double kept = steady ? std::min(room / d_bins.frames(), 1.0) : 0.0;
        d_bins.pool(kept, bins);
        d_envelope.pool(kept, envelope);
        const int half = static_cast<int>(d_half_width - 0.5);
        const int first = std::max(d_centre - half, -bins.size() / 2);
        d_channel = d_bins.mean(first, std::min(d_centre + half + 1, bins.size() / 2) - first);

        auto [noise, on_plateau] = nearest_floor(d_usable_share);
        if (!noise) {
            d_proof = wary; // what fell away may be the receiver's edge, or a signal's
            std::tie(noise, on_plateau) = nearest_floor(flat_band);
        }
        if (on_plateau)
            noise.reset();
        d_proof = noise ? trusting : wary;
        return noise ? std::optional(noise->power) : std::nullopt;
    }

private:
    static constexpr double guard_bins = 6; // the Hann window's leakage is then below -55 dB
    static constexpr double pooled_frames = 128;
    static constexpr double growth = 1.5;         // from one window to the next
    static constexpr double least_samples = 200;  // fewer cannot show that a floor is flat
    static constexpr double firm_samples = 1000;  // these show a slope of 1 dB
    static constexpr double ample_samples = 4000; // these give its level to 0.07 dB
    static constexpr double cells_a_side = 16;
    static constexpr double floor_share = 0.2; // of a window
    static constexpr double ripple = 1.12;     // 0.5 dB, in a receiver's passband
    static constexpr double droop = 1.6;       // 2 dB, from its middle to its edge
    static constexpr double slope = 1.05;      // from a floor's near half to its far half
    static constexpr double clear = 2;         // a channel this far over a floor is no part of it

    //! Stricter after a refusal, so that a borderline signal does not slip through by chance.
    struct standard {
        double sigmas; // of evidence against a floor that it takes to refuse it
        double step;   // the ratio at which two levels are different things
    };
    static constexpr standard trusting{3.5, 1.6}, wary{1.0, 1.3};

    //! Bins from `inner` to `outer` away from the channel's centre, and within `limit` of 0 Hz.
    struct window {
        int inner, outer, limit;
    };

    /*!
     * The nearest, since the receiver's gain there is likeliest to be the channel's. Also whether
     * it may be a plateau above a lower floor, as a wider signal or filtered noise makes.
     */
    std::pair<std::optional<level>, bool> nearest_floor(double band) const
    {
        std::optional<level> chosen;
        for (const window& view : windows(band)) {
            const bool near = view.outer <= d_reach;
            const bool stands_clear = chosen && d_channel.exceeds(*chosen, clear, 0);
            if (stands_clear && !near)
                break;
            const auto floor = floor_in(view);
            if (!floor)
                continue;
            const bool drops = chosen && chosen->exceeds(*floor, step_in(view), 0);
            if (drops && !(stands_clear && chosen->samples >= firm_samples))
                return {chosen, true};
            if (!chosen || (near && !drops && improves(*floor, *chosen)))
                chosen = floor;
        }
        return {chosen, false};
    }

    //! A wider floor is more precise, but a well measured one yields only if the two agree.
    static bool improves(const level& wider, const level& nearer)
    {
        return nearer.samples < ample_samples || !nearer.exceeds(wider, 1, 3);
    }

    double step_in(const window& view) const
    {
        const bool spans_band = view.outer > flat_band * d_bins.size();
        return d_proof.step * (spans_band ? droop : 1.0);
    }

    std::vector<window> windows(double band) const
    {
        const int limit = static_cast<int>(band * d_bins.size());
        const double farthest = limit + std::abs(d_centre);
        if (d_edge >= farthest || std::abs(d_centre) - d_reach >= limit)
            return {};
        // Beside a very wide channel there is too little to judge, so its rim is judged too.
        const double inner =
            std::min(d_edge, (d_usable_share * d_bins.size() + std::abs(d_centre)) / growth);
        const double enough =
            std::min(inner + 0.5 * least_samples / d_bins.samples_a_bin(), d_reach);
        std::vector<window> found;
        for (double outer = std::max(growth * inner, enough);; outer *= growth) {
            found.push_back({static_cast<int>(std::ceil(inner)),
                             static_cast<int>(std::min(outer, farthest)),
                             limit});
            if (outer >= farthest)
                return found;
        }
    }

    //! Nearest first.
    std::vector<level> cells_in(const window& view) const
    {
        const int span = view.outer - view.inner + 1;
        const int count = std::min<int>(span, std::ceil(cells_a_side * span / view.outer));
        std::vector<level> cells;
        cells.reserve(2 * cells_a_side + 2);
        for (int cell = 0; cell < count; cell++) {
            const int from = view.inner + span * cell / count;
            const int to = view.inner + span * (cell + 1) / count - 1;
            for (const int start : {d_centre - to, d_centre + from}) {
                const int first = std::max(start, -view.limit);
                const int last = std::min(start + to - from, view.limit);
                if (first <= last)
                    cells.push_back(d_bins.mean(first, last - first + 1));
            }
        }
        return cells;
    }

    std::optional<level> floor_in(const window& view) const
    {
        const int lowest = std::max(d_centre - view.outer, -view.limit);
        const int highest = std::min(d_centre + view.outer, view.limit);
        const double needed = floor_share * (highest - lowest + 1) * d_bins.samples_a_bin();
        const auto cells = lowest_cells(cells_in(view), needed);
        if (cells.size() < 2)
            return std::nullopt;
        level near, far;
        for (size_t cell = 0; cell < cells.size(); cell++)
            (cell < cells.size() / 2 ? near : far).merge(cells[cell]);
        level floor = near;
        floor.merge(far);

        const bool flat = floor.power > 0 && floor.samples >= needed &&
                          !any_dips(cells, floor, 4) && !near.exceeds(far, slope, d_proof.sigmas);
        // A thin ring at the foot of a slope passes for flat when few samples stand behind it.
        const bool thin = floor.samples < std::min(2 * needed, firm_samples);
        if (!flat || (thin && falls_beyond(view, floor)) || any_dips({d_channel}, floor, 4) ||
            parted_from_channel(floor) ||
            d_envelope.finds_signal_under(floor, d_bins, d_proof.sigmas))
            return std::nullopt;
        return floor;
    }

    bool falls_beyond(const window& view, const level& floor) const
    {
        const auto falls = [&](int first, int last) {
            first = std::max(first, -d_bins.size() / 2);
            last = std::min(last, d_bins.size() / 2 - 1);
            return first <= last && floor.exceeds(d_bins.mean(first, last - first + 1), slope, 1.5);
        };
        const int from = view.outer + 1, to = from + view.outer / 8;
        return falls(d_centre - to, d_centre - from) || falls(d_centre + from, d_centre + to);
    }

    //! A gap on both sides of the channel shows that the level beyond is that of its neighbours.
    bool parted_from_channel(const level& floor) const
    {
        const int from = static_cast<int>(d_half_width), to = static_cast<int>(growth * d_edge);
        const int width = std::max(from / 8, 1),
                  limit = static_cast<int>(flat_band * d_bins.size());
        const auto gap = [&](int first, int last) {
            return any_dips(
                d_bins.parts(std::max(first, -limit), std::min(last, limit), width), floor, 3);
        };
        return gap(d_centre - to, d_centre - from) && gap(d_centre + from, d_centre + to);
    }

    static bool any_dips(const std::vector<level>& parts, const level& floor, double sigmas)
    {
        return std::any_of(parts.begin(), parts.end(), [&](const level& part) {
            return part.power * ripple < floor.power * part.scatter(-sigmas);
        });
    }

    //! Drops the cells that hold a signal. The cut rises from below, so they may be the majority.
    static std::vector<level> lowest_cells(std::vector<level> cells, double seed_samples)
    {
        auto sorted = cells;
        std::sort(sorted.begin(), sorted.end(), [](const level& a, const level& b) {
            return a.power < b.power;
        });
        level low;
        const auto stands_out = [&](const level& cell) {
            return cell.power > low.power * ripple * cell.scatter(3);
        };
        for (const level& cell : sorted) {
            if (low.samples < seed_samples || !stands_out(cell))
                low.merge(cell);
        }
        cells.erase(std::remove_if(cells.begin(), cells.end(), stands_out), cells.end());
        return cells;
    }

    const double d_usable_share;
    const int d_centre;
    const double d_half_width;
    const double d_edge;  // from the centre, past the channel and its leakage
    const double d_reach; // within this, a receiver's gain is taken to be the channel's
    spectrum d_bins;
    envelope_meter d_envelope;
    level d_channel;
    standard d_proof = trusting;
};

} // namespace gr::satpoint
