// The work of cases/tree.js, for any map from double to double.
#pragma once

#include "probe.hpp"

struct Entries {
  std::vector<double> keys = read_array(), values = read_array(), sought = read_array(), erased = read_array();
};

template <class Map>
void run(Map& map, const Entries& entries) {
  const std::size_t size = entries.keys.size();
  measure("insert", size, [&] {
    for (std::size_t i = 0; i < size; i++) map.insert_or_assign(entries.keys[i], entries.values[i]);
    return map.size();
  });
  measure("get", size, [&] {
    double sum = 0;
    for (double key : entries.sought) sum += map.find(key)->second;
    return sum;
  });
  for (int pass = 0; pass < 3; pass++) {
    measure("ordered scan", size, [&] {
      double sum = 0;
      for (const auto& [key, value] : map) sum += key + value;
      return sum;
    });
  }
  measure("erase", size, [&] {
    std::size_t count = 0;
    for (double key : entries.erased) count += map.erase(key);
    return count;
  });
}
