# Targets: all, demo, test, test-sanitize, lint, format, clean.

VERSION := 1.0.0
BUILD ?= build
PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g

LIBRARIES := ncursesw readline libserialport
TEST_LIBRARIES := cmocka vterm
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wformat=2 -Wno-format-nonliteral \
	-Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings -Wundef -Wvla $(WERROR)
OWN_CPPFLAGS := -Isrc -D_GNU_SOURCE -DNCURSES_WIDECHAR=1 -DRIGCON_VERSION='"$(VERSION)"'
TEST_CPPFLAGS := -Itests -DBUILD_DIR='"$(abspath $(BUILD))"' -DSOURCE_DIR='"$(CURDIR)"'
COMPILE = $(CC) -std=c11 $(OWN_CPPFLAGS) $(CPPFLAGS) $(WARNINGS) $(SANITIZE) $(CFLAGS) -MMD -MP
LINK = $(CC) $(SANITIZE) $(CFLAGS) -Wl,--as-needed $(LDFLAGS)
OWN_LDLIBS = $(shell $(PKG_CONFIG) --libs $(LIBRARIES)) -lm
TEST_LDLIBS = $(shell $(PKG_CONFIG) --libs $(TEST_LIBRARIES))

MAINS := $(wildcard src/app/main.c src/sim/main.c)
SOURCES := $(filter-out $(MAINS),$(wildcard src/*/*.c src/*/*/*.c))
SHIPPED := $(sort $(wildcard keymaps/* src/contest/rules/*))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o) $(BUILD)/shipped_files.o
SIM_OBJECTS := $(filter $(BUILD)/src/base/% $(BUILD)/src/sim/%,$(OBJECTS)) $(BUILD)/shipped_files.o
PROGRAMS := $(if $(wildcard src/app/main.c),$(BUILD)/rigcon) $(if $(wildcard src/sim/main.c),$(BUILD)/rigcon-sim)

SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/support/*.c))
PRELOADS := $(patsubst %.c,$(BUILD)/%.so,$(wildcard tests/preload/*.c))
TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c tests/system/test_*.c))
C_FILES := $(shell find src tests -name '*.[ch]' | sort)

.PHONY: all demo test test-programs test-sanitize lint format clean
.SECONDARY:
.DELETE_ON_ERROR:

all: $(PROGRAMS)

$(BUILD)/rigcon: $(BUILD)/src/app/main.o $(OBJECTS)
	$(LINK) -o $@ $^ $(OWN_LDLIBS) $(LDLIBS)

$(BUILD)/rigcon-sim: $(BUILD)/src/sim/main.o $(SIM_OBJECTS)
	$(LINK) -o $@ $^ -lm $(LDLIBS)

$(BUILD)/src/%.o: src/%.c
	@mkdir -p $(@D)
	$(COMPILE) -c -o $@ $<

$(BUILD)/shipped_files.c: src/base/shipped.sh $(SHIPPED)
	@mkdir -p $(@D)
	sh $^ >$@

$(BUILD)/shipped_files.o: $(BUILD)/shipped_files.c
	$(COMPILE) -c -o $@ $<

$(BUILD)/tests/%.o: tests/%.c
	@mkdir -p $(@D)
	$(COMPILE) $(TEST_CPPFLAGS) -c -o $@ $<

$(BUILD)/tests/preload/%.so: tests/preload/%.c
	@mkdir -p $(@D)
	$(CC) -std=c11 $(OWN_CPPFLAGS) $(WARNINGS) -O1 -fPIC -shared -o $@ $< -ldl

$(TESTS): %: %.o $(SUPPORT) $(OBJECTS) | $(PROGRAMS) $(PRELOADS)
	$(LINK) -o $@ $^ $(OWN_LDLIBS) $(TEST_LDLIBS) $(LDLIBS)

test-programs: $(TESTS)

test: test-programs
	@sh tests/run.sh $(TESTS)

test-sanitize:
	$(MAKE) test BUILD=$(BUILD)/sanitize CFLAGS='-O1 -g' \
		SANITIZE='-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer'

lint: $(addprefix tidy/,$(filter %.c,$(C_FILES)))
	clang-format --dry-run --Werror $(C_FILES)
	mandoc -T lint -W warning man/*

tidy/%:
	clang-tidy --quiet $* -- -std=c11 $(OWN_CPPFLAGS) $(TEST_CPPFLAGS)

format:
	clang-format -i $(C_FILES)

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD)/src $(BUILD)/tests -name '*.d' 2>/dev/null)
