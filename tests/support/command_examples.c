#include "support/command_examples.h"

#include <string.h>

#include "support/scratch.h"

/* A command that is not here runs with no words. These need some, or something done before. */
static const char *const examples[][2] = {
    {"tune", "tune 0.1"},
    {"send", "send E"},
    {"tuner", "tuner bypass"},
    {"beacon start", "beacon text E; beacon start 1; beacon; beacon stop"},
    {"calibrate direct", "calibrate direct 29999696.4"},
    {"calibrate beat", "calibrate beat 5MHz 950 949"},
    {"channel store", "channel store 5"},
    {"channel recall", "channel recall 5"},
    {"channel write", "channel write 6 freq 29620 tone 88.5; channel show 6; channel show 7"},
    {"channel erase", "channel erase 6"},
    {"memory store", "memory store 1 a\"b\\; memory list"},
    {"memory recall", "memory recall 1"},
    {"memory set", "memory set 1 tone 88.5; memory"},
    {"memory skip", "memory skip 1"},
    {"memory delete", "memory delete 1"},
    {"memory import", "memory import in.csv"},
    {"scan", "scan span 2k threshold 0 pause 0"},
    {"sweep", "sweep span 2k step 1k"},
    {"sweep swr", "sweep swr span 2k step 1k yes"},
    {"callsign", "callsign N0CALL; callsign"},
    {"log open", "log open log.adi"},
    {"log add", "log add G0XXX; log add G0XYZ"},
    {"log edit", "log edit last call G0XXY"},
    {"log delete", "log delete last"},
    {"log export", "callsign N0CALL; log export adif out.adi; log export cabrillo out.log"},
    {"log import", "log export adif in.adi; log import in.adi"},
    {"lookup", "country-file cty.dat; lookup G0XXX; lookup ZZ"},
    {"play", "message both cq E; play cq"},
    {"auto-cq", "auto-cq off"},
    {"entry enter", "enter-sends off; entry enter"},
    {"entry answer", "message both exchange E; entry wipe; entry type E5E; entry answer"},
    {"entry thank", "message both tu E; entry wipe; entry type E5E; entry thank"},
    {"entry repeat", "message both cq E; play cq; entry repeat"},
    {"entry log", "entry wipe; entry type G0XXX; entry log"},
    {"entry return", "message both cq E; entry mode run; play cq; entry return"},
    {"entry field", "entry field next"},
    {"entry erase", "entry erase left"},
    {"entry match", "entry wipe; entry type G0X; entry match; entry wipe"},
    {"pounce", "log add N0XXA; pounce N0XXA"},
    {"pounce up", "14030; log add N0XXB; log delete last; 14029; pounce up"},
    {"pounce down", "14030; log add N0XXC; log delete last; 14031; pounce down"},
    {"spots", "spot G0XXX; spot G0XYZ 7025; spots; spots all"},
    {"spots remove", "spots remove all"},
    {"cluster login", "cluster login set/skimmer; cluster login"},
    {"unbind", "unbind any F10"},
    {"legend", "bind any F10 freq; legend any F10 dial"},
    {"help", "help; help memory"},
    {"trace", "trace trace.txt"},
    {"source", "source script"},
    {"wait", "wait 0"},
    {"echo", "echo a\"b\\"},
    /* Alone, these would switch something on for the commands that follow. */
    {"no-tx", "no-tx off"},
    {"headless", "headless off"},
    {"demo", "demo off"},
};

void command_examples_write_files(const char *folder)
{
    scratch_write(scratch_text("%s/in.csv", folder), "Name,Frequency\nnet,7.1\n");
    scratch_write(scratch_text("%s/cty.dat", folder), "England: 14: 27: EU: 0: 0: 0: G: G;\n");
    scratch_write(scratch_text("%s/script", folder), "keymap\n");
}

static const char *example_of(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(examples); i++) {
        if (strcmp(examples[i][0], name) == 0) {
            return examples[i][1];
        }
    }
    return name;
}

const char *command_examples_script(const struct shell *shell, size_t first)
{
    const char *script = "";
    for (size_t i = first; i < shell->table.count; i++) {
        const struct command *command = shell->table.rows[i].command;
        if (table_offers(shell->station, command)) {
            script = scratch_text("%secho row %zu\n%s\n", script, i,
                                  command->is_meant_by ? "spot G0XXX" : example_of(command->name));
        }
    }
    return script;
}
