BUILD ?= build
CFLAGS ?= -O3 -g
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
            -Wmissing-prototypes -Wcast-qual -Wvla -Wformat=2 -Wundef
# Contraction would make floating point, and so ciphertexts, depend on the compiler and the CPU.
REQUIRED := -std=c11 -D_GNU_SOURCE -fopenmp -fPIC -fvisibility=hidden -ffp-contract=off \
            -fno-math-errno -Ickks/include -Ilr/include
LIBS := -fopenmp -lgmp -lm

sources = $(sort $(shell find $(1) -name '*.c' 2>/dev/null))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(call sources,$(1)))

CKKS_OBJECTS := $(call objects,ckks)
LR_OBJECTS := $(call objects,lr)
TOOL_OBJECTS := $(call objects,tools/ckks-lr)
BENCH_OBJECTS := $(call objects,bench)
SUPPORT_OBJECTS := $(call objects,tests/support)
SUITES := $(patsubst %.c,$(BUILD)/%,$(shell find tests -name 'test_*.c'))

all: $(CKKS_OBJECTS) $(if $(TOOL_OBJECTS),$(BUILD)/bin/ckks-lr) \
     $(if $(BENCH_OBJECTS),$(BUILD)/bin/ckks-bench)

$(BUILD)/obj/ckks/%.o: LOCAL := -Ickks $(WARNINGS)
$(BUILD)/obj/lr/%.o: LOCAL := -Ilr $(WARNINGS)
$(BUILD)/obj/tools/%.o: LOCAL := -Ilr $(WARNINGS)
$(BUILD)/obj/bench/%.o: LOCAL := -Ickks -Ilr $(WARNINGS)
$(BUILD)/obj/tests/%.o: LOCAL := -Ickks -Ilr -Itests -Wall

ifneq ($(filter x86_64%,$(shell $(CC) -dumpmachine)),)
$(BUILD)/obj/ckks/kernels/avx2%.o: ISA := -mavx2 -mfma
$(BUILD)/obj/ckks/kernels/avx512%.o: ISA := -mavx512f -mavx512dq -mavx512bw -mavx512vl
$(BUILD)/obj/ckks/kernels/avx512_ifma%.o: ISA := -mavx512f -mavx512dq -mavx512bw -mavx512vl \
                                                 -mavx512ifma -mavx512vbmi
endif

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(REQUIRED) $(LOCAL) $(ISA) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/bin/ckks-lr: $(TOOL_OBJECTS) $(LR_OBJECTS) $(CKKS_OBJECTS)
$(BUILD)/bin/ckks-bench: $(BENCH_OBJECTS) $(LR_OBJECTS) $(CKKS_OBJECTS)
$(BUILD)/bin/%:
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(SUPPORT_OBJECTS) $(LR_OBJECTS) $(CKKS_OBJECTS)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(shell pkg-config --libs check) $(LIBS) -o $@

test: all $(SUITES)
	@set -e; for suite in $(SUITES); do $$suite; done

clean:
	rm -rf $(BUILD)

.PHONY: all test clean
.SECONDARY:
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
