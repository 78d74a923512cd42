/* A station's WinKeyer, as an attached console sees and uses it. */
#include "support/check.h"

#include "station/remote/sent_request.h"
#include "support/remote_bench.h"

static struct remote_console *attach_with_keyer(void)
{
    remote_open("pegasus");
    rig_add_winkeyer(remote.rig, "the-keyer", "");
    struct remote_console *console = remote_attach(150);
    REMOTE_AWAIT(console->state->winkeyer.version == 23, 2)
    return console;
}

static bool send(struct remote_console *console, const char *text, struct error *error)
{
    return station_send(console->copy, text, JOIN_TIGHT, &(struct tx_owner){0}, error);
}

static void it_knows_what_can_still_be_taken_back(void **state)
{
    (void)state;
    struct remote_console *console = attach_with_keyer();
    struct error error;
    assert_true(send(console, "N00 599", &error));
    REMOTE_AWAIT(console->state->keyer.at == 1 && console->state->keyer.handed_ahead == 2, 5)
    assert_true(keyer_can_unsend(console->copy, 4));
    assert_false(keyer_can_unsend(console->copy, 5));
    for (int symbol = 0; symbol < 5; symbol++) {
        assert_int_equal(station_unsend(console->copy), symbol < 4);
    }
    assert_true(send(console, "K", &error));
    REMOTE_AWAIT(!keyer_busy(console->copy), 10)
    assert_string_equal(rig_winkeyer_command(remote.rig, "sent"), "N00K\n");
    remote_await_same(console);
}

static void knob_paddle_and_trouble_reach_it(void **state)
{
    (void)state;
    struct remote_console *console = attach_with_keyer();
    struct error error;
    rig_winkeyer_command(remote.rig, "knob 100");
    REMOTE_AWAIT(station_value(console->copy, CTL_WPM) == 400, 1)
    uint64_t stops = console->state->tx.stops;
    rig_winkeyer_command(remote.rig, "paddle");
    REMOTE_AWAIT(console->state->tx.stops > stops, 1)
    rig_winkeyer_command(remote.rig, "power off");
    REMOTE_AWAIT(console->state->winkeyer.version == 0, 4)
    assert_false(send(console, "E", &error));
    assert_contains(error.text, "has stopped answering");
    remote_await_same(console);
}

static void naming_it_is_a_checked_request(void **state)
{
    (void)state;
    struct station_request request = {.verb = DO_NAME_LINE, .value = LINE_WINKEYER, .text = "k"};
    assert_true(sent_request_is_checked(&request));
    remote_open("pegasus");
    struct remote_console *console = remote_attach(150);
    struct error error;
    assert_false(station_name_line(console->copy, LINE_WINKEYER, "k,fast", &error));
    assert_true(station_name_line(console->copy, LINE_WINKEYER, "k,swap", &error));
    REMOTE_AWAIT(remote.station->winkeyer.name.swap, 1)
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        remote_test(it_knows_what_can_still_be_taken_back),
        remote_test(knob_paddle_and_trouble_reach_it),
        remote_test(naming_it_is_a_checked_request),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
