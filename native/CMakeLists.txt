cmake_minimum_required(VERSION 3.19...4.0)
project(cutfair LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
option(CUTFAIR_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(
  COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir
  OUTPUT_STRIP_TRAILING_WHITESPACE OUTPUT_VARIABLE nanobind_ROOT)
find_package(nanobind CONFIG REQUIRED)

# -O3 takes half as long again to compile, and the code runs no faster.
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

set(OPTIONS -Wall -Wextra -fno-stack-protector)
if(CUTFAIR_SANITIZE)
  set(SANITIZERS -fsanitize=address,undefined -fno-sanitize-recover=all)
  list(APPEND OPTIONS -O1 -g -D_GLIBCXX_ASSERTIONS ${SANITIZERS})
endif()

set(SOURCES
  annealing.cpp augmentation.cpp canonical.cpp decider.cpp elimination.cpp enumerator.cpp family.cpp
  graph.cpp listing.cpp module.cpp packing.cpp partitions.cpp planarity.cpp rivals.cpp
  subgraphs.cpp sweep.cpp tally.cpp)

function(add_core name)
  # Each build has its own domain, so that both can be loaded at once.
  nanobind_add_module(${name} NOMINSIZE NB_DOMAIN ${name} ${SOURCES})
  target_compile_definitions(${name} PRIVATE CUTFAIR_MODULE=${name})
  target_compile_options(${name} PRIVATE ${OPTIONS} ${ARGN})
  # As a library it is linked last, so that a function that both have is the build's own.
  target_link_libraries(${name} PRIVATE bindings)
  target_link_options(${name} PRIVATE ${SANITIZERS})
  install(TARGETS ${name} LIBRARY DESTINATION cutfair/search)
endfunction()

if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" OR CUTFAIR_SANITIZE)
  set(BUILDS portable)
else()
  execute_process(
    COMMAND "${Python_EXECUTABLE}" "${CMAKE_CURRENT_SOURCE_DIR}/choose_builds.py"
    OUTPUT_VARIABLE BUILDS COMMAND_ERROR_IS_FATAL ANY)
endif()
if("portable" IN_LIST BUILDS)
  add_core(_core_portable)
endif()
if("avx2" IN_LIST BUILDS)
  add_core(_core_avx2 -mavx2 -mbmi -mbmi2 -mpopcnt)
endif()

Python_add_library(_processor MODULE WITH_SOABI processor.cpp)
install(TARGETS _processor LIBRARY DESTINATION cutfair/search)

add_library(bindings STATIC bindings.cpp)
set_target_properties(bindings PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
target_compile_definitions(bindings PRIVATE CUTFAIR_IN_EVERY_BUILD)
# Little time is spent in these two, and -O1 compiles them sooner.
target_compile_options(bindings PRIVATE -O1 ${OPTIONS})
target_compile_options(nanobind-static PRIVATE -O1)
target_link_libraries(bindings PRIVATE nanobind-static)

include(proof_checker.cmake)
