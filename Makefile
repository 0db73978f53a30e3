# `make` builds the runner, the Lua module and the C library into build/. `make help` lists the rest.

BUILD ?= build
PREFIX ?= /usr/local
CFLAGS ?= -O3 -g
PKG_CONFIG ?= pkg-config
VERSION := $(shell sed -n 's/.*HUNCH_VERSION "\(.*\)"/\1/p' core/hunch.h)

.PHONY: all help figures clean
.DELETE_ON_ERROR:
## Build the runner, the Lua module and the C library
all: $(BUILD)/hunch $(BUILD)/hunch-slurm $(BUILD)/hunch.so $(BUILD)/libhunch.a

## List these targets
help:
	@awk -F: '/^## / { text = substr($$0, 4); getline; printf "  %-15s %s\n", $$1, text }' $(filter-out %.d,$(MAKEFILE_LIST))
	@echo "Output goes to $(BUILD)/, or to BUILD=FOLDER. V=1 shows the build's commands."

# ---- Packages ----

DEPS := gcc libc6-dev pkg-config lua5.4 liblua5.4-dev lua-argparse lua-dkjson libcsv-dev libsqlite3-dev \
	nettle-dev zlib1g-dev gnuplot-nox fonts-dejavu-core perl libcmocka-dev lua-busted sqlite3 procps \
	libmimalloc-dev libutf8proc-dev libyajl-dev coinor-libclp-dev coinor-libcbc-dev libxml2-utils strace
NEED := sh packaging/need.sh

.PHONY: deps
## Install the Debian packages that the build and the tests need; elsewhere, list them
deps:
	@$(NEED) $(DEPS)

# With `deps` among the goals, everything waits for it, under -j too.
AFTER_DEPS := $(filter deps,$(MAKECMDGOALS))

# ---- What differs between systems ----

TARGET := $(shell $(CC) -dumpmachine 2>/dev/null || uname -m)

LUA_NAMES := lua5.4 lua-5.4 lua54 lua
ifeq ($(origin LUA),undefined)
LUA := $(firstword $(foreach name,$(LUA_NAMES),$(if $(shell command -v $(name)),$(name))) lua5.4)
endif
# These are looked up when they are used, which is after `make deps`.
LUA_PACKAGE = $(shell for name in $(LUA_NAMES); do $(PKG_CONFIG) --exists $$name 2>/dev/null && echo $$name && break; done)
LUA_CFLAGS ?= $(shell $(PKG_CONFIG) --cflags $(LUA_PACKAGE) 2>/dev/null | sed -E 's/(^| )-I/\1-isystem /g')
LUA_LIBS ?= $(or $(shell $(PKG_CONFIG) --libs $(LUA_PACKAGE) 2>/dev/null),-llua)

# Scripts run some 5% faster with Lua inside the runner, as Debian's own lua5.4 has it. Modules in C then find it there.
ifeq ($(origin LUA_LIBS),file)
LUA_ARCHIVE = $(if $(filter-out -llua5.4,$(LUA_LIBS)),,$(wildcard $(shell $(CC) -print-file-name=liblua5.4.a 2>/dev/null)))
endif
RUNNER_LUA_LIBS = $(if $(LUA_ARCHIVE),-rdynamic $(LUA_ARCHIVE),$(LUA_LIBS))

# Gives "yes" if a call of iconv links with the libraries $(1). The C library may have it, and yet the header be libiconv's.
iconv_links = $(shell echo 'int main(void) { return !iconv_open("", ""); }' | \
	$(CC) $(CPPFLAGS) $(CFLAGS) -w $(LDFLAGS) -include iconv.h -x c - -x none $(1) -o $@.probe 2>/dev/null && echo yes; rm -rf $@.probe*)
ICONV_LIBS ?= $(if $(call iconv_links,),,$(if $(call iconv_links,-liconv),-liconv))

# The host's Lua supplies the interpreter. luaopen_hunch is the one exported symbol, but on macOS, where names cannot clash.
ifneq ($(findstring apple,$(TARGET))$(findstring macos,$(TARGET)),)
MODULE_LDFLAGS := -shared -Wl,-undefined,dynamic_lookup
else
MODULE_LDFLAGS := -shared -Wl,--exclude-libs,ALL
SYSTEM_CFLAGS := -fno-plt
endif

# The Lua files are built in as bytecode, which only the same version can load.
CHECK_LUA = found=$$($(LUA) -e 'io.write(_VERSION)' 2>/dev/null) || found=missing; [ "$$found" = 'Lua 5.4' ] || { \
	echo "hunch needs Lua 5.4, but $(LUA) is $$found. Install it (Debian: make deps; conda: lua=5.4)," \
		"or set LUA, LUA_CFLAGS and LUA_LIBS." >&2; exit 1; }
