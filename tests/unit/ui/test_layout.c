/* The arrangements, and the arithmetic that fits them to every size of terminal. */
#include "support/check.h"

#include "ui/layout.h"
#include "ui/pane/panes.h"

enum { WIDEST = 260, TALLEST = 90, LEAST_PANE_WIDTH = 38, LEAST_PANE_ROWS = 3 };

static struct layout_request request_for(const struct arrangement *arrangement, int width,
                                         int height)
{
    return (struct layout_request){
        .screen = {.width = width, .height = height},
        .form = arrangement_form(arrangement, width, height),
        .filter_rows = 3,
        .large_dial_fits = true,
    };
}

static bool overlap(struct area a, struct area b)
{
    return max_i64(a.top, b.top) < min_i64(a.top + a.height, b.top + b.height) &&
           max_i64(a.left, b.left) < min_i64(a.left + a.width, b.left + b.width);
}

/* Whether each cell of the screen belongs to exactly one part. */
static bool covers(const struct layout *layout, struct area screen)
{
    struct area parts[ZONE_COUNT + 3 * TILE_LIMIT];
    size_t count = 0;
    for (enum zone zone = 0; zone < ZONE_COUNT; zone++) {
        if (zone != ZONE_TILES) {
            parts[count++] = layout->areas[zone];
        }
    }
    for (size_t i = 0; i < layout->tile_count; i++) {
        parts[count++] = layout->tiles[i].divider;
        parts[count++] = layout->tiles[i].title;
        parts[count++] = layout->tiles[i].body;
    }
    int cells = 0;
    for (size_t i = 0; i < count; i++) {
        struct area part = parts[i];
        cells += part.width * part.height;
        if (part.top + part.height > screen.height || part.left + part.width > screen.width) {
            return false;
        }
        for (size_t j = 0; j < i; j++) {
            if (overlap(part, parts[j])) {
                return false;
            }
        }
    }
    return cells == screen.width * screen.height;
}

/* What is wrong with the layout of this request, or NULL. */
static const char *fault_of(const struct layout_request *request)
{
    struct layout layout = layout_make(request);
    bool tiled = layout.tile_count > 1;
    if (!covers(&layout, request->screen)) {
        return "the parts overlap or leave a gap";
    }
    if (layout.areas[ZONE_DIAL].height == 0 || layout.areas[ZONE_METERS].height == 0 ||
        layout.areas[ZONE_PROMPT].top != request->screen.height - 1) {
        return "the dial, the meters or the prompt are missing";
    }
    if (request->alert_rows > 0 && layout.areas[ZONE_ALERT].height < (tiled ? 2 : 1)) {
        return "the alert has too few rows";
    }
    /* Only a single tile may give up all its rows to an alert. */
    for (size_t i = 0; i < layout.tile_count && (tiled || request->alert_rows == 0); i++) {
        struct area body = layout.tiles[i].body;
        if (body.width < LEAST_PANE_WIDTH || body.height < LEAST_PANE_ROWS) {
            return "a tile is too small for a pane";
        }
    }
    size_t messages = arrangement_tile_of(request->form, &messages_pane);
    int usual_rows = layout.tiles[messages].body.height;
    layout_enlarge(&layout, request->form, messages);
    if (!covers(&layout, request->screen) || layout.tiles[messages].body.height < usual_rows) {
        return "the enlarged messages do not fit";
    }
    return NULL;
}

static void check_size(const struct arrangement *arrangement, int width, int height)
{
    struct layout_request request = request_for(arrangement, width, height);
    for (int variant = 0; variant < 4; variant++) {
        bool crowded = variant % 2 == 1;
        request.filter_rows = crowded ? 7 : 0;
        request.large_dial_fits = request.huge_dial_fits = crowded;
        request.alert_rows = variant >= 2 ? 4 : 0;
        const char *fault = fault_of(&request);
        if (fault) {
            fail_msg("%s at %dx%d, variant %d: %s.", arrangement->name, width, height, variant,
                     fault);
        }
    }
}

static void every_arrangement_fills_every_size(void **state)
{
    (void)state;
    for (size_t i = 0; arrangement_at(i); i++) {
        for (int width = LAYOUT_LEAST_WIDTH; width <= WIDEST; width++) {
            for (int height = LAYOUT_LEAST_HEIGHT; height <= TALLEST; height++) {
                check_size(arrangement_at(i), width, height);
            }
        }
        check_size(arrangement_at(i), 1000, 1000);
    }
}

static void up_to_80x25_there_is_one_tile(void **state)
{
    (void)state;
    for (size_t i = 0; arrangement_at(i); i++) {
        for (int width = LAYOUT_LEAST_WIDTH; width <= 80; width++) {
            for (int height = LAYOUT_LEAST_HEIGHT; height <= 25; height++) {
                assert_int_equal(
                    arrangement_tile_count(arrangement_form(arrangement_at(i), width, height)), 1);
            }
        }
    }
}

static void a_tall_pane_takes_the_filter_table_only_from_a_single_tile(void **state)
{
    (void)state;
    struct layout_request request = request_for(arrangement_at(0), 80, 24);
    struct layout layout = layout_make(&request);
    assert_int_equal(layout.areas[ZONE_FILTERS].height, 3);
    assert_int_equal(layout.tiles[0].body.height, 8);
    request.tall_pane = true;
    layout = layout_make(&request);
    assert_int_equal(layout.areas[ZONE_FILTERS].height, 0);
    assert_int_equal(layout.tiles[0].body.height, 12);

    request = request_for(arrangement_at(0), 100, 30);
    int top = layout_make(&request).areas[ZONE_TILES].top;
    request.tall_pane = true;
    assert_int_equal(layout_make(&request).areas[ZONE_TILES].top, top);
}

static void check_form(const struct form *form)
{
    size_t count = arrangement_tile_count(form);
    int for_others = 0;
    for (size_t i = 0; i < count; i++) {
        const struct tile_plan *plan = &form->tiles[i];
        bool never_empty = false;
        for (const struct pane *const *pane = plan->panes; *pane; pane++) {
            assert_int_equal(arrangement_tile_of(form, *pane), i);
            assert_false((*pane)->sends_keys);
            never_empty |= !(*pane)->offered;
        }
        assert_true(never_empty);
        for_others += plan->takes_others;
    }
    assert_int_equal(for_others, 1);
    size_t messages = arrangement_tile_of(form, &messages_pane);
    for (size_t i = 0; panes_at(i) && count > 1; i++) {
        assert_int_equal(arrangement_tile_of(form, panes_at(i)) == messages,
                         panes_at(i) == &messages_pane);
    }
}

static void each_pane_has_one_tile_and_the_messages_share_none(void **state)
{
    (void)state;
    for (size_t i = 0; arrangement_at(i); i++) {
        for (const struct form *const *form = arrangement_at(i)->forms; *form; form++) {
            check_form(*form);
            /* An earlier form must not hide it. */
            assert_ptr_equal(
                arrangement_form(arrangement_at(i), (*form)->least_width, (*form)->least_height),
                *form);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_arrangement_fills_every_size),
        cmocka_unit_test(up_to_80x25_there_is_one_tile),
        cmocka_unit_test(a_tall_pane_takes_the_filter_table_only_from_a_single_tile),
        cmocka_unit_test(each_pane_has_one_tile_and_the_messages_share_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
