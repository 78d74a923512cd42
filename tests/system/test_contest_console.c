/* The contest pane, by keystrokes on the real program. */
#include "support/check.h"

#include "base/clock.h"
#include "support/simulator.h"
#include "support/terminal.h"

/* A dot lasts 30 ms. */
#define SETUP                                                                                      \
    "callsign N0CALL\nfreq 14025\nmode cw\nwpm 40\nlog open ~/test.adi\ncall-file "                \
    "~/scp\ncountry-file ~/cty\n"
#define DOT_US 30000
#define ROUNDS 4

#define CTRL_A "\001"
#define CTRL_B "\002"
#define CTRL_D "\004"
#define CTRL_E "\005"
#define CTRL_F "\006"
#define CTRL_R "\022"
#define CTRL_W "\027"
#define CTRL_Y "\031"

static struct simulator sim;

static struct terminal *start(const char *config, const struct terminal_options *options)
{
    scratch_write("scp", "# Known calls\nG0XXA\nG0XXB\nN0XXA\n");
    scratch_write("cty", "England: 14: 27: EU: 52.0: 1.0: 0.0: G:\n G;\n");
    scratch_write("config/rigcon/config", scratch_text(SETUP "%s\n", config));
    sim = simulator_start("pegasus", NULL);
    struct terminal *terminal =
        terminal_start(WORDS(RIGCON, "-r", "pegasus", "-p", sim.port), options);
    terminal_wait(terminal, "0 QSOs");
    if (!options) {
        terminal_wait(terminal, "40 wpm");
    }
    return terminal;
}

/* Letters and digits as a binary tree: a dot leads from n to 2n, a dash to 2n + 1. */
static char letter_at(size_t node)
{
    static const char tree[] = "**ETIANMSURWDKGOHVF*L*PJBXCYZQ**54*3***2*******16*******7***8*90";
    return (char)(node < sizeof tree - 1 ? tree[node] : '*');
}

