// SPDX-License-Identifier: GPL-3.0-or-later
/*
 * A stand-in for librtlsdr: one RTL-SDR that makes up its samples in real time.
 *
 * It has the functions that SoapyRTLSDR calls, and touches no USB device. What it receives is read
 * from a file that the test maps too; rtlsdr.py builds it and is the test's side of that file.
 *
 * One crystal drives the tuner and the sample clock. Like librtlsdr, the stand-in takes that
 * crystal to be `correction_ppm` fast, so both are out by (1 + crystal_ppm) / (1 + correction_ppm).
 */
#include <complex.h>
#include <fcntl.h>
#include <math.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#define UNUSED __attribute__((unused))

enum {
    default_buffer_bytes = 262144, // librtlsdr's, which is 0.55 s at 240 kS/s
    slice_samples = 2048,          // made with one reading of the shared file
    tuner_r820t = 5,
    error_unchanged = -2,
    error_invalid = -22,
};
static const double symbol_rate = 4800;
static const double deviation_hz = 2400;
static const double zero_level = 127.4; // the byte that SoapyRTLSDR reads as 0

// The layout of the shared file, which rtlsdr.py repeats. Levels are in dB of full scale.
typedef struct {
    // Written by the test.
    double crystal_ppm;
    double noise_dbfs;
    double dc_dbfs;
    double spur_hz;
    double spur_dbfs;
    double signal_hz;
    double signal_dbfs;
    double burst_s;
    double period_s;
    // Written by the stand-in.
    double center_hz;
    double correction_ppm;
    double samp_rate;
} shared_state;

typedef struct {
    volatile shared_state* shared;
    atomic_bool cancelled;
    int gain_tenths_db;
    unsigned short seed[3];
    double stream_s;
    double signal_turns;
    double spur_turns;
    int64_t symbol_index;
    double symbol; // +1 or -1
} dongle;

typedef void (*sample_callback)(unsigned char* buffer, uint32_t length, void* context);

static double amplitude(double dbfs)
{
    return pow(10, dbfs / 20);
}

//! The true frequency of the tuner and of the sample clock, over the one that was asked for.
static double clock_ratio(const shared_state* state)
{
    return (1 + state->crystal_ppm * 1e-6) / (1 + state->correction_ppm * 1e-6);
}

//! The filter ahead of the decimator: flat to 0.4 of the sample rate, and closed from 0.5.
static double passband_gain(double cycles_per_sample)
{
    return fmin(fmax((0.5 - fabs(cycles_per_sample)) / 0.1, 0), 1);
}

static double complex phasor(double turns)
{
    return cexpf(2 * M_PI * I * turns);
}

static double advanced(double turns, double step_turns)
{
    return turns + step_turns - floor(turns + step_turns);
}

//! Complex Gaussian noise of unit power, by the Box-Muller transform.
static double complex noise(dongle* device)
{
    const double radius = sqrt(-log(1 - erand48(device->seed)));
    return radius * phasor(erand48(device->seed));
}

static unsigned char to_byte(double part)
{
    return (unsigned char)fmin(fmax(round(zero_level + 128 * part), 0), 255);
}

//! Makes interleaved I and Q bytes: noise, the DC spike, the spur, and packets of random 2-FSK.
static void make_samples(dongle* device, unsigned char* bytes, uint32_t count)
{
    const shared_state state = *device->shared;
    const double true_rate = state.samp_rate * clock_ratio(&state);
    const double oscillator_hz = state.center_hz * clock_ratio(&state);
    const double signal_step = (state.signal_hz - oscillator_hz) / true_rate;
    const double spur_step = (state.spur_hz - oscillator_hz) / true_rate;
    const double signal_level = amplitude(state.signal_dbfs) * passband_gain(signal_step);
    const double spur_level = amplitude(state.spur_dbfs) * passband_gain(spur_step);
    const double noise_level = amplitude(state.noise_dbfs);
    const double dc_level = amplitude(state.dc_dbfs);

    for (uint32_t index = 0; index < count; index++) {
        const int64_t symbol_index = (int64_t)(device->stream_s * symbol_rate);
        if (symbol_index != device->symbol_index) {
            device->symbol_index = symbol_index;
            device->symbol = erand48(device->seed) < 0.5 ? -1 : 1;
        }
        const double keyed_step = signal_step + device->symbol * deviation_hz / true_rate;
        device->signal_turns = advanced(device->signal_turns, keyed_step);
        device->spur_turns = advanced(device->spur_turns, spur_step);

        double complex sample = dc_level + noise_level * noise(device);
        sample += spur_level * phasor(device->spur_turns);
        if (fmod(device->stream_s, state.period_s) < state.burst_s)
            sample += signal_level * phasor(device->signal_turns);
        bytes[2 * index] = to_byte(creal(sample));
        bytes[2 * index + 1] = to_byte(cimag(sample));
        device->stream_s += 1 / true_rate;
    }
}

static double monotonic_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec + now.tv_nsec * 1e-9;
}

