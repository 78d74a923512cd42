#include "support/check.h"

#include "support/ic7300.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/text.h"

enum { PREAMBLE = 0xFE, END = 0xFD, GOOD = 0xFB, BAD = 0xFA, RADIO = 0x94, HOST = 0xE0 };
enum { LONGEST_FRAME = 64, HEAD_LENGTH = 4, FREQ_LENGTH = 5 };
enum family { FAMILY_SSB, FAMILY_DATA, FAMILY_CW, FAMILY_RTTY, FAMILY_AM };

#define TUNING_US (1500 * US_PER_MS)

/* A command: the bytes that name it, then its data. A query has none, and is given `answer`. */
struct command {
    const uint8_t *name;
    const uint8_t *data;
    size_t data_length;
    struct buf answer;
};

/* Settings that only need remembering, by their command and its sub-command. */
static struct buf remembered[0x22][0x100];

static int64_t read_bcd(const uint8_t *bytes, size_t length)
{
    int64_t value = 0;
    while (length-- > 0) {
        value = value * 100 + (bytes[length] >> 4) * 10 + (bytes[length] & 0xF);
    }
    return value;
}

/* The lowest two digits first. */
static void add_bcd(struct buf *out, int64_t value, size_t length)
{
    for (; length > 0; length--, value /= 100) {
        buf_add_char(out, (char)(value % 100 / 10 << 4 | value % 10));
    }
}

/* Sets or answers one number. */
static bool number(struct command *command, _Atomic int64_t *value, size_t length)
{
    if (command->data_length == 0) {
        add_bcd(&command->answer, *value, length);
    } else if (command->data_length == length) {
        *value = read_bcd(command->data, length);
    }
    return command->data_length == 0 || command->data_length == length;
}

static enum family family_of(const struct ic7300_vfo *vfo)
{
    static const enum family families[] = {FAMILY_SSB, FAMILY_SSB,  FAMILY_AM,
                                           FAMILY_CW,  FAMILY_RTTY, FAMILY_AM,
                                           FAMILY_AM,  FAMILY_CW,   FAMILY_RTTY};
    enum family family = families[vfo->mode];
    return family == FAMILY_SSB && vfo->data ? FAMILY_DATA : family;
}

static _Atomic int64_t *width_code(struct ic7300 *radio)
{
    const struct ic7300_vfo *vfo = &radio->vfos[radio->selected];
    return &radio->widths[family_of(vfo)][vfo->filter - 1];
}

int64_t ic7300_width_hz(struct ic7300 *radio)
{
    int64_t code = *width_code(radio);
    if (family_of(&radio->vfos[radio->selected]) == FAMILY_AM) {
        return 200 * (code + 1);
    }
    return code < 10 ? 50 * (code + 1) : 100 * (code - 4);
}

const struct ic7300_vfo *ic7300_sending_vfo(const struct ic7300 *radio)
{
    return &radio->vfos[radio->split ? !radio->selected : radio->selected];
}

static _Atomic int64_t *part_by_letter(struct ic7300_vfo *vfo, char letter)
{
    if (letter == 'm') {
        return &vfo->mode;
    }
    return letter == 'd' ? &vfo->data : &vfo->filter;
}

/* Sets or answers some of mode, data switch and filter. A set may leave out the last ones. */
static bool mode_parts(struct command *command, struct ic7300_vfo *vfo, const char *parts)
{
    for (size_t i = 0; parts[i]; i++) {
        _Atomic int64_t *part = part_by_letter(vfo, parts[i]);
        if (command->data_length == 0) {
            add_bcd(&command->answer, parts[0] == 'd' && !vfo->data ? 0 : *part, 1);
        } else if (i < command->data_length && command->data[i] > (parts[i] == 'm' ? 8 : 3)) {
            return false;
        } else if (i < command->data_length && (parts[i] != 'f' || command->data[i] > 0)) {
            *part = command->data[i];
        }
    }
    return true;
}

static bool width(struct ic7300 *radio, struct command *command)
{
    int64_t widest = family_of(&radio->vfos[radio->selected]) == FAMILY_AM ? 49 : 40;
    if (read_bcd(command->data, command->data_length > 0) > widest) {
        return false;
    }
    radio->width_changes += command->data_length > 0;
    return number(command, width_code(radio), 1);
}

