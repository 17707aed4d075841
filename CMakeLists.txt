cmake_minimum_required(VERSION 3.25)
project(panelcheck VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Production test and inspection station for passive-matrix OLED modules")

option(PANELCHECK_TESTS "Build the tests and benchmarks" ON)
option(PANELCHECK_WERROR "Treat warnings as errors" OFF)
option(PANELCHECK_BY_FOLDER "Compile the sources of each folder as one unit" ON)
set(PANELCHECK_SANITIZE "" CACHE STRING "Sanitizers to build with, as -fsanitize takes them")

include(cmake/toolchain.cmake)
include(cmake/libraries.cmake)
include(cmake/folder.cmake)

foreach(folder vocabulary files recipes drivers fixtures vision db reports station)
    add_subdirectory(${folder})
endforeach()
# Sanitized builds are unoptimised, which halves their time; but images cannot be walked that way.
target_compile_options(vision PRIVATE $<$<CONFIG:Sanitize>:-O1>)
target_compile_options(fixtures PRIVATE $<$<CONFIG:Sanitize>:-O1>)

if(PANELCHECK_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()

include(cmake/packaging.cmake)
