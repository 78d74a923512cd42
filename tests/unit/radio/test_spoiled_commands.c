/* Each command of each radio goes wrong in turn, in each way that the simulators know. The link
 * must hold, and tuning, keying and unkeying must survive all but their own commands. */
#include "support/check.h"

#include "base/text.h"
#include "support/rig.h"

/* What a command is needed for. */
enum need {
    FOR_NOTHING = 0,
    FOR_TUNING = 1 << 0,
    FOR_KEYING = 1 << 1,
    FOR_UNKEYING = 1 << 2,
    FOR_IDENTITY = 1 << 3, /* so it is spoilt only after connecting */
};

struct command {
    const char *start; /* as `spoil` takes it, but in characters */
    unsigned need;
    /* Spoilt in this way, its reply is a well-formed "receiving", so a key-down is taken back. */
    const char *misleading_way;
};

struct subject {
    const char *radio;
    const char *setting;
    int64_t hz;
    enum tx_kind kind;
    struct command commands[48];
};

/* clang-format off */
#define LF_COMMANDS \
    {"?II", FOR_IDENTITY}, {"=F", FOR_TUNING}, {"?F"}, {"?P"}, {"=P"}, {"?A"}, {"=A"}, {"?X"}, {"=X"}, \
    {"?C"}, {"=C"}, {"?IS"}, {"?IB"}, {"?ID"}, {"=S"}, {"=K"}, {"=E"}, \
    /* There is no PTT: a start reads what it will change, and a stop is two commands. */ \
    {"?S", FOR_KEYING}, {"?K", FOR_KEYING}, {"?O", FOR_KEYING}, {"?B", FOR_KEYING}, \
    {"=O1", FOR_KEYING}, {"=B0", FOR_UNKEYING}, {"=O0", FOR_UNKEYING}

static const struct subject subjects[] = {
    {"pegasus", "keep-alive-ms 0", 7147000, TX_PTT,
     {{"XX", FOR_IDENTITY}, {"?V", FOR_IDENTITY}, {"?S"}, {"?F"}, {"?R"}, {"?X"}, {"?Y"}, {"?!"},
      {"N", FOR_TUNING}, {"T", FOR_TUNING}, {"M", FOR_TUNING}, {"W", FOR_TUNING}, {"C", FOR_TUNING},
      {"P", FOR_IDENTITY}, {"A"}, {"B"}, {"G"}, {"S"}, {"D"}, {"K"}, {"O"}, {"Y"}, {"H"}, {"R"}, {"UG"},
      {"UA"}, {"UH"}, {"U0"}, {"U1"}, {"UQ"}, {"UT"}, {"E"}, {"J"}, {"F"}, {"L"}, {"V"}, {"#0"},
      {"#1", FOR_KEYING}, {"#2"}, {"#3"}, {"#6"}, {"#7"}, {"#9"}, {"Q1", FOR_KEYING},
      {"Q0", FOR_UNKEYING}}},
    {"jupiter", "keep-alive-ms 0", 7147000, TX_PTT,
     {{"?V", FOR_IDENTITY}, {"?A"}, {"?B"}, {"?M"}, {"?O"}, {"?W"}, {"?P"}, {"?U"}, {"?J"}, {"?G"},
      {"?H"}, {"?K"}, {"?S"}, {"?F"}, {"?R"}, {"?X"}, {"?Y"}, {"*A", FOR_TUNING}, {"*B"}, {"*M"},
      {"*O"}, {"*W"}, {"*P"}, {"*U"}, {"*I"}, {"*J"}, {"*G"}, {"*H"}, {"*K"}, {"*S"}, {"*R"},
      {"Q1", FOR_KEYING}, {"Q0", FOR_UNKEYING}}},
    {"argonaut-v", "watchdog-ms 0", 7147000, TX_PTT,
     {{"?V", FOR_IDENTITY}, {"?A"}, {"?B"}, {"?M"}, {"?E"}, {"?O"}, {"?W"}, {"?P"}, {"?J"}, {"?H"},
      {"?K"}, {"?C"}, {"?S"}, {"?X"}, {"?Y"}, {"?F"}, {"?R"}, {"?@"}, {"*A", FOR_TUNING}, {"*B"},
      {"*M"}, {"*E"}, {"*O"}, {"*W"}, {"*P"}, {"*J"}, {"*K"}, {"*S"}, {"*R"}, {"#5"}, {"#6"}, {"#7"},
      {"#1", FOR_KEYING}, {"#0", FOR_UNKEYING}}},
    {"trx2-kenwood", "seed 1", 7147000, TX_PTT,
     {{"ID;", FOR_IDENTITY}, {"IF;", FOR_NOTHING, "short"}, {"FA;"}, {"FB;"}, {"FR;"}, {"FT;"}, {"MD;"}, {"SH;"}, {"RT;"},
      {"FS;"}, {"NB;"}, {"SM0"}, {"PR;"}, {"RS;"}, {"FA0", FOR_TUNING}, {"FB0"}, {"FR1"}, {"FT1"},
      {"MD1"}, {"SH0"}, {"RT1"}, {"FS1"}, {"NB1"}, {"PR1"}, {"TX", FOR_KEYING}, {"RX", FOR_UNKEYING}}},
    {"trx2-yaesu", "seed 1", 7147000, TX_PTT,
     /* Only the frequency query proves the framing, without which a set could key. */
     {{"\x03", FOR_IDENTITY | FOR_TUNING | FOR_KEYING}, {"\xE7"}, {"\xF7", FOR_NOTHING, "refused"}, {"\x01", FOR_TUNING},
      {"\x07"}, {"\x02"}, {"\x82"}, {"\x00"}, {"\x80"}, {"\x81"}, {"\x08", FOR_KEYING},
      {"\x88", FOR_UNKEYING}}},
    {"tx136", "firmware 1.04", 136500, TX_BEACON,
     {LF_COMMANDS, {"?IP"}, {"?T", FOR_KEYING}, {"?M", FOR_KEYING}, {"=M"}, {"=BC", FOR_KEYING}}},
    {"tx500", "firmware 1.15", 475500, TX_CW,
     {LF_COMMANDS, {"?IP", FOR_KEYING}, {"?G", FOR_KEYING}, {"?E"}, {"=M", FOR_KEYING},
      {"=BT", FOR_KEYING}}},
};
/* clang-format on */

