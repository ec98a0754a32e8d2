// An allocator that puts the standard containers in the collected heap.
// flipgc-allocator(7) is the manual.
#ifndef FLIPGC_ALLOCATOR_HPP
#define FLIPGC_ALLOCATOR_HPP

#include <flipgc.h>

#include <cstddef>
#include <cstdlib>
#include <new>
#include <type_traits>

namespace flipgc
{

template <class T> class allocator
{
  public:
    using value_type = T;
    using is_always_equal = std::true_type;
    using propagate_on_container_move_assignment = std::true_type;

    allocator() = default;
    template <class U> constexpr allocator(const allocator<U> &) noexcept
    {
    }

    T *allocate(std::size_t count)
    {
        // An integer as wide as a pointer may be one.
        constexpr bool holds_no_pointer =
            std::is_floating_point<T>::value ||
            (std::is_arithmetic<T>::value && sizeof(T) < sizeof(void *));
        std::size_t size = gc_extent_(0, count, sizeof(T), 0);
        void *memory = holds_no_pointer   ? gc_malloc_atomic(size)
                       : alignof(T) <= 16 ? gc_malloc(size)
                                          : gc_aligned_alloc(alignof(T), size);
        if (memory == nullptr)
            fail();
        return static_cast<T *>(memory);
    }

    void deallocate(T *, std::size_t) noexcept
    {
    }

  private:
    [[noreturn]] static void fail()
    {
#ifdef __cpp_exceptions
        throw std::bad_alloc();
#else
        std::abort();
#endif
    }
};

template <class T, class U>
constexpr bool operator==(const allocator<T> &, const allocator<U> &) noexcept
{
    return true;
}

template <class T, class U>
constexpr bool operator!=(const allocator<T> &, const allocator<U> &) noexcept
{
    return false;
}

} // namespace flipgc

#endif
