# The runner as one file that needs no library, to copy to a cluster. It has the objects of the ordinary runner, but for
# the allocator: Debian has no static mimalloc.

STATIC := $(BUILD)/static
STATIC_OBJECTS := $(call objects,$(wildcard packaging/static/*.c))
# Each of these would load the libraries of the machine that it runs on, and so has a stand-in in this folder.
REPLACED := dlopen dlerror iconv_open iconv iconv_close

.PHONY: static
## Build build/static/hunch, which runs on any Linux with this kind of CPU
static: $(STATIC)/hunch $(STATIC)/hunch-slurm

$(BUILD)/obj/static/memory.o: OWN_FLAGS = $(filter-out $(ALLOCATOR_FLAGS),$(INCLUDES))
$(BUILD)/obj/static/memory.o: bindings/runner/host/memory.c Makefile | $(LUA_FOUND)
	@mkdir -p $(@D)
	$(call SHOW,CC)$(COMPILE) -c $< -o $@

# YAJL gives its static library another name.
$(STATIC)/hunch: $(filter-out %/memory.o,$(RUNNER_OBJECTS)) $(BUILD)/obj/static/memory.o $(STATIC_OBJECTS) \
		$(MODULE_OBJECTS) $(BUILD)/obj/runner_lua.o $(BUILD)/libhunch.a
	@mkdir -p $(@D)
	$(call SHOW,LINK)$(CC) $(CFLAGS) $(LDFLAGS) -static -s $(foreach name,$(REPLACED),-Wl,--wrap=$(name)) $^ \
		$(LUA_LIBS) -lsqlite3 $(patsubst -lyajl,-lyajl_s,$(MODULE_LIBS)) -pthread -o $@
