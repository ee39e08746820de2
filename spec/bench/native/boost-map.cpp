#include <boost/container/map.hpp>
#include <boost/interprocess/allocators/allocator.hpp>
#include <boost/interprocess/managed_heap_memory.hpp>

#include "map-work.hpp"

// A managed_heap_memory takes no lock, which makes it the fastest home for the map, and the match of Segment.heap.
using Memory = boost::interprocess::managed_heap_memory;
using Allocator = boost::interprocess::allocator<std::pair<const double, double>, Memory::segment_manager>;
using Map = boost::container::map<double, double, std::less<double>, Allocator>;

int main() {
  const Entries entries;
  Memory memory((1 << 16) + entries.keys.size() * 64);
  run(*memory.construct<Map>("map")(Allocator(memory.get_segment_manager())), entries);
}
