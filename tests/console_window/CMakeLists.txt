pkg_check_modules(x11 REQUIRED IMPORTED_TARGET x11)
add_folder_tests(console_window db PkgConfig::x11)
add_dependencies(console_window_tests panelcheck)
