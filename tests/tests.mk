# Tests, linters, fuzzing and benchmarks.

.PHONY: test test-sanitized test-cluster test-recipes test-slurm test-static test-toolchains test-install
.PHONY: coverage lint lint-types fuzz bench

# ---- Tests: all speak TAP ----

C_TESTS := $(patsubst tests/core/%.c,$(BUILD)/tests/%,$(wildcard tests/core/*/test_*.c))
LUA_TESTS := $(sort $(shell find tests/bindings tests/scripts tests/project -name "*_spec.lua"))
TESTS ?= $(C_TESTS) $(LUA_TESTS)
PICKED = $(patsubst tests/core/%.c,$(BUILD)/tests/%,$(TESTS))
PROVE = HUNCH_BUILD='$(abspath $(BUILD))' HUNCH_PRELOAD=$(PRELOAD) prove -j 2 --failures --comments --exec 'sh tests/support/run.sh'

$(BUILD)/tests/%: tests/core/%.c $(BUILD)/libhunch.a
	@mkdir -p $(@D)
	$(call SHOW,CC)$(COMPILE) -D_GNU_SOURCE $(LDFLAGS) $< $(BUILD)/libhunch.a -lcmocka $(LDLIBS) -lm -o $@

## Run the tests; TESTS=FILE picks some
test: all $(C_TESTS)
	@rm -rf $(BUILD)/tmp
	$(call SHOW,PROVE)$(PROVE) $(PICKED)

SANITIZERS := -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
## Run the tests under ASan and UBSan
test-sanitized: | $(AFTER_DEPS)
	$(MAKE) test CC=gcc BUILD=$(BUILD)/sanitized CFLAGS='-O1 -g $(SANITIZERS)' \
		PRELOAD=$$(gcc -print-file-name=libasan.so)

## Run shards under GNU parallel and mpirun
test-cluster: all
	@$(NEED) parallel openmpi-bin
	$(PROVE) tests/cluster/launchers_spec.lua

DUCKDB := $(abspath $(BUILD))/tools/duckdb
NO_DUCKDB := The recipes were not run. Put duckdb on the PATH, or install micromamba, with which make gets it from conda-forge.
## Run the manual's recipes, and the commands in messages, with DuckDB and the other real tools
test-recipes: all
	@$(NEED) jq zip unzip 7zip bzip2 xz-utils zstd xlsx2csv python3-openpyxl
	@PATH="$$PATH:$(DUCKDB)/bin"; \
	if command -v duckdb >/dev/null || micromamba create -q -y -p '$(DUCKDB)' --override-channels -c conda-forge duckdb-cli; \
	then $(PROVE) tests/recipes/recipes_spec.lua; else echo '$(NO_DUCKDB)' >&2; [ "$${CI:-}" != true ]; fi

## Run hunch-slurm on a real Slurm, in private namespaces; needs root
test-slurm: all static
	@$(NEED) slurmctld slurmd slurm-client munge iproute2
	sh tests/cluster/with_slurm.sh env $(PROVE) tests/cluster/slurm_spec.lua

## Run the static runner in an empty root folder
test-static: all static
	$(PROVE) tests/cluster/static_spec.lua

## Install from the tarball, a clone and the rockspec, and use each
test-install: | $(AFTER_DEPS)
	@$(NEED) luarocks clang git man-db binutils
	$(PROVE) tests/install/install_spec.lua

# The newest of each that conda-forge has, when it is first installed.
TOOLCHAINS := $(addprefix $(abspath $(BUILD))/tools/conda/,clang gcc gnuplot libiconv lua zig)
$(TOOLCHAINS):
	micromamba create -q -y -p $@ --override-channels -c conda-forge $(@F) || { rm -rf $@; exit 1; }

## Try the newest compilers, gnuplot and Lua, and build for macOS; needs micromamba
test-toolchains: all $(C_TESTS) $(TOOLCHAINS)
	$(PROVE) tests/install/toolchains_spec.lua
	PATH='$(filter %/gnuplot,$(TOOLCHAINS))/bin':"$$PATH" $(PROVE) $(PICKED)

# ---- Coverage of the C ----

COVERAGE := $(abspath $(BUILD))/coverage
# Workers are killed, and so write no counts at exit. With %c, clang keeps the counters in the file all along.
COVERAGE_FLAGS := -fprofile-instr-generate=$(COVERAGE)/counts/%m%c.profraw -fcoverage-mapping \
	-mllvm -runtime-counter-relocation -Qunused-arguments
COVERED = $(COVERAGE)/hunch -instr-profile $(COVERAGE)/merged.profdata -ignore-filename-regex '^$(CURDIR)/tests/' \
	$(addprefix -object ,$(COVERAGE)/hunch.so $(C_TESTS:$(BUILD)/%=$(COVERAGE)/%))

## Report which lines of the C the tests run; TESTS=FILE picks some
coverage: | $(AFTER_DEPS)
	@$(NEED) clang llvm libclang-rt-dev
	@rm -rf $(COVERAGE)/counts $(COVERAGE)/html
	$(MAKE) test CC=clang BUILD=$(COVERAGE) CFLAGS='-O1 -g $(COVERAGE_FLAGS)'
	llvm-profdata merge -o $(COVERAGE)/merged.profdata $(COVERAGE)/counts/*
	@llvm-cov show $(COVERED) -format html -output-dir $(COVERAGE)/html
	@llvm-cov report $(COVERED) -show-region-summary=false -show-branch-summary=false
	@echo "The lines are marked in $(COVERAGE)/html/index.html"

# ---- Linters ----

C_FILES = $(shell find core bindings packaging tests -name '*.[ch]')
TIDY_FILES = $(filter-out $(VECTOR_SOURCES) tests/bench/exp_log.c,$(filter %.c,$(C_FILES)))
TIDY = clang-tidy --quiet

# Starts a recipe's line, which is skipped if there is no lua-language-server.
WITH_SERVER = server=$$(sh packaging/language_server.sh '$(abspath $(BUILD))/tools') || exit; [ -z "$$server" ] ||
# The check began after this commit, release 0.2.0.
LAST_UNTYPED := 387727c

## Check only the Lua types, with lua-language-server
lint-types: | $(AFTER_DEPS)
	@$(WITH_SERVER) $(LUA) tests/lint/types.lua "$$server" '$(abspath $(BUILD))/types' tests/lint/untyped.txt $(LAST_UNTYPED)

## Check formatting, warnings, layers and types
lint: all lint-types
	@$(NEED) clang clang-format clang-tidy lua-check libsleef-dev git shellcheck
	@$(WITH_SERVER) LUA_LANGUAGE_SERVER=$$server $(PROVE) tests/lint/types_spec.lua
	clang-format --dry-run --Werror $(C_FILES)
	shellcheck packaging/hunch-slurm packaging/*.sh tests/cluster/*.sh
	luacheck --quiet bindings scripts tests packaging
	$(LUA) tests/support/conventions.lua $(MODULE_LUA) $(RUNNER_LUA) $(filter %.lua,$(EXAMPLES))
	for compiler in gcc clang; do \
		$(MAKE) -s programs CC=$$compiler BUILD=$(BUILD)/lint-$$compiler CFLAGS='-O2 -Werror' || exit; done
	echo $(TIDY_FILES) | xargs -n 4 -P 2 sh -c '$(TIDY) "$$@" -- -std=c11 -Icore $(INCLUDES)' tidy
	$(if $(VECTOR_SOURCES),$(TIDY) core/kernels/avx2.c -- -std=c11 -iquote core -mavx2)
	$(if $(VECTOR_SOURCES),$(TIDY) core/kernels/avx512.c tests/bench/exp_log.c -- -std=c11 -iquote core $(INCLUDES) -mavx512f -mavx512dq)

# ---- Fuzzing the readers ----

# Leaks are looked for at the end. Lua frees late, so libFuzzer would look after nearly every input.
FUZZ_SECONDS ?= 600
FUZZ := $(BUILD)/fuzz

$(BUILD)/fuzz_read: $(BUILD)/obj/tests/fuzz/read.o $(MODULE_OBJECTS) $(BUILD)/obj/module_lua.o $(BUILD)/libhunch.a
	$(call SHOW,LINK)$(CC) $(CFLAGS) -fsanitize=fuzzer $^ $(LUA_LIBS) $(MODULE_LIBS) -o $@
$(BUILD)/obj/tests/fuzz/read.o: OWN_FLAGS = $(INCLUDES)

## Fuzz the log readers for FUZZ_SECONDS (600)
fuzz: | $(AFTER_DEPS)
	@$(NEED) clang libclang-rt-dev
	$(MAKE) $(FUZZ)/fuzz_read CC=clang BUILD=$(FUZZ) CPPFLAGS=-DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION \
		CFLAGS='-O1 -g -fsanitize=fuzzer-no-link $(SANITIZERS)'
	@mkdir -p $(FUZZ)/corpus
	$(FUZZ)/fuzz_read -max_total_time=$(FUZZ_SECONDS) -max_len=1024 -timeout=10 -detect_leaks=0 -dict=tests/fuzz/words.dict \
		-artifact_prefix=$(FUZZ)/ $(FUZZ)/corpus tests/fuzz/seeds

# ---- Benchmarks: `make bench ONLY=prr` runs those whose names match ----

BENCH_TOOLS := $(BUILD)/bench/stopwatch $(BUILD)/bench/prr
$(BUILD)/bench/exp_log: BENCH_FLAGS = -mavx512f -lsleef
$(BUILD)/bench/%: tests/bench/%.c $(BUILD)/libhunch.a
	@mkdir -p $(@D)
	$(call SHOW,CC)$(COMPILE) -D_GNU_SOURCE $(LDFLAGS) $^ $(BENCH_FLAGS) $(LDLIBS) -lm -o $@

## Run the benchmarks; ONLY=PATTERN picks some
bench: all $(BENCH_TOOLS)
	@$(NEED) python3-numpy python3-numba python3-scipy libsleef-dev
	@! grep -qs avx512dq /proc/cpuinfo || $(MAKE) -s $(BUILD)/bench/exp_log
	@$(LUA) tests/bench/bench.lua $(BUILD) '$(ONLY)'

.PHONY: programs
programs: all $(C_TESTS) $(BENCH_TOOLS) $(BUILD)/obj/tests/fuzz/read.o
