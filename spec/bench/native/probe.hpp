// The C++ side of harness/native.js.
#pragma once

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <vector>

// The next array on standard input: its length, then its elements, all as doubles.
inline std::vector<double> read_array() {
  double length;
  if (std::fread(&length, sizeof length, 1, stdin) != 1) std::abort();
  std::vector<double> values(static_cast<std::size_t>(length));
  if (std::fread(values.data(), sizeof(double), values.size(), stdin) != values.size()) std::abort();
  return values;
}

template <class Work>
double nanoseconds(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count();
}

inline void record(const char* metric, double value) { std::printf("%s\t%.17g\n", metric, value); }

inline void record(const char* metric, double value, double checksum) {
  std::printf("%s\t%.17g\t%.17g\n", metric, value, checksum);
}

// Records the time that `work` takes for each of `count` operations. It returns its checksum.
template <class Work>
void measure(const char* metric, std::size_t count, Work work) {
  double checksum = 0;
  const double elapsed = nanoseconds([&] { checksum = work(); });
  record(metric, elapsed / count, checksum);
}
