// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

namespace gr::satpoint
{

/*!
 * \brief How far the samples' dates lag the wall clock, and which way that is going.
 *
 * Buffering only ever delays samples, so the least lag in each second is the one that counts.
 */
class lag_meter
{
public:
    struct window {
        double lag_s, length_s;
        double previous_lag_s; // NaN after a break
        bool steady;           // the samples have come in real time for three windows
        bool gaining;          // they have come faster for three
    };

    //! Gives a window as it closes.
    std::optional<window> add(double lag_s, double steady_s)
    {
        if (!(steady_s >= d_opened_s))
            d_opened_s = steady_s;
        d_least_s = std::min(d_least_s, lag_s);
        if (steady_s - d_opened_s < window_s)
            return std::nullopt;
        d_level = std::abs(d_least_s - d_level_s) < wander_s ? d_level + 1 : 0;
        if (d_level == 0)
            d_level_s = d_least_s;
        d_gains = d_least_s < d_previous_s - wander_s ? d_gains + 1 : 0;
        const window closed{
            d_least_s, steady_s - d_opened_s, d_previous_s, d_level >= 2, d_gains >= 2};
        d_opened_s = steady_s;
        d_previous_s = d_least_s;
        d_least_s = lag_s; // or a stall could be all that the next window holds
        return closed;
    }

    //! The dates have been moved later by this much, on purpose.
    void allow_for(double step_s)
    {
        d_least_s -= step_s;
        d_level_s -= step_s;
        d_previous_s -= step_s;
    }

    //! The dates have jumped, so earlier lags say nothing of the pace.
    void forget()
    {
        d_least_s = INFINITY;
        d_level_s = d_previous_s = NAN;
    }

private:
    static constexpr double window_s = 1.0, wander_s = 0.1;

    double d_opened_s = NAN, d_least_s = INFINITY, d_level_s = NAN, d_previous_s = NAN;
    int d_level = 0, d_gains = 0; // windows in a row
};

} // namespace gr::satpoint
