/* C++, whose `new` is libstdc++'s and ends in malloc. */
extern "C" {
#include "support/memory.h"
#include "support/require.h"
}

#include <map>
#include <memory>
#include <new>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

namespace
{

struct alignas(256) Aligned {
    std::string name = std::string(100, 'a');
};

struct Ring {
    std::shared_ptr<Ring> next;
    std::vector<char> load = std::vector<char>(10000, 1);
};

const std::string made_before_main(1000, 'm');
thread_local std::vector<int> per_thread(1000, 7);
int handler_calls;

void leak_rings()
{
    for (int i = 0; i < 20000; i++) {
        auto ring = std::make_shared<Ring>();
        ring->next = ring;
    }
    REQUIRE(per_thread[999] == 7);
}

/* The exception is a block that only the runtime points at. */
void collect_while_unwinding()
{
    struct Leaker {
        ~Leaker()
        {
            leak_rings();
        }
    };
    try {
        Leaker leaker;
        throw std::runtime_error(made_before_main);
    } catch (const std::runtime_error &error) {
        REQUIRE(error.what() == made_before_main);
    }
}

void fail_to_allocate()
{
    volatile size_t impossible = SIZE_MAX / 4;
    REQUIRE(operator new(impossible, std::nothrow) == nullptr);
    std::set_new_handler([] {
        if (++handler_calls == 2)
            std::set_new_handler(nullptr);
    });
    try {
        operator delete(operator new(impossible));
        abort();
    } catch (const std::bad_alloc &) {
        REQUIRE(handler_calls == 2);
    }
}

} // namespace

int main()
{
    std::map<int, std::unique_ptr<Aligned[]>> arrays;
    for (int i = 0; i < 1000; i++)
        arrays[i].reset(new Aligned[1 + i % 5]);

    std::thread other(leak_rings);
    collect_while_unwinding();
    other.join();
    fail_to_allocate();

    for (const auto &each : arrays) {
        REQUIRE(reinterpret_cast<uintptr_t>(each.second.get()) % 256 == 0);
        REQUIRE(each.second[each.first % 5].name == std::string(100, 'a'));
    }
    REQUIRE(peak_resident_bytes() < 100 * MB);
}
