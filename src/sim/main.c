/* rigcon-sim: a simulated radio on a pseudo-terminal. */
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "base/file.h"
#include "base/signals.h"
#include "base/text.h"
#include "sim/stdin_control.h"

struct options {
    const char *radio;
    const char *link;
    const char *log;
    struct buf settings; /* control lines */
    bool help;
    bool version;
};

static const char usage[] =
    "Usage: rigcon-sim RADIO --link PATH [OPTION...]\n"
    "Simulate a radio on a pseudo-terminal, with PATH a symbolic link to it.\n"
    "\n"
    "      --link PATH       the link to make; it is removed on exit\n"
    "  -b, --baud N          pace the line at this rate instead of the radio's default\n"
    "      --log FILE        record frames, changes and key edges; - is standard output\n"
    "      --seed N          seed the faults and the noise\n"
    "      --set NAME=VALUE  set a switch, a fault or a setting; may be repeated\n"
    "  -h, --help            show this text and, after RADIO, that radio's names\n"
    "  -V, --version         show the version\n"
    "\n"
    "Standard input takes lines of the form NAME VALUE while the radio runs.\n";

static bool take_option(struct options *options, int letter, const char *word, struct error *error)
{
    switch (letter) {
    case 'l':
        options->link = optarg;
        return true;
    case 'o':
        options->log = optarg;
        return true;
    case 'b':
        buf_printf(&options->settings, "baud %s\n", optarg);
        return true;
    case 'r':
        buf_printf(&options->settings, "seed %s\n", optarg);
        return true;
    case 's':
        buf_printf(&options->settings, "%s\n", optarg);
        return true;
    case 'h':
        options->help = true;
        return true;
    case 'V':
        options->version = true;
        return true;
    case 1: /* a word that is no option */
        if (options->radio) {
            return FAIL(error, FAIL_USAGE, "Name one radio only; \"%s\" is a second.", optarg);
        }
        options->radio = optarg;
        return true;
    case ':':
        return FAIL(error, FAIL_USAGE, "%s needs a value. See rigcon-sim --help.", word);
    default:
        return FAIL(error, FAIL_USAGE, "There is no option \"%s\". See rigcon-sim --help.", word);
    }
}

static bool parse_options(int argc, char **argv, struct options *options, struct error *error)
{
    static const struct option known[] = {
        {"link", required_argument, NULL, 'l'}, {"baud", required_argument, NULL, 'b'},
        {"log", required_argument, NULL, 'o'},  {"seed", required_argument, NULL, 'r'},
        {"set", required_argument, NULL, 's'},  {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},    {0},
    };
    for (;;) {
        const char *word = argv[optind];
        int letter = getopt_long(argc, argv, "-:b:hV", known, NULL);
        if (letter == -1) {
            break;
        }
        if (!take_option(options, letter, word, error)) {
            return false;
        }
    }
    return options->help || options->version || (options->radio && options->link) ||
           FAIL(error, FAIL_USAGE,
                "Name a radio and a link, as in \"rigcon-sim pegasus --link /tmp/pegasus\". See "
                "rigcon-sim --help.");
}

static bool apply_settings(struct sim *sim, struct buf *settings, struct error *error)
{
    char *rest = settings->data;
    for (const char *line = NULL; rest && (line = text_next_line(&rest));) {
        if (!sim_command(sim, line, clock_now_us(), NULL, error)) {
            error->kind = FAIL_USAGE;
            return false;
        }
    }
    return true;
}

static bool show_help(struct sim *sim, struct error *error)
{
    struct buf names = {0};
    bool done = !sim || sim_command(sim, "help", clock_now_us(), &names, error);
    printf("%s\nRadios:", usage);
    for (size_t i = 0; sim_radio_name(i); i++) {
        printf(" %s", sim_radio_name(i));
    }
    printf("\nIn place of a radio: winkeyer\n");
    if (sim) {
        printf("\n%s\nThe simulator itself:\n%s", buf_text(&names), sim_stdin_control_help);
    }
    buf_free(&names);
    return done;
}

