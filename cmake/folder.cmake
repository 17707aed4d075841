# One library for the current folder, from every source below it.
# USES names the folders that it may call; EXCEPT names subfolders that are targets of their own.
function(add_folder name)
    cmake_parse_arguments(arg "" "" "USES;EXCEPT;PUBLIC;PRIVATE" ${ARGN})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
    foreach(subfolder IN LISTS arg_EXCEPT)
        list(FILTER sources EXCLUDE REGEX "/${name}/${subfolder}/")
    endforeach()
    add_library(${name} STATIC ${sources})
    target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR})
    target_link_libraries(${name} PUBLIC ${arg_USES} ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
endfunction()
