add_folder_tests(db db)
