// SPDX-License-Identifier: GPL-3.0-or-later
#include "chirp_mixer.h"

#include <volk/volk.h>
#include <volk/volk_version.h>

#include <algorithm>
#include <cmath>

namespace gr::satpoint
{
namespace
{

// VOLK's rotator holds one frequency and drifts in single precision, so the chirp is cut into
// chunks short enough to hide both, each reseeded from the exact phase.
constexpr double longest_chunk = 2048;
constexpr double chord_error_rad = 1e-4;
constexpr double stair_error_hz = 0.05;

gr_complex phasor(double turns)
{
    return gr_complex(std::polar(1.0, 2 * M_PI * turns));
}

void rotate(const gr_complex* in, gr_complex* out, int count, gr_complex step, gr_complex phase)
{
#if VOLK_VERSION >= 030100
    volk_32fc_s32fc_x2_rotator2_32fc(out, in, &step, &phase, count);
#else
    volk_32fc_s32fc_x2_rotator_32fc(out, in, step, &phase, count);
#endif
}

} // namespace

void chirp_mixer::mix(
    const gr_complex* in, gr_complex* out, int count, double shift_hz, double slope_hz_s)
{
    const double steepness = std::max(std::abs(slope_hz_s), 1e-9);
    const double chunk_s = std::min(std::sqrt(4 * chord_error_rad / (M_PI * steepness)),
                                    2 * stair_error_hz / steepness);
    int chunk = static_cast<int>(std::clamp(chunk_s * d_rate, 1.0, longest_chunk));
    if (chunk > 16)
        chunk -= chunk % 16; // whole SIMD registers

    for (int done = 0; done < count; done += chunk) {
        const int length = std::min(chunk, count - done);
        const double step_turns = (shift_hz + slope_hz_s * (done + 0.5 * length) / d_rate) / d_rate;
        rotate(in + done, out + done, length, phasor(step_turns), phasor(d_phase_turns));
        d_phase_turns += step_turns * length;
        d_phase_turns -= std::round(d_phase_turns);
    }
}

} // namespace gr::satpoint
