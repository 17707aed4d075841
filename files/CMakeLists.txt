add_folder(files USES vocabulary PRIVATE tomlplusplus::tomlplusplus)
