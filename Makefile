# make                 build/rigcon and build/rigcon-sim; never installs a package
# make demo            the console on a simulated radio
# make test            every test; make test-sanitize runs them under ASan and UBSan
# make lint, format    clang-format, clang-tidy, mandoc, and both compilers with -Werror
# make bench, fuzz     see tests/bench/README.md and src/README.md
# make install, uninstall, deb

VERSION := 1.0.0
BUILD ?= build
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g
FUZZ_SECONDS ?= 120

LIBRARIES := ncursesw readline libserialport
TEST_LIBRARIES := cmocka vterm
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wformat=2 -Wno-format-nonliteral \
	-Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings -Wundef -Wvla \
	-Wno-missing-field-initializers $(WERROR)
FORTIFY := $(if $(findstring _FORTIFY_SOURCE,$(CPPFLAGS) $(CFLAGS)),,$(if $(filter-out -O0,$(filter -O%,$(CFLAGS))),-U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2))
HARDEN := $(if $(SANITIZE),,$(FORTIFY) -fstack-protector-strong -fstack-clash-protection) -fPIE
OWN_CPPFLAGS := -Isrc -D_GNU_SOURCE -DNCURSES_WIDECHAR=1 -DRIGCON_VERSION='"$(VERSION)"'
TEST_CPPFLAGS := -Itests -DBUILD_DIR='"$(abspath $(BUILD))"' -DSOURCE_DIR='"$(CURDIR)"'
COMPILE = $(CC) -std=c11 $(OWN_CPPFLAGS) $(WARNINGS) $(HARDEN) $(SANITIZE) $(CPPFLAGS) $(CFLAGS) -MMD -MP
LINK = $(CC) $(SANITIZE) $(CFLAGS) -pie -Wl,-z,relro,-z,now,--as-needed $(LDFLAGS)
OWN_LDLIBS = $(shell $(PKG_CONFIG) --libs $(LIBRARIES)) -lm
TEST_LDLIBS = $(shell $(PKG_CONFIG) --libs $(TEST_LIBRARIES))
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
PACKAGES = CC='$(CC)' CPPFLAGS='$(CPPFLAGS)' PKG_CONFIG='$(PKG_CONFIG)' sh src/packaging/packages.sh
SUBMAKE = $(MAKE) -s $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

