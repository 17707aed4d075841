pkg_check_modules(fontconfig REQUIRED IMPORTED_TARGET fontconfig)
add_folder(console USES station PRIVATE PkgConfig::imgui PkgConfig::fontconfig)
