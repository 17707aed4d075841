#include "db/failure.h"

#include <sqlite3.h>

#include "vocabulary/errors.h"

namespace panelcheck::db {

void throw_explained(const SQLite::Exception& failure, const std::string& file) {
    const std::string cause = failure.what();
    switch (failure.getErrorCode() & 0xff) {
        case SQLITE_NOTADB:
            throw InputError(file + ": not a panelcheck database. It was left as it is");
        case SQLITE_CANTOPEN:
            throw InputError(file +
                             ": cannot open the database. Check that its folder exists and that you may write there");
        case SQLITE_BUSY:
        case SQLITE_LOCKED:
            throw StationError(file +
                               ": the database is locked by another program. Close that, then repeat the command");
        case SQLITE_FULL:
            throw StationError(file + ": the disk is full. Free some space, then repeat the command");
        case SQLITE_IOERR:
            throw StationError(file + ": the disk is full or failing (" + cause +
                               "). Mend that, then repeat the command");
        case SQLITE_READONLY:
            throw StationError(file +
                               ": the database is read-only. Check the permissions of the file, of its folder, and of "
                               "any -wal and -shm file beside it");
        case SQLITE_CORRUPT:
            throw StationError(file + ": the database is damaged (" + cause + "). Keep the file, and restore a backup");
        default:
            throw StationError(file + ": " + cause);
    }
}

}  // namespace panelcheck::db
