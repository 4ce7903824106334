# Needs a C++17 compiler and nlohmann/json, which Debian calls nlohmann-json3-dev.
CXXFLAGS ?= -O1

all: cucb machines

%: %.cpp bridge.hpp
	$(CXX) -std=c++17 -Wall -Wextra $(CXXFLAGS) $< -o $@

.PHONY: all
