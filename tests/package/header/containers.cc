// The standard containers on flipgc::allocator.
#include <flipgc/allocator.hpp>

#include "support/require.h"

#include <map>
#include <memory>
#include <string>
#include <vector>

template <class T> using vector = std::vector<T, flipgc::allocator<T>>;
using string =
    std::basic_string<char, std::char_traits<char>, flipgc::allocator<char>>;

struct tree {
    vector<tree> children;
    string name;
};

struct alignas(128) padded {
    char *text;
};

static void elements_keep_their_targets()
{
    std::map<int, tree, std::less<int>,
             flipgc::allocator<std::pair<const int, tree>>>
        trees;
    vector<uintptr_t> addresses;
    vector<padded> aligned;
    for (int i = 0; i < 500; i++) {
        trees[i].children.push_back(tree{{}, gc_asprintf("%40d", i)});
        addresses.push_back(reinterpret_cast<uintptr_t>(gc_asprintf("%d", i)));
        aligned.push_back(padded{gc_asprintf("%d", i)});
        REQUIRE(reinterpret_cast<uintptr_t>(aligned.data()) % 128 == 0);
    }
    gc_collect();
    for (unsigned i = 0; i < 500; i++) {
        REQUIRE(trees[int(i)].children[0].name == gc_asprintf("%40u", i));
        REQUIRE(std::to_string(i) == reinterpret_cast<char *>(addresses[i]));
        REQUIRE(std::to_string(i) == aligned[i].text);
    }
}

static void a_container_needs_no_destructor()
{
    for (int i = 0; i < 200; i++)
        new (GC_NEW(vector<double>)) vector<double>(100000);
    REQUIRE(gc_get_stat(GC_STAT_HEAP_BYTES) < 80000000);
}

static bool is_refused(size_t count)
{
    try {
        flipgc::allocator<long>().allocate(count);
    } catch (const std::bad_alloc &) {
        return true;
    }
    return false;
}

int main()
{
    elements_keep_their_targets();
    a_container_needs_no_destructor();
    REQUIRE(is_refused(SIZE_MAX / 8 + 2) && !is_refused(0));
    REQUIRE(*std::allocate_shared<int>(flipgc::allocator<int>(), 7) == 7);
}
