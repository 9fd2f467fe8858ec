// SPDX-License-Identifier: GPL-3.0-or-later
#include "pointing_watch.h"

#include <utility>

namespace gr::satpoint
{
namespace
{

constexpr double most_lead_s = 1.0;
constexpr double most_buffered_s = 1.5; // unknown where the samples are not on the wall clock
constexpr double lasting_s = 3.0;       // longer than a backlog of messages takes to clear
constexpr double silence_s = 10.0;
constexpr double recorded_silence_s = 90.0; // a recording may have one point a minute
constexpr double other_clock_s = 600.0;

} // namespace

void pointing_watch::hear(const pointing& message)
{
    d_spacing_s = d_last ? std::min(message.time - d_last->time, other_clock_s) : 0.0;
    d_last = message;
    d_heard_s = d_clock.now().steady_s;
    check_lead();
}

void pointing_watch::check_lead()
{
    const bool live = d_clock.is_live();
    const auto present = d_clock.present();
    if (!present || (!live && (d_last->recorded || d_last->rehearsal))) {
        d_astray_since_s = NAN;
        return;
    }
    const double lead_s = d_last->time - *present;
    if (lead_s > -most_lead_s && lead_s < most_lead_s + (live ? 0.0 : most_buffered_s)) {
        d_astray_since_s = NAN;
        // The margin keeps a lead that hovers at the limit from filling the log.
        if (std::abs(lead_s) < most_lead_s / 2 && std::exchange(d_warned_lead, false))
            d_logger->info("the tracker's clock agrees with the samples' again");
        return;
    }
    if (std::isnan(d_astray_since_s))
        d_astray_since_s = d_heard_s;
    if (d_heard_s - d_astray_since_s < lasting_s || d_warned_unreached || d_warned_other_clock ||
        std::exchange(d_warned_lead, true))
        return;
    d_logger->warn("pointing is dated {:.1f} s {} the samples, so the correction may be wrong; "
                   "is the tracker on the same clock?",
                   std::abs(lead_s),
                   lead_s > 0 ? "ahead of" : "behind");
}

void pointing_watch::check(double sample_time, double earliest, double latest)
{
    // A radio's wrong date is the clock's to mend and to report, which takes a few seconds.
    if (!d_clock.is_live() && d_clock.tracker_is_live() && d_clock.stream_s() < silence_s)
        return;
    check_unreached(earliest - sample_time);
    check_stale(sample_time - latest);
}

void pointing_watch::check_unreached(double wait_s)
{
    if (wait_s <= 0) {
        d_unreached_since_s = NAN;
        if (std::exchange(d_warned_unreached, false))
            d_logger->info("pointing has reached the samples, so they are corrected");
        return;
    }
    const double now_s = d_clock.now().steady_s;
    if (std::isnan(d_unreached_since_s))
        d_unreached_since_s = now_s;
    const bool overdue = d_clock.is_live()
                             ? now_s - d_unreached_since_s > silence_s && !(wait_s < most_lead_s)
                             : wait_s > other_clock_s;
    if (!overdue || d_warned_lead || std::exchange(d_warned_unreached, true))
        return;
    if (std::isnan(wait_s))
        d_logger->warn("no correction: no pointing has come in {:.0f} s", silence_s);
    else
        d_logger->warn("no correction: the first pointing is dated {:.1f} s ahead of the samples; "
                       "is the tracker on the same clock?",
                       wait_s);
}

void pointing_watch::check_stale(double age_s)
{
    if (!d_last || !(age_s > silence_s)) {
        if (std::exchange(d_warned_stale, false))
            d_logger->info("pointing is up to date again");
        d_warned_other_clock = false;
        return;
    }
    const double quiet_s = d_clock.now().steady_s - d_heard_s;
    const bool stopped =
        d_last->visible && (d_last->recorded ? age_s > recorded_silence_s
                                             : age_s > 2 * d_spacing_s && quiet_s > silence_s / 2);
    const bool other_clock = !d_clock.is_live() && age_s > other_clock_s;
    if (!(stopped || (other_clock && !d_warned_lead)) || std::exchange(d_warned_stale, true))
        return;
    d_warned_other_clock = !stopped;
    d_logger->warn("the last pointing is dated {:.1f} s behind the samples, so the correction "
                   "is held; {}",
                   age_s,
                   stopped ? "has the tracker stopped?" : "is the tracker on the same clock?");
}

} // namespace gr::satpoint
