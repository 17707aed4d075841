add_custom_target(benchmarks)
file(GLOB sources CONFIGURE_DEPENDS *_benchmark.cpp)
foreach(source IN LISTS sources)
    cmake_path(GET source STEM name)
    add_executable(${name} EXCLUDE_FROM_ALL ${source})
    target_link_libraries(${name} PRIVATE station console test_support
                                          benchmark::benchmark benchmark::benchmark_main)
    add_dependencies(benchmarks ${name})
endforeach()
