add_folder(reports USES db recipes PUBLIC nlohmann_json::nlohmann_json PRIVATE PkgConfig::pangocairo)
