/* A tree whose links are all offsets, built while the heap grows. */
#include <boost/interprocess/offset_ptr.hpp>
#include <cstdio>
#include <string>
#include <vector>

struct Node {
    boost::interprocess::offset_ptr<Node> children[2];
    long key;
};

static long sum(const Node *node)
{
    return node == nullptr ? 0
                           : node->key + sum(node->children[0].get()) +
                                 sum(node->children[1].get());
}

int main()
{
    boost::interprocess::offset_ptr<Node> root;
    std::vector<std::string> ballast;
    for (long i = 0; i < 200000; i++) {
        long key = i * 7919 % 200003;
        auto *link = &root;
        while (*link)
            link = &(*link)->children[key > (*link)->key];
        *link = new Node{{}, key};
        ballast.emplace_back(600, 'b');
    }
    std::printf("%ld\n", sum(root.get()));
}
