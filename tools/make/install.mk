# Installing and packing.
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INSTALLER = $(IN_BUILD) VERSION=$(VERSION) PREFIX="$(PREFIX)" LIBDIR="$(LIBDIR)" \
            DESTDIR="$(DESTDIR)" tools/install.sh

install: all ## install under PREFIX (/usr/local), staged in DESTDIR if given
	@$(INSTALLER) install

uninstall: ## remove what install put there
	@$(INSTALLER) uninstall

dist: ## pack the source into a tarball in the build folder
	@mkdir -p $(BUILD)
	@tools/dist.sh $(BUILD) ckks-$(VERSION)

.PHONY: install uninstall dist
