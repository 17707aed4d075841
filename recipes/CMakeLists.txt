add_folder(recipes USES files)
# Judging a thousand findings is part of the analysis.
target_compile_options(recipes PRIVATE $<$<CONFIG:Release>:-O2>)

# The shipped recipes are compiled in, so that they work from any folder and under any prefix.
file(GLOB_RECURSE shipped CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/modules modules/*.toml)
set(entries "")
foreach(name IN LISTS shipped)
    file(READ modules/${name} text)
    string(APPEND entries "        {\"${name}\", R\"recipe(${text})recipe\"},\n")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS modules/${name})
endforeach()
configure_file(loading/shipped.cpp.in shipped.cpp @ONLY)
target_sources(recipes PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/shipped.cpp)
