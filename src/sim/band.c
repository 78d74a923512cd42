#include "sim/band.h"

#include <math.h>
#include <stdlib.h>

#define VOICE_OFFSET_HZ 1500
#define VOICE_WIDTH_HZ 2400.0
#define NOISE_DBM (-112.0) /* in a voice bandwidth */
#define FADE_DB 6.0

static const struct sim_signal signals[] = {
    {1000000, SIM_AM, -53},   {1822000, SIM_CW, -79},   {1836000, SIM_CW, -67},
    {1880000, SIM_LSB, -73},  {1940000, SIM_LSB, -61},  {3515000, SIM_CW, -67},
    {3560000, SIM_CW, -82},   {3690000, SIM_LSB, -76},  {3760000, SIM_LSB, -58},
    {5000000, SIM_AM, -70},   {5352000, SIM_CW, -79},   {5362000, SIM_USB, -73},
    {7010000, SIM_CW, -61},   {7030000, SIM_CW, -76},   {7090000, SIM_LSB, -79},
    {7150000, SIM_LSB, -55},  {7185000, SIM_LSB, -70},  {10000000, SIM_AM, -64},
    {10106000, SIM_CW, -70},  {10116000, SIM_CW, -82},  {10136000, SIM_USB, -73},
    {14010000, SIM_CW, -79},  {14025000, SIM_CW, -67},  {14040000, SIM_CW, -73},
    {14060000, SIM_CW, -85},  {14074000, SIM_USB, -64}, {14195000, SIM_USB, -55},
    {14240000, SIM_USB, -70}, {14285000, SIM_USB, -82}, {15000000, SIM_AM, -73},
    {18075000, SIM_CW, -73},  {18086000, SIM_CW, -82},  {18130000, SIM_USB, -67},
    {18155000, SIM_USB, -79}, {21020000, SIM_CW, -70},  {21060000, SIM_CW, -85},
    {21250000, SIM_USB, -73}, {21295000, SIM_USB, -61}, {24895000, SIM_CW, -76},
    {24906000, SIM_CW, -85},  {24950000, SIM_USB, -73}, {28020000, SIM_CW, -73},
    {28060000, SIM_CW, -85},  {28400000, SIM_USB, -76}, {28495000, SIM_USB, -64},
    {29600000, SIM_FM, -70},
};

static const struct antenna {
    int64_t low_hz;
    int64_t resonance_hz;
    int64_t high_hz;
} antennas[] = {
    {135700, 136500, 137800},       {472000, 475000, 479000},       {1800000, 1880000, 2000000},
    {3500000, 3680000, 4000000},    {5330000, 5360000, 5410000},    {7000000, 7110000, 7300000},
    {10100000, 10120000, 10150000}, {14000000, 14150000, 14350000}, {18068000, 18110000, 18168000},
    {21000000, 21200000, 21450000}, {24890000, 24930000, 24990000}, {28000000, 28600000, 29700000},
};

const struct sim_signal *sim_band_signals(size_t *count)
{
    *count = COUNT_OF(signals);
    return signals;
}

int64_t sim_band_centre_hz(const struct sim_signal *signal)
{
    if (signal->mode == SIM_USB) {
        return signal->hz + VOICE_OFFSET_HZ;
    }
    return signal->mode == SIM_LSB ? signal->hz - VOICE_OFFSET_HZ : signal->hz;
}

/* A filter with a rounded top, so that a signal peaks in the middle, and steep skirts. */
static double response_db(const struct sim_signal *signal, const struct sim_passband *passband)
{
    double width_hz = (double)passband->width_hz;
    double spread_hz = signal->mode == SIM_USB || signal->mode == SIM_LSB ? VOICE_WIDTH_HZ : 0;
    double distance = (double)(sim_band_centre_hz(signal) - passband->centre_hz) /
                      (fmax(width_hz, spread_hz) / 2);
    double square = distance * distance;
    double share_db = width_hz < spread_hz ? 10 * log10(width_hz / spread_hz) : 0;
    return share_db - 3 * square - 3 * square * square * square;
}

static double fade_db(size_t index, int64_t now_us)
{
    int64_t period_us = (int64_t)(5 + index % 7) * US_PER_S;
    double phase = (double)(now_us % period_us) / (double)period_us;
    return FADE_DB / 2 * (1 + sin(2 * M_PI * phase + (double)index));
}

double sim_band_dbm(const struct sim_passband *passband, bool fading, int64_t now_us)
{
    double milliwatts = pow(10, NOISE_DBM / 10) * (double)passband->width_hz / VOICE_WIDTH_HZ;
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        if (llabs(signals[i].hz - passband->centre_hz) < 20000) {
            double dbm = signals[i].dbm + response_db(&signals[i], passband);
            milliwatts += pow(10, (dbm - (fading ? fade_db(i, now_us) : 0)) / 10);
        }
    }
    return 10 * log10(milliwatts) - (double)passband->loss_db;
}

static const struct antenna *nearest_antenna(int64_t hz)
{
    const struct antenna *nearest = antennas;
    for (size_t i = 1; i < COUNT_OF(antennas); i++) {
        if (llabs(antennas[i].resonance_hz - hz) < llabs(nearest->resonance_hz - hz)) {
            nearest = &antennas[i];
        }
    }
    return nearest;
}

int64_t sim_band_resonance_hz(int64_t hz)
{
    return nearest_antenna(hz)->resonance_hz;
}

int64_t sim_band_swr(int64_t hz)
{
    const struct antenna *antenna = nearest_antenna(hz);
    int64_t reach_hz =
        max_i64(antenna->resonance_hz - antenna->low_hz, antenna->high_hz - antenna->resonance_hz);
    return min_i64(105 + 145 * llabs(hz - antenna->resonance_hz) / reach_hz, 999);
}
