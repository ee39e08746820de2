#include <absl/container/btree_map.h>

#include "map-work.hpp"

int main() {
  absl::btree_map<double, double> map;
  run(map, Entries{});
}
