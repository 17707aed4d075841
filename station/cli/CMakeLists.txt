file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(panelcheck ${sources})
target_link_libraries(panelcheck PRIVATE station console CLI11::CLI11)
compile_by_folder(panelcheck)
# It only reads options and words results.
target_compile_options(panelcheck PRIVATE $<$<CONFIG:Release>:-Og>)
