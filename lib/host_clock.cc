// SPDX-License-Identifier: GPL-3.0-or-later
#include "host_clock.h"

#include <atomic>
#include <chrono>
#include <mutex>

namespace gr::satpoint
{
namespace
{

constexpr double same_moment_s = 0.005;
constexpr int most_tries = 5;

std::atomic<bool> is_pinned = false;
std::mutex pin_mutex;
host_time pinned;

template <typename Clock>
double now()
{
    return std::chrono::duration<double>(Clock::now().time_since_epoch()).count();
}

} // namespace

host_time read_host_clock()
{
    if (is_pinned) {
        const std::lock_guard lock(pin_mutex);
        return pinned;
    }
    for (int tries = 1;; tries++) { // the thread may be put aside between two readings
        const double before_s = now<std::chrono::steady_clock>();
        const host_time time{now<std::chrono::system_clock>(), now<std::chrono::steady_clock>()};
        if (time.steady_s - before_s < same_moment_s || tries == most_tries)
            return time;
    }
}

void pin_host_clock(std::optional<host_time> time)
{
    const std::lock_guard lock(pin_mutex);
    pinned = time.value_or(host_time{});
    is_pinned = time.has_value();
}

} // namespace gr::satpoint
