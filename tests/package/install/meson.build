# A user's project.  Each wordindex-* and leak-* that it builds is run.
project('user', 'c')

executable('wordindex-shared', 'wordindex.c', dependencies: dependency('flipgc'))
executable('leak-shared', 'leak.c', dependencies: dependency('flipgc-malloc'))
executable('wordindex-static', 'wordindex.c',
           dependencies: dependency('flipgc', static: true))
