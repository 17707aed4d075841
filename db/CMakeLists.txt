find_package(SQLiteCpp REQUIRED)
add_folder(db USES recipes PRIVATE SQLiteCpp SQLite::SQLite3 PkgConfig::nettle PkgConfig::pq Threads::Threads)
