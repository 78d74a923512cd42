#include "app/run.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "app/attaching.h"
#include "app/commands.h"
#include "app/config.h"
#include "app/contest_resume.h"
#include "app/demo.h"
#include "app/script.h"
#include "app/text_output.h"
#include "base/signals.h"
#include "ui/console.h"

#define DRAIN_US (1 * US_PER_S)
#define SUSPEND_PATIENCE_US (3 * US_PER_S)
#define SET_UP_PATIENCE_US (6 * US_PER_S) /* less than the relay's */

static const char suspended[] = "rigcon was suspended.";

struct run {
    struct loop loop;
    struct shell shell;
    struct text_output output;
    struct frontend text_frontend;
    struct demo demo;
    struct contest_resume contest_resume;
    struct watch watch;
    struct script script;    /* may be without a runner */
    struct console *console; /* NULL unless it is open */
    int starter_fd;          /* in a station that a relay has started; otherwise -1 */
    int ending_signal;
    int stop_signal; /* obeyed once the radio is unkeyed */
    int64_t stop_by_us;
    struct error error;
};

static void resume(struct run *run)
{
    station_clock(run->shell.station, clock_now_us());
    station_resume(run->shell.station, suspended);
    if (run->console) {
        console_resume(run->console);
    }
    loop_again(&run->loop);
}

