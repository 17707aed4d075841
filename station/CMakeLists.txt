add_folder(station USES fixtures vision db reports EXCEPT cli console PRIVATE PkgConfig::sodium)
add_subdirectory(console)
add_subdirectory(cli)