static const struct way {
    const char *name;
    int late_ms;
} ways[] = {{"silent"}, {"ignored"},   {"refused"},   {"long"},
            {"short"},  {"late", 700}, {"late", 2500}};

struct trial {
    const struct subject *subject;
    const struct command *command;
    const struct way *way;
    bool console;
    struct rig *rig;
};

static int failures;

/* Goes on after a failure, so that one run shows them all. */
static void expect(const struct trial *trial, bool holds, const char *what)
{
    if (!holds) {
        char name[8];
        text_format(name, sizeof name, "%02X", (uint8_t)trial->command->start[0]);
        print_error("%s, %s, %s %s %d: %s\n%s", trial->subject->radio,
                    trial->console ? "console" : "script",
                    strlen(trial->command->start) > 1 ? trial->command->start : name,
                    trial->way->name, trial->way->late_ms, what, trial->rig->notices.data);
        failures++;
    }
}

static void spoil(const struct trial *trial)
{
    const char *start = trial->command->start;
    struct buf hex = {0};
    do {
        buf_printf(&hex, "%02X", (uint8_t)*start);
    } while (*start && *++start);
    rig_command(trial->rig, "late-ms %d", trial->way->late_ms);
    rig_command(trial->rig, "spoil %s %s", trial->way->name, hex.data);
    buf_free(&hex);
}

/* Lets a link that was lost come back, as an operator would before trying again. */
static void await_link(const struct trial *trial)
{
    for (int i = 0; i < 300 && !link_ready(&trial->rig->station); i++) {
        rig_run_ms(trial->rig, 100);
    }
}

static void read_if_possible(struct rig *rig, enum control control)
{
    struct error error;
    int64_t since_us = rig->now_us;
    while (station_ask(&rig->station, control, since_us, &error) == ASYNC_WAIT) {
        assert_true(rig->now_us - since_us < 60 * US_PER_S);
        rig_step(rig, NEVER);
    }
}

/* Reads every control, moves it and moves it back, whatever comes of that. */
static void use_every_control(const struct trial *trial)
{
    static const enum op_kind jobs[] = {OP_INFO,         OP_STORE_CHANNEL, OP_RECALL_CHANNEL,
                                        OP_READ_CHANNEL, OP_SWAP_VFO,      OP_SWAP_VFO,
                                        OP_GET_TEXT,     OP_SET_TEXT,      OP_SAVE_TEXT};
    struct rig *rig = trial->rig;
    struct station *station = &rig->station;
    for (enum control control = 0; control < CTL_COUNT; control++) {
        read_if_possible(rig, control);
        await_link(trial);
        int64_t before = station->state.values.now[control];
        if (radio_has(&station->radio, control) && control != CTL_TX_PERMIT &&
            !withdrawal_hides(station, control)) {
            int64_t moved = controls_nudge(station, control, before, 1);
            rig_set(rig, control,
                    moved != before ? moved : controls_nudge(station, control, before, -1));
            await_link(trial);
            rig_set(rig, control, before);
            await_link(trial);
        }
    }
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
        struct job job = {0};
        if (!job_is_service(station, jobs[i])) {
            rig_job(rig, &job, &(struct radio_op){.kind = jobs[i], .value = 1, .text = "TEST "});
            station_release_job(station, &job);
            await_link(trial);
        }
    }
}

