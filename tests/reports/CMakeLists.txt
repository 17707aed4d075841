add_folder_tests(reports reports)