static bool choose_vfo(struct ic7300 *radio, const struct command *command)
{
    bool known = command->data_length == 1 && command->data[0] <= 1;
    if (known) {
        radio->selected = command->data[0];
    }
    return known || command->data_length == 0;
}

static bool on_air(const struct ic7300 *radio)
{
    return radio->keyed || clock_now_us() < radio->tuning_ends_us;
}

static bool ptt(struct ic7300 *radio, struct command *command)
{
    if (command->data_length == 0) {
        add_bcd(&command->answer, on_air(radio), 1);
    } else if (command->data[0]) {
        radio->key_downs += !radio->keyed;
        radio->keyed = true;
    } else if (radio->unkeys_to_refuse > 0) {
        radio->unkeys_to_refuse--;
        return false;
    } else if (radio->keyed) {
        radio->unkeyed_us = clock_now_us();
        radio->keyed = false;
    }
    return true;
}

static bool tuner(struct ic7300 *radio, struct command *command)
{
    if (command->data_length == 1 && command->data[0] == 2) {
        radio->tuning_ends_us = clock_now_us() + TUNING_US;
        radio->tuner_in = true;
        radio->tunings++;
        return true;
    }
    return number(command, &radio->tuner_in, 1);
}

static bool meter(const struct ic7300 *radio, struct command *command)
{
    static const uint8_t receiving[0x17] = {[0x02] = 120, [0x15] = 208};
    static const uint8_t sending[0x17] = {
        [0x11] = 143, [0x12] = 48, [0x13] = 60, [0x15] = 200, [0x16] = 97};
    if (command->name[1] >= sizeof sending) {
        return false;
    }
    int reading = (on_air(radio) ? sending : receiving)[command->name[1]];
    add_bcd(&command->answer, reading / 100, 1);
    add_bcd(&command->answer, reading, 1);
    return true;
}

/* A setting starts as `length` zeros. */
static bool setting(struct command *command, uint8_t number, uint8_t sub_number, size_t length)
{
    struct buf *kept = &remembered[number][sub_number];
    if (kept->length == 0) {
        add_bcd(kept, 0, length);
    }
    if (command->data_length == 0) {
        buf_add(&command->answer, kept->data, kept->length);
    } else {
        buf_truncate(kept, 0);
        buf_add(kept, command->data, command->data_length);
    }
    return true;
}

/* Two more bytes name the item of the menu. */
static bool menu_setting(struct command *command)
{
    if (command->data_length < 2) {
        return false;
    }
    command->data += 2;
    command->data_length -= 2;
    return setting(command, 0, command->name[3], 1);
}

static bool obey_sub_command(struct ic7300 *radio, struct command *command)
{
    const uint8_t *name = command->name;
    bool names_other_vfo = name[0] >= 0x25 && name[1] != 0;
    struct ic7300_vfo *vfo = &radio->vfos[names_other_vfo ? !radio->selected : radio->selected];
    switch (name[0] << 8 | name[1]) {
    case 0x1A03:
        return width(radio, command);
    case 0x1A04:
        return setting(command, name[0], name[1], 1);
    case 0x1A05:
        return menu_setting(command);
    case 0x1A06:
        return mode_parts(command, vfo, "df");
    case 0x1C00:
        return ptt(radio, command);
    case 0x1C01:
        return tuner(radio, command);
    case 0x2500:
    case 0x2501:
        return number(command, &vfo->hz, FREQ_LENGTH);
    case 0x2600:
    case 0x2601:
        vfo->data = command->data_length == 1 ? 0 : vfo->data;
        vfo->filter = command->data_length == 1 || command->data_length == 2 ? 1 : vfo->filter;
        return mode_parts(command, vfo, "mdf");
    default:
        break;
    }
    switch (name[0]) {
    case 0x14:
        return setting(command, name[0], name[1], 2);
    case 0x15:
        return meter(radio, command);
    case 0x16:
    case 0x21:
        return setting(command, name[0], name[1], name[0] == 0x21 && name[1] == 0 ? 3 : 1);
    default:
        return false;
    }
}

