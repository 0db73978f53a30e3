# Installing, and the source tarball.

BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
LUA_CMOD ?= $(LIBDIR)/lua/5.4

# Calls $(1) with each file's mode, source and destination.
define installed
	$(call $(1),755,$(BUILD)/hunch,$(BINDIR)/hunch)
	$(call $(1),755,packaging/hunch-slurm,$(BINDIR)/hunch-slurm)
	$(call $(1),755,$(BUILD)/hunch.so,$(LUA_CMOD)/hunch.so)
	$(call $(1),644,$(BUILD)/libhunch.a,$(LIBDIR)/libhunch.a)
	$(call $(1),644,$(BUILD)/hunch.pc,$(LIBDIR)/pkgconfig/hunch.pc)
	$(call $(1),644,core/hunch.h,$(INCLUDEDIR)/hunch.h)
	$(call $(1),644,packaging/hunch.1,$(DATADIR)/man/man1/hunch.1)
	$(call $(1),644,packaging/hunch.bash,$(DATADIR)/bash-completion/completions/hunch)
	@$(foreach file,$(wildcard packaging/types/*),$(call $(1),644,$(file),$(DATADIR)/hunch/types/$(notdir $(file))) &&) true
	@$(foreach file,$(EXAMPLES),$(call $(1),644,$(file),$(DATADIR)/hunch/$(file)) &&) true
	@$(foreach file,README.md $(wildcard docs/*),$(call $(1),644,$(file),$(DATADIR)/doc/hunch/$(file)) &&) true
endef
install_file = (umask 022 && mkdir -p "$$(dirname '$(DESTDIR)$(3)')") && install -m $(1) $(2) '$(DESTDIR)$(3)'
remove_file = rm -f '$(DESTDIR)$(3)'

.PHONY: install uninstall dist
## Install under PREFIX (/usr/local), within DESTDIR if given
install: all
	printf '%s\n' 'libdir=$(LIBDIR)' 'includedir=$(INCLUDEDIR)' '' 'Name: hunch' \
		'Description: Online algorithms with predictions' 'Version: $(VERSION)' \
		'Cflags: -I$${includedir}' 'Libs: -L$${libdir} -lhunch -lm' >$(BUILD)/hunch.pc.new
	mv -f $(BUILD)/hunch.pc.new $(BUILD)/hunch.pc
	$(call installed,install_file)

## Remove what was installed there
uninstall:
	$(call installed,remove_file)
	for folder in '$(DESTDIR)$(DATADIR)/hunch' '$(DESTDIR)$(DATADIR)/doc/hunch'; do \
		[ ! -d "$$folder" ] || find "$$folder" -type d -empty -delete; done

## Write the source tarball
dist:
	@mkdir -p $(BUILD)
	tar --sort=name --owner=0 --group=0 --numeric-owner --transform 's,^,hunch-$(VERSION)/,' \
		-czf $(BUILD)/hunch-$(VERSION).tar.gz Makefile README.md $(wildcard *.rockspec) \
		.ci .clang-format .clang-tidy .editorconfig .gitignore .luacheckrc .luarc.json \
		bindings core docs packaging scripts tests
