add_folder_tests(cli db)
add_dependencies(cli_tests panelcheck)
