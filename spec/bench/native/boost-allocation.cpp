// The work of the mixed-size case in cases/allocation.js: in the file that the argument names, or else on the heap.
#include <boost/interprocess/managed_heap_memory.hpp>
#include <boost/interprocess/managed_mapped_file.hpp>

#include "probe.hpp"

struct Requests {
  std::vector<double> first = read_array(), slots = read_array(), sizes = read_array();
};

template <class Memory>
void run(Memory&& memory, const Requests& requests) {
  std::vector<void*> live;
  for (double bytes : requests.first) live.push_back(memory.allocate(bytes));
  measure("free and allocate", requests.sizes.size(), [&] {
    double total = 0;
    for (std::size_t i = 0; i < requests.sizes.size(); i++) {
      void*& block = live[requests.slots[i]];
      memory.deallocate(block);
      block = memory.allocate(requests.sizes[i]);
      total += requests.sizes[i];
    }
    return total;
  });
}

int main(int count, char** arguments) {
  namespace ipc = boost::interprocess;
  const Requests requests;
  const std::size_t bytes = (1 << 20) + requests.first.size() * 1024;
  if (count > 1) run(ipc::managed_mapped_file(ipc::create_only, arguments[1], bytes), requests);
  else run(ipc::managed_heap_memory(bytes), requests);
}
