file(GLOB sources CONFIGURE_DEPENDS *.cpp)
file(GLOB commands CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_command.cpp)
list(TRANSFORM commands REPLACE "\\.cpp$" "()")
list(TRANSFORM commands REPLACE "(.+)" "Command \\1@" OUTPUT_VARIABLE declarations)
string(REPLACE ";" "" declarations "${declarations}")
string(REPLACE "@" ";" declarations "${declarations}")
list(JOIN commands ", " calls)
file(CONFIGURE OUTPUT commands.cpp CONTENT "#include \"station/cli/command.h\"
namespace panelcheck::cli { ${declarations} std::vector<Command> all_commands() { return {${calls}}; } }\n")

add_executable(panelcheck ${sources} ${CMAKE_CURRENT_BINARY_DIR}/commands.cpp)
target_link_libraries(panelcheck PRIVATE station $<TARGET_NAME_IF_EXISTS:console> CLI11::CLI11)
