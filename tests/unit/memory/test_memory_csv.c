/* Memory files as CHIRP and people save them. */
#include "support/check.h"

#include "base/rng.h"
#include "base/text.h"
#include "memory/memory_csv.h"

#define CHIRP_HEADER                                                                               \
    "Location,Name,Frequency,Duplex,Offset,Tone,rToneFreq,cToneFreq,DtcsCode,DtcsPolarity,"        \
    "RxDtcsCode,CrossMode,Mode,TStep,Skip,Power,Comment,URCALL,RPT1CALL,RPT2CALL,DVCODE\r\n"

#define CLEAN "Location,Name,Frequency,Mode\n1,C\u00F4te net,7.0305,CW\n2,FT8,14.074,USB\n"
#define CLEAN_READ "1|C\u00F4te net|7030500|CW 2|FT8|14074000|USB "

static struct buf result;

/* Each memory as "number|name|Hz|mode" and whatever else it has, then the remarks; or the error. */
static const char *read_bytes(const void *bytes, size_t length)
{
    struct memory_list list = {0};
    struct buf remarks = {0};
    struct error error;
    buf_truncate(&result, 0);
    if (!memory_csv_read(bytes, length, &list, &remarks, &error)) {
        assert_int_equal(list.count, 0);
        buf_add_text(&result, error.text);
    }
    for (size_t i = 0; i < list.count; i++) {
        const struct memory *m = &list.items[i];
        buf_printf(&result, "%d|%s|%lld|%s", m->number, memory_name(&list, m),
                   (long long)m->freq_hz, memory_modes[m->mode].name);
        if (m->filter_hz || m->duplex || m->tone_tenths_hz || m->skip || m->comment_at) {
            buf_printf(&result, "|%d|%c%lld|%d%s|%s|%s", m->filter_hz, "nshr"[m->duplex],
                       (long long)m -> duplex_hz, m -> tone_tenths_hz, m -> tone_squelch ? "q" : "",
                       m->skip ? "skip" : "", memory_comment(&list, m));
        }
        buf_add_char(&result, ' ');
    }
    buf_add_text(&result, buf_text(&remarks));
    buf_free(&remarks);
    memory_free(&list);
    return result.data;
}

static const char *read_text(const char *file)
{
    return read_bytes(file, strlen(file));
}

static void a_file_form_reads_like_the_clean_one(void **state)
{
    assert_string_equal(read_text(*state), CLEAN_READ);
}

#define FORM(title, file)                                                                          \
    {                                                                                              \
        .name = (title), .test_func = a_file_form_reads_like_the_clean_one,                        \
        .initial_state = (void *)(file)                                                            \
    }

static void windows_1252_reads_like_the_clean_one_and_says_so(void **state)
{
    (void)state;
    assert_contains(
        read_text("Location,Name,Frequency,Mode\n1,C\xF4te net,7.0305,CW\n2,FT8,14.074,USB"),
        CLEAN_READ " It was read as Windows-1252");
}

static void utf16_reads_like_the_clean_one(void **state)
{
    (void)state;
    for (int form = 0; form < 4; form++) {
        struct buf file = {0};
        bool big = form & 1;
        for (const char *at = form & 2 ? "\uFEFF" CLEAN : CLEAN; *at;) {
            uint32_t code = text_next_char(&at);
            buf_add_char(&file, (char)(big ? code >> 8 : code & 0xFF));
            buf_add_char(&file, (char)(big ? code & 0xFF : code >> 8));
        }
        assert_string_equal(read_bytes(file.data, file.length), CLEAN_READ);
        buf_free(&file);
    }
}

static const char chirp_file[] = CHIRP_HEADER
    "1,QRP 40,7.030000,,0.000000,,88.5,88.5,023,NN,023,Tone->Tone,CW,5.00,,5.0W,,,,,\r\n"
    "2,Rpt,29.620000,-,0.100000,TSQL,103.5,103.5,023,NN,023,Tone->Tone,NFM,5.00,S,5.0W,hill,,,,\r\n"
    "3,'=DX,14.195000,split,14.200000,,88.5,88.5,023,NN,023,Tone->Tone,DIG,5.00,,5.0W,"
    "[filter 2400] [mode PKTLSB],,,,\r\n"
    "4,Sat,137.500000,off,0.000000,Tone,67.0,67.0,023,NN,023,Tone->Tone,Auto,5.00,,5.0W,,,,,\r\n";