static void on_signal(void *context, int number, int64_t now_us)
{
    struct run *run = context;
    struct station *station = run->shell.station;
    station_clock(station, now_us);
    if (number == SIGWINCH) {
        if (run->console) {
            console_resized(run->console);
        }
    } else if (number == SIGCONT) {
        resume(run);
    } else if (number == SIGINT && run->console) {
        console_interrupt(run->console);
    } else if (number == SIGTSTP || number == SIGTTIN || number == SIGTTOU) {
        station_suspend(station, suspended);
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
    struct station *station = run->shell.station;
    bool is_own = !run->shell.attached || sharing_owns_transmission(station);
    bool unsettled =
        (is_own && transmit_busy(station)) || (link_ready(station) && !station_settled(station));
    station_suspend(station, suspended);
    if (unsettled && now_us < run->stop_by_us) {
        run->watch.deadline_us = run->stop_by_us;
        return;
    }
    if (run->console) {
        console_suspend(run->console);
    }
    signals_obey(run->stop_signal);
    run->stop_signal = 0;
    resume(run);
}

/* A server goes on after its script, even one that has failed. */
static void end_script(struct run *run)
{
    struct error error = script_error(&run->script);
    if (!run->shell.headless) {
        run->shell.quitting = true;
        loop_again(&run->loop);
        return;
    }
    if (error.kind != FAIL_NONE) {
        station_notice(run->shell.station, NOTICE_ERROR, "The script has stopped at %s",
                       error.text);
    }
    struct runner *runner = run->script.runner;
    script_close(&run->script);
    runner_destroy(runner);
}

static void prepare(void *context, int64_t now_us)
{
    struct run *run = context;
    if (run->stop_signal) {
        suspend_when_safe(run, now_us);
    }
    if (run->script.runner && !run->shell.quitting &&
        (!script_goes_on(&run->script) || run->output.out.error)) {
        end_script(run);
    }
}

static bool start_serving(struct run *run)
{
    station_poll_continuously(run->shell.station);
    if (!shell_connect(&run->shell, true, &run->error)) {
        return false;
    }
    attaching_warn_of_station(&run->shell);
    return (run->shell.attached || shell_share(&run->shell, run->starter_fd, &run->error)) &&
           table_start(&run->shell.table, &run->error);
}

static bool start_console(struct run *run, const struct flags *flags)
{
    struct console *console = table_context(&run->shell.table, &screen_feature);
    run->console = console_open(console, &run->error) ? console : NULL;
    if (run->console) {
        contest_resume_open(&run->contest_resume, &run->shell, flags);
    }
    return run->console && start_serving(run);
}

/* The config's radio commands come before any console is let in, as they come before a script.
 * Otherwise they would undo what the console that is waiting does first. */
static bool set_up_radio(struct run *run, struct runner *commands)
{
    const struct link *link = &station_state(run->shell.station)->link;
    int64_t end_us = clock_now_us() + SET_UP_PATIENCE_US;
    if (!shell_connect(&run->shell, true, &run->error)) {
        return false;
    }
    while (!runner_idle(commands) && link->trouble.kind == FAIL_NONE && !run->shell.quitting &&
           clock_now_us() < end_us) {
        run->watch.deadline_us = clock_now_us() + 10 * US_PER_MS;
        loop_turn(&run->loop);
    }
    runner_detach(commands); /* It prints a failure, which the relay passes on. */
    return true;
}

static bool start(struct run *run, const struct flags *flags)
{
    struct shell *shell = &run->shell;
    bool scripted = script_is_given(flags) || !isatty(STDIN_FILENO);
    struct runner *later = runner_create(shell, RUN_LATER);
    struct runner *radio_later = runner_create(shell, RUN_LATER);
    if (!signals_catch(&run->loop, on_signal, run, &run->error) ||
        !config_apply(shell, flags, later, radio_later, &run->error)) {
        return false;
    }
    demo_start_spots(&run->demo, shell);
    shell->headless |= run->starter_fd >= 0;
    bool only_script = scripted && !shell->headless;
    if (!scripted && !shell->headless && !isatty(STDOUT_FILENO)) {
        return FAIL(&run->error, FAIL_USAGE,
                    "The console needs a terminal for its output. Use -c or -f for a script.");
    }
    if (attaching_is_asked(flags) && !attaching_start(shell, flags, only_script, &run->error)) {
        return false;
    }
    if (run->starter_fd >= 0) {
        later->detached = true;
        return set_up_radio(run, radio_later) && start_serving(run);
    }
    if (only_script) {
        runner_take_over(later, radio_later);
        later->mode = RUN_SCRIPT;
    }
    radio_later->detached = true;
    later->detached = !only_script;
    if (only_script) {
        return script_start(&run->script, later, flags, &run->error);
    }
    if (!shell->headless) {
        return start_console(run, flags);
    }
    run->output.logging = true;
    return start_serving(run) &&
           (!script_is_given(flags) ||
            script_start(&run->script, runner_create(shell, RUN_SCRIPT), flags, &run->error));
}

static void leave(struct run *run)
{
    struct station *station = run->shell.station;
    if (run->error.kind == FAIL_NONE) {
        run->error = script_error(&run->script);
    }
    if (run->script.runner && !run->ending_signal && sharing_owns_transmission(station) &&
        station_state(station)->tx.request.kind == TX_BEACON && run->error.kind == FAIL_NONE) {
        shell_notice(&run->shell, NOTICE_WARNING,
                     "The beacon stops as the script ends. 'beacon wait' lets it finish.");
    }
    script_close(&run->script);
    shell_leave(&run->shell);
    while (station_state(station)->link.leaving != LEAVING_DONE) {
        loop_turn(&run->loop);
    }
    int64_t end_us = clock_now_us() + DRAIN_US;
    while (!station_io_drained(&run->shell.io) && clock_now_us() < end_us) {
        run->watch.deadline_us = clock_now_us() + US_PER_MS;
        loop_turn(&run->loop);
    }
}

static int finish(struct run *run)
{
    struct shell *shell = &run->shell;
    bool unconfirmed = station_state(shell->station)->tx.may_be_keyed &&
                       (!shell->attached || sharing_owns_transmission(shell->station));
    if (run->console) {
        console_close(run->console);
    }
    shell->frontend = run->text_frontend;
    run->output.failures_too = true;
    int status = error_exit_status(run->error.kind);
    if (status != 0) {
        attaching_suggest(shell, &run->error);
        shell_notice(shell, NOTICE_ERROR, run->error.text);
    }
    if (unconfirmed) {
        shell_notice(
            shell, NOTICE_ERROR,
            "The radio has not confirmed the unkey and MAY STILL BE TRANSMITTING. Check it.");
        status = error_exit_status(FAIL_UNREACHABLE);
    }
    if (station_state(shell->station)->winkeyer.may_hold_key) {
        shell_notice(shell, NOTICE_ERROR,
                     "The WinKeyer has not confirmed the end of the tune and MAY STILL HOLD THE "
                     "KEY DOWN. Touch its paddle, or switch it off.");
        status = error_exit_status(FAIL_UNREACHABLE);
    }
    bool served = station_state(shell->station)->options.polls_continuously;
    contest_resume_close(&run->contest_resume);
    loop_remove(&run->loop, &run->demo.watch);
    bool whole = shell_close(shell);
    demo_stop(&run->demo);
    bool patient = !served && !run->ending_signal;
    signals_release();
    int cause = text_output_close(&run->output, patient ? NEVER : US_PER_S / 2);
    if (cause && cause != EPIPE) {
        fprintf(stderr, "rigcon: Cannot write to standard output: %s.\n", strerror(cause));
    }
    loop_free(&run->loop);
    if (run->ending_signal && !served && status == 0) {
        signals_obey(run->ending_signal); /* So that the shell sees how a script ended. */
    }
    return status == 0 && (!whole || cause) ? 1 : status;
}

/* The relay hands over its console's connection as standard input, which children would inherit. */
static int take_starter_fd(void)
{
    int fd = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    close(STDIN_FILENO);
    return open("/dev/null", O_RDONLY) == STDIN_FILENO ? fd : -1;
}

int run_program(const struct flags *flags)
{
    struct run *run = must_alloc(sizeof *run);
    run->starter_fd = flags_find(flags, "far-station") ? take_starter_fd() : -1;
    prctl(PR_SET_TIMERSLACK, 1); /* The default of 50 us would show in CW. */
    run->text_frontend = text_output_open(&run->output, &run->loop);
    shell_init(&run->shell, &run->loop, &run->text_frontend);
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
