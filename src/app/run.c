#include "app/run.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "app/commands.h"
#include "app/config.h"
#include "app/demo.h"
#include "app/feed.h"
#include "app/plain.h"
#include "base/encoding.h"
#include "base/file.h"
#include "base/signals.h"
#include "ui/console.h"

#define DRAIN_US (1 * US_PER_S)
#define SUSPEND_PATIENCE_US (3 * US_PER_S)

struct run {
    struct loop loop;
    struct shell shell;
    struct plain plain;
    struct front plain_front;
    struct demo demo;
    struct feed feed;
    struct watch watch;
    struct runner *script;   /* NULL in a console or a server */
    struct console *console; /* NULL unless it is open */
    int ending_signal;
    int stop_signal; /* obeyed once the radio is unkeyed */
    int64_t stop_by_us;
    struct error error;
};

static void on_signal(void *context, int number, int64_t now_us)
{
    struct run *run = context;
    struct station *station = &run->shell.station;
    station_clock(station, now_us);
    if (number == SIGWINCH || number == SIGCONT) {
        if (run->console) {
            (number == SIGWINCH ? console_resized : console_resume)(run->console);
        }
    } else if (number == SIGINT && run->console) {
        console_interrupt(run->console);
    } else if (number == SIGTSTP || number == SIGTTIN || number == SIGTTOU) {
        transmit_force_off(station, "rigcon was suspended.");
        run->stop_signal = number;
        run->stop_by_us = now_us + SUSPEND_PATIENCE_US;
    } else if (!run->shell.quitting) {
        run->ending_signal = number;
        run->shell.quitting = true;
    }
}

/* If the radio has not confirmed the unkey in time, the guard takes over a second into the stop. */
static void suspend_when_safe(struct run *run, int64_t now_us)
{
    if (transmit_busy(&run->shell.station) && now_us < run->stop_by_us) {
        run->watch.deadline_us = run->stop_by_us;
        return;
    }
    if (run->console) {
        console_suspend(run->console);
    }
    signals_obey(run->stop_signal);
    run->stop_signal = 0;
    if (run->console) {
        console_resume(run->console);
    }
    loop_again(&run->loop);
}

static bool script_is_over(const struct run *run)
{
    return run->script->error.kind != FAIL_NONE || run->feed.error.kind != FAIL_NONE ||
           run->plain.out.error || (runner_idle(run->script) && !run->feed.open);
}

static void prepare(void *context, int64_t now_us)
{
    struct run *run = context;
    if (run->stop_signal) {
        suspend_when_safe(run, now_us);
    }
    if (run->script && !run->shell.quitting && script_is_over(run)) {
        run->shell.quitting = true;
        loop_again(&run->loop);
    }
}

static bool add_script(struct run *run, const struct given_flag *given, int *commands)
{
    struct buf text = {0};
    bool good = true;
    if (given->flag->role == FLAG_COMMAND) {
        buf_add_text(&text, given->value);
        encoding_tidy(&text);
        runner_add(run->script, "-c", ++*commands, text.data);
    } else if (strcmp(given->value, "-") != 0) {
        good = file_read_text(given->value, SCRIPT_LIMIT_MIB, &text, &run->error);
        runner_add(run->script, given->value, 1, good ? text.data : "");
        run->error.kind = run->error.kind == FAIL_MISSING ? FAIL_USAGE : run->error.kind;
    } else if (!run->feed.runner) {
        feed_open(&run->feed, run->script);
    }
    buf_free(&text);
    return good;
}

/* Queues every -c and -f, in order. */
static bool add_scripts(struct run *run, const struct flags *flags)
{
    int commands = 0;
    for (size_t i = 0; i < flags->count; i++) {
        enum flag_role role = flags->given[i].flag->role;
        if ((role == FLAG_COMMAND || role == FLAG_FILE) &&
            !add_script(run, &flags->given[i], &commands)) {
            return false;
        }
    }
    return true;
}

static bool start_serving(struct run *run)
{
    run->shell.station.options.monitoring = true;
    return shell_connect(&run->shell, true, &run->error) &&
           table_start(&run->shell.table, &run->error);
}

static bool start_console(struct run *run)
{
    struct console *console = table_context(&run->shell.table, &screen_feature);
    if (!isatty(STDOUT_FILENO)) {
        return FAIL(&run->error, FAIL_USAGE,
                    "The console needs a terminal for its output. Use -c or -f for a script.");
    }
    run->console = console_open(console, &run->error) ? console : NULL;
    return run->console && start_serving(run);
}

