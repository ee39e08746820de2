// The work of cases/sort.js.
#include <algorithm>

#include "probe.hpp"

int main() {
  std::vector<double> values = read_array();
  const double elapsed = nanoseconds([&] { std::sort(values.begin(), values.end()); });
  double checksum = 0;
  for (std::size_t i = 0; i < values.size(); i++) checksum += values[i] * i;
  record("sort", elapsed / values.size(), checksum);
}