static bool tunes(const struct trial *trial)
{
    struct rig *rig = trial->rig;
    struct error error;
    enum async_status reading;
    while ((reading = station_ask_tuning(&rig->station, 0, 0, &error)) == ASYNC_WAIT) {
        rig_step(rig, NEVER);
    }
    return reading == ASYNC_DONE &&
           rig_set(rig, tuning_freq_control(&rig->station), trial->subject->hz) &&
           (rig_run_ms(rig, 100), rig_get(rig, "freq") == trial->subject->hz);
}

static bool keys(const struct trial *trial)
{
    struct rig *rig = trial->rig;
    struct tx_request request = {.kind = trial->subject->kind, .rounds = BEACON_CONTINUOUS};
    bool accepted = request.kind == TX_CW
                        ? station_send(&rig->station, "00000 00000 00000 00000 00000", JOIN_WORD,
                                       &request.owner, &rig->station.state.failure) &&
                              rig_settle(rig)
                        : rig_transmit(rig, request);
    rig_run_ms(rig, 12000);
    return accepted && rig_on_air(rig);
}

/* A radio that stands still for seconds cannot be told from a dead link while it is keyed, or if it
 * keeps no settings. The query to blame must then be given up after a few such losses. */
static bool may_lose_link(const struct trial *trial)
{
    return trial->way->late_ms > 1000 ||
           (trial->command->need & FOR_IDENTITY && trial->command->need != FOR_IDENTITY);
}

static bool succeeds(const struct trial *trial, bool (*attempt)(const struct trial *trial))
{
    bool done = attempt(trial);
    for (int again = 0; !done && may_lose_link(trial) && again < 6; again++) {
        station_stop(&trial->rig->station);
        rig_run_ms(trial->rig, 10000);
        await_link(trial);
        done = attempt(trial);
    }
    return done;
}

static void run_trial(struct trial *trial)
{
    unsigned need = trial->command->need;
    struct rig *rig = trial->rig = rig_create(trial->subject->radio, trial->subject->radio);
    struct station *station = &rig->station;
    station->state.options.polls_continuously = trial->console;
    rig_command(rig, "%s", trial->subject->setting);
    rig_command(rig, "force-smeter 900");
    rig_command(rig, "force-swr 120");
    if (!(need & FOR_IDENTITY)) {
        spoil(trial);
    }
    expect(trial, rig_connect(rig), "no connection");
    spoil(trial);
    if (trial->console) {
        rig_run_ms(rig, 20000);
        await_link(trial);
        use_every_control(trial);
    }
    bool tuned = succeeds(trial, tunes);
    expect(trial, tuned || (need & FOR_TUNING), "it does not tune");
    if (!tuned && trial->subject->kind != TX_PTT) {
        rig_command(rig, "freq %d", (int)trial->subject->hz);
        rig_run_ms(rig, 6000);
    }
    expect(trial, rig_get(rig, "key-downs") == 0, "it keyed unasked");
    bool misleads = trial->command->misleading_way &&
                    strcmp(trial->command->misleading_way, trial->way->name) == 0;
    expect(trial, succeeds(trial, keys) || misleads || (need & (FOR_KEYING | FOR_UNKEYING)),
           "it does not key");
    station_stop(station);
    rig_run_ms(rig, 200 + 2 * trial->way->late_ms);
    expect(trial, !rig_on_air(rig) || (need & FOR_UNKEYING), "it does not unkey at once");
    rig_run_ms(rig, 15000);
    await_link(trial);
    expect(trial, !transmit_busy(station) || need != FOR_NOTHING, "the unkey never ends");
    expect(trial, may_lose_link(trial) || !text_contains(rig->notices.data, "reply from"),
           "the link was lost");
    /* A console has now used every command, so a name that matches none is a slip in the table. */
    expect(trial, !trial->console || rig_get(rig, "spoiled") > 0 || need != FOR_NOTHING,
           "the command was never sent");
    int saves = trial->console && station_can(station, OP_SAVE_TEXT);
    expect(trial, rig_get(rig, "forbidden") == 0 && rig_get(rig, "flash-writes") <= saves,
           "harm was done");
    rig_destroy(rig);
}

static void test_each_command_spoilt(void **state)
{
    struct trial trial = {.subject = *state};
    failures = 0;
    for (trial.command = trial.subject->commands; trial.command->start; trial.command++) {
        for (size_t i = 0; i < 2 * COUNT_OF(ways); i++) {
            trial.way = &ways[i / 2];
            trial.console = i % 2;
            run_trial(&trial);
        }
    }
    assert_int_equal(failures, 0);
}

int main(void)
{
    struct CMUnitTest tests[COUNT_OF(subjects)];
    for (size_t i = 0; i < COUNT_OF(subjects); i++) {
        tests[i] = (struct CMUnitTest){subjects[i].radio, test_each_command_spoilt, NULL, NULL,
                                       (void *)&subjects[i]};
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
