# python3 is looked up when the test runs, so that building the program does not need it.
if(NOT PANELCHECK_SANITIZE)
    add_test(NAME walks COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/walks_test.py $<TARGET_FILE:panelcheck>)
    set_property(TEST walks PROPERTY TIMEOUT 600)
endif()
