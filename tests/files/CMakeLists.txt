add_folder_tests(files files)