static bool input_is_empty(void)
{
    struct stat status;
    return fstat(STDIN_FILENO, &status) != 0 || S_ISCHR(status.st_mode);
}

static bool start(struct run *run, const struct flags *flags)
{
    struct shell *shell = &run->shell;
    bool scripts = flags_find(flags, "command") || flags_find(flags, "file");
    bool scripted = scripts || !isatty(STDIN_FILENO);
    struct runner *later = runner_create(shell, scripted ? RUN_SCRIPT : RUN_LATER);
    struct runner *radio_later = scripted ? later : runner_create(shell, RUN_LATER);
    if (!signals_catch(&run->loop, on_signal, run, &run->error) ||
        !config_apply(shell, flags, later, radio_later, &run->error)) {
        return false;
    }
    if (scripted && (!shell->headless || scripts)) {
        run->script = later;
        if (!scripts) {
            feed_open(&run->feed, later);
        }
        if (!add_scripts(run, flags)) {
            return false;
        }
    }
    if (run->script && !shell->headless) {
        /* With no radio and no -c or -f, whoever started it has forgotten something. */
        return scripts || shell->station.radio.driver || shell->demo || !input_is_empty() ||
               shell_connect(shell, false, &run->error);
    }
    run->script = NULL;
    later->mode = radio_later->mode = RUN_LATER;
    later->detached = radio_later->detached = true;
    run->plain.logging = shell->headless;
    return shell->headless ? start_serving(run) : start_console(run);
}

static void leave(struct run *run)
{
    struct station *station = &run->shell.station;
    if (run->script && run->error.kind == FAIL_NONE) {
        run->error = run->script->error.kind != FAIL_NONE ? run->script->error : run->feed.error;
    }
    if (run->script && station->tx.request.kind == TX_BEACON && run->error.kind == FAIL_NONE) {
        shell_notice(&run->shell, NOTICE_WARNING,
                     "The beacon stops as the script ends. 'beacon wait' lets it finish.");
    }
    run->script = NULL;
    feed_close(&run->feed);
    shell_leave(&run->shell);
    while (station->link.leaving != LEAVING_DONE) {
        loop_turn(&run->loop);
    }
    int64_t end_us = clock_now_us() + DRAIN_US;
    while (!wiring_drained(&run->shell.wiring) && clock_now_us() < end_us) {
        run->watch.deadline_us = clock_now_us() + US_PER_MS;
        loop_turn(&run->loop);
    }
}

static int finish(struct run *run)
{
    struct shell *shell = &run->shell;
    bool unconfirmed = shell->station.unkey.may_be_keyed;
    if (run->console) {
        console_close(run->console);
    }
    shell->front = run->plain_front;
    run->plain.failures_too = true;
    int status = error_exit_status(run->error.kind);
    if (status != 0) {
        shell_notice(shell, NOTICE_ERROR, run->error.text);
    }
    if (unconfirmed) {
        shell_notice(
            shell, NOTICE_ERROR,
            "The radio has not confirmed the unkey and MAY STILL BE TRANSMITTING. Check it.");
        status = error_exit_status(FAIL_UNREACHABLE);
    }
    bool served = shell->station.options.monitoring;
    bool whole = shell_close(shell);
    demo_stop(&run->demo);
    bool patient = !served && !run->ending_signal;
    signals_release();
    int cause = plain_close(&run->plain, patient ? NEVER : US_PER_S / 2);
    if (cause && cause != EPIPE) {
        fprintf(stderr, "rigcon: Cannot write to standard output: %s.\n", strerror(cause));
    }
    loop_free(&run->loop);
    if (run->ending_signal && !served && status == 0) {
        signals_obey(run->ending_signal); /* So that the shell sees how a script ended. */
    }
    return status == 0 && (!whole || cause) ? 1 : status;
}

int run_program(const struct flags *flags)
{
    struct run *run = must_alloc(sizeof *run);
    prctl(PR_SET_TIMERSLACK, 1); /* The default of 50 us would show in CW. */
    run->plain_front = plain_open(&run->plain, &run->loop);
    shell_init(&run->shell, &run->loop, &run->plain_front);
    commands_register(&run->shell);
    demo_offer(&run->demo, &run->shell);
    run->watch = (struct watch){
        .fd = -1, .deadline_us = NEVER, .rank = RANK_OUTPUT, .context = run, .prepare = prepare};
    loop_add(&run->loop, &run->watch);
    if (start(run, flags)) {
        run->error.kind = FAIL_NONE;
        while (!run->shell.quitting) {
            loop_turn(&run->loop);
        }
    }
    leave(run);
    int status = finish(run);
    free(run);
    return status;
}
