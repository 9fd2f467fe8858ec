// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sample_clock.h"

namespace gr::satpoint
{

//! Warns when pointing does not fit the samples' dates, and says when it does again.
class pointing_watch
{
public:
    struct pointing {
        double time;
        bool recorded, rehearsal, visible;
    };

    pointing_watch(const sample_clock& clock, gr::logger_ptr logger)
        : d_clock(clock), d_logger(std::move(logger))
    {
    }

    //! Call after the clock has heard it.
    void hear(const pointing& message);

    //! `earliest` and `latest` are the dates of the pointing in hand; NaN if there is none.
    void check(double sample_time, double earliest, double latest);

private:
    void check_lead();
    void check_unreached(double wait_s);
    void check_stale(double age_s);

    const sample_clock& d_clock;
    const gr::logger_ptr d_logger;
    std::optional<pointing> d_last;
    double d_heard_s = NAN, d_spacing_s = 0.0;
    double d_astray_since_s = NAN, d_unreached_since_s = NAN;
    bool d_warned_lead = false, d_warned_unreached = false, d_warned_stale = false;
    bool d_warned_other_clock = false; // as the cause of stale pointing
};

} // namespace gr::satpoint
