add_folder_tests(vision vision PkgConfig::image_formats)
