// Prints Msamples/s of the Doppler kernel, then of a sincos for each sample, both in cache.
#include "../lib/chirp_mixer.cc"

#include <chrono>
#include <cstdio>
#include <volk/volk_alloc.hh>

constexpr int count = 4096, rounds = 20000;
constexpr double rate = 2e6, shift_hz = 9000, slope_hz_s = 200;

template <typename Work>
void report(Work work)
{
    const auto began = std::chrono::steady_clock::now();
    for (int round = 0; round < rounds; round++)
        work();
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - began;
    std::printf("%f\n", 1e-6 * count * rounds / took.count());
}

int main()
{
    volk::vector<gr_complex> in(count, 1.0f), out(count);
    gr::satpoint::chirp_mixer mixer(rate);
    report([&] { mixer.mix(in.data(), out.data(), count, shift_hz, slope_hz_s); });

    double phase = 0;
    report([&] {
        for (int i = 0; i < count; i++) {
            phase += 2 * M_PI * (shift_hz + slope_hz_s * i / rate) / rate;
            phase -= phase > M_PI ? 2 * M_PI : 0;
            out[i] = in[i] * std::polar(1.0f, static_cast<float>(phase));
        }
    });
    return out[0] == gr_complex(2); // keeps the loops from being optimised away
}
