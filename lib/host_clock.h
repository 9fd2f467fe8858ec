// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

namespace gr::satpoint
{

struct host_time {
    double wall;     // UNIX seconds
    double steady_s; // never stepped
};

//! Both clocks at one moment, so that a change in their difference is a step of the wall clock.
host_time read_host_clock();

//! For tests: what every reading in this process gives, or with nothing, the real clocks again.
void pin_host_clock(std::optional<host_time> time);

} // namespace gr::satpoint