static bool obey(struct ic7300 *radio, struct command *command)
{
    struct ic7300_vfo *vfo = &radio->vfos[radio->selected];
    switch (command->name[0]) {
    case 0x03:
    case 0x05:
        return number(command, &vfo->hz, FREQ_LENGTH);
    case 0x04:
    case 0x06:
        return mode_parts(command, vfo, "mf");
    case 0x07:
        return choose_vfo(radio, command);
    case 0x0F:
        return number(command, &radio->split, 1);
    case 0x11:
        return setting(command, 0x11, 0, 1);
    case 0x17: /* Morse */
        return true;
    default:
        if (command->data_length == 0) {
            return false;
        }
        command->data++;
        command->data_length--;
        return obey_sub_command(radio, command);
    }
}

static void answer_frame(struct ic7300 *radio, int fd, const uint8_t *body, size_t length)
{
    bool ignored = length > 1 && (body[0] << 8 | body[1]) == radio->ignored &&
                   (radio->keyed || !radio->ignored_only_keyed);
    radio->times_ignored += ignored;
    if (ignored || radio->off) {
        return;
    }
    struct command command = {.name = body, .data = body + 1, .data_length = length - 1};
    bool good = obey(radio, &command);
    struct buf reply = {0};
    buf_add(&reply, (uint8_t[]){PREAMBLE, PREAMBLE, HOST, RADIO}, HEAD_LENGTH);
    if (command.answer.length > 0) {
        buf_add(&reply, body, length);
        buf_add(&reply, command.answer.data, command.answer.length);
    } else {
        buf_add_char(&reply, (char)(good ? GOOD : BAD));
    }
    buf_add_char(&reply, (char)END);
    if (write(fd, reply.data, reply.length) < 0) {
        _exit(1);
    }
    buf_free(&reply);
    buf_free(&command.answer);
}

static void serve(struct ic7300 *radio, int fd)
{
    uint8_t frame[LONGEST_FRAME];
    size_t length = 0;
    for (uint8_t byte = 0; read(fd, &byte, 1) == 1;) {
        if (byte == END && length > 2 && frame[0] == RADIO) {
            answer_frame(radio, fd, frame + 2, length - 2);
        }
        if (byte == END || byte == PREAMBLE) {
            length = 0;
        } else if (length < sizeof frame) {
            frame[length++] = byte;
        }
    }
}

static void switch_on(struct ic7300 *radio)
{
    static const int64_t codes[IC7300_FAMILIES][IC7300_FILTERS] = {
        [FAMILY_SSB] = {34, 28, 22}, [FAMILY_DATA] = {34, 16, 9}, [FAMILY_CW] = {16, 9, 4},
        [FAMILY_RTTY] = {28, 9, 4},  [FAMILY_AM] = {44, 29, 14},
    };
    for (size_t i = 0; i < IC7300_FAMILIES * IC7300_FILTERS; i++) {
        radio->widths[i / IC7300_FILTERS][i % IC7300_FILTERS] =
            codes[i / IC7300_FILTERS][i % IC7300_FILTERS];
    }
    for (size_t i = 0; i < COUNT_OF(radio->vfos); i++) {
        radio->vfos[i].hz = i == 0 ? 14200000 : 7100000;
        radio->vfos[i].mode = IC7300_USB;
        radio->vfos[i].filter = 2;
    }
}

struct ic7300 *ic7300_start(void)
{
    struct ic7300 *radio =
        mmap(NULL, sizeof *radio, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    assert_true(radio != MAP_FAILED);
    switch_on(radio);
    int master = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    assert_true(master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0);
    assert_int_equal(ptsname_r(master, radio->port, sizeof radio->port), 0);
    /* The child holds the port open too, since rigctld closes it after every time-out. */
    int port = open(radio->port, O_RDWR | O_NOCTTY | O_CLOEXEC);
    struct termios modes;
    assert_int_equal(tcgetattr(port, &modes), 0);
    cfmakeraw(&modes);
    assert_int_equal(tcsetattr(port, TCSANOW, &modes), 0);
    pid_t pid = fork();
    if (pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        serve(radio, master);
        _exit(0);
    }
    assert_true(pid > 0);
    radio->pid = pid;
    close(port);
    close(master);
    return radio;
}

void ic7300_stop(struct ic7300 *radio)
{
    kill(radio->pid, SIGKILL);
    waitpid(radio->pid, NULL, 0);
    munmap(radio, sizeof *radio);
}
