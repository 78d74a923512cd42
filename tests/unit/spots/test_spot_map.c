/* The store of spots, the count of skimmers, and the file that several programs share. */
#include "support/check.h"

#include "base/clock.h"
#include "base/text.h"
#include "spots/skimmer_tally.h"
#include "spots/spot_disk.h"
#include "support/scratch.h"

#define NOW_S 1792586100
#define HEADING                                                                                    \
    "# rigcon band map version "                                                                   \
    "1\nCall,Frequency,Heard,Source,Marked,Mode,Listens,Spotter,Comment\n"

static struct spot spot_of(const char *call, int64_t hz, enum spot_source source, int64_t later_s)
{
    return (struct spot){calls_fold(call), hz, NOW_S + later_s, source};
}

static void add(struct spot_map *map, const char *call, int64_t hz, enum spot_source source,
                int64_t later_s)
{
    struct spot spot = spot_of(call, hz, source, later_s);
    spot_map_add(map, &spot);
}

static const char *listing(const struct spot_map *map)
{
    const char *text = "";
    for (size_t i = 0; i < map->count; i++) {
        const struct spot *spot = &map->spots[i];
        text = scratch_text("%s%s%s %lld;", text, spot->call.text, spot->marked ? "*" : "",
                            (long long)spot->freq_hz);
    }
    return text;
}

static void a_station_has_one_place_on_a_band(void **state)
{
    (void)state;
    struct spot_map map = {0};
    add(&map, "G0XXX", 14025000, SPOT_CLUSTER, 0);
    add(&map, "G0XXX", 7025000, SPOT_CLUSTER, 0);
    add(&map, "G0YYY", 14030000, SPOT_CLUSTER, 0);
    add(&map, "G0XXX", 14040000, SPOT_SKIMMER, 10);
    add(&map, "G0XXX", 14010000, SPOT_CLUSTER, 5);
    assert_string_equal(listing(&map), "G0XXX 7025000;G0YYY 14030000;G0XXX 14040000;");
    assert_string_equal(spot_map_nearest(&map, 14034000, 7000)->call.text, "G0YYY");
    assert_null(spot_map_nearest(&map, 14034000, 3999));

    struct spot cw = spot_of("G0XXX", 7025000, SPOT_CLUSTER, 20);
    struct spot phone = spot_of("G0XXX", 7150000, SPOT_CLUSTER, 20);
    cw.mode = CONTACT_CW;
    phone.mode = CONTACT_PHONE;
    spot_map_add(&map, &cw);
    spot_map_add(&map, &phone);
    assert_contains(listing(&map), "G0XXX 7025000;G0XXX 7150000;G0YYY");
    spot_map_free(&map);
}

static void a_repeat_keeps_the_split_and_a_move_does_not(void **state)
{
    (void)state;
    struct spot_map map = {0};
    struct spot spot = spot_of("G0XXX", 14025000, SPOT_CLUSTER, 0);
    spot.listens_hz = 14027000;
    spot_map_add(&map, &spot);
    add(&map, "G0XXX", 14025100, SPOT_SKIMMER, 1);
    assert_int_equal(map.spots[0].listens_hz, 14027000);
    add(&map, "G0XXX", 14035000, SPOT_SKIMMER, 2);
    assert_int_equal(map.spots[0].listens_hz, 0);
    spot_map_free(&map);
}

static void a_mark_takes_its_frequency_and_outlasts_a_flood(void **state)
{
    (void)state;
    struct spot_map map = {0};
    add(&map, "G0YYY", 14025050, SPOT_CLUSTER, 0);
    add(&map, "G0XXX", 14025000, SPOT_OWN, 0);
    add(&map, "G0XXX", 14025100, SPOT_SKIMMER, 1);
    assert_string_equal(listing(&map), "G0XXX* 14025000;");
    for (int i = 0; i < 2 * SPOT_LIMIT; i++) {
        add(&map, scratch_text("K%dA", i), 21000000 + i * 10, SPOT_SKIMMER, 2 + i);
    }
    assert_int_equal(map.count, SPOT_LIMIT);
    assert_string_equal(map.spots[0].call.text, "G0XXX");
    assert_string_equal(map.spots[1].call.text, "K4001A");
    for (int i = 0; i < SPOT_MARK_LIMIT; i++) {
        add(&map, scratch_text("W%dA", i), 28000000 + i * 500, SPOT_OWN, 9000 + i);
    }
    assert_int_equal(map.count, SPOT_LIMIT);
    assert_string_equal(map.spots[0].call.text, "K5000A");
    spot_map_free(&map);
}

static void spots_expire(void **state)
{
    (void)state;
    struct spot_map map = {.life_s = 60};
    add(&map, "G0XXX", 14025000, SPOT_OWN, 0);
    add(&map, "G0YYY", 14030000, SPOT_CLUSTER, 30);
    uint64_t revision = map.revision;
    assert_int_equal(spot_map_expire(&map, NOW_S + 59), NOW_S + 60);
    assert_int_equal(map.revision, revision);
    assert_int_equal(spot_map_expire(&map, NOW_S + 60), NOW_S + 90);
    assert_string_equal(listing(&map), "G0YYY 14030000;");
    assert_true(map.revision > revision);
    assert_int_equal(spot_map_expire(&map, NOW_S + 90), NEVER);
    spot_map_free(&map);
}

