add_folder(db USES recipes PRIVATE SQLite::SQLite3 PkgConfig::sodium PkgConfig::pq)
