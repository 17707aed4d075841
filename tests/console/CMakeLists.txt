add_folder_tests(console console)