//! Delivers whole buffers until cancelled. Each is filled as time passes, as a dongle fills it.
int rtlsdr_read_async(dongle* device,
                      sample_callback deliver,
                      void* context,
                      UNUSED uint32_t buffer_count,
                      uint32_t buffer_bytes)
{
    if (buffer_bytes == 0 || buffer_bytes % 512 != 0)
        buffer_bytes = default_buffer_bytes;
    unsigned char* buffer = malloc(buffer_bytes);
    if (!buffer)
        return -1;
    const double origin_s = monotonic_s() - device->stream_s;
    uint32_t filled_bytes = 0;
    while (!device->cancelled) {
        const uint32_t room = (buffer_bytes - filled_bytes) / 2;
        const uint32_t count = room < slice_samples ? room : slice_samples;
        make_samples(device, buffer + filled_bytes, count);
        filled_bytes += 2 * count;
        const double early_s = origin_s + device->stream_s - monotonic_s();
        if (early_s > 0)
            usleep((useconds_t)(early_s * 1e6));
        if (filled_bytes == buffer_bytes) {
            deliver(buffer, buffer_bytes, context);
            filled_bytes = 0;
        }
    }
    free(buffer);
    return 0;
}

int rtlsdr_cancel_async(dongle* device)
{
    device->cancelled = 1;
    return 0;
}

int rtlsdr_reset_buffer(dongle* device)
{
    device->cancelled = 0;
    return 0;
}

int rtlsdr_open(dongle** opened, uint32_t index)
{
    const char* path = getenv("RTLSDR_STAND_IN_FILE");
    const int file = path && index == 0 ? open(path, O_RDWR) : -1;
    if (file < 0)
        return -1;
    void* shared = mmap(NULL, sizeof(shared_state), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    close(file);
    dongle* device = shared == MAP_FAILED ? NULL : calloc(1, sizeof(dongle));
    if (!device)
        return -1;
    device->shared = shared;
    device->symbol = 1;
    *opened = device;
    return 0;
}

int rtlsdr_close(dongle* device)
{
    munmap((void*)device->shared, sizeof(shared_state));
    free(device);
    return 0;
}

uint32_t rtlsdr_get_device_count(void)
{
    return 1;
}

const char* rtlsdr_get_device_name(UNUSED uint32_t index)
{
    return "Stand-in RTL2832U";
}

int rtlsdr_get_device_usb_strings(UNUSED uint32_t index, char* maker, char* product, char* serial)
{
    strcpy(maker, "gr-satpoint");
    strcpy(product, "stand-in");
    strcpy(serial, "00000001");
    return 0;
}

int rtlsdr_get_index_by_serial(UNUSED const char* serial)
{
    return 0;
}

int rtlsdr_get_tuner_type(UNUSED dongle* device)
{
    return tuner_r820t;
}

int rtlsdr_set_center_freq(dongle* device, uint32_t frequency_hz)
{
    device->shared->center_hz = frequency_hz;
    return 0;
}

uint32_t rtlsdr_get_center_freq(dongle* device)
{
    return (uint32_t)device->shared->center_hz;
}

int rtlsdr_set_freq_correction(dongle* device, int ppm)
{
    if (ppm == device->shared->correction_ppm)
        return error_unchanged;
    device->shared->correction_ppm = ppm;
    return 0;
}

int rtlsdr_get_freq_correction(dongle* device)
{
    return (int)device->shared->correction_ppm;
}

//! Takes only the two ranges of rates that an RTL2832U's resampler can give.
int rtlsdr_set_sample_rate(dongle* device, uint32_t rate)
{
    if (!((rate > 225000 && rate <= 300000) || (rate > 900000 && rate <= 3200000)))
        return error_invalid;
    device->shared->samp_rate = rate;
    return 0;
}

uint32_t rtlsdr_get_sample_rate(dongle* device)
{
    return (uint32_t)device->shared->samp_rate;
}

//! Returns the number of gains, which are in tenths of a dB. `gains` may be null.
int rtlsdr_get_tuner_gains(UNUSED dongle* device, int* gains)
{
    static const int steps[] = {0, 100, 200, 300, 400, 496};
    if (gains)
        memcpy(gains, steps, sizeof(steps));
    return sizeof(steps) / sizeof(steps[0]);
}

//! The gain is remembered, but the test sets the levels.
int rtlsdr_set_tuner_gain(dongle* device, int gain_tenths_db)
{
    device->gain_tenths_db = gain_tenths_db;
    return 0;
}

int rtlsdr_get_tuner_gain(dongle* device)
{
    return device->gain_tenths_db;
}

int rtlsdr_set_tuner_if_gain(UNUSED dongle* device, UNUSED int stage, UNUSED int gain_tenths_db)
{
    return 0;
}

#define IGNORED_SETTING(function)                                                                  \
    int function(UNUSED dongle* device, UNUSED int value)                                          \
    {                                                                                              \
        return 0;                                                                                  \
    }

IGNORED_SETTING(rtlsdr_set_agc_mode)
IGNORED_SETTING(rtlsdr_set_bias_tee)
IGNORED_SETTING(rtlsdr_set_direct_sampling)
IGNORED_SETTING(rtlsdr_set_offset_tuning)
IGNORED_SETTING(rtlsdr_set_testmode)
IGNORED_SETTING(rtlsdr_set_tuner_bandwidth)
IGNORED_SETTING(rtlsdr_set_tuner_gain_mode)
