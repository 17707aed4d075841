#pragma once

namespace panelcheck::db {

/// The reliability studies' part of schema version 1.
constexpr const char* reliability_tables = R"sql(
CREATE TABLE studies (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, recipe_id INTEGER NOT NULL REFERENCES recipes,
    stress TEXT NOT NULL, is_virtual INTEGER NOT NULL, person TEXT NOT NULL, started_at TEXT NOT NULL) STRICT;

CREATE TABLE study_units (
    id INTEGER PRIMARY KEY, study_id INTEGER NOT NULL REFERENCES studies, serial TEXT NOT NULL,
    UNIQUE (study_id, serial)) STRICT;

-- `hours` is the unit's whole time under the stress: 0 before it, and after one that has no duration.
CREATE TABLE study_readings (
    id INTEGER PRIMARY KEY, unit_id INTEGER NOT NULL REFERENCES study_units,
    attempt_id INTEGER NOT NULL UNIQUE REFERENCES attempts, stage TEXT NOT NULL, hours REAL NOT NULL,
    recovered_hours REAL NOT NULL) STRICT;
CREATE INDEX study_readings_by_unit ON study_readings (unit_id);

-- An engineer's word on a unit, as it stood with that reading.
CREATE TABLE study_rulings (
    id INTEGER PRIMARY KEY, reading_id INTEGER NOT NULL REFERENCES study_readings,
    verdict TEXT NOT NULL CHECK (verdict IN ('pass', 'fail')), reason TEXT NOT NULL, person TEXT NOT NULL,
    recorded_at TEXT NOT NULL) STRICT;
CREATE INDEX study_rulings_by_reading ON study_rulings (reading_id);

-- Written before power is applied. One without an end was killed, or is still running.
CREATE TABLE burn_ins (
    id INTEGER PRIMARY KEY, unit_id INTEGER NOT NULL REFERENCES study_units,
    bench_id INTEGER NOT NULL REFERENCES benches, from_hours REAL NOT NULL, person TEXT NOT NULL,
    started_at TEXT NOT NULL) STRICT;
CREATE INDEX burn_ins_by_unit ON burn_ins (unit_id);

-- The panel rail with every pixel on and with every pixel off, when the unit had had `hours`.
CREATE TABLE burn_in_samples (
    id INTEGER PRIMARY KEY, burn_in_id INTEGER NOT NULL REFERENCES burn_ins, hours REAL NOT NULL,
    lit_amperes REAL NOT NULL, dark_amperes REAL NOT NULL, recorded_at TEXT NOT NULL) STRICT;
CREATE INDEX burn_in_samples_by_burn_in ON burn_in_samples (burn_in_id);

CREATE TABLE burn_in_ends (
    id INTEGER PRIMARY KEY, burn_in_id INTEGER NOT NULL UNIQUE REFERENCES burn_ins, outcome TEXT NOT NULL,
    cause TEXT NOT NULL, recorded_at TEXT NOT NULL) STRICT;
)sql";

}  // namespace panelcheck::db
