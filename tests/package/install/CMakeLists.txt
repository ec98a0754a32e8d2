# A user's project.  Each wordindex-* and leak-* that it builds is run.
cmake_minimum_required(VERSION 3.13)
project(user C)
add_link_options(-Wl,--as-needed)

function(program name source)
  add_executable(${name} ${source})
  target_link_libraries(${name} ${ARGN})
endfunction()

find_package(flipgc 0.2 REQUIRED)
program(wordindex-shared wordindex.c flipgc::flipgc)
program(leak-package leak.c flipgc::malloc)
program(wordindex-static wordindex.c flipgc::static -static)

find_package(PkgConfig REQUIRED)
pkg_check_modules(MALLOC REQUIRED IMPORTED_TARGET flipgc-malloc)
program(leak-pkg-config leak.c PkgConfig::MALLOC)
