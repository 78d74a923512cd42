/* The start of rigcon: reads the flags, and answers them or runs the program. */
#include <fcntl.h>
#include <locale.h>
#include <stdio.h>
#include <unistd.h>

#include "app/run.h"
#include "base/text.h"
#include "command/shell.h"
#include "port/port.h"
#include "port/ssh/bridge.h"
#include "radio/registry.h"

/* A closed standard descriptor would be taken by the radio's port, and output would go there. */
static void fill_standard_descriptors(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDWR) < 0) {
            _exit(1);
        }
    }
}

static int print_error(const struct error *error)
{
    struct buf text = {0};
    text_add_safe(&text, error->text, false);
    fprintf(stderr, "rigcon: %s\n", buf_text(&text));
    buf_free(&text);
    return error_exit_status(error->kind);
}

/* Answers a flag that only prints something. Returns false for the rest. */
static bool print_information(enum flag_role role, struct buf *out, struct error *error)
{
    switch (role) {
    case FLAG_HELP:
        flags_help(out);
        return true;
    case FLAG_VERSION:
        buf_add_text(out, "rigcon " RIGCON_VERSION "\n");
        return true;
    case FLAG_LIST_RADIOS:
        for (size_t i = 0; registry_at(i); i++) {
            buf_printf(out, "%-13s %s\n", registry_at(i)->name, registry_at(i)->summary);
        }
        return true;
    case FLAG_LIST_PORTS:
        if (port_list(out, error) && out->length == 0) {
            fputs("rigcon: No serial port was found. Is the adapter plugged in?\n", stderr);
        }
        return true;
    default:
        return false;
    }
}

static int dispatch(const struct flags *flags)
{
    for (size_t i = 0; i < flags->count; i++) {
        struct buf out = {0};
        struct error error = {0};
        if (print_information(flags->given[i].flag->role, &out, &error)) {
            bool written = fputs(buf_text(&out), stdout) >= 0 && fflush(stdout) == 0;
            buf_free(&out);
            return error.kind == FAIL_NONE ? !written : print_error(&error);
        }
    }
    if (flags_find(flags, "relay")) {
        return relay_run();
    }
    return flags_find(flags, "bridge") ? bridge_run() : run_program(flags);
}

int main(int argc, char **argv)
{
    fill_standard_descriptors();
    setlocale(LC_CTYPE, "");
    struct flags flags;
    struct error error;
    int status = flags_parse(&flags, argc, argv, &error) ? dispatch(&flags) : print_error(&error);
    flags_free(&flags);
    return status;
}