static void chirp_rows_are_read_and_written_to_the_byte(void **state)
{
    (void)state;
    assert_string_equal(read_text(chirp_file),
                        "1|QRP 40|7030000|CW 2|Rpt|29620000|NFM|0|s-100000|1035q|skip|hill "
                        "3|=DX|14195000|PKTLSB|2400|h14200000|0|| "
                        "4|Sat|137500000|Auto|0|r0|670|| ");
    struct memory_list list = {0};
    struct buf out = {0};
    struct error error;
    assert_true(memory_csv_read(chirp_file, strlen(chirp_file), &list, &out, &error));
    memory_csv_write(&list, &out);
    assert_string_equal(out.data, chirp_file);
    buf_free(&out);
    memory_free(&list);
}

static void expect_each(const char *const pairs[][2], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        assert_string_equal(read_text(pairs[i][0]), pairs[i][1]);
    }
}

static void other_columns_and_spellings_are_understood(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        {"Frequency\n7.03\n", "-1||7030000|Auto "},
        {"Frequency\n7,03\n", "-1||7030000|Auto "},
        {"Freq,Mode\n3.7,ssb\n14.2,SSB", "-1||3700000|LSB -1||14200000|USB "},
        {"RX Freq,TX Freq\n29.62,29.52\n7.1,7.1",
         "-1||29620000|Auto|0|h29520000|0|| -1||7100000|Auto "},
        {"Freq,Shift,Tone,Skip,Width\n29.62,-100,88.5,yes,2.4",
         "-1||29620000|Auto|2400|s-100000|885|skip| "},
        {"Freq,Duplex,Offset,Tone,rToneFreq\n145.5000,,0.600000,,88.5", "-1||145500000|Auto "},
        {"Location,Freq\n1,\n2,0.000000\n3,7.1", "3||7100000|Auto "},
        {"Freq,Mode,Comment\n7.1,CW,[mode PKTUSB]", "-1||7100000|CW "},
        {"Freq,Name\n7.1,\"a\nb\x1b\"", "-1|a b?|7100000|Auto "},
        {"Freq,Remarks,Remarks\n7.1,a,b", "-1||7100000|Auto|0|n0|0||a  Columns not used: Remarks."},
        {"Freq,Mdoe,Tone\n7.1,CW,DTCS",
         "-1||7100000|Auto  Not kept: Tone 'DTCS' on line 2. Columns not used: Mdoe."},
    };
    expect_each(pairs, COUNT_OF(pairs));
}

static void other_programs_lists_keep_shift_tone_and_skip(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        {"kHz:75;Time(UTC):93;Station:201;Remarks:135;\n60;0000-2400;Clock;east;\n6070;0800-0900;"
         "Talk;;",
         "-1|Clock|60000|Auto|0|n0|0||east -1|Talk|6070000|Auto  Columns not used: Time(UTC):93."},
        {",Receive Frequency,Transmit Frequency,Offset Frequency,Offset Direction,Operating Mode,"
         "Name,Tone Mode,CTCSS,Rx CTCSS,DCS,Skip,Step,\n"
         "1,145.31000,144.71000,600 kHz,Minus,FM Narrow,a,Tone,94.8 Hz,67.0 Hz,023,Scan,5 kHz,\n"
         "2,,,,,,,,,,,,,\n"
         "3,442.10000,447.10000,5.00 MHz,+DUP,FM,b,T Sql,88.5 Hz,77.0 Hz,023,Skip,25 kHz,\n"
         "4,146.55000,146.55000,,Simplex,FM,c,None,88.5 Hz,88.5 Hz,023,P Scan,Auto,",
         "-1|a|145310000|NFM|0|s-600000|948|| -1|b|442100000|FM|0|s5000000|770q|skip| "
         "-1|c|146550000|FM "},
        {"Receive Frequency,Transmit Frequency,Offset Direction,Lockout\n29.68,29.58,Minus,On",
         "-1||29680000|Auto|0|s-100000|0|skip| "},
        {"Call,Output (MHz),Offset (MHz),Tone (Hz)\nN0CALL,147.12,+0.6,123.0",
         "-1|N0CALL|147120000|Auto|0|s600000|1230|| "},
        {"Output Freq,Input Freq,Offset,Uplink Tone,Scan\n29.64,29.54,-,131.8,no\n"
         "29.66,52.1,x,CSQ,yes\n29.6,29.6,s,CC1,",
         "-1||29640000|Auto|0|s-100000|1318|skip| -1||29660000|Auto|0|h52100000|0|| "
         "-1||29600000|Auto  Not kept: Uplink Tone 'CC1' on line 4."},
        {"Freq,Tone,CTCSS\n29.62,yes,88.5\n29.64,no,88.5",
         "-1||29620000|Auto|0|n0|885|| -1||29640000|Auto "},
        {"Freq,Duplex\n29.62,-", "-1||29620000|Auto  Not kept: Duplex '-' on line 2."},
    };
    expect_each(pairs, COUNT_OF(pairs));
}

