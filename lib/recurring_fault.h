// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "host_clock.h"

#include <gnuradio/logger.h>

#include <cstdint>

namespace gr::satpoint
{

//! A fault that any message may have. It is told when it begins, and counted until it ends.
class recurring_fault
{
public:
    recurring_fault(gr::logger_ptr logger, const char* text)
        : d_logger(std::move(logger)), d_text(text)
    {
    }

    //! Call for each message. Returns `present`.
    bool check(bool present)
    {
        if (!present && d_count == 0)
            return false;
        const double now_s = read_host_clock().steady_s;
        if (d_count > 0 && now_s - d_last_s >= over_after_s) {
            d_logger->info("ended, after {:d} in all: {}", d_count, d_text);
            d_count = 0;
        }
        if (present) {
            d_last_s = now_s;
            if (d_count++ == 0)
                d_logger->warn("{}", d_text);
        }
        return present;
    }

private:
    static constexpr double over_after_s = 60.0; // so one that comes and goes is one fault

    const gr::logger_ptr d_logger;
    const char* const d_text;
    uint64_t d_count = 0;
    double d_last_s = 0.0;
};

} // namespace gr::satpoint
