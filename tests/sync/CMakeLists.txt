add_folder_tests(sync db)
add_dependencies(sync_tests panelcheck)
