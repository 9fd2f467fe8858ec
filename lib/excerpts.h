// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gr_complex.h>

#include <algorithm>
#include <vector>

namespace gr::satpoint
{

//! Keeps `length` samples from the middle of every `hop`, in case they are wanted.
class excerpts
{
public:
    excerpts(int length, int64_t hop) : d_length(length), d_hop(hop) {}

    void add(const gr_complex* samples, int count)
    {
        const int64_t end = d_seen + count;
        for (int64_t at = d_seen - d_seen % d_hop + (d_hop - d_length) / 2; at < end; at += d_hop) {
            const int64_t from = std::max(at, d_seen), to = std::min(at + d_length, end);
            if (from < to)
                d_kept.insert(d_kept.end(), samples + (from - d_seen), samples + (to - d_seen));
        }
        d_seen = end;
    }

    //! End to end, since the last call. They last until the next.
    const std::vector<gr_complex>& take()
    {
        d_taken.swap(d_kept);
        d_kept.clear();
        d_seen = 0;
        return d_taken;
    }

private:
    const int d_length;
    const int64_t d_hop;
    int64_t d_seen = 0;
    std::vector<gr_complex> d_kept, d_taken;
};

} // namespace gr::satpoint
