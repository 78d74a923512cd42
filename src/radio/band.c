#include "radio/band.h"

#include <stdlib.h>

#include "base/text.h"

#define KHZ(value) ((int64_t)((value)*1000))

enum {
    B2200M,
    B630M,
    B160M,
    B80M,
    B60M,
    B40M,
    B30M,
    B20M,
    B17M,
    B15M,
    B12M,
    B10M,
    B6M,
    B4M,
    B2M,
    B125CM,
    B70CM,
    B33CM,
    B23CM,
    B13CM,
};

const struct band band_table[BAND_COUNT] = {
    [B2200M] = {"2200m", KHZ(136), KHZ(136), MODE_USB},
    [B630M] = {"630m", KHZ(473), KHZ(475), MODE_USB},
    [B160M] = {"160m", KHZ(1825), KHZ(1845), MODE_LSB},
    [B80M] = {"80m", KHZ(3525), KHZ(3750), MODE_LSB},
    [B60M] = {"60m", KHZ(5353), KHZ(5360), MODE_USB},
    [B40M] = {"40m", KHZ(7025), KHZ(7150), MODE_LSB},
    [B30M] = {"30m", KHZ(10115), KHZ(10136), MODE_USB},
    [B20M] = {"20m", KHZ(14025), KHZ(14200), MODE_USB},
    [B17M] = {"17m", KHZ(18080), KHZ(18130), MODE_USB},
    [B15M] = {"15m", KHZ(21025), KHZ(21300), MODE_USB},
    [B12M] = {"12m", KHZ(24900), KHZ(24950), MODE_USB},
    [B10M] = {"10m", KHZ(28025), KHZ(28400), MODE_USB},
    [B6M] = {"6m", KHZ(50090), KHZ(50150), MODE_USB},
    [B4M] = {"4m", KHZ(70180), KHZ(70200), MODE_USB},
    [B2M] = {"2m", KHZ(144050), KHZ(144300), MODE_USB},
    [B125CM] = {"1.25m", KHZ(222080), KHZ(222100), MODE_USB},
    [B70CM] = {"70cm", KHZ(432050), KHZ(432200), MODE_USB},
    [B33CM] = {"33cm", KHZ(902080), KHZ(902100), MODE_USB},
    [B23CM] = {"23cm", KHZ(1296050), KHZ(1296200), MODE_USB},
    [B13CM] = {"13cm", KHZ(2400050.0), KHZ(2400200.0), MODE_USB},
};

const char *const band_region_names[] = {"any", "1", "2", "3", "us", NULL};

#define R1 BIT(REGION_1)
#define R2 BIT(REGION_2)
#define R3 BIT(REGION_3)
#define US BIT(REGION_US)
#define ALL (R1 | R2 | R3 | US)

/* Radios round the dial by up to this. */
enum { CHANNEL_TOLERANCE_HZ = 10 };

/* An extra segment and a channel lie outside the edges that are given for their band. */
enum segment_kind { SEGMENT_MAIN, SEGMENT_EXTRA, SEGMENT_CHANNEL };