static void a_familiar_heading_may_mean_something_else(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        {"Name,Location,Freq,Offset,Tone,Skip\na,Hill,29.62,-0.1,88.5,S",
         "-1|a|29620000|Auto|0|s-100000|885|skip|Hill  'Location' means something else here "
         "('Hill' on line 2), and was taken as the comment."},
        {"Location,No,Freq\nHill,4,7.1\nDale,9,7.2",
         "4|Hill|7100000|Auto 9|Dale|7200000|Auto  'Location' means something else here ('Hill' "
         "on line 2 and 1 more), and was taken as the name."},
        {"Channel,MHz\n6,156.3\n7A,156.35\n22A,157.1",
         "-1|6|156300000|Auto -1|7A|156350000|Auto -1|22A|157100000|Auto  'Channel' means "
         "something else here ('7A' on line 3 and 1 more), and was taken as the name."},
        {"Frequency,kHz,Mode,Split\nDaily,3727,Voice,yes\nWeekly,7090,Data,no",
         "-1||3727000|Auto -1||7090000|Auto  'Frequency' means something else here ('Daily' on "
         "line 2 and 1 more). 'Mode' means something else here ('Voice' on line 2 and 1 more). "
         "'Split' means something else here ('yes' on line 2 and 1 more). Columns not used: "
         "Frequency, Mode, Split."},
        {"kHz,Mode,Shift\n10100.8,RTTY,450", "-1||10100800|RTTY  Not kept: Shift '450' on line 2."},
        {"Freq,Input,Power\n7.1,100,High",
         "-1||7100000|Auto  Not kept: Power 'High' on line 2. Not kept: Input '100' on line 2."},
    };
    expect_each(pairs, COUNT_OF(pairs));
}

static void a_slip_is_not_taken_for_another_meaning(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        {"No,Freq\n1,7.1\n2O,7.2", "line 3, Location: '2O' is not a whole number from 0 to 999999. "
                                   "If 'No' means something else, rename it."},
        {"Freq,Mode\n7.1,CW\n7.2,UBS\n7.3,LBS", "line 3, Mode: 'UBS' is not a mode"},
        {"Freq,Tone\n29.62,885\n29.64,1035", "line 2, Tone: '885' is not a CTCSS tone"},
        {"Freq,Offset\n29.62,100 kHz\n29.64,100 kHz", "line 2, Offset: '100 kHz' is not signed"},
        {"Freq\nDaily\nWeekly", "line 2, Frequency: 'Daily' is not a frequency"},
        {"Location,Freq,cToneFreq\nHill,7.1,88.5", "line 2, Location: 'Hill'"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        assert_contains(read_text(pairs[i][0]), pairs[i][1]);
    }
}

#define IF_WRONG " If that is wrong, add the unit to the heading."