# What needs Lua's headers waits for this, so that the message comes before the compiler's.
LUA_FOUND := $(BUILD)/obj/lua_found
$(LUA_FOUND): | $(AFTER_DEPS)
	@$(CHECK_LUA)
	@mkdir -p $(@D) && touch $@

# ---- Compiling ----

# Starts a recipe's line. It prints the verb and the file, or with V=1 the whole command.
ifeq ($(V),1)
SHOW =
else
SHOW = @$(if $(findstring s,$(firstword -$(MAKEFLAGS))),,printf '  %-5s %s\n' $(1) $@;)
endif

WARNINGS := -Wall -Wextra -Wpedantic -Wconversion -Wshadow
# The same seed must give the same bytes, so these come after the user's CFLAGS.
REQUIRED := -std=c11 -ffp-contract=off -fno-fast-math -fno-math-errno -fPIC $(SYSTEM_CFLAGS)
INCLUDES = -D_GNU_SOURCE -iquote bindings $(LUA_CFLAGS) $(ALLOCATOR_FLAGS)
MODULE_LIBS = -lcsv -lnettle -lutf8proc -lyajl -lz $(ICONV_LIBS) $(LDLIBS) -ldl -lm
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

ifneq ($(findstring x86_64,$(TARGET)),)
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
RUNNER_OBJECTS := $(call objects,$(RUNNER_SOURCES))
MODULE_PARTS := $(MODULE_OBJECTS) $(BUILD)/obj/module_lua.o $(BUILD)/libhunch.a
LINK_CHECK := $(call objects,packaging/link_check.c)

$(MODULE_OBJECTS) $(RUNNER_OBJECTS) $(LINK_CHECK) $(BUILD)/obj/module_lua.c $(BUILD)/obj/runner_lua.c: | $(LUA_FOUND)

$(BUILD)/obj/core/kernels/avx2.o: OWN_FLAGS = -mavx2
$(BUILD)/obj/core/kernels/avx512.o: OWN_FLAGS = -mavx512f -mavx512dq
$(BUILD)/obj/bindings/%.o $(BUILD)/obj/%_lua.o $(LINK_CHECK): OWN_FLAGS = $(INCLUDES) -fvisibility=hidden

$(BUILD)/obj/%.o: %.c Makefile | $(AFTER_DEPS)
	@mkdir -p $(@D)
	$(call SHOW,CC)$(COMPILE) -c $< -o $@

$(BUILD)/obj/%_lua.o: $(BUILD)/obj/%_lua.c
	$(call SHOW,CC)$(COMPILE) -c $< -o $@

$(BUILD)/obj/module_lua.c: $(MODULE_LUA) bindings/embed.lua | $(AFTER_DEPS)
	@$(CHECK_LUA)
	$(call SHOW,EMBED)$(LUA) bindings/embed.lua $@ $(MODULE_LUA) dkjson

$(BUILD)/obj/runner_lua.c: $(MODULE_LUA) $(RUNNER_LUA) $(EXAMPLES) bindings/embed.lua | $(AFTER_DEPS)
	@$(CHECK_LUA)
	$(call SHOW,EMBED)$(LUA) bindings/embed.lua $@ $(MODULE_LUA) $(RUNNER_LUA) $(EXAMPLES) argparse dkjson

$(BUILD)/libhunch.a: $(call objects,$(CORE_SOURCES))
	@rm -f $@
	$(call SHOW,AR)$(AR) rcs $@ $^

# A module may have undefined symbols, as Lua's are. So it is first linked as a program, which may have none.
$(BUILD)/hunch.so: $(LINK_CHECK) $(MODULE_PARTS)
	$(call SHOW,CHECK)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LUA_LIBS) $(MODULE_LIBS) -o $(BUILD)/obj/link_check
	$(call SHOW,LINK)$(CC) $(CFLAGS) $(LDFLAGS) $(MODULE_LDFLAGS) $(MODULE_PARTS) $(MODULE_LIBS) -o $@

$(BUILD)/hunch: $(RUNNER_OBJECTS) $(MODULE_OBJECTS) $(BUILD)/obj/runner_lua.o $(BUILD)/libhunch.a
	$(call SHOW,LINK)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(RUNNER_LUA_LIBS) -lsqlite3 $(MODULE_LIBS) $(ALLOCATOR_LIBS) -o $@

$(BUILD)/hunch-slurm $(BUILD)/static/hunch-slurm: packaging/hunch-slurm
	@mkdir -p $(@D)
	$(call SHOW,COPY)cp $< $@ && chmod +x $@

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

include packaging/static/static.mk tests/tests.mk packaging/packaging.mk