static const char *decode(size_t first)
{
    static struct simulator_edge edges[2048];
    size_t count = simulator_edges(&sim, edges, COUNT_OF(edges));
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

static size_t edge_count(void)
{
    return simulator_edges(&sim, NULL, 0);
}

/* Types, waits until the key has been up for much longer than a word space, and decodes. */
static const char *keyed_by(struct terminal *terminal, const char *keys)
{
    size_t first = edge_count();
    size_t seen = first;
    terminal_type(terminal, keys);
    for (int quiet = 0, turns = 0; quiet < 4 && turns < 200; turns++) {
        terminal_pump(terminal, 100);
        size_t count = edge_count();
        quiet = count == seen && count > first ? quiet + 1 : 0;
        seen = count;
    }
    return decode(first);
}

static void command(struct terminal *terminal, const char *line)
{
    terminal_type(terminal, scratch_text(":%s\r", line));
}

static void quit(struct terminal *terminal)
{
    command(terminal, "quit");
    assert_int_equal(terminal_wait_exit(terminal), 0);
}

struct step {
    const char *keys;
    const char *morse;
};

/* A busy machine can stretch an element, so the steps are played up to ROUNDS times, until each has
 * been decoded rightly once. Wrong text is wrong in every round. */
static void play(const char *config, const struct step *steps, size_t count)
{
    uint32_t right = 0;
    for (int round = 1; right != BIT(count) - 1; round++) {
        scratch_write("test.adi", "");
        struct terminal *terminal = start(config, NULL);
        terminal_wait(terminal, "Enter sends");
        for (size_t i = 0; i < count; i++) {
            const char *heard = keyed_by(terminal, steps[i].keys);
            right |= strcmp(heard, steps[i].morse) == 0 ? BIT(i) : 0;
            if (round == ROUNDS && !(right & BIT(i))) {
                assert_string_equal(heard, steps[i].morse);
            }
        }
        command(terminal, "log export cabrillo ~/test.log");
        terminal_wait(terminal, "Wrote ");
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

static void the_first_esc_stops_and_erases_nothing(void **state)
{
    (void)state;
    struct terminal *terminal =
        start("contest cq-wpx-cw\nmessage run exchange <5>0000000000", NULL);
    terminal_wait(terminal, "Enter sends");
    terminal_type(terminal, "g0zzz" CTRL_E);
    simulator_wait(&sim, "keyed", 1);
    terminal_type(terminal, TERM_ESC);
    simulator_wait(&sim, "keyed", 0);
    terminal_wait(terminal, " RX ");
    terminal_pump(terminal, 300); /* Or the next key would be read as Alt and that key. */
    terminal_type(terminal, "/p");
    terminal_wait(terminal, "G0ZZZ/P");
    terminal_type(terminal, CTRL_W);
    terminal_wait_gone(terminal, "G0ZZZ");
    terminal_type(terminal, CTRL_W);
    terminal_wait(terminal, "G0ZZZ/P");
    terminal_type(terminal, TERM_ESC);
    terminal_wait_gone(terminal, "G0ZZZ");
    terminal_type(terminal, "]" TERM_PGUP TERM_PGDN);
    terminal_wait(terminal, "42 wpm");
}

static void typing_cancels_auto_cq(void **state)
{
    (void)state;
    struct terminal *terminal = start("contest cq-wpx-cw\nmessage run cq T\ncq-pause 0.5", NULL);
    terminal_wait(terminal, "Enter sends");
    terminal_type(terminal, CTRL_A);
    terminal_wait(terminal, "AUTO-CQ");
    for (int turns = 0; turns < 200 && edge_count() < 4; turns++) {
        terminal_pump(terminal, 100);
    }
    terminal_type(terminal, "g0zz");
    terminal_wait(terminal, "G0ZZ");
    terminal_wait(terminal, " RX ");
    simulator_settle(&sim);
    size_t edges = edge_count();
    terminal_pump(terminal, 1500);
    assert_true(edges >= 4);
    assert_int_equal(edge_count(), edges);
    assert_contains(terminal_screen(terminal), " RUN ");
}

static void checks_show_while_typing_and_contacts_can_be_corrected(void **state)
{
    (void)state;
    struct terminal *terminal = start("contest cq-ww-ssb\nexchange 4\nmode usb", NULL);
    terminal_wait(terminal, "Type a call");
    terminal_type(terminal, "0xxa");
    terminal_wait(terminal, "G0XXA N0XXA");
    terminal_type(terminal, CTRL_F " ");
    terminal_wait(terminal, "England  EU  CQ 14  ITU 27");
    terminal_wait(terminal, "Space takes 14");
    terminal_type(terminal, " \rn0xxa\r4\rg0xxa");
    terminal_wait(terminal, "DUPE   #1 20m");
    command(terminal, "freq 21300");
    terminal_wait(terminal, "Worked #1 20m");

    terminal_type(terminal, TERM_UP TERM_UP "\177b\t\1777\r");

    command(terminal, "freq 14025; log export adif ~/copy.adi");
    terminal_wait(terminal, "Wrote 2");
    assert_lacks(terminal_screen(terminal), "DUPE");
    assert_contains(scratch_read("test.adi"), "<EOH>\n<CALL:5>G0XXB ");
    assert_contains(scratch_read("test.adi"), "<RST_RCVD:2>57 <CQZ:2>14 ");
    terminal_type(terminal, CTRL_D);
    terminal_wait(terminal, "Delete N0XXA?");
    terminal_type(terminal, CTRL_D);
    terminal_wait(terminal, "1 QSO ");
    assert_lacks(scratch_read("test.adi"), "N0XXA");
    assert_int_equal(edge_count(), 0);
}

static void the_smallest_screen_in_ascii_has_what_matters(void **state)
{
    (void)state;
    struct terminal *terminal =
        start("contest cq-wpx-ssb\nmode usb\ncountry-file none\ncall-file none",
              &(struct terminal_options){10, 40, "vt100", "C", 0, NULL});
    terminal_wait(terminal, "Call______");
    terminal_wait(terminal, "Type a call");
    terminal_type(terminal, "g0xxx\r204\rg0xxx");
    terminal_wait(terminal, "G0XXX________ 002  59__ Nr____");
    terminal_wait(terminal, "DUPE");
    assert_contains(terminal_screen(terminal), "1 QSO");
    assert_contains(terminal_screen(terminal), "\n S ");
}

static void a_log_that_cannot_be_opened_is_explained_in_the_pane(void **state)
{
    (void)state;
    scratch_write("notes", "Not a log\n");
    scratch_write("config/rigcon/config", "log open ~/notes\n");
    struct terminal *terminal = terminal_start(WORDS(RIGCON, "--demo"), NULL);
    terminal_wait(terminal, " RX ");
    terminal_type(terminal, "contest general\r");
    terminal_wait(terminal, "<EOH>");
    command(terminal, "log open ~/new.adi; enter-sends off");
    terminal_wait(terminal, "0 QSOs");
    terminal_type(terminal, "g0xxx\rRen\xC3\xA9 a <EOR> b\r");
    terminal_wait(terminal, "1 QSO ");
    assert_contains(scratch_read("new.adi"), "<NAME:5>Ren\xC3\xA9 <COMMENT:9>a <EOR> b ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        terminal_test(a_run_of_contacts_is_keyed_logged_and_exported),
        terminal_test(the_tlf_keys_and_those_of_a_vt100),
        terminal_test(the_first_esc_stops_and_erases_nothing),
        terminal_test(typing_cancels_auto_cq),
        terminal_test(checks_show_while_typing_and_contacts_can_be_corrected),
        terminal_test(the_smallest_screen_in_ascii_has_what_matters),
        terminal_test(a_log_that_cannot_be_opened_is_explained_in_the_pane),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
