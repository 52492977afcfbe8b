#pragma once
#include <cstdio>
#include <cstdlib>
#define P(name, value) ([] { static const double v = std::getenv(name) ? std::atof(std::getenv(name)) : (value); return v; }())
#define LOG(level, ...) do { if (P("V", 0) >= level) std::fprintf(stderr, __VA_ARGS__); } while (0)
