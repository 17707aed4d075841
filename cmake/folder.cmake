# Compiles the target's sources a folder at a time, so that the headers which they share are read and their templates
# compiled once. A name that is private to a file must therefore be unique in its folder.
# A source whose first line begins "// Compiled alone" is left out, and says why.
function(compile_by_folder target)
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "\\.cpp$")
    foreach(source IN LISTS sources)
        cmake_path(ABSOLUTE_PATH source)
        file(STRINGS ${source} first_line LIMIT_COUNT 1)
        if(NOT first_line MATCHES "^// Compiled alone")
            cmake_path(GET source PARENT_PATH folder)
            file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${folder})
            string(MAKE_C_IDENTIFIER ${folder} group)
            set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
        endif()
    endforeach()
    set_target_properties(${target} PROPERTIES UNITY_BUILD ${PANELCHECK_BY_FOLDER} UNITY_BUILD_MODE GROUP)
endfunction()

# One library for the current folder, from every source below it.
# USES names the folders that it may call; EXCEPT names subfolders that are targets of their own.
function(add_folder name)
    cmake_parse_arguments(arg "" "" "USES;EXCEPT;PUBLIC;PRIVATE" ${ARGN})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
    foreach(subfolder IN LISTS arg_EXCEPT)
        list(FILTER sources EXCLUDE REGEX "/${name}/${subfolder}/")
    endforeach()
    add_library(${name} STATIC ${sources})
    compile_by_folder(${name})
    target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR})
    target_link_libraries(${name} PUBLIC ${arg_USES} ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
endfunction()