/* The US 60 m channels run from the USB dial frequency, 1.5 kHz below the centre, for 3 kHz. */
static const struct segment {
    int band;
    uint32_t regions;
    struct freq_range edges;
    enum segment_kind kind;
} segments[] = {
    {B2200M, ALL, {135700, 137800}, SEGMENT_MAIN},
    {B630M, ALL, {472000, 479000}, SEGMENT_MAIN},
    {B160M, R2 | R3 | US, {1800000, 2000000}, SEGMENT_MAIN},
    {B160M, R1, {1810000, 2000000}, SEGMENT_MAIN},
    {B80M, R2 | US, {3500000, 4000000}, SEGMENT_MAIN},
    {B80M, R3, {3500000, 3900000}, SEGMENT_MAIN},
    {B80M, R1, {3500000, 3800000}, SEGMENT_MAIN},
    {B60M, ALL, {5351500, 5366500}, SEGMENT_MAIN},
    {B60M, US, {5330500, 5333500}, SEGMENT_CHANNEL},
    {B60M, US, {5346500, 5349500}, SEGMENT_CHANNEL},
    {B60M, US, {5371500, 5374500}, SEGMENT_CHANNEL},
    {B60M, US, {5403500, 5406500}, SEGMENT_CHANNEL},
    {B40M, R2 | US, {7000000, 7300000}, SEGMENT_MAIN},
    {B40M, R1 | R3, {7000000, 7200000}, SEGMENT_MAIN},
    {B30M, ALL, {10100000, 10150000}, SEGMENT_MAIN},
    {B20M, ALL, {14000000, 14350000}, SEGMENT_MAIN},
    {B17M, ALL, {18068000, 18168000}, SEGMENT_MAIN},
    {B15M, ALL, {21000000, 21450000}, SEGMENT_MAIN},
    {B12M, ALL, {24890000, 24990000}, SEGMENT_MAIN},
    {B10M, ALL, {28000000, 29700000}, SEGMENT_MAIN},
    {B6M, R2 | R3 | US, {50000000, 54000000}, SEGMENT_MAIN},
    {B6M, R1, {50000000, 52000000}, SEGMENT_MAIN},
    {B4M, R1, {70000000, 70500000}, SEGMENT_MAIN},
    {B2M, R2 | R3 | US, {144000000, 148000000}, SEGMENT_MAIN},
    {B2M, R1, {144000000, 146000000}, SEGMENT_MAIN},
    {B125CM, R2, {220000000, 225000000}, SEGMENT_MAIN},
    {B125CM, US, {222000000, 225000000}, SEGMENT_MAIN},
    {B70CM, US, {420000000, 450000000}, SEGMENT_MAIN},
    {B70CM, R1 | R2 | R3, {430000000, 440000000}, SEGMENT_MAIN},
    {B33CM, R2 | US, {902000000, 928000000}, SEGMENT_MAIN},
    {B23CM, ALL, {1240000000, 1300000000}, SEGMENT_MAIN},
    {B13CM, R1 | R2 | R3, {2300000000, 2450000000}, SEGMENT_MAIN},
    {B13CM, US, {2390000000, 2450000000}, SEGMENT_MAIN},
    {B13CM, US, {2300000000, 2310000000}, SEGMENT_EXTRA},
};

static bool in_region(const struct segment *segment, enum region region)
{
    return region == REGION_ANY || (segment->regions & BIT(region));
}

static const struct segment *holding(enum region region, struct freq_range range)
{
    for (size_t i = 0; i < COUNT_OF(segments); i++) {
        const struct segment *segment = &segments[i];
        if (in_region(segment, region) && range.low_hz >= segment->edges.low_hz &&
            range.high_hz <= segment->edges.high_hz) {
            return segment;
        }
    }
    return NULL;
}

const struct band *band_at(int64_t hz)
{
    const struct segment *segment = holding(REGION_ANY, (struct freq_range){hz, hz});
    return segment ? &band_table[segment->band] : NULL;
}

const struct band *band_by_name(const char *name)
{
    char metres[16];
    text_format(metres, sizeof metres, "%sm", name);
    for (size_t i = 0; i < BAND_COUNT; i++) {
        if (text_equal(band_table[i].name, name) || text_equal(band_table[i].name, metres)) {
            return &band_table[i];
        }
    }
    return NULL;
}

bool band_edges(const struct band *band, enum region region, struct freq_range *edges)
{
    for (size_t i = 0; i < COUNT_OF(segments); i++) {
        const struct segment *segment = &segments[i];
        if (&band_table[segment->band] == band && segment->kind == SEGMENT_MAIN &&
            in_region(segment, region)) {
            *edges = segment->edges;
            return true;
        }
    }
    return false;
}

bool band_allows(enum region region, struct freq_range range)
{
    const struct segment *segment = holding(region, range);
    return segment && segment->kind != SEGMENT_CHANNEL;
}

int64_t band_channel_centre(enum region region, int64_t hz)
{
    const struct segment *segment = holding(region, (struct freq_range){hz, hz});
    bool channel = segment && segment->kind == SEGMENT_CHANNEL;
    return channel ? segment->edges.low_hz + BAND_CHANNEL_HALF_HZ : 0;
}

/* The low edge is the suppressed carrier in USB, and the carrier of a radio that sends CW below its
 * dial. */
bool band_channel_allows(int64_t centre_hz, enum mode mode, struct freq_range range)
{
    if (mode == MODE_CW || mode == MODE_CWR) {
        return llabs(range.low_hz - centre_hz) <= CHANNEL_TOLERANCE_HZ;
    }
    return (mode == MODE_USB || mode == MODE_PKTUSB) &&
           llabs(range.low_hz - (centre_hz - BAND_CHANNEL_HALF_HZ)) <= CHANNEL_TOLERANCE_HZ &&
           range.high_hz <= centre_hz + BAND_CHANNEL_HALF_HZ + CHANNEL_TOLERANCE_HZ;
}

enum mode band_sideband(int64_t hz)
{
    const struct band *band = band_at(hz);
    if (band) {
        return band->sideband;
    }
    return hz < 10000000 ? MODE_LSB : MODE_USB;
}
