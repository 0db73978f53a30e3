# `make` builds the runner, the Lua module and the C library into build/. `make help` lists the rest.

BUILD ?= build
PREFIX ?= /usr/local
CFLAGS ?= -O3 -g
LUA ?= lua5.4
PKG_CONFIG ?= pkg-config
VERSION := $(shell sed -n 's/.*HUNCH_VERSION "\(.*\)"/\1/p' core/hunch.h)

.PHONY: all help figures clean
.DELETE_ON_ERROR:
## Build the runner, the Lua module and the C library
all: $(BUILD)/hunch $(BUILD)/hunch.so $(BUILD)/libhunch.a

## List these targets
help:
	@awk -F: '/^## / { text = substr($$0, 4); getline; printf "  %-15s %s\n", $$1, text }' $(filter-out %.d,$(MAKEFILE_LIST))
	@echo "Output goes to $(BUILD)/, or to BUILD=FOLDER. V=1 shows the build's commands."

# ---- Packages ----

DEPS := gcc libc6-dev pkg-config lua5.4 liblua5.4-dev lua-argparse lua-dkjson libcsv-dev libsqlite3-dev \
	nettle-dev zlib1g-dev gnuplot-nox fonts-dejavu-core perl libcmocka-dev lua-busted sqlite3 procps \
	libmimalloc-dev libutf8proc-dev coinor-libclp-dev libxml2-utils strace
NEED := sh packaging/need.sh

.PHONY: deps
## Install the Debian packages that the build and the tests need; elsewhere, list them
deps:
	@$(NEED) $(DEPS)

# With `deps` among the goals, everything waits for it, under -j too.
AFTER_DEPS := $(filter deps,$(MAKECMDGOALS))

# ---- Compiling ----

# Starts a recipe's line. It prints the verb and the file, or with V=1 the whole command.
ifeq ($(V),1)
SHOW =
else
SHOW = @$(if $(findstring s,$(firstword -$(MAKEFLAGS))),,printf '  %-5s %s\n' $(1) $@;)
endif

WARNINGS := -Wall -Wextra -Wpedantic -Wconversion -Wshadow
# The same seed must give the same bytes, so these come after the user's CFLAGS.
REQUIRED := -std=c11 -ffp-contract=off -fno-fast-math -fno-math-errno -fPIC -fno-plt
LUA_CFLAGS ?= $(shell $(PKG_CONFIG) --cflags lua5.4 2>/dev/null | sed 's/-I/-isystem /g')
LUA_LIBS ?= $(shell $(PKG_CONFIG) --libs lua5.4 2>/dev/null)
INCLUDES = -D_GNU_SOURCE -iquote bindings $(LUA_CFLAGS) $(ALLOCATOR_FLAGS)
MODULE_LIBS := -lcsv -lnettle -lutf8proc -lz -ldl -lm
COMPILE = $(CC) $(CPPFLAGS) $(WARNINGS) $(CFLAGS) $(REQUIRED) -iquote core $(OWN_FLAGS) -MMD -MP

# mimalloc serves the runner's Lua alone. A sanitizer must see Lua's blocks, so it gets the system's allocator.
ALLOCATOR ?= $(if $(findstring -fsanitize,$(CFLAGS)),system,mimalloc)
ifeq ($(ALLOCATOR),mimalloc)
ALLOCATOR_FLAGS := -DHUNCH_MIMALLOC
# The C library comes first and so keeps malloc: its realloc grows a log's columns without copying them.
ALLOCATOR_LIBS := -lc -lmimalloc
else ifneq ($(ALLOCATOR),system)
$(error ALLOCATOR must be mimalloc or system, got "$(ALLOCATOR)")
endif

ifneq ($(findstring x86_64,$(shell $(CC) -dumpmachine 2>/dev/null || uname -m)),)
VECTOR_SOURCES := core/kernels/avx2.c core/kernels/avx512.c
endif
CORE_SOURCES := $(filter-out core/kernels/avx%,$(wildcard core/*/*.c)) $(VECTOR_SOURCES)
MODULE_SOURCES := $(wildcard bindings/native/*.c bindings/native/*/*.c)
RUNNER_SOURCES := $(wildcard bindings/runner/host/*.c)
MODULE_LUA := $(sort $(shell find bindings/lib -name "*.lua"))
RUNNER_LUA := $(sort $(shell find bindings/runner -name "*.lua"))
EXAMPLES := $(sort $(wildcard scripts/*.lua scripts/*/*.* scripts/*/*/*.*))

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
MODULE_OBJECTS := $(call objects,$(MODULE_SOURCES))

$(BUILD)/obj/core/kernels/avx2.o: OWN_FLAGS = -mavx2
$(BUILD)/obj/core/kernels/avx512.o: OWN_FLAGS = -mavx512f -mavx512dq
$(BUILD)/obj/bindings/%.o $(BUILD)/obj/%_lua.o: OWN_FLAGS = $(INCLUDES) -fvisibility=hidden

$(BUILD)/obj/%.o: %.c Makefile | $(AFTER_DEPS)
	@mkdir -p $(@D)
	$(call SHOW,CC)$(COMPILE) -c $< -o $@

$(BUILD)/obj/%_lua.o: $(BUILD)/obj/%_lua.c
	$(call SHOW,CC)$(COMPILE) -c $< -o $@

$(BUILD)/obj/module_lua.c: $(MODULE_LUA) bindings/embed.lua | $(AFTER_DEPS)
	@mkdir -p $(@D)
	$(call SHOW,EMBED)$(LUA) bindings/embed.lua $@ $(MODULE_LUA) dkjson

$(BUILD)/obj/runner_lua.c: $(MODULE_LUA) $(RUNNER_LUA) $(EXAMPLES) bindings/embed.lua | $(AFTER_DEPS)
	@mkdir -p $(@D)
	$(call SHOW,EMBED)$(LUA) bindings/embed.lua $@ $(MODULE_LUA) $(RUNNER_LUA) $(EXAMPLES) argparse dkjson

$(BUILD)/libhunch.a: $(call objects,$(CORE_SOURCES))
	@rm -f $@
	$(call SHOW,AR)$(AR) rcs $@ $^

# The host's Lua supplies the interpreter, and luaopen_hunch is the one exported symbol.
$(BUILD)/hunch.so: $(MODULE_OBJECTS) $(BUILD)/obj/module_lua.o $(BUILD)/libhunch.a
	$(call SHOW,LINK)$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,--exclude-libs,ALL $^ $(MODULE_LIBS) -o $@

$(BUILD)/hunch: $(call objects,$(RUNNER_SOURCES)) $(MODULE_OBJECTS) $(BUILD)/obj/runner_lua.o $(BUILD)/libhunch.a
	$(call SHOW,LINK)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LUA_LIBS) -lsqlite3 $(MODULE_LIBS) $(ALLOCATOR_LIBS) -o $@

-include $(wildcard $(BUILD)/obj/*/*.d $(BUILD)/obj/*/*/*.d $(BUILD)/obj/*/*/*/*.d $(BUILD)/tests/*/*.d)

# ---- The paper's figures ----

FIGURES := $(addprefix figure-,tradeoff figure3a figure3b pareto_jobs)
.PHONY: $(FIGURES)
## Plot the paper's figures into results/
figures: $(FIGURES)
$(FIGURES): figure-%: $(BUILD)/hunch
	$(BUILD)/hunch run scripts/$*.lua >/dev/null

## Remove all that was built
clean:
	rm -rf $(BUILD)

include tests/tests.mk packaging/packaging.mk
