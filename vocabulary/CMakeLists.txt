add_folder(vocabulary PUBLIC fmt::fmt Threads::Threads)
set_source_files_properties(version.cpp PROPERTIES COMPILE_DEFINITIONS PANELCHECK_VERSION="${PROJECT_VERSION}")