SOURCES := $(filter-out %/main.c,$(wildcard src/*/*.c src/*/*/*.c))
KEYMAPS := $(wildcard keymaps/*)
CONTESTS := $(wildcard src/contest/rules/*)
MANUALS := $(wildcard man/*)
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o) $(BUILD)/embedded_files.o
SIM_OBJECTS := $(filter $(BUILD)/src/base/% $(BUILD)/src/sim/%,$(OBJECTS)) $(BUILD)/embedded_files.o
PROGRAMS := $(BUILD)/rigcon $(BUILD)/rigcon-sim

objects_of = $(patsubst %.c,$(BUILD)/%.o,$(wildcard $(1)))
SUPPORT := $(call objects_of,tests/support/*.c)
FUZZ_TARGETS := $(call objects_of,tests/fuzz/target*.c)
PRELOADS := $(patsubst %.c,$(BUILD)/%.so,$(wildcard tests/preload/*.c))
TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/system/*/test_*.c tests/unit/*/test_*.c))
C_FILES := $(shell find src tests -name '*.[ch]' | sort)

.PHONY: all check-packages demo test run-tests test-sanitize lint format bench fuzz install \
	uninstall deb clean
.SECONDARY:
.DELETE_ON_ERROR:

all: $(PROGRAMS)

check-packages:
	@$(PACKAGES) check build

$(BUILD)/rigcon: $(BUILD)/src/app/main.o $(OBJECTS)
	$(LINK) -o $@ $^ $(OWN_LDLIBS) $(LDLIBS)

$(BUILD)/rigcon-sim: $(BUILD)/src/sim/main.o $(SIM_OBJECTS)
	$(LINK) -o $@ $^ -lm $(LDLIBS)

$(BUILD)/src/%.o: src/%.c | check-packages
	@mkdir -p $(@D)
	$(COMPILE) -c -o $@ $<

$(BUILD)/embedded_files.c: src/base/embedded.sh $(sort $(KEYMAPS) $(CONTESTS))
	@mkdir -p $(@D)
	sh $^ >$@

$(BUILD)/embedded_files.o: $(BUILD)/embedded_files.c | check-packages
	$(COMPILE) -c -o $@ $<

demo:
	@$(PACKAGES) install build
	@echo 'Building rigcon.'
	@+$(SUBMAKE) all
	$(BUILD)/rigcon --demo

$(BUILD)/tests/%.o: tests/%.c
	@mkdir -p $(@D)
	$(COMPILE) $(TEST_CPPFLAGS) -c -o $@ $<

$(BUILD)/tests/preload/%.so: tests/preload/%.c
	@mkdir -p $(@D)
	$(CC) -std=c11 $(OWN_CPPFLAGS) $(WARNINGS) -O1 -fPIC -shared -o $@ $< -ldl

$(BUILD)/tests/unit/app/test_fuzz: $(FUZZ_TARGETS)
$(BUILD)/tests/bench/main: $(call objects_of,tests/bench/*.c)
$(TESTS) $(BUILD)/tests/bench/main: %: %.o $(SUPPORT) $(OBJECTS) | $(PROGRAMS) $(PRELOADS)
	$(LINK) -o $@ $^ $(OWN_LDLIBS) $(TEST_LDLIBS) $(LDLIBS)

run-tests: $(TESTS)
	@sh tests/run.sh $(TESTS)

test:
	@$(PACKAGES) install build test
	@+$(SUBMAKE) run-tests

test-sanitize:
	@+$(SUBMAKE) test BUILD=$(BUILD)/sanitize CFLAGS='-O1 -g' SANITIZE='$(SANITIZERS)'

lint:
	@$(PACKAGES) install build test lint
	clang-format --dry-run --Werror $(C_FILES)
	mandoc -T lint -W warning $(MANUALS)
	sh tests/layers.sh
	@+$(SUBMAKE) all BUILD=$(BUILD)/gcc CC=gcc WERROR=-Werror
	@+$(SUBMAKE) all BUILD=$(BUILD)/clang CC=clang WERROR=-Werror
	@+$(SUBMAKE) $(addprefix tidy/,$(filter %.c,$(C_FILES)))

tidy/%:
	@out=$$(clang-tidy --quiet $* -- -std=c11 $(OWN_CPPFLAGS) $(TEST_CPPFLAGS) 2>&1) || \
		{ printf '%s\n' "$$out"; exit 1; }

format:
	clang-format -i $(C_FILES)

bench:
	@$(PACKAGES) install build test bench
	@+$(SUBMAKE) $(BUILD)/tests/bench/main
	@$(BUILD)/tests/bench/main $(ONLY)

$(BUILD)/fuzzer: $(call objects_of,tests/fuzz/*.c tests/support/rig.c tests/support/remote_bench.c) $(OBJECTS)
	$(LINK) -fsanitize=fuzzer -o $@ $^ $(OWN_LDLIBS) $(TEST_LDLIBS) $(LDLIBS)

fuzz:
	@$(PACKAGES) install build test fuzz
	@+$(SUBMAKE) $(BUILD)/fuzz/fuzzer BUILD=$(BUILD)/fuzz CC=clang CFLAGS='-O1 -g' \
		SANITIZE='$(SANITIZERS) -fsanitize=fuzzer-no-link'
	@sh tests/fuzz/run.sh $(BUILD)/fuzz $(FUZZ_SECONDS) $(ONLY)

manual_path = $(MANDIR)/man$(subst .,,$(suffix $(1)))/$(notdir $(1))

install: all
	install -D -m 755 -t '$(DESTDIR)$(BINDIR)' $(PROGRAMS)
	$(foreach page,$(MANUALS),install -D -m 644 $(page) '$(DESTDIR)$(call manual_path,$(page))' &&) :
	install -D -m 644 -t '$(DESTDIR)$(DATADIR)/rigcon/keymaps' $(KEYMAPS)
	install -D -m 644 -t '$(DESTDIR)$(DATADIR)/rigcon/contests' $(CONTESTS)
	install -D -m 644 -t '$(DESTDIR)$(DATADIR)/doc/rigcon' README.md
	install -D -m 644 src/packaging/rigcon.bash '$(DESTDIR)$(DATADIR)/bash-completion/completions/rigcon'
	ln -sf rigcon '$(DESTDIR)$(DATADIR)/bash-completion/completions/rigcon-sim'
	install -D -m 644 src/packaging/rigcon.zsh '$(DESTDIR)$(DATADIR)/zsh/site-functions/_rigcon'

uninstall:
	rm -f $(foreach name,rigcon rigcon-sim,'$(DESTDIR)$(BINDIR)/$(name)' '$(DESTDIR)$(DATADIR)/bash-completion/completions/$(name)')
	rm -f $(foreach page,$(MANUALS),'$(DESTDIR)$(call manual_path,$(page))')
	rm -f '$(DESTDIR)$(DATADIR)/zsh/site-functions/_rigcon' '$(DESTDIR)$(DATADIR)/doc/rigcon/README.md'
	rm -f $(foreach file,$(notdir $(KEYMAPS)),'$(DESTDIR)$(DATADIR)/rigcon/keymaps/$(file)')
	rm -f $(foreach file,$(notdir $(CONTESTS)),'$(DESTDIR)$(DATADIR)/rigcon/contests/$(file)')
	for folder in rigcon/keymaps rigcon/contests rigcon doc/rigcon; do \
		rmdir '$(DESTDIR)$(DATADIR)'/$$folder 2>/dev/null || :; done

deb:
	@$(PACKAGES) install build deb
	rm -rf $(BUILD)/deb
	@+$(SUBMAKE) install PREFIX=/usr DESTDIR=$(abspath $(BUILD))/deb
	sh src/packaging/deb.sh $(BUILD)/deb $(VERSION) $(BUILD)

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD)/src $(BUILD)/tests -name '*.d' 2>/dev/null)