static void add_log_line(void *context, const char *line)
{
    buf_printf(context, "%s\n", line);
}

static void on_signal(void *context, int number, int64_t now_us)
{
    struct sim_stdin_control *control = context;
    (void)now_us;
    if (number == SIGTSTP) {
        signals_obey(number);
    } else if (number != SIGCONT && number != SIGWINCH) {
        control->quit = true;
    }
}

/* The server keeps the radio's time, except while it is unplugged. */
static void keep_time(struct sim_plug *plug, struct watch *timer)
{
    uint8_t lost[256];
    while (!plug->server && sim_transmit(plug->sim, lost, sizeof lost, clock_now_us()) > 0) {
    }
    timer->deadline_us = plug->server ? NEVER : sim_deadline_us(plug->sim);
}

/* The log is written before the answers, so that whoever has an answer finds it up to date. */
static bool turn_until_quit(struct sim_stdin_control *control, int log_fd, const char *log_path,
                            struct error *error)
{
    struct sim_plug *plug = control->plug;
    struct watch timer = {.fd = -1, .deadline_us = NEVER};
    struct buf log = {0};
    bool log_ok = true;
    sim_set_logger(plug->sim, log_path ? add_log_line : NULL, &log);
    loop_add(plug->loop, &timer);
    while (log_ok && !control->quit) {
        loop_turn(plug->loop);
        keep_time(plug, &timer);
        if (log.length > 0 && !file_write_all(log_fd, log.data, log.length)) {
            file_error(error, "write", log_path, errno);
            log_ok = false;
        }
        buf_truncate(&log, 0);
        sim_stdin_control_flush(control);
    }
    loop_remove(plug->loop, &timer);
    sim_set_logger(plug->sim, NULL, NULL);
    buf_free(&log);
    return log_ok;
}

static bool open_log(const char *path, int *fd, struct error *error)
{
    if (path && !text_equal(path, "-")) {
        *fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
        if (*fd < 0) {
            file_error(error, "write", path, errno);
        }
    }
    return *fd >= 0;
}

static bool serve(struct sim *sim, const struct options *options, struct error *error)
{
    struct loop loop = {0};
    struct sim_plug plug = {.loop = &loop, .sim = sim, .link = options->link};
    struct sim_stdin_control control;
    int log_fd = STDOUT_FILENO;
    /* The default slack of 50 us is a third of a byte at 57600 baud. */
    prctl(PR_SET_TIMERSLACK, 1);
    bool done = signals_catch(&loop, on_signal, &control, error);
    sim_stdin_control_open(&control, &plug);
    done = done && sim_plug_in(&plug, error) && open_log(options->log, &log_fd, error);
    if (done) {
        buf_printf(&control.answers, "ready %s\n", sim_server_device(plug.server));
        sim_stdin_control_flush(&control);
        done = turn_until_quit(&control, log_fd, options->log, error);
    }
    sim_plug_out(&plug);
    sim_stdin_control_close(&control);
    loop_free(&loop);
    return done;
}

static bool run(struct options *options, struct error *error)
{
    if (options->version) {
        puts("rigcon-sim " RIGCON_VERSION);
        return true;
    }
    if (!options->radio) {
        return show_help(NULL, error);
    }
    struct sim *sim = sim_create(options->radio, clock_now_us(), error);
    bool done = sim && apply_settings(sim, &options->settings, error) &&
                (options->help ? show_help(sim, error) : serve(sim, options, error));
    sim_destroy(sim);
    return done;
}

int main(int argc, char **argv)
{
    /* A closed standard descriptor would otherwise be taken by the pseudo-terminal. */
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDWR) < 0) {
            return EXIT_FAILURE;
        }
    }
    struct options options = {0};
    struct error error = {0};
    bool done = parse_options(argc, argv, &options, &error) && run(&options, &error);
    buf_free(&options.settings);
    if (!done) {
        struct buf message = {0};
        text_add_safe(&message, error.text, false);
        fprintf(stderr, "rigcon-sim: %s\n", buf_text(&message));
        buf_free(&message);
    }
    return done ? EXIT_SUCCESS : error_exit_status(error.kind);
}