static void a_guessed_unit_is_stated_and_a_hint_offers_each(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        {"Freq\n476.25", "-1||476250|Auto  Taken as kHz: '476.25' on line 2." IF_WRONG},
        {"Freq\n145.5\n433.5", "-1||145500000|Auto -1||433500000|Auto  Taken as MHz: '145.5' on "
                               "line 2 and 1 more." IF_WRONG},
        {"Freq\n60\n6070",
         "-1||60000000|Auto -1||6070000|Auto  Taken as MHz: '60' on line 2. Taken "
         "as kHz: '6070' on line 3." IF_WRONG},
        {"Freq (MHz)\n476.25", "-1||476250000|Auto "},
        {"Freq,cToneFreq\n476.25,", "-1||476250000|Auto "},
        {"Freq\n161.95",
         "line 2, Frequency: '161.95' could be MHz or kHz. Add the unit to it, or to "
         "the heading, as in 'Frequency (MHz)' or 'Frequency (kHz)'."},
    };
    expect_each(pairs, COUNT_OF(pairs));
}

static void a_total_is_named_and_left_out(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        {"Name,Freq\na,7.1\nTotal,7.1",
         "-1|a|7100000|Auto  Left out as a total: 'Total' on line 3."},
        {"No,Freq\n1,7.1\nSubtotal:,\nGRAND TOTAL,7.1",
         "1||7100000|Auto  Left out as a total: 'Subtotal:' on line 3 and 1 more."},
        {"Name,Freq\nTotal FM,98.1", "-1|Total FM|98100000|Auto "},
        {"Name,Freq,Mode\nTotal,7.1,Auto", "-1|Total|7100000|Auto "},
    };
    expect_each(pairs, COUNT_OF(pairs));
    /* The sum could only be kHz, which says nothing about the rows. */
    assert_contains(read_text("Name,Freq\na,1400\nb,1500\nTotal,2900"), "could be MHz or kHz");
}

static void nothing_is_left_out_of_the_lists_own_file(void **state)
{
    (void)state;
    static const char total[] = "Name,Freq\nTotal,7.1";
    static const char towns[] = "Location,Freq\nHill,7.1";
    struct memory_list list = {0};
    struct error error;
    assert_false(memory_csv_read_own(towns, strlen(towns), &list, &error));
    assert_true(memory_csv_read_own(total, strlen(total), &list, &error));
    assert_int_equal(list.count, 1);
    memory_free(&list);
}

/* The rows that an export has after the file has been imported, and then the remarks. */
static const char *exported(const char *file)
{
    struct memory_list rows = {0};
    struct memory_list list = {0};
    struct memory_tally tally;
    struct buf remarks = {0};
    struct error error;
    assert_true(memory_csv_read(file, strlen(file), &rows, &remarks, &error));
    assert_true(memory_merge(&list, &rows, &tally, &error));
    buf_truncate(&result, 0);
    memory_csv_write(&list, &result);
    buf_add_text(&result, buf_text(&remarks));
    buf_free(&remarks);
    memory_free(&rows);
    memory_free(&list);
    return result.data + strlen(CHIRP_HEADER);
}

#define ROWS_WITH_KEPT_CELLS                                                                       \
    "1,a,146.940000,-,0.600000,DTCS,88.5,88.5,754,RN,023,Tone->Tone,FM,12.50,,50W,,,,,\r\n"        \
    "2,b,446.100000,,0.000000,Cross,100.0,88.5,023,NR,131,Tone->DTCS,NFM,6.25,P,0.5W,,,,,\r\n"     \
    "3,c,446.200000,,0.000000,Cross,100.0,123.0,023,NN,023,Tone->Tone,FM,5.00,,5.0W,,,,,\r\n"      \
    "4,d,446.300000,,0.000000,TSQL-R,88.5,67.0,023,NN,023,Tone->Tone,FM,5.00,,5.0W,,,,,\r\n"       \
    "5,e,118.005000,,0.000000,,88.5,88.5,265,NN,023,DTCS->,AM,8.33,S,4.0W,,,,,\r\n"                \
    "6,f,439.500000,-,7.600000,,88.5,88.5,023,NN,023,Tone->Tone,DV,5.00,,5.0W,x,       U,"         \
    "N0CALL B,'=N0  G,7\r\n"

