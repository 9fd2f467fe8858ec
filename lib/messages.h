// SPDX-License-Identifier: GPL-3.0-or-later
// The PMT encoding of the C++ blocks; blocks/messages.py is its Python counterpart.
#pragma once

#include <pmt/pmt.h>

#include <cmath>
#include <optional>
#include <string>
#include <vector>

namespace gr::satpoint::messages
{

//! The value under `key` in `(dict . NIL)` or a bare dict; NIL if absent or malformed.
inline pmt::pmt_t field(const pmt::pmt_t& message, const char* key)
{
    // Walked by hand because pmt::dict_ref throws on a malformed list.
    const bool wrapped = pmt::is_pair(message) && pmt::is_pair(pmt::car(message)) &&
                         pmt::is_pair(pmt::caar(message));
    const auto symbol = pmt::intern(key);
    for (auto rest = wrapped ? pmt::car(message) : message; pmt::is_pair(rest);
         rest = pmt::cdr(rest)) {
        const auto item = pmt::car(rest);
        if (pmt::is_pair(item) && pmt::eq(pmt::car(item), symbol))
            return pmt::cdr(item);
    }
    return pmt::PMT_NIL;
}

inline std::optional<double> finite_number(const pmt::pmt_t& value)
{
    if (pmt::is_uint64(value))
        return static_cast<double>(pmt::to_uint64(value));
    if ((pmt::is_real(value) || pmt::is_integer(value)) && std::isfinite(pmt::to_double(value)))
        return pmt::to_double(value);
    return std::nullopt;
}

//! Seconds in an rx_time tag's (whole, fraction) tuple.
inline std::optional<double> tag_seconds(const pmt::pmt_t& value)
{
    if (!pmt::is_tuple(value) || pmt::length(value) != 2)
        return std::nullopt;
    const auto whole = finite_number(pmt::tuple_ref(value, 0));
    const auto fraction = finite_number(pmt::tuple_ref(value, 1));
    if (!whole || !fraction)
        return std::nullopt;
    return *whole + *fraction;
}

//! Where a reading's signals lie, strongest first, in Hz from the stream's centre.
struct signal_places {
    double channel_hz;
    std::vector<double> centres_hz, widths_hz;
};

inline pmt::pmt_t
strength(double time, double power_db, std::optional<double> snr_db, const signal_places& signals)
{
    auto dict = pmt::dict_add(pmt::make_dict(), pmt::intern("time"), pmt::from_double(time));
    dict = pmt::dict_add(dict, pmt::intern("power_db"), pmt::from_double(power_db));
    if (snr_db)
        dict = pmt::dict_add(dict, pmt::intern("snr_db"), pmt::from_double(*snr_db));
    if (const size_t count = signals.centres_hz.size()) {
        dict =
            pmt::dict_add(dict, pmt::intern("offset_hz"), pmt::from_double(signals.centres_hz[0]));
        dict = pmt::dict_add(dict, pmt::intern("channel_hz"), pmt::from_double(signals.channel_hz));
        dict = pmt::dict_add(
            dict, pmt::intern("signals_hz"), pmt::init_f64vector(count, signals.centres_hz));
        dict = pmt::dict_add(
            dict, pmt::intern("signal_widths_hz"), pmt::init_f64vector(count, signals.widths_hz));
    }
    return pmt::cons(dict, pmt::PMT_NIL);
}

} // namespace gr::satpoint::messages
