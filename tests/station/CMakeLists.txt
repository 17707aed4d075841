add_folder_tests(station station PkgConfig::aravis)