static int tally(struct skimmer_tally *skimmers, const char *spotter, int64_t hz, int64_t later_s)
{
    struct spot spot = spot_of("G0XXX", hz, SPOT_SKIMMER, later_s);
    spot.spotter = calls_fold(spotter);
    return skimmer_tally_add(skimmers, &spot);
}

static void skimmers_must_differ_and_agree(void **state)
{
    (void)state;
    struct skimmer_tally skimmers = {0};
    assert_int_equal(tally(&skimmers, "K1AAA", 14025000, 0), 1);
    assert_int_equal(tally(&skimmers, "K1AAA", 14025000, 1), 1);
    assert_int_equal(tally(&skimmers, "K2AAA", 14030000, 2), 1);
    assert_int_equal(tally(&skimmers, "K2AAA", 14025200, 3), 2);
    assert_int_equal(tally(&skimmers, "K3AAA", 14025000, 1000), 1);
    skimmer_tally_free(&skimmers);
}

static struct spot_disk open_disk(void)
{
    struct spot_disk disk = {0};
    text_copy(disk.path.text, sizeof disk.path.text, scratch_path("spots.csv"));
    return disk;
}

static void save(struct spot_disk *disk, struct spot spot, bool removed)
{
    const struct spot_change change = {spot, removed};
    buf_add(&disk->unsaved, &change, sizeof change);
    assert_true(spot_disk_sync(disk, NOW_S + 100, &(struct error){0}));
}

static const char *news_of(struct spot_disk *disk)
{
    const char *text = "";
    assert_true(spot_disk_sync(disk, NOW_S + 100, &(struct error){0}));
    const struct spot_change *changes = (const void *)disk->news.data;
    for (size_t i = 0; i < disk->news.length / sizeof *changes; i++) {
        text =
            scratch_text("%s%c%s", text, changes[i].removed ? '-' : '+', changes[i].spot.call.text);
    }
    buf_free(&disk->news);
    return text;
}

static void two_programs_keep_each_others_changes(void **state)
{
    (void)state;
    struct spot_disk first = open_disk();
    struct spot_disk second = open_disk();
    assert_string_equal(news_of(&second), "");
    assert_false(scratch_exists("spots.csv") || scratch_exists("spots.csv.lock"));
    save(&first, spot_of("G0XXX", 14025000, SPOT_OWN, 0), false);
    save(&second, spot_of("G0YYY", 7025000, SPOT_OWN, 0), false);
    assert_string_equal(news_of(&first), "+G0YYY");
    assert_string_equal(news_of(&second), "+G0XXX");
    save(&first, spot_of("G0YYY", 7025000, SPOT_OWN, 0), true);
    struct spot spot = {{"G0ZZZ"},  21025000, NOW_S,     SPOT_CLUSTER,
                        CONTACT_CW, 21027000, {"K1AAA"}, "=1+1"};
    save(&second, spot, false);
    assert_string_equal(news_of(&second), "-G0YYY");
    assert_string_equal(scratch_read("spots.csv"),
                        HEADING "G0XXX,14025000,1792586100,own,yes,,,,\n"
                                "G0ZZZ,21025000,1792586100,cluster,no,CW,21027000,K1AAA,'=1+1\n");
    assert_string_equal(news_of(&first), "+G0ZZZ");
    assert_string_equal(first.map.spots[1].comment, "=1+1");
    spot_disk_free(&first);
    spot_disk_free(&second);
}

static void a_damaged_file_is_used_and_kept(void **state)
{
    (void)state;
    const char *text = HEADING "G0XXX,fourteen,1792586100,own,yes,,,,\n"
                               "G0YYY,7025000,1792586100,own,yes,,,,\n";
    struct spot_disk disk = open_disk();
    scratch_write("spots.csv", text);
    assert_string_equal(news_of(&disk), "+G0YYY");
    assert_contains(disk.damage.text, "'fourteen'");
    assert_string_equal(scratch_read("spots.csv"), text);
    save(&disk, spot_of("G0ZZZ", 21025000, SPOT_OWN, 0), false);
    assert_string_equal(scratch_read("spots.csv.bad"), text);
    assert_string_equal(listing(&disk.map), "G0YYY* 7025000;G0ZZZ* 21025000;");
    assert_int_equal(disk.damage.kind, FAIL_NONE);
    spot_disk_free(&disk);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(a_station_has_one_place_on_a_band),
        scratch_test(a_repeat_keeps_the_split_and_a_move_does_not),
        scratch_test(a_mark_takes_its_frequency_and_outlasts_a_flood),
        scratch_test(spots_expire),
        scratch_test(skimmers_must_differ_and_agree),
        scratch_test(two_programs_keep_each_others_changes),
        scratch_test(a_damaged_file_is_used_and_kept),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
