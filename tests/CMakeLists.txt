find_package(Catch2 REQUIRED)
find_package(benchmark REQUIRED)
find_library(RAPIDCHECK rapidcheck REQUIRED)

# Test code gains nothing from optimising, and builds twice as fast without.
set(unoptimised -O0)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
list(FILTER support EXCLUDE REGEX "/main\\.cpp$")
add_library(test_support STATIC ${support})
target_link_libraries(test_support PUBLIC recipes Catch2::Catch2 nlohmann_json::nlohmann_json ${RAPIDCHECK})
target_compile_options(test_support PRIVATE ${unoptimised})
add_library(test_main OBJECT support/main.cpp)
target_link_libraries(test_main PUBLIC test_support)
target_compile_options(test_main PRIVATE ${unoptimised})

# NAME_tests, from every source below the current folder.
function(add_folder_tests name)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
    add_executable(${name}_tests ${sources} $<TARGET_OBJECTS:test_main>)
    target_link_libraries(${name}_tests PRIVATE test_support ${ARGN})
    target_compile_options(${name}_tests PRIVATE ${unoptimised})
    add_test(NAME ${name} COMMAND ${name}_tests)
    set_tests_properties(${name} PROPERTIES TIMEOUT 1800)
endfunction()

file(GLOB folders CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(folder IN LISTS folders)
    cmake_path(GET folder PARENT_PATH folder)
    add_subdirectory(${folder})
endforeach()
