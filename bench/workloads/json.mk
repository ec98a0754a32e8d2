# Steps 1 and 2 of flipgc-converting(7).  Step 0 is the build for glibc under
# the launcher, and steps 3 and 4 are precise and generational.
heaps += untyped typed
flags-untyped = -I$(bench)/heaps/untyped $(flipgc)
flags-typed = -I$(bench)/heaps/typed $(flipgc)

programs += $(call builds,json,glibc untyped typed precise generational boehm)
