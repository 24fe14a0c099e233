// A queue of vertices by distance, for distances that never fall (Ahuja and others, 1990).
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace hcluster {

// It tells distances apart only in units of 2^shift. If no edge is shorter, that is exact enough.
class RadixHeap {
  public:
    struct Item {
        int64_t distance;
        int32_t vertex;
    };
    int shift = 0;

    bool empty() const { return size == 0; }

    void push(int64_t distance, int32_t vertex) {
        buckets[bucket_of(distance)].push_back({distance, vertex});
        size++;
    }

    Item pop() {
        if (next == buckets[0].size()) refill();
        size--;
        return buckets[0][next++];
    }

    // Of an empty heap, so that it takes short distances again.
    void rewind() {
        buckets[0].clear();
        last = next = 0;
    }

  private:
    std::vector<Item> buckets[64];
    size_t size = 0, next = 0;
    uint64_t last = 0;

    int bucket_of(int64_t distance) const {
        uint64_t differing = uint64_t(distance >> shift) ^ last;
        return differing ? 64 - __builtin_clzll(differing) : 0;
    }

    void refill() {
        rewind();
        int first = 1;
        while (buckets[first].empty()) first++;
        last = UINT64_MAX;
        for (const Item& item : buckets[first]) last = std::min(last, uint64_t(item.distance >> shift));
        for (const Item& item : buckets[first]) buckets[bucket_of(item.distance)].push_back(item);
        buckets[first].clear();
    }
};

}  // namespace hcluster
