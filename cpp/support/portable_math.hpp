// Logarithms and powers with the same bits on every platform.
//
// IEEE 754 fixes the results of the four operations, but each C library rounds log and pow in its own way, and one
// different bit can turn a seeded run onto another path. These functions use only the four operations. They are less
// accurate than a C library's, so they may steer a method, but no cost or proof may rest on them.
#pragma once

namespace emvrp {

double portable_log(double x);

// The base must not be negative.
double portable_pow(double base, double exponent);

}  // namespace emvrp
