add_folder_tests(recipes recipes)
