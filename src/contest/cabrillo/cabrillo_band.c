#include "contest/cabrillo/cabrillo_band.h"

#include <string.h>

#include "base/text.h"

#define HZ_PER_MHZ INT64_C(1000000)

static const struct named_band {
    const char *cabrillo;
    const char *adif;
    int64_t low_mhz;
    int64_t high_mhz;
} named_bands[] = {
    {"50", "6m", 50, 54},
    {"70", "4m", 69, 71},
    {"144", "2m", 144, 148},
    {"222", "1.25m", 219, 225},
    {"432", "70cm", 420, 450},
    {"902", "33cm", 902, 928},
    {"1.2G", "23cm", 1240, 1300},
    {"2.3G", "13cm", 2300, 2450},
    {"3.4G", "9cm", 3300, 3500},
    {"5.7G", "6cm", 5650, 5925},
    {"10G", "3cm", 10000, 10500},
    {"24G", "1.25cm", 24000, 24250},
    {"47G", "6mm", 47000, 47200},
    {"75G", "4mm", 75500, 81000},
    {"122G", "2.5mm", 119980, 123000},
    {"134G", "2mm", 134000, 149000},
    {"241G", "1mm", 241000, 250000},
    {"LIGHT", "submm", 300000, 7500000},
};

static const struct named_band *named_band_at(int64_t hz)
{
    for (size_t i = 0; i < COUNT_OF(named_bands); i++) {
        if (hz >= named_bands[i].low_mhz * HZ_PER_MHZ &&
            hz <= named_bands[i].high_mhz * HZ_PER_MHZ) {
            return &named_bands[i];
        }
    }
    return NULL;
}

static const struct named_band *band_called(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(named_bands); i++) {
        if (text_equal(named_bands[i].cabrillo, name) || text_equal(named_bands[i].adif, name)) {
            return &named_bands[i];
        }
    }
    return NULL;
}

struct short_text cabrillo_band_text(const struct contact *contact, struct adif_span record)
{
    const struct named_band *named =
        band_called(contact->band ? contact->band->name : adif_get(record, "BAND").text);
    struct short_text text = {""};
    struct freq_range edges = {0};
    named = named || contact->band ? named : named_band_at(contact->freq_hz);
    if (named) {
        text_copy(text.text, sizeof text.text, named->cabrillo);
        return text;
    }
    if (contact->band) {
        band_edges(contact->band, REGION_ANY, &edges);
    }
    int64_t hz = contact->freq_hz ? contact->freq_hz : edges.low_hz;
    int64_t khz = divide_rounded(hz, 1000);
    /* Rounding must not take a contact out of its band, as it would at 137.8 kHz. */
    if (band_at(hz) && !band_at(khz * 1000)) {
        khz += khz * 1000 > hz ? -1 : 1;
    }
    return hz == 0 ? text : number_text(khz, 0);
}

static const char *band_name_at(int64_t hz)
{
    const struct band *band = band_at(hz);
    const struct named_band *named = band ? NULL : named_band_at(hz);
    return named ? named->adif : contact_band_name(band);
}

bool cabrillo_band_parse(const char *word, struct cabrillo_place *place)
{
    enum { LEAST_KHZ = 1000 };
    int64_t hz = 0;
    bool is_number = text_is_digit(*word) && number_parse(word, 3, &hz);
    bool is_small = hz < LEAST_KHZ * INT64_C(1000);
    const struct named_band *named = is_small ? band_called(word) : NULL;
    if (named) {
        *place = (struct cabrillo_place){0, named->adif};
        return true;
    }
    if (!is_number) {
        *place = (struct cabrillo_place){0, contact_band_name(band_by_name(word))};
        return *place->band != '\0';
    }
    if (is_small && !band_at(hz)) {
        int64_t as_mhz = 0;
        bool is_mhz = number_parse(word, 6, &as_mhz) && band_at(as_mhz);
        *place = (struct cabrillo_place){
            is_mhz ? as_mhz : 0, contact_band_name(is_mhz ? band_at(as_mhz) : band_by_name(word))};
        return *place->band != '\0';
    }
    *place = (struct cabrillo_place){hz, band_name_at(hz)};
    return *place->band || hz <= 60 * HZ_PER_MHZ;
}