static void dcs_step_power_and_dstar_survive_import_and_export(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        {CHIRP_HEADER ROWS_WITH_KEPT_CELLS, ROWS_WITH_KEPT_CELLS},
        /* As CHIRP itself writes a D-STAR memory. */
        {CHIRP_HEADER
         "1,a,145.670000,,0.000000,,88.5,88.5,023,NN,DV,10.00,S,hi,CQCQCQ,N0CALL C,N0CALL G,0",
         "1,a,145.670000,,0.000000,,88.5,88.5,023,NN,023,Tone->Tone,DV,10.00,S,5.0W,hi,CQCQCQ,"
         "N0CALL C,N0CALL G,0\r\n"},
        {"MHz;Tone Mode;CTCSS;DCS;DCS Polarity;Step;Power\n29,6;T DCS;77;47;Both R;12,5 kHz;2,5",
         "1,,29.600000,,0.000000,Cross,77.0,77.0,047,RR,047,Tone->DTCS,Auto,12.50,,2.5W,,,,,\r\n"},
        {"MHz,Tone,Step (Hz)\n29.6,D114I,100",
         "1,,29.600000,,0.000000,DTCS,88.5,88.5,114,RR,023,Tone->Tone,Auto,0.10,,5.0W,,,,,\r\n"},
        {"MHz,Tone,DCS\n29.6,,114",
         "1,,29.600000,,0.000000,DTCS,88.5,88.5,114,NN,023,Tone->Tone,Auto,5.00,,5.0W,,,,,\r\n"},
        {"MHz,Tone,DtcsCode\n29.6,DTCS,089",
         "1,,29.600000,,0.000000,,88.5,88.5,023,NN,023,Tone->Tone,Auto,5.00,,5.0W,,,,,\r\n"
         " Not kept: Tone 'DTCS' on line 2. Not kept: DtcsCode '089' on line 2."},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        assert_string_equal(exported(pairs[i][0]), pairs[i][1]);
    }
}

static void a_doubtful_unit_is_settled_by_the_file_or_the_bands(void **state)
{
    (void)state;
    assert_contains(read_text("Freq\n475"), "|475000|");
    assert_contains(read_text("Freq\n145.5"), "|145500000|");
    assert_contains(read_text("Freq\n693\n7030"), "|693000|");
    assert_contains(read_text("Freq\n162.55\n7.03"), "|162550000|");
    assert_contains(read_text("Freq,cToneFreq\n137.5,88.5"), "|137500000|");
    assert_contains(read_text("Freq,cToneFreq\n1840,88.5\n7030,88.5"), "|1840000|");
}

static void what_is_ambiguous_or_wrong_names_line_and_cause(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        {"Freq\n693", "line 2, Frequency: '693' could be MHz or kHz"},
        {"Freq\n7030\n909", "line 3, Frequency: '909' could be MHz or kHz"},
        {"Freq\n7.03\n1840", "line 3, Frequency: '1840' could be MHz or kHz"},
        {"kHz\n145,500", "line 2, Frequency: '145,500' could be 145.5 kHz or 145500 kHz"},
        {"Name,Freq\na,7,03", "line 2: The row has 3 cells"},
        {"Name,Freq\na,7.1\nb,", "line 3, Frequency: '' is not a frequency"},
        {"Freq,Name\n#N/A,a", "line 2, Frequency: '#N/A' is not a frequency"},
        {"Freq\n-7.1", "'-7.1' is not a frequency"},
        {"Freq\n-7.100000", "'-7.100000' is not a frequency"},
        {"Freq\n99999999999999999999999999999999999999999999999", "is not a frequency"},
        {"No,Freq\n5,7.1\n\n5,7.2", "line 4, Location: 5 is on line 2 too"},
        {"No,Freq\n1000000,7.1", "line 2, Location: '1000000' is not a whole number"},
        {"Freq,Mode\n7.1,XYZ", "line 2, Mode: 'XYZ' is not a mode"},
        {"Freq,Offset\n29.62,0.1", "line 2, Offset: '0.1' is not signed"},
        {"Freq,Offset\n7.1,-10", "line 2, Offset: '-10' is not less than the frequency"},
        {"Freq,Duplex\n7.1,up", "line 2, Duplex: 'up'"},
        {"Freq,Tone\n7.1,885", "line 2, Tone: '885' is not a CTCSS tone"},
        {"Freq,Skip\n7.1,maybe", "line 2, Skip: 'maybe'"},
        {"Freq,Filter\n7.1,wide", "line 2, Filter: 'wide'"},
        {"PK\3\4", "workbook"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        assert_contains(read_text(pairs[i][0]), pairs[i][1]);
    }
}

