# The fuzzer, for scripts/fuzz, which runs this from the project's root. It takes only the sources that it needs.
CXX = clang++
SANITIZE = -fsanitize=address,undefined -fno-sanitize-recover=all
COVERAGE = -fsanitize=fuzzer-no-link
CXXFLAGS = -std=c++17 -O1 -g1 -MMD -Iinclude -Isrc -Itest $(shell pkg-config --cflags eigen3) $(SANITIZE) $(COVERAGE)

UNUSED = %/Design.cxx %/KernelFile.cxx %/OptimizedNonSeparable.cxx
SOURCES = test/fuzz/KernelParsers.cxx $(filter-out $(UNUSED),$(shell find src/base src/numerics src/kernels -name '*.cxx'))
OBJECTS = $(SOURCES:%.cxx=build/fuzz/%.o)

build/fuzz/kernel-parsers: $(OBJECTS)
	$(CXX) $(SANITIZE) -fsanitize=fuzzer $^ -o $@

build/fuzz/%.o: %.cxx
	mkdir -p $(@D)
	$(CXX) $(CXXFLAGS) -c $< -o $@

# Tracing the branches of plain number crunching would slow the search and teach it nothing.
$(filter build/fuzz/src/numerics/% %/NonSeparableKernel.o %/Text.o,$(OBJECTS)): COVERAGE =

# Only the catalogue's own constants reach this file, and Eigen is slow to instrument.
build/fuzz/src/numerics/LeastSquares.o: SANITIZE = -O0

-include $(OBJECTS:.o=.d)
