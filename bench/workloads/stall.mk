heaps += leaking released
flags-leaking = -DBY_HAND=0 $(flags-glibc)
flags-released = -I$(RELEASED_INCLUDE) $(flags-generational)

programs += $(call builds,stall,glibc leaking plain precise generational boehm)

# The folder with an earlier release's flipgc.h, if one is at hand.
ifdef RELEASED_INCLUDE
programs += stall-released
endif
