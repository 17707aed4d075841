file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(panelcheck ${sources})
target_link_libraries(panelcheck PRIVATE station console CLI11::CLI11)
