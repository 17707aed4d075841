pkg_check_modules(desktop REQUIRED IMPORTED_TARGET fontconfig x11)
add_folder(console USES station PRIVATE PkgConfig::imgui PkgConfig::desktop)
