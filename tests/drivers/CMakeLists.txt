add_folder_tests(drivers drivers)
