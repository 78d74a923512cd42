#include "fuzz/target.h"

const struct target target_table[] = {
    {"replies", target_replies},
    {"commands", target_commands},
    {"winkeyer", target_winkeyer},
    {"rigctld", target_rigctld},
    {"cwdaemon", target_cwdaemon},
    {"csv", target_csv},
    {"adif", target_adif},
    {"country", target_country},
    {"attachment", target_attachment},
    {"mirror", target_mirror},
    {"import", target_import},
    {"history", target_history},
    {"wsjtx", target_wsjtx},
    {"cluster", target_cluster},
    {"spots", target_spots},
    {0},
};
