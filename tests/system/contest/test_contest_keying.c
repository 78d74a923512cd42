/* Contacts by keystrokes, with the simulator's key edges decoded back to text. */
#include "support/check.h"

#include "base/clock.h"
#include "support/contest_seat.h"

#define DOT_US 30000
#define ROUNDS 4

struct step {
    const char *keys;
    const char *morse;
};

/* Letters and digits as a binary tree: a dot leads from n to 2n, a dash to 2n + 1. */
static char letter_at(size_t node)
{
    static const char tree[] = "**ETIANMSURWDKGOHVF*L*PJBXCYZQ**54*3***2*******16*******7***8*90";
    return (char)(node < sizeof tree - 1 ? tree[node] : '*');
}

static const char *decode(size_t first)
{
    static struct simulator_edge edges[2048];
    size_t count = simulator_edges(&contest_seat_radio, edges, COUNT_OF(edges));
    char *text = scratch_text("%s", "");
    size_t node = 1;
    for (size_t i = first; i + 1 < count; i += 2) {
        assert_true(edges[i].down && !edges[i + 1].down);
        node = 2 * node + (edges[i + 1].paced_us - edges[i].paced_us > 2 * DOT_US);
        int64_t gap_us = i + 2 < count ? edges[i + 2].paced_us - edges[i + 1].paced_us : NEVER;
        if (gap_us > 2 * DOT_US) {
            text = scratch_text("%s%c%s", text, letter_at(node),
                                gap_us > 5 * DOT_US && gap_us != NEVER ? " " : "");
            node = 1;
        }
    }
    return text;
}

/* Types, waits until the key has been up for much longer than a word space, and decodes. */
static const char *keyed_by(struct terminal *terminal, const char *keys)
{
    size_t first = contest_seat_edge_count();
    size_t seen = first;
    terminal_type(terminal, keys);
    for (int quiet = 0, turns = 0; quiet < 4 && turns < 200; turns++) {
        terminal_pump(terminal, 100);
        size_t count = contest_seat_edge_count();
        quiet = count == seen && count > first ? quiet + 1 : 0;
        seen = count;
    }
    /* On a busy machine a pause within a message can be as long, and the next keys may tune. */
    terminal_wait(terminal, " RX ");
    return decode(first);
}

static void quit(struct terminal *terminal)
{
    contest_seat_command(terminal, "quit");
    assert_int_equal(terminal_wait_exit(terminal), 0);
}

/* A busy machine can stretch an element, so the steps are played up to ROUNDS times, until each has
 * been decoded rightly once. Wrong text is wrong in every round. */
static void play(const char *config, const struct step *steps, size_t count)
{
    uint32_t right = 0;
    for (int round = 1; right != BIT(count) - 1; round++) {
        scratch_write("test.adi", "");
        struct terminal *terminal = contest_seat_start(config, NULL);
        terminal_wait(terminal, "Enter sends");
        for (size_t i = 0; i < count; i++) {
            const char *heard = keyed_by(terminal, steps[i].keys);
            right |= strcmp(heard, steps[i].morse) == 0 ? BIT(i) : 0;
            if (round == ROUNDS && !(right & BIT(i))) {
                assert_string_equal(heard, steps[i].morse);
            }
        }
        contest_seat_command(terminal, "log export cabrillo ~/test.log");
        terminal_wait(terminal, "CLAIMED-SCORE");
        quit(terminal);
    }
}

static void a_run_of_contacts_is_keyed_logged_and_exported(void **state)
{
    (void)state;
    static const struct step steps[] = {
        {"\r", "CQ N0CALL"},     {"g0xx\r", "G0XX 5NN 001"},
        {"204 x\r", "G0XXX TU"}, {"n1ee" TERM_F5 TERM_F2, "N1EE 5NN 002"},
        {" 7\r", "TU"},          {CTRL_R "7010\rg0xxx\r", "N0CALL"},
        {"215\r", "5NN 003"},    {CTRL_B "n1ee" TERM_F5, "N1EE"},
        {" 8\\" TERM_F3, "TU"},
    };
    play("contest cq-wpx-cw\nkeymap contest\nmessage run cq CQ {mycall}\nmessage run tu TU", steps,
         COUNT_OF(steps));
    const char *adif = scratch_read("test.adi");
    assert_contains(
        adif, "<FREQ:9>14.025000 <MODE:2>CW <RST_SENT:3>599 <STX:1>1 <RST_RCVD:3>599 <SRX:3>204 ");
    assert_contains(adif, "<EOR>\n<CALL:4>N1EE ");
    assert_contains(adif, "<BAND:3>40m <FREQ:8>7.010000 <MODE:2>CW <RST_SENT:3>599 <STX:1>3 ");
    const char *cabrillo = scratch_read("test.log");
    assert_contains(cabrillo, "N0CALL        599 001    G0XXX         599 204\nQSO: 14025 CW ");
    assert_contains(cabrillo, "N0CALL        599 002    N1EE          599 007\nQSO:  7010 CW ");
    assert_contains(cabrillo, "N0CALL        599 003    G0XXX         599 215\nQSO: 14025 CW ");
    assert_contains(cabrillo, "N0CALL        599 004    N1EE          599 008\nEND-OF-LOG:\n");
}

static void the_tlf_keys_and_those_of_a_vt100(void **state)
{
    (void)state;
    static const struct step steps[] = {
        {TERM_F1, "CQ"},
        {"ei5e" TERM_F2, "EI5E DE N1E"},
        {TERM_F3 TERM_F4, "5NN 4 TU N1E"},
        {":keymap vt100\r" CTRL_E CTRL_Y, "5NN 4 N1E"},
    };
    play("contest cq-ww-cw\nexchange 4\nkeymap tlf\ncallsign N1E\nmessage run cq CQ", steps,
         COUNT_OF(steps));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        terminal_test(a_run_of_contacts_is_keyed_logged_and_exported),
        terminal_test(the_tlf_keys_and_those_of_a_vt100),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
