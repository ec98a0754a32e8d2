/* A model of the marking of an incremental cycle, for spin.
 *
 * Each object has one slot.  A thread moves pointers between slots and its own
 * variables in each way that GC_SET(3) allows, and can be stopped between any
 * two steps.  The collector marks in slices, and at the end checks that no
 * unmarked object can be reached.
 *
 * -DKERNEL has the kernel's written pages in place of the barrier.  Each
 * -DNO_... leaves one precaution out, and must make the check fail. */
#define OBJECTS 3
#define NONE OBJECTS

byte slot[OBJECTS + 1] = NONE;
bool marked[OBJECTS + 1], grey[OBJECTS + 1], written[OBJECTS + 1];
byte root = NONE;                /* a variable that lasts */
byte holder = NONE, value = NONE; /* registers */
byte newest = NONE;              /* which may be filled with plain stores */
byte unborn = OBJECTS - 1;
byte k;

inline shade(object) {
    grey[object] = grey[object] || (object != NONE && !marked[object]);
    marked[object] = true
}

inline reach(variable) {
    if
    :: variable = root
    :: variable = slot[root]
    :: variable = NONE
    fi
}

inline store() {
#ifdef KERNEL
    d_step { slot[holder] = value; written[holder] = true; value = NONE }
#else
    d_step { slot[holder] = value; value = NONE }
#endif
}

inline report() {
#if defined KERNEL || defined NO_BARRIER
    skip
#else
    written[holder] = true
#endif
}

/* The copy's source is dropped. */
inline let_go() {
    root = holder
}

active proctype program() {
    atomic { root = 0; slot[0] = 1 }
end:
    do
    :: atomic { reach(holder); reach(value) }
       if
       :: holder != NONE -> report(); store()          /* GC_SET */
       :: holder != NONE -> store(); let_go(); report() /* with gc_remember */
       :: holder != NONE && newest != NONE ->          /* a move, by a plain store */
          d_step { value = slot[holder]; slot[holder] = NONE; holder = newest }
          store()
       :: holder != NONE -> let_go(); report(); store()
       :: holder == NONE -> root = value
       fi;
       d_step { holder = NONE; value = NONE }
    :: d_step { unborn != NONE -> newest = unborn; unborn = NONE;
                slot[newest] = root; root = newest }
    od
}

inline mark_roots() {
    shade(root); shade(holder); shade(value)
}

inline rescan() {
    k = 0;
    do
    :: k < OBJECTS ->
       if
       :: written[k] && marked[k] -> shade(slot[k])
       :: else
       fi;
       written[k] = false; k++
    :: else -> k = 0; break
    od
}

inline scan(object) {
    grey[object] = false; shade(slot[object])
}

#define DRAINED (!grey[0] && !grey[1] && !grey[2])
#define KEPT(object) ((object) == NONE || marked[object])
#define CLOSED(object) (!marked[object] || KEPT(slot[object]))

active proctype collector() {
    root != NONE;
    do
    :: atomic {
#ifndef KERNEL
#ifndef NO_RESCAN_OF_HELD
           written[holder] = true;
#endif
#ifndef NO_RESCAN_OF_NEWEST
           written[newest] = true;
#endif
#endif
#ifdef NO_RESCAN_OF_ROOTS
           if
           :: !marked[NONE] -> mark_roots()
           :: else
           fi;
#else
           mark_roots();
#endif
#ifndef NO_RESCAN_OF_WRITTEN
           rescan();
#endif
           written[NONE] = false;
           do
           :: grey[0] -> scan(0)
           :: grey[1] -> scan(1)
           :: grey[2] -> scan(2)
           :: break
           od;
           if
           :: DRAINED ->
              assert(KEPT(root) && KEPT(holder) && KEPT(value) &&
                     CLOSED(0) && CLOSED(1) && CLOSED(2));
              break
           :: else
           fi
       }
    od
}
