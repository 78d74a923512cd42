/* The WinKeyer's protocol, against literal bytes. */
#include "support/check.h"

#include "base/text.h"
#include "station/cw/winkeyer_protocol.h"

static void expect(struct buf *bytes, const char *hex)
{
    struct buf shown = {0};
    for (size_t i = 0; i < bytes->length; i++) {
        buf_printf(&shown, "%s%02X", i ? " " : "", (uint8_t)bytes->data[i]);
    }
    assert_string_equal(buf_text(&shown), hex);
    buf_free(&shown);
    buf_free(bytes);
}

static struct winkeyer_name named(const char *text)
{
    struct winkeyer_name name;
    struct error error;
    assert_true(winkeyer_parse_name(text, &name, &error));
    return name;
}

static void opening_and_closing(void **state)
{
    (void)state;
    struct buf out = {0};
    struct winkeyer_name plain = named("/dev/k");
    struct winkeyer_name odd = named("/dev/k,Iambic-A,swap");
    winkeyer_add_command(&out, WINKEYER_PROBE);
    winkeyer_add_command(&out, WINKEYER_OPEN);
    expect(&out, "13 13 13 0A 00 04 13 00 02");
    winkeyer_add_setup(&out, &plain, 10);
    expect(&out, "0B 00 0E 44 05 0A 1E 00");
    winkeyer_add_setup(&out, &odd, 31);
    expect(&out, "0B 00 00 0B 0E 5C 05 0A 1E 00");
    winkeyer_add_command(&out, WINKEYER_CLOSE);
    expect(&out, "0A 00 03");
    winkeyer_add_command(&out, WINKEYER_RESCUE);
    expect(&out, "13 13 13 0A 0B 00 0A 00 03");
}

static void only_changed_settings_are_sent(void **state)
{
    (void)state;
    struct buf out = {0};
    struct winkeyer_name name = named("/dev/k,sidetone,output-2");
    const struct winkeyer_settings first = {28, 50, 25000, 2000000};
    winkeyer_add_settings(&out, &name, 23, NULL, &first);
    expect(&out, "02 1C 03 32 04 03 C8 09 0B");
    winkeyer_add_settings(&out, &name, 10, NULL, &first);
    expect(&out, "02 1C 03 32 04 03 C8 09 09");
    winkeyer_add_settings(&out, &name, 23, &first, &first);
    expect(&out, "");
    winkeyer_add_settings(&out, &name, 23, &first, &(struct winkeyer_settings){28, 60, 0, 0});
    expect(&out, "03 3C 04 00 00 09 0A");
}

static void signs_and_prosigns(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"q", "Q"},          {"?", "?"},        {"=", "="},
        {" ", " "},          {"<gap>", "||||"}, {"<sk>", "\033SK"},
        {"<SOS>", "\033V7"}, {":", "\033T7"},   {"\xC3\xA4", "\033EK"},
        {"<QQQ>", NULL},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *text = cases[i][0];
        struct morse_symbol symbol;
        struct winkeyer_spelling spelling;
        struct error error;
        struct buf out = {0};
        assert_int_equal(morse_next(&text, &(struct morse_style){0}, &symbol, &error),
                         MORSE_SYMBOL);
        assert_int_equal(winkeyer_spell(&symbol, &spelling), cases[i][1] != NULL);
        if (cases[i][1]) {
            winkeyer_add_spelling(&out, &spelling);
            assert_string_equal(buf_text(&out), cases[i][1]);
        }
        buf_free(&out);
    }
}

static void reports(void **state)
{
    (void)state;
    struct winkeyer_report all = winkeyer_decode(0xC7, 23);
    assert_true(all.kind == WINKEYER_STATUS && all.xoff && all.break_in && all.busy);
    assert_false(winkeyer_decode(0xD0, 23).busy);
    assert_int_equal(winkeyer_decode(0xCA, 23).kind, WINKEYER_BUTTONS);
    assert_false(winkeyer_decode(0xCA, 31).break_in);
    assert_true(winkeyer_decode(0xCA, 10).break_in);
    assert_int_equal(winkeyer_decode(0x8F, 23).kind, WINKEYER_KNOB);
    assert_int_equal(winkeyer_decode(0x8F, 23).value, 25);
    assert_int_equal(winkeyer_decode('K', 23).kind, WINKEYER_PLAIN);
}

static void names(void **state)
{
    (void)state;
    static const char *const bad[][2] = {{"/dev/k,fast", "'fast'"},
                                         {"/dev/k,", "''"},
                                         {",swap", "device"},
                                         {"tcp:shack:1", "--remote"}};
    struct winkeyer_name name = named("/dev/serial/by-path/a:1.0,9600,bug");
    struct error error;
    assert_string_equal(name.device, "/dev/serial/by-path/a:1.0");
    assert_int_equal(name.baud, 9600);
    assert_int_equal(name.paddle, PADDLE_BUG);
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_false(winkeyer_parse_name(bad[i][0], &name, &error));
        assert_contains(error.text, bad[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(opening_and_closing),
        cmocka_unit_test(only_changed_settings_are_sent),
        cmocka_unit_test(signs_and_prosigns),
        cmocka_unit_test(reports),
        cmocka_unit_test(names),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