/* Whatever is accepted must also survive being saved, or the list could not be read again. */
static void damaged_files_are_refused_or_survive_a_round_trip(void **state)
{
    static const char bytes[] = ",;\"'\n\r =-+.0159#[]kS\xE9";
    const char *whole = *state;
    size_t length = strlen(whole);
    struct rng rng = {11};
    int accepted = 0;
    for (int round = 0; round < 1500; round++) {
        char *file = must_copy(whole);
        for (int64_t i = rng_between(&rng, 1, 3); i > 0; i--) {
            file[rng_between(&rng, 0, (int64_t)length - 1)] =
                bytes[rng_between(&rng, 0, sizeof bytes - 2)];
        }
        struct memory_list rows = {0};
        struct memory_list list = {0};
        struct memory_tally tally;
        struct buf saved = {0};
        struct error error;
        if (memory_csv_read(file, length, &rows, &saved, &error)) {
            assert_true(memory_merge(&list, &rows, &tally, &error));
            memory_free(&rows);
            buf_truncate(&saved, 0);
            memory_csv_write(&list, &saved);
            assert_true(memory_csv_read(saved.data, saved.length, &rows, &result, &error));
            assert_true(memory_merge(&list, &rows, &tally, &error));
            assert_int_equal(tally.unchanged, list.count);
            accepted++;
        }
        memory_free(&rows);
        memory_free(&list);
        buf_free(&saved);
        free(file);
    }
    assert_in_range(accepted, 300, 1400);
}

static struct memory_tally merge(struct memory_list *list, const char *file)
{
    struct memory_list rows = {0};
    struct memory_tally tally;
    struct error error;
    assert_true(memory_csv_read(file, strlen(file), &rows, &result, &error));
    assert_true(memory_merge(list, &rows, &tally, &error));
    memory_free(&rows);
    return tally;
}

static void rows_replace_by_number_or_by_name_and_frequency(void **state)
{
    (void)state;
    struct memory_list list = {0};
    struct error error;
    merge(&list, "No,Name,Freq\n4,Net,7.1\n1,Net two,7.2\n2,DX,14.2");
    struct memory_tally tally = merge(
        &list, "No,Name,Freq,Mode\n,Net,7.1,LSB\n,New,3.6,\n2,DX,14.2,\n,Net,7.1,LSB\n3,X,7,");
    assert_int_equal(tally.added, 3);
    assert_int_equal(tally.replaced, 1);
    assert_int_equal(tally.unchanged, 1);
    assert_string_equal(memory_modes[memory_at(&list, 4)->mode].name, "LSB");
    assert_int_equal(memory_find(&list, "new", &error)->number, 5);
    assert_int_equal(memory_find(&list, "net t", &error)->number, 1);
    assert_null(memory_find(&list, "Net", &error));
    assert_contains(error.text, "'Net' fits 2 memories, such as 4 'Net' and 6 'Net'");
    assert_null(memory_find(&list, "9", &error));
    assert_true(memory_matches(&list, memory_at(&list, 4), "40m lsb 7.1 710 ne"));
    assert_false(memory_matches(&list, memory_at(&list, 4), "net 20m"));
    memory_free(&list);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FORM("clean", CLEAN),
        FORM("byte-order mark", "\uFEFF" CLEAN),
        FORM("CR LF",
             "Location,Name,Frequency,Mode\r\n1,C\u00F4te net,7.0305,CW\r\n2,FT8,14.074,USB\r\n"),
        FORM("CR", "Location,Name,Frequency,Mode\r1,C\u00F4te net,7.0305,CW\r2,FT8,14.074,USB\r"),
        FORM("semicolons",
             "Location;Name;Frequency;Mode\n1;C\u00F4te net;7.0305;CW\n2;FT8;14.074;USB"),
        FORM("tabs",
             "Location\tName\tFrequency\tMode\n1\tC\u00F4te net\t7.0305\tCW\n2\tFT8\t14.074\tUSB"),
        FORM("decimal commas",
             "sep=;\nLocation;Name;Frequency;Mode\n1;C\u00F4te net;7,0305;CW\n2;FT8;14,074;USB"),
        FORM("quoted decimal commas",
             "Location,Name,Frequency,Mode\n1,C\u00F4te net,\"7,0305\",CW\n2,FT8,\"14,074\",USB"),
        FORM("letter case",
             "LOCATION,name,FREQUENCY,mode\n1,C\u00F4te net,7.0305,cw\n2,FT8,14.074,Usb"),
        FORM("padding", " Location , Name , Frequency , Mode,,\n 1 , C\u00F4te net\u00A0,\t7.0305 "
                        ", CW ,,\n2,FT8,14.074,USB,,,,"),
        FORM("quotes", "\"Location\",\"Name\",\"Frequency\",\"Mode\"\n\"1\",\"C\u00F4te "
                       "net\",\"7.0305\",\"CW\"\n\"2\",\"FT8\",\"14.074\",\"USB\""),
        FORM("empty rows", "\n,,,\nLocation,Name,Frequency,Mode\n\n1,C\u00F4te net,7.0305,CW\n , "
                           ",,\n2,FT8,14.074,USB\n\n"),
        FORM("a title", "Frequency list; \"club\", 2026,,\nName,my radio\n\n" CLEAN),
        FORM("column order",
             "Mode,Frequency,Name,Location\nCW,7.0305,C\u00F4te net,1\nUSB,14.074,FT8,2"),
        FORM("kHz", "Location,Name,Frequency,Mode\n1,C\u00F4te net,7030.5,CW\n2,FT8,14074,USB"),
        FORM("kHz in the heading",
             "Location;Name;Frequency (kHz);Mode\n1;C\u00F4te net;7.030,5;CW\n2;FT8;14.074;USB"),
        FORM("units in the cells",
             "Location,Name,Frequency,Mode\n1,C\u00F4te net,7030.5 kHz,CW\n2,FT8,14.074MHz,USB"),
        FORM("Hz",
             "Location,Name,Frequency,Mode\n1,C\u00F4te net,7 030 500,CW\n2,FT8,14.074.000,USB"),
        FORM("exponents",
             "Location,Name,Frequency,Mode\n1,C\u00F4te net,7.0305E+06,CW\n2,FT8,1.4074e1,USB"),
        cmocka_unit_test(windows_1252_reads_like_the_clean_one_and_says_so),
        cmocka_unit_test(utf16_reads_like_the_clean_one),
        cmocka_unit_test(chirp_rows_are_read_and_written_to_the_byte),
        cmocka_unit_test(other_columns_and_spellings_are_understood),
        cmocka_unit_test(other_programs_lists_keep_shift_tone_and_skip),
        cmocka_unit_test(a_familiar_heading_may_mean_something_else),
        cmocka_unit_test(a_slip_is_not_taken_for_another_meaning),
        cmocka_unit_test(a_guessed_unit_is_stated_and_a_hint_offers_each),
        cmocka_unit_test(a_total_is_named_and_left_out),
        cmocka_unit_test(nothing_is_left_out_of_the_lists_own_file),
        cmocka_unit_test(dcs_step_power_and_dstar_survive_import_and_export),
        cmocka_unit_test(a_doubtful_unit_is_settled_by_the_file_or_the_bands),
        cmocka_unit_test(what_is_ambiguous_or_wrong_names_line_and_cause),
        cmocka_unit_test_prestate(damaged_files_are_refused_or_survive_a_round_trip,
                                  (void *)chirp_file),
        cmocka_unit_test_prestate(damaged_files_are_refused_or_survive_a_round_trip,
                                  (void *)(CHIRP_HEADER ROWS_WITH_KEPT_CELLS)),
        cmocka_unit_test(rows_replace_by_number_or_by_name_and_frequency),
    };
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    buf_free(&result);
    return failed;
}
